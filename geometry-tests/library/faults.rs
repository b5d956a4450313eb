//! A bad element or cutter is reported, and affects nothing else.

use super::*;
use crate::support::{BOX_FACES, box_corners};

#[test]
fn bad_element_is_named_and_the_rest_is_built() {
    let ifc = Ifc::new();
    let bad = ifc.element("IFCSLAB", &[ifc.extrude(Id(9999), ifc.at(ORIGIN), 1.0)]);
    let (wall, _) = wall_with_window(&ifc);
    let scene = scene(&ifc);
    assert_windowed(scene.measure(wall));
    let [diagnostic] = scene.get(bad).diagnostics() else { panic!("{:?}", scene.report()) };
    assert_eq!((diagnostic.code, diagnostic.step_id), (Code::DanglingReference, Some(bad.0)));
    assert_eq!(diagnostic.global_id, Some(bad.global_id()));
    assert!(diagnostic.message.contains("#9999"), "{diagnostic}");
}

#[test]
fn open_cutter_is_skipped_alone() {
    let ifc = Ifc::new();
    let (wall, _) = wall_with_window(&ifc);
    let sheet = ifc.surface(&box_corners([0.2, -1.0, 0.2], [0.6, 1.0, 0.6]), &BOX_FACES[..1]);
    let bad = ifc.opening(wall, &[sheet]);
    let scene = scene(&ifc);
    assert_windowed(scene.measure(wall));
    assert_eq!(diagnostics(&scene), [(Code::UnusableCutter, bad)]);
    assert_eq!((scene.report().cuts.failed, scene.report().openings_cut), (1, 1));
}

#[test]
fn bad_opening_of_a_whole_is_reported_once() {
    let ifc = Ifc::new();
    let whole = ifc.product("IFCWALL").add();
    ifc.aggregate(whole, &[ifc.wall(ORIGIN, WALL), ifc.wall(ORIGIN, WALL)]);
    let bad = ifc.opening(whole, &[ifc.extrude(Id(9999), ifc.at(ORIGIN), 1.0)]);
    assert_eq!(diagnostics(&scene(&ifc)), [(Code::DanglingReference, bad)]);
}

#[test]
fn open_host_is_trimmed_with_a_warning() {
    let ifc = Ifc::new();
    let wall = ifc.element("IFCWALL", &[ifc.surface(&box_corners(ORIGIN, WALL), &BOX_FACES[2..3])]);
    ifc.hole(wall, [1.0, -1.0, 1.0], HEAD);
    let scene = scene(&ifc);
    scene.measure(wall).assert_area(10.0);
    assert!(scene.get(wall).instances()[0].mesh().is_two_sided());
    assert_eq!((diagnostics(&scene), scene.report().cuts.surface), (vec![(Code::OpenHost, wall)], 1));
}

#[test]
fn broken_relationships_are_reported() {
    let ifc = Ifc::new();
    let (wall, _) = wall_with_window(&ifc);
    let (dangling, mistyped) = (ifc.voids(wall, Id(9999)), ifc.voids(wall, ifc.wall(ORIGIN, WALL)));
    let scene = scene(&ifc);
    assert_windowed(scene.measure(wall));
    assert_eq!(diagnostics(&scene), [(Code::DanglingReference, dangling), (Code::WrongType, mistyped)]);
}

#[test]
fn element_placed_on_itself_or_out_of_range_is_left_undrawn() {
    let ifc = Ifc::new();
    let (circular, far) =
        (ifc.wall(ORIGIN, WALL), ifc.product("IFCWALL").at([1e40, 0.0, 0.0]).body(&[pane(&ifc)]).add());
    let placement = ifc.placement_of(circular).unwrap();
    ifc.set(placement, format!("IFCLOCALPLACEMENT({placement},{})", ifc.at(ORIGIN)));
    let scene = scene(&ifc);
    assert_eq!(diagnostics(&scene), [(Code::Cycle, circular), (Code::InvalidAttribute, far)]);
    assert_eq!(scene.bounds(), None);
}

#[test]
fn items_past_a_limit_are_left_out() {
    let ifc = Ifc::new();
    let (map, wall) = (ifc.map(&[pane(&ifc)]), ifc.wall(ORIGIN, WALL));
    let crowd = ifc.element("IFCRAILING", &[(); 20].map(|()| ifc.mapped(map, ORIGIN)));
    let limited = scene_with(&ifc, |options| options.limits.triangles = 200);
    assert_uncut(limited.measure(wall));
    assert!(limited.measure(crowd).triangles <= 200);
    assert_eq!(diagnostics(&limited), [(Code::LimitExceeded, crowd)]);
    assert_eq!(ifc.measure(crowd).triangles, 240);
}

#[test]
fn option_out_of_range_is_reported_and_ignored() {
    let ifc = Ifc::new();
    let (wall, _) = wall_with_window(&ifc);
    let scene = scene_with(&ifc, |options| (options.tolerance, options.offset) = (-1.0, [f64::NAN; 3]));
    assert_windowed(scene.measure(wall));
    assert_eq!((diagnostics(&scene), scene.origin()), (vec![(Code::InvalidOption, Id(0)); 2], ORIGIN));
}
