//! Faces that are flush over only a part of their length, and arcs that are flush, or not, whatever their chords.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::faceted::{Faceted, cut_as_solid, cut_in_ifc, measure_embedded_element, triangles_in};
use super::*;
use crate::support::{Id, Ifc, Z, list, options, scene};

const DUCT_LENGTH: f64 = 1.5;

/// A wall 0.6 thick ends in a nib 0.2 thick. A long recess 0.2 deep is flush with the back of the nib, so it goes
/// through there, and its depth drifts by `tilt` for each metre from there on.
fn check_long_recess(cut: fn(&Faceted, &[Faceted]) -> Measured) {
    let wall = Faceted::prism(&[[0.0, 0.0], [12.0, 0.0], [12.0, 0.6], [0.5, 0.6], [0.5, 0.2], [0.0, 0.2]], 0.0, 3.0);
    let (wall_plan, wall_outline, length) = (0.5 * 0.2 + 11.5 * 0.6, 2.0 * (12.0 + 0.6), 10.9);
    for tilt in [0.0, 1e-5, 4e-5, 9e-5, 1.9e-4, -4e-5, -1.9e-4] {
        let [near, far] = [0.0, length].map(|along| 0.2 - 1.5e-5 - tilt * along);
        let recess = Faceted::prism(&[[0.1, -0.3], [11.0, -0.3], [11.0, far], [0.1, near]], 1.0, 2.0);
        let plan = length * (near + far) / 2.0;
        let area = 2.0 * wall_plan + 3.0 * wall_outline + 2.0 * plan + near + far - 2.0 * 0.4;
        for pose in [DAffine3::IDENTITY, motion([0.0, 0.0, 2.3], [31.0, -17.0, 6.0])] {
            println!("tilt {tilt}");
            let result = cut(&wall.clone().moved(pose), &[recess.clone().moved(pose)]);
            result.within(1e-4).assert_solid(3.0 * wall_plan - plan, area).assert_genus(1);
        }
    }
}

#[test]
fn long_cutter_out_of_true_is_flush_at_its_near_end() {
    check_long_recess(cut_as_solid);
}

#[test]
fn long_opening_out_of_true_is_flush_at_its_near_end() {
    check_long_recess(cut_in_ifc);
}

/// A profile bounded by these segments of an indexed curve.
fn indexed_profile(ifc: &Ifc, points: &[DVec2], segments: &str) -> Id {
    let points = list(points.iter().map(|point| ifc.coordinates(point.to_array())));
    let points = ifc.add(format!("IFCCARTESIANPOINTLIST2D({points})"));
    ifc.profile(ifc.add(format!("IFCINDEXEDPOLYCURVE({points},({segments}),$)")), &[])
}

fn circle(ifc: &Ifc, radius: f64) -> Id {
    ifc.circle([0.0; 2], radius)
}

/// A circle as two unequal arcs, which get other chords than the whole would.
fn two_arcs(ifc: &Ifc, radius: f64) -> Id {
    let points = [0.0, 1.0, 2.0, 4.0].map(|angle| DVec2::from_angle(angle) * radius);
    indexed_profile(ifc, &points, "IFCARCINDEX((1,2,3)),IFCARCINDEX((3,4,1))")
}

fn as_difference(ifc: &Ifc, outer: Id, bore: Id) -> Id {
    ifc.element("IFCMEMBER", &[ifc.boolean("DIFFERENCE", outer, bore)])
}

fn as_opening(ifc: &Ifc, outer: Id, bore: Id) -> Id {
    let duct = ifc.element("IFCMEMBER", &[outer]);
    ifc.opening(duct, &[bore]);
    duct
}

/// Checks ducts of each radius in several gauges of sheet. The bore has this profile, turned by the angle `seam`, and
/// its ends protrude or are flush.
fn check_ducts(radii: &[f64], bore: fn(&Ifc, f64) -> Id, seam: f64, write: fn(&Ifc, Id, Id) -> Id) {
    for &radius in radii {
        for (sheet, overshoot) in [(2e-4, 0.25), (2.5e-4, 0.0), (4e-4, 0.25), (6e-4, 0.0)] {
            println!("radius {radius}, sheet {sheet}");
            let ifc = Ifc::new();
            let outer = ifc.extrude(circle(&ifc, radius), ifc.at([0.0; 3]), DUCT_LENGTH);
            let axes = ifc.axes([0.0, 0.0, -overshoot], Z, [seam.cos(), seam.sin(), 0.0]);
            let duct = write(&ifc, outer, ifc.extrude(bore(&ifc, radius - sheet), axes, DUCT_LENGTH + 2.0 * overshoot));
            let side = TAU * (radius - sheet / 2.0) * DUCT_LENGTH;
            // Chords shorten both sides alike, but the sheet between two polygons is only roughly that between arcs.
            let result = measure_embedded_element(&scene(&ifc), duct, CROSSING_DEPTH);
            result.within(0.01).assert_area(2.0 * side).within(0.1).assert_volume(side * sheet).assert_genus(1);
        }
    }
}

const RADII: [f64; 5] = [0.08, 0.25, 0.55, 0.9, 1.6];

#[test]
fn thin_duct_keeps_its_sheet() {
    check_ducts(&RADII, circle, 0.0, as_difference);
}

#[test]
fn thin_duct_bored_by_an_opening_keeps_its_sheet() {
    check_ducts(&RADII, circle, 0.0, as_opening);
}

#[test]
fn thin_duct_with_a_turned_seam_keeps_its_sheet() {
    check_ducts(&RADII, circle, 0.47, as_difference);
}

#[test]
fn thin_duct_bored_by_an_opening_with_a_turned_seam_keeps_its_sheet() {
    check_ducts(&RADII, circle, 0.47, as_opening);
}

#[test]
fn thin_duct_whose_bore_is_two_arcs_keeps_its_sheet() {
    check_ducts(&RADII, two_arcs, 0.0, as_difference);
}

#[test]
fn thin_duct_whose_bore_needs_fewer_chords_keeps_its_sheet() {
    let deflection = voidfill::Options::default().linear_deflection;
    let radii = [20.0, 24.0, 32.0, 48.0].map(|chords| deflection / (1.0 - (PI / chords).cos()) + 1e-4);
    check_ducts(&radii, circle, 0.0, as_difference);
    check_ducts(&radii, circle, 0.0, as_opening);
}

/// Checks windows that end exactly on the two arcs of a curved wall.
fn check_curved_walls(linear_deflection: f64, angular_deflection: f64) {
    let options = options(|options| {
        (options.linear_deflection, options.angular_deflection) = (linear_deflection, angular_deflection);
    });
    for (radius, thickness) in [(1.8, 0.15), (4.0, 0.3), (11.0, 0.24)] {
        for [from, to] in [[0.35, 0.95], [0.13, 1.41], [0.72, 0.86]] {
            println!("radius {radius}, window from {from} to {to}");
            let ifc = Ifc::new();
            let sector = |from: f64, to: f64, bottom: f64, top: f64| {
                let [a, b, c] = [from, from.midpoint(to), to].map(DVec2::from_angle);
                let [inner, outer] = [radius - thickness / 2.0, radius + thickness / 2.0];
                let points = [a * outer, b * outer, c * outer, c * inner, b * inner, a * inner];
                let segments = "IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4)),IFCARCINDEX((4,5,6)),IFCLINEINDEX((6,1))";
                ifc.extrude(indexed_profile(&ifc, &points, segments), ifc.at([0.0, 0.0, bottom]), top - bottom)
            };
            let wall = ifc.element("IFCWALL", &[sector(0.0, 1.6, 0.0, 3.0)]);
            ifc.opening(wall, &[sector(from, to, 1.0, 2.2)]);
            let scene = ifc.convert_with(&options);

            let (length, width) = (1.6 * radius, (to - from) * radius);
            let (elevation, outline) = (3.0 * length - 1.2 * width, 2.0 * (length + 3.0 + width + 1.2));
            // A chord that turns by this angle loses a sixth of its square, as a fraction of its sector's area.
            let turn = angular_deflection.min((8.0 * linear_deflection / radius).sqrt());
            measure_embedded_element(&scene, wall, CROSSING_DEPTH)
                .within(turn * turn / 3.0 + 1e-4)
                .assert_solid(elevation * thickness, 2.0 * elevation + outline * thickness)
                .assert_genus(1);
            for triangle in triangles_in(&scene, wall) {
                let centre = triangle.map(DVec3::from).iter().sum::<DVec3>() / 3.0;
                let is_within_jambs = (from + 1e-3..to - 1e-3).contains(&centre.truncate().to_angle());
                assert!(!(is_within_jambs && (1.001..2.199).contains(&centre.z)), "a sliver is left at {centre}");
            }
        }
    }
}

#[test]
fn window_on_the_arcs_of_a_wall_goes_through_at_a_fine_deflection() {
    check_curved_walls(2e-4, 0.05);
}

#[test]
fn window_on_the_arcs_of_a_wall_goes_through_at_a_middling_deflection() {
    check_curved_walls(0.004, 0.35);
}

#[test]
fn window_on_the_arcs_of_a_wall_goes_through_at_a_coarse_deflection() {
    check_curved_walls(0.03, 0.6);
}

#[test]
fn window_on_the_arcs_of_a_wall_goes_through_when_chords_sag_by_half_its_thickness() {
    check_curved_walls(0.12, 1.0);
}

#[test]
fn face_that_passes_a_tiny_face_at_two_degrees_is_not_moved() {
    let host = prism(&[[0.0, 0.0], [0.001, 0.0], [0.001, -1.0], [1.0, -1.0], [1.0, 1.0], [0.0, 1.0]], 0.0, 1.0);
    let on_slope = |x: f64| [x, 2e-5 + 0.03 * x];
    let cutter = prism(&[on_slope(-0.1), on_slope(2.0), [2.0, 2.0], [-0.1, 2.0]], -1.0, 2.0);
    cut(&host, &[cutter]).within(1e-6).assert_closed().assert_volume(0.999 + 2e-5 + 0.015);
}
