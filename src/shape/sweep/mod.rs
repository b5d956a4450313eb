//! Swept solids, swept surfaces and CSG primitives.

mod directrix;
mod frames;
mod primitive;
mod prism;
mod revolve;
mod sectioned;
mod skin;

use glam::{DAffine3, DVec2, DVec3};

use super::Build;
use super::curve::ring::Corner;
use super::profile::{self, Profile};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::Solid;
use crate::geometry::tolerance::{MAX_SWEPT_COORDINATE, STRAIGHT_CORNER};
use crate::ifc::{Attr, Class, Entity, Field};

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
        Class::IfcExtrudedAreaSolidTapered => sectioned::tapered(item, build),
        Class::IfcRevolvedAreaSolid | Class::IfcRevolvedAreaSolidTapered | Class::IfcSurfaceOfRevolution => {
            revolve::revolution(item, build)
        }
        Class::IfcSweptDiskSolid | Class::IfcSweptDiskSolidPolygonal => directrix::disk(item, build),
        Class::IfcSurfaceCurveSweptAreaSolid
        | Class::IfcFixedReferenceSweptAreaSolid
        | Class::IfcDirectrixDerivedReferenceSweptAreaSolid => directrix::area(item, build),
        Class::IfcSectionedSpine => sectioned::spine(item, build),
        Class::IfcSectionedSolidHorizontal | Class::IfcSectionedSurface => sectioned::along_alignment(item, build),
        _ if item.is_a(Class::IfcCsgPrimitive3D) => primitive::primitive(item, build),
        _ => Err(item.unsupported()),
    }?;
    if !solid.vertices.iter().all(|vertex| vertex.abs().cmple(DVec3::splat(MAX_SWEPT_COORDINATE)).all()) {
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
    let (frame, offset) = (position.axes()?, extrusion_offset(direction, depth)?);
    each_part(&profile::resolved(swept, build)?, |part| Ok(prism::extrude(part, offset, &frame, is_solid)))
}

/// The way from one end of an extrusion to the other. That of a solid must leave the plane of its profile.
fn extrusion_offset(direction: Field, depth: Field) -> Outcome<DVec3> {
    let offset = direction.direction()? * depth.length()?;
    let is_surface = depth.owner.class == Class::IfcSurfaceOfLinearExtrusion;
    if (if is_surface { offset.length() } else { offset.z.abs() }) <= STRAIGHT_CORNER {
        return Err(depth.owner.fault(Code::DegenerateGeometry, "has no depth"));
    }
    Ok(offset)
}
