//! Named situations, with results known by arithmetic.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2};

use voidfill::Operation;

use super::*;

/// The wall is 4 long, 0.25 thick and 3 high.
const VOLUME: f64 = 3.0;
const AREA: f64 = 27.5;

fn wall() -> Solid {
    cuboid([0.0; 3], [4.0, 0.25, 3.0])
}

/// A box right through the wall, and flush with both its faces.
fn through([x0, x1]: [f64; 2], [z0, z1]: [f64; 2]) -> Solid {
    cuboid([x0, 0.0, z0], [x1, 0.25, z1])
}

#[test]
fn flush_window_leaves_no_skin() {
    let result = cut(&wall(), &[through([1.0, 3.0], [1.0, 2.0])]);
    assert_eq!(result.assert_solid(2.5, AREA - 4.0 + 1.5).assert_genus(1).triangles, 32);
}

#[test]
fn window_just_short_of_both_faces_goes_through() {
    let window = cuboid([1.0, 9e-5, 1.0], [3.0, 0.25 - 9e-5, 2.0]);
    cut(&wall(), &[window]).assert_solid(2.5, AREA - 4.0 + 1.5).assert_genus(1);
}

#[test]
fn recess_that_leaves_a_millimetre_stays_a_recess() {
    let recess = cuboid([1.0, 0.0, 1.0], [3.0, 0.249, 2.0]);
    cut(&wall(), &[recess]).assert_solid(VOLUME - 2.0 * 0.249, AREA + 6.0 * 0.249).assert_genus(0);
}

#[test]
fn wider_tolerance_takes_the_millimetre() {
    let recess = cuboid([1.0, 0.0, 1.0], [3.0, 0.249, 2.0]);
    measure_solid(&wall().combine(Operation::Subtract, [&recess], 0.002).unwrap()).assert_volume(2.5).assert_genus(1);
}

#[test]
fn door_flush_with_floor_leaves_no_sill() {
    cut(&wall(), &[through([1.0, 2.0], [0.0, 2.0])]).assert_solid(2.5, AREA - 4.0 + 1.0).assert_genus(0);
}

#[test]
fn rotated_and_rounded_window_leaves_no_skin() {
    let place = |solid: &Solid| exported(&moved(solid, motion([0.3, -0.7, 1.1], [12.0, -7.0, 3.0])));
    let result = cut(&place(&wall()), &[place(&through([1.0, 3.0], [1.0, 2.0]))]);
    assert_eq!(result.assert_solid(2.5, AREA - 4.0 + 1.5).assert_genus(1).triangles, 32);
}

#[test]
fn abutting_windows_leave_no_fin_and_one_sill() {
    let windows = [through([1.0, 2.0 - 5e-5], [1.0, 2.0]), through([2.0, 3.0], [1.0 + 5e-5, 2.0])];
    assert_eq!(cut(&wall(), &windows).assert_solid(2.5, AREA - 4.0 + 1.5).assert_genus(1).triangles, 32);
}

#[test]
fn recesses_from_both_sides_open_where_they_meet() {
    let recesses = [cuboid([1.0, 0.0, 1.0], [2.0, 0.125, 2.0]), cuboid([1.5, 0.125, 1.0], [2.5, 0.25, 2.0])];
    cut(&wall(), &recesses).assert_solid(VOLUME - 0.25, AREA + 1.0 - 1.0).assert_genus(1);
}

#[test]
fn windows_that_touch_along_an_edge_are_both_cut() {
    let windows = [through([1.0, 2.0], [0.5, 1.5]), through([2.0, 3.0], [1.5, 2.5])];
    cut(&wall(), &windows).assert_solid(2.5, AREA - 4.0 + 2.0);
}

#[test]
fn cutter_that_only_touches_changes_nothing() {
    assert_eq!(wall().subtract([&cuboid([1.0, 0.25 - 5e-5, 1.0], [3.0, 1.0, 2.0])]).unwrap(), wall());
}

#[test]
fn buried_cutter_leaves_a_cavity_that_can_be_cut_open() {
    let hollow = wall().subtract([&cuboid([1.0, 0.1, 1.0], [2.0, 0.2, 2.0])]).unwrap();
    assert_eq!(measure_solid(&hollow).assert_solid(VOLUME - 0.1, AREA + 2.4).components, 2);
    cut(&hollow, &[cuboid([1.0, 0.2, 1.0], [2.0, 0.25, 2.0])]).assert_solid(VOLUME - 0.15, AREA + 0.6).assert_genus(0);
}

#[test]
fn full_height_opening_splits_the_wall() {
    assert_eq!(cut(&wall(), &[through([1.0, 2.0], [0.0, 3.0])]).assert_solid(2.25, 22.5).components, 2);
}

#[test]
fn cutter_equal_to_its_host_leaves_nothing() {
    cut(&wall(), &[wall()]).assert_empty();
}

#[test]
fn sheet_thinner_than_the_tolerance_survives() {
    let sheet = cuboid([0.0; 3], [1.0, 1.0, 5e-5]);
    let result = cut(&sheet, &[cuboid([0.25, 0.25, 0.0], [0.75, 0.75, 1.0])]);
    result.assert_solid(0.75 * 5e-5, 1.5 + 6.0 * 5e-5).assert_genus(1);
}

#[test]
fn bolt_hole_in_a_large_plate_is_cut() {
    let (area, perimeter) = disc_measures(0.002, 16);
    let result = cut(&cuboid([-5.0, -5.0, 0.0], [5.0, 5.0, 0.01]), &[prism(&disc(0.002, 16), 0.0, 0.01)]);
    result.within(1e-12).assert_solid(1.0 - 0.01 * area, 200.4 - 2.0 * area + 0.01 * perimeter).assert_genus(1);
}

#[test]
fn mitre_that_ends_exactly_on_an_edge_is_clean() {
    let saw = moved(&cuboid([0.0, -5.0, -5.0], [5.0, 5.0, 5.0]), motion([0.0, 0.0, FRAC_PI_4], [2.0, 0.0, 0.0]));
    let result = cut(&cuboid([0.0; 3], [2.0, 1.0, 1.0]), &[saw]);
    assert_eq!(result.assert_solid(1.5, 7.0 + SQRT_2).triangles, 12);
}

#[test]
fn duct_at_a_slant_removes_a_sheared_prism() {
    let (slant, (area, _)) = (0.5f64, disc_measures(0.3, 16));
    let duct = moved(&prism(&disc(0.3, 16), -2.0, 2.0), motion([slant, 0.0, 0.0], [0.0; 3]));
    let result = cut(&cuboid([-1.0, -1.0, -0.1], [1.0, 1.0, 0.1]), &[duct]);
    result.assert_volume(0.8 - 0.2 * area / slant.cos()).assert_genus(1);
}

#[test]
fn pipe_takes_several_cross_holes() {
    let pipe = prism(&disc(0.1, 24), 0.0, 2.0).subtract([&prism(&disc(0.09, 24), 0.0, 2.0)]).unwrap();
    let drill = |z: f64| moved(&prism(&disc(0.03, 16), -1.0, 1.0), motion([FRAC_PI_2, 0.0, 0.0], [0.0, 0.0, z]));
    let (whole, one) = (measure_solid(&pipe), cut(&pipe, &[drill(0.5)]).assert_genus(3));
    let three = cut(&pipe, &[drill(0.5), drill(1.0), drill(1.5)]).assert_genus(7);
    three.assert_solid(3.0 * one.volume - 2.0 * whole.volume, 3.0 * one.area - 2.0 * whole.area);
}

#[test]
fn fillet_of_181_overlapping_voids_is_a_quarter_of_their_polygon() {
    let void = cuboid([1.0, -2.0, 0.0], [3.0, 2.0, 0.02]);
    let voids = (0..=180).map(|step| moved(&void, motion([0.0, 0.0, (f64::from(step) / 2.0).to_radians()], [0.0; 3])));
    let rim = 2.0 * 180.0 * 0.25f64.to_radians().tan();
    let result = cut(&cuboid([0.0; 3], [1.5, 1.5, 0.02]), &voids.collect::<Vec<_>>());
    result.within(1e-4).assert_solid(0.01 * rim, rim + 0.02 * (rim + 2.0)).assert_genus(0);
}

#[test]
fn slab_with_hundreds_of_holes_and_counterbores_has_them_all() {
    let at = |n: u32| motion([0.0; 3], [f64::from(n % 20) + 0.5, f64::from(n / 20) + 0.5, 0.0]);
    let pair = [prism(&disc(0.1, 8), 0.0, 0.2), prism(&disc(0.2, 8), 0.1, 0.2)];
    let cutters: Vec<_> = (0..400).flat_map(|n| pair.iter().map(move |cutter| moved(cutter, at(n)))).collect();
    let [(small, inner), (large, outer)] = [0.1, 0.2].map(|radius| disc_measures(radius, 8));
    cut(&cuboid([0.0; 3], [20.0, 20.0, 0.2]), &cutters)
        .within(1e-10)
        .assert_solid(80.0 - 40.0 * (small + large), 816.0 + 400.0 * (0.1 * (inner + outer) - 2.0 * small))
        .assert_genus(400);
}

#[test]
fn wall_in_national_grid_coordinates_is_cut_as_near_the_origin() {
    let place = |solid: &Solid| moved(solid, motion([0.0, 0.0, 0.4], [2_683_456.789, 1_247_987.654, 432.1]));
    let result = cut(&place(&wall()), &[place(&through([1.0, 2.0], [0.0, 2.0]))]);
    result.assert_solid(2.5, AREA - 4.0 + 1.0).assert_genus(0);
}

#[test]
fn united_boxes_that_nearly_touch_become_one() {
    let united = wall().unite([&cuboid([4.0 + 5e-5, 0.0, 0.0], [6.0, 0.25, 3.0])]).unwrap();
    assert_eq!(measure_solid(&united).assert_box([0.0; 3], [6.0, 0.25, 3.0]).triangles, 12);
}

#[test]
fn box_that_leans_off_an_edge_keeps_its_shape_in_a_union() {
    let leaning = moved(&cuboid([0.0; 3], [1.0; 3]), motion([0.025, 0.0, 0.0], [1.0, 0.25, 0.0]));
    let common = measure_solid(&wall().intersect(&leaning).unwrap());
    measure_solid(&wall().unite([&leaning]).unwrap()).assert_closed().assert_volume(VOLUME + 1.0 - common.volume);
}

#[test]
fn union_with_nothing_is_the_other_solid() {
    measure_solid(&Solid::default().unite([&wall()]).unwrap()).assert_solid(VOLUME, AREA);
    measure_solid(&wall().unite([&Solid::default()]).unwrap()).assert_solid(VOLUME, AREA);
}

#[test]
fn intersection_of_boxes_that_only_touch_is_empty() {
    measure_solid(&wall().intersect(&cuboid([1.0, 0.25, 1.0], [3.0, 1.0, 2.0])).unwrap()).assert_empty();
    measure_solid(&wall().intersect(&Solid::default()).unwrap()).assert_empty();
}

#[test]
fn intersection_with_a_flush_window_is_the_window() {
    measure_solid(&wall().intersect(&through([1.0, 3.0], [1.0, 2.0])).unwrap())
        .assert_box([1.0, 0.0, 1.0], [3.0, 0.25, 2.0]);
}
