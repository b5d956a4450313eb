//! Deals cutters into rounds, so that those of one round keep apart and can be cut at once.

use crate::geometry::{Bounds, BoxTree};

#[derive(Default)]
pub struct Dealer {
    tree: BoxTree,
    /// For each round, one more than the last cutter that was barred from it.
    barred: Vec<usize>,
}

/// A cutter's turn: the round that it is cut in, and its place in the caller's list.
pub type Turn = (usize, usize);

impl Dealer {
    /// Puts each cutter in the first round where its box meets no other, and sorts the turns.
    pub fn deal(&mut self, turns: &mut [Turn], boxes: &[Bounds]) {
        self.tree.refill(boxes.iter().copied(), boxes.len());
        self.barred.clear();
        for (cutter, bounds) in boxes.iter().enumerate() {
            self.tree.overlapping(bounds, |other| {
                if (other as usize) < cutter {
                    self.barred[turns[other as usize].0] = cutter + 1;
                }
            });
            turns[cutter].0 = self.barred.iter().position(|&last| last != cutter + 1).unwrap_or_else(|| {
                self.barred.push(0);
                self.barred.len() - 1
            });
        }
        turns.sort_unstable();
    }
}
