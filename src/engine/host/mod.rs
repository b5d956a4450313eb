//! Cuts a host: its Body, plus its projections, less its openings, in its own frame and in `f64`.
//!
//! Conversion, editing, the audit, the quantities and write-back all call [`cut`]. An opening that cannot be
//! subtracted is left out and gets a fault, and the others are still cut.

mod features;

pub(super) use features::add_projections;

use super::context::{Context, ProductRecord};
use super::cutter::Cutter;
use super::select::representation::{Body, Purpose, build_body};
use crate::boolean::{self, Refusal};
use crate::diagnostic::{Code, Fault};
use crate::geometry::{BoxTree, Solid};
use crate::ifc::Entity;
use crate::scene::{Diagnostic, Kernel};
use crate::shape::{Piece, Shape};

/// How much [`cut`] returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// What drawing needs. The uncut Body is not copied, the openings of wholes are left out unless near, and
    /// a host with nothing to subtract keeps its mapped items.
    ResultOnly,
    /// Also the uncut Body, and every opening. Mapped items are always expanded into pieces.
    Full,
}

/// The result of cutting a host.
pub(crate) struct HostCut<'m> {
    /// The representation that the Body was built from.
    pub representation: Option<Entity<'m>>,
    /// Whether no item of the Body or of a projection was lost.
    pub is_complete: bool,
    /// The Body, with mapped items expanded and projections added. Empty unless the detail is [`Detail::Full`].
    pub uncut: Vec<Piece>,
    /// What is left. It has one piece, which may be empty, for each of `uncut`.
    pub shape: Shape,
    /// Its own openings, then those of the wholes that it is part of, then those that an editor added.
    pub openings: Vec<OpeningCut>,
    /// The worst kernel that was needed; `None` if no opening reached the host.
    pub kernel: Option<Kernel>,
    /// The host's faults. Those of each opening are in its cutter.
    pub faults: Vec<Fault>,
}

/// One opening of a host, and what happened to it.
pub(crate) struct OpeningCut {
    pub cutter: Cutter,
    pub status: CutStatus,
}

/// What happened to an opening in one host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CutStatus {
    /// It was subtracted from every piece whose box it overlaps, though that may have removed nothing.
    Subtracted,
    /// Its boxes overlap those of no piece.
    NotReached,
    /// There is nothing to cut with: it has no Body, as with a `Reference` opening, or is an `IfcEarthworksCut`.
    NoSolid,
    /// Some or all of it could not be built, placed or subtracted. Any other solids of it were subtracted.
    Failed,
}

impl OpeningCut {
    pub fn step_id(&self) -> u64 {
        self.cutter.opening.step_id
    }

    pub fn is_failed(&self) -> bool {
        self.status == CutStatus::Failed
    }

    pub(super) fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        Diagnostic::each(&self.cutter.faults, Some(&self.cutter.opening))
    }
}

impl HostCut<'_> {
    /// The faults of the host, then those of its openings.
    pub fn diagnostics(&self, host: &ProductRecord) -> Vec<Diagnostic> {
        let of_openings = self.openings.iter().flat_map(OpeningCut::diagnostics);
        Diagnostic::each(&self.faults, Some(&host.link())).chain(of_openings).collect()
    }
}

/// Builds and cuts a host's Body with [`Detail::Full`], whether or not it has a stored Mesh.
pub(crate) fn cut_in_full<'m>(context: &Context, host: &ProductRecord<'m>) -> HostCut<'m> {
    let body = build_body(context, host.representations(), Purpose::Host);
    cut(context, host, add_projections(context, host, body), Detail::Full)
}

/// Subtracts a host's openings from its `body`, which has its projections already.
pub(super) fn cut<'m>(context: &Context, host: &ProductRecord, body: Body<'m>, detail: Detail) -> HostCut<'m> {
    let (Body { representation, mut shape, mut faults }, is_full) = (body, detail == Detail::Full);
    let is_complete = !faults.iter().any(Fault::loses_geometry);
    let (cutters, too_deep) = features::cutters(context, host, (!is_full).then_some(&shape));
    faults.extend(too_deep);
    if is_full || cutters.iter().any(|cutter| !cutter.solids.is_empty()) {
        shape = Shape { pieces: shape.hosts(context.options.tolerance), ..Shape::default() };
    }
    let uncut = if is_full { shape.pieces.clone() } else { Vec::new() };
    let (kernel, results) = subtract(&mut shape.pieces, &cutters, context.options.tolerance);

    let host = host.entity;
    if kernel == Some(Kernel::Surface) {
        faults.push(host.fault(Code::OpenHost, "is not closed, so its openings were trimmed and have no reveals"));
    }
    if kernel.is_some() && shape.pieces.iter().all(|piece| piece.solid.is_empty()) {
        faults.push(host.fault(Code::HostConsumed, "lies wholly within its openings"));
    }
    let openings = cutters.into_iter().zip(results).map(|(cutter, result)| classify(host, cutter, result)).collect();
    HostCut { representation, is_complete, uncut, shape, openings, kernel, faults }
}

/// Whether the kernel subtracted a cutter; `None` if it was near no piece, and so was not tried.
type KernelResult = Option<Result<(), Refusal>>;

/// Subtracts from each piece the solids near it, all at once. Returns the worst kernel, and each cutter's result.
fn subtract(pieces: &mut [Piece], cutters: &[Cutter], tolerance: f64) -> (Option<Kernel>, Vec<KernelResult>) {
    let (mut worst, mut results) = (None, vec![None; cutters.len()]);
    let solids: Vec<(usize, &Solid)> =
        (0..).zip(cutters).flat_map(|(owner, cutter)| cutter.solids.iter().map(move |solid| (owner, solid))).collect();
    if solids.is_empty() {
        return (worst, results);
    }
    let (mut tree, mut near) = (BoxTree::default(), Vec::new());
    tree.refill(solids.iter().map(|(_, solid)| solid.bounds()), pieces.len());
    for piece in pieces {
        near.clear();
        tree.overlapping(&piece.solid.bounds(), |index| near.push(index as usize));
        if near.is_empty() {
            continue;
        }
        near.sort_unstable();
        near.iter().for_each(|&index| _ = results[solids[index].0].get_or_insert(Ok(())));
        let operands: Vec<_> = near.iter().map(|&index| solids[index].1).collect();
        let cut = boolean::subtract(&piece.solid, &operands, tolerance);
        cut.skipped.into_iter().for_each(|(operand, why)| results[solids[near[operand]].0] = Some(Err(why)));
        piece.solid = cut.solid;
        worst = worst.max(Some(cut.kernel));
    }
    (worst, results)
}

/// Gives an opening its status, and a fault if the kernel refused it.
fn classify(host: Entity, mut cutter: Cutter, result: KernelResult) -> OpeningCut {
    let status = match result {
        Some(Err(refusal)) => {
            let (code, why) = match refusal {
                Refusal::Open => (Code::UnusableCutter, "is not a closed solid"),
                _ => (Code::CutFailed, "defeated both kernels"),
            };
            let step_id = cutter.opening.step_id;
            cutter.faults.push(Fault::new(code, step_id, format!("#{step_id} {why}, and was not cut from {host:?}")));
            CutStatus::Failed
        }
        _ if cutter.is_incomplete() => CutStatus::Failed,
        Some(Ok(())) => CutStatus::Subtracted,
        None if cutter.solids.is_empty() => CutStatus::NoSolid,
        None => CutStatus::NotReached,
    };
    OpeningCut { cutter, status }
}
