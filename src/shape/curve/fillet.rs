//! Fillets the corners of a 3D polyline.

use glam::DVec3;

use super::chain::{Curve, Extent};
use super::sample::{Station, is_loop};
use super::span::CurveSpan;
use crate::geometry::tolerance::{PARALLEL, WELD};

impl Curve {
    /// The chords between stations, joined by arcs of `radius`. Where two arcs need more than the chord between
    /// them, both shrink to fit. Also gives the least radius that was used.
    pub fn filleted(stations: &[Station], radius: f64) -> (Curve, f64) {
        let last = stations.len() - 1;
        let turn = |i: usize| {
            let Station { incoming, outgoing, .. } = stations[i];
            let sine = incoming.cross(outgoing).length();
            if sine > PARALLEL { sine.atan2(incoming.dot(outgoing)) } else { 0.0 }
        };
        let setback = |i: usize| radius * (turn(i) / 2.0).tan();
        let room =
            |i: usize| (stations[i].point.distance(stations[i + 1].point) / (setback(i) + setback(i + 1))).min(1.0);
        let fit = |i: usize| room((i + last - 1) % last).min(room(i % last));
        let beside = |i: usize, direction: DVec3| stations[i].point + direction * setback(i) * fit(i);
        let (mut spans, mut min_radius) = (Vec::with_capacity(2 * last), radius);
        for i in 1..=last {
            let Station { incoming, outgoing, .. } = stations[i];
            let start = beside(i, -incoming);
            spans.push(CurveSpan::line(beside(i - 1, stations[i - 1].outgoing), start));
            if (i < last || is_loop(stations)) && setback(i) * fit(i) > WELD {
                let radius = radius * fit(i);
                let inward = outgoing.reject_from_normalized(incoming).normalize() * radius;
                spans.push(CurveSpan::conic(start + inward, [-inward, incoming * radius], turn(i), 1.0));
                min_radius = min_radius.min(radius);
            }
        }
        (Curve { spans, first: 0.0, chainage: 0.0, extent: Extent::Bounded }, min_radius)
    }
}
