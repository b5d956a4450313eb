//! Distributes the elements among threads, starting with those that are likely to take longest.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::element;
use crate::engine::context::Context;
use crate::engine::mesh::MeshBuilder;
use crate::engine::model::Model;
use crate::engine::select::products::SceneEntry;
use crate::pool::{self, prelude::*};
use crate::scene::Element;
use crate::sort::Sort;

/// How many bytes of STEP text take as long to build into geometry as one opening takes to cut.
const OPENING_WEIGHT: usize = 4096;

/// How many times the mean an element must weigh to be started early. The others stay in the file's order, in which
/// their records are near each other in memory.
const HEAVY: usize = 8;

/// Builds each entry and passes it through `finish`, until that breaks or the call stops. An element that the stop may
/// have cut short is not passed on. The results are in the order of `entries`.
pub(super) fn run<'c, T: Send + Sync>(
    context: &Context,
    entries: &[SceneEntry],
    new_builder: impl Fn() -> MeshBuilder<'c> + Sync,
    finish: impl Fn(Element) -> ControlFlow<(), T> + Sync,
) -> Vec<T> {
    let order = heavy_first(&context.model, entries);
    let results: Vec<OnceLock<T>> = entries.par_iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    (0..pool::current_num_threads().min(entries.len())).into_par_iter().with_max_len(1).for_each(|_| {
        let mut builder = new_builder();
        while let Some(&position) = order.get(next.fetch_add(1, Ordering::Relaxed)) {
            let element = element::build(context, entries[position], &mut builder);
            if context.budget().is_stopped() {
                return;
            }
            match finish(element) {
                ControlFlow::Continue(result) => _ = results[position].set(result),
                ControlFlow::Break(()) => next.store(order.len(), Ordering::Relaxed),
            }
        }
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// The order to build in, as indices into `entries`. Exporters write a product's geometry next to the product, so the
/// number of bytes since the previous product estimates its cost.
fn heavy_first(model: &Model, entries: &[SceneEntry]) -> Vec<usize> {
    let mut previous = 0;
    let weigh = |&SceneEntry { product, .. }: &SceneEntry| {
        let offset = model.entity(product).offset;
        let text = offset.saturating_sub(std::mem::replace(&mut previous, offset));
        text + OPENING_WEIGHT * model.relations.openings(product).len()
    };
    let weights: Vec<usize> = entries.iter().map(weigh).collect();
    let threshold = weights.iter().sum::<usize>() / weights.len().max(1) * HEAVY;
    let (mut heavy, light): (Vec<_>, Vec<_>) = (0..entries.len()).partition(|&position| weights[position] > threshold);
    heavy.stable_sort_by_key(|&position| std::cmp::Reverse(weights[position]));
    heavy.extend(light);
    heavy
}
