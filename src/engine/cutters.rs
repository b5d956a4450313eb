//! The openings of a host, as solids in its frame.

use glam::DAffine3;
use rayon::prelude::*;

use super::edits::Added;
use super::workshop::lost_items;
use super::{Subject, Workshop};
use crate::diagnostic::{Code, Fault, Outcome};
use crate::geometry::{Bounds, BoxTree, Solid};
use crate::ifc::Class;
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::scene::{Diagnostic, Link};
use crate::shape::{Piece, Shape};

/// Fewer openings than this are not worth handing to another thread.
const BATCH: usize = 64;

/// An opening in the frame of one host.
#[derive(Clone)]
pub(crate) struct Cutter {
    pub step_id: u64,
    global_id: Box<str>,
    /// None for an opening that is not to be cut, or that has no shape.
    pub solids: Vec<Solid>,
    /// Whether any of it could not be built or subtracted.
    pub failed: bool,
    /// Whether it came near enough to a piece of the host to be given to the kernel.
    pub(super) reached: bool,
    pub(super) faults: Vec<Fault>,
}

/// The openings of an aggregate in its frame, built once for all its parts.
pub(super) struct Inherited {
    cutters: Vec<Cutter>,
    tree: BoxTree,
    /// Those that concern every part, since there is no telling where they would have cut.
    failed: Vec<u32>,
}

impl Cutter {
    fn new(Link { step_id, global_id }: Link, solids: Vec<Solid>, faults: Vec<Fault>) -> Cutter {
        Cutter { step_id, global_id, solids, failed: lost_items(&faults), reached: false, faults }
    }

    fn moved(mut self, transform: &Outcome<DAffine3>) -> Cutter {
        match transform {
            Ok(transform) => self.solids.iter_mut().for_each(|solid| solid.transform(transform)),
            Err(fault) => {
                (self.solids, self.failed) = (Vec::new(), true);
                self.faults.push(fault.clone());
            }
        }
        self
    }

    pub(super) fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let link = || Link { step_id: self.step_id, global_id: self.global_id.clone() };
        self.faults.iter().map(move |fault| Diagnostic::new(fault, Some(&link())))
    }

    pub(super) fn into_link(self) -> Link {
        Link { step_id: self.step_id, global_id: self.global_id }
    }
}

impl Workshop {
    /// The openings that void `host` itself.
    pub(super) fn opening_links(&self, host: Handle) -> Vec<Link> {
        let authored = self.model.relations.openings(host).iter().filter(|opening| self.edits.keeps(**opening));
        let added = self.edits.added.iter().filter(|added| added.host == host);
        authored.map(|&opening| self.link(opening)).chain(added.map(Added::link)).collect()
    }

    /// The openings of `host`: its own, those of the wholes that it is part of, and those that an editor added. Given
    /// the host's shape, it leaves out the openings of wholes that are nowhere near.
    pub(super) fn cutters(&self, host: &Subject, shape: Option<&Shape>, faults: &mut Vec<Fault>) -> Vec<Cutter> {
        let (relations, limit) = (&self.model.relations, self.options.limits.depth);
        let mut cutters = self.own_cutters(host);
        let (wholes, complete) = relations.voiding_wholes(host.handle, limit);
        if !complete {
            let what = format_args!("is part of more than {limit} wholes with openings; the outer ones do not cut it");
            faults.push(host.entity.fault(Code::LimitExceeded, what));
        }
        let reach = shape.filter(|_| !wholes.is_empty()).map(bounds);
        for whole in wholes.into_iter().map(|whole| self.subject(whole)) {
            let inherited = self.inherited.get(whole.handle, || Inherited::new(self.own_cutters(&whole)));
            let transform = self.relative(&whole, host);
            let reach =
                reach.zip(transform.as_ref().ok()).map(|(reach, transform)| reach.transformed(&transform.inverse()));
            let is_own = |cutter: &Cutter| {
                let opening = relations.product(cutter.step_id);
                opening.is_some_and(|opening| relations.openings(host.handle).binary_search(&opening).is_ok())
            };
            let near = inherited.near(reach).filter(|cutter| !is_own(cutter));
            cutters.extend(near.map(|cutter| cutter.clone().moved(&transform)));
        }
        for added in self.edits.added.iter().filter(|added| relations.inherits(host.handle, added.host)) {
            let transform = self.relative(&self.subject(added.host), host).map(|whole| whole * added.placement);
            cutters.push(Cutter::new(added.link(), vec![added.solid.clone()], Vec::new()).moved(&transform));
        }
        cutters
    }

    fn own_cutters(&self, host: &Subject) -> Vec<Cutter> {
        let cutter = |&opening: &Handle| {
            let (opening, mut faults) = (self.edits.keeps(opening).then(|| self.subject(opening))?, Vec::new());
            let cuts = !opening.entity.is_a(Class::IfcEarthworksCut);
            let pieces = if cuts { self.pieces(&opening, &mut faults) } else { Vec::new() };
            let solids = pieces.into_iter().map(|piece| piece.solid).collect();
            Some(Cutter::new(opening.link(), solids, faults).moved(&self.relative(&opening, host)))
        };
        match self.model.relations.openings(host.handle) {
            few if few.len() <= BATCH => few.iter().filter_map(cutter).collect(),
            many => many.par_iter().filter_map(cutter).collect(),
        }
    }

    /// The solids of an opening or a projection, in its own frame.
    pub(crate) fn pieces(&self, feature: &Subject, faults: &mut Vec<Fault>) -> Vec<Piece> {
        let mut choice = Representations::read(feature.representation, faults);
        choice.fallback = choice.fallback.or(choice.mesh.filter(|_| choice.body.is_none()));
        self.body(&choice, faults).map_or_else(Vec::new, |(_, shape)| shape.cutters(self.options.tolerance, faults))
    }
}

impl Inherited {
    fn new(cutters: Vec<Cutter>) -> Inherited {
        let tree = BoxTree::new(cutters.iter().map(|cutter| around(&cutter.solids)).collect());
        let failed = (0..).zip(&cutters).filter_map(|(number, cutter)| cutter.failed.then_some(number)).collect();
        Inherited { cutters, tree, failed }
    }

    /// Those that may cut something within `reach`, or all of them, in order.
    fn near(&self, reach: Option<Bounds>) -> impl Iterator<Item = &Cutter> {
        let mut numbers = self.failed.clone();
        match reach {
            Some(reach) => self.tree.overlapping(&reach, |number| numbers.push(number)),
            None => numbers.extend(0..self.cutters.len() as u32),
        }
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().map(|number| &self.cutters[number as usize])
    }
}

fn around<'s>(solids: impl IntoIterator<Item = &'s Solid>) -> Bounds {
    solids.into_iter().map(Solid::bounds).fold(Bounds::EMPTY, Bounds::union)
}

fn bounds(shape: &Shape) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    shape.visit(|each| {
        bounds = bounds.union(around(each.shape.pieces.iter().map(|piece| &piece.solid)).transformed(&each.transform));
    });
    bounds
}
