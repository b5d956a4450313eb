//! B-spline and Bézier curves, rational or not, as one piece for each knot span.

use std::iter::repeat_n;
use std::rc::Rc;

use glam::{DVec3, DVec4};

use super::chain::Curve;
use super::piece::{Law, Piece, Track};
use super::read::no_length;
use crate::diagnostic::{Code, Outcome};
use crate::ifc::{Attr, Class, Entity, Field};

/// The highest degree that modelling kernels write.
const MAX_DEGREE: usize = 25;

struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Weighted control points, each with its weight.
    controls: Vec<DVec4>,
}

/// The polynomial that a spline follows from one knot to the next.
struct Span {
    spline: Rc<Spline>,
    knot: usize,
}

impl Law for Span {
    fn at(&self, t: f64) -> (DVec3, DVec3) {
        // The usual degrees get loops of a known length.
        match self.spline.degree {
            2 => self.de_boor(t, &mut [DVec4::ZERO; 3]),
            3 => self.de_boor(t, &mut [DVec4::ZERO; 4]),
            degree => self.de_boor(t, &mut [DVec4::ZERO; MAX_DEGREE + 1][..=degree]),
        }
    }
}

impl Span {
    /// De Boor's algorithm, with room for one more point than the degree. The last two that it blends give the
    /// derivative.
    #[inline(always)]
    fn de_boor(&self, t: f64, points: &mut [DVec4]) -> (DVec3, DVec3) {
        let (Spline { knots, controls, .. }, degree) = (&*self.spline, points.len() - 1);
        let first = self.knot - degree;
        points.copy_from_slice(&controls[first..=self.knot]);
        let mut rate = DVec4::ZERO;
        for round in 1..=degree {
            for i in (round..=degree).rev() {
                let (from, to) = (knots[first + i], knots[self.knot + i + 1 - round]);
                rate = (points[i] - points[i - 1]) * (to - from).recip();
                points[i] = points[i - 1] + rate * (t - from);
            }
        }
        let (weight, rate) = (points[degree].w, rate * degree as f64);
        let point = points[degree].truncate() / weight;
        (point, (rate.truncate() - point * rate.w) / weight)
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
    let spline = Rc::new(Spline { degree, knots: knots(curve, degree, controls.len())?, controls });
    let spans = (degree..spline.controls.len()).filter(|&knot| spline.knots[knot] < spline.knots[knot + 1]);
    let pieces = spans.map(|knot| {
        let (from, to, span) = (spline.knots[knot], spline.knots[knot + 1], Span { spline: spline.clone(), knot });
        match degree {
            1 => Piece { span: to - from, ..Piece::line(span.at(from).0, span.at(to).0) },
            _ => Piece { track: Track::Free(Rc::new(span)), from, to, span: to - from },
        }
    });
    let whole = Curve::bounded(pieces.collect()).ok_or_else(|| no_length(curve))?;
    Ok(Curve { first: spline.knots[degree], ..whole })
}

/// Each knot as often as it counts.
fn knots(curve: Entity, degree: usize, controls: usize) -> Outcome<Vec<f64>> {
    let needed = controls + degree + 1;
    let mut knots = Vec::with_capacity(needed);
    if curve.is_a(Class::IfcBezierCurve) {
        knots.push(0.0);
        knots.extend((0..=(controls - 1) / degree).flat_map(|joint| repeat_n(joint as f64, degree)));
        knots.extend(knots.last().copied());
    } else {
        let [counts, values] = curve.fields([Attr::KnotMultiplicities, Attr::Knots]);
        for (count, value) in counts.list()?.zip(values.list()?) {
            knots.extend(repeat_n(value.real()?, (count.real()? as usize).min(needed + 1 - knots.len())));
        }
    }
    if knots.len() != needed || !knots.is_sorted() {
        return Err(curve.fault(Code::InvalidAttribute, format_args!("needs {needed} knots in rising order")));
    }
    Ok(knots)
}
