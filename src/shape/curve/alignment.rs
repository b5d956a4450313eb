//! The alignment curves of roads and railways: `IfcCurveSegment`, `IfcGradientCurve` and cant.

use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};

use super::arc_length::{ArcLengths, MeasuredSpan, is_parameter};
use super::chain::{Curve, Extent, no_length};
use super::read::base_of;
use super::sample::CHORD_COST;
use super::span::{CurveSpan, GeneralCurve, derivative, newton};
use super::spiral::{self, Spiral};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::{COLLINEAR, CURVE_SEARCH};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::Build;

/// An `IfcCurveSegment`: part of its parent, moved so that it starts along the x axis of its placement. `None` for a
/// segment of zero length, such as the last of an alignment.
pub fn segment(segment: Entity, build: &mut Build) -> Outcome<Option<Curve>> {
    let [placement, start, length, parent] =
        segment.fields([Attr::Placement, Attr::SegmentStart, Attr::SegmentLength, Attr::ParentCurve]);
    if length.real()? == 0.0 {
        return Ok(None);
    }
    let parent = parent.entity()?;
    let part = if parent.is_a(Class::IfcSpiral) {
        let (spiral, [from, to]) = spiral_between(parent, start, length)?;
        Some(Curve::single(CurveSpan::general(spiral.into_curve(), from, to, 1.0), Extent::Bounded))
    } else {
        let lengths = ArcLengths::new(&Curve::read(parent, build)?, parent)?;
        let from = lengths.distance(start)?;
        let to = match is_parameter(length) {
            Some(true) => lengths.distance_at(start.real()? + length.real()?),
            _ => from + length.length()?,
        };
        lengths.between(from, to)
    };
    let Some(mut part) = part else { return Ok(None) };
    let motion = placement.axes()? * ArcLengths::new(&part, segment)?.frame(0.0).inverse();
    for span in &mut part.spans {
        span.transform(&motion);
        span.param_length = span.length() / segment.document.units.metres;
    }
    Ok(Some(Curve { first: 0.0, ..part }))
}

fn spiral_between(spiral: Entity, start: Field, length: Field) -> Outcome<(Spiral, [f64; 2])> {
    let distance = |measure: Field| match is_parameter(measure) {
        Some(true) => Ok(measure.real()? * spiral::speed(spiral)?),
        _ => measure.length(),
    };
    let (from, length) = (distance(start)?, distance(length)?);
    Ok((Spiral::read(spiral, from, length)?, [from, from + length]))
}

/// Derives a curve from `base`, with one span for each overlap of a span of `base` and a range of distances.
fn overlay<T: Clone>(
    curve: Entity,
    base: &ArcLengths,
    ranges: &[([f64; 2], T)],
    build: &mut Build,
    derive: impl Fn(MeasuredSpan, T) -> GeneralCurve,
) -> Outcome<Curve> {
    let ([start, end], metres) = (base.ends(), curve.document.units.metres);
    let mut spans = Vec::new();
    for ([from, to], value) in ranges {
        for (measured, [from, to]) in base.cover(from.max(start), to.min(end)) {
            build.spend(curve, CHORD_COST)?;
            spans.push(CurveSpan::general(derive(measured.clone(), value.clone()), from, to, (to - from) / metres));
        }
    }
    let whole = Curve::bounded(spans).ok_or_else(|| no_length(curve))?;
    let chainage = whole.spans[0].from;
    Ok(Curve { first: chainage / metres, chainage, ..whole })
}

/// A span of the horizontal alignment, with heights from a span whose x is the distance and whose y is the height.
fn graded(plan: MeasuredSpan, profile: CurveSpan) -> GeneralCurve {
    let depth = plan.span.depth().max(profile.depth()) + 1;
    let at = move |distance: f64| {
        let fraction = newton(0.5, |fraction| {
            let (point, velocity) = profile.at(fraction);
            (point.x - distance) / velocity.x
        });
        let ((point, velocity, _), (height, slope)) = (plan.at(distance), profile.at(fraction));
        (point.with_z(height.y), velocity.with_z(slope.y / slope.x))
    };
    GeneralCurve { is_by_distance: true, depth, ..GeneralCurve::new(at) }
}

/// Reads an `IfcGradientCurve`.
pub fn gradient(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [segments, base] = curve.fields([Attr::Segments, Attr::BaseCurve]);
    let plan = ArcLengths::new(&base_of(base, build)?, curve)?;
    let mut ranges: Vec<([f64; 2], CurveSpan)> = Vec::new();
    for field in segments.list()? {
        for span in segment(field.entity_of(Class::IfcCurveSegment)?, build)?.into_iter().flat_map(|part| part.spans) {
            span.check_depth(curve)?;
            build.spend(curve, CHORD_COST)?;
            let range = [0.0, 1.0].map(|fraction| span.point(fraction).x);
            // Each range ends where the next begins, whatever rounding has done to its length.
            if let Some((before, _)) = ranges.last_mut() {
                before[1] = range[0];
            }
            ranges.push((range, span));
        }
    }
    if ranges.iter().any(|([from, to], _)| to + build.precision.flush < *from) {
        return Err(curve.fault(Code::InvalidAttribute, "has segments that run backwards"));
    }
    overlay(curve, &plan, &ranges, build, graded)
}

/// How the rise and the bank angle change along one segment of a cant.
#[derive(Clone)]
struct CantSegment {
    distances: [f64; 2],
    /// The rise and the bank at each end.
    ends: [DVec2; 2],
    /// They change in proportion to this spiral's curvature between these distances, or linearly if there is none.
    easing: Option<(Spiral, [f64; 2])>,
}

impl CantSegment {
    fn at(&self, distance: f64) -> DVec2 {
        let even = (distance - self.distances[0]) / (self.distances[1] - self.distances[0]);
        let eased = self.easing.as_ref().and_then(|(spiral, [from, to])| {
            let [first, here, last] = [0.0, even, 1.0].map(|fraction| spiral.curvature(from + fraction * (to - from)));
            ((last - first).abs() > first.abs() * CURVE_SEARCH).then(|| (here - first) / (last - first))
        });
        self.ends[0].lerp(self.ends[1], eased.unwrap_or(even))
    }
}

/// A span of the base curve, raised and banked by a cant segment.
fn with_cant(base: MeasuredSpan, cant: CantSegment) -> GeneralCurve {
    let (depth, banking) = (base.span.depth() + 1, cant.clone());
    let at = move |distance: f64| {
        let (point, velocity, _) = base.at(distance);
        let rise = |distance| DVec3::Z * cant.at(distance).x;
        let length = cant.distances[1] - cant.distances[0];
        (point + rise(distance), velocity + derivative(rise, distance, length))
    };
    let bank = Rc::new(move |distance| banking.at(distance).y);
    GeneralCurve { at: Rc::new(at), bank: Some(bank), is_by_distance: true, depth }
}

/// Reads an `IfcSegmentedReferenceCurve`. Each placement gives a distance as its x, a rise as its y, and a bank.
pub fn canted(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [segments, base, end] = curve.fields([Attr::Segments, Attr::BaseCurve, Attr::EndPoint]);
    let base = ArcLengths::new(&base_of(base, build)?, curve)?;
    let rise_and_bank = |frame: DAffine3| DVec2::new(frame.translation.y, frame.z_axis.y.atan2(frame.z_axis.z));
    let mut cants: Vec<CantSegment> = Vec::new();
    let end_last = |cants: &mut [CantSegment], next: DAffine3| {
        if let Some(last) = cants.last_mut() {
            (last.distances[1], last.ends[1]) = (next.translation.x, rise_and_bank(next));
        }
    };
    for field in segments.list()? {
        let segment = field.entity_of(Class::IfcCurveSegment)?;
        let [placement, start, length, parent] =
            segment.fields([Attr::Placement, Attr::SegmentStart, Attr::SegmentLength, Attr::ParentCurve]);
        let (frame, parent, metres) = (placement.axes()?, parent.entity()?, length.length()?.abs());
        build.spend(curve, CHORD_COST)?;
        end_last(&mut cants, frame);
        if metres > COLLINEAR {
            let easing = parent.is_a(Class::IfcSpiral).then(|| spiral_between(parent, start, length)).transpose()?;
            let from = frame.translation.x;
            cants.push(CantSegment { distances: [from, from + metres], ends: [rise_and_bank(frame); 2], easing });
        }
    }
    if let Some(end) = end.optional() {
        end_last(&mut cants, end.axes()?);
    }
    let ranges: Vec<_> = cants.into_iter().map(|cant| (cant.distances, cant)).collect();
    overlay(curve, &base, &ranges, build, with_cant)
}
