//! Hosts with many cutters that overlap, and dense operands: the loads that are batched and shared among threads.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use super::*;

/// The result, which must be the same on one thread and on three.
fn cut_on_any_threads(host: &Solid, cutters: &[Solid]) -> Measured {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| host.subtract(cutters).unwrap())
    };
    let result = on(1);
    assert!(result == on(3), "the result depends on the number of threads");
    measure_solid(&result)
}

#[test]
fn diagonal_slots_whose_boxes_overlap_are_all_cut() {
    let slot = |n: u32| cuboid([-2.0, 0.02 * f64::from(n) - 1.5, -1.0], [2.0, 0.02 * f64::from(n) - 1.49, 1.0]);
    let slots: Vec<_> = (0..150).map(|n| moved(&slot(n), motion([0.0, 0.0, FRAC_PI_4], [0.0; 3]))).collect();
    let plan = 36.0 - 150.0 * 0.04;
    cut_on_any_threads(&cuboid([-3.0, -3.0, 0.0], [3.0, 3.0, 0.1]), &slots)
        .assert_solid(0.1 * plan, 2.0 * plan + 0.1 * (24.0 + 150.0 * 8.02))
        .assert_genus(150);
}

#[test]
fn corner_rounded_off_by_boxes_that_all_overlap_is_a_polygon_around_the_arc() {
    let (count, radius) = (200, 30.0);
    let step = FRAC_PI_2 / f64::from(count - 1);
    let block = cuboid([radius, -40.0, -1.0], [70.0, 40.0, 1.0]);
    let blocks: Vec<_> = (0..count).map(|n| moved(&block, motion([0.0, 0.0, step * f64::from(n)], [0.0; 3]))).collect();
    let rim = 2.0 * radius * (step / 2.0).tan() * f64::from(count - 1);
    let plan = rim * radius / 2.0;
    cut_on_any_threads(&cuboid([0.0; 3], [40.0, 40.0, 0.5]), &blocks)
        .within(1e-7)
        .assert_solid(0.5 * plan, 2.0 * plan + 0.5 * (rim + 2.0 * radius))
        .assert_genus(0);
}

#[test]
fn cutters_that_all_overlap_within_the_host_remove_their_union() {
    let steps: Vec<_> =
        (1..=80).map(|n| cuboid([1.0, 1.0, -1.0], [1.0 + 0.1 * f64::from(n), 9.1 - 0.1 * f64::from(n), 2.0])).collect();
    let plan = 100.0 - 0.01 * (80.0 * 81.0 / 2.0);
    cut_on_any_threads(&cuboid([0.0; 3], [10.0, 10.0, 1.0]), &steps)
        .assert_solid(plan, 2.0 * plan + 72.0)
        .assert_genus(1);
}

/// A unit sphere of quadrilaterals, with fans at its poles.
fn sphere(rings: u32) -> Solid {
    let around = 2 * rings;
    let point = |n: u32| {
        let (polar, azimuth) =
            (PI * f64::from(n / around) / f64::from(rings), TAU * f64::from(n % around) / f64::from(around));
        [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()]
    };
    let points: Vec<Point> = (0..(rings + 1) * around).map(point).collect();
    let quad = |n: u32| {
        let next = n - n % around + (n + 1) % around;
        [n, n + around, next + around, next]
    };
    Solid::from_polygons(&points, (0..rings * around).map(quad)).unwrap()
}

#[test]
fn dense_sphere_less_another_loses_their_lens() {
    let (ball, distance) = (sphere(64), 0.75f64.sqrt());
    let lens = PI * (4.0 + distance) * (2.0 - distance).powi(2) / 12.0;
    cut_on_any_threads(&ball, &[moved(&ball, motion([0.3, 1.1, 0.7], [0.5; 3]))])
        .within(2e-3)
        .assert_solid(4.0 * PI / 3.0 - lens, 4.0 * PI)
        .assert_genus(0);
}
