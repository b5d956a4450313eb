//! Decides the order in which the cutters of an operation are cut.
//!
//! Each batch costs a pass over the host, so there must be few batches. Usually the cutters' own boxes show that few
//! suffice. Crowded cutters, such as large boxes that each shave a little off one edge, are taken in *waves* that
//! double in size, in a scattered order, as in a randomised incremental construction. Each wave is first intersected
//! with the host as it now is, which gives each cutter a *footprint*: the box of what it would still remove. Earlier
//! waves have removed most of what the cutters share, so few footprints overlap, and n cutters take O(log n) batches.

use super::attempt::Workspace;
use super::job::{CutterState, Job};
use super::operation::Operation;
use super::retry::{self, PERTURBATIONS};
use crate::sort::Sort;

const FIRST_WAVE: usize = 4;

/// Cuts until no cutter is pending. One that fits no batch stays pending, and the shells of a split one become so.
pub fn cut_all(workspace: &mut Workspace, job: &mut Job) {
    let mut wave = None;
    loop {
        let mut pending: Vec<usize> = job.in_state(CutterState::Pending).collect();
        if pending.is_empty() || job.is_abandoned() || !workspace.budget.spend(pending.len()) {
            return;
        }
        if let Some(size) = wave {
            pending.unstable_sort_by_key(|cutter| cutter.reverse_bits());
            pending.truncate(size);
            // Only a host that shrinks keeps a cutter within its footprint.
            if job.settings.operation == Operation::Subtract && job.has_changed {
                workspace.find_footprints(job, &pending, PERTURBATIONS[0]);
            }
        }
        let taken = pending.len();
        pending.retain(|&cutter| job.cutters[cutter].state == CutterState::Pending);
        let batches = match job.settings.operation.can_batch() {
            true => workspace.batcher.group(&job.cutters, &pending, job.settings.batch_gap()),
            false => pending.iter().map(|&cutter| vec![cutter]).collect(),
        };
        let left_out = pending.len() - batches.iter().map(Vec::len).sum::<usize>();
        if wave.is_none() && 2 * left_out > taken {
            wave = Some(FIRST_WAVE);
            continue;
        }
        batches.iter().for_each(|batch| retry::cut_batch(workspace, job, batch));
        wave = wave.map(|_| 2 * (taken - left_out));
    }
}
