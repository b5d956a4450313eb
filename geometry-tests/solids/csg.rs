//! Boolean results and CSG solids.

use std::f64::consts::TAU;

use proptest::array::uniform3;
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::{ProptestConfig, proptest};
use proptest::test_runner::RngSeed;

use super::*;

const DEEP: u32 = 10_000;

#[test]
fn each_operator_combines_two_boxes() {
    for (operator, volume, area) in [("DIFFERENCE", 7.0, 24.0), ("UNION", 15.0, 42.0), ("INTERSECTION", 1.0, 6.0)] {
        let ifc = Ifc::new();
        let tree = ifc.boolean(operator, ifc.cuboid(ORIGIN, [2.0; 3]), ifc.cuboid(CUBE, [3.0; 3]));
        Converted::items(&ifc, &[ifc.add(format!("IFCCSGSOLID({tree})"))]).assert_clean().assert_solid(volume, area);
    }
}

#[test]
fn difference_as_a_second_operand_is_not_flattened() {
    let ifc = Ifc::new();
    let lower_half = ifc.boolean("DIFFERENCE", ifc.cuboid(ORIGIN, [2.0; 3]), ifc.cuboid(Z, [2.0; 3]));
    let item = ifc.boolean("DIFFERENCE", ifc.cuboid(ORIGIN, [2.0; 3]), lower_half);
    Converted::items(&ifc, &[item]).assert_clean().assert_box(Z, [2.0; 3]);
}

#[test]
fn inside_out_brep_and_face_set_are_operands() {
    let ifc = Ifc::new();
    let [(big, faces), (small, _)] = [[2.0; 3], CUBE].map(|max| boxes(&[(ORIGIN, max, false)]));
    let item = ifc.boolean("DIFFERENCE", ifc.brep(&big, &slices(&faces)), ifc.face_set(&small, &slices(&faces)));
    Converted::items(&ifc, &[item]).assert_clean().assert_solid(7.0, 24.0);
}

#[test]
fn chain_of_ten_thousand_holes_is_cut() {
    let ifc = Ifc::new();
    let item = (0..DEEP).fold(ifc.cuboid(ORIGIN, [201.0, 201.0, 1.0]), |solid, step| {
        let [x, y] = [step % 100, step / 100].map(|place| f64::from(2 * place + 1));
        ifc.boolean("DIFFERENCE", solid, ifc.cuboid([x, y, 0.0], [x + 1.0, y + 1.0, 1.0]))
    });
    Converted::items(&ifc, &[item]).assert_clean().assert_solid(30_401.0, 101_606.0);
}

#[test]
fn chain_of_ten_thousand_clips_keeps_the_deepest() {
    let ifc = Ifc::new();
    let item = (0..DEEP).rev().fold(ifc.cuboid(ORIGIN, [1.0, 1.0, 20.0]), |solid, step| {
        ifc.clip(solid, ifc.half_space([0.0, 0.0, 1.0 + f64::from(step) / 1000.0], Z))
    });
    Converted::items(&ifc, &[item]).assert_clean().assert_box(ORIGIN, CUBE);
}

#[test]
fn chain_of_ten_thousand_clips_that_all_cut_makes_a_round_plate() {
    let ifc = Ifc::new();
    let item = (0..DEEP).fold(ifc.cuboid([-2000.0, -2000.0, 0.0], [2000.0, 2000.0, 1.0]), |solid, step| {
        let (sin, cos) = (TAU * f64::from(step) / f64::from(DEEP)).sin_cos();
        ifc.clip(solid, ifc.half_space([1000.0 * cos, 1000.0 * sin, 0.0], [cos, sin, 0.0]))
    });
    Converted::items(&ifc, &[item]).assert_clean().assert_solid(TAU / 2.0 * 1e6, TAU * 1.001e6);
}

#[test]
fn chain_of_ten_thousand_that_adds_and_cuts_by_turns_is_gathered() {
    let ifc = Ifc::new();
    // Each stud is added to the plate, and then half of it is cut away with a pit beneath.
    let item = (0..DEEP / 2).fold(ifc.cuboid(ORIGIN, [301.0, 101.0, 2.0]), |solid, step| {
        let [x, y] = [3 * (step % 100) + 1, 2 * (step / 100) + 1].map(f64::from);
        let studded = ifc.boolean("UNION", solid, ifc.cuboid([x, y, 2.0], [x + 2.0, y + 1.0, 3.0]));
        ifc.boolean("DIFFERENCE", studded, ifc.cuboid([x, y, 1.0], [x + 1.0, y + 1.0, 3.0]))
    });
    let (volume, area) = box_measures([301.0, 101.0, 2.0]);
    Converted::items(&ifc, &[item]).assert_clean().assert_solid(volume, area + 8.0 * 5000.0);
}

#[test]
fn cut_takes_from_what_was_added_before_it_but_not_after() {
    let ifc = Ifc::new();
    let slab = |x0, x1| ifc.cuboid([x0, 0.0, 0.0], [x1, 1.0, 1.0]);
    let steps = [("DIFFERENCE", slab(1.0, 9.0)), ("UNION", slab(1.0, 5.0)), ("DIFFERENCE", slab(3.0, 9.0))];
    let item = steps.iter().fold(slab(0.0, 2.0), |solid, &(operator, other)| ifc.boolean(operator, solid, other));
    Converted::items(&ifc, &[item]).assert_clean().assert_box(ORIGIN, [3.0, 1.0, 1.0]);
}

#[test]
fn union_nested_ten_thousand_deep_on_the_right_is_gathered() {
    let ifc = Ifc::new();
    let cube = |step: u32| ifc.cuboid([f64::from(2 * step), 0.0, 0.0], [f64::from(2 * step + 1), 1.0, 1.0]);
    let item = (1..DEEP).fold(cube(0), |rest, step| ifc.boolean("UNION", cube(step), rest));
    Converted::items(&ifc, &[item]).assert_clean().assert_solid(10_000.0, 60_000.0);
}

#[test]
fn operand_used_twice_at_each_of_a_hundred_levels_is_built_once() {
    for operator in ["UNION", "INTERSECTION"] {
        let ifc = Ifc::new();
        let item = (0..100).fold(ifc.cuboid(ORIGIN, CUBE), |solid, _| ifc.boolean(operator, solid, solid));
        Converted::items(&ifc, &[item]).assert_clean().assert_box(ORIGIN, CUBE);
    }
}

#[test]
fn faulty_second_operand_is_left_out() {
    let ifc = Ifc::new();
    let uncut = ifc.boolean("DIFFERENCE", ifc.cuboid(ORIGIN, [2.0; 3]), Id(999_999));
    let item = ifc.boolean("DIFFERENCE", uncut, ifc.cuboid(ORIGIN, CUBE));
    Converted::items(&ifc, &[item]).assert_codes(&[Code::DanglingReference]).assert_solid(7.0, 24.0);
}

#[test]
fn boolean_that_is_its_own_operand_is_reported() {
    let ifc = Ifc::new();
    let cube = ifc.cuboid(ORIGIN, CUBE);
    let circular = [ifc.boolean("DIFFERENCE", ifc.next_id(), cube), ifc.add(format!("IFCCSGSOLID({})", ifc.next_id()))];
    Converted::items(&ifc, &[circular[0], circular[1], cube]).assert_codes(&[Code::Cycle; 2]).assert_box(ORIGIN, CUBE);
}

#[test]
fn open_first_operand_is_trimmed_as_a_surface() {
    let ifc = Ifc::new();
    let tub = ifc.surface(&box_corners(ORIGIN, CUBE), &BOX_FACES[1..]);
    Converted::items(&ifc, &[ifc.clip(tub, ifc.half_space([0.5; 3], Z))])
        .assert_codes(&[Code::OpenHost])
        .assert_area(2.0);
}

/// A box of whole cells in a grid four cells wide: its item, and one bit for each cell that it fills.
fn cells(ifc: &Ifc, spans: [(u8, u8); 3]) -> (Id, u64) {
    let (min, max) = (spans.map(|(a, b)| a.min(b)), spans.map(|(a, b)| a.max(b) + 1));
    let inside = |cell: &u8| (0..3).all(|axis| (min[axis]..max[axis]).contains(&(cell >> (2 * axis) & 3)));
    (ifc.cuboid(min.map(f64::from), max.map(f64::from)), (0..64).filter(inside).map(|cell| 1 << cell).sum())
}

fn area_of_cells(filled: u64) -> f64 {
    let has = |cell: u8| filled >> cell & 1 == 1;
    let joined = |cell: u8| [1, 4, 16].into_iter().filter(move |step| cell / step % 4 < 3 && has(cell + step));
    6.0 * f64::from(filled.count_ones()) - 2.0 * (0..64).filter(|&cell| has(cell)).flat_map(joined).count() as f64
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Each step joins the tree so far, on either side, with a new box or with any earlier node.
    #[test]
    fn any_tree_of_boxes_fills_the_cells_that_its_operators_give(
        steps in vec((0..8, uniform3((0..4u8, 0..4u8)), 0..40usize, weighted(0.2)), 1..12),
    ) {
        let ifc = Ifc::new();
        let mut nodes = vec![cells(&ifc, [(0, 2); 3])];
        for (operator, spans, earlier, swapped) in steps {
            let mut pair = [nodes[nodes.len() - 1], nodes.get(earlier).copied().unwrap_or_else(|| cells(&ifc, spans))];
            pair.rotate_left(usize::from(swapped));
            let [(first, a), (second, b)] = pair;
            let (operator, filled) = match operator {
                0 => ("INTERSECTION", a & b),
                1..4 => ("UNION", a | b),
                _ => ("DIFFERENCE", a & !b),
            };
            nodes.push((ifc.boolean(operator, first, second), filled));
        }
        let (root, filled) = nodes[nodes.len() - 1];
        let converted = Converted::items(&ifc, &[root]);
        converted.scene.assert_no_warnings();
        assert_eq!(converted.scene.codes().contains(&Code::HostConsumed), filled == 0);
        let used_fallback = converted.scene.codes().contains(&Code::FallbackKernel);
        assert_eq!(converted.scene.report().cuts.fallback, usize::from(used_fallback));
        match filled {
            0 => converted.measure(|_| true).assert_empty(),
            _ => converted.measure(|_| true).assert_solid(filled.count_ones().into(), area_of_cells(filled)),
        };
    }
}
