use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geometry::polygon::ring_edges;
use crate::geometry::topology::EdgeTable;

type Ring = Vec<(i32, i32)>;

fn square(x: i32, y: i32, size: i32) -> Ring {
    vec![(x, y), (x + size, y), (x + size, y + size), (x, y + size)]
}

fn hole(mut ring: Ring) -> Ring {
    ring.reverse();
    ring
}

/// Asserts that the triangles' boundary is the loops, and gives twice each triangle's area.
fn areas(rings: &[Ring]) -> Vec<f64> {
    let corners = rings.concat();
    let points: Vec<_> = corners.iter().map(|&(x, y)| DVec2::new(x.into(), y.into()) * 0.1).collect();
    let ends: Vec<_> = (1..=rings.len()).map(|n| rings[..n].concat().len() as u32).collect();
    let mut triangles = Vec::new();
    Triangulator::default().polygon(&points, &ends, &mut triangles);

    let mut balance = BTreeMap::new();
    let mut count = |ring: &[(i32, i32)], sign: i32| {
        for (a, b) in ring_edges(ring) {
            *balance.entry((a.min(b), a.max(b))).or_insert(0) += sign * a.cmp(&b) as i32;
        }
    };
    rings.iter().for_each(|ring| count(ring, 1));
    triangles.iter().for_each(|triangle| count(&triangle.map(|i| corners[i as usize]), -1));
    assert!(balance.values().all(|&sum| sum == 0), "the boundary differs from the loops");
    triangles
        .iter()
        .map(|t| t.map(|i| points[i as usize]))
        .map(|[a, b, c]| (orient2d_inexact(a, b, c) * 100.0).round())
        .collect()
}

fn assert_covers(rings: &[Ring], area: i32) {
    let areas = areas(rings);
    assert!(areas.iter().all(|&area| area > 0.0), "flat or folded triangles: {areas:?}");
    assert_eq!(areas.iter().sum::<f64>(), f64::from(2 * area));
}

#[test]
fn aligned_windows_leave_no_flat_triangle() {
    let mut rings = vec![square(0, 0, 11)];
    rings.extend((0..25).map(|n| hole(square(1 + 2 * (n % 5), 1 + 2 * (n / 5), 1))));
    assert_covers(&rings, 121 - 25);
}

#[test]
fn points_along_an_edge_are_kept() {
    assert_covers(&[vec![(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (0, 2)]], 6);
    assert_covers(&[vec![(0, 0), (1, 0), (2, 0), (0, 2)]], 2);
}

#[test]
fn concave_quadrilateral_is_split_inside() {
    assert_covers(&[vec![(0, 0), (2, 1), (4, 0), (2, 4)]], 6);
}

#[test]
fn island_in_a_hole_is_covered() {
    assert_covers(&[square(2, 2, 1), square(0, 0, 5), hole(square(1, 1, 3))], 25 - 9 + 1);
}

#[test]
fn hole_that_touches_the_middle_of_an_edge_stays_open() {
    let areas = areas(&[square(0, 0, 6), vec![(0, 3), (2, 4), (2, 2)]]);
    assert_eq!(areas.iter().map(|area| area.abs()).sum::<f64>(), 2.0 * 34.0);
}

#[test]
fn hole_whose_sides_stray_just_past_the_outline_stays_open() {
    let outline = [(0.0, 0.0), (3.0, 0.0), (3.0, 1.0), (0.0, 1.0)];
    let hole = [(1.0, -1e-7), (1.0, 1.0 + 1e-7), (2.0, 1.0 + 1e-7), (2.0, -1e-7)];
    let points: Vec<DVec2> = outline.into_iter().chain(hole).map(DVec2::from).collect();
    let mut triangles = Vec::new();
    Triangulator::default().polygon(&points, &[4, 8], &mut triangles);
    let area: f64 =
        triangles.iter().map(|t| t.map(|i| points[i as usize])).map(|[a, b, c]| orient2d_inexact(a, b, c).abs()).sum();
    assert!((area - 4.0).abs() < 1e-5, "twice the area is {area}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn holes_that_touch_at_corners_are_left_out(picks in prop::collection::vec(any::<bool>(), 49)) {
        let black = (0..49).filter(|&n| n % 2 == 0 && picks[n as usize]);
        let mut rings: Vec<_> = black.map(|n| hole(square(1 + n % 7, 1 + n / 7, 1))).collect();
        let area = 81 - rings.len() as i32;
        rings.push(square(0, 0, 9));
        assert_covers(&rings, area);
    }

    #[test]
    fn tangled_loops_keep_their_boundary(rings in prop::collection::vec(prop::collection::vec((0..6, 0..6), 3..9), 1..4)) {
        areas(&rings);
    }

    #[test]
    fn different_vertices_on_one_point_keep_their_own_edges(picks in prop::collection::vec(any::<bool>(), 49)) {
        let black = (0..49).filter(|&n| n % 2 == 0 && picks[n as usize]);
        let mut solid = Solid::default();
        for ring in black.map(|n| hole(square(1 + n % 7, 1 + n / 7, 1))).chain([square(0, 0, 9)]) {
            let corners: Vec<_> = ring.iter().map(|&(x, y)| solid.push_vertex(DVec3::new(x.into(), y.into(), 0.0))).collect();
            solid.push_loop(corners);
        }
        solid.finish_face(Default::default());
        for [a, b, c] in solid.triangles() {
            solid.push_face([c, b, a], Default::default());
        }
        prop_assert!(EdgeTable::of(&solid).is_closed());
    }
}
