//! Where fillers stand.

use super::*;

/// A window moved by `offset` from the middle of its hole has just this finding, or none.
#[track_caller]
fn assert_window(offset: Point, code: Option<&str>) {
    let ifc = Ifc::new();
    let wall = ifc.product("IFCWALL").axes([7.0, 3.0, 0.0], Z, [0.8, 0.6, 0.0]);
    let wall = wall.body(&[ifc.cuboid(ORIGIN, [4.0, 0.2, 3.0])]).add();
    let opening = hole(&ifc, wall, 1.0);
    let elements = [ifc.product("IFCWINDOW").at(offset).body(&[pane(&ifc, 1.0)]).filling(opening), opening, wall];
    assert_findings(&ifc, code.map(|code| (code, &elements[..])).as_slice());
}

#[test]
fn window_beside_its_opening_or_far_in_front_lies_outside() {
    assert_window([1.0, 0.0, 0.0], Some("filler-outside-opening"));
    assert_window([0.0, 0.0, 3.0], Some("filler-outside-opening"));
    assert_window([0.0, 1.0, 0.0], Some("filler-outside-opening"));
}

#[test]
fn window_mounted_on_the_face_of_the_wall_is_in_place() {
    assert_window([0.0, 0.15, 0.0], None);
}

#[test]
fn garage_door_with_its_tracks_behind_the_wall_is_in_place() {
    let ifc = Ifc::new();
    let opening = ifc.hole(wall(&ifc), [1.0, 0.0, 0.0], [3.0, 0.2, 2.2]);
    let parts = [ifc.cuboid([1.0, 0.2, 0.0], [3.0, 0.25, 2.4]), ifc.cuboid([1.0, 0.25, 2.35], [1.05, 3.0, 2.4])];
    ifc.filler("IFCDOOR", opening, &parts);
    assert_clean(&ifc);
}

#[test]
fn window_mostly_in_the_wall_is_buried() {
    assert_window([0.9, 0.0, 0.0], Some("filler-buried-in-host"));
    assert_window([0.1, 0.0, 0.0], None);
}

#[test]
fn window_in_a_reference_opening_needs_the_body_to_have_the_hole() {
    let ifc = Ifc::new();
    let wall = wall(&ifc);
    let opening = ifc.product("IFCOPENINGELEMENT").representation("Reference", &[pane(&ifc, 1.0)]).voiding(wall);
    let window = ifc.filler("IFCWINDOW", opening, &[pane(&ifc, 1.0)]);
    assert_findings(&ifc, &[("filler-buried-in-host", &[window, opening, wall])]);
    hole(&ifc, wall, 1.0);
    assert_clean(&ifc);
}

#[test]
fn door_with_wide_architraves_is_not_buried() {
    let ifc = Ifc::new();
    let opening = ifc.hole(wall(&ifc), [1.0, 0.0, 0.0], [1.9, 0.2, 2.1]);
    ifc.filler("IFCDOOR", opening, &[ifc.cuboid([0.85, -0.02, 0.0], [2.05, 0.22, 2.25])]);
    assert_clean(&ifc);
}

#[test]
fn window_in_a_solid_wall_lacks_an_opening() {
    let ifc = Ifc::new();
    let (wall, window) = (wall(&ifc), ifc.element("IFCWINDOW", &[pane(&ifc, 1.0)]));
    assert_findings(&ifc, &[("filler-without-opening", &[window, wall])]);
    hole(&ifc, wall, 1.0);
    assert_clean(&ifc);
}

#[test]
fn door_thicker_than_its_wall_lacks_an_opening_too() {
    let ifc = Ifc::new();
    let (wall, door) = (wall(&ifc), ifc.element("IFCDOOR", &[ifc.cuboid([1.0, -0.4, 0.0], [2.0, 0.25, 2.0])]));
    assert_findings(&ifc, &[("filler-without-opening", &[door, wall])]);
}

#[test]
fn door_that_stands_free_or_against_a_wall_needs_no_opening() {
    let ifc = Ifc::new();
    wall(&ifc);
    ifc.element("IFCDOOR", &[ifc.cuboid([1.0, 0.2, 0.0], [2.0, 0.25, 2.0])]);
    ifc.element("IFCDOOR", &[ifc.cuboid([1.0, 0.2, 0.0], [1.05, 1.2, 2.0])]);
    ifc.element("IFCDOOR", &[pane(&ifc, 9.0)]);
    assert_clean(&ifc);
}

#[test]
fn door_that_is_part_of_a_wall_does_not_block_itself() {
    let ifc = Ifc::new();
    ifc.aggregate(wall(&ifc), &[ifc.element("IFCDOOR", &[pane(&ifc, 4.0)])]);
    assert_clean(&ifc);
}
