//! B-spline surfaces, rational or not, evaluated by `truck`. The chart's cells are sized from sampled chord sag, and
//! points are projected by Gauss-Newton iteration, starting from a neighbour or from the nearest cell centre.

use std::cell::OnceCell;

use glam::{DMat2, DVec2, DVec3, DVec4};
use truck_modeling::{BSplineSurface, ParametricSurface, Vector4};

use super::surface::{Chart, ChartAxis, Surface};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::{OFF_SURFACE, SAME_UV, SPAN_END, SURFACE_GAP, SURFACE_SEARCH};
use crate::ifc::{Attr, Entity, Field};
use crate::shape::Build;
use crate::shape::knots::{Knots, from_truck};

/// The highest degree that is read. Modellers stop at 25.
const MAX_DEGREE: usize = 32;

/// The most Gauss-Newton steps in projecting a point.
const MAX_NEWTON_STEPS: usize = 24;

/// The most isoparametric curves on which a surface's curvature is sampled.
const MAX_PROBES: usize = 13;

impl Knots {
    fn read([degree, multiplicities, knots]: [Field; 3], controls: usize) -> Outcome<Knots> {
        let invalid = |what: &str| degree.owner.fault(Code::InvalidAttribute, what);
        let degree = degree.real()? as usize;
        if !(1..=MAX_DEGREE).contains(&degree) || controls <= degree {
            return Err(invalid("has a degree that does not suit its control points"));
        }
        let values = Knots::expand([multiplicities, knots], controls + degree + 1)?;
        let knots = Knots::new(degree, values, controls);
        let knots =
            knots.ok_or_else(|| invalid("has knots that are out of order, or do not match its control points"))?;
        if knots.spans.is_empty() {
            return Err(invalid("has knots that span nothing"));
        }
        Ok(knots)
    }

    /// The span that contains a parameter, the fraction of the way through it, and its width.
    fn locate(&self, parameter: f64) -> (usize, f64, f64) {
        let span = self.spans[1..].partition_point(|&start| self.values[start] <= parameter);
        let [from, to] = self.ends(span);
        (span, ((parameter - from) / (to - from)).clamp(0.0, 1.0 - SPAN_END), to - from)
    }

    /// Whether the surface may have a crease where a span ends.
    fn may_crease(&self, span: usize) -> bool {
        self.spans.get(span + 1).is_none_or(|next| next - self.spans[span] >= self.degree)
    }

    /// Intervals of a span that are short enough for the sag of each to measure its curvature.
    fn steps(&self, span: usize) -> impl Iterator<Item = [f64; 2]> {
        let ([from, to], count) = (self.ends(span), if self.degree == 1 { 1 } else { self.degree + 1 });
        (0..count).map(move |step| [step, step + 1].map(|end| from + (to - from) * end as f64 / count as f64))
    }

    /// Parameters spread over the whole range, with both its ends.
    fn probes(&self) -> Vec<f64> {
        let starts = (0..self.spans.len()).flat_map(|span| self.steps(span)).map(|[start, _]| start);
        let all: Vec<f64> = starts.chain([self.ends(self.spans.len() - 1)[1]]).collect();
        let count = all.len().min(MAX_PROBES);
        (0..count).map(|probe| all[probe * (all.len() - 1) / (count - 1)]).collect()
    }
}

/// A B-spline surface in the file's parameters.
struct ControlNet {
    knots: [Knots; 2],
    /// Homogeneous control points, a row for each step in u.
    controls: Vec<Vec<Vector4>>,
    /// The surface over each pair of spans. `truck` sums over all the control points that it is given, so with these
    /// a point costs the same on a net of any size.
    patches: Vec<OnceCell<Box<BSplineSurface<Vector4>>>>,
}

impl ControlNet {
    fn read(surface: Entity, build: &mut Build) -> Outcome<ControlNet> {
        let [rows, weights] = surface.fields([Attr::ControlPointsList, Attr::WeightsData]);
        let invalid = |what: &str| surface.fault(Code::InvalidAttribute, what);
        let mut weight_rows = weights.optional().map(Field::list).transpose()?;
        let mut controls: Vec<Vec<Vector4>> = Vec::new();
        for row in rows.list()? {
            let mut weights = weight_rows.as_mut().and_then(Iterator::next).map(Field::list).transpose()?;
            let weighted = |control: Field| {
                let weight = match weights.as_mut().and_then(Iterator::next) {
                    Some(weight) => weight.real()?,
                    None if weight_rows.is_some() => 0.0,
                    None => 1.0,
                };
                let point = control.point()? * weight;
                let usable =
                    (weight > 0.0 && point.is_finite()).then(|| Vector4::new(point.x, point.y, point.z, weight));
                usable.ok_or_else(|| invalid("needs a positive weight for each control point"))
            };
            controls.push(row.list()?.map(weighted).collect::<Outcome<_>>()?);
        }
        let width = controls.first().map_or(0, Vec::len);
        if controls.iter().any(|row| row.len() != width) {
            return Err(invalid("has rows of control points that differ in length"));
        }
        let u = Knots::read(surface.fields([Attr::UDegree, Attr::UMultiplicities, Attr::UKnots]), controls.len())?;
        let v = Knots::read(surface.fields([Attr::VDegree, Attr::VMultiplicities, Attr::VKnots]), width)?;
        let count = u.spans.len() * v.spans.len();
        build.spend(surface, count.saturating_mul((u.degree + 1) * (v.degree + 1)))?;
        Ok(ControlNet { knots: [u, v], controls, patches: vec![OnceCell::new(); count] })
    }

    /// The patch that contains some parameters, their fractions of it, and its widths.
    fn patch(&self, parameters: DVec2) -> (&BSplineSurface<Vector4>, DVec2, DVec2) {
        let [u, v] = &self.knots;
        let ((row, x, width), (column, y, height)) = (u.locate(parameters.x), v.locate(parameters.y));
        let patch = self.patches[row * v.spans.len() + column].get_or_init(|| {
            let controls = self.controls[u.controls(row)].iter().map(|row| row[v.controls(column)].to_vec()).collect();
            Box::new(BSplineSurface::new_unchecked((u.around(row), v.around(column)), controls))
        });
        (patch, DVec2::new(x, y), DVec2::new(width, height))
    }

    fn point(&self, parameters: DVec2) -> DVec3 {
        let (patch, at, _) = self.patch(parameters);
        let point = from_truck(patch.subs(at.x, at.y));
        point.truncate() / point.w
    }

    /// The point, and its derivatives by each parameter.
    fn point_and_tangents(&self, parameters: DVec2) -> (DVec3, [DVec3; 2]) {
        let (patch, at, widths) = self.patch(parameters);
        let weighted = from_truck(patch.subs(at.x, at.y));
        let point = weighted.truncate() / weighted.w;
        let tangent = |slope: DVec4| (slope.truncate() - point * slope.w) / weighted.w;
        let slopes = [patch.uder(at.x, at.y) / widths.x, patch.vder(at.x, at.y) / widths.y];
        (point, slopes.map(from_truck).map(tangent))
    }

    /// The chart's axis along one parameter: cells of equal chord error, with a boundary at every crease.
    fn axis(&self, direction: usize, surface: Entity, build: &mut Build) -> Outcome<ChartAxis> {
        let (knots, probes) = (&self.knots[direction], self.knots[1 - direction].probes());
        let at = |along, across| self.point(if direction == 0 { [along, across] } else { [across, along] }.into());
        // The sags of both directions add up.
        let (deflection, angle) = (build.precision.deflection / 2.0, build.precision.angle);
        let cells_needed = |[from, to]: [f64; 2], across: f64| {
            let [start, middle, end] = [from, from.midpoint(to), to].map(|along| at(along, across));
            let Some(chord) = (end - start).try_normalize().filter(|_| start.distance(end) > SURFACE_GAP) else {
                return 0.0;
            };
            let sag = (middle - start).reject_from_normalized(chord).length();
            (sag / deflection).sqrt().max(4.0 * (2.0 * sag / start.distance(end)).atan() / angle)
        };
        let (mut breaks, mut steps) = (vec![knots.ends(0)[0]], Vec::new());
        for span in 0..knots.spans.len() {
            let needs = |step| probes.iter().map(|&across| cells_needed(step, across)).fold(0.0, f64::max);
            steps.extend(knots.steps(span).map(|step| (step, needs(step))));
            if knots.may_crease(span) {
                let total: f64 = steps.iter().map(|step| step.1).sum();
                let cells = (total - SAME_UV).ceil().max(1.0) as usize;
                build.spend(surface, cells)?;
                breaks.extend(equidistribute(&steps, total / cells as f64).take(cells - 1));
                breaks.push(knots.ends(span)[1]);
                steps.clear();
            }
        }
        let [first, last] =
            [breaks[0], breaks[breaks.len() - 1]].map(|end| probes.iter().map(move |&probe| at(end, probe)));
        let poles = [first.clone(), last.clone()]
            .map(|mut side| side.next().filter(|pole| side.all(|point| point.distance(*pole) <= SURFACE_GAP)));
        let is_periodic = breaks.len() > 3 && first.zip(last).all(|(a, b)| a.distance(b) <= SURFACE_GAP);
        Ok(ChartAxis { is_periodic, poles, ..ChartAxis::from_breaks(breaks) })
    }

    /// Into how many parts each cell must be divided both ways, to keep a twisted cell within the deflection.
    fn parts_for_twist(&self, [u, v]: &[ChartAxis; 2], build: &Build) -> usize {
        let sampled = |axis: &ChartAxis| -> Vec<[f64; 2]> {
            let stride = axis.breaks.len().div_ceil(MAX_PROBES);
            axis.breaks.windows(2).step_by(stride).map(|cell| [cell[0], cell[1]]).collect()
        };
        let (columns, mut parts) = (sampled(v), 1.0f64);
        for ([u0, u1], &[v0, v1]) in sampled(u).into_iter().flat_map(|row| columns.iter().map(move |at| (row, at))) {
            let [a, b, c, d] = [[u0, v0], [u1, v0], [u1, v1], [u0, v1]].map(|corner| self.point(corner.into()));
            let sag = (c - a).cross(d - b).normalize_or_zero().dot(a - b + c - d).abs() / 4.0;
            parts = parts.max((sag / build.precision.deflection).sqrt());
        }
        parts.ceil() as usize
    }
}

/// The parameters at which the running total of the cells that `steps` need passes each multiple of `fraction`.
fn equidistribute(steps: &[([f64; 2], f64)], fraction: f64) -> impl Iterator<Item = f64> {
    let (mut steps, mut remaining) = (steps, 0.0);
    std::iter::from_fn(move || {
        remaining += fraction;
        loop {
            let (&([from, to], need), rest) = steps.split_first()?;
            if remaining < need {
                return Some(from + (to - from) * remaining / need);
            }
            (steps, remaining) = (rest, remaining - need);
        }
    })
}

struct SplineChart {
    net: ControlNet,
    axes: [ChartAxis; 2],
    /// The centre of each cell, in the chart and in space: the initial guesses for projection.
    seeds: OnceCell<Vec<(DVec2, DVec3)>>,
    max_distance: f64,
}

impl SplineChart {
    /// The file's parameters at a point of the chart, and their derivatives.
    fn parameters(&self, uv: DVec2) -> (DVec2, DVec2) {
        let [(u, du), (v, dv)] = [0, 1].map(|axis| self.axes[axis].parameter(uv[axis]));
        (DVec2::new(u, v), DVec2::new(du, dv))
    }

    /// The closest point that Gauss-Newton steps of at most a cell find, and its distance from `target`.
    fn gauss_newton(&self, mut uv: DVec2, target: DVec3) -> (DVec2, f64) {
        let mut best = (uv, f64::INFINITY);
        for _ in 0..MAX_NEWTON_STEPS {
            let (parameters, rates) = self.parameters(uv);
            let (point, [u, v]) = self.net.point_and_tangents(parameters);
            let (u, v, residual) = (u * rates.x, v * rates.y, target - point);
            if residual.length() <= best.1 {
                best = (uv, residual.length());
            }
            // A little damping keeps the step finite at a pole.
            let damping = SURFACE_SEARCH.powi(2) * (u.length_squared() + v.length_squared());
            let metric = DMat2::from_cols_array(&[u.dot(u) + damping, u.dot(v), u.dot(v), v.dot(v) + damping]);
            let step = (metric.inverse() * DVec2::new(u.dot(residual), v.dot(residual))).clamp_length_max(1.0);
            let within = |axis: &ChartAxis, at: f64| axis.wrapped(at).clamp(0.0, axis.cells);
            let next = DVec2::from([0, 1].map(|axis| within(&self.axes[axis], uv[axis] + step[axis])));
            if !next.is_finite() || next.distance(uv) <= SURFACE_SEARCH {
                break;
            }
            uv = next;
        }
        best
    }

    fn nearest_seed(&self, target: DVec3) -> Option<DVec2> {
        let seeds = self.seeds.get_or_init(|| {
            let middles = |axis: &ChartAxis| (0..axis.cells as u32).map(|cell| f64::from(cell) + 0.5);
            let uvs = middles(&self.axes[0]).flat_map(|x| middles(&self.axes[1]).map(move |y| DVec2::new(x, y)));
            uvs.map(|uv| (uv, self.point(uv))).collect()
        });
        let distances = seeds.iter().map(|&(uv, point)| (uv, point.distance_squared(target)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|seed| seed.0)
    }
}

impl Chart for SplineChart {
    fn point(&self, uv: DVec2) -> DVec3 {
        self.net.point(self.parameters(uv).0)
    }

    fn project(&self, point: DVec3, near: Option<DVec2>) -> Option<DVec2> {
        let mut best = near.map_or((DVec2::ZERO, f64::INFINITY), |near| self.gauss_newton(near, point));
        if best.1 > SURFACE_GAP {
            let from_seed = self.gauss_newton(self.nearest_seed(point)?, point);
            if from_seed.1 + SURFACE_GAP < best.1 {
                best = from_seed;
            }
        }
        (best.1 <= self.max_distance).then_some(best.0)
    }
}

pub fn read(surface: Entity, build: &mut Build) -> Outcome<Surface> {
    let net = ControlNet::read(surface, build)?;
    let mut axes = [net.axis(0, surface, build)?, net.axis(1, surface, build)?];
    let parts = net.parts_for_twist(&axes, build);
    build.spend(surface, (axes[0].cells * axes[1].cells * (parts as f64).powi(2)) as usize)?;
    axes.iter_mut().for_each(|axis| axis.cells *= parts as f64);
    let max_distance = OFF_SURFACE + build.precision.deflection;
    Ok(Surface { axes: axes.clone(), chart: Box::new(SplineChart { net, axes, seeds: OnceCell::new(), max_distance }) })
}
