//! A host's Body, with its projections added and its openings subtracted, in its own frame and in `f64`.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DAffine3;

use super::edits::Added;
use super::workshop::lost_items;
use super::{Subject, Workshop};
use crate::boolean::{self, Refusal};
use crate::diagnostic::{Code, Fault};
use crate::geometry::{Bounds, BoxTree, Solid};
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::ifc::{Class, Entity};
use crate::scene::{Diagnostic, Kernel, Link, Subtraction};
use crate::shape::{Piece, Shape};

/// An opening that voids a host.
pub(super) enum Void<'w> {
    Authored { opening: Box<Subject<'w>>, inherited: bool },
    Added(&'w Added),
}

/// What an opening removes, in its own frame.
#[derive(Clone)]
pub(super) struct Opening {
    solids: Vec<Solid>,
    faults: Vec<Fault>,
}

/// An opening in the frame of one host.
pub(crate) struct Cutter {
    pub step_id: u64,
    /// None for an opening that is not to be cut, or that has no shape.
    pub solids: Vec<Solid>,
    /// Whether any of it could not be built or subtracted.
    pub failed: bool,
    /// Whether it came near enough to a piece of the host to be given to the kernel.
    reached: bool,
    faults: Vec<Fault>,
}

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
    /// `None` if no opening came near the Body.
    pub kernel: Option<Kernel>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Void<'_> {
    pub fn link(&self) -> Link {
        match self {
            Void::Authored { opening, .. } => opening.link(),
            Void::Added(added) => added.link(),
        }
    }
}

impl Workshop {
    /// Cuts a host's Body, whether or not it has a stored Mesh, and keeps every stage.
    pub(crate) fn host(&self, product: Handle) -> Host<'_> {
        let (subject, mut faults, mut diagnostics) = (self.subject(product), Vec::new(), Vec::new());
        let built = self.body(&Representations::read(subject.representation, &mut faults), &mut faults);
        let (representation, mut shape) = built.map_or_else(Default::default, |(used, shape)| (Some(used), shape));
        self.add_projections(&subject, &mut shape, &mut faults);
        self.mend(&mut shape);
        let (complete, voids) = (!lost_items(&faults), self.voids(product));
        let mut cutters = self.cutters(&subject, &voids, None);
        let mut cut = shape.pieces.clone();
        let kernel = self.cut(subject.entity, &mut cut, &mut cutters, &mut faults);
        let link = subject.link();
        diagnostics.extend(faults.iter().map(|fault| Diagnostic::new(fault, Some(&link))));
        report(&voids, &cutters, &mut diagnostics);
        Host { representation, body: shape.pieces, complete, cutters, cut, kernel, diagnostics }
    }

    /// The openings of `host`: its own, those of the wholes that it is part of, and those that an editor added.
    pub(super) fn voids(&self, host: Handle) -> Vec<Void<'_>> {
        let relations = &self.model.relations;
        let own = relations.openings(host).len();
        let authored = relations.all_openings(host).into_iter().enumerate();
        let authored = authored.filter(|(_, opening)| !self.edits.removed.contains(opening));
        let added = self.edits.added.iter().filter(|added| relations.inherits(host, added.host));
        authored
            .map(|(index, opening)| Void::Authored {
                opening: Box::new(self.subject(opening)),
                inherited: index >= own,
            })
            .chain(added.map(Void::Added))
            .collect()
    }

    /// Subtracts the openings from `shape`. Its mapped items stay shared if no opening comes near.
    pub(super) fn subtract(
        &self,
        host: &Subject,
        voids: &[Void],
        shape: &mut Shape,
        faults: &mut Vec<Fault>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Subtraction> {
        let mut reach = Bounds::EMPTY;
        shape.visit(|each| {
            reach = reach.union(placed(bounds(each.shape.pieces.iter().map(|piece| &piece.solid)), &each.transform));
        });
        let mut cutters = self.cutters(host, voids, Some(reach));
        if cutters.iter().any(|cutter| !cutter.solids.is_empty()) {
            self.mend(shape);
        }
        let kernel = self.cut(host.entity, &mut shape.pieces, &mut cutters, faults);
        report(voids, &cutters, diagnostics);
        let failed = cutters.iter().any(|cutter| cutter.failed);
        let subtracted = cutters.iter().filter(|cutter| cutter.reached && !cutter.failed);
        (kernel.is_some() || failed).then(|| Subtraction {
            kernel: kernel.unwrap_or(Kernel::Polygon),
            openings: subtracted.map(|cutter| cutter.step_id).collect(),
            failed,
        })
    }

    /// The openings in the host's frame, without the solids that lie outside `reach`.
    fn cutters(&self, host: &Subject, voids: &[Void], reach: Option<Bounds>) -> Vec<Cutter> {
        let cutter = |void: &Void| {
            let shared: Arc<Opening>;
            let (step_id, opening, transform) = match void {
                Void::Authored { opening, inherited: false } => {
                    (opening.entity.id, Cow::Owned(self.opening(opening)), self.relative(opening, host))
                }
                Void::Authored { opening, inherited: true } => {
                    shared = self.inherited.get(opening.handle, || self.opening(opening));
                    (opening.entity.id, Cow::Borrowed(&*shared), self.relative(opening, host))
                }
                Void::Added(added) => {
                    let opening = Opening { solids: vec![added.solid.clone()], faults: Vec::new() };
                    let whole = self.relative(&self.subject(added.host), host);
                    (added.step_id, Cow::Owned(opening), whole.map(|whole| whole * added.placement))
                }
            };
            let (mut solids, mut faults) = (Vec::new(), opening.faults.clone());
            let near =
                |transform| reach.is_none_or(|reach| reach.overlaps(&placed(bounds(&opening.solids), transform)));
            match &transform {
                Ok(transform) if near(transform) => {
                    solids = opening.into_owned().solids;
                    solids.iter_mut().for_each(|solid| solid.transform(transform));
                }
                Ok(_) => {}
                Err(fault) => faults.push(fault.clone()),
            }
            Cutter { step_id, solids, failed: lost_items(&faults), reached: false, faults }
        };
        voids.iter().map(cutter).collect()
    }

    fn opening(&self, opening: &Subject) -> Opening {
        let mut faults = Vec::new();
        let cuts = !opening.entity.is_a(Class::IfcEarthworksCut);
        let pieces = if cuts { self.pieces(opening, &mut faults) } else { Vec::new() };
        Opening { solids: pieces.into_iter().map(|piece| piece.solid).collect(), faults }
    }

    /// The solids of an opening or a projection, in its own frame.
    pub(crate) fn pieces(&self, feature: &Subject, faults: &mut Vec<Fault>) -> Vec<Piece> {
        let mut choice = Representations::read(feature.representation, faults);
        choice.fallback = choice.fallback.or(choice.mesh.filter(|_| choice.body.is_none()));
        self.body(&choice, faults).map_or_else(Vec::new, |(_, shape)| shape.cutters(self.options.tolerance, faults))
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

/// Lists each cutter's faults under its opening.
fn report(voids: &[Void], cutters: &[Cutter], diagnostics: &mut Vec<Diagnostic>) {
    for (void, cutter) in voids.iter().zip(cutters) {
        diagnostics.extend(cutter.faults.iter().map(|fault| Diagnostic::new(fault, Some(&void.link()))));
    }
}

fn bounds<'s>(solids: impl IntoIterator<Item = &'s Solid>) -> Bounds {
    solids.into_iter().map(Solid::bounds).fold(Bounds::EMPTY, Bounds::union)
}

/// A box around a moved box.
fn placed(bounds: Bounds, transform: &DAffine3) -> Bounds {
    if bounds.is_empty() {
        return bounds;
    }
    let (centre, reach) = (transform.transform_point3(bounds.centre()), transform.matrix3.abs() * bounds.size() / 2.0);
    Bounds { min: centre - reach, max: centre + reach }
}
