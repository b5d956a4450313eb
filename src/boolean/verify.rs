//! Stage 5: checks the result of a batch before it replaces the host, whichever kernel made it.
//!
//! A result must be closed, have no inverted face, and have a volume that the operation can give. Where the *new*
//! faces, which come from cutters, meet the host's old ones, it must have no skin and no self-intersection. A *skin* is
//! material between two opposite faces that is thinner than half the tolerance. The first checks are one pass over the
//! result, and the last two look only at the new faces and the old ones near the cutters.

use std::ops::Range;

use glam::DVec3;

use super::half_edge::{HalfEdge, HalfEdgeMesh};
use super::id::{FaceId, Id, IdVec};
use super::outcome::{Check, Failure};
use crate::geometry::polygon::{self, projection};
use crate::geometry::{Bounds, BoxTree, Measures, parallel, tolerance};
use crate::pool::{self, prelude::*};

/// About how many faces or edges are worth handing to another thread.
const ITEMS_PER_TASK: usize = 256;

/// At how many edges of each of two faces their overlap is tested.
const MAX_SKIN_SAMPLES: usize = 16;

/// What a result is held to.
#[derive(Clone, Copy)]
pub struct Expected {
    /// The result's faces from this one on are new.
    pub first_new: FaceId,
    /// Whether a cutter intersects itself, so that the new faces must be tested against each other too.
    pub is_tangled: bool,
    /// The least and the greatest volume. An open host has none, and is checked only for inverted faces.
    pub volume: Option<[f64; 2]>,
    /// The measures of the remote regions that are part of the result.
    pub remote: Measures,
    /// The host's area and box before the cut.
    pub area: f64,
    pub bounds: Bounds,
    /// The tolerance of the first attempt, which defines a skin.
    pub tolerance: f64,
    /// How far this attempt may have moved a face.
    pub flush: f64,
}

/// The buffers of the checks.
#[derive(Default)]
pub struct Verifier {
    /// The faces that the new ones are tested against, in order, and their boxes.
    near: Vec<FaceId>,
    near_boxes: BoxTree,
    is_near: IdVec<FaceId, bool>,
    new_boxes: BoxTree,
}

impl Verifier {
    /// The measures of `result`, or the first check that it fails. `near` lists at least the old faces near the cutters.
    /// It may repeat them, and may hold `NONE`.
    pub fn run(
        &mut self,
        result: &HalfEdgeMesh,
        expected: &Expected,
        near: impl Iterator<Item = FaceId>,
    ) -> Result<Measures, Failure> {
        let new = expected.first_new.index()..result.faces.len();
        self.is_near.reset(result.faces.len(), false);
        near.filter(|&face| face < expected.first_new).for_each(|face| self.is_near[face] = true);
        if expected.is_tangled {
            self.is_near.as_mut_slice()[new.clone()].fill(true);
        }
        let has_contacts = expected.volume.is_some() && !new.is_empty();
        let (measures, contacts) = parallel::join(
            result.edges.len(),
            || check_faces(result, 0..result.faces.len(), expected),
            || if has_contacts { self.check_contacts(result, expected, new) } else { Ok(()) },
        );
        let measures = measures? + expected.remote;
        let slack = expected.flush * (expected.area + measures.area);
        if expected.volume.is_some_and(|[least, most]| !(least - slack..=most + slack).contains(&measures.volume)) {
            return Err(Check::Volume.at(expected.bounds.centre()));
        }
        contacts.map(|()| measures)
    }

    fn check_contacts(&mut self, result: &HalfEdgeMesh, expected: &Expected, new: Range<usize>) -> Result<(), Failure> {
        let Verifier { near, near_boxes, is_near, new_boxes } = self;
        near.clear();
        near.extend(result.faces.ids().filter(|&face| is_near[face]));
        // Edges are reached through pairs of faces. Those of a large face are too many for that, and unless they have a
        // small face on their other side, they search the other tree by themselves.
        let lone_edges = |face: FaceId| {
            let is_new = |face| face >= expected.first_new;
            let is_lone =
                move |half: &&HalfEdge| result.is_large(half.neighbour) || is_new(face) && !is_new(half.neighbour);
            result.half_edges(face).iter().filter(is_lone)
        };
        let mut old_edges = Vec::new();
        parallel::flat_map(&mut old_edges, near.len(), ITEMS_PER_TASK, |range, edges| {
            for &face in near[range].iter().filter(|&&face| result.is_large(face)) {
                edges.extend(lone_edges(face).filter(|half| face < half.neighbour));
            }
        });
        let (new_face, box_of) =
            (|at| expected.first_new.plus(at), |face| Bounds::of(result.points(face)).grown(expected.tolerance));
        parallel::join(
            near.len() + new.len(),
            || near_boxes.refill_with(new.len(), |boxes| parallel::map(boxes, near.len(), |at| box_of(near[at]))),
            || {
                new_boxes
                    .refill_with(old_edges.len(), |boxes| parallel::map(boxes, new.len(), |at| box_of(new_face(at))))
            },
        );

        let contacts = Contacts { result, expected };
        let check_edge = |half, tree: &BoxTree, face: &dyn Fn(usize) -> FaceId| {
            let (ends, bounds) = (result.segment(half), Bounds::of(result.segment(half)));
            check_matching(
                tree,
                |other| other.overlaps(&bounds),
                |at, other| contacts.check_crossing(ends, face(at), other),
            )
        };
        check_each(0..old_edges.len(), |edge| check_edge(old_edges[edge], new_boxes, &new_face))?;
        check_each(0..new.len(), |at| {
            let (face, bounds) = (new_face(at), &new_boxes.boxes()[at]);
            let (plane, is_large) = (result.plane(face), result.is_large(face));
            let is_near = |other: &Bounds| other.overlaps(bounds) && (!is_large || plane.meets(other));
            check_matching(near_boxes, is_near, |at, other| contacts.check_pair((near[at], other), (face, bounds)))?;
            if is_large {
                // An edge between two new faces is tested for the first of them.
                let is_own = |half: &&HalfEdge| !(expected.first_new..face).contains(&half.neighbour);
                lone_edges(face).filter(is_own).try_for_each(|half| check_edge(half, near_boxes, &|at| near[at]))
            } else {
                Ok(())
            }
        })
    }
}

/// Runs `check` on each box of `tree` that passes `test`, and gives the first failure.
#[inline]
fn check_matching(
    tree: &BoxTree,
    test: impl Fn(&Bounds) -> bool,
    check: impl Fn(usize, &Bounds) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut outcome = Ok(());
    tree.matching(test, |at| {
        if let Err(failure) = check(at as usize, &tree.boxes()[at as usize]) {
            outcome = outcome.and(Err(failure));
        }
    });
    outcome
}

/// The failure of the first of `items` that fails, on any number of threads.
#[inline]
fn check_each(items: Range<usize>, check: impl Fn(usize) -> Result<(), Failure> + Sync) -> Result<(), Failure> {
    let check_some = |start: usize| (start..items.end.min(start + ITEMS_PER_TASK)).try_for_each(&check);
    if items.len() <= ITEMS_PER_TASK {
        return check_some(items.start);
    }
    let tasks = items.clone().into_par_iter().step_by(ITEMS_PER_TASK);
    tasks.find_map_first(|start| check_some(start).err()).map_or(Ok(()), Err)
}

/// Measures some faces, and checks that they have no boundary edge and are not inverted by more than a sliver.
fn check_faces(result: &HalfEdgeMesh, faces: Range<usize>, expected: &Expected) -> Result<Measures, Failure> {
    if faces.len() > parallel::STEPS_PER_TASK {
        let middle = faces.start.midpoint(faces.end);
        let half = |faces| check_faces(result, faces, expected);
        let (first, second) = pool::join(|| half(faces.start..middle), || half(middle..faces.end));
        return Ok(first? + second?);
    }
    let mut measures = Measures::default();
    for face in faces.map(FaceId::new) {
        let Some(corner) = result.points(face).next() else { continue };
        let (vector, half_edges) = (result.area_vector(face), result.half_edges(face));
        let area = vector.dot(result.plane(face).normal);
        if area < 0.0 && area < -expected.flush * Bounds::of(result.points(face)).size().element_sum() {
            return Err(Check::Inverted.at(corner));
        }
        if let Some(half) = half_edges.iter().find(|half| half.neighbour == FaceId::NONE && expected.volume.is_some()) {
            return Err(Check::Open.at(result.vertices[half.from]));
        }
        measures.add_face(vector, corner);
    }
    Ok(measures)
}

/// The tests between an old and a new part of a result.
struct Contacts<'a> {
    result: &'a HalfEdgeMesh,
    expected: &'a Expected,
}

impl Contacts<'_> {
    /// Tests two faces, each with its box, for a skin, and the edges of each that is small against the other.
    #[inline]
    fn check_pair(&self, old: (FaceId, &Bounds), new: (FaceId, &Bounds)) -> Result<(), Failure> {
        self.check_skin(old.0, new.0)?;
        for ((face, own_bounds), (other, bounds)) in [(old, new), (new, old)] {
            let plane = self.result.plane(other);
            let reach = plane.normal.abs().dot(own_bounds.size() / 2.0 - self.expected.tolerance);
            if reach - plane.distance(own_bounds.centre()).abs() > self.expected.flush && !self.result.is_large(face) {
                for half in self.result.half_edges(face) {
                    self.check_crossing(self.result.segment(half), other, bounds)?;
                }
            }
        }
        Ok(())
    }
    /// Fails if an edge passes through a face with these `bounds`, and by more than the tolerance in every direction.
    #[inline]
    fn check_crossing(&self, [start, end]: [DVec3; 2], face: FaceId, bounds: &Bounds) -> Result<(), Failure> {
        let (plane, depth) = (self.result.plane(face), self.expected.flush);
        let (before, after) = (plane.distance(start), plane.distance(end));
        if before.min(after) >= -depth || before.max(after) <= depth {
            return Ok(());
        }
        let point = start.lerp(end, before / (before - after));
        // A point that is well inside the face is about as far inside its box, which is much cheaper to test.
        let inset = (1.0 - plane.normal * plane.normal) * (self.expected.tolerance + depth / 2.0);
        if (Bounds { min: bounds.min + inset, max: bounds.max - inset }).contains(point)
            && self.is_well_inside(face, point, depth)
        {
            Err(Check::SelfIntersection.at(point))
        } else {
            Ok(())
        }
    }

    /// Fails if two opposite faces overlap, and have only a skin between them wherever they do.
    #[inline]
    fn check_skin(&self, old: FaceId, new: FaceId) -> Result<(), Failure> {
        let mesh = self.result;
        if mesh.plane(new).normal.dot(mesh.plane(old).normal) > -tolerance::COPLANAR_COSINE {
            return Ok(());
        }
        let [small, large] =
            if mesh.half_edges(old).len() < mesh.half_edges(new).len() { [old, new] } else { [new, old] };
        let is_thin = |gap: f64| (-tolerance::WELD..=self.expected.tolerance / 2.0).contains(&gap);
        let margin = tolerance::MIN_SKIN_WIDTH * self.expected.tolerance;
        // One face lies wholly in the skin. A wedge that widens beyond the tolerance is material.
        let Some(pair) = [[small, large], [large, small]]
            .into_iter()
            .find(|&[face, other]| mesh.points(face).all(|point| is_thin(-mesh.plane(other).distance(point))))
        else {
            return Ok(());
        };
        for face in pair {
            for half in mesh.half_edges(face).iter().take(MAX_SKIN_SAMPLES) {
                let (from, to) = (mesh.vertices[half.from], mesh.vertices[half.to]);
                let point = from.midpoint(to) + mesh.plane(face).normal.cross(to - from).normalize_or_zero() * margin;
                if [small, large].iter().all(|&face| self.is_well_inside(face, point, margin / 2.0)) {
                    return Err(Check::Skin.at(point));
                }
            }
        }
        Ok(())
    }

    /// Whether a point in the plane of a face is inside it, and further than `margin` from its edges.
    fn is_well_inside(&self, face: FaceId, point: DVec3, margin: f64) -> bool {
        let (mesh, flatten) = (self.result, projection(self.result.plane(face).normal));
        let edges = mesh.half_edges(face).iter().map(|half| (mesh.vertices[half.from], mesh.vertices[half.to]));
        let is_clear = |(from, to): (DVec3, DVec3)| {
            let along =
                ((point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            point.distance(from.lerp(to, along)) > margin
        };
        polygon::contains(edges.clone().map(|(from, to)| (flatten(from), flatten(to))), flatten(point))
            && edges.into_iter().all(is_clear)
    }
}
