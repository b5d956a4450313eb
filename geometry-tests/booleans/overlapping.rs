//! A cutter removes every point that it winds around: one that crosses itself, or whose lumps overlap, is their union.

use std::f64::consts::{PI, TAU};

use glam::DVec2;
use proptest::array::uniform3;
use proptest::collection::vec;
use proptest::prelude::*;

use super::faceted::{Faceted, cut_as_solid, cut_in_ifc};
use super::*;
use crate::support::{Ifc, Inspect, box_measures, scene};

const THICKNESS: f64 = 0.4;

/// The bottom and top of a cutter: right through the slab or a pocket in it, protruding or flush.
const HEIGHTS: [[f64; 2]; 4] = [[-0.3, 0.9], [0.0, THICKNESS], [0.1, 0.7], [0.25, THICKNESS]];

fn slab() -> Faceted {
    Faceted::cuboid([-3.0, -3.0, 0.0], [3.0, 3.0, THICKNESS])
}

/// An operand that is cut from the slab, and the volume and area that are then left.
#[derive(Clone, Debug)]
struct Case {
    cutter: Faceted,
    left: (f64, f64),
}

impl Case {
    /// For an upright prism, given the area and perimeter of the region that its outline winds around.
    fn of_prism(cutter: Faceted, [bottom, top]: [f64; 2], plan: f64, perimeter: f64) -> Case {
        let ((volume, area), depth) = (box_measures([6.0, 6.0, THICKNESS]), top.min(THICKNESS) - bottom.max(0.0));
        let opened = if bottom > 0.0 { 0.0 } else { 2.0 * plan };
        Case { cutter, left: (volume - plan * depth, area + perimeter * depth - opened) }
    }

    #[track_caller]
    fn check(self, pose: DAffine3, cut: fn(&Faceted, &[Faceted]) -> Measured) {
        cut(&slab().moved(pose), &[self.cutter.moved(pose)]).within(5e-5).assert_solid(self.left.0, self.left.1);
    }
}

fn heights() -> impl Strategy<Value = [f64; 2]> {
    prop::sample::select(HEIGHTS.to_vec())
}

fn pose() -> impl Strategy<Value = DAffine3> {
    prop_oneof![Just(DAffine3::IDENTITY), rigid_motion(30.0)]
}

/// A mitred band along a path in the shape of the letter alpha, so that its two tails pass through each other.
fn crossed_band() -> impl Strategy<Value = Case> {
    (0.7..1.5, 0.8..1.2, 0.7..1.3, 0.08..0.3, heights()).prop_map(|(tail, bow, slope, width, heights)| {
        let (tail, bow, slope, width): (f64, f64, f64, f64) = (tail, bow, slope, width);
        let path = [[-tail, -tail], [bow, bow], [2.2 * bow, 0.0], [bow, -bow], [-tail, tail]];
        let path = path.map(|[x, y]| DVec2::new(x, y * slope));
        let normals = [0, 1, 2, 3].map(|leg| (path[leg + 1] - path[leg]).normalize().perp());
        let offset = |corner: usize, side: f64| {
            let (before, after) = (normals[corner.saturating_sub(1)], normals[corner.min(3)]);
            (path[corner] + (before + after) * side * width / 2.0 / (1.0 + before.dot(after))).to_array()
        };
        let outline: Vec<_> = (0..5).map(|i| offset(i, -1.0)).chain((0..5).rev().map(|i| offset(i, 1.0))).collect();
        let cap: Vec<_> = (0..4).map(|leg| vec![leg, leg + 1, 8 - leg, 9 - leg]).collect();
        let length: f64 = path.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
        // The tails share a rhombus with this side.
        let side = width / normals[0].perp_dot(normals[3]).abs();
        let cutter = Faceted::capped_prism(&outline, &cap, heights[0], heights[1]);
        Case::of_prism(cutter, heights, width * (length - side), 2.0 * (length + width) - 4.0 * side)
    })
}

/// A prism on a star polygon such as the pentagram, which winds twice around its middle. Its caps are fans.
fn star_polygon() -> impl Strategy<Value = Case> {
    (prop::sample::select(vec![5u32, 7, 9]), 0.5..2.5, heights()).prop_map(|(tips, radius, heights)| {
        let (corners, count, step) = (disc(radius, tips), tips as usize, PI / f64::from(tips));
        let outline: Vec<_> = (0..count).map(|tip| corners[2 * tip % count]).collect();
        let mut cutter = Faceted::capped_prism(&outline, &[], heights[0], heights[1]);
        cutter.points.extend(heights.map(|z| [0.0, 0.0, z]));
        for (from, to) in (0..count).map(|tip| (tip, (tip + 1) % count)) {
            cutter.faces.extend([vec![2 * count, to, from], vec![2 * count + 1, from + count, to + count]]);
        }
        let notch = DVec2::from_angle(step) * radius * (TAU / f64::from(tips)).cos() / step.cos();
        let (plan, perimeter) = (radius * notch.y, 2.0 * notch.distance(DVec2::X * radius));
        Case::of_prism(cutter, heights, f64::from(tips) * plan, f64::from(tips) * perimeter)
    })
}

/// Two triangles that meet at the origin and wind in opposite directions, and their area and perimeter.
fn figure_eight(left: f64, right: f64, slope: f64) -> ([[f64; 2]; 4], f64, f64) {
    let outline = [[-left, -left], [right, right], [right, -right], [-left, left]].map(|[x, y]| [x, y * slope]);
    (outline, slope * (left * left + right * right), 2.0 * (left + right) * (slope + slope.hypot(1.0)))
}

fn figure_eight_case(left: f64, right: f64, slope: f64, heights: [f64; 2]) -> Case {
    let (outline, plan, perimeter) = figure_eight(left, right, slope);
    Case::of_prism(Faceted::prism(&outline, heights[0], heights[1]), heights, plan, perimeter)
}

fn figure_eight_prism() -> impl Strategy<Value = Case> {
    (0.4..1.0, 1.2..2.2, 0.3..1.2, any::<bool>(), heights()).prop_map(|(small, large, slope, swap, heights)| {
        let (left, right) = if swap { (large, small) } else { (small, large) };
        figure_eight_case(left, right, slope, heights)
    })
}

/// Boxes that pass through each other at any angles, in one list of faces. The first may have a cavity in the slab's
/// depth, whose material stays wherever no other box takes it.
fn lumps(has_cavity: bool) -> impl Strategy<Value = Case> {
    vec((uniform3(0.3..0.9), rigid_motion(0.35)), 2..5).prop_map(move |boxes: Vec<(Point, DAffine3)>| {
        let lump = |(half, pose): (Point, DAffine3)| Faceted::cuboid(half.map(|c| -c), half).moved(pose);
        let mut cutter = boxes.iter().copied().map(lump).fold(Faceted::default(), Faceted::joined);
        let mut meant: Vec<_> = boxes.iter().map(|&placed| manifold(&lump(placed).solid())).collect();
        if has_cavity {
            let cavity = lump((boxes[0].0.map(|c| 0.7 * c), boxes[0].1));
            meant[0] = meant[0].difference(&manifold(&cavity.solid()));
            cutter = cutter.joined(cavity.inside_out());
        }
        let left = meant.iter().fold(manifold(&slab().solid()), |left, lump| left.difference(lump));
        Case { cutter, left: (left.volume(), left.surface_area()) }
    })
}

/// Its signed volume is zero.
#[test]
fn figure_eight_with_equal_lobes_removes_both() {
    for heights in HEIGHTS {
        figure_eight_case(1.5, 1.5, 0.5, heights).check(DAffine3::IDENTITY, cut_in_ifc);
    }
}

#[test]
fn extruded_figure_eight_removes_both_lobes() {
    for heights in HEIGHTS {
        let (ifc, (volume, area)) = (Ifc::new(), figure_eight_case(0.8, 1.9, 0.6, heights).left);
        let host = ifc.element("IFCSLAB", &[slab().face_set(&ifc)]);
        ifc.opening(host, &[ifc.prism(&figure_eight(0.8, 1.9, 0.6).0, heights[0], heights[1])]);
        scene(&ifc).measure(host).assert_solid(volume, area);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn band_that_crosses_itself_cuts_a_solid(case in crossed_band(), pose in pose()) {
        case.check(pose, cut_as_solid);
    }

    #[test]
    fn band_that_crosses_itself_cuts_a_host(case in crossed_band(), pose in pose()) {
        case.check(pose, cut_in_ifc);
    }

    #[test]
    fn star_polygon_cuts_a_solid(case in star_polygon(), pose in pose()) {
        case.check(pose, cut_as_solid);
    }

    #[test]
    fn star_polygon_cuts_a_host(case in star_polygon(), pose in pose()) {
        case.check(pose, cut_in_ifc);
    }

    #[test]
    fn figure_eight_cuts_a_solid(case in figure_eight_prism(), pose in pose()) {
        case.check(pose, cut_as_solid);
    }

    #[test]
    fn figure_eight_cuts_a_host(case in figure_eight_prism(), pose in pose()) {
        case.check(pose, cut_in_ifc);
    }

    #[test]
    fn overlapping_lumps_cut_a_solid(case in lumps(false), pose in pose()) {
        case.check(pose, cut_as_solid);
    }

    #[test]
    fn overlapping_lumps_cut_a_host(case in lumps(false), pose in pose()) {
        case.check(pose, cut_in_ifc);
    }

    #[test]
    fn overlapping_lumps_with_a_cavity_cut_a_solid(case in lumps(true), pose in pose()) {
        case.check(pose, cut_as_solid);
    }

    #[test]
    fn overlapping_lumps_with_a_cavity_cut_a_host(case in lumps(true), pose in pose()) {
        case.check(pose, cut_in_ifc);
    }
}
