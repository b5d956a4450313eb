//! The fallback kernel: `manifold-rust`, on triangles. It gets only the cutters that the polygon kernel fails on.

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64};

use super::operation::Operation;
use crate::geometry::{Appearance, Solid, tolerance};

/// Whether two volumes are the same but for rounding, for solids of this area.
fn agree(a: f64, b: f64, area: f64) -> bool {
    (a - b).abs() <= tolerance::WELD * area
}

/// The solid as Manifold holds it. Each triangle is a face of its own, whose appearance is added to `appearances`.
///
/// Manifold simplifies what it takes in, and next to slivers that can move a corner far, so the volume is compared.
fn import(
    solid: &Solid,
    appearance: impl Fn(Appearance) -> Appearance,
    appearances: &mut Vec<Appearance>,
) -> Option<Manifold> {
    let vert_properties = solid.vertices.iter().flat_map(|vertex| vertex.to_array()).collect();
    let mut mesh = MeshGL64 { num_prop: 3, vert_properties, ..MeshGL64::default() };
    solid.for_each_triangle(|face, triangle| {
        mesh.tri_verts.extend(triangle.map(u64::from));
        mesh.face_id.push(appearances.len() as u64);
        appearances.push(appearance(solid.face(face).appearance));
    });
    let manifold = Manifold::from_mesh_gl64(&mesh);
    (manifold.status() == Error::NoError && agree(manifold.volume(), solid.volume(), solid.area())).then_some(manifold)
}

/// The result as triangles, each with the appearance of the face that it lies on, and how many come from the host:
/// those are first. `None` if Manifold refuses or panics, or if the volumes of its difference and its intersection do
/// not add up to the host's.
pub fn apply(operation: Operation, host: &Solid, cutter: &Solid) -> Option<(Solid, usize)> {
    let run = || {
        let mut appearances = Vec::new();
        let a = import(host, |appearance| appearance, &mut appearances)?;
        let host_faces = appearances.len() as u64;
        let b = import(cutter, |appearance| operation.appearance(appearance), &mut appearances)?;
        let (common, rest) = a.split(&b);
        let (result, expected) = match operation {
            Operation::Subtract => (rest, a.volume() - common.volume()),
            Operation::Unite => (a.union(&b), rest.volume() + b.volume()),
            Operation::Intersect => (common, a.volume() - rest.volume()),
        };
        let area = host.area() + cutter.area();
        let is_sound = result.status() == Error::NoError && agree(result.volume(), expected, area);
        is_sound.then(|| (result.get_mesh_gl64(-1), appearances, host_faces))
    };
    let (mesh, appearances, host_faces) = std::panic::catch_unwind(run).ok()??;

    let points = mesh.vert_properties.chunks_exact(mesh.num_prop.max(3) as usize);
    let mut solid = Solid::with_vertices(points.map(glam::DVec3::from_slice).collect());
    let triangles = mesh.tri_verts.chunks_exact(3).zip(&mesh.face_id);
    let (old, new): (Vec<_>, Vec<_>) = triangles.partition(|&(_, &face)| face < host_faces);
    for &(triangle, &face) in old.iter().chain(&new) {
        solid.push_face(triangle.iter().map(|&vertex| vertex as u32), *appearances.get(face as usize)?);
    }
    Some((solid, old.len()))
}
