//! The curves of roads and railways: placed segments, heights over a plan, and cant.

use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};

use super::chain::{Curve, Extent, no_length};
use super::piece::{GeneralCurve, Piece, derivative, newton};
use super::read::base_of;
use super::ruler::{Ruler, Stretch, is_parameter};
use super::sample::CHORD_COST;
use super::spiral::{self, Spiral};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::{CURVE_SEARCH, STRAIGHT_CORNER};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::Build;

/// An `IfcCurveSegment`: part of its parent, moved so that it sets off along the x axis of its placement. `None` for
/// one of no length, such as closes an alignment.
pub fn segment(segment: Entity, build: &mut Build) -> Outcome<Option<Curve>> {
    let [placement, start, length, parent] =
        segment.fields([Attr::Placement, Attr::SegmentStart, Attr::SegmentLength, Attr::ParentCurve]);
    if length.real()? == 0.0 {
        return Ok(None);
    }
    let parent = parent.entity()?;
    let part = if parent.is_a(Class::IfcSpiral) {
        let (spiral, [from, to]) = spiral_between(parent, start, length)?;
        Some(Curve::single(Piece::free(spiral.into_curve(), from, to, 1.0), Extent::Bounded))
    } else {
        let ruler = Ruler::new(&Curve::read(parent, build)?, parent)?;
        let from = ruler.distance(start)?;
        let to = match is_parameter(length) {
            Some(true) => ruler.distance_at(start.real()? + length.real()?),
            _ => from + length.length()?,
        };
        ruler.between(from, to)
    };
    let Some(mut part) = part else { return Ok(None) };
    let motion = placement.axes()? * Ruler::new(&part, segment)?.frame(0.0).inverse();
    for piece in &mut part.pieces {
        piece.transform(&motion);
        piece.span = piece.length() / segment.document.units.metres;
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

/// Lays a law over each stretch of `base` between the two distances that go with each of `layers`.
fn overlay<T: Clone>(
    curve: Entity,
    base: &Ruler,
    layers: &[([f64; 2], T)],
    build: &mut Build,
    derive: impl Fn(Stretch, T) -> GeneralCurve,
) -> Outcome<Curve> {
    let ([start, end], metres) = (base.ends(), curve.document.units.metres);
    let mut pieces = Vec::new();
    for ([from, to], layer) in layers {
        for (stretch, [from, to]) in base.cover(from.max(start), to.min(end)) {
            build.spend(curve, CHORD_COST)?;
            pieces.push(Piece::free(derive(stretch.clone(), layer.clone()), from, to, (to - from) / metres));
        }
    }
    let whole = Curve::bounded(pieces).ok_or_else(|| no_length(curve))?;
    let chainage = whole.pieces[0].from;
    Ok(Curve { first: chainage / metres, chainage, ..whole })
}

/// A stretch of a plan, lifted by a piece whose x is the distance and whose y is the height.
fn graded(plan: Stretch, profile: Piece) -> GeneralCurve {
    let depth = plan.piece.depth().max(profile.depth()) + 1;
    let at = move |distance: f64| {
        let share = newton(0.5, |share| {
            let (point, velocity) = profile.at(share);
            (point.x - distance) / velocity.x
        });
        let ((point, velocity, _), (height, slope)) = (plan.at(distance), profile.at(share));
        (point.with_z(height.y), velocity.with_z(slope.y / slope.x))
    };
    GeneralCurve { is_by_distance: true, depth, ..GeneralCurve::new(at) }
}

/// Reads an `IfcGradientCurve`.
pub fn gradient(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [segments, base] = curve.fields([Attr::Segments, Attr::BaseCurve]);
    let plan = Ruler::new(&base_of(base, build)?, curve)?;
    let mut layers: Vec<([f64; 2], Piece)> = Vec::new();
    for field in segments.list()? {
        for piece in segment(field.entity_of(Class::IfcCurveSegment)?, build)?.into_iter().flat_map(|part| part.pieces)
        {
            piece.must_be_shallow(curve)?;
            build.spend(curve, CHORD_COST)?;
            let range = [0.0, 1.0].map(|share| piece.point(share).x);
            // Each holds until the next begins, whatever rounding has done to its length.
            if let Some((before, _)) = layers.last_mut() {
                before[1] = range[0];
            }
            layers.push((range, piece));
        }
    }
    if layers.iter().any(|([from, to], _)| to + build.precision.flush < *from) {
        return Err(curve.fault(Code::InvalidAttribute, "has segments that run backwards"));
    }
    overlay(curve, &plan, &layers, build, graded)
}

/// How rise and bank change along one segment of a cant.
#[derive(Clone)]
struct Ramp {
    distances: [f64; 2],
    /// The rise and the bank at each end.
    ends: [DVec2; 2],
    /// They change as its curvature does between these distances; evenly if there is none.
    easing: Option<(Spiral, [f64; 2])>,
}

impl Ramp {
    fn at(&self, distance: f64) -> DVec2 {
        let even = (distance - self.distances[0]) / (self.distances[1] - self.distances[0]);
        let eased = self.easing.as_ref().and_then(|(spiral, [from, to])| {
            let [first, here, last] = [0.0, even, 1.0].map(|share| spiral.curvature(from + share * (to - from)));
            ((last - first).abs() > first.abs() * CURVE_SEARCH).then(|| (here - first) / (last - first))
        });
        self.ends[0].lerp(self.ends[1], eased.unwrap_or(even))
    }
}

/// A span of the base curve, raised and banked by a cant segment.
fn with_cant(base: Stretch, ramp: Ramp) -> GeneralCurve {
    let (depth, banking) = (base.piece.depth() + 1, ramp.clone());
    let at = move |distance: f64| {
        let (point, velocity, _) = base.at(distance);
        let rise = |distance| DVec3::Z * ramp.at(distance).x;
        let length = ramp.distances[1] - ramp.distances[0];
        (point + rise(distance), velocity + derivative(rise, distance, length))
    };
    let bank = Rc::new(move |distance| banking.at(distance).y);
    GeneralCurve { at: Rc::new(at), bank: Some(bank), is_by_distance: true, depth }
}

/// Reads an `IfcSegmentedReferenceCurve`. Each placement gives a distance as its x, a rise as its y, and a bank.
pub fn canted(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [segments, base, end] = curve.fields([Attr::Segments, Attr::BaseCurve, Attr::EndPoint]);
    let base = Ruler::new(&base_of(base, build)?, curve)?;
    let cant = |frame: DAffine3| DVec2::new(frame.translation.y, frame.z_axis.y.atan2(frame.z_axis.z));
    let mut ramps: Vec<Ramp> = Vec::new();
    let end_last = |ramps: &mut [Ramp], next: DAffine3| {
        if let Some(last) = ramps.last_mut() {
            (last.distances[1], last.ends[1]) = (next.translation.x, cant(next));
        }
    };
    for field in segments.list()? {
        let segment = field.entity_of(Class::IfcCurveSegment)?;
        let [placement, start, length, parent] =
            segment.fields([Attr::Placement, Attr::SegmentStart, Attr::SegmentLength, Attr::ParentCurve]);
        let (frame, parent, metres) = (placement.axes()?, parent.entity()?, length.length()?.abs());
        build.spend(curve, CHORD_COST)?;
        end_last(&mut ramps, frame);
        if metres > STRAIGHT_CORNER {
            let easing = parent.is_a(Class::IfcSpiral).then(|| spiral_between(parent, start, length)).transpose()?;
            let from = frame.translation.x;
            ramps.push(Ramp { distances: [from, from + metres], ends: [cant(frame); 2], easing });
        }
    }
    if let Some(end) = end.optional() {
        end_last(&mut ramps, end.axes()?);
    }
    let layers: Vec<_> = ramps.into_iter().map(|ramp| (ramp.distances, ramp)).collect();
    overlay(curve, &base, &layers, build, with_cant)
}
