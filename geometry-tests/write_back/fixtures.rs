//! Files that the first release wrote, which every later one must open. They are never regenerated.
//!
//! Each is in millimetres, and has a red wall on a layer, 4 by 0.2 by 3 m, with a window of 1 by 1 m.

use super::*;

#[track_caller]
fn assert_opens(name: &str, mode: WriteMode) {
    let file = File::new(std::fs::read_to_string(format!("geometry-tests/write_back/fixtures/{name}.ifc")).unwrap());
    let scene = file.scene();
    let wall = scene.elements().iter().find(|element| element.name() == Some("Wall")).unwrap();
    Measured::of_instances(wall.instances()).assert_solid(CUT_WALL.0, CUT_WALL.1).assert_genus(1);
    assert_eq!((wall.instances()[0].material().name(), wall.openings().len(), scene.codes()), ("Red", 1, vec![]));
    assert_eq!(file.write(mode).text, file.text);
}

#[test]
fn files_with_an_added_mesh_still_open() {
    ["ifc2x3-add", "ifc4-add", "ifc4x3-add"].iter().for_each(|name| assert_opens(name, WriteMode::Add));
}

#[test]
fn files_with_a_replaced_body_still_open() {
    ["ifc2x3-replace", "ifc4-replace", "ifc4x3-replace"].iter().for_each(|name| assert_opens(name, WriteMode::Replace));
}
