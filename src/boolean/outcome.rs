//! What a boolean operation returns, and the ways in which an attempt at one can fail.

use crate::geometry::Solid;

/// The result of a boolean operation.
#[derive(Clone, Debug, Default)]
pub struct Cut {
    pub solid: Solid,
    pub kernel: Kernel,
    /// The cutters that were left out, by their index in the caller's list, in order.
    pub skipped: Vec<(usize, Refusal)>,
}

impl Cut {
    /// The host unchanged, with every one of `count` cutters left out.
    pub(super) fn refused(host: &Solid, count: usize) -> Cut {
        let skipped = (0..count).map(|cutter| (cutter, Refusal::Failed)).collect();
        Cut { solid: host.clone(), kernel: Kernel::Polygon, skipped }
    }

    /// The results for the shells of one host, as one.
    pub(super) fn joined(shells: impl Iterator<Item = Cut>) -> Cut {
        let mut whole = Cut::default();
        for shell in shells {
            whole.solid.append(&shell.solid);
            whole.kernel = whole.kernel.max(shell.kernel);
            whole.skipped.extend(shell.skipped);
        }
        whole.sorted()
    }

    /// Lists each skipped cutter once, in order.
    pub(super) fn sorted(mut self) -> Cut {
        self.skipped.sort_by_key(|&(cutter, _)| cutter);
        self.skipped.dedup_by_key(|&mut (cutter, _)| cutter);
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

/// Why a cutter was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It is not closed.
    Open,
    /// It is inside out or out of range, or neither kernel gave a valid result with it.
    Failed,
}

/// Why one attempt at a batch gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// A flush face of a cutter could not be perturbed clear of the host.
    Unaligned,
    /// The crossings on an edge do not pair up, because a predicate met an exact tie.
    UnpairedCrossings,
    /// An edge has a face on only one side.
    Open,
    /// A face is wound against its normal.
    Inverted,
    /// A face of a cutter lies back to back with one of the host.
    Skin,
    /// The volume is one that the operation cannot give.
    Volume,
    /// The fallback kernel refused the operands.
    Fallback,
}
