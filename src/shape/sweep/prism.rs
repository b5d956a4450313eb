//! Linear extrusion, the commonest shape of all.

use glam::{DAffine3, DVec3};

use super::loft::{each_part, point_in};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::COLLINEAR;
use crate::geometry::{Appearance, Solid};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::Build;
use crate::shape::profile::{self, Profile};

/// An `IfcExtrudedAreaSolid` or an `IfcSurfaceOfLinearExtrusion`.
pub fn extrusion(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let is_solid = item.class == Class::IfcExtrudedAreaSolid;
    let swept = if is_solid { Attr::SweptArea } else { Attr::SweptCurve };
    let [swept, position, direction, depth] =
        item.fields([swept, Attr::Position, Attr::ExtrudedDirection, Attr::Depth]);
    let (frame, offset) = (position.axes()?, extrusion_offset(direction, depth)?);
    each_part(&profile::read_repaired(swept, build)?, |part| Ok(extrude(part, offset, &frame, is_solid)))
}

/// The vector from one end of an extrusion to the other. That of a solid must leave the plane of its profile.
pub fn extrusion_offset(direction: Field, depth: Field) -> Outcome<DVec3> {
    let offset = direction.direction()? * depth.length()?;
    let is_surface = depth.owner.class == Class::IfcSurfaceOfLinearExtrusion;
    if (if is_surface { offset.length() } else { offset.z.abs() }) <= COLLINEAR {
        return Err(depth.owner.fault(Code::DegenerateGeometry, "has no depth"));
    }
    Ok(offset)
}

/// Extrudes a profile from the xy plane of the right-handed `frame` along `offset`, which is given in that frame.
/// An area gets a face at each end if `capped`.
pub fn extrude(profile: &Profile, offset: DVec3, frame: &DAffine3, capped: bool) -> Solid {
    let count = profile.corner_count();
    let shift = frame.transform_vector3(offset);
    let mut vertices = Vec::with_capacity(2 * count);
    for point in profile.points() {
        let base = point_in(frame, point);
        vertices.extend(if offset.z < 0.0 { [base + shift, base] } else { [base, base + shift] });
    }
    let mut solid = Solid::with_vertices(vertices);
    solid.reserve(count + 2 * profile.rings.len(), 6 * count);

    // Each corner has an even vertex below and the next one above.
    let below = |corner: usize| 2 * corner as u32;
    if capped && !profile.open {
        profile.ring_ranges().for_each(|ring| solid.push_loop(ring.rev().map(below)));
        solid.finish_face(Appearance::FLAT);
        profile.ring_ranges().for_each(|ring| solid.push_loop(ring.map(|corner| below(corner) + 1)));
        solid.finish_face(Appearance::FLAT);
    }
    profile.edges().for_each(|(from, to, smooth)| {
        let (a, b) = (below(from), below(to));
        solid.push_face([a, b, b + 1, a + 1], Appearance { smooth, ..Appearance::FLAT });
    });
    solid
}
