//! Curves derived point by point from another: offset curves and `IfcPcurve`.

use std::rc::Rc;

use glam::{DVec2, DVec3};

use super::arc_length::ArcLengths;
use super::chain::{Curve, no_length};
use super::position::{LinearPosition, Offset};
use super::read::base_of;
use super::sample::CHORD_COST;
use super::span::{Basis, CurveSpan, GeneralCurve, derivative};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::PARALLEL;
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Build;
use crate::sort::Sort;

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

/// The offsets of an `IfcOffsetCurveByDistances`. They are linear between those given, and constant beyond them.
pub struct Offsets(Vec<(f64, Offset)>);

impl Offsets {
    /// `basis` is the curve's basis curve.
    pub fn read(curve: Entity, basis: &ArcLengths) -> Outcome<Offsets> {
        let mut keys = Vec::new();
        for value in curve.get(Attr::OffsetValues).list()? {
            let position = LinearPosition::read(value)?;
            keys.push((position.distance(basis)?, position.offset));
        }
        keys.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        if keys.is_empty() { Err(curve.fault(Code::InvalidAttribute, "has no offsets")) } else { Ok(Offsets(keys)) }
    }

    /// The distances at which they are given, in rising order.
    pub fn distances(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|key| key.0)
    }

    /// The offset at a distance.
    pub fn at(&self, distance: f64) -> Offset {
        let after = self.0.partition_point(|key| key.0 <= distance);
        between([after.saturating_sub(1), after.min(self.0.len() - 1)].map(|index| self.0[index]), distance)
    }
}

/// The offset at a distance, by linear interpolation of two others.
fn between([(near, before), (far, after)]: [(f64, Offset); 2], distance: f64) -> Offset {
    let fraction = if near < far { (distance - near) / (far - near) } else { 0.0 };
    Offset { lengths: before.lengths.lerp(after.lengths, fraction), ..before }
}

/// Reads an `IfcOffsetCurveByDistances`, which banks as its basis curve does.
pub fn by_distances(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let basis = Curve::of(curve.get(Attr::BasisCurve), build)?;
    basis.spans.iter().try_for_each(|span| span.check_depth(curve))?;
    let lengths = ArcLengths::new(&basis, curve)?;
    let ([start, end], Offsets(mut keys)) = (lengths.ends(), Offsets::read(curve, &lengths)?);
    keys.insert(0, (start, keys[0].1));
    keys.push((end, keys[keys.len() - 1].1));
    let mut spans = Vec::new();
    for pair in keys.windows(2).map(|pair| [pair[0], pair[1]]) {
        for (measured, [from, to]) in lengths.cover(pair[0].0.max(start), pair[1].0.min(end)) {
            build.spend(curve, CHORD_COST)?;
            let (basis, distance) = (measured.clone(), move |fraction: f64| from + fraction * (to - from));
            let mut span = derived(&measured.span, (to - from) / curve.document.units.metres, move |fraction| {
                let frame = basis.frame(distance(fraction));
                frame.translation + between(pair, distance(fraction)).vector(frame.matrix3)
            });
            if let (Basis::General(offset), true) = (&mut span.basis, measured.span.is_banked()) {
                let basis = measured.clone();
                offset.bank = Some(Rc::new(move |fraction| basis.at(distance(fraction)).2));
            }
            spans.push(span);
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
