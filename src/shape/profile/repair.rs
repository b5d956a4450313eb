//! Repairs profiles whose rings cross or touch, or whose holes lie outside. The result has simple, disjoint rings.
//!
//! A convexity test or a sweep over the edges accepts most profiles unchanged. The rest go through a 2D boolean with
//! the non-zero fill rule, by `i_overlay` on an integer grid.

use std::hash::BuildHasher;

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rings::Profile;
use crate::diagnostic::{Code, Outcome};
use crate::geometry::polygon::{contains, ring_edges};
use crate::geometry::predicates::orient2d_inexact;
use crate::geometry::tolerance::{COLLINEAR, PROFILE_GRID, WELD, WRITTEN_ROUNDING};
use crate::ifc::Entity;
use crate::shape::Build;
use crate::shape::curve::ring::{self, Corner, CornerRing};
use crate::sort::Sort;

/// With more rings than this, or more pairs of edges to compare for each edge, the boolean is the quicker test.
const MAX_COMPARISONS: usize = 64;

/// What a crossing counts against the limit on triangles, since resolving one is slow.
const CROSSING_COST: usize = 64;

/// Makes every part a valid polygon with holes, and unites parts that overlap.
pub fn repair(parts: &mut Vec<Profile>, owner: Entity, build: &mut Build) -> Outcome<()> {
    let mut changed = false;
    for part in parts.iter_mut().filter(|part| !part.open) {
        part.rings.iter_mut().for_each(remove_collinear);
        if !is_valid(&part.rings) {
            build.spend(owner, crossings(&part.rings).saturating_mul(CROSSING_COST))?;
            let (outline, holes) = part.rings.split_at(1);
            let repaired = difference(outline, holes);
            changed |= differs(repaired.area(), part.area());
            *part = repaired;
        }
    }
    parts.retain(|part| !part.rings.is_empty());
    if parts.is_empty() {
        return Err(owner.fault(Code::DegenerateGeometry, "encloses no area"));
    }
    if parts.len() > 1 && parts.iter().all(|part| !part.open) {
        let rings: Vec<CornerRing> = parts.iter().flat_map(|part| part.rings.clone()).collect();
        let union = union(&rings, owner, build)?;
        if differs(union.area(), parts.iter().map(Profile::area).sum()) {
            (*parts, changed) = (vec![union], true);
        }
    }
    if changed {
        build.note_repair(owner, "has curves that cross or stray, which were resolved");
    }
    Ok(())
}

/// All that the rings of some valid profiles cover.
pub fn union(rings: &[CornerRing], owner: Entity, build: &mut Build) -> Outcome<Profile> {
    build.spend(owner, crossings(rings).saturating_mul(CROSSING_COST))?;
    Ok(difference(rings, &[]))
}

fn differs(area: f64, other: f64) -> bool {
    (area - other).abs() > area.abs() * WRITTEN_ROUNDING
}

/// Removes repeated corners, collinear corners, and spikes of zero width.
fn remove_collinear(ring: &mut CornerRing) {
    remove_collinear_within(ring, COLLINEAR);
}

/// As [`remove_collinear`], for corners that are up to `distance` off the line.
pub fn remove_collinear_within(ring: &mut CornerRing, distance: f64) {
    let is_collinear = |a: Corner, b: Corner, c: Corner| {
        let (before, after) = (b.at - a.at, c.at - b.at);
        let longer = before.length_squared().max(after.length_squared());
        before.length_squared() <= WELD * WELD || before.perp_dot(after).powi(2) <= distance.powi(2) * longer
    };
    let mut kept = 0;
    for next in 0..ring.len() {
        while kept >= 2 && is_collinear(ring[kept - 2], ring[kept - 1], ring[next]) {
            kept -= 1;
        }
        ring[kept] = ring[next];
        kept += 1;
    }
    let mut first = 0;
    while kept - first >= 3 {
        if is_collinear(ring[kept - 2], ring[kept - 1], ring[first]) {
            kept -= 1;
        } else if is_collinear(ring[kept - 1], ring[first], ring[first + 1]) {
            first += 1;
        } else {
            break;
        }
    }
    ring.truncate(kept);
    ring.drain(..first);
}

/// Whether the rings are a simple outline with disjoint holes inside it. It may be false for valid rings.
pub fn is_valid(rings: &[CornerRing]) -> bool {
    let [outline, holes @ ..] = rings else { return false };
    if rings.len() > MAX_COMPARISONS || rings.iter().any(|ring| ring.len() < 3) {
        return false;
    }
    if holes.is_empty() && is_convex(outline) {
        return true;
    }
    let encloses = |ring: &CornerRing, point| contains(ring_edges(ring).map(|(a, b)| (a.at, b.at)), point);
    let is_placed = |(i, hole): (usize, &CornerRing)| {
        encloses(outline, hole[0].at)
            && holes.iter().enumerate().all(|(j, other)| i == j || !encloses(other, hole[0].at))
    };
    ring::signed_area(outline) > 0.0 && edges_are_disjoint(rings) && holes.iter().enumerate().all(is_placed)
}

/// Whether a ring turns left at every corner, and goes round once.
fn is_convex(ring: &[Corner]) -> bool {
    let (mut before, mut rounds) = (ring[0].at - ring[ring.len() - 1].at, 0);
    for (a, b) in ring_edges(ring) {
        let edge = b.at - a.at;
        if before.perp_dot(edge) <= 0.0 {
            return false;
        }
        rounds += usize::from(before.y < 0.0 && edge.y >= 0.0);
        before = edge;
    }
    rounds == 1
}

struct BoundedEdge {
    ends: [DVec2; 2],
    /// The indices of its two corners.
    corners: [usize; 2],
    min: DVec2,
    max: DVec2,
}

/// Whether edges meet only at the corners that they share, by a sweep in x. False if that takes too many comparisons.
fn edges_are_disjoint(rings: &[CornerRing]) -> bool {
    let mut edges: Vec<BoundedEdge> = Vec::with_capacity(rings.iter().map(Vec::len).sum());
    for ring in rings {
        let first = edges.len();
        edges.extend(ring_edges(ring).enumerate().map(|(i, (a, b))| BoundedEdge {
            ends: [a.at, b.at],
            corners: [first + i, if i + 1 == ring.len() { first } else { first + i + 1 }],
            min: a.at.min(b.at) - COLLINEAR,
            max: a.at.max(b.at) + COLLINEAR,
        }));
    }
    edges.stable_sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
    let mut comparisons = edges.len() * MAX_COMPARISONS;
    for (i, edge) in edges.iter().enumerate() {
        for other in edges[i + 1..].iter().take_while(|other| other.min.x <= edge.max.x) {
            let apart = other.min.y > edge.max.y
                || other.max.y < edge.min.y
                || edge.corners.iter().any(|corner| other.corners.contains(corner))
                || lies_to_one_side(edge.ends, other.ends)
                || lies_to_one_side(other.ends, edge.ends);
            comparisons -= 1;
            if !apart || comparisons == 0 {
                return false;
            }
        }
    }
    true
}

fn lies_to_one_side(ends: [DVec2; 2], [a, b]: [DVec2; 2]) -> bool {
    let [p, q] = ends.map(|end| orient2d_inexact(a, b, end));
    let margin = COLLINEAR * (b - a).abs().element_sum();
    p.min(q) > margin || p.max(q) < -margin
}

/// Estimates how many pairs of edges cross, from a sample, so that too costly a boolean is refused beforehand.
fn crossings(rings: &[CornerRing]) -> usize {
    const SAMPLES: usize = 8;
    let edges: Vec<_> = rings.iter().flat_map(|ring| ring_edges(ring)).map(|(a, b)| [a.at, b.at]).collect();
    let straddles =
        |[p, q]: [DVec2; 2], [a, b]: [DVec2; 2]| orient2d_inexact(a, b, p) * orient2d_inexact(a, b, q) < 0.0;
    let crosses = |sample: &usize| {
        let other = FxBuildHasher.hash_one(*sample as u64) % edges.len() as u64;
        let (edge, other) = (edges[sample / SAMPLES], edges[other as usize]);
        straddles(edge, other) && straddles(other, edge)
    };
    (0..edges.len() * SAMPLES).filter(crosses).count().saturating_mul(edges.len()) / (2 * SAMPLES)
}

/// The region of non-zero winding number of `kept`, less that of `removed`. Surviving corners keep their coordinates.
pub fn difference(kept: &[CornerRing], removed: &[CornerRing]) -> Profile {
    let mut known: FxHashMap<[i64; 2], (Corner, bool)> = FxHashMap::default();
    let mut overlay = Overlay::<i64>::new(kept.iter().chain(removed).map(Vec::len).sum());
    for (rings, role) in [(kept, ShapeType::Subject), (removed, ShapeType::Clip)] {
        for ring in rings.iter().filter(|ring| ring.len() >= 3) {
            let on_grid = ring_edges(ring).map(|(before, corner)| {
                let [x, y] = (corner.at / PROFILE_GRID).round().to_array().map(|step| step as i64);
                known.insert([x, y], (corner, before.curved));
                IntPoint::new(x, y)
            });
            overlay.add_contour(&on_grid.collect::<Vec<_>>(), role);
        }
    }
    let restore = |(from, to): (IntPoint<i64>, IntPoint<i64>)| match known.get(&[from.x, from.y]) {
        Some(&(corner, _)) => corner,
        None => Corner {
            at: DVec2::new(from.x as f64, from.y as f64) * PROFILE_GRID,
            curved: known.get(&[to.x, to.y]).is_some_and(|&(_, arrives_curved)| arrives_curved),
        },
    };
    let shapes = overlay.overlay(OverlayRule::Difference, FillRule::NonZero);
    let mut rings: Vec<CornerRing> =
        shapes.iter().flatten().map(|path| ring_edges(path).map(restore).collect()).collect();
    rings.iter_mut().for_each(remove_collinear);
    rings.retain(|ring| ring.len() >= 3);
    Profile { rings, open: false }
}
