//! Curves as chords.

use std::f64::consts::TAU;

use glam::DVec3;

use super::chain::{Curve, Extent};
use super::piece::{Piece, Track};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::{CURVE_GAP, FARTHEST_SWEPT, SHARPEST_MITRE, WELD, WRITTEN_ROUNDING};
use crate::ifc::Entity;
use crate::shape::{Build, Precision};

/// What a chord counts against the limit on triangles: the fewest that sweeping it makes.
pub const CHORD_COST: usize = 4;

/// How often a piece may be halved.
const MOST_HALVINGS: u32 = 18;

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
        let stretch = 1.0 / self.tangent().dot(self.leaving).max(SHARPEST_MITRE);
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
        let mut shares = Vec::new();
        for (start, piece) in self.ranges() {
            if ![0.0, 1.0].iter().all(|&end| piece.point(end).abs().cmple(DVec3::splat(FARTHEST_SWEPT)).all()) {
                return Err(owner.fault(Code::InvalidAttribute, "has a point out of range"));
            }
            shares.clear();
            divide(piece, owner, reach, build, &mut shares)?;
            append(&mut stations, piece, start, &shares);
        }
        match &mut stations[..] {
            [] | [_] => return Err(owner.fault(Code::DegenerateGeometry, "has no length")),
            [first, _, _, .., last] if first.point.distance(last.point) <= CURVE_GAP => {
                (last.point, last.leaving, first.arriving) = (first.point, first.leaving, last.arriving);
            }
            _ => {}
        }
        Ok(stations)
    }
}

/// Lists the share at the end of each chord of a piece.
fn divide(piece: &Piece, owner: Entity, reach: f64, build: &mut Build, shares: &mut Vec<f64>) -> Outcome<()> {
    let turn = piece.to - piece.from;
    let count = match (&piece.track, piece.radius()) {
        (Track::Line { .. }, _) => 1,
        (_, Some(radius)) => build.precision.segments(radius + reach, turn),
        (Track::Conic { .. }, None) => {
            let quarters = (turn.abs() / (TAU / 4.0) * (1.0 - WRITTEN_ROUNDING)).ceil().clamp(1.0, 4.0);
            let mut ranges = (0..quarters as u32).map(|i| [i, i + 1].map(|i| f64::from(i) / quarters));
            return ranges.try_for_each(|range| halve(piece, range, MOST_HALVINGS, owner, reach, build, shares));
        }
        (Track::Free(_), None) => return halve(piece, [0.0, 1.0], MOST_HALVINGS, owner, reach, build, shares),
    };
    build.spend(owner, count.saturating_mul(CHORD_COST))?;
    shares.extend((1..=count).map(|i| i as f64 / count as f64));
    Ok(())
}

fn halve(
    piece: &Piece,
    [from, to]: [f64; 2],
    halvings: u32,
    owner: Entity,
    reach: f64,
    build: &mut Build,
    shares: &mut Vec<f64>,
) -> Outcome<()> {
    let [(start, leaving), (end, arriving)] = [from, to].map(|share| piece.at(share));
    let along = (end - start).normalize_or_zero();
    // Uneven places, so that a curve that repeats itself cannot pass for straight.
    let inner = [0.21, 0.5, 0.73].map(|part| piece.point(from + part * (to - from)) - start);
    let sag = inner.iter().map(|offset| offset.reject_from_normalized(along).length()).fold(0.0, f64::max);
    let turn_to = |tangent: DVec3| tangent.cross(along).length().atan2(tangent.dot(along).abs());
    let turn = turn_to(leaving) + turn_to(arriving);
    let sag_at_reach = sag + reach * (1.0 - (turn / 2.0).cos());
    let too_sharp = turn > build.precision.angle * (1.0 + WRITTEN_ROUNDING) && sag > WELD;
    let too_far = sag_at_reach > build.precision.deflection && sag > WELD;
    let too_twisted = reach * (piece.bank(to) - piece.bank(from)).abs() > 2.0 * build.precision.deflection;
    if halvings > 0 && (too_sharp || too_far || too_twisted) {
        let middle = from.midpoint(to);
        halve(piece, [from, middle], halvings - 1, owner, reach, build, shares)?;
        return halve(piece, [middle, to], halvings - 1, owner, reach, build, shares);
    }
    shares.push(to);
    build.spend(owner, CHORD_COST)
}

/// Adds a piece's chords, leaving out those of no length. A gap before the piece is closed or bridged.
fn append(stations: &mut Vec<Station>, piece: &Piece, start: f64, shares: &[f64]) {
    let curved = !matches!(piece.track, Track::Line { .. });
    let station = |share: f64| {
        let (point, velocity) = piece.at(share);
        let (tangent, parameter) = (velocity.normalize_or_zero(), start + share * piece.span);
        Station { point, arriving: tangent, leaving: tangent, curved: false, parameter, bank: piece.bank(share) }
    };
    let mut previous = station(0.0);
    match stations.last() {
        None => stations.push(previous),
        Some(last) if last.point.distance(previous.point) > CURVE_GAP => {
            push_chord(stations, DVec3::ZERO, Station { arriving: DVec3::ZERO, ..previous }, false);
        }
        Some(_) => {}
    }
    for &share in shares {
        let next = station(share);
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
