//! Finds which of many boxes a query touches.
//!
//! It is a linear bounding volume hierarchy, after Lauterbach and others, *Fast BVH construction on GPUs* (2009): the
//! boxes are sorted along a Morton curve, and split where their keys first differ. It builds in linear time, which
//! matters most here, since a boolean builds new trees for every batch.
//!
//! Consecutive boxes that lie close together, as the faces of most meshes do, are sorted as one cluster. Long boxes are
//! kept apart from the others, after Vinkler, Bittner and Havran, *Extended Morton codes* (2017).

use std::cell::Cell;
use std::ops::Range;

use glam::DVec3;

use super::Bounds;
use super::cluster::{Cluster, clusters};
use super::parallel::STEPS_PER_TASK;
use crate::pool;

/// Building a tree costs about as much as testing every box this many times, so fewer boxes, or fewer queries, are
/// served by a plain scan.
const WORTH_A_TREE: usize = 40;

/// About how many boxes a leaf holds, and the most that a cluster does.
const LEAF_SIZE: usize = 6;

/// A box is long if it spans more than this fraction of the space that the centres being sorted do.
const LONG: f64 = 0.25;

/// The bits of a Morton key for each axis. The two above them give the axis of a long box.
const BITS: u32 = 10;

/// The bits that one pass of the radix sort takes.
const DIGIT_BITS: u32 = 11;

/// Boxes, numbered in the order given, with a bounding volume hierarchy over them where that pays.
#[derive(Default)]
pub struct BoxTree {
    boxes: Vec<Bounds>,
    /// In depth-first order. Empty if the boxes are to be scanned.
    nodes: Vec<Node>,
    /// The numbers of the boxes of each cluster, leaf after leaf.
    clusters: Vec<Range<u32>>,
}

#[derive(Clone, Copy)]
struct Node {
    bounds: Bounds,
    /// Where its clusters start in `clusters`. Those of a leaf end where the next node's start.
    start: u32,
    /// How many nodes its subtree has: one for a leaf.
    size: u32,
}

impl BoxTree {
    /// A tree for any number of queries. It is built on this thread alone.
    pub fn new(boxes: Vec<Bounds>) -> BoxTree {
        let mut tree = BoxTree { boxes, ..BoxTree::default() };
        tree.build(usize::MAX, false);
        tree
    }

    /// Replaces the boxes, for about this many queries. A large tree is built on the thread pool.
    pub fn refill(&mut self, boxes: impl Iterator<Item = Bounds>, queries: usize) {
        self.boxes.clear();
        self.refill_with(queries, |list| list.extend(boxes));
    }

    /// As [`refill`](Self::refill), with a function that replaces the list of boxes.
    #[inline]
    pub fn refill_with(&mut self, queries: usize, fill: impl FnOnce(&mut Vec<Bounds>)) {
        fill(&mut self.boxes);
        self.build(queries, true);
    }

    /// Whether a hierarchy over this many boxes pays for this many queries.
    #[inline]
    pub fn is_worth_building(boxes: usize, queries: usize) -> bool {
        boxes.min(queries) > WORTH_A_TREE
    }

    #[inline]
    fn build(&mut self, queries: usize, may_fork: bool) {
        self.nodes.clear();
        if BoxTree::is_worth_building(self.boxes.len(), queries) {
            let clusters = clusters(self.boxes.iter().copied(), LEAF_SIZE);
            let mut items: Vec<u64> = (0..clusters.len() as u64).collect();
            let leaf_size = (LEAF_SIZE * clusters.len() / self.boxes.len()).max(1);
            self.nodes.reserve(3 * clusters.len() / leaf_size);
            let threads = if may_fork && items.len() > STEPS_PER_TASK { pool::current_num_threads() } else { 1 };
            Builder { clusters: &clusters, leaf_size, threads }.add_subtree(&mut items, 0, &mut self.nodes);
            self.clusters.clear();
            self.clusters.extend(items.iter().map(|&item| clusters[item as u32 as usize].numbers.clone()));
        }
    }

    pub fn boxes(&self) -> &[Bounds] {
        &self.boxes
    }

    /// Visits the boxes that pass `test`, which must also pass any box that holds one that does.
    #[inline]
    pub fn matching(&self, test: impl Fn(&Bounds) -> bool, mut each: impl FnMut(u32)) {
        if self.nodes.is_empty() {
            return (0..).zip(&self.boxes).filter(|(_, bounds)| test(bounds)).for_each(|(index, _)| each(index));
        }
        let mut next = 0;
        while let Some(node) = self.nodes.get(next) {
            let passes = test(&node.bounds);
            next += if passes { 1 } else { node.size as usize };
            if passes && node.size == 1 {
                let end = self.nodes.get(next).map_or(self.clusters.len(), |next| next.start as usize);
                for cluster in &self.clusters[node.start as usize..end] {
                    let boxes = cluster.clone().zip(&self.boxes[cluster.start as usize..cluster.end as usize]);
                    boxes.filter(|(_, bounds)| test(bounds)).for_each(|(index, _)| each(index));
                }
            }
        }
    }

    /// Whether a box that shares a point with `query` passes `test`. The search ends at the first.
    pub fn any_overlapping(&self, query: &Bounds, test: impl Fn(usize) -> bool) -> bool {
        let is_found = Cell::new(false);
        self.matching(|bounds| !is_found.get() && bounds.overlaps(query), |index| is_found.set(test(index as usize)));
        is_found.get()
    }

    /// Visits the boxes that share a point with `query`.
    #[inline]
    pub fn overlapping(&self, query: &Bounds, each: impl FnMut(u32)) {
        self.matching(|bounds| bounds.overlaps(query), each);
    }
}

/// Builds subtrees over *items*: words with a key in the upper half and the number of a cluster in the lower.
#[derive(Clone, Copy)]
struct Builder<'b> {
    clusters: &'b [Cluster],
    /// The most clusters in a leaf.
    leaf_size: usize,
    threads: usize,
}

impl Builder<'_> {
    #[inline]
    fn bounds(self, item: u64) -> Bounds {
        self.clusters[item as u32 as usize].bounds
    }

    /// Appends the nodes over `items`, which start at `start` among all, and gives their box.
    fn add_subtree(self, items: &mut [u64], start: usize, nodes: &mut Vec<Node>) -> Bounds {
        let root = nodes.len();
        nodes.push(Node { bounds: Bounds::EMPTY, start: start as u32, size: 1 });
        if items.len() <= self.leaf_size {
            nodes[root].bounds = Bounds::around(items.iter().map(|&item| self.bounds(item)));
            return nodes[root].bounds;
        }
        let differing_bits = |items: &[u64]| (items[0] ^ items[items.len() - 1]) >> 32;
        // Boxes that share a key, as all do at the root, get keys on a grid of their own.
        if differing_bits(items) == 0 {
            self.sort(items);
        }
        let middle = match differing_bits(items).checked_ilog2() {
            Some(bit) => items.partition_point(|item| item >> (32 + bit) & 1 == 0),
            None => items.len() / 2,
        };
        // The nodes of a forked subtree are copied, so there are only a few levels of forks.
        let min_fork = (STEPS_PER_TASK / 2).max(self.clusters.len() / (4 * self.threads));
        let forks = self.threads > 1 && middle.min(items.len() - middle) > min_fork;
        let (low, high) = items.split_at_mut(middle);
        let (first, second) = if forks {
            let mut later = Vec::with_capacity(3 * high.len() / self.leaf_size);
            let boxes = pool::join(
                || self.add_subtree(low, start, nodes),
                || self.add_subtree(high, start + middle, &mut later),
            );
            nodes.append(&mut later);
            boxes
        } else {
            (self.add_subtree(low, start, nodes), self.add_subtree(high, start + middle, nodes))
        };
        (nodes[root].bounds, nodes[root].size) = (first.union(second), (nodes.len() - root) as u32);
        nodes[root].bounds
    }

    /// Gives each item the key of its box, and sorts them by it.
    fn sort(self, items: &mut [u64]) {
        let centre = |item: u64| self.bounds(item).centre();
        let extent = Bounds::of(items.iter().map(|&item| centre(item)).filter(|centre| centre.is_finite()));
        let last_cell = f64::from((1 << BITS) - 1);
        let scale = last_cell / extent.size().max_element();
        for item in items.iter_mut() {
            // An empty box has no centre, and may go in any cell.
            let DVec3 { x, y, z } = ((centre(*item) - extent.min) * scale).min(DVec3::splat(last_cell));
            let size = self.bounds(*item).size();
            let long_axis =
                if size.max_element() * scale > LONG * last_cell { 1 + size.max_position() as u32 } else { 0 };
            let key = spread(x as u32) | spread(y as u32) << 1 | spread(z as u32) << 2 | long_axis << (3 * BITS);
            *item = u64::from(key) << 32 | u64::from(*item as u32);
        }
        if items.len() < 1 << (DIGIT_BITS - 1) {
            return items.sort_unstable();
        }
        let mut spare = items.to_vec();
        counting_sort(&spare, items, 32);
        counting_sort(items, &mut spare, 32 + DIGIT_BITS);
        counting_sort(&spare, items, 32 + 2 * DIGIT_BITS);
    }
}

/// Puts two zeros between each two of the lowest ten bits.
#[inline]
fn spread(cell: u32) -> u32 {
    [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)]
        .into_iter()
        .fold(cell, |bits, (shift, mask)| (bits | bits << shift) & mask)
}

/// Sorts stably by the digit that starts at bit `shift`.
fn counting_sort(from: &[u64], to: &mut [u64], shift: u32) {
    let (digit, mut starts) = (|item: u64| (item >> shift) as usize % (1 << DIGIT_BITS), [0u32; 1 << DIGIT_BITS]);
    from.iter().for_each(|&item| starts[digit(item)] += 1);
    starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
    for &item in from {
        to[starts[digit(item)] as usize] = item;
        starts[digit(item)] += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tree_finds_what_a_scan_finds_among_spread_clustered_equal_and_empty_boxes() {
        let place = |n: u32| DVec3::new(f64::from(n * 7 % 101), f64::from(n * 13 % 59), f64::from(n % 17));
        let boxes = (0..9000).map(|n| match n % 4 {
            0 => Bounds::of([place(n), place(n) + 3.0]),
            1 => Bounds::of([place(n) / 1e6]),
            2 => Bounds::of([DVec3::ONE, DVec3::splat(2.0)]),
            _ => Bounds::EMPTY,
        });
        let mut tree = BoxTree::default();
        tree.refill(boxes, usize::MAX);
        for query in (0..50).map(|n| Bounds::of([place(n) / f64::from(n + 1).powi(3), place(n + 1) / 2.0])) {
            let mut found = Vec::new();
            tree.overlapping(&query, |index| found.push(index));
            found.sort_unstable();
            assert!(found.into_iter().eq((0..9000).filter(|&index| tree.boxes()[index as usize].overlaps(&query))));
        }
    }
}
