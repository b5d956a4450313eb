//! What a boolean operation returns, and the ways in which an attempt at one can fail.

use std::fmt;

use glam::DVec3;

use crate::geometry::Solid;
use crate::sort::Sort;

/// The result of a boolean operation. Cutters are named by their index in the caller's list.
#[derive(Clone, Debug, Default)]
pub struct Cut {
    pub solid: Solid,
    pub kernel: Kernel,
    /// The cutters that were left out, in order.
    pub skipped: Vec<(usize, Refusal)>,
    /// In a subtraction, the cutters that would take nothing from the host even if each were alone, in order.
    pub missed: Vec<usize>,
    pub effort: Effort,
}

/// What an operation needed beyond one attempt at the caller's tolerance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effort {
    /// How many attempts failed, and why the first did.
    pub failures: Option<(usize, Failure)>,
    /// The widest tolerance that a result was accepted with, if that is wider than the caller's. The operands' rounding
    /// error widens it, and so does a retry.
    pub widened_tolerance: Option<f64>,
}

impl Effort {
    /// Adds the effort of a later operation.
    pub fn add(&mut self, later: Effort) {
        if let Some((count, failure)) = later.failures {
            self.failures.get_or_insert((0, failure)).0 += count;
        }
        if later.widened_tolerance > self.widened_tolerance {
            self.widened_tolerance = later.widened_tolerance;
        }
    }
}

impl Cut {
    /// The host unchanged, with every one of `count` cutters left out.
    pub(super) fn refused(host: &Solid, count: usize, why: Refusal) -> Cut {
        Cut { solid: host.clone(), skipped: (0..count).map(|cutter| (cutter, why)).collect(), ..Cut::default() }
    }

    /// The results for the shells of one host, as one.
    pub(super) fn joined(shells: impl Iterator<Item = Cut>) -> Cut {
        let join = |mut whole: Cut, shell: Cut| {
            whole.solid.append(&shell.solid);
            whole.kernel = whole.kernel.max(shell.kernel);
            whole.skipped.extend(shell.skipped);
            whole.missed.retain(|cutter| shell.missed.binary_search(cutter).is_ok());
            whole.effort.add(shell.effort);
            whole
        };
        shells.reduce(join).unwrap_or_default().sorted()
    }

    /// Lists each skipped or missed cutter once, in order.
    pub(super) fn sorted(mut self) -> Cut {
        self.skipped.stable_sort_by_key(|&(cutter, _)| cutter);
        self.skipped.dedup_by_key(|&mut (cutter, _)| cutter);
        self.missed.sort_unstable();
        self
    }
}

/// What finished a boolean operation, from the best outcome to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The polygon kernel alone.
    #[default]
    Polygon,
    /// The fallback kernel, which takes what the polygon kernel declines or fails to verify.
    Fallback,
    /// Neither: the host is not closed, so it was trimmed as a surface.
    Surface,
}

impl Kernel {
    /// The stable name that reports use: `polygon`, `fallback` or `surface`.
    pub fn name(self) -> &'static str {
        match self {
            Kernel::Polygon => "polygon",
            Kernel::Fallback => "fallback",
            Kernel::Surface => "surface",
        }
    }
}

/// Why a cutter was left out. It is displayed as what follows the cutter's name in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("is not a closed solid")]
    Open,
    #[error("is inside out")]
    InsideOut,
    #[error("or its host is out of range")]
    OutOfRange,
    /// It holds the last failure of the polygon kernel.
    #[error("gave no valid result ({0})")]
    Failed(Failure),
}

/// Why one attempt gave no result, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub check: Check,
    /// A point at or near the fault, in the kernel's frame until `Job::note_failure` moves it to the caller's.
    pub at: DVec3,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let DVec3 { x, y, z } = self.at;
        write!(f, "{} near ({x:.4}, {y:.4}, {z:.4})", self.check)
    }
}

/// The checks that an attempt can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Check {
    #[error("a flush face could not be moved clear of the host")]
    Unaligned,
    /// A predicate met an exact tie.
    #[error("the crossings on an edge did not pair up")]
    UnpairedCrossings,
    #[error("the result was open")]
    Open,
    #[error("the result had an inverted face")]
    Inverted,
    #[error("the result had a skin")]
    Skin,
    #[error("the result intersected itself")]
    SelfIntersection,
    #[error("the result had an impossible volume")]
    Volume,
    #[error("the fallback kernel refused the operands")]
    Fallback,
}

impl Check {
    pub(super) fn at(self, at: DVec3) -> Failure {
        Failure { check: self, at }
    }
}
