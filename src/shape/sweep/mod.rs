//! Swept solids, swept surfaces and CSG primitives.

mod prism;

use glam::{DAffine3, DVec2, DVec3};

use super::Build;
use super::curve::ring::Corner;
use super::profile::{self, Profile};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::Solid;
use crate::geometry::tolerance::{FARTHEST_SWEPT, STRAIGHT_CORNER};
use crate::ifc::{Attr, Class, Entity};

const FAMILIES: [Class; 7] = [
    Class::IfcSweptAreaSolid,
    Class::IfcSweptDiskSolid,
    Class::IfcCsgPrimitive3D,
    Class::IfcSectionedSpine,
    Class::IfcSectionedSolid,
    Class::IfcSectionedSurface,
    Class::IfcSweptSurface,
];

/// Whether an item is one for [`solid`].
pub fn handles(item: Entity) -> bool {
    item.class == Class::IfcExtrudedAreaSolid || FAMILIES.iter().any(|&family| item.is_a(family))
}

/// The shape of an item: closed, welded and outward, unless it is a surface or its profile is an open curve.
pub fn solid(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let solid = match item.class {
        Class::IfcExtrudedAreaSolid | Class::IfcSurfaceOfLinearExtrusion => extrusion(item, build),
        //MORE
        _ => Err(item.unsupported()),
    }?;
    if !solid.vertices.iter().all(|vertex| vertex.abs().cmple(DVec3::splat(FARTHEST_SWEPT)).all()) {
        return Err(item.fault(Code::InvalidAttribute, "has a point out of range"));
    }
    if solid.is_empty() {
        return Err(item.fault(Code::DegenerateGeometry, "has no extent"));
    }
    Ok(solid)
}

/// Moves an area from the xy plane along `offset`. Its outlines run anticlockwise and its holes clockwise.
pub fn prism(loops: &[Vec<DVec2>], offset: DVec3) -> Solid {
    let rings = loops.iter().map(|points| points.iter().copied().map(Corner::sharp).collect()).collect();
    prism::extrude(&Profile { rings, open: false }, offset, &DAffine3::IDENTITY, true)
}

/// Sweeps each part of a profile, and puts the results side by side.
fn each_part<T>(parts: impl IntoIterator<Item = T>, mut sweep: impl FnMut(T) -> Outcome<Solid>) -> Outcome<Solid> {
    let mut parts = parts.into_iter();
    let mut whole = parts.next().map_or_else(|| Ok(Solid::default()), &mut sweep)?;
    for part in parts {
        whole.append(&sweep(part)?);
    }
    Ok(whole)
}

fn extrusion(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let is_solid = item.class == Class::IfcExtrudedAreaSolid;
    let swept = if is_solid { Attr::SweptArea } else { Attr::SweptCurve };
    let [swept, position, direction, depth] =
        item.fields([swept, Attr::Position, Attr::ExtrudedDirection, Attr::Depth]);
    let (frame, offset) = (position.axes()?, direction.direction()? * depth.length()?);
    if (if is_solid { offset.z.abs() } else { offset.length() }) <= STRAIGHT_CORNER {
        return Err(item.fault(Code::DegenerateGeometry, "has no depth"));
    }
    each_part(&profile::resolved(swept, build)?, |part| Ok(prism::extrude(part, offset, &frame, is_solid)))
}
