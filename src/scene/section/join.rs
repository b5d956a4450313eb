//! Joins open chains end to end: those of a solid whose faces are in several meshes, and those of an open surface that
//! has cracks or faces that point either way.

use glam::DVec2;

use super::slice::Chain;
use crate::geometry::tolerance::SECTION_GAP;
use crate::geometry::{Bounds, BoxTree};
use crate::sort::Sort;

/// Joins each open chain to the nearest end within [`SECTION_GAP`], until it closes or there is none. A joined chain
/// belongs to the instance that gives most of its length.
pub fn join(chains: &mut Vec<Chain>) {
    let pieces: Vec<Chain> = chains.extract_if(.., |chain| !chain.is_closed).collect();
    if pieces.is_empty() {
        return;
    }
    let ends = pieces.iter().flat_map(|piece| [piece.points[0], piece.points[piece.points.len() - 1]]);
    let ends = BoxTree::new(ends.map(around).collect());
    let mut joiner = Joiner { pieces: &pieces, ends, is_used: vec![false; pieces.len()] };
    chains.extend((0..pieces.len()).filter_map(|first| joiner.grow(first)));
}

fn around(point: DVec2) -> Bounds {
    Bounds::of([point.extend(0.0)])
}

struct Joiner<'p> {
    pieces: &'p [Chain],
    /// The first and the last point of each piece.
    ends: BoxTree,
    is_used: Vec<bool>,
}

impl Joiner<'_> {
    /// The chain that grows from a piece, unless that is in one already.
    fn grow(&mut self, first: usize) -> Option<Chain> {
        if std::mem::replace(&mut self.is_used[first], true) {
            return None;
        }
        let (mut points, mut members) = (self.pieces[first].points.clone(), vec![first]);
        let mut is_closed = self.extend(&mut points, &mut members, false);
        if !is_closed {
            points.reverse();
            is_closed = self.extend(&mut points, &mut members, true);
            points.reverse();
        }

        let mut members: Vec<&Chain> = members.into_iter().map(|piece| &self.pieces[piece]).collect();
        members.stable_sort_by_key(|piece| piece.instance);
        let steps = |piece: &&Chain| piece.points.windows(2).map(|step| step[0].distance(step[1])).sum::<f64>();
        let shares = members.chunk_by(|a, b| a.instance == b.instance);
        let lengths = shares.map(|share| (share.iter().map(steps).sum::<f64>(), share[0].instance));
        let (_, instance) = lengths.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Chain { points, is_closed, instance, is_two_sided: members.iter().any(|piece| piece.is_two_sided) })
    }

    /// Adds pieces after the last point, and returns whether the chain has closed. Of ends that are equally near, it
    /// takes one whose piece runs its way, which is `backward` if the points have been reversed.
    fn extend(&mut self, points: &mut Vec<DVec2>, members: &mut Vec<usize>, backward: bool) -> bool {
        loop {
            let last = points[points.len() - 1];
            let mut nearest = None;
            self.ends.overlapping(&around(last).grown(SECTION_GAP), |end| {
                let (piece, is_last) = (end as usize / 2, end % 2 == 1);
                let gap = self.ends.boxes()[end as usize].min.truncate().distance(last);
                let candidate = (gap, is_last != backward, piece, is_last);
                if !self.is_used[piece] && gap <= SECTION_GAP && nearest.is_none_or(|nearest| candidate < nearest) {
                    nearest = Some(candidate);
                }
            });
            if points.len() > 2 && last.distance(points[0]) <= nearest.map_or(SECTION_GAP, |(gap, ..)| gap) {
                return true;
            }
            let Some((gap, _, piece, is_last)) = nearest else { return false };
            self.is_used[piece] = true;
            members.push(piece);
            points.pop_if(|_| gap == 0.0);
            let start = points.len();
            points.extend(&self.pieces[piece].points);
            if is_last {
                points[start..].reverse();
            }
        }
    }
}
