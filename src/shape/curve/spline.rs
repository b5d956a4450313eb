//! B-spline and Bézier curves, rational or not, as one span for each knot span.
//!
//! `truck` evaluates the curve and its derivatives at both ends of a span. Other points come from the Taylor polynomial
//! at the nearer end. That is exact, and also holds beyond the span, where `truck` would give zero.

use std::cell::LazyCell;
use std::iter::repeat_n;
use std::rc::Rc;

use glam::DVec4;
use truck_modeling::{BSplineCurve, KnotVec, ParametricCurve, Vector4};

use super::chain::{Curve, no_length};
use super::span::{CurveSpan, GeneralCurve};
use crate::diagnostic::{Code, Outcome};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::shape::knots::{Knots, from_truck};

/// The highest degree that modelling kernels write.
const MAX_DEGREE: usize = 25;

struct NurbsCurve {
    knots: Knots,
    /// Homogeneous control points.
    controls: Vec<DVec4>,
}

impl NurbsCurve {
    /// The Taylor coefficients of a knot span, by the fraction of it from its start, or else back from its end.
    fn taylor(&self, index: usize, from_end: bool) -> Vec<DVec4> {
        let (mut knots, mut controls) = (self.knots.around(index), self.controls[self.knots.controls(index)].to_vec());
        if from_end {
            knots = KnotVec::from(Vec::from_iter(knots.iter().rev().map(|knot| 1.0 - knot)));
            controls.reverse();
        }
        // Relative to one control point, a coordinate that all of them share stays exact.
        let relative = controls.iter().map(|&control| Vector4::from((control - controls[0]).to_array()));
        let mut curve = BSplineCurve::new_unchecked(knots, relative.collect());
        let (mut terms, mut factorial) = (vec![controls[0] + from_truck(curve.subs(0.0))], 1.0);
        for order in 1..controls.len() {
            (curve, factorial) = (curve.derivation(), factorial * order as f64);
            terms.push(from_truck(curve.subs(0.0)) / factorial);
        }
        terms
    }

    fn span(self: &Rc<Self>, index: usize) -> CurveSpan {
        let [from, to] = self.knots.ends(index);
        if let [start, end] = self.controls[self.knots.controls(index)] {
            let [start, end] = [start, end].map(|control| control.truncate() / control.w);
            return CurveSpan { param_length: to - from, ..CurveSpan::line(start, end) };
        }
        let curve = self.clone();
        let terms = LazyCell::new(move || [false, true].map(|from_end| curve.taylor(index, from_end)));
        let at = move |t: f64| {
            let (terms, x, width) = match t - from <= to - t {
                true => (&terms[0], t - from, to - from),
                false => (&terms[1], t - to, from - to),
            };
            let horner = |(sum, rate): (DVec4, DVec4), &term| (sum * (x / width) + term, rate * (x / width) + sum);
            let (weighted, rate) = terms.iter().rfold(Default::default(), horner);
            let point = weighted.truncate() / weighted.w;
            (point, (rate.truncate() - point * rate.w) / (weighted.w * width))
        };
        CurveSpan::general(GeneralCurve::new(at), from, to, to - from)
    }
}

/// Reads any `IfcBSplineCurve`.
pub fn read(curve: Entity) -> Outcome<Curve> {
    let [degree, points, weights] = curve.fields([Attr::Degree, Attr::ControlPointsList, Attr::WeightsData]);
    let mut controls = points.list()?.map(|point| Ok(point.point()?.extend(1.0))).collect::<Outcome<Vec<_>>>()?;
    let degree = degree.real()? as usize;
    if !(1..=MAX_DEGREE).contains(&degree) || controls.len() <= degree {
        let what = format_args!("cannot have degree {degree} with {} control points", controls.len());
        return Err(curve.fault(Code::InvalidAttribute, what));
    }
    if let Some(weights) = weights.optional() {
        let weights = weights.list()?.map(Field::real).collect::<Outcome<Vec<_>>>()?;
        if weights.len() != controls.len() || weights.iter().any(|&weight| weight <= 0.0) {
            return Err(curve.fault(Code::InvalidAttribute, "needs a positive weight for each control point"));
        }
        controls.iter_mut().zip(weights).for_each(|(control, weight)| *control *= weight);
    }
    let nurbs = Rc::new(NurbsCurve { knots: knots(curve, degree, controls.len())?, controls });
    let spans = (0..nurbs.knots.spans.len()).map(|index| nurbs.span(index));
    let whole = Curve::bounded(spans.collect()).ok_or_else(|| no_length(curve))?;
    Ok(Curve { first: nurbs.knots.values[degree], ..whole })
}

/// The knots that the file lists, or those that a spanwise Bézier curve implies.
fn knots(curve: Entity, degree: usize, controls: usize) -> Outcome<Knots> {
    let needed = controls + degree + 1;
    let values = if curve.is_a(Class::IfcBezierCurve) {
        let last = (controls - 1) / degree;
        let joints = (0..=last).flat_map(|joint| repeat_n(joint as f64, degree));
        [0.0].into_iter().chain(joints).chain([last as f64]).collect()
    } else {
        Knots::expand(curve.fields([Attr::KnotMultiplicities, Attr::Knots]), needed)?
    };
    let invalid = || curve.fault(Code::InvalidAttribute, format_args!("needs {needed} knots in rising order"));
    Knots::new(degree, values, controls).ok_or_else(invalid)
}
