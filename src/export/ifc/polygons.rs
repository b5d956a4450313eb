//! Splits faces into the simple polygons that IFC requires: planar, with one outline each.

use crate::geometry::{Face, Solid, Triangulator, polygon, tolerance};

/// The same boundary, in faces that are planar, repeat no vertex, and list one outline and then its holes.
/// A face that cannot be written that way is triangulated.
pub fn simple_faces(solid: &Solid) -> Solid {
    let mut simple = Solid::with_vertices(solid.vertices.clone());
    let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
    for face in solid.faces() {
        let normal = face.area_vector().normalize_or_zero();
        let is_hole = |ring: &&[u32]| {
            polygon::area_vector([ring.iter().map(|&corner| solid.vertices[corner as usize])]).dot(normal) < 0.0
        };
        let (holes, outlines): (Vec<_>, Vec<_>) = face.loops().partition(is_hole);
        if (holes.is_empty() || outlines.len() == 1)
            && face.thickness(normal) <= tolerance::WELD
            && !touches_itself(face)
        {
            for outline in outlines {
                [outline].iter().chain(&holes).for_each(|ring| simple.push_loop(ring.iter().copied()));
                simple.finish_face(face.appearance);
            }
        } else {
            triangles.clear();
            triangulator.face(face, normal, &mut triangles);
            for triangle in &triangles {
                simple.push_face(triangle.map(|corner| face.corners()[corner as usize]), face.appearance);
            }
        }
    }
    simple
}

fn touches_itself(face: Face) -> bool {
    let mut corners = face.corners().to_vec();
    corners.sort_unstable();
    corners.windows(2).any(|pair| pair[0] == pair[1])
}
