//! Moving, adding and removing openings.

use std::sync::Arc;

use voidfill::{EditError, Solid};

use super::*;
use crate::support::{X, Y, Z};

/// A turned wall, as a whole or in two parts, whose opening has one filler placed on it and one on the storey.
struct EditedWall {
    ifc: Ifc,
    hosts: Vec<Id>,
    opening: Id,
    fillers: [Id; 2],
    other: Id,
}

fn edited_wall(in_parts: bool, [x, _, z]: Point) -> EditedWall {
    let ifc = Ifc::new();
    let turned = |class| ifc.product(class).axes([10.0, 0.0, 0.0], Z, Y);
    let layer = |class, y0, y1| turned(class).body(&[ifc.cuboid([0.0, y0, 0.0], [4.0, y1, 3.0])]).add();
    let mut hosts = vec![if in_parts { turned("IFCWALL").add() } else { layer("IFCWALL", 0.0, 0.25) }];
    if in_parts {
        hosts.extend([layer("IFCBUILDINGELEMENTPART", 0.0, 0.1), layer("IFCBUILDINGELEMENTPART", 0.1, 0.25)]);
        ifc.aggregate(hosts[0], &hosts[1..]);
    }
    let opening = ifc.product("IFCOPENINGELEMENT").at([x, 0.0, z]).body(&[ifc.cuboid(ORIGIN, [2.0, 0.25, 1.0])]);
    let opening = opening.voiding(hosts[0]);
    let blind = ifc.product("IFCCOVERING").axes([10.0, x, z], Z, Y).body(&[pane(&ifc)]).add();
    ifc.fills(opening, blind);
    let fillers = [blind, ifc.filler("IFCWINDOW", opening, &[pane(&ifc)])];
    let other = wall_with_window(&ifc).0;
    EditedWall { ifc, hosts, opening, fillers, other }
}

fn numbers(ids: &[Id]) -> Vec<u64> {
    ids.iter().map(|id| id.0).collect()
}

#[track_caller]
fn assert_same_geometry(edited: &Scene, converted: &Scene) {
    assert_eq!(edited.elements().len(), converted.elements().len());
    for (ours, theirs) in edited.elements().iter().zip(converted.elements()) {
        measure(ours).assert_same(measure(theirs));
        assert!(ours.instances().iter().all(|each| Arc::ptr_eq(each.mesh(), &edited.meshes()[each.mesh_index()])));
    }
    assert_eq!(
        (edited.report().cuts, edited.report().openings_cut),
        (converted.report().cuts, converted.report().openings_cut)
    );
}

#[test]
fn moved_opening_equals_a_conversion_of_the_edited_model() {
    for in_parts in [false, true] {
        let EditedWall { ifc, hosts, opening, fillers, other } = edited_wall(in_parts, SILL);
        let mut editor = ifc.model().edit(&Options::default());
        let untouched = [other, fillers[0]].map(|id| editor.scene().get(id).instances()[0].clone());
        editor.move_opening(opening.0, [0.5, 0.0, 0.0]).unwrap();
        let change = editor.move_opening(opening.0, [0.0, 0.0, -1.0]).unwrap();
        assert_eq!((change.rebuilt, change.moved), (numbers(&hosts), numbers(&fillers)));
        assert_same_geometry(editor.scene(), &scene(&edited_wall(in_parts, [1.5, 0.0, 0.0]).ifc));
        assert_eq!(editor.placement(opening.0).unwrap()[3], [1.5, 0.0, 0.0, 1.0]);
        for (id, before) in [other, fillers[0]].into_iter().zip(untouched) {
            let after = &editor.scene().get(id).instances()[0];
            assert!(Arc::ptr_eq(after.mesh(), before.mesh()) && after.mesh_index() == before.mesh_index());
        }
    }
}

#[test]
fn turned_opening_turns_its_filler() {
    let ifc = Ifc::new();
    let [wall, opening, window] = glazed_wall(&ifc);
    let mut editor = ifc.model().edit(&Options::default());
    let upright = [[0.0, 0.0, 1.0, 0.0], [0.0, 1.0, 0.0, 0.0], [-1.0, 0.0, 0.0, 0.0], [2.0, 0.0, 0.5, 1.0]];
    editor.place_opening(opening.0, upright).unwrap();
    assert_windowed(editor.scene().measure(wall));
    editor.scene().measure(window).assert_box([1.0, 0.1, 0.5], [2.0, 0.15, 2.5]);
}

#[test]
fn removed_opening_closes_and_takes_its_filler() {
    let ifc = Ifc::new();
    let [wall, opening, window] = glazed_wall(&ifc);
    let mut editor = ifc.model().edit(&Options::default());
    assert_eq!(editor.remove_opening(opening.0).unwrap().removed, [window.0]);
    let plain = Ifc::new();
    plain.wall(ORIGIN, WALL);
    assert_same_geometry(editor.scene(), &scene(&plain));
    assert!(editor.scene().get(wall).openings().is_empty());
    assert_eq!(editor.remove_opening(opening.0), Err(EditError::NotAnOpening(opening.0)));
}

#[test]
fn added_opening_cuts_the_parts_and_can_be_moved_and_removed() {
    let EditedWall { ifc, hosts, .. } = edited_wall(true, SILL);
    let (mut editor, before) = (ifc.model().edit(&Options::default()), scene(&ifc));
    let added = editor.add_opening(hosts[0].0, &Solid::cuboid([0.2, 0.0, 0.0], [0.7, 0.25, 2.0]).unwrap()).unwrap();
    editor.move_opening(added.opening, [0.0, 0.0, 0.5]).unwrap();
    ifc.hole(hosts[0], [0.2, 0.0, 0.5], [0.7, 0.25, 2.5]);
    assert_same_geometry(editor.scene(), &scene(&ifc));
    editor.remove_opening(added.opening).unwrap();
    assert_same_geometry(editor.scene(), &before);
}

#[test]
fn openings_in_the_scene_follow_their_edits() {
    let ifc = Ifc::new();
    let [wall, opening, _] = glazed_wall(&ifc);
    let mut editor = ifc.model().edit(&options(|options| options.openings = true));
    let added = editor.add_opening(wall.0, &Solid::cuboid(ORIGIN, [0.5; 3]).unwrap()).unwrap().opening;
    for id in [opening.0, added] {
        editor.move_opening(id, [0.5, 0.0, 0.0]).unwrap();
    }
    editor.scene().measure(opening).assert_box([1.5, 0.0, 1.0], [3.5, 0.25, 2.0]);
    editor.scene().measure(Id(added)).assert_box([0.5, 0.0, 0.0], [1.0, 0.5, 0.5]);
}

#[test]
fn picking_sees_each_edit_and_the_meshes_do_not_pile_up() {
    let ifc = Ifc::new();
    let (_, opening) = wall_with_window(&ifc);
    let mut editor = ifc.model().edit(&Options::default());
    for step in 1..=4 {
        editor.move_opening(opening.0, [0.125, 0.0, 0.0]).unwrap();
        assert_eq!(editor.scene().pick([2.0, 0.1, 1.5], X).unwrap().distance, 1.0 + 0.125 * f64::from(step));
    }
    assert_eq!(editor.into_scene().meshes().len(), 1);
}

#[test]
fn stored_mesh_gives_way_to_the_body_when_edited() {
    let ifc = Ifc::new();
    let wall = ifc.product("IFCWALL").body(&[ifc.cuboid(ORIGIN, WALL)]).representation("Mesh", &[pane(&ifc)]).add();
    let opening = ifc.hole(wall, SILL, HEAD);
    let mut editor = ifc.model().edit(&Options::default());
    editor.move_opening(opening.0, [0.5, 0.0, 0.0]).unwrap();
    assert_windowed(editor.scene().measure(wall));
}

#[test]
fn impossible_edit_says_why_and_changes_nothing() {
    let ifc = Ifc::new();
    let (wall, opening) = wall_with_window(&ifc);
    let reference = ifc.product("IFCOPENINGELEMENT").representation("Reference", &[pane(&ifc)]).voiding(wall);
    let (mut editor, block) = (ifc.model().edit(&Options::default()), Solid::cuboid(SILL, HEAD).unwrap());
    assert_eq!(editor.move_opening(wall.0, X), Err(EditError::NotAnOpening(wall.0)));
    assert_eq!(editor.move_opening(reference.0, X), Err(EditError::AlreadyCut(reference.0)));
    assert_eq!(editor.move_opening(opening.0, [f64::NAN; 3]), Err(EditError::NotRigid));
    assert_eq!(editor.place_opening(opening.0, [[1.0; 4]; 4]), Err(EditError::NotRigid));
    assert_eq!(editor.add_opening(ifc.storey.0, &block), Err(EditError::NotAHost(ifc.storey.0)));
    assert_eq!(editor.scene().elements(), scene(&ifc).elements());
}
