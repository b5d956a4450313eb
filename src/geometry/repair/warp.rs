//! *Warped* faces: those whose corners are not coplanar.

use glam::DVec3;
use nalgebra::{Matrix3, Vector3};

use crate::geometry::{Face, Plane, Solid, Triangulator};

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
                split.push_face(triangle.map(|corner| face.corners()[corner as usize]), face.appearance);
            }
        } else {
            split.push_copy(face);
        }
    }
    *solid = split;
}

/// Whether a face is thicker than `thickness` both across its area vector and across its least-squares plane.
pub fn is_warped(face: Face, thickness: f64) -> bool {
    let thick_along = |normal: DVec3| face.thickness(normal) > thickness;
    face.corners().len() > 3
        && face.area_vector().try_normalize().is_none_or(thick_along)
        && fitted_plane(face.points()).is_none_or(|plane| thick_along(plane.normal))
}

/// The least-squares plane of some points, facing either way.
pub fn fitted_plane(points: impl ExactSizeIterator<Item = DVec3> + Clone) -> Option<Plane> {
    const MAX_ITERATIONS: usize = 64;
    let centre = points.clone().sum::<DVec3>() / points.len() as f64;
    let offsets = points.map(|point| Vector3::from((point - centre).to_array()));
    let scatter: Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();
    let eigen = scatter.try_symmetric_eigen(f64::EPSILON, MAX_ITERATIONS)?;
    let least_spread = eigen.eigenvectors.column(eigen.eigenvalues.imin());
    Some(Plane::through(centre, DVec3::from_slice(least_spread.as_slice())))
}
