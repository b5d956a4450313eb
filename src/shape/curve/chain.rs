//! A curve as a chain of pieces, with the parameterisation that the standard gives it.

use std::f64::consts::TAU;
use std::mem::swap;

use glam::DVec3;

use super::piece::Piece;
use crate::diagnostic::{Code, Fault};
use crate::geometry::tolerance::{CURVE_GAP, CURVE_SEARCH, FULL_TURN_SLACK, WELD};
use crate::ifc::Entity;

/// The fault of a curve that is a single point.
#[cold]
pub fn no_length(curve: Entity) -> Fault {
    curve.fault(Code::DegenerateGeometry, "has no length")
}

/// What lies beyond a curve's pieces.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Bounded,
    /// Its one piece carries on both ways.
    Endless,
    /// Its one piece is a whole turn of a conic.
    Periodic,
}

/// An exact curve. It has at least one piece.
#[derive(Clone)]
pub struct Curve {
    pub(super) pieces: Vec<Piece>,
    /// The parameter at its start.
    pub(super) first: f64,
    /// The distance at its start, where distances are measured along a longer curve.
    pub(super) chainage: f64,
    pub(super) extent: Extent,
}

impl Curve {
    /// `None` if there are no pieces.
    pub(super) fn bounded(pieces: Vec<Piece>) -> Option<Curve> {
        (!pieces.is_empty()).then_some(Curve { pieces, first: 0.0, chainage: 0.0, extent: Extent::Bounded })
    }

    pub(super) fn single(piece: Piece, extent: Extent) -> Curve {
        Curve { pieces: vec![piece], first: 0.0, chainage: 0.0, extent }
    }

    pub fn start(&self) -> DVec3 {
        self.pieces[0].point(0.0)
    }

    pub fn end(&self) -> DVec3 {
        self.pieces[self.pieces.len() - 1].point(1.0)
    }

    pub fn is_closed(&self) -> bool {
        self.extent != Extent::Endless && self.start().distance(self.end()) <= CURVE_GAP
    }

    pub fn is_bounded(&self) -> bool {
        self.extent == Extent::Bounded
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// The parameters at its start and its end.
    pub fn range(&self) -> [f64; 2] {
        [self.first, self.first + self.span()]
    }

    /// The length of its parameter range.
    pub(super) fn span(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.span).sum()
    }

    pub fn length(&self) -> f64 {
        self.pieces.iter().map(Piece::length).sum()
    }

    /// Each piece with the parameter at its start.
    pub(super) fn ranges(&self) -> impl Iterator<Item = (f64, &Piece)> {
        self.pieces.iter().scan(self.first, |next, piece| Some((std::mem::replace(next, *next + piece.span), piece)))
    }

    pub fn reverse(&mut self) {
        self.pieces.reverse();
        self.pieces.iter_mut().for_each(|piece| swap(&mut piece.from, &mut piece.to));
    }

    pub fn reversed(mut self) -> Curve {
        self.reverse();
        self
    }

    /// The parameter of the point nearest to `target`.
    pub fn nearest(&self, target: DVec3) -> f64 {
        // Most edges run from one end of their curve to the other.
        if self.is_bounded() && target.distance(self.start()) <= WELD {
            return self.first;
        }
        if self.is_bounded() && target.distance(self.end()) <= WELD {
            return self.range()[1];
        }
        let candidates = self.ranges().map(|(start, piece)| {
            let share = piece.nearest(target);
            let share = if self.extent == Extent::Bounded { share.clamp(0.0, 1.0) } else { share };
            (start + share * piece.span, piece.point(share).distance_squared(target))
        });
        candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.first, |best| best.0)
    }

    /// The point at a parameter, and a vector along the curve there.
    pub fn at(&self, parameter: f64) -> (DVec3, DVec3) {
        let found = self.ranges().take_while(|&(start, _)| start <= parameter).filter(|(_, piece)| !piece.is_point());
        let (start, piece) = found.last().unwrap_or((self.first, &self.pieces[0]));
        piece.at((parameter - start) / piece.span)
    }

    /// The bank at its start.
    pub fn first_bank(&self) -> f64 {
        self.pieces[0].bank(0.0)
    }

    /// The part from one parameter to another. On a closed curve `forward` picks the way round, and equal ends
    /// give the whole loop. `None` if nothing lies between them.
    pub fn trimmed(mut self, from: f64, to: f64, forward: bool) -> Option<Curve> {
        if self.extent != Extent::Bounded {
            let piece = &mut self.pieces[0];
            let (from, mut to) = (from / piece.span, to / piece.span);
            if self.extent == Extent::Periodic {
                let sense = if forward { 1.0 } else { -1.0 };
                let turns = (to - from) * sense;
                let is_short = turns > CURVE_SEARCH && turns < 0.5;
                let is_rounded = (turns - 1.0).abs() * TAU <= FULL_TURN_SLACK;
                let is_whole = is_rounded || (!is_short && piece.point(from).distance(piece.point(to)) <= WELD);
                to = from + sense * if is_whole { 1.0 } else { turns.rem_euclid(1.0) };
            }
            *piece = piece.part(from, to);
            return Curve::bounded(self.pieces);
        }
        let closed = self.is_closed();
        let forward = if closed { forward } else { from <= to };
        let (low, high) = if forward { (from, to) } else { (to, from) };
        let pieces = if closed && high <= low {
            self.between(low, f64::INFINITY).chain(self.between(f64::NEG_INFINITY, high)).collect()
        } else {
            self.between(low, high).collect()
        };
        Curve::bounded(pieces).map(|part| if forward { part } else { part.reversed() })
    }

    fn between(&self, low: f64, high: f64) -> impl Iterator<Item = Piece> {
        self.ranges().filter_map(move |(start, piece)| {
            let [from, to] = [low, high].map(|t| ((t - start) / piece.span).clamp(0.0, 1.0));
            (from < to).then(|| piece.part(from, to))
        })
    }
}
