//! Straight extrusion, the commonest shape of all.

use glam::{DAffine3, DVec3};

use crate::geometry::{Finish, Solid};
use crate::shape::profile::Profile;

/// Moves a profile from the xy plane of the right-handed `frame` along `offset`, which is given in that frame.
/// An area gets both ends if `capped`.
pub fn extrude(profile: &Profile, offset: DVec3, frame: &DAffine3, capped: bool) -> Solid {
    let count: usize = profile.rings.iter().map(Vec::len).sum();
    let shift = frame.transform_vector3(offset);
    let mut vertices = Vec::with_capacity(2 * count);
    for point in profile.points() {
        let base = frame.translation + frame.x_axis * point.x + frame.y_axis * point.y;
        vertices.extend(if offset.z < 0.0 { [base + shift, base] } else { [base, base + shift] });
    }
    let mut solid = Solid::with_vertices(vertices);
    solid.reserve(count + 2 * profile.rings.len(), 6 * count);

    // Each corner has an even vertex below and the next one above.
    let rings = profile.rings.iter().scan(0, |next, ring| {
        let first = std::mem::replace(next, *next + ring.len() as u32);
        Some((first..*next, ring))
    });
    if capped && !profile.open {
        rings.clone().for_each(|(corners, _)| solid.push_loop(corners.rev().map(|corner| 2 * corner)));
        solid.finish_face(Finish::FLAT);
        rings.clone().for_each(|(corners, _)| solid.push_loop(corners.map(|corner| 2 * corner + 1)));
        solid.finish_face(Finish::FLAT);
    }
    for (corners, ring) in rings {
        for (a, corner) in corners.clone().zip(&ring[..ring.len() - usize::from(profile.open)]) {
            let b = if a + 1 == corners.end { corners.start } else { a + 1 };
            solid.push_face([2 * a, 2 * b, 2 * b + 1, 2 * a + 1], Finish { smooth: corner.curved, ..Finish::FLAT });
        }
    }
    solid
}
