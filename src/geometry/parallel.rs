//! Loops that run on the thread pool when they are long enough to gain from it, with the same result either way.
//!
//! None of these may run inside a `OnceLock`'s initialiser or under a lock: a thread that waits for its subtasks takes
//! on other tasks, which may need the same lock.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::OnceLock;

use crate::pool::{self, prelude::*};
use crate::sort::Sort;

/// About how many cheap steps, each of some tens of nanoseconds, are worth handing to another thread.
pub const STEPS_PER_TASK: usize = 2048;

/// As [`OnceLock::get_or_init`], for a `build` that uses the thread pool. No lock is held while it runs, so two threads
/// may both run it.
pub fn get_or_build<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let built = build();
        cell.get_or_init(|| built)
    })
}

/// Runs two closures, in parallel if together they take enough `steps`.
#[inline]
pub fn join<A: Send, B: Send>(steps: usize, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    if steps > STEPS_PER_TASK { pool::join(a, b) } else { (a(), b()) }
}

/// Replaces the contents of `out` by `item` of each index below `count`.
#[inline]
pub fn map<T: Send>(out: &mut Vec<T>, count: usize, item: impl Fn(usize) -> T + Sync) {
    if count > 2 * STEPS_PER_TASK {
        return (0..count).into_par_iter().with_min_len(STEPS_PER_TASK).map(&item).collect_into_vec(out);
    }
    out.clear();
    out.extend((0..count).map(item));
}

/// Sorts by an order in which no two items are equal, so that the result is the same however it is reached.
#[inline]
pub fn sort<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync) {
    if items.len() > 2 * STEPS_PER_TASK { items.par_sort_unstable_by(order) } else { items.unstable_sort_by(order) }
}

/// As [`map`], for items that are pairs.
#[inline]
pub fn unzip<A: Send, B: Send>(
    first: &mut Vec<A>,
    second: &mut Vec<B>,
    count: usize,
    item: impl Fn(usize) -> (A, B) + Sync,
) {
    if count > STEPS_PER_TASK {
        return (0..count).into_par_iter().with_min_len(STEPS_PER_TASK / 2).map(&item).unzip_into_vecs(first, second);
    }
    first.clear();
    second.clear();
    for (a, b) in (0..count).map(item) {
        first.push(a);
        second.push(b);
    }
}

/// Replaces the contents of `out` by what `append` adds for consecutive ranges of the indices below `count`, in order.
#[inline]
pub fn flat_map<T: Send>(
    out: &mut Vec<T>,
    count: usize,
    per_task: usize,
    append: impl Fn(Range<usize>, &mut Vec<T>) + Sync,
) {
    out.clear();
    if count <= per_task || pool::current_num_threads() == 1 {
        return append(0..count, out);
    }
    let task = |start: usize| {
        let mut part = Vec::new();
        append(start..count.min(start + per_task), &mut part);
        part
    };
    let parts: Vec<Vec<T>> = (0..count).into_par_iter().step_by(per_task).map(task).collect();
    out.reserve(parts.iter().map(Vec::len).sum());
    parts.into_iter().for_each(|mut part| out.append(&mut part));
}
