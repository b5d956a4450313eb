//! The chords of the two sides of a curved wall.
//!
//! A layer may be thinner than the sag of a chord, so a boundary with chords of its own would cross the wall's faces.
//! Each boundary therefore turns wherever either side does, and sags as they do, in proportion to how near it is.

use glam::DVec2;

use super::axis::{Location, Rung};
use super::datum::Datum;
use crate::geometry::tolerance::RUNG_GAP;
use crate::shape::Piece;
use crate::sort::Sort;

/// The right side and the left side. Both are empty along a straight axis.
#[derive(Default)]
pub struct Sides([Side; 2]);

#[derive(Default)]
struct Side {
    /// The offset of the curve that its chords stand for.
    offset: f64,
    /// Once settled, they are in order of both their ends.
    chords: Vec<Chord>,
}

/// The ends of a face seen from above, in order along the axis.
struct Chord([(DVec2, Location); 2]);

/// How far each side is to the left of its curve, at one rung.
#[derive(Clone, Copy, Default)]
pub struct Sags([f64; 2]);

impl Chord {
    fn from(&self) -> f64 {
        self.0[0].1.along
    }

    fn to(&self) -> f64 {
        self.0[1].1.along
    }

    /// The offset at which a rung meets it.
    fn offset(&self, rung: &Rung) -> Option<f64> {
        let [from, to] = self.0.map(|(point, _)| point);
        Some((from - rung.point).perp_dot(to - from) / rung.across.perp_dot(to - from)).filter(|at| at.is_finite())
    }
}

impl Side {
    /// Takes the median offset of its corners, and forgets the faces further than `reach` from that, as in a niche.
    fn settle(&mut self, reach: f64) {
        let mut offsets: Vec<f64> = self.chords.iter().flat_map(|chord| chord.0.map(|end| end.1.offset)).collect();
        offsets.stable_sort_by(f64::total_cmp);
        self.offset = offsets.get(offsets.len() / 2).copied().unwrap_or_default();
        self.chords.retain(|chord| chord.0.iter().all(|end| (end.1.offset - self.offset).abs() <= reach));
        self.chords.stable_sort_by(|a, b| a.from().total_cmp(&b.from()).then(b.to().total_cmp(&a.to())));
        self.chords.dedup_by(|next, kept| next.to() <= kept.to() + RUNG_GAP);
    }

    fn sag(&self, rung: &Rung) -> Option<f64> {
        let first = self.chords.partition_point(|chord| chord.to() + RUNG_GAP < rung.along);
        let chord = self.chords.get(first).filter(|chord| chord.from() - RUNG_GAP <= rung.along)?;
        Some(chord.offset(rung)? - self.offset)
    }
}

impl Sides {
    /// `deflection` is the greatest distance between a curve and its chords.
    pub fn of(datum: &Datum, pieces: &[Piece], deflection: f64) -> Sides {
        let mut sides = Sides::default();
        if !datum.axis.is_curved() {
            return sides;
        }
        for face in pieces.iter().flat_map(|piece| piece.solid.faces()) {
            let Some(is_left) = datum.curved_side(face) else { continue };
            let middle = datum.axis.rung(datum.locate(face.mean_point()).along);
            let points = face.points().map(|point| datum.local(point).truncate());
            let order = |a: &DVec2, b: &DVec2| a.perp_dot(middle.across).total_cmp(&b.perp_dot(middle.across));
            let Some(ends) = points.clone().min_by(order).zip(points.max_by(order)) else { continue };
            let mut ends = [ends.0, ends.1].map(|point| (point, datum.axis.locate(point)));
            let chords = &mut sides.0[usize::from(is_left)].chords;
            if ends[0].1.along > ends[1].1.along && datum.axis.is_loop {
                // It spans the place where a loop closes, and so is both the first chord and the last.
                let mut first = ends;
                first[0].1.along -= datum.axis.length();
                ends[1].1.along += datum.axis.length();
                chords.push(Chord(first));
            }
            chords.push(Chord(ends));
        }
        sides.0.iter_mut().for_each(|side| side.settle(2.0 * deflection));
        sides
    }

    /// The offsets of the two curves, if both sides have chords.
    pub fn offsets(&self) -> Option<[f64; 2]> {
        let [right, left] = &self.0;
        (!right.chords.is_empty() && !left.chords.is_empty() && right.offset < left.offset)
            .then_some([right.offset, left.offset])
    }

    /// How far along the axis each end of a chord is.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(|side| &side.chords).flat_map(|chord| [chord.from(), chord.to()])
    }

    /// `None` if neither side has a chord there. Where only one has, the other sags as it does.
    pub fn sags(&self, rung: &Rung) -> Option<Sags> {
        let [right, left] = self.0.each_ref().map(|side| side.sag(rung));
        Some(Sags([right.or(left)?, left.or(right)?]))
    }

    /// Where the boundary at `offset` lies, between sides that sag so.
    pub fn sagged(&self, offset: f64, Sags([right, left]): Sags) -> f64 {
        let share = self.offsets().map_or(0.0, |[low, high]| ((offset - low) / (high - low)).clamp(0.0, 1.0));
        offset + right + (left - right) * share
    }
}
