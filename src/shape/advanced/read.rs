//! Reads an `IfcSurface` as a [`Surface`].

use super::surface::Surface;
use super::{spline, swept};
use crate::diagnostic::{Code, Outcome};
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Build;

/// The surface that a trimmed or bounded one is a part of.
pub fn basis<'d>(surface: Entity<'d>, build: &mut Build) -> Outcome<Entity<'d>> {
    match surface.class {
        Class::IfcRectangularTrimmedSurface | Class::IfcCurveBoundedPlane | Class::IfcCurveBoundedSurface => {
            build.nested(surface, |build| basis(surface.get(Attr::BasisSurface).entity()?, build))
        }
        _ => Ok(surface),
    }
}

/// Reads the [`basis`] of any `IfcSurface`.
pub fn surface(surface: Entity, build: &mut Build) -> Outcome<Surface> {
    let surface = basis(surface, build)?;
    match surface.class {
        Class::IfcPlane => swept::plane(surface),
        Class::IfcCylindricalSurface => swept::cylinder(surface, build),
        Class::IfcSphericalSurface => swept::sphere(surface, build),
        Class::IfcToroidalSurface => swept::torus(surface, build),
        Class::IfcSurfaceOfLinearExtrusion => swept::extrusion(surface, build),
        Class::IfcSurfaceOfRevolution => swept::revolution(surface, build),
        _ if surface.is_a(Class::IfcBSplineSurface) => spline::read(surface, build),
        _ if surface.is_a(Class::IfcSurface) => Err(surface.unsupported()),
        _ => Err(surface.fault(Code::WrongType, "is not a surface")),
    }
}
