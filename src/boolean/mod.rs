//! Solids in, solid out: align, cut, verify.
//!
//! The kernel works on whole planar faces, after Smith and Dodgson, *A topologically robust algorithm for Boolean
//! operations on polyhedral shapes using approximate arithmetic* (2007). Which edges cross which faces is counted in a
//! way that always adds up to a closed result, whatever the rounding. To make that result also the one that was meant,
//! each cutter is first aligned with the host, and gets a *probe*: a copy whose flush faces are pushed just clear. The
//! probe decides what is connected to what, and the cutter itself where it lies.
//!
//! Cutters that keep apart are cut at once, in one *round*. `workspace` takes each through these files:
//!
//! | File | Step |
//! |---|---|
//! | `deal` | cutters into rounds |
//! | `boundary` | solids to edges that know their two faces, and back |
//! | `shells` | an operand that is several solids, taken apart |
//! | `align`, `curved` | a cutter onto the faces that it is flush with; its probe |
//! | `operand` | the predicates: does an edge cross a face, and is a point inside |
//! | `trace` | the patch that one cutter adds to the host |
//! | `splice` | what is left of the host, with the patches |
//! | `weld`, `tidy` | away with the edges and faces of no size that probes leave |
//! | `verify` | volume, orientation and skins |
//! | `fallback` | `manifold-rust`, for a cutter whose result fails that |

mod align;
mod boundary;
mod curved;
mod deal;
mod fallback;
mod operand;
mod operation;
mod round;
mod shells;
mod splice;
mod tidy;
mod trace;
mod verify;
mod weld;
mod workspace;

use crate::geometry::Solid;
use operation::Operation;
use workspace::Workspace;

/// The result of a boolean operation.
#[derive(Clone, Debug)]
pub struct Cut {
    pub solid: Solid,
    pub kernel: Kernel,
    /// The operands that were left out, by their place in the list given, in order.
    pub skipped: Vec<(usize, Refusal)>,
}

impl Cut {
    /// The host as it was, with every one of `count` operands left out.
    fn refused(host: &Solid, count: usize) -> Cut {
        let skipped = (0..count).map(|operand| (operand, Refusal::Failed)).collect();
        Cut { solid: host.clone(), kernel: Kernel::Polygon, skipped }
    }

    /// The results for the parts of one host, as one.
    fn joined(parts: impl Iterator<Item = Cut>) -> Cut {
        let mut whole = Cut { solid: Solid::default(), kernel: Kernel::Polygon, skipped: Vec::new() };
        for part in parts {
            whole.solid.append(&part.solid);
            whole.kernel = whole.kernel.max(part.kernel);
            whole.skipped.extend(part.skipped);
        }
        whole.sorted()
    }

    fn sorted(mut self) -> Cut {
        self.skipped.sort_by_key(|&(operand, _)| operand);
        self.skipped.dedup_by_key(|&mut (operand, _)| operand);
        self
    }
}

/// What finished an operation, from the best outcome to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kernel {
    Polygon,
    Fallback,
    /// The host is not closed, so it was trimmed and has no reveals.
    Surface,
}

/// Why an operand was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("it is not closed")]
    Open,
    #[error("neither kernel gave a sound result")]
    Failed,
}

/// What is left of `host` outside all of `cutters`.
///
/// Operands have outward faces on shared vertices. Cutters may touch and overlap. A cutter's face within `tolerance`
/// of a face of the host or of another cutter is flush with it. Reveals keep the `smooth` of the cutter's faces, and
/// have no style_slot. A host that nothing touches comes back as it was.
pub fn subtract(host: &Solid, cutters: &[&Solid], tolerance: f64) -> Cut {
    Workspace::with(|workspace| workspace.run(Operation::Subtract, host, cutters, tolerance))
}

/// What is inside `host` or any of `others`, which keep their style_slot. See [`subtract`] for the operands.
pub fn unite(host: &Solid, others: &[&Solid], tolerance: f64) -> Cut {
    Workspace::with(|workspace| workspace.run(Operation::Unite, host, others, tolerance))
}

/// What is inside `host` and all of `others`. See [`subtract`] for the operands.
pub fn intersect(host: &Solid, others: &[&Solid], tolerance: f64) -> Cut {
    Workspace::with(|workspace| workspace.run(Operation::Intersect, host, others, tolerance))
}

#[cfg(test)]
mod tests;
