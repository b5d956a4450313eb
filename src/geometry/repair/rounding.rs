//! Estimates the rounding error of a faceted solid from its coordinates, as the file has them.
//!
//! There are two kinds of evidence. The coordinates may all lie on a lattice: that of a number of decimals, of a number
//! of significant digits, or of `f32`. And faces with more than three corners may be slightly warped.

use glam::DVec3;

use crate::geometry::parallel::STEPS_PER_TASK;
use crate::geometry::polygon::ring_edges;
use crate::geometry::tolerance::{DESIGN_GRID, LATTICE_SLACK, MAX_ROUNDING_WARP, PARALLEL, WELD};
use crate::geometry::{Face, Solid};
use crate::pool::prelude::*;

/// The units, in metres, in which a program may have rounded coordinates, whatever unit it then wrote them in.
const UNITS: [f64; 5] = [1.0, 0.001, 0.01, 0.3048, 0.0254];

/// At least one in this many of a solid's skew corners must be just off square, to show that it was rounded to
/// [`DESIGN_GRID`]. A triangulated box that is turned in plan has one in five.
const OFF_SQUARE_RATIO: usize = 12;

/// An edge shorter than this many steps of the lattice has no direction precise enough to be called square.
const MIN_SQUARE_EDGE: f64 = 20.0;

/// Nine digits identify an `f32`, and are within this fraction of its spacing.
const SHORT_F32_SLACK: f64 = 0.1;

/// The widest spacing of digits that is put down to rounding: that of an `f32` at 65 km.
const MAX_DIGIT_STEP: f64 = 4.0 * DESIGN_GRID;

/// Decimals with a wider step than this are rounded only if the solid is also off square. Dimensions are chosen in
/// millimetres, hundredths of an inch and thousandths of a foot, which are all wider.
const MAX_SURE_DECIMAL_STEP: f64 = DESIGN_GRID / 5.0;

/// A way of rounding a number.
#[derive(Clone, Copy)]
enum Lattice {
    /// To multiples of this.
    Decimals(f64),
    SignificantDigits(i32),
    SinglePrecision,
}

/// In order of preference: numbers with few decimals lie on the other lattices too.
const LATTICES: [Lattice; 10] = [
    Lattice::Decimals(1.0),
    Lattice::Decimals(1e-1),
    Lattice::Decimals(1e-2),
    Lattice::Decimals(1e-3),
    Lattice::Decimals(1e-4),
    Lattice::Decimals(1e-5),
    Lattice::SignificantDigits(6),
    Lattice::SignificantDigits(7),
    Lattice::SinglePrecision,
    Lattice::SignificantDigits(8),
];

impl Lattice {
    /// The spacing of the lattice at `value`.
    fn step(self, value: f64) -> f64 {
        match self {
            Lattice::Decimals(step) => step,
            Lattice::SignificantDigits(digits) => 10f64.powf(value.abs().log10().floor() + f64::from(1 - digits)),
            Lattice::SinglePrecision => f64::from((value.abs() as f32).next_up() - value.abs() as f32),
        }
    }

    fn holds(self, value: f64) -> bool {
        let steps = value / self.step(value);
        let miss = (steps - steps.round()).abs();
        let is_short_f32 = matches!(self, Lattice::SinglePrecision)
            && miss < SHORT_F32_SLACK
            && Lattice::SignificantDigits(9).holds(value);
        value == 0.0 || miss <= LATTICE_SLACK || is_short_f32
    }

    /// Whether it holds every coordinate, measured in `unit`. Most lattices fail at once, so the first points are
    /// tested before any fork.
    fn holds_all(self, points: &[DVec3], unit: f64) -> bool {
        let holds = |point: &DVec3| point.to_array().iter().all(|value| self.holds(value / unit));
        let (first, rest) = points.split_at(points.len().min(STEPS_PER_TASK));
        first.iter().all(holds) && (rest.is_empty() || rest.par_iter().with_min_len(STEPS_PER_TASK).all(holds))
    }
}

/// How far rounding may have moved a face of `solid` along its normal, in metres. Zero for a precise solid.
pub fn rounding_error(solid: &Solid) -> f64 {
    lattice_error(solid).unwrap_or(0.0).max(warp_error(solid))
}

fn lattice_error(solid: &Solid) -> Option<f64> {
    let bounds = solid.bounds();
    let largest = bounds.max.max(-bounds.min);
    let mut candidates = LATTICES
        .iter()
        .flat_map(|&lattice| UNITS.map(|unit| (lattice, unit)))
        .map(|(lattice, unit)| (lattice, unit, lattice.step(largest.max_element() / unit) * unit));
    let (lattice, unit, step) = candidates.find(|&(lattice, unit, step)| {
        // A coarse lattice of digits is a sign of rounding, but one of decimals is a sign of round dimensions.
        let is_plausible = step <= DESIGN_GRID || !matches!(lattice, Lattice::Decimals(_)) && step <= MAX_DIGIT_STEP;
        step > WELD && is_plausible && lattice.holds_all(&solid.vertices, unit)
    })?;
    let is_decimal = matches!(lattice, Lattice::Decimals(_));
    if is_decimal && step > MAX_SURE_DECIMAL_STEP && !is_off_square(solid, step) {
        return None;
    }
    let steps = largest.map(|value| lattice.step(value / unit) * unit);
    let normals = solid.faces().map(|face| face.area_vector().normalize_or_zero());
    // Round numbers on a face that is perpendicular to an axis are taken to be meant.
    let rounded = normals.filter(|&normal| !(is_decimal && is_along_an_axis(normal)));
    rounded.map(|normal| normal.abs().dot(steps) / 2.0).reduce(f64::max)
}

fn is_along_an_axis(vector: DVec3) -> bool {
    vector.abs().element_sum() - vector.abs().max_element() <= PARALLEL * vector.abs().max_element()
}

/// Whether enough corners between skew edges miss a right angle by no more than rounding to `step` explains.
fn is_off_square(solid: &Solid, step: f64) -> bool {
    let (mut skew, mut off_square, mut edges) = (0, 0, Vec::new());
    for ring in solid.faces().flat_map(Face::loops) {
        edges.clear();
        edges.extend(ring_edges(ring).map(|(from, to)| solid.vertices[to as usize] - solid.vertices[from as usize]));
        for (a, b) in ring_edges(&edges).filter(|&(a, b)| !is_along_an_axis(a) && !is_along_an_axis(b)) {
            let miss = a.dot(b).abs() / (a.length() + b.length());
            let is_long = a.length().min(b.length()) > MIN_SQUARE_EDGE * step;
            skew += 1;
            off_square += usize::from(is_long && miss > step * PARALLEL && miss <= step);
        }
    }
    off_square * OFF_SQUARE_RATIO >= skew.max(1)
}

/// The greatest warp of a flat face. It is zero if any face is too warped for rounding to be the cause.
fn warp_error(solid: &Solid) -> f64 {
    let polygons = solid.faces().filter(|face| face.corners().len() > 3 && !face.appearance.smooth);
    let warp = polygons.map(|face| face.thickness(face.area_vector().normalize_or_zero())).fold(0.0, f64::max);
    if warp <= MAX_ROUNDING_WARP { warp } else { 0.0 }
}
