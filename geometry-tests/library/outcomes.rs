//! What a report says of a cut: which openings count, which results are whole, and what was not drawn well.

use voidfill::{Severity, Solid, WriteMode};

use super::*;

/// A boolean item that rightly leaves nothing.
fn emptied(ifc: &Ifc) -> Id {
    ifc.boolean("DIFFERENCE", ifc.cuboid(ORIGIN, [1.0; 3]), ifc.cuboid([-1.0; 3], [2.0; 3]))
}

fn lost(ifc: &Ifc) -> Id {
    ifc.add("IFCTRIANGULATEDFACESET(#99999,$,$,((1,2,3)),$)")
}

fn curve(ifc: &Ifc) -> Id {
    ifc.polyline(&[SILL, HEAD])
}

/// The counts of openings cut, of hosts cut by the polygon kernel, and of hosts that failed.
fn counts(scene: &Scene) -> [usize; 3] {
    let report = scene.report();
    [report.openings_cut, report.cuts.polygon, report.cuts.failed]
}

/// The gross and the net volume of the only host, in litres.
fn litres(ifc: &Ifc) -> [Option<f64>; 2] {
    let host = &ifc.model().quantities(&Options::default()).hosts[0];
    [host.gross_volume, host.net_volume].map(|volume| Some((volume? * 1000.0).round()))
}

fn wall_with_fallback(ifc: &Ifc, items: &[Id]) -> Id {
    let wall =
        ifc.product("IFCWALL").body(items).representation("Body-Fallback", &[ifc.cuboid(ORIGIN, [9.0; 3])]).add();
    ifc.hole(wall, SILL, HEAD);
    wall
}

#[test]
fn only_a_lost_solid_fails_an_opening_that_has_another() {
    let others = [(curve as fn(&Ifc) -> Id, [1, 1, 0]), (emptied, [1, 1, 0]), (lost, [0, 0, 1])];
    for (other, expected) in others {
        let ifc = Ifc::new();
        let wall = ifc.wall(ORIGIN, WALL);
        ifc.opening(wall, &[ifc.cuboid(SILL, HEAD), ifc.mapped(ifc.map(&[other(&ifc)]), ORIGIN)]);
        let scene = scene(&ifc);
        assert_windowed(scene.measure(wall));
        assert_eq!(counts(&scene), expected, "{:?}", scene.codes());
    }
}

#[test]
fn opening_that_is_only_a_curve_fails_and_an_emptied_one_does_not() {
    let items = [(curve as fn(&Ifc) -> Id, [0, 0, 1]), (emptied, [0, 0, 0])];
    for (item, expected) in items {
        let ifc = Ifc::new();
        let wall = ifc.wall(ORIGIN, WALL);
        ifc.opening(wall, &[ifc.mapped(ifc.map(&[item(&ifc)]), ORIGIN)]);
        let scene = scene(&ifc);
        assert_uncut(scene.measure(wall));
        assert_eq!(counts(&scene), expected);
    }
}

#[test]
fn opening_within_the_box_of_its_host_that_takes_nothing_is_not_counted() {
    let ifc = Ifc::new();
    let corner = ifc.prism(&[[0.0, 0.0], [4.0, 0.0], [4.0, 0.2], [0.2, 0.2], [0.2, 4.0], [0.0, 4.0]], 0.0, 3.0);
    let wall = ifc.element("IFCWALL", &[corner]);
    ifc.hole(wall, [2.0, 1.0, 1.0], [3.0, 2.0, 2.0]);
    let scene = ifc.convert();
    scene.measure(wall).assert_volume(4.68);
    assert_eq!((counts(&scene), scene.get(wall).kernel()), ([0, 0, 0], None));
}

#[test]
fn emptied_item_or_stray_curve_leaves_a_body_whole() {
    for (other, code) in [(emptied as fn(&Ifc) -> Id, Code::HostConsumed), (curve, Code::Unsupported)] {
        let ifc = Ifc::new();
        let wall = wall_with_fallback(&ifc, &[ifc.cuboid(ORIGIN, WALL), other(&ifc)]);
        let scene = scene(&ifc);
        assert_windowed(scene.measure(wall));
        assert_eq!(scene.codes(), [code]);
        assert_eq!(litres(&ifc), [Some(3000.0), Some(2500.0)]);
    }
}

#[test]
fn body_that_is_wholly_emptied_has_no_volume_and_no_fallback() {
    let ifc = Ifc::new();
    let wall = wall_with_fallback(&ifc, &[ifc.mapped(ifc.map(&[emptied(&ifc)]), ORIGIN)]);
    ifc.measure(wall).assert_empty();
    assert_eq!(litres(&ifc), [Some(0.0); 2]);
}

#[test]
fn body_with_a_curve_is_not_replaced_by_its_solids() {
    let ifc = Ifc::new();
    ifc.hole(ifc.element("IFCWALL", &[ifc.cuboid(ORIGIN, WALL), curve(&ifc)]), SILL, HEAD);
    for (mode, is_stored) in [(WriteMode::Add, true), (WriteMode::Replace, false)] {
        let model = ifc.model();
        let written = model.write_back(mode, &Options::default());
        assert_eq!(written.diagnostics.iter().all(|each| each.code != Code::NotStored), is_stored);
    }
}

#[test]
fn stored_mesh_with_a_lost_item_has_no_net_volume() {
    let ifc = Ifc::new();
    let mesh = [ifc.cuboid(ORIGIN, [1.0, 0.25, 3.0]), lost(&ifc)];
    let wall = ifc.product("IFCWALL").body(&[ifc.cuboid(ORIGIN, WALL)]).representation("Mesh", &mesh).add();
    ifc.hole(wall, SILL, HEAD);
    assert_eq!(litres(&ifc), [Some(3000.0), None]);
}

#[test]
fn face_that_crosses_itself_is_reported_for_each_element_unless_it_is_a_sliver() {
    let bow_tie = |width| vec![ORIGIN, [4.0, 0.0, 0.0], [1.0, width, 0.0], [2.0, width, 0.0]];
    let with_fifth_corner = |width: f64| [bow_tie(width), vec![[0.9, width / 2.0, 0.0]]].concat();
    for (width, count) in [(1.0, 2), (5e-5, 0)] {
        for points in [bow_tie(width), with_fifth_corner(width)] {
            let ifc = Ifc::new();
            let map = ifc.map(&[ifc.face_set(&points, &[&Vec::from_iter(0..points.len())])]);
            let elements = [0, 1].map(|_| (Code::FoldedFace, ifc.element("IFCPLATE", &[ifc.mapped(map, ORIGIN)])));
            assert_eq!(diagnostics(&scene(&ifc)), elements[..count]);
        }
    }
}

#[test]
fn tangle_of_edges_reports_the_limit_of_the_triangulator() {
    let ifc = Ifc::new();
    let corner = |index: i32| [f64::from(index * 173 % 401), f64::from(index * index % 397), 0.0];
    let points: Vec<_> = (0..400).map(corner).collect();
    ifc.element("IFCPLATE", &[ifc.face_set(&points, &[&Vec::from_iter(0..400)])]);
    assert_eq!(scene(&ifc).codes(), [Code::FoldedFace, Code::TriangulationLimit]);
}

#[test]
fn product_reports_an_invalid_option() {
    let ifc = Ifc::new();
    let (wall, _) = wall_with_window(&ifc);
    let (model, options) = (ifc.model(), options(|options| options.tolerance = -1.0));
    let product = model.product(wall.0).unwrap();
    for element in [product.mesh(&options), product.body(&options)] {
        assert_eq!(Vec::from_iter(element.diagnostics().iter().map(|each| each.code)), [Code::InvalidOption]);
    }
    assert_windowed(measure(&product.mesh(&options)));
}

#[test]
fn solid_at_map_coordinates_has_a_precise_mesh_from_a_near_origin() {
    let origin = [500_000.0, 6_000_000.0, 0.0];
    let solid = Solid::cuboid(origin, [500_004.0, 6_000_000.125, 3.0]).unwrap();
    assert_eq!(solid.mesh_from(origin).unwrap().bounds(), [[0.0; 3], [4.0, 0.125, 3.0]]);
    assert_eq!(solid.mesh_from([f64::NAN; 3]), None);
}

#[test]
fn effort_is_noted_under_stable_names() {
    for (code, name) in [
        (Code::CutRetried, "cut-retried"),
        (Code::ToleranceWidened, "tolerance-widened"),
        (Code::FallbackKernel, "fallback-kernel"),
        (Code::FoldedFace, "folded-face"),
        (Code::TriangulationLimit, "triangulation-limit"),
    ] {
        assert_eq!((code.name(), code.severity()), (name, Severity::Note));
    }
}
