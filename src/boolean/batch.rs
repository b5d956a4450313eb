//! Groups cutters into batches. The cutters of one batch have disjoint boxes, so each can be intersected with the host
//! independently of the others.
//!
//! It is a greedy colouring of the graph of overlapping boxes, in time linear in the number of overlaps.

use crate::geometry::{Bounds, BoxTree};

#[derive(Default)]
pub struct Batcher {
    tree: BoxTree,
    /// The batch of each box.
    batch_of: Vec<usize>,
    /// For each batch, one more than the last box that overlapped a member of it.
    blocked_for: Vec<usize>,
}

impl Batcher {
    /// Puts each cutter in the first batch in which its box meets no other, and gives the batches in order.
    pub fn group(&mut self, cutters: &[(usize, Bounds)]) -> Vec<Vec<usize>> {
        self.tree.refill(cutters.iter().map(|&(_, bounds)| bounds), cutters.len());
        self.batch_of.clear();
        self.blocked_for.clear();
        let mut batches: Vec<Vec<usize>> = Vec::new();
        for (place, (cutter, bounds)) in cutters.iter().enumerate() {
            self.tree.overlapping(bounds, |other| {
                if let Some(&batch) = self.batch_of.get(other as usize) {
                    self.blocked_for[batch] = place + 1;
                }
            });
            let batch = self.blocked_for.iter().position(|&last| last != place + 1).unwrap_or_else(|| {
                self.blocked_for.push(0);
                batches.push(Vec::new());
                batches.len() - 1
            });
            self.batch_of.push(batch);
            batches[batch].push(*cutter);
        }
        batches
    }
}
