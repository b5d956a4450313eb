//! Booleans of prisms that are flush, nearly flush or skew give closed solids whose volumes add up, and which have
//! neither skins nor self-intersections.
//!
//! Each prism takes ten bytes: its outline, its rotation, its offset from the grid, an angle, and then three each for
//! its position and its size on a coarse grid. The first prism is the host.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use glam::DVec3;
use voidfill::Solid;

use super::defects;

const GRID: f64 = 0.25;
const MAX_PRISMS: usize = 8;

/// The default distance within which faces are flush, in metres.
const FLUSH: f64 = 1e-4;

/// Offsets from the grid, on either side of the tolerances.
const OFFSETS: [f64; 8] = [0.0, 0.0, 1e-9, -1e-6, 2e-5, -0.9 * FLUSH, 1.1 * FLUSH, 1e-3];

fn prism(&[sides, turn, nudge, angle, x, y, z, width, depth, height]: &[u8; 10]) -> Solid {
    let outline: Vec<[f64; 2]> = match sides % 8 {
        0..4 => vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        4 => vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]],
        5 => vec![[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 1.0], [0.0, 1.0]],
        _ => {
            let count = 3 + sides / 16;
            let angles = (0..count).map(|corner| TAU * f64::from(corner) / f64::from(count));
            angles.map(|angle| [0.5 + angle.cos() / 2.0, 0.5 + angle.sin() / 2.0]).collect()
        }
    };
    let size = [width, depth, height].map(|cells| GRID * f64::from(1 + cells % 8));
    let nudge = OFFSETS[usize::from(nudge) % OFFSETS.len()];
    let (sin, cos) = [0.0, PI / 4.0, nudge, f64::from(angle) / 40.0][usize::from(turn % 4)].sin_cos();
    let place = |[u, v]: [f64; 2], w: f64| {
        let mut point = [u, v, w];
        point.rotate_left(usize::from(turn / 4 % 3));
        point = [0, 1, 2].map(|axis| point[axis] * size[axis]);
        let [a, b] = [0, 1].map(|next| usize::from(turn / 12 + next) % 3);
        (point[a], point[b]) = (cos * point[a] - sin * point[b], sin * point[a] + cos * point[b]);
        [0, 1, 2].map(|axis| point[axis] + GRID * f64::from([x, y, z][axis] % 8) + nudge)
    };
    let positions: Vec<_> = outline.iter().flat_map(|&corner| [place(corner, 0.0), place(corner, 1.0)]).collect();
    let count = outline.len() as u32;
    let ends = [(0..count).rev().map(|corner| 2 * corner).collect(), (0..count).map(|corner| 2 * corner + 1).collect()];
    let side = |corner: u32| [0, 2, 3, 1].map(|offset| (2 * corner + offset) % (2 * count)).to_vec();
    Solid::from_polygons(&positions, ends.into_iter().chain((0..count).map(side))).expect("a prism is a solid")
}

fn assert_closed(solid: &Solid) {
    let mut balance = HashMap::new();
    for &[a, b, c] in solid.to_triangles().1.as_chunks().0 {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    assert!(balance.values().all(|&sum| sum == 0), "the result is open");
}

pub fn triangles(solid: &Solid) -> Vec<[[f64; 3]; 3]> {
    let (points, indices) = solid.to_triangles();
    indices.as_chunks().0.iter().map(|triangle| triangle.map(|corner| points[corner as usize])).collect()
}

/// No prism crosses itself or has a skin, so a boolean made any that is found. The exact result is where `rule` holds,
/// given which `operands` a point is in.
///
/// A wedge between nearly parallel faces tapers to nothing. Its tip is no skin where the exact result is as thick as
/// the tolerance.
fn assert_no_defects(name: &str, solid: &Solid, operands: &[&Solid], rule: fn(&[bool]) -> bool) {
    let (result, operands): (_, Vec<_>) = (triangles(solid), operands.iter().copied().map(triangles).collect());
    let is_material =
        |point| rule(&operands.iter().map(|each| defects::winding_number(each, point) > 0.5).collect::<Vec<_>>());
    let is_wedge_tip = |point: DVec3, normal: DVec3| {
        let steps = (-40..40).map(|step| point + normal * FLUSH * (f64::from(step) + 0.37) / 10.0);
        steps.filter(|&point| is_material(point)).count() >= 9
    };
    assert_eq!(defects::self_intersection(&result, FLUSH), None, "the {name} crosses itself");
    assert_eq!(defects::skin(&result, FLUSH / 2.0, is_wedge_tip), None, "the {name} has a skin");
}

/// Panics unless the booleans of the prisms that `bytes` describe are closed and free of defects, and their volumes add up.
pub fn check(bytes: &[u8]) {
    let prisms: Vec<Solid> = bytes.as_chunks().0.iter().take(MAX_PRISMS).map(prism).collect();
    let [host, cutters @ ..] = &prisms[..] else { return };
    let Some((first, rest)) = cutters.split_first() else { return };

    let all_cutters = first.unite(rest).expect("cutters can be united");
    let left = host.subtract(cutters).expect("cutters can be subtracted");
    let taken = host.intersect(&all_cutters).expect("solids can be intersected");
    [&all_cutters, &left, &taken].into_iter().for_each(assert_closed);
    let all: Vec<&Solid> = prisms.iter().collect();
    assert_no_defects("union", &all_cutters, &all[1..], |inside| inside.contains(&true));
    assert_no_defects("difference", &left, &all, |inside| inside[0] && !inside[1..].contains(&true));
    assert_no_defects("intersection", &taken, &[host, &all_cutters], |inside| inside[0] && inside[1]);
    // Each operation may move each face by the tolerance.
    let slack = 3.0 * FLUSH * prisms.iter().map(Solid::area).sum::<f64>();
    let (whole, parts) = (host.volume(), left.volume() + taken.volume());
    assert!((whole - parts).abs() <= slack, "a host of {whole} m³ was split into {parts} m³");
}
