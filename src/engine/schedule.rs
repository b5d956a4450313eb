//! Sharing the elements out among threads, the heavy ones first.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::cache::EqualMeshes;
use super::draw::Bench;
use super::selection::Member;
use super::{Model, Workshop};
use crate::scene::Element;

/// How many bytes of geometry take as long to build as one opening takes to cut.
const OPENING_WEIGHT: usize = 4096;

/// How many times the mean an element must weigh to be started early. The others stay in the file's order, in which
/// their records are near each other in memory.
const HEAVY: usize = 8;

/// Builds each member and passes it through `finish`, until that breaks. The results are in the members' order.
pub(super) fn run<T: Send + Sync>(
    workshop: &Workshop,
    members: &[Member],
    equal: Option<&EqualMeshes>,
    finish: impl Fn(Element) -> ControlFlow<(), T> + Sync,
) -> Vec<T> {
    let order = heavy_first(&workshop.model, members);
    let results: Vec<OnceLock<T>> = members.par_iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    (0..rayon::current_num_threads().min(members.len())).into_par_iter().with_max_len(1).for_each(|_| {
        let mut bench = Bench::new(workshop, equal);
        while let Some(&position) = order.get(next.fetch_add(1, Ordering::Relaxed)) {
            match finish(workshop.element(members[position], &mut bench)) {
                ControlFlow::Continue(result) => _ = results[position].set(result),
                ControlFlow::Break(()) => next.store(order.len(), Ordering::Relaxed),
            }
        }
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// Positions in `members`. Exporters write a product's geometry next to the product, so the text between one product
/// and the next tells its weight without being read.
fn heavy_first(model: &Model, members: &[Member]) -> Vec<usize> {
    let mut previous = 0;
    let weigh = |&Member { product, .. }: &Member| {
        let offset = model.entity(product).offset;
        let text = offset.saturating_sub(std::mem::replace(&mut previous, offset));
        text + OPENING_WEIGHT * model.relations.openings(product).len()
    };
    let weights: Vec<usize> = members.iter().map(weigh).collect();
    let threshold = weights.iter().sum::<usize>() / weights.len().max(1) * HEAVY;
    let (mut heavy, light): (Vec<_>, Vec<_>) = (0..members.len()).partition(|&position| weights[position] > threshold);
    heavy.sort_by_key(|&position| std::cmp::Reverse(weights[position]));
    heavy.extend(light);
    heavy
}
