//! What the stages read while one batch is cut: the host, the tolerances and the perturbation.

use glam::DVec3;

use super::crossing::Operand;
use super::operation::Operation;

/// The arbitrary choices that put the operands in general position.
#[derive(Clone, Copy)]
pub struct Perturbation {
    /// The direction in which rays are cast and faces projected. It is near to z, so that a ray's box is thin.
    pub up: DVec3,
    /// The translation of a whole perturbed cutter, as a fraction of its clearance.
    pub offset: DVec3,
    /// What the tolerance is multiplied by.
    pub tolerance_scale: f64,
}

/// What stays the same throughout one operation.
#[derive(Clone, Copy)]
pub struct Settings {
    pub operation: Operation,
    /// The point of the caller's frame that is zero in the kernel's.
    pub origin: DVec3,
    /// The distance within which faces are flush, before it is scaled for a retry.
    pub tolerance: f64,
    /// The distance within which vertices are welded.
    pub weld: f64,
    /// Whether the host is open, so that it has no inside and is only trimmed.
    pub is_surface: bool,
}

impl Settings {
    /// How far apart the cutters of a batch keep. Aligning may move each by the tolerance, or on a retry by twice that.
    pub fn batch_gap(&self) -> f64 {
        4.0 * self.tolerance
    }
}

/// The read-only inputs of one attempt at a batch.
#[derive(Clone, Copy)]
pub struct BatchContext<'a> {
    pub settings: Settings,
    pub host: &'a Operand,

    /// The distance within which faces are flush in this attempt.
    pub flush: f64,
    pub perturbation: Perturbation,
}
