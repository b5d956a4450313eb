//! Solids and surfaces of revolution.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::loft::{Loft, each_part};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::Solid;
use crate::geometry::tolerance::{FULL_TURN_SLACK, PARALLEL, WELD};
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Build;
use crate::shape::curve::angle_correction;
use crate::shape::curve::ring::Corner;
use crate::shape::profile::{self, Profile};

/// An axis of revolution.
#[derive(Clone, Copy)]
pub struct RotationAxis {
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
}

impl RotationAxis {
    /// The projection of a point of the xy plane onto the axis, and the vector from there to the point. Within
    /// [`WELD`] of the axis, that vector is zero.
    fn radial(self, point: DVec2) -> (DVec3, DVec3) {
        let foot = self.origin + (point.extend(0.0) - self.origin).project_onto_normalized(self.direction);
        let radial = point.extend(0.0) - foot;
        (foot, if radial.length_squared() <= WELD * WELD { DVec3::ZERO } else { radial })
    }
}

/// An `IfcRevolvedAreaSolid`, tapered or not, or an `IfcSurfaceOfRevolution`.
pub fn revolution(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let is_surface = item.class == Class::IfcSurfaceOfRevolution;
    let [swept, axis] = if is_surface { [Attr::SweptCurve, Attr::AxisPosition] } else { [Attr::SweptArea, Attr::Axis] };
    let [swept, axis, position, angle, end] =
        item.fields([swept, axis, Attr::Position, Attr::Angle, Attr::EndSweptArea]);
    let DAffine3 { translation: origin, matrix3: DMat3 { z_axis: direction, .. } } = axis.axes()?;
    let axis = RotationAxis { origin, direction };
    let angle = if is_surface { TAU } else { angle.angle()? };
    let angle = (angle * angle_correction(item, angle.abs(), build)).clamp(-TAU, TAU);
    if angle.abs() <= PARALLEL || direction.truncate().length() <= PARALLEL {
        return Err(item.fault(Code::DegenerateGeometry, "does not turn out of the plane of its profile"));
    }
    let mut solid = match end.optional() {
        None => each_part(profile::read_repaired(swept, build)?, |part| {
            revolve(&[on_one_side(part, axis, item, build)], axis, angle, item, build)
        }),
        Some(end) => each_part(profile::read_matched(&[swept, end], item, build)?, |ends| {
            revolve(&ends, axis, angle, item, build)
        }),
    }?;
    solid.transform(&position.axes()?);
    Ok(solid)
}

/// Clips an area that crosses its axis to the side that extends farther, since the other would be inside out.
fn on_one_side(area: Profile, axis: RotationAxis, owner: Entity, build: &mut Build) -> Profile {
    let (origin, along) = (axis.origin.truncate(), axis.direction.truncate().normalize());
    let sides = area.points().map(|point| along.perp_dot(point - origin));
    let (right, left) = sides.fold((0.0, 0.0), |(right, left), side| ((-side).max(right), side.max(left)));
    if area.open || left.min(right) <= WELD || (axis.origin.z.abs() + axis.direction.z.abs()) > WELD {
        return area;
    }
    if left.min(right) > build.precision.flush {
        build.note_repair(owner, "has a profile across its axis, which was cut off there");
    }
    let (middle, radius) = (origin.reject_from_normalized(along), 2.0 * Profile::max_radius([&area]));
    let along = if left < right { along } else { -along } * radius;
    let beyond = [-along, along, along + along.perp(), along.perp() - along].map(|at| Corner::sharp(middle + at));
    profile::difference(&area.rings, &[beyond.to_vec()])
}

/// Revolves the first of `ends` about an axis, interpolating linearly to the last.
pub fn revolve(ends: &[Profile], axis: RotationAxis, angle: f64, owner: Entity, build: &mut Build) -> Outcome<Solid> {
    let (start, end) = (&ends[0], &ends[ends.len() - 1]);
    let radius = ends.iter().flat_map(Profile::points).map(|point| axis.radial(point).1.length()).fold(0.0, f64::max);
    let is_closed = ends.len() == 1 && angle.abs() >= TAU - FULL_TURN_SLACK;
    let angle = if is_closed { TAU } else { angle };
    let steps = build.precision.chord_count(radius, angle);
    let mut loft = Loft::new(start, steps + 1, owner, build)?;
    for step in 0..steps + usize::from(!is_closed) {
        let fraction = step as f64 / steps as f64;
        let (sin, cos) = (angle * fraction).sin_cos();
        let turned = |(from, to): (DVec2, DVec2)| {
            let (foot, radial) = axis.radial(from + (to - from) * fraction);
            foot + radial * cos + axis.direction.cross(radial) * sin
        };
        loft.add(start.points().zip(end.points()).map(turned), true);
    }
    Ok(if is_closed { loft.into_closed(true) } else { loft.into_solid() })
}
