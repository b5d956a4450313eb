//! Finds which of many boxes a query touches.

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, TraversalAction};

use super::Bounds;

/// Building a tree costs about as much as testing every box this many times, so fewer boxes, or fewer queries, are
/// served by a plain scan.
const WORTH_A_TREE: usize = 96;

/// Boxes, numbered in the order given, with a bounding volume hierarchy over them where that pays.
#[derive(Default)]
pub struct BoxTree {
    boxes: Vec<Bounds>,
    /// The tree, and the box that each of its leaves stands for.
    hierarchy: Option<(Bvh, Vec<u32>)>,
}

impl BoxTree {
    pub fn new(boxes: Vec<Bounds>) -> BoxTree {
        let mut tree = BoxTree { boxes, hierarchy: None };
        tree.prepare(usize::MAX);
        tree
    }

    /// Replaces the boxes, for about this many queries.
    pub fn refill(&mut self, boxes: impl Iterator<Item = Bounds>, queries: usize) {
        self.boxes.clear();
        self.boxes.extend(boxes);
        self.prepare(queries);
    }

    /// Whether a hierarchy over this many boxes pays for this many queries.
    #[inline]
    pub fn is_worth_building(boxes: usize, queries: usize) -> bool {
        boxes.min(queries) > WORTH_A_TREE
    }

    fn prepare(&mut self, queries: usize) {
        // The builder sorts boxes by their centres and areas, which must be numbers. Empty ones match nothing anyway.
        let filled = || self.boxes.iter().enumerate().filter(|(_, bounds)| !bounds.is_empty());
        let is_finite = |(_, bounds): (usize, &Bounds)| bounds.size().length_squared().is_finite();
        self.hierarchy =
            (BoxTree::is_worth_building(self.boxes.len(), queries) && filled().all(is_finite)).then(|| {
                let (numbers, leaves): (Vec<u32>, Vec<Aabb>) =
                    filled().map(|(number, bounds)| (number as u32, Aabb::new(bounds.min, bounds.max))).unzip();
                (Bvh::from_leaves(BvhBuildStrategy::Binned, &leaves), numbers)
            });
    }

    pub fn boxes(&self) -> &[Bounds] {
        &self.boxes
    }

    /// Visits the boxes that pass `test`, which must also pass any box that holds one that does.
    #[inline]
    pub fn matching(&self, test: impl Fn(&Bounds) -> bool, mut each: impl FnMut(u32)) {
        let Some((hierarchy, numbers)) = &self.hierarchy else {
            return (0..).zip(&self.boxes).filter(|(_, bounds)| test(bounds)).for_each(|(index, _)| each(index));
        };
        hierarchy.traverse(|node| {
            if !test(&Bounds { min: node.mins(), max: node.maxs() }) {
                return TraversalAction::Prune;
            }
            node.leaf_data().into_iter().for_each(|leaf| each(numbers[leaf as usize]));
            TraversalAction::Continue
        });
    }

    /// Visits the boxes that share a point with `query`.
    #[inline]
    pub fn overlapping(&self, query: &Bounds, each: impl FnMut(u32)) {
        self.matching(|bounds| bounds.overlaps(query), each);
    }
}
