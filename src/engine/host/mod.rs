//! Cuts a host: its Body, plus its projections, less its openings, in its own frame and in `f64`.
//!
//! Conversion, editing, the audit, the quantities and write-back all call [`cut`]. An opening that cannot be
//! subtracted is left out and gets a fault, and the others are still cut.

mod features;

pub(super) use features::add_projections;

use super::context::{Context, ProductRecord};
use super::cutter::Cutter;
use super::select::representation::{Body, Purpose, build_body};
use crate::boolean;
use crate::diagnostic::{Code, Fault, Loss};
use crate::geometry::parallel::STEPS_PER_TASK;
use crate::geometry::{BoxTree, Solid};
use crate::ifc::Entity;
use crate::pool;
use crate::scene::{Diagnostic, Kernel};
use crate::shape::{CutLog, Piece, Shape};

/// A file with more text than this for each product is mostly dense meshes.
const DENSE_PRODUCT_BYTES: usize = 1 << 17;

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
    /// Whether no surface or solid of the Body or of a projection was lost.
    pub is_complete: bool,
    /// The Body, with mapped items expanded and projections added. Empty unless the detail is [`Detail::Full`].
    pub uncut: Vec<Piece>,
    /// What is left. It has one piece, which may be empty, for each of `uncut`. Its `used_fallback` covers the
    /// Body, the projections, the openings' own solids and the cuts.
    pub shape: Shape,
    /// Its own openings, then those of the wholes that it is part of, then those that an editor added.
    pub openings: Vec<OpeningCut>,
    /// The worst kernel that a subtraction needed; `None` if every opening missed the host.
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
    /// It takes something from at least one piece, and no piece refused it.
    Subtracted,
    /// It takes nothing from any piece.
    NotReached,
    /// There is nothing to cut with: it has no Body, as with a `Reference` opening, its booleans leave nothing, or it
    /// is an `IfcEarthworksCut`.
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
    /// Whether the Body has curves or points, which the cut shape lacks.
    pub fn has_wireframe(&self) -> bool {
        self.faults.iter().any(|fault| fault.loss == Loss::Wireframe)
    }

    /// The faults of the host, then those of its openings.
    pub fn diagnostics(&self, host: &ProductRecord) -> Vec<Diagnostic> {
        let of_openings = self.openings.iter().flat_map(OpeningCut::diagnostics);
        Diagnostic::each(&self.faults, Some(&host.link())).chain(of_openings).collect()
    }
}

/// Builds and cuts a host's Body with [`Detail::Full`], whether or not it has a stored Mesh.
pub(crate) fn cut_in_full<'m>(context: &Context, host: &ProductRecord<'m>) -> HostCut<'m> {
    let body = build_body(context, host.representations(), Purpose::Host);
    cut(context, host, add_projections(context, host, body), None, Detail::Full)
}

/// Whether a host and its openings are likely to be dense meshes, with few other products to keep the threads busy.
pub(super) fn is_likely_dense(context: &Context, host: &ProductRecord) -> bool {
    let (document, relations) = (&context.model.document, &context.model.relations);
    document.bytes().len() > DENSE_PRODUCT_BYTES * relations.products().len()
        && features::has_cutting_opening(context, host)
}

/// Builds a host's own cutters, while `build` builds its Body and that is repaired.
pub(super) fn build_with_cutters<'m, T: Send>(
    context: &Context,
    host: &ProductRecord,
    build: impl FnOnce() -> (Body<'m>, T) + Send,
) -> ((Body<'m>, T), Vec<Cutter>) {
    let repaired = || {
        let mut built = build();
        built.0.shape.flatten(context.options.tolerance);
        built
    };
    pool::join(repaired, || features::own_cutters(context, host, context.budget()))
}

/// Subtracts a host's openings from its `body`, which has its projections already. `own` are its own cutters, if they
/// and the body come from [`build_with_cutters`].
pub(super) fn cut<'m>(
    context: &Context,
    host: &ProductRecord,
    body: Body<'m>,
    own: Option<Vec<Cutter>>,
    detail: Detail,
) -> HostCut<'m> {
    let (Body { representation, mut shape, mut faults }, is_full) = (body, detail == Detail::Full);
    let mut is_complete = !faults.iter().any(Fault::loses_geometry);
    // A large host that is going to be cut is repaired while its openings are built.
    let repairs_early =
        own.is_some() || shape.triangles > STEPS_PER_TASK && features::has_cutting_opening(context, host);
    let own_cutters = || features::own_cutters(context, host, context.budget());
    let own = own.unwrap_or_else(|| match repairs_early {
        true => pool::join(own_cutters, || shape.flatten(context.options.tolerance)).0,
        false => own_cutters(),
    });
    let (mut cutters, too_deep) = features::all_cutters(context, host, own, (!is_full).then_some(&shape));
    faults.extend(too_deep);
    if !repairs_early && (is_full || cutters.iter().any(|cutter| !cutter.solids.is_empty())) {
        shape.flatten(context.options.tolerance);
    }
    let mut uncut = if is_full { shape.pieces.clone() } else { Vec::new() };
    let (host, mut log) = (host.entity, CutLog::default());
    let (kernel, results) = subtract(host, &mut shape.pieces, &cutters, context, &mut log);
    // What a stopped call has built is arbitrary. Emptying it ends the work that callers would do on it.
    if context.budget().is_stopped() {
        (is_complete, uncut, shape) = Default::default();
        cutters.iter_mut().for_each(|cutter| cutter.solids.clear());
    }

    log.add_notes(host, "to cut its openings", &mut faults);
    shape.used_fallback |= log.used_fallback || cutters.iter().any(|cutter| cutter.used_fallback);
    if kernel == Some(Kernel::Surface) {
        faults.push(host.fault(Code::OpenHost, "is not closed, so its openings were trimmed and have no reveals"));
    }
    if kernel.is_some() && shape.pieces.iter().all(|piece| piece.solid.is_empty()) {
        faults.push(host.fault(Code::HostConsumed, "lies wholly within its openings"));
    }
    let openings = cutters.into_iter().zip(results).map(|(cutter, result)| classify(cutter, result)).collect();
    HostCut { representation, is_complete, uncut, shape, openings, kernel, faults }
}

/// What the kernel did with one cutter, over all the pieces of a host.
#[derive(Clone, Default)]
struct KernelResult {
    /// Whether one of its solids did not miss a piece.
    has_cut: bool,
    /// The first refusal of one of its solids.
    refusal: Option<Fault>,
}

/// Subtracts from each piece the solids near it, all at once. Returns the worst kernel, and each cutter's result.
fn subtract(
    host: Entity,
    pieces: &mut [Piece],
    cutters: &[Cutter],
    context: &Context,
    log: &mut CutLog,
) -> (Option<Kernel>, Vec<KernelResult>) {
    let (mut worst, mut results) = (None, vec![KernelResult::default(); cutters.len()]);
    let solids: Vec<(usize, &Solid)> =
        (0..).zip(cutters).flat_map(|(owner, cutter)| cutter.solids.iter().map(move |solid| (owner, solid))).collect();
    if solids.is_empty() {
        return (worst, results);
    }
    let (tolerance, budget) = (context.options.tolerance, context.budget());
    let (mut tree, mut near) = (BoxTree::default(), Vec::new());
    tree.refill(solids.iter().map(|(_, solid)| solid.bounds()), pieces.len());
    for piece in pieces.iter_mut().take_while(|_| !budget.is_stopped()) {
        near.clear();
        tree.overlapping(&piece.solid.bounds(), |index| near.push(index as usize));
        if near.is_empty() {
            continue;
        }
        near.sort_unstable();
        let operands: Vec<_> = near.iter().map(|&index| solids[index].1).collect();
        let cut = boolean::apply_within(boolean::Operation::Subtract, &piece.solid, &operands, tolerance, budget);
        let owner = |operand: usize| solids[near[operand]].0;
        let step_id = |operand| cutters[owner(operand)].opening.step_id;
        for (operand, fault) in log.record(&cut, step_id, format_args!("was not cut from {host:?}")) {
            results[owner(operand)].refusal.get_or_insert(fault);
        }
        for operand in (0..near.len()).filter(|operand| cut.missed.binary_search(operand).is_err()) {
            results[owner(operand)].has_cut = true;
            worst = worst.max(Some(cut.kernel));
        }
        piece.solid = cut.solid;
    }
    (worst, results)
}

/// Gives an opening its status, and a fault if the kernel refused it.
fn classify(mut cutter: Cutter, result: KernelResult) -> OpeningCut {
    let status = match result {
        KernelResult { refusal: Some(fault), .. } => {
            cutter.faults.push(fault);
            CutStatus::Failed
        }
        _ if cutter.is_incomplete() => CutStatus::Failed,
        KernelResult { has_cut: true, .. } => CutStatus::Subtracted,
        _ if cutter.solids.is_empty() => CutStatus::NoSolid,
        _ => CutStatus::NotReached,
    };
    OpeningCut { cutter, status }
}
