//! What each mode does to a host and its openings.

use super::*;

#[test]
fn add_gives_a_host_a_mesh_and_changes_only_its_shape_record() {
    for schema in SCHEMAS {
        let ifc = Ifc::with(schema, 0.001);
        let (host, plain) = (ifc.element("IFCWALLSTANDARDCASE", &[wall_body(&ifc)]), wall(&ifc));
        window(&ifc, host);
        let file = write(&ifc, WriteMode::Add);
        assert_eq!((file.identifiers(host), file.identifiers(plain)), (vec!["Body", "Mesh"], vec!["Body"]));
        assert_eq!((file.scene().report().openings_cut, &file.codes[..]), (0, &[][..]));
        let changed = File::new(ifc.text()).records.into_iter().filter(|(id, record)| file.records[id] != *record);
        assert!(
            matches!(&changed.collect::<Vec<_>>()[..], [(_, shape)] if shape.starts_with("IFCPRODUCTDEFINITIONSHAPE"))
        );
    }
}

#[test]
fn replace_cuts_the_body_and_makes_the_opening_a_reference() {
    for schema in [IFC4, IFC4X3] {
        let ifc = Ifc::with(schema, 0.3048);
        let body = wall_body(&ifc);
        let axis = ifc.polyline(&[[0.0, 0.0], [4.0, 0.0]]);
        let host = ifc.product("IFCWALLSTANDARDCASE").representation("Axis", &[axis]).body(&[body]).add();
        let opening = window(&ifc, host);
        let file = write(&ifc, WriteMode::Replace);
        assert_eq!((file.identifiers(host), file.identifiers(opening)), (vec!["Axis", "Body"], vec!["Reference"]));
        assert_eq!(file.representations(host), File::new(ifc.text()).representations(host));
        assert!(file.records[&host].starts_with("IFCWALL(") && !file.records.contains_key(&body));
        assert_eq!((file.scene().report().openings_cut, &file.codes[..]), (0, &[][..]));
    }
}

#[test]
fn replace_leaves_the_openings_of_ifc2x3_and_says_so() {
    let ifc = Ifc::with(IFC2X3, 1.0);
    let host = wall(&ifc);
    let opening = window(&ifc, host);
    let file = write(&ifc, WriteMode::Replace);
    assert_eq!((file.identifiers(opening), &file.codes[..]), (vec!["Body"], &[Code::NotStored][..]));
    let mut uncut = Options::default();
    uncut.subtract_openings = false;
    file.model().scene(&uncut).measure(host).assert_solid(CUT_WALL.0, CUT_WALL.1);
    assert_eq!(file.model().check(&Options::default()).findings, []);
}

#[test]
fn hole_whose_wall_has_the_area_of_its_mouths_is_not_taken_for_no_change() {
    let ifc = Ifc::new();
    let plate = ifc.element("IFCPLATE", &[ifc.cuboid(ORIGIN, [0.5, 0.002, 0.5])]);
    ifc.hole(plate, [0.1, 0.0, 0.1], [0.104, 0.002, 0.104]);
    write(&ifc, WriteMode::Replace).scene().measure(plate).assert_genus(1);
}

#[test]
fn parts_are_cut_by_the_openings_of_their_whole() {
    for (mode, cut, label) in
        [(WriteMode::Add, &["Body", "Mesh"][..], "Body"), (WriteMode::Replace, &["Body"], "Reference")]
    {
        let ifc = Ifc::new();
        let (whole, board) = (ifc.product("IFCWALL").add(), wall(&ifc));
        let stud = ifc.element("IFCMEMBER", &[window_body(&ifc, 3.0)]);
        ifc.aggregate(whole, &[board, stud]);
        let opening = window(&ifc, whole);
        let file = write(&ifc, mode);
        assert_eq!([board, stud, opening].map(|id| file.identifiers(id)), [cut, &["Body"], &[label]]);
        assert_eq!(file.count("IFCPOLYGONALFACESET"), 1);
    }
}

#[test]
fn replace_promotes_a_stored_mesh() {
    let ifc = Ifc::new();
    let host = wall(&ifc);
    let opening = window(&ifc, host);
    let file = write(&ifc, WriteMode::Add).write(WriteMode::Replace);
    assert_eq!([host, opening].map(|id| file.identifiers(id)), [["Body"], ["Reference"]]);
    assert_eq!(file.count("IFCEXTRUDEDAREASOLID"), 1);
}

#[test]
fn stale_mesh_is_kept_until_it_is_recut() {
    for schema in SCHEMAS {
        let ifc = Ifc::with(schema, 1.0);
        let host = wall(&ifc);
        window(&ifc, host);
        let widened = File::new(write(&ifc, WriteMode::Add).text.replace(",1.,0.2);", ",2.,0.2);"));
        assert_eq!(widened.write(WriteMode::Add).text, widened.text);
        for (mode, identifiers) in MODES.into_iter().zip([&["Body", "Mesh"][..], &["Body"]]) {
            let file = widened.write_with(mode, &recut());
            assert_eq!(file.identifiers(host), identifiers);
            file.scene().measure(host).assert_solid(2.0, 24.0);
        }
    }
}

#[test]
fn recut_renews_the_mesh_of_a_host_that_has_lost_its_openings() {
    let ifc = Ifc::new();
    let host = ifc.product("IFCWALL").body(&[wall_body(&ifc)]).representation("Mesh", &[window_body(&ifc, 1.0)]).add();
    for mode in MODES {
        File::new(ifc.text()).write_with(mode, &recut()).scene().measure(host).assert_box(ORIGIN, [4.0, 0.2, 3.0]);
    }
}

#[test]
fn no_product_ends_with_an_identifier_twice() {
    let ifc = Ifc::new();
    let host = ifc.product("IFCWALL").representation("BODY", &[wall_body(&ifc)]);
    let host = host.representation("Body-Fallback", &[wall_body(&ifc)]).body(&[window_body(&ifc, 5.0)]).add();
    let opening = ifc.product("IFCOPENINGSTANDARDCASE").representation("Reference", &[window_body(&ifc, 2.5)]);
    let opening = opening.body(&[window_body(&ifc, 1.0)]).body(&[window_body(&ifc, 1.5)]).voiding(host);
    let file = write(&ifc, WriteMode::Replace);
    assert_eq!([host, opening].map(|id| file.identifiers(id)), [["Body"], ["Reference"]]);
    assert_eq!((file.count("IFCEXTRUDEDAREASOLID"), file.count("STANDARDCASE")), (3, 0));
}

#[test]
fn house_survives_both_modes() {
    for mode in MODES {
        File::new(include_str!("../../assets/house.ifc")).write(mode);
    }
}
