//! Stage 5: checks the result of a batch before it replaces the host, whichever kernel made it.
//!
//! A result must be closed, have no inverted face, and have a volume that the operation can give. Where the *new* faces,
//! which come from cutters, meet the host's old ones, it must have no skin and no self-intersection. A *skin* is
//! material between two opposite faces that is thinner than half the tolerance. The first checks are one pass over the
//! result, and the last two look only at pairs of an old and a new face whose boxes overlap.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::half_edge::{Edge, HalfEdgeMesh};
use super::handle::{EdgeId, FaceId, Id};
use super::outcome::{Check, Failure};
use crate::geometry::polygon::{self, projection};
use crate::geometry::{Bounds, BoxTree, Measures, tolerance};

/// About how many faces or edges are worth handing to another thread.
const ITEMS_PER_TASK: usize = 2048;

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
    /// The host's area and box before the cut.
    pub area: f64,
    pub bounds: Bounds,
    /// The tolerance of the first attempt, which defines a skin.
    pub tolerance: f64,
    /// How far this attempt may have moved a face.
    pub flush: f64,
}

/// The measures of `result`, or the first check that it fails. `new_faces` is a buffer.
pub fn verify(result: &HalfEdgeMesh, expected: &Expected, new_faces: &mut BoxTree) -> Result<Measures, Failure> {
    let (old, new) = (0..expected.first_new.index(), expected.first_new.index()..result.faces.len());
    let mut contacts = || {
        let boxes = new.clone().map(|face| Bounds::of(result.points(FaceId::new(face))).grown(expected.tolerance));
        new_faces.refill(boxes, old.len());
        let contacts = Contacts { result, expected, new_faces };
        // Each old face or edge may meet many new faces.
        let per_task = (ITEMS_PER_TASK * ITEMS_PER_TASK / new.len()).clamp(1, ITEMS_PER_TASK);
        let tested = if expected.is_tangled { 0..new.end } else { old.clone() };
        check_each(tested, per_task, |face| contacts.check_old_face(FaceId::new(face)))?;
        check_each(0..result.edges.len(), ITEMS_PER_TASK, |edge| {
            contacts.check_old_edge(result.edges[EdgeId::new(edge)])
        })
    };
    let measures = check_faces(result, 0..result.faces.len(), expected)?;
    let Some([least, most]) = expected.volume else { return Ok(measures) };
    let slack = expected.flush * (expected.area + measures.area);
    if !(least - slack..=most + slack).contains(&measures.volume) {
        return Err(Check::Volume.at(expected.bounds.centre()));
    }
    if !new.is_empty() {
        contacts()?;
    }
    Ok(measures)
}

/// The failure of the first of `items` that fails, on any number of threads.
fn check_each(
    items: Range<usize>,
    per_task: usize,
    check: impl Fn(usize) -> Result<(), Failure> + Sync,
) -> Result<(), Failure> {
    if items.len() <= per_task {
        return items.into_iter().try_for_each(check);
    }
    items.into_par_iter().with_min_len(per_task).find_map_first(|item| check(item).err()).map_or(Ok(()), Err)
}

/// Measures some faces, and checks that they have no boundary edge and are not inverted by more than a sliver.
fn check_faces(result: &HalfEdgeMesh, faces: Range<usize>, expected: &Expected) -> Result<Measures, Failure> {
    if faces.len() > 2 * ITEMS_PER_TASK {
        let middle = faces.start.midpoint(faces.end);
        let half = |faces| check_faces(result, faces, expected);
        let (first, second) = rayon::join(|| half(faces.start..middle), || half(middle..faces.end));
        let (first, second) = (first?, second?);
        return Ok(Measures { volume: first.volume + second.volume, area: first.area + second.area });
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

/// Tests the old faces and edges of a result against its new faces.
struct Contacts<'a> {
    result: &'a HalfEdgeMesh,
    expected: &'a Expected,
    new_faces: &'a BoxTree,
}

impl Contacts<'_> {
    /// Runs `check` on the new faces near a box, until one fails.
    #[inline]
    fn check_near(&self, bounds: &Bounds, check: impl Fn(FaceId) -> Result<(), Failure>) -> Result<(), Failure> {
        let mut outcome = Ok(());
        self.new_faces.overlapping(bounds, |new| {
            if outcome.is_ok() {
                outcome = check(self.expected.first_new.plus(new as usize));
            }
        });
        outcome
    }

    fn check_old_face(&self, old: FaceId) -> Result<(), Failure> {
        let (mesh, plane) = (self.result, self.result.plane(old));
        self.check_near(&Bounds::of(mesh.points(old)), |new| {
            if mesh.plane(new).normal.dot(plane.normal) < -tolerance::COPLANAR_COSINE {
                self.check_skin(old, new)?;
            }
            let mut edges = mesh.half_edges(new).iter().map(|half| [half.from, half.to].map(|end| mesh.vertices[end]));
            edges.try_for_each(|ends| self.check_crossing(ends, old))
        })
    }

    fn check_old_edge(&self, Edge { ends, faces }: Edge) -> Result<(), Failure> {
        if faces[0].max(faces[1]) >= self.expected.first_new {
            return Ok(());
        }
        let ends = ends.map(|end| self.result.vertices[end]);
        self.check_near(&Bounds::of(ends), |new| self.check_crossing(ends, new))
    }

    /// Fails if an edge passes through a face, and by more than the tolerance in every direction.
    #[inline]
    fn check_crossing(&self, [start, end]: [DVec3; 2], face: FaceId) -> Result<(), Failure> {
        let (plane, depth) = (self.result.plane(face), self.expected.flush);
        let (before, after) = (plane.distance(start), plane.distance(end));
        if before.min(after) >= -depth || before.max(after) <= depth {
            return Ok(());
        }
        let point = start.lerp(end, before / (before - after));
        if self.is_well_inside(face, point, depth) { Err(Check::SelfIntersection.at(point)) } else { Ok(()) }
    }

    /// Fails if two opposite faces overlap, and have only a skin between them wherever they do.
    fn check_skin(&self, old: FaceId, new: FaceId) -> Result<(), Failure> {
        let mesh = self.result;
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
            let along = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
            point.distance(from.lerp(to, along)) > margin
        };
        polygon::contains(edges.clone().map(|(from, to)| (flatten(from), flatten(to))), flatten(point))
            && edges.into_iter().all(is_clear)
    }
}
