//! A host's Body, with its projections added and its openings subtracted, in its own frame and in `f64`.

pub(crate) use super::cutters::Cutter;
use super::workshop::lost_items;
use super::{Subject, Workshop};
use crate::boolean::{self, Refusal};
use crate::diagnostic::{Code, Fault};
use crate::geometry::{BoxTree, Solid};
use crate::ifc::Entity;
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::scene::{Diagnostic, Element, Kernel, Subtraction};
use crate::shape::{Piece, Shape};

/// Every stage of a host's cut, for those who examine it.
pub(crate) struct Host<'w> {
    /// The representation that the Body was built from.
    pub representation: Option<Entity<'w>>,
    /// The Body, with mapped items in their places and projections added.
    pub body: Vec<Piece>,
    /// Whether no item of the Body or of a projection was lost.
    pub complete: bool,
    /// Its own openings, then those of the wholes that it is part of.
    pub cutters: Vec<Cutter>,
    /// What is left of each piece of `body`, which may be nothing.
    pub cut: Vec<Piece>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Workshop {
    /// Cuts a host's Body, whether or not it has a stored Mesh, and keeps every stage.
    pub(crate) fn host(&self, product: Handle) -> Host<'_> {
        let (subject, mut faults) = (self.subject(product), Vec::new());
        let choice = Representations::read(subject.representation, &mut faults);
        let built = self.body(&choice, &mut faults);
        let (representation, mut shape) = built.map_or_else(Default::default, |(used, shape)| (Some(used), shape));
        self.add_projections(&subject, &mut shape, &mut faults);
        self.mend(&mut shape);
        let complete = !lost_items(&faults);
        let (mut cut, mut cutters) = (shape.pieces.clone(), self.cutters(&subject, None, &mut faults));
        self.cut(subject.entity, &mut cut, &mut cutters, &mut faults);
        let link = subject.link();
        let own = faults.iter().map(|fault| Diagnostic::new(fault, Some(&link)));
        let diagnostics = own.chain(cutters.iter().flat_map(Cutter::diagnostics)).collect();
        Host { representation, body: shape.pieces, complete, cutters, cut, diagnostics }
    }

    /// Subtracts a host's openings from its shape, and notes in its element which they were and how it went.
    pub(super) fn subtract(&self, host: &Subject, shape: &mut Shape, element: &mut Element, faults: &mut Vec<Fault>) {
        let mut cutters = self.cutters(host, Some(shape), faults);
        let mut kernel = None;
        if cutters.iter().any(|cutter| !cutter.solids.is_empty()) {
            self.mend(shape);
            kernel = self.cut(host.entity, &mut shape.pieces, &mut cutters, faults);
        }
        let failed = cutters.iter().any(|cutter| cutter.failed);
        let subtracted = cutters.iter().filter(|cutter| cutter.reached && !cutter.failed);
        element.subtraction = (kernel.is_some() || failed).then(|| Subtraction {
            kernel: kernel.unwrap_or(Kernel::Polygon),
            openings: subtracted.map(|cutter| cutter.step_id).collect(),
            failed,
        });
        element.diagnostics.extend(cutters.iter().flat_map(Cutter::diagnostics));
        element.openings.reserve_exact(cutters.len());
        element.openings.extend(cutters.into_iter().map(Cutter::into_link));
    }

    /// Makes a shape fit to be cut: mended pieces in its own frame, and no mapped items.
    fn mend(&self, shape: &mut Shape) {
        *shape = Shape { pieces: shape.hosts(self.options.tolerance), ..Shape::default() };
    }

    /// Unites each projection with the first piece of the host that it comes near, or else makes it a piece.
    pub(super) fn add_projections(&self, host: &Subject, shape: &mut Shape, faults: &mut Vec<Fault>) {
        let projections = self.model.relations.projections(host.handle);
        if projections.is_empty() {
            return;
        }
        self.mend(shape);
        let tolerance = self.options.tolerance;
        let boxes: Vec<_> = shape.pieces.iter().map(|piece| piece.solid.bounds().grown(tolerance)).collect();
        let mut additions = vec![Vec::new(); boxes.len()];
        for projection in projections.iter().map(|&projection| self.subject(projection)) {
            let Ok(transform) = self.relative(&projection, host).map_err(|fault| faults.push(fault)) else { continue };
            for mut piece in self.pieces(&projection, faults) {
                piece.solid.transform(&transform);
                let bounds = piece.solid.bounds();
                let joins =
                    |&index: &usize| piece.closed && shape.pieces[index].closed && boxes[index].overlaps(&bounds);
                match (0..boxes.len()).find(joins) {
                    Some(index) => additions[index].push(piece),
                    None => shape.pieces.push(piece),
                }
            }
        }
        for (index, added) in additions.iter().enumerate().filter(|(_, added)| !added.is_empty()) {
            let solids: Vec<_> = added.iter().map(|piece| &piece.solid).collect();
            let union = boolean::unite(&shape.pieces[index].solid, &solids, tolerance);
            shape.pieces[index].solid = union.solid;
            for &(skipped, _) in &union.skipped {
                faults.push(
                    host.entity.fault(Code::CutFailed, "could not be united with a projection, which overlaps it"),
                );
                shape.pieces.push(added[skipped].clone());
            }
        }
    }

    /// Subtracts from each piece the cutters that come near it, all at once. Gives the worst kernel that was needed.
    fn cut(
        &self,
        host: Entity,
        pieces: &mut [Piece],
        cutters: &mut [Cutter],
        faults: &mut Vec<Fault>,
    ) -> Option<Kernel> {
        let solids: Vec<(usize, &Solid)> = (0..)
            .zip(&*cutters)
            .flat_map(|(owner, cutter)| cutter.solids.iter().map(move |solid| (owner, solid)))
            .collect();
        let mut tree = BoxTree::default();
        tree.refill(solids.iter().map(|(_, solid)| solid.bounds()), pieces.len());
        let (mut worst, mut near, mut verdicts) = (None, Vec::new(), vec![None; cutters.len()]);
        for piece in pieces.iter_mut() {
            near.clear();
            tree.overlapping(&piece.solid.bounds(), |number| near.push(number as usize));
            if near.is_empty() {
                continue;
            }
            near.sort_unstable();
            near.iter().for_each(|&number| _ = verdicts[solids[number].0].get_or_insert(Ok(())));
            let operands: Vec<_> = near.iter().map(|&number| solids[number].1).collect();
            let cut = boolean::subtract(&piece.solid, &operands, self.options.tolerance);
            cut.skipped.into_iter().for_each(|(index, why)| verdicts[solids[near[index]].0] = Some(Err(why)));
            piece.solid = cut.solid;
            worst = worst.max(Some(Kernel::from(cut.kernel)));
        }

        for (cutter, verdict) in cutters.iter_mut().zip(verdicts) {
            cutter.reached = verdict.is_some();
            if let Some(Err(refusal)) = verdict {
                let (code, why) = match refusal {
                    Refusal::Open => (Code::UnusableCutter, "is not a closed solid"),
                    Refusal::Failed => (Code::CutFailed, "defeated both kernels"),
                };
                let message = format!("#{} {why}, and was not cut from {host:?}", cutter.step_id);
                cutter.faults.push(Fault::new(code, cutter.step_id, message));
                cutter.failed = true;
            }
        }
        if worst == Some(Kernel::Surface) {
            faults.push(host.fault(Code::OpenHost, "is not closed, so its openings were trimmed and have no reveals"));
        }
        if worst.is_some() && pieces.iter().all(|piece| piece.solid.is_empty()) {
            faults.push(host.fault(Code::HostConsumed, "lies wholly within its openings"));
        }
        worst
    }
}

impl From<boolean::Kernel> for Kernel {
    fn from(kernel: boolean::Kernel) -> Kernel {
        match kernel {
            boolean::Kernel::Polygon => Kernel::Polygon,
            boolean::Kernel::Fallback => Kernel::Fallback,
            boolean::Kernel::Surface => Kernel::Surface,
        }
    }
}
