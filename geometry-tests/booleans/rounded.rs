//! Faces are flush within the rounding error of their coordinates, and a precise model keeps its thin material.

use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;

use super::faceted::{Faceted, convert, cut_in_ifc, measure_embedded_element};
use super::*;
use crate::support::{Ifc, box_measures};

/// The length of wall for each opening.
const BAY: f64 = 1.7;

/// More than rounding moves two faces against each other, in metres.
const ROUGHNESS: f64 = 3e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Opening {
    Window,
    /// Two windows side by side, with no mullion.
    Pair,
    Door,
    /// Flush with the wall's head.
    Notch,
}

/// A wall along x with a row of openings, each flush with both its faces.
#[derive(Clone, Debug)]
struct Wall {
    thickness: f64,
    height: f64,
    /// Each with its width and height.
    openings: Vec<(Opening, f64, f64)>,
    is_triangulated: bool,
}

fn wall() -> impl Strategy<Value = Wall> {
    let kind = prop::sample::select(vec![Opening::Window, Opening::Pair, Opening::Door, Opening::Notch]);
    (0.1..0.45, 2.6..3.6, vec((kind, 0.6..1.3, 0.7..1.7), 1..6), any::<bool>()).prop_map(
        |(thickness, height, openings, is_triangulated)| Wall { thickness, height, openings, is_triangulated },
    )
}

/// Any heading, upright or leaning, and within `reach` of the origin along each axis.
fn pose(reach: f64) -> impl Strategy<Value = DAffine3> {
    (-3.1..3.1, prop_oneof![Just(0.0), 0.0..1.2], uniform3(-reach..reach))
        .prop_map(|(heading, lean, shift)| motion([0.0, 0.0, heading], shift) * DAffine3::from_rotation_x(lean))
}

#[track_caller]
fn assert_openings_go_through(wall: &Wall, pose: DAffine3, store: fn(f64) -> f64) {
    let block = |[x0, x1]: [f64; 2], [z0, z1]: [f64; 2]| {
        let block = Faceted::cuboid([x0, 0.0, z0], [x1, wall.thickness, z1]).moved(pose).stored(store);
        if wall.is_triangulated { block.triangulated() } else { block }
    };
    let length = BAY * wall.openings.len() as f64;
    let (mut elevation, mut outline, mut genus) = (length * wall.height, 2.0 * (length + wall.height), 0);
    let mut cutters = Vec::new();
    for (bay, &(kind, width, height)) in wall.openings.iter().enumerate() {
        let [left, middle, right] = [0.0, 0.4, 1.0].map(|part| BAY * bay as f64 + 0.2 + part * width);
        let heights = match kind {
            Opening::Window | Opening::Pair => [0.7, 0.7 + height],
            Opening::Door => [0.0, height],
            Opening::Notch => [wall.height - height, wall.height],
        };
        let jambs = if kind == Opening::Pair { &[left, middle, right][..] } else { &[left, right] };
        cutters.extend(jambs.windows(2).map(|pair| block([pair[0], pair[1]], heights)));
        let is_hole = matches!(kind, Opening::Window | Opening::Pair);
        elevation -= width * height;
        outline += 2.0 * height + if is_hole { 2.0 * width } else { 0.0 };
        genus += usize::from(is_hole);
    }
    let item = if wall.is_triangulated { Faceted::face_set } else { Faceted::brep };
    let (scene, host) = convert(&block([0.0, length], [0.0, wall.height]), &cutters, item);
    measure_embedded_element(&scene, host, ROUGHNESS)
        .within(ROUGHNESS / wall.thickness)
        .assert_solid(elevation * wall.thickness, 2.0 * elevation + outline * wall.thickness)
        .assert_genus(genus);
}

/// Asserts that a wall of 4 by `thickness` by 3 has a recess of 2 by 1, behind which this much is `left`.
#[track_caller]
fn assert_recess(result: Measured, thickness: f64, left: f64) {
    let ((volume, area), depth) = (box_measures([4.0, thickness, 3.0]), thickness - left);
    result.assert_solid(volume - 2.0 * depth, area + 6.0 * depth).assert_genus(0);
}

fn wall_and_recess(thickness: f64, left: f64) -> [[Point; 2]; 2] {
    [[[0.0; 3], [4.0, thickness, 3.0]], [[1.0, 0.0, 1.0], [3.0, thickness - left, 2.0]]]
}

/// Round numbers have few decimals, and some are exact in `f32`, though nothing was rounded.
#[test]
fn precise_model_in_round_numbers_keeps_thin_material() {
    for left in [1e-3, 3e-4] {
        let boxes @ [wall, recess] = wall_and_recess(0.25, left);
        let ifc = Ifc::new();
        let host = ifc.wall(wall[0], wall[1]);
        ifc.hole(host, recess[0], recess[1]);
        assert_recess(ifc.measure(host), 0.25, left);
        for shift in [[0.0; 3], [1500.0, -1800.0, 0.0]] {
            let [wall, recess] = boxes.map(|[min, max]| Faceted::cuboid(min, max).moved(motion([0.0; 3], shift)));
            assert_recess(cut_in_ifc(&wall, &[recess]), 0.25, left);
        }
    }
}

proptest! {
    #![proptest_config(seeded(192))]

    #[test]
    fn unrounded_flush_openings_go_through(wall in wall(), pose in pose(2000.0)) {
        assert_openings_go_through(&wall, pose, |coordinate| coordinate);
    }

    #[test]
    fn flush_openings_rounded_to_four_decimals_go_through(wall in wall(), pose in pose(80.0)) {
        assert_openings_go_through(&wall, pose, |coordinate| (coordinate * 1e4).round() / 1e4);
    }

    #[test]
    fn flush_openings_in_single_precision_far_out_go_through(wall in wall(), pose in pose(2000.0)) {
        assert_openings_go_through(&wall, pose, |coordinate| f64::from(coordinate as f32));
    }

    #[test]
    fn precise_model_keeps_thin_material_in_any_pose(
        thickness in 0.1..0.45,
        left in prop::sample::select(vec![1e-3, 3e-4]),
        pose in prop_oneof![pose(20.0), pose(2000.0)],
    ) {
        let [wall, recess] = wall_and_recess(thickness, left).map(|[min, max]| Faceted::cuboid(min, max).moved(pose));
        assert_recess(cut_in_ifc(&wall, &[recess]), thickness, left);
    }
}
