//! A curve as a chain of spans, with the parameterisation that the standard gives it.

use std::f64::consts::TAU;
use std::mem::swap;

use glam::DVec3;

use super::span::CurveSpan;
use crate::diagnostic::{Code, Fault};
use crate::geometry::tolerance::{CURVE_GAP, CURVE_SEARCH, FULL_TURN_SLACK, WELD};
use crate::ifc::Entity;

/// The fault of a curve that is a single point.
#[cold]
pub fn no_length(curve: Entity) -> Fault {
    curve.fault(Code::DegenerateGeometry, "has no length")
}

/// How a curve continues beyond its spans.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Bounded,
    /// Its one span extends without limit in both directions.
    Unbounded,
    /// Its one span is a whole turn of a conic.
    Periodic,
}

/// An exact curve. It has at least one span.
#[derive(Clone)]
pub struct Curve {
    pub(super) spans: Vec<CurveSpan>,
    /// The parameter at its start.
    pub(super) first: f64,
    /// The distance at its start, where distances are measured along a longer curve.
    pub(super) chainage: f64,
    pub(super) extent: Extent,
}

impl Curve {
    /// `None` if there are no spans.
    pub(super) fn bounded(spans: Vec<CurveSpan>) -> Option<Curve> {
        (!spans.is_empty()).then_some(Curve { spans, first: 0.0, chainage: 0.0, extent: Extent::Bounded })
    }

    pub(super) fn single(span: CurveSpan, extent: Extent) -> Curve {
        Curve { spans: vec![span], first: 0.0, chainage: 0.0, extent }
    }

    pub fn start(&self) -> DVec3 {
        self.spans[0].point(0.0)
    }

    pub fn end(&self) -> DVec3 {
        self.spans[self.spans.len() - 1].point(1.0)
    }

    pub fn is_closed(&self) -> bool {
        self.extent != Extent::Unbounded && self.start().distance(self.end()) <= CURVE_GAP
    }

    pub fn is_bounded(&self) -> bool {
        self.extent == Extent::Bounded
    }

    pub fn span_count(&self) -> usize {
        self.spans.len()
    }

    /// The parameters at its start and its end.
    pub fn range(&self) -> [f64; 2] {
        [self.first, self.first + self.param_length()]
    }

    /// The length of its parameter range.
    pub(super) fn param_length(&self) -> f64 {
        self.spans.iter().map(|span| span.param_length).sum()
    }

    pub fn length(&self) -> f64 {
        self.spans.iter().map(CurveSpan::length).sum()
    }

    /// Each span with the parameter at its start.
    pub(super) fn ranges(&self) -> impl Iterator<Item = (f64, &CurveSpan)> {
        let start = |next: &mut f64, span: &CurveSpan| Some(std::mem::replace(next, *next + span.param_length));
        self.spans.iter().scan(self.first, start).zip(&self.spans)
    }

    pub fn reverse(&mut self) {
        self.spans.reverse();
        self.spans.iter_mut().for_each(|span| swap(&mut span.from, &mut span.to));
    }

    pub fn reversed(mut self) -> Curve {
        self.reverse();
        self
    }

    /// The parameter of the point nearest to `target`.
    pub fn nearest(&self, target: DVec3) -> f64 {
        // Most edges run from one end of their curve to the other.
        if self.is_bounded() && target.distance(self.start()) <= WELD {
            return self.first;
        }
        if self.is_bounded() && target.distance(self.end()) <= WELD {
            return self.range()[1];
        }
        let candidates = self.ranges().map(|(start, span)| {
            let fraction = span.nearest(target);
            let fraction = if self.extent == Extent::Bounded { fraction.clamp(0.0, 1.0) } else { fraction };
            (start + fraction * span.param_length, span.point(fraction).distance_squared(target))
        });
        candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.first, |best| best.0)
    }

    /// The point at a parameter, and a vector along the curve there.
    pub fn at(&self, parameter: f64) -> (DVec3, DVec3) {
        let found = self.ranges().take_while(|&(start, _)| start <= parameter).filter(|(_, span)| !span.is_point());
        let (start, span) = found.last().unwrap_or((self.first, &self.spans[0]));
        span.at((parameter - start) / span.param_length)
    }

    /// The bank angle at its start.
    pub fn first_bank(&self) -> f64 {
        self.spans[0].bank(0.0)
    }

    /// The part from one parameter to another. On a closed curve `forward` chooses the direction, and equal ends give
    /// the whole loop. `None` if nothing lies between them.
    pub fn trimmed(mut self, from: f64, to: f64, forward: bool) -> Option<Curve> {
        if self.extent != Extent::Bounded {
            let span = &mut self.spans[0];
            let (from, mut to) = (from / span.param_length, to / span.param_length);
            if self.extent == Extent::Periodic {
                let sense = if forward { 1.0 } else { -1.0 };
                let turns = (to - from) * sense;
                let is_short = turns > CURVE_SEARCH && turns < 0.5;
                let is_rounded = (turns - 1.0).abs() * TAU <= FULL_TURN_SLACK;
                let is_whole = is_rounded || (!is_short && span.point(from).distance(span.point(to)) <= WELD);
                to = from + sense * if is_whole { 1.0 } else { turns.rem_euclid(1.0) };
            }
            *span = span.part(from, to);
            return Curve::bounded(self.spans);
        }
        let closed = self.is_closed();
        let forward = if closed { forward } else { from <= to };
        let (low, high) = if forward { (from, to) } else { (to, from) };
        let spans = if closed && high <= low {
            self.between(low, f64::INFINITY).chain(self.between(f64::NEG_INFINITY, high)).collect()
        } else {
            self.between(low, high).collect()
        };
        Curve::bounded(spans).map(|part| if forward { part } else { part.reversed() })
    }

    fn between(&self, low: f64, high: f64) -> impl Iterator<Item = CurveSpan> {
        self.ranges().filter_map(move |(start, span)| {
            let [from, to] = [low, high].map(|t| ((t - start) / span.param_length).clamp(0.0, 1.0));
            (from < to).then(|| span.part(from, to))
        })
    }
}
