//! Faces whose corners do not lie in one plane.

use glam::DVec3;
use nalgebra::{Matrix3, Vector3};

use crate::geometry::{Face, Solid, Triangulator};

/// Splits into triangles each face that does not fit between two planes `thickness` apart.
pub fn split_warped(solid: &mut Solid, thickness: f64) {
    if !solid.faces().any(|face| is_warped(face, thickness)) {
        return;
    }
    let mut split = Solid::with_vertices(solid.vertices.clone());
    let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
    for face in solid.faces() {
        if is_warped(face, thickness) {
            triangulator.face(face, face.area_vector(), &mut triangles);
            for triangle in triangles.drain(..) {
                split.push_face(triangle.map(|corner| face.corners()[corner as usize]), face.finish);
            }
        } else {
            face.loops().for_each(|ring| split.push_loop(ring.iter().copied()));
            split.finish_face(face.finish);
        }
    }
    *solid = split;
}

/// Whether a face is thicker than `thickness` both across its area vector and across its least-squares plane.
pub fn is_warped(face: Face, thickness: f64) -> bool {
    let thick_along = |normal: DVec3| {
        let heights = face.points().map(|point| point.dot(normal));
        heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min) > thickness
    };
    face.corners().len() > 3
        && face.area_vector().try_normalize().is_none_or(thick_along)
        && fitted_normal(face).is_none_or(thick_along)
}

/// The direction in which a face's corners spread least.
fn fitted_normal(face: Face) -> Option<DVec3> {
    const MOST_ITERATIONS: usize = 64;
    let centre = face.points().sum::<DVec3>() / face.corners().len() as f64;
    let offsets = face.points().map(|point| Vector3::from((point - centre).to_array()));
    let scatter: Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();
    let eigen = scatter.try_symmetric_eigen(f64::EPSILON, MOST_ITERATIONS)?;
    Some(DVec3::from_slice(eigen.eigenvectors.column(eigen.eigenvalues.imin()).as_slice()))
}
