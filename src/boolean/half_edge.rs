//! The kernel's mesh: edges that know the face on each side, and the half-edges of each face.
//!
//! The edges are the primary data, so splitting one edge updates both its faces. A face's half-edges are derived from
//! them and are in no order. They are chained into loops only when the mesh becomes a [`Solid`] again.
//!
//! Invariant: within each face, as many half-edges leave a vertex as arrive at it.

use glam::DVec3;

use super::id::{EdgeId, FaceId, Id, IdVec, VertexId};
use crate::geometry::{Appearance, Measures, NONE, Plane, Solid, parallel, tolerance};
use crate::pool;
use crate::sort::Sort;

/// A face with more half-edges than this is large: it is not worth going through them all to find a few.
const LARGE_FACE: usize = 24;

/// A thread frees buffers that have grown to hold more edges than this.
const MAX_EDGES_KEPT: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub ends: [VertexId; 2],
    /// The faces to its left and right, seen from outside. On the boundary of an open surface, one is `NONE`. On a rim,
    /// one is a remote region.
    pub faces: [FaceId; 2],
}

impl Edge {
    /// The same edge, run from its other end.
    #[inline]
    pub fn reversed(self) -> Edge {
        Edge { ends: [self.ends[1], self.ends[0]], faces: [self.faces[1], self.faces[0]] }
    }

    /// Whether a [remote region](super::remote) is on one side of it.
    #[inline]
    pub fn is_rim(&self) -> bool {
        self.faces.iter().any(|face| face.remote_region().is_some())
    }

    /// Whether it has two different ends and two different faces. Any other edge can be dropped.
    #[inline]
    pub fn is_proper(&self) -> bool {
        self.ends[0] != self.ends[1] && self.faces[0] != self.faces[1]
    }
}

/// What a face has besides its edges.
#[derive(Clone, Copy, Debug)]
pub struct FaceData {
    pub plane: Plane,
    pub appearance: Appearance,
}

/// An edge as one of its faces runs it, with that face to the left.
#[derive(Clone, Copy, Debug, Default)]
pub struct HalfEdge {
    pub from: VertexId,
    pub to: VertexId,
    /// The face to the right.
    pub neighbour: FaceId,
    pub edge: EdgeId,
}

#[derive(Default)]
pub struct HalfEdgeMesh {
    pub vertices: IdVec<VertexId, DVec3>,
    pub edges: IdVec<EdgeId, Edge>,
    pub faces: IdVec<FaceId, FaceData>,
    /// The half-edges of each face, one face after another. [`Self::link`] derives them from the edges.
    half_edges: Vec<HalfEdge>,
    /// Where those of each face start in `half_edges`.
    starts: Vec<u32>,
    scratch: Scratch,
}

/// Buffers that are kept only to save allocations.
#[derive(Default)]
struct Scratch {
    by_vertex: IdVec<VertexId, u32>,
    waiting: IdVec<VertexId, u32>,
    new_vertices: IdVec<VertexId, VertexId>,
    new_faces: IdVec<FaceId, FaceId>,
    /// The links of lists of half-edges.
    next: Vec<u32>,
    ring: Vec<u32>,
}

impl HalfEdgeMesh {
    /// Becomes `solid`, with `origin` moved to zero, and gives its measures.
    pub fn load(&mut self, solid: &Solid, origin: DVec3) -> Measures {
        self.vertices.refill(solid.vertices.iter().map(|&vertex| vertex - origin));
        let mut faces = std::mem::take(&mut self.faces);
        let find_planes = || {
            let mut measures = Measures::default();
            faces.refill(solid.faces().map(|face| {
                let [corner, second] = [0, 1].map(|at| solid.vertices[face.corners()[at] as usize] - origin);
                let vector = face.area_vector();
                let (area, span) = (vector.length(), corner.distance_squared(second));
                let normal = if area > span * tolerance::NEGLIGIBLE_AREA { vector / area } else { DVec3::ZERO };
                measures.add_face(vector, corner);
                FaceData { plane: Plane::through(corner, normal), appearance: face.appearance }
            }));
            measures
        };
        let ((), measures) = parallel::join(solid.faces().len(), || self.pair_edges(solid), find_planes);
        self.faces = faces;
        if !self.edges.iter().all(Edge::is_proper) {
            self.edges.retain(Edge::is_proper);
            self.link();
        }
        measures
    }

    /// Whether its buffers are small enough for a thread to keep for the next operation.
    pub fn is_worth_keeping(&self) -> bool {
        self.edges.capacity() <= MAX_EDGES_KEPT
    }

    /// Makes the half-edges, and pairs each with one that runs the other way. An unpaired one waits in a list at its end of lower
    /// valence, which keeps the lists short even at the apex of a fan.
    ///
    /// [`EdgeTable`](crate::geometry::topology::EdgeTable) pairs edges too, but allocates a sorted table for each
    /// solid. This writes the mesh directly, in buffers that serve one cutter after another.
    fn pair_edges(&mut self, solid: &Solid) {
        let Scratch { by_vertex: valence, waiting, next, .. } = &mut self.scratch;
        valence.reset(self.vertices.len(), 0);
        solid.corners().iter().for_each(|&corner| valence[VertexId(corner)] += 1);
        waiting.reset(self.vertices.len(), NONE);
        next.clear();
        next.resize(solid.corners().len(), NONE);
        self.edges.clear();
        self.edges.reserve(solid.corners().len() / 2);
        self.half_edges.clear();
        self.half_edges.reserve(solid.corners().len());
        self.starts.clear();
        self.starts.reserve(solid.faces().len() + 1);
        for (face, polygon) in (0..).map(FaceId).zip(solid.faces()) {
            self.starts.push(self.half_edges.len() as u32);
            polygon.edges().map(|(from, to)| (VertexId(from), VertexId(to))).for_each(|(from, to)| {
                let owner = if (valence[from], from) < (valence[to], to) { from } else { to };
                let (mut before, mut other) = (NONE, waiting[owner]);
                while self.half_edges.get(other as usize).is_some_and(|half| (half.from, half.to) != (to, from)) {
                    (before, other) = (other, next[other as usize]);
                }
                let (neighbour, edge) = if let Some(opposite) = self.half_edges.get_mut(other as usize) {
                    let after = next[other as usize];
                    *next.get_mut(before as usize).unwrap_or(&mut waiting[owner]) = after;
                    (opposite.neighbour, self.edges[opposite.edge].faces[1]) = (face, face);
                    (self.edges[opposite.edge].faces[0], opposite.edge)
                } else {
                    next[self.half_edges.len()] = std::mem::replace(&mut waiting[owner], self.half_edges.len() as u32);
                    self.edges.push(Edge { ends: [from, to], faces: [face, FaceId::NONE] });
                    (FaceId::NONE, EdgeId::new(self.edges.len() - 1))
                };
                self.half_edges.push(HalfEdge { from, to, neighbour, edge });
            });
        }
        self.starts.push(self.half_edges.len() as u32);
    }

    /// Whether every edge has a face or a remote region on both sides.
    pub fn is_closed(&self) -> bool {
        self.edges.iter().all(|edge| !edge.faces.contains(&FaceId::NONE))
    }

    /// Derives the half-edges of each face, by a counting sort. It must follow any change to the edges.
    pub fn link(&mut self) {
        // Face `f` is counted in entry `f + 2`, so that filling leaves entry `f` at its start.
        self.starts.clear();
        self.starts.resize(self.faces.len() + 2, 0);
        for face in self.edges.iter().flat_map(|edge| edge.faces).filter(|face| face.is_face()) {
            self.starts[face.index() + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.half_edges.resize(total as usize, HalfEdge::default());
        // Two threads can each fill half of the faces, though both must read every edge.
        let is_shared = self.edges.len() > 2 * parallel::STEPS_PER_TASK && pool::current_num_threads() > 1;
        let slots = &mut self.starts[1..];
        if !is_shared {
            return fill_half_edges(&self.edges, 0, slots, 0, &mut self.half_edges);
        }
        let middle = slots.partition_point(|&start| start < total / 2);
        let (first_slots, later_slots) = slots.split_at_mut(middle);
        let (start, edges) = (later_slots[0], &self.edges);
        let (first, later) = self.half_edges.split_at_mut(start as usize);
        pool::join(
            || fill_half_edges(edges, 0, first_slots, 0, first),
            || fill_half_edges(edges, middle, later_slots, start, later),
        );
    }

    #[inline]
    pub fn half_edges(&self, face: FaceId) -> &[HalfEdge] {
        &self.half_edges[self.starts[face.index()] as usize..self.starts[face.index() + 1] as usize]
    }

    /// Whether a face has many half-edges. False for what is no face.
    #[inline]
    pub fn is_large(&self, face: FaceId) -> bool {
        face.is_face() && self.half_edges(face).len() > LARGE_FACE
    }

    /// The positions of a half-edge's ends.
    #[inline]
    pub fn segment(&self, half: &HalfEdge) -> [DVec3; 2] {
        [self.vertices[half.from], self.vertices[half.to]]
    }

    #[inline]
    pub fn plane(&self, face: FaceId) -> Plane {
        self.faces[face].plane
    }

    /// The corners of a face, in no order.
    #[inline]
    pub fn points(&self, face: FaceId) -> impl Iterator<Item = DVec3> + Clone {
        self.half_edges(face).iter().map(|half| self.vertices[half.from])
    }

    /// The normal of a face as its edges give it, with the area as its length.
    #[inline]
    pub fn area_vector(&self, face: FaceId) -> DVec3 {
        let Some((first, rest)) = self.half_edges(face).split_first() else { return DVec3::ZERO };
        let from_apex = |vertex| self.vertices[vertex] - self.vertices[first.from];
        rest.iter().map(|half| from_apex(half.from).cross(from_apex(half.to))).sum::<DVec3>() / 2.0
    }

    /// Drops the vertices and faces that no edge uses, and links the rest. They keep their order.
    pub fn compact(&mut self) {
        let Scratch { new_vertices, new_faces, .. } = &mut self.scratch;
        parallel::join(
            self.edges.len() / 4,
            || drop_unused(&mut self.vertices, self.edges.iter().flat_map(|edge| edge.ends), new_vertices),
            || drop_unused(&mut self.faces, self.edges.iter().flat_map(|edge| edge.faces), new_faces),
        );
        for edge in self.edges.iter_mut() {
            edge.ends = edge.ends.map(|vertex| new_vertices[vertex]);
            edge.faces = edge.faces.map(|face| new_faces.get(face).copied().unwrap_or(face));
        }
        self.link();
    }

    /// The id that the last [`compact`](Self::compact) gave a face; `NONE` if it dropped it.
    pub fn compacted_id(&self, old: FaceId) -> FaceId {
        self.scratch.new_faces[old]
    }

    /// How many faces the last [`compact`](Self::compact) kept, of those that had these indices before it.
    pub fn kept_faces(&self, old: std::ops::Range<usize>) -> usize {
        self.scratch.new_faces.as_slice()[old].iter().filter(|&&new| new != FaceId::NONE).count()
    }

    /// Whether the invariant at the head of this file holds. It is slow, and meant for `debug_assert!`.
    pub fn has_closed_loops(&self) -> bool {
        let ends = |end: usize| {
            let half_edges = self.edges.iter().flat_map(|&edge| [edge, edge.reversed()]);
            let mut ends: Vec<_> = half_edges.map(|half| (half.faces[0], half.ends[end])).collect();
            ends.retain(|(face, _)| face.is_face());
            ends.unstable_sort_by(Ord::cmp);
            ends
        };
        ends(0) == ends(1)
    }

    /// The solid that it stands for, with zero moved to `origin`. `None` if the half-edges of a face form no loops.
    pub fn build_solid(&mut self, origin: DVec3) -> Option<Solid> {
        let mut solid = Solid::with_vertices(self.vertices.iter().map(|&vertex| vertex + origin).collect());
        solid.reserve(self.faces.len(), self.half_edges.len());
        // The unused half-edges that leave a vertex form a list, from `leaving` through `next`.
        let Scratch { by_vertex: leaving, next, ring, .. } = &mut self.scratch;
        leaving.reset(self.vertices.len(), NONE);
        ring.clear();
        for (face, range) in self.faces.iter().zip(self.starts.windows(2)) {
            let half_edges = &self.half_edges[range[0] as usize..range[1] as usize];
            next.clear();
            next.extend((0..).zip(half_edges).map(|(at, half)| std::mem::replace(&mut leaving[half.from], at)));
            for &HalfEdge { from: first, .. } in half_edges {
                while leaving[first] != NONE {
                    let mut vertex = first;
                    while ring.is_empty() || vertex != first {
                        let at = leaving[vertex] as usize;
                        leaving[vertex] = *next.get(at)?;
                        ring.push(std::mem::replace(&mut vertex, half_edges[at].to).0);
                    }
                    solid.push_loop(ring.drain(..));
                }
            }
            solid.finish_face(face.appearance);
        }
        Some(solid)
    }
}

/// Writes the half-edges of the faces from `first_face` on, each at its entry in `slots`, which it then advances. `out`
/// begins at the slot `first_slot`.
#[inline]
fn fill_half_edges(
    edges: &IdVec<EdgeId, Edge>,
    first_face: usize,
    slots: &mut [u32],
    first_slot: u32,
    out: &mut [HalfEdge],
) {
    for (edge, &forward) in edges.enumerate() {
        for Edge { ends: [from, to], faces: [face, neighbour] } in [forward, forward.reversed()] {
            if let Some(slot) = slots.get_mut(face.index().wrapping_sub(first_face)) {
                out[(*slot - first_slot) as usize] = HalfEdge { from, to, neighbour, edge };
                *slot += 1;
            }
        }
    }
}

/// Keeps the items that are `used`, in order. `new_ids` gets the new id of each, and `NONE` for the others.
fn drop_unused<I: Id, T: Copy>(items: &mut IdVec<I, T>, used: impl Iterator<Item = I>, new_ids: &mut IdVec<I, I>) {
    new_ids.reset(items.len(), I::NONE);
    used.filter(|id| id.index() < items.len()).for_each(|id| new_ids[id] = id);
    let mut next = I::new(0);
    for id in new_ids.iter_mut().filter(|id| **id != I::NONE) {
        items[next] = items[*id];
        (*id, next) = (next, next.plus(1));
    }
    items.truncate(next.index());
}
