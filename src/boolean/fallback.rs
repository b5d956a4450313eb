//! The second kernel: `manifold-rust`, on triangles.

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64, OpType};

use super::operation::Operation;
use crate::geometry::{Finish, Solid};

/// The solid as Manifold holds it, with its faces numbered from `first_face`.
fn import(solid: &Solid, first_face: usize) -> Option<Manifold> {
    let vert_properties = solid.vertices.iter().flat_map(|vertex| vertex.to_array()).collect();
    let mut mesh = MeshGL64 { num_prop: 3, vert_properties, ..MeshGL64::default() };
    solid.for_each_triangle(|face, triangle| {
        mesh.tri_verts.extend(triangle.map(u64::from));
        mesh.face_id.push((first_face + face) as u64);
    });
    Some(Manifold::from_mesh_gl64(&mesh)).filter(|manifold| manifold.status() == Error::NoError)
}

/// The result as triangles, each with the finish of the face that it lies on. `None` if Manifold refuses or panics.
pub fn apply(operation: Operation, host: &Solid, cutter: &Solid) -> Option<Solid> {
    let kind = match operation {
        Operation::Subtract => OpType::Subtract,
        Operation::Unite => OpType::Add,
        Operation::Intersect => OpType::Intersect,
    };
    let run = || {
        let result = import(host, 0)?.boolean(&import(cutter, host.faces().len())?, kind);
        (result.status() == Error::NoError).then(|| result.get_mesh_gl64(-1))
    };
    let mesh = std::panic::catch_unwind(run).ok()??;

    let reveals = cutter.faces().map(|face| operation.finish(face.finish));
    let finishes: Vec<Finish> = host.faces().map(|face| face.finish).chain(reveals).collect();
    let points = mesh.vert_properties.chunks_exact(mesh.num_prop.max(3) as usize);
    let mut solid = Solid::with_vertices(points.map(glam::DVec3::from_slice).collect());
    for (triangle, &face) in mesh.tri_verts.chunks_exact(3).zip(&mesh.face_id) {
        solid.push_face(triangle.iter().map(|&vertex| vertex as u32), *finishes.get(face as usize)?);
    }
    Some(solid)
}
