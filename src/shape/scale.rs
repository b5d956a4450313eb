//! The scale at which a representation map is used, so that its tolerances and its deflection are world metres.
//!
//! A scaled map is built in a larger or smaller unit of length, which brings it to about its size in the world, and
//! its pieces are then scaled back. So every absolute tolerance of a curve, a sweep or a repair applies at that size.
//! The factor is a power of two: a shape that no tolerance affects has the same bits at every scale, and shares a mesh.

use glam::{DMat3, DVec3};

use super::Precision;
use crate::boolean::{Cut, Refusal};
use crate::geometry::Solid;
use crate::geometry::tolerance::SIMILARITY;

/// A scale is rounded up to one of this many steps for each doubling, so that near scales share one build. The
/// tolerance and the deflection in the world are then between 84% and 100% of those asked for.
const STEPS_PER_OCTAVE: f64 = 4.0;

/// The fraction of a step by which a scale may exceed one and still be rounded down to it: 0.02% of the scale.
const STEP_SLACK: f64 = 1e-3;

/// The most steps from a scale of one: a factor of 2^40, which takes a metre out of the range of coordinates.
const MAX_STEPS: f64 = 160.0;

/// For each axis of a map, the steps by which it is stretched in the world. The default is a scale of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scale([i16; 3]);

impl Scale {
    pub const ONE: Scale = Scale([0; 3]);

    /// The scale of a map that is used under `linear` within a shape of this scale. No length is longer in the world
    /// than under the result.
    pub fn within(self, linear: DMat3) -> Scale {
        if self == Scale::ONE && (linear.transpose() * linear).abs_diff_eq(DMat3::IDENTITY, SIMILARITY) {
            return self;
        }
        let world = DMat3::from_diagonal(self.factors()) * linear;
        let axes = [world.x_axis, world.y_axis, world.z_axis];
        // Sheared axes stretch a diagonal more than themselves. Gershgorin's theorem bounds by how much.
        let directions = axes.map(DVec3::normalize_or_zero);
        let row_sum = |row: DVec3| directions.iter().map(|column| row.dot(*column).abs()).sum::<f64>();
        let shear = directions.map(row_sum).into_iter().fold(1.0, f64::max).sqrt();
        let steps = |axis: DVec3| ((axis.length() * shear).log2() * STEPS_PER_OCTAVE - STEP_SLACK).ceil();
        Scale(axes.map(|axis| steps(axis).clamp(-MAX_STEPS, MAX_STEPS) as i16))
    }

    /// Its largest factor on every axis.
    pub fn uniform(self) -> Scale {
        Scale([self.0.into_iter().fold(i16::MIN, i16::max); 3])
    }

    fn factors(self) -> DVec3 {
        self.0.map(|steps| (f64::from(steps) / STEPS_PER_OCTAVE).exp2()).into()
    }

    /// The exponent of the power of two that lengths are multiplied by while the map is built.
    pub fn octave(self) -> i32 {
        (f64::from(self.uniform().0[0]) / STEPS_PER_OCTAVE).floor() as i32
    }

    /// That power of two.
    pub fn magnification(self) -> f64 {
        2f64.powi(self.octave())
    }

    /// The world metres in one length as it is built, along the most stretched axis. It is from one to two.
    fn residual(self) -> f64 {
        self.factors().max_element() / self.magnification()
    }

    /// `world`, in lengths as they are built.
    pub fn precision(self, world: Precision) -> Precision {
        let residual = self.residual();
        Precision { deflection: world.deflection / residual, flush: world.flush / residual, ..world }
    }

    /// For an uneven scale, the factors of at most one that give a shape its proportions in the world. Booleans run in
    /// those proportions, so that one tolerance holds in every direction.
    pub fn proportions(self) -> Option<DVec3> {
        (self != self.uniform()).then(|| self.factors() / self.factors().max_element())
    }

    /// Restates what a boolean reports: its tolerance in world metres, and its points in the map's own frame.
    pub fn restate(self, cut: &mut Cut) {
        if self == Scale::ONE {
            return;
        }
        let factors = self.proportions().unwrap_or(DVec3::ONE) * self.magnification();
        cut.effort.widened_tolerance = cut.effort.widened_tolerance.map(|tolerance| tolerance * self.residual());
        if let Some((_, failure)) = &mut cut.effort.failures {
            failure.at /= factors;
        }
        for (_, refusal) in &mut cut.skipped {
            if let Refusal::Failed(failure) = refusal {
                failure.at /= factors;
            }
        }
    }
}

/// Scales a solid along the axes by positive factors.
pub fn stretch(solid: &mut Solid, factors: DVec3) {
    solid.vertices.iter_mut().for_each(|vertex| *vertex *= factors);
}
