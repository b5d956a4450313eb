//! Stage 4: removes the degenerate features that perturbation leaves, and merges coplanar faces.
//!
//! It collapses edges of no length, zips up faces of no width between collinear edges, removes vertices in the middle
//! of a straight edge, and dissolves edges between coplanar faces. No vertex moves further than the welding distance,
//! and each step keeps every face's loops closed.

use glam::DVec3;

use super::half_edge::{Edge, HalfEdgeMesh};
use super::id::{EdgeId, FaceId, Id, IdVec, VertexId};
use super::weld::Weld;
use crate::geometry::{NONE, parallel, tolerance};

/// How many corners of a face are tested before it is put forward for merging.
const CORNERS_SAMPLED: usize = 4;

/// A vertex with more edges than this is left as it is, since its edges are compared in pairs.
const MAX_VALENCE: usize = 32;

#[derive(Default)]
pub struct Simplifier {
    /// The vertex that each is welded to.
    welded_to: IdVec<VertexId, VertexId>,
    /// The face that each is merged into, or `NONE`.
    merged_into: IdVec<FaceId, FaceId>,
    /// Whether each vertex is new, or has had another welded to it.
    is_changed: IdVec<VertexId, bool>,
    /// The vertices still to be looked at.
    pending: Vec<VertexId>,
    /// The edges that end, or once ended, at each vertex: a list from `first_incidence` through `incidences`.
    first_incidence: IdVec<VertexId, u32>,
    incidences: Vec<(EdgeId, u32)>,
    /// The edges at one vertex, each directed away from it.
    star: Vec<(EdgeId, Edge)>,
    /// The faces that may merge with a neighbour, each with the square of its area.
    seeds: Vec<(f64, FaceId)>,
    frontier: Vec<FaceId>,
}

/// Whether `point` lies between `start` and `end`, and is collinear with them to within `distance`.
#[inline]
fn is_between(start: DVec3, point: DVec3, end: DVec3, distance: f64) -> bool {
    let (span, offset) = (end - start, point - start);
    let (along, length) = (offset.dot(span), span.length_squared());
    0.0 < along && along < length && offset.cross(span).length_squared() <= distance * distance * length
}

impl Simplifier {
    /// Applies `welds`, and simplifies around them and around the vertices from `first_new` on. `mesh` is left unlinked.
    pub fn run(&mut self, mesh: &mut HalfEdgeMesh, welds: &[Weld], first_new: VertexId, distance: f64) {
        self.welded_to.refill(mesh.vertices.ids());
        welds.iter().for_each(|&[vertex, target]| self.welded_to[vertex] = target);
        mesh.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| self.welded_to[end]));
        self.pending.extend(welds.iter().map(|&[_, target]| target));
        self.pending.extend((first_new.0..mesh.vertices.next_id().0).map(VertexId));
        self.is_changed.reset(mesh.vertices.len(), false);
        self.pending.iter().for_each(|&vertex| self.is_changed[vertex] = true);
        self.merge_collinear(mesh, distance);

        // Faces that met before this cut have been merged already.
        let is_changed = std::mem::take(&mut self.is_changed);
        let is_candidate = |edge: &Edge| edge.ends.iter().any(|&end| is_changed[end]);
        if mesh.edges.iter().any(|edge| is_candidate(edge) && may_merge(mesh, edge.faces)) {
            mesh.link();
            self.merge_faces(mesh, is_candidate, distance);
        }
        self.is_changed = is_changed;
    }

    /// Makes one face of coplanar neighbours that have the same appearance. `mesh` must be linked, and stays so.
    pub fn merge_coplanar(&mut self, mesh: &mut HalfEdgeMesh, distance: f64) {
        if self.merge_faces(mesh, |_| true, distance) {
            mesh.link();
        }
    }

    /// Merges coplanar faces, starting from the edges that are candidates. If it merges any, it unlinks `mesh` and says so.
    fn merge_faces(
        &mut self,
        mesh: &mut HalfEdgeMesh,
        is_candidate: impl Fn(&Edge) -> bool + Sync,
        distance: f64,
    ) -> bool {
        let lies_in = |face, other| {
            let plane = mesh.plane(other);
            plane.normal != DVec3::ZERO
                && mesh.points(face).take(CORNERS_SAMPLED).all(|point| plane.distance(point).abs() <= distance / 2.0)
        };
        parallel::flat_map(&mut self.seeds, mesh.edges.len(), 4 * parallel::STEPS_PER_TASK, |range, seeds| {
            for edge @ &Edge { faces: [left, right], .. } in &mesh.edges.as_slice()[range] {
                if may_merge(mesh, edge.faces) && is_candidate(edge) && (lies_in(left, right) || lies_in(right, left)) {
                    seeds.extend([(0.0, left), (0.0, right)]);
                }
            }
        });
        if self.seeds.is_empty() || !self.grow_regions(mesh, distance / 2.0) {
            return false;
        }
        for edge in mesh.edges.iter_mut() {
            edge.faces = edge.faces.map(|face| match self.merged_into.get(face) {
                None | Some(&FaceId::NONE) => face,
                Some(&seed) => seed,
            });
            if edge.faces[0] == edge.faces[1] {
                self.pending.extend(edge.ends);
            }
        }
        self.merge_collinear(mesh, distance);
        true
    }

    /// Grows a coplanar region from each seed, the largest first, and tells whether any has more than one face.
    /// Distances are measured from the seed's plane, so that a gentle curve is not flattened step by step.
    fn grow_regions(&mut self, mesh: &HalfEdgeMesh, distance: f64) -> bool {
        self.merged_into.reset(mesh.faces.len(), FaceId::NONE);
        self.seeds.retain(|&(_, face)| std::mem::replace(&mut self.merged_into[face], face) == FaceId::NONE);
        self.seeds.iter_mut().for_each(|(size, face)| *size = mesh.area_vector(*face).length_squared());
        self.seeds.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.seeds.iter().for_each(|&(_, face)| self.merged_into[face] = FaceId::NONE);
        let mut any = false;
        for &(_, seed) in &self.seeds {
            let plane = mesh.plane(seed);
            if self.merged_into[seed] != FaceId::NONE || plane.normal == DVec3::ZERO {
                continue;
            }
            self.merged_into[seed] = seed;
            self.frontier.push(seed);
            while let Some(face) = self.frontier.pop() {
                for other in mesh.half_edges(face).iter().map(|half| half.neighbour) {
                    if self.merged_into.get(other) == Some(&FaceId::NONE)
                        && may_merge(mesh, [seed, other])
                        && mesh.points(other).all(|point| plane.distance(point).abs() <= distance)
                    {
                        self.merged_into[other] = seed;
                        self.frontier.push(other);
                        any = true;
                    }
                }
            }
        }
        any
    }

    /// Works through the pending vertices until no two edges at any of them overlap or continue each other.
    fn merge_collinear(&mut self, mesh: &mut HalfEdgeMesh, distance: f64) {
        mesh.edges.retain(Edge::is_proper);
        self.first_incidence.reset(mesh.vertices.len(), NONE);
        self.incidences.clear();
        for (id, edge) in mesh.edges.enumerate() {
            edge.ends.into_iter().for_each(|end| self.add_incidence(end, id));
        }
        // Each step shortens or removes an edge. The budget is for vertices so close that rounding could undo a step.
        let mut budget = 4 * mesh.edges.len();
        while let Some(vertex) = self.pending.pop() {
            if budget > 0 && self.gather_star(mesh, vertex) && self.merge_two_edges(mesh, vertex, distance) {
                budget -= 1;
            }
        }
        mesh.edges.retain(Edge::is_proper);
    }

    #[inline]
    fn add_incidence(&mut self, vertex: VertexId, edge: EdgeId) {
        let next = std::mem::replace(&mut self.first_incidence[vertex], self.incidences.len() as u32);
        self.incidences.push((edge, next));
    }

    /// Fills `star` with the edges at `vertex`. False if there are too many.
    fn gather_star(&mut self, mesh: &HalfEdgeMesh, vertex: VertexId) -> bool {
        self.star.clear();
        let mut incidence = self.first_incidence[vertex];
        while let Some(&(id, next)) = self.incidences.get(incidence as usize) {
            let edge = mesh.edges[id];
            if edge.is_proper() && edge.ends.contains(&vertex) && self.star.iter().all(|&(known, _)| known != id) {
                if self.star.len() == MAX_VALENCE {
                    return false;
                }
                self.star.push((id, if edge.ends[0] == vertex { edge } else { edge.reversed() }));
            }
            incidence = next;
        }
        true
    }

    /// Merges two collinear edges of the star of `vertex`, and tells whether there were any.
    fn merge_two_edges(&mut self, mesh: &mut HalfEdgeMesh, vertex: VertexId, distance: f64) -> bool {
        let centre = mesh.vertices[vertex];
        let tip = |edge: Edge| mesh.vertices[edge.ends[1]];
        // Two edges that overlap, with a face of no width between them, become one as far as the shorter goes.
        let pairs = self.star.iter().flat_map(|&long| self.star.iter().map(move |&short| (long, short)));
        let overlap = pairs.filter(|(long, short)| long.0 != short.0).find_map(|(long, short)| {
            let ([a, b], [c, d]) = (long.1.faces, short.1.faces);
            let faces = if a == d { Some([c, b]) } else { (b == c).then_some([a, d]) }?;
            let overlaps = long.1.ends == short.1.ends || is_between(centre, tip(short.1), tip(long.1), distance);
            overlaps.then_some((long, short, faces))
        });
        let (moved, edge) = match (overlap, &self.star[..]) {
            (Some((long, short, faces)), _) => {
                mesh.edges[short.0] = Edge { faces, ..short.1 };
                (long.0, Edge { ends: [short.1.ends[1], long.1.ends[1]], ..long.1 })
            }
            // Two edges that continue each other between the same faces lose the vertex between them.
            (None, &[(kept, onward), (dropped, back)])
                if onward.faces == back.reversed().faces && is_between(tip(back), centre, tip(onward), distance) =>
            {
                mesh.edges[dropped].ends = [vertex; 2];
                (kept, Edge { ends: [back.ends[1], onward.ends[1]], ..onward })
            }
            _ => return false,
        };
        mesh.edges[moved] = edge;
        self.add_incidence(edge.ends[0], moved);
        self.pending.extend([edge.ends[1], edge.ends[0], vertex]);
        true
    }
}

/// Whether two faces have the same appearance and nearly the same normal. One with no area may merge with any other.
#[inline]
fn may_merge(mesh: &HalfEdgeMesh, [a, b]: [FaceId; 2]) -> bool {
    let (Some(a), Some(b)) = (mesh.faces.get(a), mesh.faces.get(b)) else { return false };
    let (m, n) = (a.plane.normal, b.plane.normal);
    m.dot(n) > tolerance::COPLANAR_COSINE && a.appearance == b.appearance || m == DVec3::ZERO || n == DVec3::ZERO
}
