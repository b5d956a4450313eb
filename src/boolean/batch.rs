//! Groups cutters into batches. No two cutters of a batch touch within the host, so each can be intersected with the
//! host independently of the others.
//!
//! It is a greedy colouring of the graph of cutters that may touch: those whose boxes overlap, and whose oriented boxes
//! do too. The cost is linear in the number of overlapping boxes.

use super::job::JobCutter;
use crate::geometry::BoxTree;

/// One bit for each batch.
type Batches = u32;

#[derive(Default)]
pub struct Batcher {
    tree: BoxTree,
    /// The batch of each candidate so far; zero if it is in none.
    batch_of: Vec<Batches>,
}

impl Batcher {
    /// Puts each of `candidates` in the first batch whose members are all more than `gap` from it.
    ///
    /// Those that fit none of 32 batches are left out. Once they are the greater part, so are all the rest: they are
    /// *crowded*, and their boxes say too little about where they really touch.
    pub fn group(&mut self, cutters: &[JobCutter], candidates: &[usize], gap: f64) -> Vec<Vec<usize>> {
        let candidate = |place: usize| &cutters[candidates[place]];
        // Skew cutters tend to come in parallel rows, whose boxes keep apart in the frame of any one of them.
        let sample = BoxTree::is_worth_building(candidates.len(), usize::MAX).then(|| candidate(candidates.len() / 2));
        let frame =
            sample.filter(|sample| !sample.has_footprint && sample.oriented().is_much_tighter_than(&sample.bounds));
        let box_of =
            |cutter: &JobCutter| frame.map_or(cutter.bounds, |frame| cutter.oriented().in_frame_of(frame.oriented()));
        self.tree
            .refill((0..candidates.len()).map(|place| box_of(candidate(place)).grown(gap / 2.0)), candidates.len());
        let may_touch = |a: &JobCutter, b: &JobCutter| {
            a.bounds.grown(gap).overlaps(&b.bounds) && !a.oriented().is_clear_of(b.oriented(), gap)
        };
        self.batch_of.clear();
        let (mut batches, mut left_out) = (Vec::<Vec<usize>>::new(), 0);
        for (place, bounds) in self.tree.boxes().iter().enumerate() {
            let mut blocked: Batches = 0;
            self.tree.overlapping(bounds, |other| {
                let batch = self.batch_of.get(other as usize).map_or(0, |batch| batch & !blocked);
                if batch != 0 && may_touch(candidate(place), candidate(other as usize)) {
                    blocked |= batch;
                }
            });
            let batch = blocked.trailing_ones();
            self.batch_of.push(Batches::checked_shl(1, batch).unwrap_or(0));
            if batch < Batches::BITS {
                batches.resize_with(batches.len().max(batch as usize + 1), Vec::new);
                batches[batch as usize].push(candidates[place]);
            } else {
                left_out += 1;
                if 2 * left_out > place {
                    break;
                }
            }
        }
        batches
    }
}
