//! Plain, boxed and polygon-bounded half-spaces.

use super::*;

const WALL: Point = [4.0, 1.0, 3.0];

fn plane(ifc: &Ifc, point: Point, normal: Point) -> Id {
    ifc.plane(point, normal, Y)
}

/// What lies in front of a plane, over the strip of the plan from `x0` to `x1`.
fn bounded(ifc: &Ifc, point: Point, normal: Point, [x0, x1]: [f64; 2]) -> Id {
    let boundary = ifc.ring(&[[x0, 0.0], [x1, 0.0], [x1, 1.0], [x0, 1.0]]);
    let (plane, position) = (plane(ifc, point, normal), ifc.at([0.0, 0.0, 2.5]));
    ifc.add(format!("IFCPOLYGONALBOUNDEDHALFSPACE({plane},.F.,{position},{boundary})"))
}

fn clipped_wall(ifc: &Ifc, half_spaces: &[Id]) -> Converted {
    Converted::items(ifc, &[half_spaces.iter().fold(ifc.cuboid(ORIGIN, WALL), |solid, &space| ifc.clip(solid, space))])
}

#[test]
fn agreement_flag_picks_the_side() {
    for (flag, min, max) in [(".F.", ORIGIN, [4.0, 1.0, 1.0]), (".T.", Z, WALL)] {
        let ifc = Ifc::new();
        let space = ifc.add(format!("IFCHALFSPACESOLID({},{flag})", plane(&ifc, Z, Z)));
        clipped_wall(&ifc, &[space]).assert_clean().assert_box(min, max);
    }
}

#[test]
fn gable_is_capped() {
    let ifc = Ifc::new();
    let slopes = [-1.0, 1.0].map(|side| ifc.half_space([2.0, 0.0, 3.0], [side, 0.0, 1.0]));
    clipped_wall(&ifc, &slopes).assert_clean().assert_solid(8.0, 22.0 + 4.0 * 2f64.sqrt());
}

#[test]
fn clip_flush_with_a_face_or_clear_of_the_solid_changes_nothing() {
    for height in [3.0 - 2e-5, 3.0, 3.0 + 2e-5, 1e6] {
        let ifc = Ifc::new();
        let spaces = [ifc.half_space([0.0, 0.0, height], Z), bounded(&ifc, [0.0, 0.0, height], Z, [1.0, 2.0])];
        assert_eq!(clipped_wall(&ifc, &spaces).assert_clean().assert_box(ORIGIN, WALL).triangles, 12);
    }
}

#[test]
fn plane_whose_origin_is_far_away_clips_all_the_same() {
    let ifc = Ifc::new();
    clipped_wall(&ifc, &[ifc.half_space([5e5, -7e5, 2.0], Z)]).assert_clean().assert_box(ORIGIN, [4.0, 1.0, 2.0]);
}

#[test]
fn clip_that_takes_everything_is_reported() {
    let ifc = Ifc::new();
    clipped_wall(&ifc, &[ifc.half_space([0.0, 0.0, -1.0], Z)]).assert_codes(&[Code::HostConsumed]).assert_empty();
}

#[test]
fn enclosure_of_a_boxed_half_space_changes_nothing() {
    let ifc = Ifc::new();
    let enclosure = ifc.add(format!("IFCBOUNDINGBOX({},1.,1.,1.)", ifc.point(ORIGIN)));
    let space = ifc.add(format!("IFCBOXEDHALFSPACE({},.F.,{enclosure})", plane(&ifc, Z, Z)));
    clipped_wall(&ifc, &[space]).assert_clean().assert_box(ORIGIN, [4.0, 1.0, 1.0]);
}

#[test]
fn boundary_confines_the_clip_on_both_sides_of_its_position() {
    for normal in [Z, [0.0, 0.0, -1.0]] {
        let ifc = Ifc::new();
        clipped_wall(&ifc, &[bounded(&ifc, [0.0, 0.0, 1.5], normal, [1.0, 2.0])])
            .assert_clean()
            .assert_solid(10.5, 38.0);
    }
}

#[test]
fn abutting_bounded_clips_leave_no_fin() {
    let ifc = Ifc::new();
    let left = bounded(&ifc, [2.0, 0.0, 3.0], [-1.0, 0.0, 1.0], [0.0, 2.0 - 1e-6]);
    let right = bounded(&ifc, [2.0, 0.0, 2.0], Z, [2.0, 4.0]);
    clipped_wall(&ifc, &[left, right]).assert_clean().within(1e-5).assert_solid(8.0, 26.0 + 2.0 * 2f64.sqrt());
}

#[test]
fn plane_parallel_to_the_axis_of_its_boundary_cuts_a_part_of_the_prism() {
    let ifc = Ifc::new();
    clipped_wall(&ifc, &[bounded(&ifc, [2.0, 0.0, 0.0], X, [1.0, 3.0])]).assert_clean().assert_solid(9.0, 36.0);
}

#[test]
fn half_space_intersects_from_either_side_of_the_operator() {
    for swapped in [false, true] {
        let ifc = Ifc::new();
        let (solid, space) = (ifc.cuboid(ORIGIN, WALL), ifc.half_space(Z, Z));
        let (first, second) = if swapped { (space, solid) } else { (solid, space) };
        Converted::items(&ifc, &[ifc.boolean("INTERSECTION", first, second)]).assert_clean().assert_box(Z, WALL);
    }
}

#[test]
fn wedge_of_two_half_spaces_cuts_a_step() {
    let ifc = Ifc::new();
    let wedge = ifc.boolean("INTERSECTION", ifc.half_space(Z, Z), ifc.half_space(X, X));
    Converted::items(&ifc, &[ifc.boolean("DIFFERENCE", ifc.cuboid(ORIGIN, WALL), wedge)])
        .assert_clean()
        .assert_solid(6.0, 26.0);
}

#[test]
fn endless_result_is_refused() {
    let ifc = Ifc::new();
    let space = ifc.half_space(Z, Z);
    let items = [space, ifc.boolean("UNION", ifc.cuboid(ORIGIN, WALL), space)];
    Converted::items(&ifc, &items).assert_codes(&[Code::Unsupported; 2]).assert_empty();
}
