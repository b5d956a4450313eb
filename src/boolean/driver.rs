//! Runs one operation: loads the host, groups the cutters into batches, and cuts one batch after another.

use std::cell::Cell;

use super::attempt::{Job, Workspace};
use super::batch::Batcher;
use super::operation::Operation;
use super::outcome::{Cut, Kernel, Refusal};
use super::retry;
use super::shells::ShellSplitter;
use crate::geometry::{Bounds, Solid};

/// A thread frees buffers that have grown to hold more edges than this.
const MAX_EDGES_KEPT: usize = 1 << 16;

/// The buffers that each thread keeps from one operation to the next.
#[derive(Default)]
struct Driver {
    workspace: Workspace,
    splitter: ShellSplitter,
    batcher: Batcher,
    candidates: Vec<(usize, Bounds)>,
}

thread_local!(static SPARE: Cell<Option<Box<Driver>>> = const { Cell::new(None) });

/// Applies `operation` to `host` and each of `cutters`.
///
/// Operands have outward faces on shared vertices. Cutters may touch and overlap. A cutter's face within `tolerance`
/// of a face of the host or of another cutter is flush with it. A face that comes from a cutter stays smooth or flat,
/// and except in a union takes the host's style. A host that nothing touches comes back unchanged.
pub fn apply(operation: Operation, host: &Solid, cutters: &[&Solid], tolerance: f64) -> Cut {
    // The buffers are taken out, since rayon may start another operation on this thread while this one waits.
    let mut driver = SPARE.take().unwrap_or_default();
    let cut = driver.run(operation, host, cutters, tolerance);
    if driver.workspace.host.mesh.edges.capacity() <= MAX_EDGES_KEPT {
        SPARE.set(Some(driver));
    }
    cut
}

impl Driver {
    fn run(&mut self, operation: Operation, host: &Solid, cutters: &[&Solid], tolerance: f64) -> Cut {
        if !host.is_in_range() {
            return Cut::refused(host, cutters.len(), Refusal::OutOfRange);
        }
        let mut job = self.workspace.begin(operation, host, cutters, tolerance);
        let (settings, mesh) = (job.settings, &mut self.workspace.host.mesh);
        if settings.is_surface && operation == Operation::Unite {
            // A surface has no inside, so nothing of the others is removed.
            let mut solid = host.clone();
            cutters.iter().for_each(|other| solid.append(other));
            return Cut { solid, kernel: Kernel::Surface, ..Cut::default() };
        }
        if !settings.is_surface
            && operation != Operation::Unite
            && let Some(shells) = self.splitter.split(host, mesh)
        {
            return Cut::joined(shells.iter().map(|shell| self.run(operation, shell, cutters, tolerance)));
        }
        self.workspace.simplifier.merge_coplanar(mesh, settings.weld);

        for batch in self.batches(&mut job, &host.bounds()) {
            retry::cut_batch(&mut self.workspace, &mut job, &batch);
        }

        let mesh = &mut self.workspace.host.mesh;
        let solid = if job.has_changed { mesh.build_solid(settings.origin) } else { Some(host.clone()) };
        let Some(solid) = solid else { return Cut::refused(host, cutters.len(), Refusal::OutOfRange) };
        let mut cut = Cut { solid, kernel: job.kernel, skipped: job.skipped, ..Cut::default() };
        if !job.deferred_shells.is_empty() {
            let shells: Vec<&Solid> = job.deferred_shells.iter().map(|(_, shell)| shell).collect();
            let rest = self.run(operation, &cut.solid, &shells, tolerance);
            cut.skipped.extend(rest.skipped.into_iter().map(|(shell, why)| (job.deferred_shells[shell].0, why)));
            (cut.solid, cut.kernel) = (rest.solid, cut.kernel.max(rest.kernel));
        }
        cut.sorted()
    }

    /// The cutters that can change a host within `bounds`, in batches.
    fn batches(&mut self, job: &mut Job, bounds: &Bounds) -> Vec<Vec<usize>> {
        let operation = job.settings.operation;
        self.candidates.clear();
        for (index, cutter) in job.cutters.iter().enumerate() {
            let around = cutter.bounds().grown(2.0 * job.settings.tolerance);
            if !cutter.is_in_range() {
                job.skipped.push((index, Refusal::OutOfRange));
            } else if operation != Operation::Subtract || around.overlaps(bounds) {
                self.candidates.push((index, around));
            }
        }
        match operation.takes_unions() {
            true => self.batcher.group(&self.candidates),
            false => self.candidates.iter().map(|&(cutter, _)| vec![cutter]).collect(),
        }
    }
}
