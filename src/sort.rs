//! Sorts that take little code in WebAssembly.
//!
//! The standard library compiles several kilobytes for each call of a sort. Here all calls share one sort of indices,
//! which is slower for long lists. Other platforms use the standard library's.

use std::cmp::Ordering;

/// The longest list that is sorted by insertion.
const SHORT: usize = 20;

/// For every sort but those of plain integers, whose code is shared anyway.
pub trait Sort<T> {
    fn stable_sort_by(&mut self, order: impl Fn(&T, &T) -> Ordering);

    fn stable_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.stable_sort_by(|a, b| key(a).cmp(&key(b)));
    }

    fn stable_sort(&mut self)
    where
        T: Ord,
    {
        self.stable_sort_by(T::cmp);
    }

    /// Faster, where the order of equal items does not matter.
    fn unstable_sort_by(&mut self, order: impl Fn(&T, &T) -> Ordering);

    #[inline]
    fn unstable_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.unstable_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Sort<T> for [T] {
    #[inline]
    fn stable_sort_by(&mut self, order: impl Fn(&T, &T) -> Ordering) {
        if cfg!(target_family = "wasm") { compact_sort(self, order) } else { self.sort_by(order) }
    }

    #[inline]
    fn unstable_sort_by(&mut self, order: impl Fn(&T, &T) -> Ordering) {
        if cfg!(target_family = "wasm") { compact_sort(self, order) } else { self.sort_unstable_by(order) }
    }
}

fn compact_sort<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= SHORT {
        for next in 1..items.len() {
            let mut at = next;
            while at > 0 && order(&items[at], &items[at - 1]).is_lt() {
                items.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    let sources = sorted_indices(items.len(), &|a, b| order(&items[a], &items[b]));
    permute(sources, &mut |a, b| items.swap(a, b));
}

#[inline(never)]
fn sorted_indices(count: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..count);
    indices.sort_by(|&a, &b| order(a, b));
    indices
}

/// Brings the item at `sources[i]` to `i`, one cycle of the permutation at a time.
#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut at = start;
        while sources[at] != start {
            let source = std::mem::replace(&mut sources[at], at);
            swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn compact_sort_gives_the_order_of_the_standard_one(keys in prop::collection::vec(0..12_u8, 0..3 * SHORT)) {
            let mut items: Vec<(usize, u8)> = Vec::from_iter(keys.into_iter().enumerate());
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.1);
            compact_sort(&mut items, |a, b| a.1.cmp(&b.1));
            prop_assert_eq!(items, expected);
        }
    }
}
