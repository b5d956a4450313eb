//! What the intersect stage hands to the assemble stage, and the clipping of an edge that both use.

use std::cmp::Ordering;
use std::iter::repeat_n;

use glam::DVec3;

use super::half_edge::{Edge, FaceData, HalfEdgeMesh};
use super::id::{EdgeId, FaceId, Id, VertexId};
use super::outcome::{Check, Refusal};
use super::weld::Weld;
use crate::geometry::{Bounds, Solid};

/// Why a cutter adds nothing to a patch.
pub enum Unusable {
    Refused(Refusal),
    /// It consists of these shells, which may overlap and must be cut one by one.
    Shells(Vec<Solid>),
}

/// A point at which a kept piece of a line starts or ends. `L` names the line.
#[derive(Clone, Copy)]
pub struct Endpoint<L> {
    pub line: L,
    /// Its position along the line, in any measure that grows with distance.
    pub along: f64,
    pub vertex: VertexId,
    pub is_start: bool,
}

impl<L: Ord> Endpoint<L> {
    /// By line, and then along it.
    #[inline]
    pub fn order(&self, other: &Self) -> Ordering {
        self.line.cmp(&other.line).then(self.along.total_cmp(&other.along)).then(self.vertex.cmp(&other.vertex))
    }
}

/// Appends the kept pieces of `edge`, given the [inclusion](super::operation::Keep::inclusion) of its two ends and the
/// sorted `endpoints` between them.
///
/// The nth start is paired with the nth end, so endpoints that rounding has put out of order still give closed loops.
#[inline]
pub fn clip<L>(edge: Edge, inclusion: [i32; 2], endpoints: &[Endpoint<L>], out: &mut Vec<Edge>) -> Result<(), Check> {
    match (inclusion, endpoints) {
        ([0, 0], []) => {}
        ([1, 1], []) => out.push(edge),
        ([0, 0], [a, b]) if a.is_start != b.is_start => {
            out.push(Edge { ends: if a.is_start { [a.vertex, b.vertex] } else { [b.vertex, a.vertex] }, ..edge });
        }
        _ => return clip_in_general(edge, inclusion, endpoints, out),
    }
    Ok(())
}

/// A vertex in near contact with an edge of the other operand can have a negative inclusion. It then ends the piece
/// that it would start, which leaves a fold so small that welding removes it.
fn clip_in_general<L>(
    edge: Edge,
    inclusion: [i32; 2],
    endpoints: &[Endpoint<L>],
    out: &mut Vec<Edge>,
) -> Result<(), Check> {
    let vertices = |is_start: bool| {
        let sign = if is_start { 1 } else { -1 };
        let at_end = |end: usize, count: i32| repeat_n(edge.ends[end], count.max(0) as usize);
        let between = endpoints.iter().filter(move |each| each.is_start == is_start).map(|each| each.vertex);
        at_end(0, sign * inclusion[0]).chain(between).chain(at_end(1, -sign * inclusion[1]))
    };
    if vertices(true).count() != vertices(false).count() {
        return Err(Check::UnpairedCrossings);
    }
    out.extend(vertices(true).zip(vertices(false)).map(|(start, end)| Edge { ends: [start, end], ..edge }));
    Ok(())
}

/// One cutter's share of a patch.
#[derive(Clone, Copy)]
pub struct PatchCutter {
    /// Its index in the job.
    pub index: usize,
    pub volume: f64,
    pub face_count: usize,
    /// Whether it adds an edge to the host or contains a vertex of it.
    pub touches_host: bool,
    pub contains_vertex: bool,
    /// The box of the vertices that it adds and those that it contains.
    pub footprint: Bounds,
}

/// What some cutters add to a host and take from it. Its vertices and faces are numbered on from the host's.
#[derive(Default)]
pub struct Patch {
    pub first_vertex: VertexId,
    pub first_face: FaceId,
    pub vertices: Vec<DVec3>,
    /// The kept pieces of the cutters' edges, and the intersection edges.
    pub edges: Vec<Edge>,
    pub faces: Vec<FaceData>,
    /// Where the host's edges cross the cutters.
    pub host_crossings: Vec<Endpoint<EdgeId>>,
    /// The host's vertices that are inside a cutter, with their winding numbers.
    pub windings: Vec<(VertexId, i32)>,
    pub welds: Vec<Weld>,
    /// The host's faces near the cutters, some more than once.
    pub near_faces: Vec<FaceId>,
    /// The cutters that it stands for, in the order of their faces.
    pub cutters: Vec<PatchCutter>,
    /// The cutters that were passed over, by their index in the job.
    pub unusable: Vec<(usize, Unusable)>,
}

impl Patch {
    pub fn reset(&mut self, host: &HalfEdgeMesh) {
        self.near_faces.clear();
        (self.first_vertex, self.first_face) = (host.vertices.next_id(), host.faces.next_id());
        self.cutters.clear();
        self.vertices.clear();
        self.edges.clear();
        self.faces.clear();
        self.host_crossings.clear();
        self.windings.clear();
        self.welds.clear();
        self.unusable.clear();
    }

    pub fn next_vertex(&self) -> VertexId {
        self.first_vertex.plus(self.vertices.len())
    }

    pub fn next_face(&self) -> FaceId {
        self.first_face.plus(self.faces.len())
    }

    #[inline]
    pub fn push_vertex(&mut self, point: DVec3) -> VertexId {
        let id = self.next_vertex();
        self.vertices.push(point);
        id
    }

    /// The position of a new vertex.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> DVec3 {
        self.vertices[vertex.index() - self.first_vertex.index()]
    }
}
