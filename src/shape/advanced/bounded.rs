//! Surfaces that are representation items themselves, and their boundary curves, which may be `IfcPcurve`s.

use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use super::edges::Loops;
use super::faces::push_curved;
use super::region::CurvedFace;
use super::surface::{ChartAxis, Surface};
use super::{fill, read};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::Solid;
use crate::geometry::polygon::area_vector;
use crate::geometry::tolerance::{SAME_UV, SURFACE_GAP};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::{Build, curve};

/// The facets of a bounded or swept surface, or of a whole sphere or torus, not yet repaired.
pub fn surface(item: Entity, build: &mut Build) -> Outcome<Solid> {
    match item.class {
        Class::IfcCurveBoundedPlane => bounded_plane(item, build),
        Class::IfcCurveBoundedSurface => bounded_surface(item, build),
        Class::IfcPlane | Class::IfcCylindricalSurface => Err(item.fault(Code::InvalidAttribute, "has no bounds")),
        _ => {
            let (surface, mut solid) = (read::surface(item, build)?, Solid::default());
            fill::rectangle(&surface, corners(item, &surface)?, 0, item, &mut solid, build)?;
            Ok(solid)
        }
    }
}

/// The corners of a surface in the chart of its basis: those of the whole chart, unless it is rectangular trimmed.
fn corners(item: Entity, surface: &Surface) -> Outcome<[DVec2; 2]> {
    if item.class != Class::IfcRectangularTrimmedSurface {
        return Ok(surface.whole(true));
    }
    let range = |axis: &ChartAxis, [from, to, sense]: [Field; 3]| -> Outcome<[f64; 2]> {
        let (from, to) = (axis.coordinate(from.real()?), axis.coordinate(to.real()?));
        let sense = if sense.flag() == Some(false) { -1.0 } else { 1.0 };
        let way_round = ((to - from) * sense - SAME_UV).rem_euclid(axis.cells) + SAME_UV;
        Ok([from, if axis.is_periodic { from + sense * way_round.min(axis.cells) } else { to }])
    };
    let u = range(&surface.axes[0], item.fields([Attr::U1, Attr::U2, Attr::Usense]))?;
    let v = range(&surface.axes[1], item.fields([Attr::V1, Attr::V2, Attr::Vsense]))?;
    Ok([0, 1].map(|end| DVec2::new(u[end], v[end])))
}

fn bounded_plane(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let [plane, outer, inner] = item.fields([Attr::BasisSurface, Attr::OuterBoundary, Attr::InnerBoundaries]);
    let frame = plane.entity_of(Class::IfcPlane)?.get(Attr::Position).axes()?;
    let (mut solid, mut loops) = (Solid::default(), Loops::default());
    let mut outline = boundary(outer.entity()?, &frame, build)?;
    if area_vector([outline.iter().copied()]).dot(frame.z_axis) < 0.0 {
        outline.reverse();
    }
    loops.push_points(outline, true, &mut solid);
    for hole in inner.list_or_empty()? {
        loops.push_points(boundary(hole.entity()?, &frame, build)?, false, &mut solid);
    }
    loops.push_flat(0, &mut solid);
    Ok(solid)
}

fn bounded_surface(item: Entity, build: &mut Build) -> Outcome<Solid> {
    let [boundaries, implicit_outer] = item.fields([Attr::Boundaries, Attr::ImplicitOuter]);
    let (mut solid, mut loops) = (Solid::default(), Loops::default());
    let is_planar = read::basis(item, build)?.class == Class::IfcPlane;
    let surface = Rc::new(read::surface(item, build)?);
    if implicit_outer.flag() == Some(true) && !surface.is_closed() {
        let [from, to] = corners(item.get(Attr::BasisSurface).entity()?, &surface)?;
        let mut outline = follow(&[from, from.with_x(to.x), to, from.with_y(to.y), from], &surface, item, build)?;
        outline.pop();
        loops.push_points(outline, true, &mut solid);
    }
    for curve in boundaries.list()? {
        let curve = curve.entity()?;
        let points = boundary(curve, &DAffine3::IDENTITY, build)?;
        loops.push_points(points, curve.class == Class::IfcOuterBoundaryCurve, &mut solid);
    }
    if is_planar {
        loops.push_flat(0, &mut solid);
        return Ok(solid);
    }
    push_curved(vec![CurvedFace { entity: item, style_slot: 0, surface, loops, same_sense: true }], solid, build)
}

/// The points of a closed curve, without repeats. Segments other than `IfcPcurve`s are transformed by `frame`.
fn boundary(curve: Entity, frame: &DAffine3, build: &mut Build) -> Outcome<Vec<DVec3>> {
    let mut part = |curve: Entity| -> Outcome<Vec<DVec3>> {
        if curve.class == Class::IfcPcurve {
            let flat = curve::points(curve.get(Attr::ReferenceCurve).entity()?, build)?;
            return lift(&flat, curve, &read::surface(curve.get(Attr::BasisSurface).entity()?, build)?, build);
        }
        Ok(curve::points(curve, build)?.into_iter().map(|point| frame.transform_point3(point)).collect())
    };
    let mut points = Vec::new();
    if curve.is_a(Class::IfcCompositeCurveOnSurface) {
        for segment in curve.get(Attr::Segments).list()? {
            let [parent, sense] = segment.entity()?.fields([Attr::ParentCurve, Attr::SameSense]);
            let run = part(parent.entity()?)?.into_iter();
            if sense.flag() == Some(false) { points.extend(run.rev()) } else { points.extend(run) }
        }
    } else {
        points = part(curve)?;
    }
    points.dedup_by(|a, b| a.distance(*b) <= SURFACE_GAP);
    if matches!(points[..], [first, .., last] if first.distance(last) <= SURFACE_GAP) {
        points.pop();
    }
    Ok(points)
}

/// Maps points of a pcurve's reference curve onto its surface. They are parameters, so the length unit is undone.
fn lift(flat: &[DVec3], pcurve: Entity, surface: &Surface, build: &mut Build) -> Outcome<Vec<DVec3>> {
    let uv = |point: &DVec3| surface.uv_of_parameters(point.xy() / pcurve.document.units.metres);
    follow(&flat.iter().map(uv).collect::<Vec<_>>(), surface, pcurve, build)
}

/// Points at most a cell apart along a polyline in a chart, with both its ends.
fn follow(uvs: &[DVec2], surface: &Surface, owner: Entity, build: &mut Build) -> Outcome<Vec<DVec3>> {
    let mut points = Vec::from_iter(uvs.first().map(|&uv| surface.point(uv)));
    for pair in uvs.windows(2) {
        let curved = (0..2).filter(|&axis| !surface.axes[axis].is_straight());
        let cells = curved.map(|axis| (pair[1] - pair[0])[axis].abs()).fold(1.0, f64::max);
        let steps = (cells - SAME_UV).ceil() as usize;
        build.spend(owner, steps)?;
        points.extend((1..=steps).map(|step| surface.point(pair[0].lerp(pair[1], step as f64 / steps as f64))));
    }
    if points.iter().all(|point| point.is_finite()) {
        return Ok(points);
    }
    Err(owner.fault(Code::InvalidAttribute, "has a point out of range"))
}
