//! Faceted B-reps and surface models.

use super::*;

/// A face with these loops, each with its `Orientation`.
fn face(ifc: &Ifc, loops: &[(&[Point], bool)]) -> Id {
    let bounds = loops.iter().map(|&(points, forward)| {
        let ring = ifc.add(format!("IFCPOLYLOOP({})", list(points.iter().map(|&point| ifc.point(point)))));
        ifc.add(format!("IFCFACEBOUND({ring},{})", if forward { ".T." } else { ".F." }))
    });
    ifc.add(format!("IFCFACE({})", list(bounds)))
}

fn sheet(ifc: &Ifc, faces: &[Id]) -> Id {
    let set = ifc.add(format!("IFCCONNECTEDFACESET({})", list(faces)));
    ifc.add(format!("IFCFACEBASEDSURFACEMODEL(({set}))"))
}

fn square(min: f64, max: f64) -> [Point; 4] {
    [[min, min, 0.0], [max, min, 0.0], [max, max, 0.0], [min, max, 0.0]]
}

#[test]
fn box_is_read_in_every_schema_and_unit() {
    for (schema, unit) in SCHEMAS.into_iter().zip([1e-3, 1.0, 0.3048]) {
        let ifc = Ifc::with(schema, unit);
        let converted = Converted::items(&ifc, &[ifc.brep(&box_corners(ORIGIN, [2.0, 3.0, 4.0]), &BOX_FACES)]);
        converted.assert_clean().assert_box(ORIGIN, [2.0, 3.0, 4.0]);
        assert!(!converted.is_two_sided());
    }
}

#[test]
fn void_is_a_cavity_whichever_way_it_is_wound() {
    for (schema, outward) in [(IFC2X3, true), (IFC4, false)] {
        let ifc = Ifc::with(schema, 1.0);
        let outer = ifc.shell("IFCCLOSEDSHELL", &box_corners(ORIGIN, [3.0; 3]), &BOX_FACES);
        let (points, faces) = boxes(&[(CUBE, [2.0; 3], outward)]);
        let void = ifc.shell("IFCCLOSEDSHELL", &points, &slices(&faces));
        let item = ifc.add(format!("IFCFACETEDBREPWITHVOIDS({outer},({void}))"));
        Converted::items(&ifc, &[item]).assert_clean().assert_solid(26.0, 60.0);
    }
}

#[test]
fn hole_in_a_face_is_a_hole_however_it_is_listed() {
    for (forward, hole_first) in [(false, false), (true, false), (false, true), (true, true)] {
        let ifc = Ifc::new();
        let (outline, hole) = (square(0.0, 3.0), square(1.0, 2.0));
        let mut loops = [(&outline[..], true), (&hole[..], forward)];
        loops.rotate_left(usize::from(hole_first));
        Converted::items(&ifc, &[sheet(&ifc, &[face(&ifc, &loops)])]).assert_clean().assert_area(8.0);
    }
}

#[test]
fn face_with_two_outlines_keeps_both() {
    let ifc = Ifc::new();
    let face = face(&ifc, &[(&square(0.0, 2.0), true), (&square(3.0, 4.0), true)]);
    Converted::items(&ifc, &[sheet(&ifc, &[face])]).assert_clean().assert_area(5.0);
}

#[test]
fn loops_that_repeat_their_first_point_still_close() {
    let ifc = Ifc::new();
    let faces: Vec<_> = BOX_FACES.iter().map(|face| [face, &face[..1]].concat()).collect();
    let measured = Converted::items(&ifc, &[ifc.brep(&box_corners(ORIGIN, CUBE), &slices(&faces))]).assert_clean();
    assert_eq!(measured.assert_box(ORIGIN, CUBE).triangles, 12);
}

#[test]
fn open_shell_is_drawn_from_both_sides() {
    let ifc = Ifc::new();
    let converted = Converted::items(&ifc, &[ifc.surface(&box_corners(ORIGIN, CUBE), &BOX_FACES[1..])]);
    converted.assert_clean().assert_area(5.0);
    assert!(converted.is_two_sided());
}

#[test]
fn open_shells_that_close_together_are_a_solid() {
    let ifc = Ifc::new();
    let (points, faces) = boxes(&[(ORIGIN, CUBE, false)]);
    let shells = faces.chunks(3).map(|half| ifc.shell("IFCOPENSHELL", &points, &slices(half)));
    let converted = Converted::items(&ifc, &[ifc.add(format!("IFCSHELLBASEDSURFACEMODEL({})", list(shells)))]);
    converted.assert_clean().assert_box(ORIGIN, CUBE);
    assert!(!converted.is_two_sided());
}

#[test]
fn face_with_a_missing_point_costs_only_that_face() {
    let ifc = Ifc::new();
    let [a, b] = [ORIGIN, X].map(|point| ifc.point(point));
    let ring = ifc.add(format!("IFCPOLYLOOP(({a},{b},#999999))"));
    let bound = ifc.add(format!("IFCFACEOUTERBOUND({ring},.T.)"));
    let faces = [ifc.add(format!("IFCFACE(({bound}))")), face(&ifc, &[(&square(0.0, 2.0), true)])];
    let converted = Converted::items(&ifc, &[sheet(&ifc, &faces)]);
    converted.assert_codes(&[Code::DanglingReference]).assert_area(4.0);
    assert!(converted.message().contains("#999999"));
}

#[test]
fn malformed_item_costs_only_that_item() {
    let faulty = [
        ("IFCFACETEDBREP($)", Code::InvalidAttribute),
        ("IFCFACETEDBREP(#999999)", Code::DanglingReference),
        ("IFCFACETEDBREP(#1)", Code::WrongType),
        ("IFCSHELLBASEDSURFACEMODEL(())", Code::DegenerateGeometry),
    ];
    for (record, code) in faulty {
        let ifc = Ifc::new();
        Converted::items(&ifc, &[ifc.add(record), ifc.cuboid(ORIGIN, CUBE)])
            .assert_codes(&[code])
            .assert_box(ORIGIN, CUBE);
    }
}

#[test]
fn point_too_far_for_any_model_is_refused() {
    let ifc = Ifc::new();
    let far = ifc.brep(&box_corners(ORIGIN, [1e200, 1.0, 1.0]), &BOX_FACES);
    Converted::items(&ifc, &[far]).assert_codes(&[Code::InvalidAttribute]).assert_empty();
}

#[test]
fn item_of_an_unknown_kind_is_named() {
    let ifc = Ifc::new();
    let light = ifc.add("IFCLIGHTSOURCEAMBIENT($,$,$,$)");
    let converted = Converted::items(&ifc, &[ifc.cuboid(ORIGIN, CUBE), light]);
    converted.assert_codes(&[Code::Unsupported]).assert_box(ORIGIN, CUBE);
    assert!(converted.message().contains(&format!("{light} IfcLightSourceAmbient")));
}
