//! Separates loops that are in near contact, which rounding may have made to cross.
//!
//! Only the copy of the points that guides the sweep is changed. The triangles keep the corners where they were.

use glam::DVec2;

use super::outline::Outline;
use crate::geometry::{Bounds, BoxTree};

/// The most edges that a corner is compared with, so that a tangle of long edges takes no quadratic time.
const MAX_NEIGHBOURS: usize = 64;

/// `points` with corners within `width` of each other welded, and each corner that near an edge moved clear of it, to
/// the side on which its own edges lie. Also whether some corner had more neighbours than were examined.
pub fn separated(points: &[DVec2], Outline { next, previous, .. }: &Outline, width: f64) -> (Vec<DVec2>, bool) {
    let around = |ends: [DVec2; 2]| Bounds::of(ends.map(|end| end.extend(0.0))).grown(width);
    let edges = BoxTree::new(points.iter().zip(next).map(|(&from, &to)| around([from, points[to as usize]])).collect());
    let (mut nearby, mut is_limited) = (Vec::new(), false);
    let mut find = |point: DVec2, each: &mut dyn FnMut(usize)| {
        let is_wanted = std::cell::Cell::new(true);
        edges.matching(
            |bounds| is_wanted.get() && bounds.contains(point.extend(0.0)),
            |edge| {
                nearby.push(edge as usize);
                is_wanted.set(nearby.len() < MAX_NEIGHBOURS);
            },
        );
        is_limited |= !is_wanted.get();
        nearby.drain(..).for_each(each);
    };

    let mut joined = points.to_vec();
    for (corner, &point) in points.iter().enumerate() {
        find(point, &mut |other| {
            if other < corner && joined[other].distance(point) <= width {
                joined[corner] = joined[other];
            }
        });
    }
    let mut separated = joined.clone();
    for (corner, &point) in joined.iter().enumerate() {
        find(point, &mut |edge| {
            let (from, to) = (joined[edge], joined[next[edge] as usize]);
            let left = (to - from).normalize_or_zero().perp();
            let height = |point: DVec2| left.dot(point - from);
            if height(point).abs() < width && (point - from).dot(to - point) > 0.0 {
                let side = height(joined[previous[corner] as usize]) + height(joined[next[corner] as usize]);
                separated[corner] += left * (width.copysign(side) - height(point));
            }
        });
    }
    (separated, is_limited)
}
