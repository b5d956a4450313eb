//! Fillers, links and the spatial tree.

use voidfill::Product;

use super::*;
use crate::support::{Y, Z};

const PANE: [Point; 2] = [[1.0, 0.1, 1.0], [3.0, 0.15, 2.0]];

fn ids<'m>(products: impl IntoIterator<Item = Product<'m>>) -> Vec<Id> {
    products.into_iter().map(|product| Id(product.step_id())).collect()
}

#[test]
fn filler_is_placed_once_and_linked_to_its_opening_and_host() {
    let ifc = Ifc::new();
    let [wall, opening, window] = glazed_wall(&ifc);
    let scene = scene(&ifc);
    scene.measure(window).assert_box(PANE[0], PANE[1]);
    let filling = scene.get(window).filling().unwrap();
    assert_eq!(filling.opening().global_id(), opening.global_id());
    assert_eq!(filling.host().unwrap().step_id(), wall.0);
    assert_eq!(filling.transform(), DMat4::IDENTITY.to_cols_array_2d());
    assert_eq!(scene.report().fillers_placed, 1);
}

#[test]
fn filler_placed_from_the_storey_keeps_its_place_and_knows_it_in_the_opening() {
    let ifc = Ifc::new();
    let [_, opening, _] = glazed_wall(&ifc);
    let window = ifc.product("IFCWINDOW").axes([1.0, 0.5, 1.0], Z, Y).body(&[pane(&ifc)]).add();
    ifc.fills(opening, window);
    let scene = scene(&ifc);
    scene.measure(window).assert_box([0.85, 0.5, 1.0], [0.9, 2.5, 2.0]);
    let [x, .., origin] = scene.get(window).filling().unwrap().transform();
    assert_eq!((x, origin), ([0.0, 1.0, 0.0, 0.0], [0.0, 0.5, 0.0, 1.0]));
}

#[test]
fn filler_without_a_placement_goes_at_its_opening_with_a_warning() {
    let ifc = Ifc::new();
    let [_, opening, _] = glazed_wall(&ifc);
    let window = ifc.product("IFCWINDOW").placement(None).body(&[pane(&ifc)]).filling(opening);
    let scene = scene(&ifc);
    scene.measure(window).assert_box(PANE[0], PANE[1]);
    assert_eq!(diagnostics(&scene), [(Code::FillerWithoutPlacement, window)]);
}

#[test]
fn host_opening_and_filler_reach_each_other() {
    let ifc = Ifc::new();
    let [wall, opening, window] = glazed_wall(&ifc);
    let model = ifc.model();
    let product = |id: Id| model.product_by_global_id(&id.global_id()).unwrap();
    assert_eq!(ids(product(wall).openings()), [opening]);
    assert_eq!(ids(product(opening).hosts()), [wall]);
    assert_eq!(ids(product(opening).fillers()), [window]);
    assert_eq!(ids(product(window).fills()), [opening]);
    assert_eq!(ids(product(ifc.storey).children()), [wall, window]);
    assert_eq!(product(wall).parent(), model.product(ifc.storey.0));
    assert_eq!(
        (product(ifc.storey).class(), product(ifc.storey).name().unwrap()),
        ("IfcBuildingStorey", "Ground floor".into())
    );
    assert_eq!((model.product(ifc.context.0), model.product_by_global_id("none")), (None, None));
}

#[test]
fn body_mesh_and_opening_solid_come_on_request() {
    let ifc = Ifc::new();
    let (wall, opening) = wall_with_window(&ifc);
    let reference = ifc.product("IFCOPENINGELEMENT").representation("Reference", &[pane(&ifc)]).voiding(wall);
    let (model, options) = (ifc.model(), Options::default());
    let product = |id: Id| model.product(id.0).unwrap();
    assert_uncut(measure(&product(wall).body(&options)));
    assert_windowed(measure(&product(wall).mesh(&options)));
    measure(&product(opening).body(&options)).assert_box(SILL, HEAD);
    measure(&product(reference).body(&options)).assert_volume(0.1);
}

#[test]
fn tree_runs_from_the_project_to_the_parts_and_skips_spaces() {
    let ifc = Ifc::new();
    let (stair, space) = (ifc.product("IFCSTAIR").add(), ifc.product("IFCSPACE").container(None).add());
    let flight = ifc.product("IFCSTAIRFLIGHT").container(None).add();
    let chair = ifc.product("IFCFURNITURE").container(Some(space)).add();
    ifc.aggregate(stair, &[flight]);
    ifc.aggregate(ifc.storey, &[space]);
    let scene = scene(&ifc);
    let upward = std::iter::successors(Some(flight), |&id| scene.get(id).parent().map(Id));
    assert_eq!(upward.collect::<Vec<_>>(), [flight, stair, ifc.storey, ifc.building, ifc.site, ifc.project]);
    assert_eq!(scene.roots().map(Element::class).collect::<Vec<_>>(), ["IfcProject"]);
    let storey = scene.element_by_global_id(&ifc.storey.global_id()).unwrap();
    assert_eq!(scene.children(storey).map(Element::step_id).collect::<Vec<_>>(), [stair.0, chair.0]);
}

#[test]
fn cycle_of_aggregates_is_broken_and_still_cut() {
    let ifc = Ifc::new();
    let ((first, _), second) = (wall_with_window(&ifc), ifc.wall(ORIGIN, WALL));
    ifc.aggregate(first, &[second]);
    ifc.aggregate(second, &[first]);
    let scene = scene(&ifc);
    assert_eq!(diagnostics(&scene), [(Code::Cycle, first)]);
    assert_eq!((scene.get(first).parent(), scene.get(second).parent()), (None, Some(first.0)));
    [first, second].into_iter().for_each(|wall| assert_windowed(scene.measure(wall)));
}

#[test]
fn opening_reaches_a_part_ten_thousand_wholes_down() {
    let ifc = Ifc::new();
    let top = ifc.product("IFCWALL").add();
    ifc.hole(top, SILL, HEAD);
    let bottom = (0..10_000).fold(top, |whole, _| {
        let part = ifc.product("IFCELEMENTASSEMBLY").placement(None).container(None).add();
        ifc.aggregate(whole, &[part]);
        part
    });
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.aggregate(bottom, &[wall]);
    assert_windowed(ifc.measure(wall));
}
