//! Points, directions and axis placements, in metres.

use glam::{DAffine3, DVec3};

use super::{Attr, Class, Field};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance;

impl Field<'_> {
    /// The `IfcCartesianPoint` referred to. A 2D point has z = 0.
    #[inline]
    pub fn point(self) -> Outcome<DVec3> {
        let point = self.entity_of(Class::IfcCartesianPoint)?;
        Ok(point.get(Attr::Coordinates).coordinates()? * point.document.units.metres)
    }

    /// The `IfcDirection` referred to, as a unit vector.
    pub fn direction(self) -> Outcome<DVec3> {
        let direction = self.entity_of(Class::IfcDirection)?;
        let ratios = direction.get(Attr::DirectionRatios).coordinates()?;
        ratios.try_normalize().ok_or_else(|| direction.fault(Code::ZeroDirection, "has no length"))
    }

    /// The direction referred to, or `default` if the field is unset.
    #[inline]
    pub fn direction_or(self, default: DVec3) -> Outcome<DVec3> {
        self.optional().map_or(Ok(default), Field::direction)
    }

    /// The frame of the `IfcAxis1Placement`, `IfcAxis2Placement2D` or `IfcAxis2Placement3D` referred to, or the
    /// identity if the field is unset.
    pub fn axes(self) -> Outcome<DAffine3> {
        let Some(field) = self.optional() else { return Ok(DAffine3::IDENTITY) };
        let placement = field.entity_of(Class::IfcPlacement)?;
        let [location, axis, reference] = placement.fields([Attr::Location, Attr::Axis, Attr::RefDirection]);
        let origin = location.point()?;
        if axis.optional().is_none() && reference.optional().is_none() {
            return Ok(DAffine3::from_translation(origin));
        }
        Ok(frame(origin, axis.direction_or(DVec3::Z)?, reference.direction_or(DVec3::X)?))
    }
}

/// The right-handed frame with unit axis `z` whose x axis is nearest to `towards`. Where the two are parallel, the
/// x axis is the nearest to the world's x, or else its y.
pub fn frame(origin: DVec3, z: DVec3, towards: DVec3) -> DAffine3 {
    let mut candidates = [towards, DVec3::X, DVec3::Y].into_iter().map(|hint| hint.reject_from_normalized(z));
    let x = candidates.find(|x| x.length_squared() > tolerance::PARALLEL.powi(2)).map_or(DVec3::X, DVec3::normalize);
    DAffine3::from_cols(x, z.cross(x), z, origin)
}
