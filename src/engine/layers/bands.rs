//! Builds the *band* of each layer: the solid between its two boundaries, which reaches past the body elsewhere.

use glam::{DAffine3, DVec2, DVec3};

use super::axis::Rung;
use super::sides::Sags;
use super::stack::Stack;
use crate::geometry::tolerance::{LAYER_MARGIN, RUNG_GAP};
use crate::geometry::{Bounds, Solid};
use crate::shape::Piece;
use crate::shape::curve::ring::{self, Corner};
use crate::shape::profile::Profile;
use crate::shape::sweep::extrude;
use crate::sort::Sort;

pub struct Bands<'s> {
    stack: &'s Stack,
    /// Where the boundaries turn or end, in order.
    rungs: Vec<(Rung, Sags)>,
    /// The body's range along the axis in x, of offsets in y, and of heights in z.
    range: Bounds,
}

impl<'s> Bands<'s> {
    /// The bands that divide all of `pieces`, which have some vertex.
    pub fn new(stack: &'s Stack, pieces: &[Piece]) -> Bands<'s> {
        let Stack { datum, sides, .. } = stack;
        let axis = &datum.axis;
        let range = Bounds::of(pieces.iter().flat_map(|piece| &piece.solid.vertices).map(|&vertex| {
            let location = datum.locate(vertex);
            DVec3::new(location.along, location.offset, datum.local(vertex).z)
        }));
        let [from, to] = if axis.is_loop { [0.0, axis.length()] } else { [range.min.x, range.max.x] };
        // Where a side has chords, they replace those of the axis.
        let joints = axis.joints().filter(|(rung, is_smooth)| !is_smooth || sides.sags(rung).is_none());
        let joints = joints.map(|(rung, _)| (rung, true));
        let ends = [from, to].into_iter().filter(|_| !axis.is_loop);
        let others = sides.corners().chain(ends).map(|along| (axis.rung(along), false));
        let last = if axis.is_loop { to - RUNG_GAP } else { to };
        let mut rungs: Vec<_> = joints.chain(others).filter(|(rung, _)| (from..=last).contains(&rung.along)).collect();
        rungs.stable_sort_by(|a, b| a.0.along.total_cmp(&b.0.along));
        if rungs.len() > 2 {
            rungs.dedup_by(|next, kept| {
                let is_same = next.0.along - kept.0.along < RUNG_GAP;
                if is_same && next.1 {
                    *kept = *next;
                }
                is_same
            });
        }
        let rungs = rungs.into_iter().map(|(rung, _)| (rung, sides.sags(&rung).unwrap_or_default())).collect();
        Bands { stack, rungs, range }
    }

    /// The band of the layer at this position in the stack. `None` if the body ends short of it. Its faces are all
    /// flat, so that the kernel keeps their chords.
    pub fn of_layer(&self, position: usize) -> Option<Solid> {
        let (boundaries, Bounds { min, max }) = (&self.stack.boundaries, self.range.grown(LAYER_MARGIN));
        let sense = (boundaries[boundaries.len() - 1] - boundaries[0]).signum();
        let [first, second] = [position, position + 1].map(|index| match index {
            0 => -sense * f64::INFINITY,
            _ if index + 1 == boundaries.len() => sense * f64::INFINITY,
            _ => boundaries[index],
        });
        let [low, high] = [first.min(second).max(min.y), first.max(second).min(max.y)];
        if low >= high || self.rungs.len() < 2 {
            return None;
        }
        let [mut right, mut left] = [low, high].map(|offset| self.boundary(offset));
        let profile = if self.stack.datum.axis.is_loop {
            if ring::signed_area(&right) < 0.0 {
                (right, left) = (left, right);
                [&mut right, &mut left].into_iter().for_each(|each| ring::reverse(each));
            }
            Profile::new(right).with_hole(left)
        } else {
            right.extend(left.into_iter().rev());
            Profile::new(right)
        };
        let base = self.stack.datum.frame * DAffine3::from_translation(DVec3::Z * min.z);
        Some(extrude(&profile, DVec3::Z * (max.z - min.z), &base, true))
    }

    /// The corners of the boundary at an offset. Its end chords are drawn out past the body.
    fn boundary(&self, offset: f64) -> Vec<Corner> {
        let point = |(rung, sags): &(Rung, Sags)| rung.at(self.stack.sides.sagged(offset, *sags));
        let mut points: Vec<DVec2> = self.rungs.iter().map(point).collect();
        if !self.stack.datum.axis.is_loop {
            for (end, inner) in [(0, 1), (points.len() - 1, points.len() - 2)] {
                let outward = (points[end] - points[inner]).normalize_or_zero();
                points[end] += outward * LAYER_MARGIN;
            }
        }
        points.into_iter().map(Corner::sharp).collect()
    }
}
