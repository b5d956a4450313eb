//! Faces on curved surfaces, bounded by edges on curves.

use super::Build;
use crate::diagnostic::Outcome;
use crate::geometry::{Finish, Solid};
use crate::ifc::{Attr, Class, Entity};

/// The facets of any mix of faces, not yet repaired.
pub fn faces(faces: &[Entity], build: &mut Build) -> Outcome<Solid> {
    let mut solid = Solid::default();
    for &face in faces {
        for bound in face.get(Attr::Bounds).list()? {
            let ring = bound.entity_of(Class::IfcFaceBound)?.get(Attr::Bound).entity_of(Class::IfcPolyLoop)?;
            let first = solid.vertices.len() as u32;
            for point in ring.get(Attr::Polygon).list()? {
                build.spend(ring, 1)?;
                solid.push_vertex(point.point()?);
            }
            solid.push_loop(first..solid.vertices.len() as u32);
        }
        solid.finish_face(Finish::FLAT);
    }
    Ok(solid)
}

/// The facets of an `IfcBoundedSurface` that is an item by itself, not yet repaired.
pub fn surface(item: Entity, _: &mut Build) -> Outcome<Solid> {
    Err(item.unsupported())
}
