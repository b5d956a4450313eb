//! What the stages read while one batch is cut: the host, the tolerances and the perturbation.

use glam::DVec3;

use super::crossing::Operand;
use super::handle::{EdgeId, FaceId, VertexId};
use super::operation::Operation;
use crate::geometry::{Bounds, BoxTree};

/// The arbitrary choices that put the operands in general position.
#[derive(Clone, Copy)]
pub struct Perturbation {
    /// The direction in which rays are cast and faces projected. It is near to z, so that a ray's box is thin.
    pub up: DVec3,
    /// The translation of a whole perturbed cutter, as a fraction of its clearance.
    pub offset: DVec3,
    /// What the tolerance is multiplied by.
    pub tolerance_scale: f64,
}

/// What stays the same throughout one operation.
#[derive(Clone, Copy)]
pub struct Settings {
    pub operation: Operation,
    /// The point of the caller's frame that is zero in the kernel's.
    pub origin: DVec3,
    /// The distance within which faces are flush, before it is scaled for a retry.
    pub tolerance: f64,
    /// The distance within which vertices are welded.
    pub weld: f64,
    /// Whether the host is open, so that it has no inside and is only trimmed.
    pub is_surface: bool,
}

/// The read-only inputs of one attempt at a batch.
pub struct BatchContext<'a> {
    pub settings: Settings,
    pub host: &'a Operand,
    pub edge_boxes: &'a BoxTree,

    /// The distance within which faces are flush in this attempt.
    pub flush: f64,
    pub perturbation: Perturbation,
}

/// The faces, edges and vertices of the host that are within a box.
#[derive(Default)]
pub struct Nearby {
    faces: Vec<FaceId>,
    face_boxes: BoxTree,
    pub edges: Vec<EdgeId>,
    pub vertices: Vec<VertexId>,
}

impl Nearby {
    /// Collects what is within `bounds`, for about this many `queries` of the faces.
    pub fn gather(&mut self, context: &BatchContext, bounds: &Bounds, queries: usize) {
        let host = context.host;
        self.faces.clear();
        host.face_boxes.overlapping(bounds, |face| self.faces.push(FaceId(face)));
        self.face_boxes.refill(self.faces.iter().map(|&face| host.face_box(face)), queries);
        self.edges.clear();
        context.edge_boxes.overlapping(bounds, |edge| self.edges.push(EdgeId(edge)));
        self.vertices.clear();
        let ends = self.edges.iter().flat_map(|&edge| host.mesh.edges[edge].ends);
        self.vertices.extend(ends.filter(|&vertex| bounds.contains(host.mesh.vertices[vertex])));
        self.vertices.sort_unstable();
        self.vertices.dedup();
    }

    /// Visits the faces whose box meets `query`, each with its box.
    #[inline]
    pub fn faces_overlapping(&self, query: &Bounds, mut each: impl FnMut(FaceId, &Bounds)) {
        self.face_boxes.overlapping(query, |at| each(self.faces[at as usize], &self.face_boxes.boxes()[at as usize]));
    }
}
