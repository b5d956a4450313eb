//! Curves derived point by point from another: offset curves and `IfcPcurve`.

use glam::{DVec2, DVec3};

use super::arc_length::{ArcLengths, offsets};
use super::chain::{Curve, no_length};
use super::read::base_of;
use super::sample::CHORD_COST;
use super::span::{Basis, CurveSpan, GeneralCurve, derivative};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::PARALLEL;
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Build;

/// A span derived from `basis`, given by its point at each fraction. It is differentiated numerically.
fn derived(basis: &CurveSpan, param_length: f64, point: impl Fn(f64) -> DVec3 + 'static) -> CurveSpan {
    let curve = GeneralCurve::new(move |fraction| (point(fraction), derivative(&point, fraction, 1.0)));
    CurveSpan::general(GeneralCurve { depth: basis.depth() + 1, ..curve }, 0.0, 1.0, param_length)
}

/// Reads an `IfcOffsetCurve2D` or `IfcOffsetCurve3D`, which keeps the parameters of its basis.
pub fn parallel(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [basis, distance, reference] = curve.fields([Attr::BasisCurve, Attr::Distance, Attr::RefDirection]);
    let (distance, up) = (distance.length()?, reference.direction_or(DVec3::Z)?);
    let shift = move |velocity: DVec3| up.cross(velocity).normalize_or_zero() * distance;
    let mut offset = base_of(basis, build)?;
    for span in &mut offset.spans {
        let is_circle = span.radius().is_some();
        match &mut span.basis {
            Basis::Line { origin, along } => *origin += shift(*along * (span.to - span.from)),
            Basis::Conic { x, y, .. } if is_circle && x.cross(*y).normalize().cross(up).length() <= PARALLEL => {
                let scale = 1.0 + shift(*y * (span.to - span.from)).dot(*x) / x.length_squared();
                (*x, *y) = (*x * scale, *y * scale);
            }
            _ => {
                let basis = span.clone();
                *span = derived(span, span.param_length, move |fraction| {
                    let (point, velocity) = basis.at(fraction);
                    point + shift(velocity)
                });
            }
        }
    }
    Ok(offset)
}

/// Reads an `IfcOffsetCurveByDistances`. The offset is linear between those given, and constant beyond them.
pub fn by_distances(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [basis, values] = curve.fields([Attr::BasisCurve, Attr::OffsetValues]);
    let lengths = ArcLengths::new(&base_of(basis, build)?, curve)?;
    let [start, end] = lengths.ends();
    let mut keys = Vec::new();
    for value in values.list()? {
        let point = value.entity_of(Class::IfcPointByDistanceExpression)?;
        keys.push((lengths.distance(point.get(Attr::DistanceAlong))?, offsets(point)?));
    }
    keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (Some(&first), Some(&last)) = (keys.first(), keys.last()) else {
        return Err(curve.fault(Code::InvalidAttribute, "has no offsets"));
    };
    keys.insert(0, (start, first.1));
    keys.push((end, last.1));
    let mut spans = Vec::new();
    for pair in keys.windows(2) {
        let ((near, before), (far, after)) = (pair[0], pair[1]);
        for (measured, [from, to]) in lengths.cover(near.max(start), far.min(end)) {
            build.spend(curve, CHORD_COST)?;
            let basis = measured.clone();
            spans.push(derived(&measured.span, (to - from) / curve.document.units.metres, move |fraction| {
                let distance = from + fraction * (to - from);
                basis.frame(distance).transform_point3(before.lerp(after, (distance - near) / (far - near)))
            }));
        }
    }
    Curve::bounded(spans).ok_or_else(|| no_length(curve))
}

/// Reads an `IfcPcurve` on a plane or a cylinder.
pub fn on_surface(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [surface, reference] = curve.fields([Attr::BasisSurface, Attr::ReferenceCurve]);
    let (surface, units) = (surface.entity()?, curve.document.units);
    if !matches!(surface.class, Class::IfcPlane | Class::IfcCylindricalSurface) {
        return Err(curve.fault(Code::Unsupported, format_args!("is not supported on {surface:?}")));
    }
    let [position, radius] = surface.fields([Attr::Position, Attr::Radius]);
    let (frame, mut drawn) = (position.axes()?, base_of(reference, build)?);
    for span in &mut drawn.spans {
        if surface.class == Class::IfcCylindricalSurface {
            let (flat, radius) = (span.clone(), radius.size()?);
            *span = derived(span, span.param_length, move |fraction| {
                let point = flat.point(fraction);
                (DVec2::from_angle(point.x / units.metres * units.radians) * radius).extend(point.y)
            });
        }
        span.transform(&frame);
    }
    Ok(drawn)
}
