//! Shapes, representations and maps that have several users.

use super::*;

/// Three walls on shapes that `shape` gives, of which two have different openings. The third must stay whole.
#[track_caller]
fn assert_each_gets_its_own_cut(ifc: &Ifc, shape: impl Fn() -> Id) -> [File; 2] {
    let [first, second, plain] = [(); 3].map(|()| ifc.product("IFCWALL").shape(shape()).add());
    window(ifc, first);
    ifc.hole(second, [1.0, 0.0, 1.0], [3.0, 0.2, 2.0]);
    MODES.map(|mode| {
        let file = write(ifc, mode);
        assert_eq!(file.representations(plain), File::new(ifc.text()).representations(plain));
        file.scene().measure(plain).assert_box(ORIGIN, [4.0, 0.2, 3.0]);
        file
    })
}

#[test]
fn shared_product_shape_is_copied() {
    let ifc = Ifc::new();
    let shape = ifc.shape(&[ifc.representation("Body", &[wall_body(&ifc)])]);
    assert_each_gets_its_own_cut(&ifc, || shape);
}

#[test]
fn shared_representation_is_copied_onto_its_layer() {
    let ifc = Ifc::new();
    let body = ifc.representation("Body", &[wall_body(&ifc)]);
    let layer = ifc.add(format!("IFCPRESENTATIONLAYERASSIGNMENT('A',$,({body}),$)"));
    for file in assert_each_gets_its_own_cut(&ifc, || ifc.shape(&[body])) {
        assert_eq!(references(&file.records[&layer]).len(), 3);
    }
}

#[test]
fn shared_map_is_left_as_it_is() {
    let ifc = Ifc::new();
    let map = ifc.map(&[wall_body(&ifc)]);
    let shape = || ifc.shape(&[ifc.representation("Body", &[ifc.mapped(map, ORIGIN)])]);
    for file in assert_each_gets_its_own_cut(&ifc, shape) {
        assert_eq!(file.records[&map], File::new(ifc.text()).records[&map]);
    }
}

#[test]
fn map_goes_with_its_last_user_unless_a_type_has_it() {
    for typed in [false, true] {
        let ifc = Ifc::new();
        let map = ifc.map(&[ifc.styled(wall_body(&ifc), ifc.style("Red", [1.0, 0.0, 0.0, 1.0]))]);
        if typed {
            ifc.rooted("IFCWALLTYPE", format!("'Type',$,$,$,({map}),$,$,.NOTDEFINED."));
        }
        for _ in 0..2 {
            window(&ifc, ifc.element("IFCWALL", &[ifc.mapped(map, ORIGIN)]));
        }
        let file = write(&ifc, WriteMode::Replace);
        assert_eq!((file.records.contains_key(&map), file.count("IFCSTYLEDITEM")), (typed, 2 + usize::from(typed)));
    }
}

#[test]
fn style_of_the_body_outlives_a_stale_mesh_that_lists_it() {
    let ifc = Ifc::new();
    let body = ifc.styled(wall_body(&ifc), ifc.style("Red", [1.0, 0.0, 0.0, 1.0]));
    let styled = Id(ifc.next_id().0 - 1);
    window(&ifc, ifc.product("IFCWALL").body(&[body]).representation("Mesh", &[wall_body(&ifc), styled]).add());
    assert!(File::new(ifc.text()).write_with(WriteMode::Add, &recut()).records.contains_key(&styled));
}

#[test]
fn opening_that_shares_its_shape_with_a_window_leaves_the_window_its_body() {
    let ifc = Ifc::new();
    let shape = ifc.shape(&[ifc.representation("Body", &[window_body(&ifc, 1.0)])]);
    let opening = ifc.product("IFCOPENINGELEMENT").shape(shape).voiding(wall(&ifc));
    let filler = ifc.product("IFCWINDOW").shape(shape).filling(opening);
    let file = write(&ifc, WriteMode::Replace);
    assert_eq!([opening, filler].map(|id| file.identifiers(id)), [["Reference"], ["Body"]]);
}
