//! Rounds the corners of a polyline in space.

use glam::DVec3;

use super::chain::{Curve, Extent};
use super::piece::{Piece, Track};
use super::sample::{Station, is_loop};
use crate::geometry::tolerance::{PARALLEL, WELD};

impl Curve {
    /// The chords between stations, joined by arcs of `radius`. Where two arcs need more than the chord between
    /// them, both shrink to fit. Also gives the least radius that was used.
    pub fn filleted(stations: &[Station], radius: f64) -> (Curve, f64) {
        let last = stations.len() - 1;
        let turn = |i: usize| {
            let Station { arriving, leaving, .. } = stations[i];
            let sine = arriving.cross(leaving).length();
            if sine > PARALLEL { sine.atan2(arriving.dot(leaving)) } else { 0.0 }
        };
        let setback = |i: usize| radius * (turn(i) / 2.0).tan();
        let room =
            |i: usize| (stations[i].point.distance(stations[i + 1].point) / (setback(i) + setback(i + 1))).min(1.0);
        let fit = |i: usize| room((i + last - 1) % last).min(room(i % last));
        let beside = |i: usize, direction: DVec3| stations[i].point + direction * setback(i) * fit(i);
        let (mut pieces, mut least) = (Vec::with_capacity(2 * last), radius);
        for i in 1..=last {
            let Station { arriving, leaving, .. } = stations[i];
            let start = beside(i, -arriving);
            pieces.push(Piece::line(beside(i - 1, stations[i - 1].leaving), start));
            if (i < last || is_loop(stations)) && setback(i) * fit(i) > WELD {
                let radius = radius * fit(i);
                let inward = leaving.reject_from_normalized(arriving).normalize() * radius;
                let track = Track::Conic { centre: start + inward, x: -inward, y: arriving * radius };
                pieces.push(Piece { track, from: 0.0, to: turn(i), span: 1.0 });
                least = least.min(radius);
            }
        }
        (Curve { pieces, first: 0.0, chainage: 0.0, extent: Extent::Bounded }, least)
    }
}
