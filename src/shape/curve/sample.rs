//! Curves as chords.

use std::f64::consts::TAU;

use glam::DVec3;

use super::chain::{Curve, Extent, no_length};
use super::piece::{Piece, Track};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::predicates::is_within;
use crate::geometry::tolerance::{CURVE_GAP, MAX_SWEPT_COORDINATE, MIN_MITRE_COSINE, WELD, WRITTEN_ROUNDING};
use crate::ifc::Entity;
use crate::shape::{Build, Precision};

/// What a chord counts against the limit on triangles: the fewest that sweeping it makes.
pub const CHORD_COST: usize = 4;

/// How often a piece may be halved.
const MAX_HALVINGS: u32 = 18;

impl Precision {
    /// How many equal chords follow an arc closely enough. A whole circle gets a multiple of four, so that it
    /// reaches its true extent along both axes.
    pub fn segments(&self, radius: f64, sweep_angle: f64) -> usize {
        let by_deflection = 4.0 * (self.deflection / (2.0 * radius.abs())).min(1.0).sqrt().asin();
        let step = self.angle.min(by_deflection).min(TAU / 4.0);
        let count = (sweep_angle.abs() / step * (1.0 - WRITTEN_ROUNDING)).ceil().max(1.0) as u32 as usize;
        if sweep_angle.abs() >= TAU * (1.0 - WRITTEN_ROUNDING) { count.next_multiple_of(4) } else { count }
    }
}

/// A point at which two chords meet.
#[derive(Clone, Copy)]
pub struct Station {
    pub point: DVec3,
    /// The curve's unit tangent as it arrives.
    pub arriving: DVec3,
    /// The curve's unit tangent as it leaves, which differs at a corner.
    pub leaving: DVec3,
    /// Whether the chord to the next station stands for a curve.
    pub curved: bool,
    pub parameter: f64,
    /// How far the curve's upward direction leans to the left, in radians.
    pub bank: f64,
}

impl Station {
    /// The direction halfway through the corner.
    pub fn tangent(&self) -> DVec3 {
        (self.arriving + self.leaving).normalize_or(self.arriving)
    }

    /// Stretches an offset that is square to [`tangent`](Self::tangent), so that it keeps its distance from the
    /// chords on both sides of a corner.
    pub fn mitred(&self, offset: DVec3) -> DVec3 {
        let Some(inward) = (self.leaving - self.arriving).try_normalize() else { return offset };
        let stretch = 1.0 / self.tangent().dot(self.leaving).max(MIN_MITRE_COSINE);
        offset + inward * (offset.dot(inward) * (stretch - 1.0))
    }
}

/// Whether the stations make a loop, in which case the last repeats the first.
pub fn is_loop(stations: &[Station]) -> bool {
    matches!(stations, [first, _, .., last] if first.point == last.point)
}

impl Curve {
    /// Two or more stations, close enough for anything that is carried within `reach` of the curve.
    pub fn stations(&self, owner: Entity, reach: f64, build: &mut Build) -> Outcome<Vec<Station>> {
        if self.extent == Extent::Endless {
            return Err(owner.fault(Code::InvalidAttribute, "has no ends"));
        }
        let mut stations = Vec::with_capacity(self.pieces.len() + 1);
        let mut divider = Divider { owner, reach, build, samples: Vec::new() };
        for (start, piece) in self.ranges() {
            append(&mut stations, piece, start, divider.divide(piece)?);
        }
        match &mut stations[..] {
            [] | [_] => return Err(no_length(owner)),
            [first, _, _, .., last] if first.point.distance(last.point) <= CURVE_GAP => {
                (last.point, last.leaving, first.arriving) = (first.point, first.leaving, last.arriving);
            }
            _ => {}
        }
        Ok(stations)
    }
}

/// A share of a piece, with the point and the derivative there.
#[derive(Clone, Copy)]
struct Sample {
    share: f64,
    point: DVec3,
    velocity: DVec3,
}

/// Divides pieces into chords.
struct Divider<'a> {
    owner: Entity<'a>,
    reach: f64,
    build: &'a mut Build,
    /// The ends of the chords of the latest piece, from its start on.
    samples: Vec<Sample>,
}

fn sample(piece: &Piece, share: f64) -> Sample {
    let (point, velocity) = piece.at(share);
    Sample { share, point, velocity }
}

impl Divider<'_> {
    fn divide(&mut self, piece: &Piece) -> Outcome<&[Sample]> {
        let [start, end] = [0.0, 1.0].map(|share| sample(piece, share));
        if ![start, end].iter().all(|end| is_within(end.point, MAX_SWEPT_COORDINATE)) {
            return Err(self.owner.fault(Code::InvalidAttribute, "has a point out of range"));
        }
        let turn = piece.to - piece.from;
        let (count, is_even) = match (&piece.track, piece.radius()) {
            (Track::Line { .. }, _) => (1, true),
            (_, Some(radius)) => (self.build.precision.segments(radius + self.reach, turn), true),
            (Track::Conic { .. }, None) => {
                ((turn.abs() / (TAU / 4.0) * (1.0 - WRITTEN_ROUNDING)).ceil().clamp(1.0, 4.0) as usize, false)
            }
            (Track::Free(_), None) => (1, false),
        };
        self.build.spend(self.owner, count.saturating_mul(CHORD_COST))?;
        self.samples.clear();
        self.samples.push(start);
        for i in 1..=count {
            let next = if i == count { end } else { sample(piece, i as f64 / count as f64) };
            if is_even { self.samples.push(next) } else { self.halve(piece, next, MAX_HALVINGS)? }
        }
        Ok(&self.samples)
    }

    /// Goes on from the latest sample to `end`, in as many chords as it takes.
    fn halve(&mut self, piece: &Piece, end: Sample, halvings: u32) -> Outcome<()> {
        let (start, precision) = (self.samples[self.samples.len() - 1], self.build.precision);
        let along = (end.point - start.point).normalize_or_zero();
        // Uneven places, so that a curve that repeats itself cannot pass for straight.
        let inner = [0.21, 0.5, 0.73].map(|part| sample(piece, start.share + part * (end.share - start.share)));
        let sags = inner.iter().map(|inner| (inner.point - start.point).reject_from_normalized(along).length());
        let sag = sags.fold(0.0, f64::max);
        let turn_to = |tangent: DVec3| tangent.cross(along).length().atan2(tangent.dot(along).abs());
        let turn = turn_to(start.velocity) + turn_to(end.velocity);
        let too_sharp = turn > precision.angle * (1.0 + WRITTEN_ROUNDING);
        let too_far = sag + self.reach * (1.0 - (turn / 2.0).cos()) > precision.deflection;
        let twist = self.reach * (piece.bank(end.share) - piece.bank(start.share)).abs();
        if !(sag > WELD && (too_sharp || too_far) || twist > 2.0 * precision.deflection) {
            self.samples.push(end);
            return Ok(());
        }
        if halvings == 0 {
            return Err(self.owner.fault(Code::LimitExceeded, "has a curve that winds too tightly to be followed"));
        }
        self.build.spend(self.owner, CHORD_COST)?;
        self.halve(piece, inner[1], halvings - 1)?;
        self.halve(piece, end, halvings - 1)
    }
}

/// Adds a piece's chords, leaving out those of no length. A gap before the piece is closed or bridged.
fn append(stations: &mut Vec<Station>, piece: &Piece, start: f64, samples: &[Sample]) {
    let curved = !matches!(piece.track, Track::Line { .. });
    let station = |&Sample { share, point, velocity }: &Sample| {
        let (tangent, parameter) = (velocity.normalize_or_zero(), start + share * piece.span);
        Station { point, arriving: tangent, leaving: tangent, curved: false, parameter, bank: piece.bank(share) }
    };
    let mut previous = station(&samples[0]);
    match stations.last() {
        None => stations.push(previous),
        Some(last) if last.point.distance(previous.point) > CURVE_GAP => {
            push_chord(stations, DVec3::ZERO, Station { arriving: DVec3::ZERO, ..previous }, false);
        }
        Some(_) => {}
    }
    for next in samples[1..].iter().map(station) {
        push_chord(stations, previous.leaving, next, curved);
        previous = next;
    }
}

/// Where a tangent is zero, the chord's own direction serves.
fn push_chord(stations: &mut Vec<Station>, leaving: DVec3, next: Station, curved: bool) {
    let is_first = stations.len() == 1;
    let Some(last) = stations.last_mut().filter(|last| last.point.distance(next.point) > WELD) else { return };
    let or_chord = |tangent| if tangent == DVec3::ZERO { (next.point - last.point).normalize() } else { tangent };
    let (leaving, arriving) = (or_chord(leaving), or_chord(next.arriving));
    (last.leaving, last.curved) = (leaving, curved);
    if is_first {
        last.arriving = leaving;
    }
    stations.push(Station { arriving, leaving: arriving, ..next });
}
