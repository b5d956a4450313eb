//! Knot vectors of B-spline curves and surfaces. `truck` panics on invalid knots, ignores intervals under a millionth,
//! and sums over every control point. So knots are checked here, and it is given one normalised knot span at a time.

use std::iter::repeat_n;
use std::ops::RangeInclusive;

use glam::DVec4;
use truck_modeling::{KnotVec, Vector4};

use crate::diagnostic::Outcome;
use crate::ifc::Field;

/// The knots of a curve, or of one direction of a surface.
pub struct Knots {
    pub degree: usize,
    pub values: Vec<f64>,
    /// For each non-empty knot span, the index of the knot that starts it.
    pub spans: Vec<usize>,
}

impl Knots {
    /// Repeats each knot by its multiplicity. It stops at one more than `needed`, whatever the file asks for.
    pub fn expand([multiplicities, knots]: [Field; 2], needed: usize) -> Outcome<Vec<f64>> {
        let mut values = Vec::with_capacity(needed);
        for (multiplicity, knot) in multiplicities.list()?.zip(knots.list()?) {
            values.extend(repeat_n(knot.real()?, (multiplicity.real()? as usize).min(needed + 1 - values.len())));
        }
        Ok(values)
    }

    /// `None` unless the values are sorted, have a finite range, and are as many as the control points need.
    pub fn new(degree: usize, values: Vec<f64>, controls: usize) -> Option<Knots> {
        let last = controls + degree;
        if values.len() != last + 1 || !values.is_sorted() || !(values[last] - values[0]).is_finite() {
            return None;
        }
        let spans = (degree..controls).filter(|&start| values[start] < values[start + 1]).collect();
        Some(Knots { degree, values, spans })
    }

    pub fn ends(&self, span: usize) -> [f64; 2] {
        [self.values[self.spans[span]], self.values[self.spans[span] + 1]]
    }

    /// The indices of the control points that affect a span.
    pub fn controls(&self, span: usize) -> RangeInclusive<usize> {
        self.spans[span] - self.degree..=self.spans[span]
    }

    /// The knots that affect a span, scaled so that it runs from zero to one.
    pub fn around(&self, span: usize) -> KnotVec {
        let ([from, to], start) = (self.ends(span), self.spans[span]);
        let knots = &self.values[start - self.degree..=start + self.degree + 1];
        KnotVec::from(Vec::from_iter(knots.iter().map(|knot| (knot - from) / (to - from))))
    }
}

pub fn from_truck(vector: Vector4) -> DVec4 {
    DVec4::new(vector.x, vector.y, vector.z, vector.w)
}
