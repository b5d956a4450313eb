//! What the steps of a round know of the host.

use glam::DVec3;

use super::boundary::Measures;
use super::operand::Operand;
use super::operation::Operation;
use crate::geometry::{Bounds, BoxTree};

/// The arbitrary choices that keep a round clear of ties.
#[derive(Clone, Copy)]
pub struct Bearing {
    /// The direction of shadows. It is near to z, so that a ray's box is thin.
    pub up: DVec3,
    /// How a whole probe is shifted, as a share of its clearance.
    pub nudge: DVec3,
    /// What the tolerance is multiplied by. Of two faces about one tolerance apart, one may be found flush and be
    /// pushed through the other; a little more, and both are.
    pub latitude: f64,
}

/// A tie under one bearing is none under the next.
pub const BEARINGS: [Bearing; 3] = [
    Bearing { up: DVec3::new(0.013719, 0.029137, 1.0), nudge: DVec3::new(0.0317, 0.0523, 0.0749), latitude: 1.0 },
    Bearing { up: DVec3::new(-0.041357, 0.017923, 1.0), nudge: DVec3::new(-0.0613, -0.0839, -0.0271), latitude: 1.4 },
    Bearing { up: DVec3::new(0.023311, -0.036739, 1.0), nudge: DVec3::new(0.0811, -0.0359, 0.0577), latitude: 2.0 },
];

/// What the steps of one round share.
pub struct Round<'a> {
    pub operation: Operation,
    pub host: &'a Operand,
    pub edge_boxes: &'a BoxTree,
    pub measures: Measures,
    pub is_surface: bool,
    /// Whether any face of the host is a facet of a curved surface.
    pub has_curves: bool,
    /// The point of the caller's frame that is zero here.
    pub origin: DVec3,
    /// The distance within which faces are flush.
    pub flush: f64,
    /// The distance within which vertices are one.
    pub weld: f64,
    pub bearing: Bearing,
}

/// The part of the host within a box.
#[derive(Default)]
pub struct Nearby {
    faces: Vec<u32>,
    face_boxes: BoxTree,
    pub edges: Vec<u32>,
    pub vertices: Vec<u32>,
}

impl Nearby {
    pub fn gather(&mut self, round: &Round, bounds: &Bounds, queries: usize) {
        let host = round.host;
        self.faces.clear();
        host.face_boxes.overlapping(bounds, |face| self.faces.push(face));
        self.face_boxes.refill(self.faces.iter().map(|&face| host.face_boxes.boxes()[face as usize]), queries);
        self.edges.clear();
        round.edge_boxes.overlapping(bounds, |edge| self.edges.push(edge));
        self.vertices.clear();
        let ends = self.edges.iter().flat_map(|&edge| host.boundary.edges[edge as usize].ends);
        self.vertices.extend(ends.filter(|&vertex| bounds.contains(host.boundary.point(vertex))));
        self.vertices.sort_unstable();
        self.vertices.dedup();
    }

    /// Visits the faces whose box meets `query`, each with its box.
    #[inline]
    pub fn faces_overlapping(&self, query: &Bounds, mut each: impl FnMut(u32, &Bounds)) {
        self.face_boxes.overlapping(query, |at| each(self.faces[at as usize], &self.face_boxes.boxes()[at as usize]));
    }
}
