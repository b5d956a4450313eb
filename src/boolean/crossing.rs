//! The two predicates of a boolean: the winding number of a point, and the crossings of an edge with a face.
//!
//! Both are computed from *shadows* along one direction, `up`, as Smith and Dodgson do. A face shadows a point that
//! lies below it and within its projected outline, and the signed shadows on a point add up to its winding number.
//! Along an edge, the shadow of a face can only begin or end where the edge passes below one of the face's edges, or
//! through the face. Exact predicates count the first kind, so the remainder is the count of crossings.
//!
//! Invariant: the crossings on an edge add up to the difference of the winding numbers of its ends. The two predicates
//! share every decision, so this holds even for faces that are not quite planar.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::half_edge::{HalfEdge, HalfEdgeMesh};
use super::id::{EdgeId, FaceId, Id, IdVec, VertexId};
use super::ray::{self, Ray};
use super::remote::{self, RemoteRegion};
use crate::geometry::polygon::winding_step;
use crate::geometry::predicates::{orient2d, orient3d};
use crate::geometry::{Bounds, BoxTree, Plane, parallel, tolerance};
use crate::pool::prelude::*;

/// A mesh with what the predicates need of it.
#[derive(Default)]
pub struct Operand {
    pub mesh: HalfEdgeMesh,
    /// Where the predicates take each vertex to be. Only a cutter's differ from the mesh's.
    pub perturbed: IdVec<VertexId, DVec3>,
    /// This and the rest are derived from those two by [`Self::build_index`].
    pub bounds: Bounds,
    pub face_boxes: BoxTree,
    /// In a host, the edges that have no small face beside them, and their boxes.
    pub large_edges: (Vec<EdgeId>, BoxTree),
    /// The offset of the middle of each face's [`Slab`], and its half width.
    slabs: IdVec<FaceId, [f64; 2]>,
    up: DVec3,
    /// The perturbed vertices, projected along `up` onto z = 0.
    projected: IdVec<VertexId, DVec2>,
    /// For each face with many half-edges, a tree of their projections.
    half_edge_boxes: FxHashMap<FaceId, BoxTree>,
    /// The remote regions that are part of it, set by [`Self::attach`].
    pub regions: Vec<usize>,
    role: Role,
}

/// Which operand it is, which decides how its remote regions count.
#[derive(Clone, Copy, Default)]
pub enum Role {
    #[default]
    Host,
    /// The perturbed copy of its regions is moved by `shift`.
    Cutter { shift: DVec3 },
}

/// The space between two parallel planes that holds a perturbed face.
#[derive(Clone, Copy)]
pub struct Slab {
    pub middle: Plane,
    pub half_width: f64,
}

/// A perturbed edge.
#[derive(Clone, Copy)]
pub struct Segment {
    pub ends: [DVec3; 2],
    projected: [DVec2; 2],
}

/// An edge passing through a face.
#[derive(Clone, Copy)]
pub struct Crossing {
    /// How many times the edge enters, less how many times it leaves. Never zero.
    pub count: i32,
    /// Where, from zero at the edge's start to one at its end.
    pub along: f64,
}

/// Builds a tree of the projected half-edges of each of the `large` faces that is worth one.
fn index_half_edges(
    mesh: &HalfEdgeMesh,
    projected: &IdVec<VertexId, DVec2>,
    large: &[FaceId],
    queries: usize,
    trees: &mut FxHashMap<FaceId, BoxTree>,
) {
    // A scan rejects a half-edge by one coordinate, which is cheaper than testing a box.
    let is_worth_it = |face: &&FaceId| BoxTree::is_worth_building(mesh.half_edges(**face).len() / 2, queries / 2);
    let tree = |&face: &FaceId| {
        let box_of = |half: &HalfEdge| Bounds::of([half.from, half.to].map(|end| projected[end].extend(0.0)));
        (face, BoxTree::new(mesh.half_edges(face).iter().map(box_of).collect()))
    };
    trees.clear();
    match mesh.edges.len() > parallel::STEPS_PER_TASK {
        true => trees.par_extend(large.par_iter().filter(is_worth_it).map(tree)),
        false => trees.extend(large.iter().filter(is_worth_it).map(tree)),
    }
}

fn index_large_edges(
    mesh: &HalfEdgeMesh,
    large: &[FaceId],
    queries: usize,
    (edges, tree): &mut (Vec<EdgeId>, BoxTree),
) {
    edges.clear();
    for &face in large {
        let has_no_small_face = |half: &&HalfEdge| !half.neighbour.is_face() || mesh.is_large(half.neighbour);
        let owned = mesh.half_edges(face).iter().filter(|half| face < half.neighbour).filter(has_no_small_face);
        edges.extend(owned.map(|half| half.edge));
    }
    let box_of = |at: usize| Bounds::of(mesh.edges[edges[at]].ends.map(|end| mesh.vertices[end]));
    tree.refill_with(queries, |boxes| parallel::map(boxes, edges.len(), box_of));
}

impl Operand {
    /// Prepares for about this many `queries`. `up` has a z of one, and is the same for both operands. A host is also
    /// searched for its edges, by this many `cutters`.
    pub fn build_index(&mut self, up: DVec3, queries: usize, cutters: Option<usize>) {
        let Operand { mesh, perturbed, face_boxes, slabs, projected, half_edge_boxes, large_edges, .. } = self;
        (self.up, self.bounds) = (up, Bounds::of(perturbed.iter().copied()));
        let rounding = self.bounds.max_coordinate() * tolerance::ROUNDING_PER_METRE;
        let measure = |face: usize| {
            let normal = mesh.plane(FaceId::new(face)).normal;
            let (mut bounds, mut low, mut high) = (Bounds::EMPTY, f64::INFINITY, f64::NEG_INFINITY);
            for point in mesh.half_edges(FaceId::new(face)).iter().map(|half| perturbed[half.from]) {
                let level = normal.dot(point);
                bounds = bounds.with(point);
                (low, high) = (if level < low { level } else { low }, if level > high { level } else { high });
            }
            (bounds.grown(rounding), [(low + high) / 2.0, (high - low) / 2.0 + rounding])
        };
        let index_faces =
            || face_boxes.refill_with(queries, |boxes| parallel::unzip(boxes, slabs, mesh.faces.len(), measure));
        let index_edges = || {
            projected.refill(perturbed.iter().map(|&point| ray::project(point, up)));
            let large: Vec<FaceId> = mesh.faces.ids().filter(|&face| mesh.is_large(face)).collect();
            parallel::join(
                mesh.edges.len() / 2,
                || index_half_edges(mesh, projected, &large, queries, half_edge_boxes),
                || cutters.map(|cutters| index_large_edges(mesh, &large, cutters, large_edges)),
            );
        };
        parallel::join(mesh.edges.len(), index_faces, index_edges);
    }

    /// Takes in those of `regions` whose rims it has. It must follow [`Self::build_index`].
    #[inline]
    pub fn attach(&mut self, regions: &[RemoteRegion], role: Role) {
        self.regions.clear();
        self.regions.extend(remote::regions_in(&self.mesh, regions));
        self.bounds = self.regions.iter().fold(self.bounds, |bounds, &region| bounds.union(regions[region].bounds));
        self.role = role;
    }

    #[inline]
    pub fn slab(&self, face: FaceId) -> Slab {
        let [offset, half_width] = self.slabs[face];
        Slab { middle: Plane { normal: self.mesh.plane(face).normal, offset }, half_width }
    }

    #[inline]
    pub fn face_box(&self, face: FaceId) -> Bounds {
        self.face_boxes.boxes()[face.index()]
    }

    #[inline]
    pub fn segment(&self, ends: [VertexId; 2]) -> Segment {
        Segment { ends: ends.map(|end| self.perturbed[end]), projected: ends.map(|end| self.projected[end]) }
    }

    /// Visits the half-edges of `face`, with their projected ends, that may meet a segment or the ray towards +x from
    /// either of its ends.
    #[inline]
    fn half_edges_near(&self, face: FaceId, [p, q]: [DVec2; 2], mut each: impl FnMut(HalfEdge, DVec2, DVec2)) {
        let (low, high) = (p.min(q), p.max(q));
        let half_edges = self.mesh.half_edges(face);
        let may_meet = |min: DVec2, max: DVec2| {
            (max.y >= low.y) & (min.y <= high.y) & (max.x >= low.x)
                && (min.x <= high.x) | (min.y <= low.y) | (max.y >= high.y)
        };
        let mut visit = |half: &HalfEdge| {
            let (a, b) = (self.projected[half.from], self.projected[half.to]);
            if may_meet(a.min(b), a.max(b)) {
                each(*half, a, b);
            }
        };
        match self.mesh.is_large(face).then(|| self.half_edge_boxes.get(&face)).flatten() {
            None => half_edges.iter().for_each(visit),
            Some(tree) => {
                tree.matching(|bounds| may_meet(bounds.min.xy(), bounds.max.xy()), |at| visit(&half_edges[at as usize]))
            }
        }
    }

    /// Whether `face` lies above a point that is within its projected outline.
    ///
    /// A face lies in its box and in its slab, so either gives the true answer for a point outside it, and edges that
    /// miss either can be skipped. For a point inside both, any answer serves if it is always the same.
    #[inline]
    fn is_above(&self, face: FaceId, point: DVec3) -> bool {
        ray::is_box_above(&self.face_box(face), point, self.up).unwrap_or_else(|| {
            let plane = self.slab(face).middle;
            (plane.distance(point) < 0.0) == (plane.normal.dot(self.up) > 0.0)
        })
    }

    /// The winding number of this operand around a vertex of the `other`. `regions` are those of all the operands.
    #[inline]
    pub fn winding(&self, other: &Operand, vertex: VertexId, regions: &[RemoteRegion]) -> i32 {
        let (point, projected) = (other.perturbed[vertex], other.projected[vertex]);
        if !self.bounds.contains(point) {
            return 0;
        }
        let ray = Ray::new(point, self.up, self.bounds.max.z);
        let of_region = |region: &RemoteRegion| match self.role {
            Role::Host if region.is_flipped => -region.winding(&ray, DVec3::ZERO),
            Role::Host => region.winding(&ray, DVec3::ZERO),
            Role::Cutter { shift } => region.winding(&ray, shift),
        };
        let mut winding = self.regions.iter().map(|&region| of_region(&regions[region])).sum();
        self.face_boxes.matching(
            |bounds| ray.may_meet(bounds),
            |face| {
                if self.is_above(FaceId(face), point) {
                    self.half_edges_near(FaceId(face), [projected; 2], |_, a, b| {
                        winding += winding_step(a, b, projected, orient2d(a, b, projected) > 0.0)
                    });
                }
            },
        );
        winding
    }

    /// Whether, and where, an edge of the other operand passes through `face`.
    #[inline]
    pub fn crossing(&self, segment: &Segment, face: FaceId) -> Option<Crossing> {
        let Slab { middle, half_width } = self.slab(face);
        let distances @ [start, end] = segment.ends.map(|end| middle.distance(end));
        let misses_slab = (start > half_width) & (end > half_width) | (start < -half_width) & (end < -half_width);
        if misses_slab { None } else { self.count_crossings(segment, face, distances) }
    }

    /// `distances` are those of the segment's ends from the face's plane.
    fn count_crossings(&self, segment: &Segment, face: FaceId, distances: [f64; 2]) -> Option<Crossing> {
        let [p, q] = segment.projected;
        let (mut windings, mut shadows_gained) = ([0; 2], 0);
        // The interval of the segment that lies over or under the face.
        let (mut first, mut last) = (1.0f64, 0.0f64);
        self.half_edges_near(face, segment.projected, |half, a, b| {
            let (before, after) = (orient2d(a, b, p), orient2d(a, b, q));
            windings[0] += winding_step(a, b, p, before > 0.0);
            windings[1] += winding_step(a, b, q, after > 0.0);
            if (before > 0.0) != (after > 0.0) && (orient2d(p, q, a) > 0.0) != (orient2d(p, q, b) > 0.0) {
                let along = before / (before - after);
                (first, last) = (first.min(along), last.max(along));
                let [from, to] = [half.from, half.to].map(|end| self.perturbed[end]);
                let passes_below = (orient3d(segment.ends[1], from, to, segment.ends[0]) > 0.0) == (after > 0.0);
                if passes_below {
                    shadows_gained += if after > 0.0 { 1 } else { -1 };
                }
            }
        });
        let shadow =
            |end: usize| if windings[end] != 0 && self.is_above(face, segment.ends[end]) { windings[end] } else { 0 };
        let count = shadow(1) - shadow(0) - shadows_gained;
        (count != 0).then(|| {
            let (first, last) = (if windings[0] == 0 { first } else { 0.0 }, if windings[1] == 0 { last } else { 1.0 });
            Crossing { count, along: (distances[0] / (distances[0] - distances[1])).max(first).min(last) }
        })
    }
}
