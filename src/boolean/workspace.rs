//! Runs an operation round by round, in buffers that each thread keeps from one host to the next.

use std::cell::Cell;

use glam::DVec3;
use rayon::prelude::*;

use super::boundary::{Boundary, Measures};
use super::deal::{Dealer, Turn};
use super::operand::Operand;
use super::operation::{Operation, Part};
use super::round::{BEARINGS, Bearing, Round};
use super::shells::Shells;
use super::splice::{Patch, Splicer, Unfit};
use super::tidy::Tidier;
use super::trace::Tracer;
use super::verify::{Flaw, verify};
use super::weld::Welder;
use super::{Cut, Kernel, Refusal, fallback};
use crate::geometry::{Bounds, BoxTree, Solid, tolerance};

/// How many cutters one thread traces at a time: enough to be worth handing over.
const BATCH: usize = 64;

/// A thread lets go of buffers that have grown to hold more edges than this.
const MAX_EDGES_KEPT: usize = 1 << 16;

/// An operation under way.
struct Job<'a> {
    operation: Operation,
    cutters: &'a [&'a Solid],
    origin: DVec3,
    flush: f64,
    weld: f64,
    is_surface: bool,
    measures: Measures,
    has_changed: bool,
    kernel: Kernel,
    skipped: Vec<(usize, Refusal)>,
    /// The solids that compound cutters are made of, to be cut after the rest.
    shells: Vec<(usize, Solid)>,
}

impl Job<'_> {
    /// Surveys the host for a round of these cutters.
    fn begin<'a>(&self, host: &'a mut Host, turns: &[Turn], bearing: Bearing) -> Round<'a> {
        let Host { operand, edge_boxes } = host;
        operand.probe.clone_from(&operand.boundary.vertices);
        operand.survey(bearing.up, turns.iter().map(|&(_, cutter)| self.cutters[cutter].vertices.len() / 2).sum());
        let boundary = &operand.boundary;
        edge_boxes
            .refill(boundary.edges.iter().map(|edge| Bounds::of(edge.ends.map(|v| boundary.point(v)))), turns.len());
        let &Job { operation, measures, is_surface, origin, flush, weld, .. } = self;
        let flush = flush * bearing.latitude;
        let has_curves = boundary.facets.iter().any(|facet| facet.appearance.smooth);
        Round { operation, host: operand, edge_boxes, measures, is_surface, has_curves, origin, flush, weld, bearing }
    }
}

#[derive(Default)]
struct Host {
    operand: Operand,
    edge_boxes: BoxTree,
}

#[derive(Default)]
pub struct Workspace {
    host: Host,
    result: Boundary,
    tracer: Tracer,
    patches: Vec<Patch>,
    splicer: Splicer,
    shells: Shells,
    tidier: Tidier,
    dealer: Dealer,
    turns: Vec<Turn>,
    boxes: Vec<Bounds>,
}

thread_local!(static SPARE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });

fn is_in_range(solid: &Solid) -> bool {
    solid.vertices.iter().all(|vertex| vertex.abs().cmplt(DVec3::splat(tolerance::MAX_COORDINATE)).all())
}

impl Workspace {
    /// Lends this thread's workspace. A task that rayon starts meanwhile on the same thread gets a new one.
    pub fn with<T>(work: impl FnOnce(&mut Workspace) -> T) -> T {
        let mut workspace = SPARE.take().unwrap_or_default();
        let result = work(&mut workspace);
        if workspace.host.operand.boundary.edges.capacity() <= MAX_EDGES_KEPT {
            SPARE.set(Some(workspace));
        }
        result
    }

    pub fn run(&mut self, operation: Operation, host: &Solid, cutters: &[&Solid], flush: f64) -> Cut {
        if !is_in_range(host) {
            return Cut::refused(host, cutters.len());
        }
        let bounds = host.bounds();
        let mut job = self.load(operation, host, &bounds, cutters, flush);
        let boundary = &mut self.host.operand.boundary;
        if job.is_surface && operation == Operation::Unite {
            // A surface has no inside to hide the others in.
            let mut solid = host.clone();
            cutters.iter().for_each(|other| solid.append(other));
            return Cut { solid, kernel: Kernel::Surface, skipped: Vec::new() };
        }
        if !job.is_surface
            && operation != Operation::Unite
            && let Some(shells) = self.shells.separate(host, boundary)
        {
            return Cut::joined(shells.iter().map(|shell| self.run(operation, shell, cutters, flush)));
        }
        self.tidier.merge_flat(boundary, job.weld);

        let mut turns = std::mem::take(&mut self.turns);
        self.deal(&mut job, &bounds, &mut turns);
        turns.chunk_by(|a, b| a.0 == b.0).for_each(|round| self.cut(&mut job, round));
        self.turns = turns;

        let solid = if job.has_changed { self.host.operand.boundary.unload(job.origin) } else { Some(host.clone()) };
        let Some(solid) = solid else { return Cut::refused(host, cutters.len()) };
        let mut cut = Cut { solid, kernel: job.kernel, skipped: job.skipped };
        if !job.shells.is_empty() {
            let (owners, shells): (Vec<usize>, Vec<&Solid>) = job.shells.iter().map(|(owner, s)| (owner, s)).unzip();
            let rest = self.run(operation, &cut.solid, &shells, flush);
            cut.skipped.extend(rest.skipped.into_iter().map(|(shell, refusal)| (owners[shell], refusal)));
            (cut.solid, cut.kernel) = (rest.solid, cut.kernel.max(rest.kernel));
        }
        cut.sorted()
    }

    fn load<'a>(
        &mut self,
        operation: Operation,
        host: &Solid,
        bounds: &Bounds,
        cutters: &'a [&'a Solid],
        flush: f64,
    ) -> Job<'a> {
        let is_far = !bounds.is_empty() && bounds.centre().abs().max_element() > tolerance::FAR_FROM_ORIGIN;
        let origin = if is_far { bounds.centre().round() } else { DVec3::ZERO };
        let flush = flush.max(tolerance::CLEARANCE / tolerance::WELD_SHARE);
        let weld = (flush * tolerance::WELD_SHARE).min(tolerance::WELD);
        let boundary = &mut self.host.operand.boundary;
        let measures = boundary.load(host, origin);
        let is_surface = !boundary.is_closed();
        let kernel = if is_surface { Kernel::Surface } else { Kernel::Polygon };
        let (has_changed, skipped, shells) = Default::default();
        Job { operation, cutters, origin, flush, weld, is_surface, measures, has_changed, kernel, skipped, shells }
    }

    /// Gives a turn to each cutter that can make a difference to a host within `bounds`.
    fn deal(&mut self, job: &mut Job, bounds: &Bounds, turns: &mut Vec<Turn>) {
        turns.clear();
        self.boxes.clear();
        for (index, cutter) in job.cutters.iter().enumerate() {
            let around = cutter.bounds().grown(2.0 * job.flush);
            if !is_in_range(cutter) {
                job.skipped.push((index, Refusal::Failed));
            } else if job.operation != Operation::Subtract || around.overlaps(bounds) {
                turns.push((index, index));
                self.boxes.push(around);
            }
        }
        if job.operation.takes_unions() {
            self.dealer.deal(turns, &self.boxes);
        }
    }

    /// Cuts one round. If that fails, its halves are cut apart, so that only the cutter at fault goes to the fallback.
    fn cut(&mut self, job: &mut Job, turns: &[Turn]) {
        if BEARINGS.iter().any(|&bearing| self.cut_polygons(job, turns, bearing).is_ok()) {
            return;
        }
        let &[(_, cutter)] = turns else {
            let (first, second) = turns.split_at(turns.len() / 2);
            self.cut(job, first);
            return self.cut(job, second);
        };
        if job.is_surface || self.cut_triangles(job, cutter).is_none() {
            job.skipped.push((cutter, Refusal::Failed));
        }
    }

    fn cut_polygons(&mut self, job: &mut Job, turns: &[Turn], bearing: Bearing) -> Result<(), Flaw> {
        let round = job.begin(&mut self.host, turns, bearing);
        let Workspace { tracer, patches, splicer, result, .. } = self;
        patches.resize_with(turns.len().div_ceil(BATCH), Patch::default);
        if let [patch] = &mut patches[..] {
            tracer.trace(&round, job.cutters, turns, patch)?;
        } else {
            let trace = |tracer: &mut Tracer, (turns, patch)| tracer.trace(&round, job.cutters, turns, patch);
            turns.par_chunks(BATCH).zip(&mut *patches).with_max_len(1).try_for_each_init(Tracer::default, trace)?;
        }
        let unfit: Vec<_> = patches.iter_mut().flat_map(|patch| patch.unfit.drain(..)).collect();
        let volume = patches.iter().map(|patch| patch.volume).sum();

        let (host, part) = (&round.host.boundary, job.operation.host_part());
        let keeps_host = unfit.len() == turns.len() || patches.iter().all(Patch::is_empty) && part == Part::Outside;
        if !keeps_host {
            splicer.splice(host, part, patches, result)?;
            patches.truncate(1);
            if !splicer.welds.is_empty() {
                self.tidier.weld(result, &splicer.welds, host.vertices.len() as u32, job.weld);
            }
            let first_new_face = result.compact(host.facets.len());
            result.link();
            job.measures = verify(&round, result, first_new_face, volume)?;
            job.has_changed = true;
            std::mem::swap(&mut self.host.operand.boundary, result);
        }
        for (cutter, unfit) in unfit {
            match unfit {
                Unfit::Refused(refusal) => job.skipped.push((cutter, refusal)),
                Unfit::Compound(shells) => job.shells.extend(shells.into_iter().map(|shell| (cutter, shell))),
            }
        }
        Ok(())
    }

    /// Cuts with the cutter's probe in the fallback kernel, and tidies and verifies that result like any other.
    fn cut_triangles(&mut self, job: &mut Job, cutter: usize) -> Option<()> {
        let host = self.host.operand.boundary.unload(DVec3::ZERO)?;
        let round = job.begin(&mut self.host, &[(0, cutter)], BEARINGS[0]);
        let volume = self.tracer.prepare(&round, job.cutters[cutter]).ok()?;
        let mut probe = self.tracer.cutter.boundary.unload(DVec3::ZERO)?;
        if self.tracer.is_clear() {
            probe.vertices.clone_from(&self.tracer.cutter.probe);
        }

        let result = &mut self.result;
        result.load(&fallback::apply(job.operation, &host, &probe)?, DVec3::ZERO);
        let mut welder = Welder::default();
        let welds = welder.find((0..).zip(result.vertices.iter().copied()), 0, job.weld);
        self.tidier.weld(result, welds, 0, job.weld);
        result.compact(0);
        result.link();
        job.measures = verify(&round, result, 0, volume).ok()?;
        (job.has_changed, job.kernel) = (true, Kernel::Fallback);
        std::mem::swap(&mut self.host.operand.boundary, result);
        Some(())
    }

    /// A subtraction by the fallback kernel alone.
    #[cfg(test)]
    pub fn subtract_triangles(&mut self, host: &Solid, cutter: &Solid, flush: f64) -> Option<Solid> {
        let cutters = [cutter];
        let mut job = self.load(Operation::Subtract, host, &host.bounds(), &cutters, flush);
        self.cut_triangles(&mut job, 0)?;
        self.host.operand.boundary.unload(job.origin)
    }
}
