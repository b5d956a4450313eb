//! The corners of a polygon, linked into loops and put in the order in which a sweep meets them.

use std::collections::BTreeMap;

use glam::DVec2;

use crate::sort::Sort;

/// A polygon made ready for one sweep. An edge is named by the corner that it leaves.
#[derive(Default)]
pub struct Outline {
    pub next: Vec<u32>,
    pub previous: Vec<u32>,
    /// The corners in sweep order, each with its key.
    pub order: Vec<(i64, u32)>,
    /// Each corner's place in `order`.
    pub rank: Vec<u32>,
    /// The edges that were relinked to a coincident corner: the start, the end as given, and the new end.
    diverted: Vec<[u32; 3]>,
}

/// Whether two corners are one vertex.
pub type Same<'a> = &'a dyn Fn(usize, usize) -> bool;

/// An integer that sorts as the number does.
fn ordinal(number: f64) -> i64 {
    let bits = (number + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Outline {
    pub fn prepare(&mut self, points: &[DVec2], loop_ends: &[u32], direction: DVec2) {
        self.diverted.clear();
        self.next.clear();
        self.previous.clear();
        let mut start = 0;
        for &end in loop_ends {
            self.next.extend((start..end).map(|corner| if corner + 1 == end { start } else { corner + 1 }));
            self.previous.extend((start..end).map(|corner| if corner == start { end - 1 } else { corner - 1 }));
            start = end;
        }
        self.order.clear();
        self.order.extend((0..start).map(|corner| (ordinal(points[corner as usize].dot(direction)), corner)));
        self.order.unstable_sort_by_key(|&(key, _)| key);

        let mut order = std::mem::take(&mut self.order);
        for level in order.chunk_by_mut(|a, b| a.0 == b.0).filter(|level| level.len() > 1) {
            level.stable_sort_by_key(|&(_, corner)| ordinal(direction.perp_dot(points[corner as usize])));
            let together = level.chunk_by_mut(|a, b| points[a.1 as usize] == points[b.1 as usize]);
            together.filter(|corners| corners.len() > 1).for_each(|corners| self.separate(corners, points, direction));
        }
        self.rank.resize(order.len(), 0);
        (0..).zip(&order).for_each(|(rank, &(_, corner))| self.rank[corner as usize] = rank);
        self.order = order;
    }

    /// Appends the triangles of no area that make up the difference between the loops as given and as relinked, for
    /// corners that lie on one point and yet are different vertices.
    pub fn bridge(&self, same: Same, out: &mut Vec<[u32; 3]>) {
        let is_proper =
            |&[a, b, c]: &[u32; 3]| [(a, b), (b, c), (c, a)].iter().all(|&(p, q)| !same(p as usize, q as usize));
        out.extend(self.diverted.iter().copied().filter(is_proper));
        // Those triangles leave an edge from each old end to its replacement. These edges form cycles: fan each one.
        let mut successors: BTreeMap<u32, u32> = self.diverted.iter().map(|&[_, old, new]| (old, new)).collect();
        while let Some((first, mut corner)) = successors.pop_first() {
            while let Some(next) = successors.remove(&corner) {
                out.extend(Some([first, next, corner]).filter(is_proper));
                corner = next;
            }
        }
    }

    /// Relinks corners that lie on one point so that their insides do not overlap, and orders them so that regions
    /// end before others begin.
    fn separate(&mut self, corners: &mut [(i64, u32)], points: &[DVec2], direction: DVec2) {
        let centre = points[corners[0].1 as usize];
        let towards = |corner: u32| points[corner as usize] - centre;
        // A repeated point in a loop has no direction to sort by. Its corners stay as they are linked.
        if corners.iter().any(|&(_, corner)| towards(self.next[corner as usize]) == DVec2::ZERO) {
            return;
        }
        // Anticlockwise, a corner's inside runs from the edge that leaves it to the next edge that arrives.
        let mut spokes = Vec::with_capacity(2 * corners.len());
        for &(_, corner) in corners.iter() {
            let (from, to) = (self.previous[corner as usize], self.next[corner as usize]);
            spokes.push((ordinal(towards(from).to_angle()), false, from));
            spokes.push((ordinal(towards(to).to_angle()), true, corner));
        }
        spokes.stable_sort();
        if !spokes[0].1 {
            spokes.rotate_left(1);
        }
        if spokes.chunks_exact(2).all(|pair| pair[0].1 && !pair[1].1) {
            for pair in spokes.chunks_exact(2) {
                let (corner, from) = (pair[0].2, pair[1].2);
                if self.next[from as usize] != corner {
                    self.diverted.push([from, self.next[from as usize], corner]);
                }
                (self.previous[corner as usize], self.next[from as usize]) = (from, corner);
            }
        }
        corners.stable_sort_by_key(|&(_, corner)| {
            let [from, to] = [self.previous[corner as usize], self.next[corner as usize]].map(towards);
            let ahead = [from, to].iter().filter(|spoke| spoke.dot(direction) > 0.0).count();
            (ahead, (to.perp_dot(from) > 0.0) == (ahead == 2))
        });
    }
}
