//! Chooses the faces from which coplanar regions are grown.
//!
//! A few neighbouring facets of a finely tessellated surface lie as near to one plane as those of a rounded wall do,
//! but were never meant to be coplanar. A side that is meant to be flat has a large face, or ends at a crease. So in a
//! solid with no sign of rounding, a small face that touches no crease is no seed. It may still join a region.

use glam::{DVec3, Vec3};

use crate::geometry::Solid;
use crate::sort::Sort;

/// A face is small if its area is less than this fraction of the squared diagonal of the solid's box.
const SMALL_AREA: f64 = 1e-4;

/// A vertex is on a crease if the normals of two of its faces have a lesser cosine than this, about eight degrees apart.
const CREASE_COSINE: f32 = 0.99;

/// The seeds, the largest first. `area_vectors` are those of the faces.
pub fn seeds(solid: &Solid, area_vectors: &[DVec3], is_rounded: bool) -> Vec<u32> {
    let size = |face: u32| area_vectors[face as usize].length_squared();
    let least_size = if is_rounded { 0.0 } else { (SMALL_AREA * solid.bounds().size().length_squared()).powi(2) };
    let mut on_crease = None;
    let mut touches_crease = |face: u32| {
        let on_crease = on_crease.get_or_insert_with(|| crease_vertices(solid, area_vectors));
        solid.face(face as usize).corners().iter().any(|&vertex| on_crease[vertex as usize])
    };
    let faces = 0..area_vectors.len() as u32;
    let mut seeds: Vec<u32> = faces.filter(|&face| size(face) >= least_size || touches_crease(face)).collect();
    seeds.stable_sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    seeds
}

/// For each vertex, whether some face at it makes a crease with the first. A face with no area makes a crease.
fn crease_vertices(solid: &Solid, area_vectors: &[DVec3]) -> Vec<bool> {
    let mut first_normals = vec![None::<Vec3>; solid.vertices.len()];
    let mut on_crease = vec![false; solid.vertices.len()];
    for (face, vector) in solid.faces().zip(area_vectors) {
        let normal = vector.as_vec3().normalize_or_zero();
        for &vertex in face.corners() {
            let first = first_normals[vertex as usize].get_or_insert(normal);
            on_crease[vertex as usize] |= first.dot(normal) < CREASE_COSINE;
        }
    }
    on_crease
}
