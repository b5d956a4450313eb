//! Finds the facets of a cutter that stand for the same curved surface as the host's.
//!
//! An opening in a curved wall often ends exactly on the wall's arcs. The two follow an arc with different chords, so
//! slivers of the wall would be left across the opening. Such facets are flush too, and are lifted clear of the wall.

use glam::DVec3;

use super::context::{BatchContext, Nearby};
use super::half_edge::HalfEdgeMesh;
use super::handle::FaceId;
use crate::geometry::{Bounds, Plane, tolerance};

/// The arc that a facet is a chord of, as a parabola over it.
struct Arc {
    plane: Plane,
    /// Perpendicular to the facet, through one of its straight sides and facing the other.
    start: Plane,
    width: f64,
    /// Positive if the arc bulges outward.
    curvature: f64,
}

impl Arc {
    /// The arc of a smooth face, estimated from the angle to a smooth neighbour.
    fn of(mesh: &HalfEdgeMesh, face: FaceId) -> Option<Arc> {
        let plane = mesh.plane(face);
        mesh.half_edges(face).iter().find_map(|half| {
            let neighbour = mesh.faces.get(half.neighbour).filter(|facet| facet.appearance.smooth)?.plane;
            (neighbour.normal.dot(plane.normal) > tolerance::FACET_COSINE).then_some(())?;
            let corner = mesh.vertices[half.from];
            let along = (mesh.vertices[half.to] - corner).try_normalize()?;
            let start = Plane::through(corner, plane.normal.cross(along));
            let width_of = |face, from: Plane| mesh.points(face).map(|p| from.distance(p)).fold(0.0, f64::max);
            let width = width_of(face, start);
            let both = width + width_of(half.neighbour, Plane::through(corner, along.cross(neighbour.normal)));
            Some(Arc { plane, start, width, curvature: -2.0 * neighbour.normal.dot(start.normal) / both })
        })
    }

    /// How far a chord of this width strays from the arc.
    fn sag(&self, width: f64) -> f64 {
        self.curvature.abs() * width * width / 8.0
    }

    /// Whether `point` lies on the arc; `None` if it lies beyond the ends of the chord.
    fn holds(&self, point: DVec3, flush: f64) -> Option<bool> {
        let (along, slack) = (self.start.distance(point), flush + tolerance::ARC_ERROR * self.sag(self.width));
        let height = self.curvature * along * (self.width - along) / 2.0;
        let beyond = tolerance::ARC_ERROR * self.width;
        (-beyond..=self.width + beyond).contains(&along).then(|| (self.plane.distance(point) - height).abs() <= slack)
    }
}

/// How far to lift a smooth face of the cutter, if its corners lie on an arc of the host that faces the same way.
pub fn lift(context: &BatchContext, nearby: &Nearby, cutter: &HalfEdgeMesh, face: FaceId) -> Option<f64> {
    let (host, normal) = (&context.host.mesh, cutter.plane(face).normal);
    let bounds = Bounds::of(cutter.points(face));
    let mut arcs = Vec::new();
    nearby.faces_overlapping(&bounds.grown(tolerance::ARC_ERROR * bounds.size().max_element()), |other, _| {
        let facet = &host.faces[other];
        if facet.appearance.smooth && facet.plane.normal.dot(normal) > tolerance::FACET_COSINE {
            arcs.extend(Arc::of(host, other));
        }
    });

    let mut found = None;
    for point in cutter.points(face) {
        let verdicts = arcs.iter().filter_map(|arc| Some((arc.holds(point, context.flush)?, arc)));
        if let Some((holds, arc)) = verdicts.max_by_key(|&(holds, _)| holds) {
            found = Some(holds.then_some(arc)?);
        }
    }
    let arc = found?;
    let reaches = Bounds::of(cutter.points(face).map(|point| DVec3::X * arc.start.distance(point)));
    // Twice the sag, since a corner between two facets is lifted along the normal of only one.
    Some(2.0 * arc.sag(arc.width.max(reaches.size().x)) + context.flush)
}
