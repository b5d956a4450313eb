//! Mapped items: mirrored, scaled, nested, circular and too many.

use std::sync::Arc;

use super::*;

fn cube_map(ifc: &Ifc) -> Id {
    ifc.map(&[ifc.cuboid(ORIGIN, CUBE)])
}

#[test]
fn uses_of_one_map_share_a_mesh() {
    let ifc = Ifc::new();
    let map = cube_map(&ifc);
    let converted = Converted::items(&ifc, &[ifc.mapped(map, ORIGIN), ifc.mapped(map, [2.0, 0.0, 0.0])]);
    converted.assert_clean().assert_solid(2.0, 12.0).assert_bounds(ORIGIN, [3.0, 1.0, 1.0]);
    assert!(Arc::ptr_eq(converted.instances()[0].mesh(), converted.instances()[1].mesh()));
}

#[test]
fn mirrored_and_scaled_use_has_outward_faces() {
    let ifc = Ifc::new();
    let item = ifc.mapped_scaled(cube_map(&ifc), Z, [-2.0, 3.0, 4.0]);
    Converted::items(&ifc, &[item]).assert_clean().assert_box([-2.0, 0.0, 1.0], [0.0, 3.0, 5.0]);
}

#[test]
fn mirrored_host_is_cut_by_a_mirrored_opening() {
    let ifc = Ifc::new();
    let map = cube_map(&ifc);
    let wall = ifc.element("IFCWALL", &[ifc.mapped_scaled(map, [3.0, 0.0, 0.0], [-3.0, 1.0, 3.0])]);
    ifc.opening(wall, &[ifc.mapped_scaled(map, [1.0, 1.0, 1.0], [1.0, -1.0, 1.0])]);
    Converted::of(&ifc, wall).assert_clean().assert_solid(8.0, 32.0).assert_genus(1);
}

#[test]
fn origin_of_the_map_applies_before_the_target() {
    let ifc = Ifc::new();
    let body = ifc.representation("Body", &[ifc.cuboid(ORIGIN, CUBE)]);
    let map = ifc.add(format!("IFCREPRESENTATIONMAP({},{body})", ifc.at(X)));
    Converted::items(&ifc, &[ifc.mapped_scaled(map, Y, [2.0; 3])])
        .assert_clean()
        .assert_box([2.0, 1.0, 0.0], [4.0, 3.0, 2.0]);
}

#[test]
fn plane_operator_with_one_axis_turns_without_mirroring() {
    let ifc = Ifc::new();
    let (axis, origin) = (ifc.direction([-1.0, 0.0]), ifc.point([0.0, 0.0]));
    let target = ifc.add(format!("IFCCARTESIANTRANSFORMATIONOPERATOR2D({axis},$,{origin},$)"));
    let item = ifc.add(format!("IFCMAPPEDITEM({},{target})", cube_map(&ifc)));
    Converted::items(&ifc, &[item]).assert_clean().assert_box([-1.0, -1.0, 0.0], Z);
}

#[test]
fn nested_uses_compose_from_the_inside_out() {
    let ifc = Ifc::new();
    let inner = ifc.map(&[ifc.mapped(cube_map(&ifc), X)]);
    let item = ifc.mapped_scaled(inner, Z, [2.0, 1.0, 1.0]);
    Converted::items(&ifc, &[item]).assert_clean().assert_box([2.0, 0.0, 1.0], [4.0, 1.0, 2.0]);
}

#[test]
fn scale_of_zero_costs_only_that_use() {
    let ifc = Ifc::new();
    let map = cube_map(&ifc);
    let items = [ifc.mapped_scaled(map, X, [1.0, 0.0, 1.0]), ifc.mapped(map, ORIGIN)];
    Converted::items(&ifc, &items).assert_codes(&[Code::InvalidAttribute]).assert_box(ORIGIN, CUBE);
}

#[test]
fn maps_that_use_each_other_keep_their_own_items_in_either_order() {
    for swapped in [false, true] {
        let ifc = Ifc::new();
        let back = ifc.add("IFCMAPPEDITEM($,$)");
        let small = ifc.map(&[ifc.cuboid(ORIGIN, CUBE), back]);
        let large = ifc.map(&[ifc.cuboid([2.0; 3], [4.0; 3]), ifc.mapped(small, Z)]);
        ifc.set(back, format!("IFCMAPPEDITEM({large},$)"));
        let maps = if swapped { [large, small] } else { [small, large] };
        let converted = Converted::items(&ifc, &maps.map(|map| ifc.mapped(map, ORIGIN)));
        converted.assert_codes(&[Code::Cycle; 2]).assert_solid(9.0, 30.0);
    }
}

#[test]
fn maps_nested_thousands_deep_meet_the_limit() {
    let ifc = Ifc::new();
    let map = (0..5000).fold(cube_map(&ifc), |map, _| ifc.map(&[ifc.mapped(map, ORIGIN)]));
    Converted::items(&ifc, &[ifc.mapped(map, ORIGIN)]).assert_codes(&[Code::LimitExceeded]).assert_empty();
}

#[test]
fn maps_that_double_at_each_level_stop_at_the_limit() {
    let ifc = Ifc::new();
    let map = (0..80).fold(cube_map(&ifc), |map, _| ifc.map(&[ifc.mapped(map, ORIGIN), ifc.mapped(map, X)]));
    let mut options = Options::default();
    options.limits.triangles = 50_000;
    let converted = Converted::with(&ifc, ifc.element("IFCWALL", &[ifc.mapped(map, ORIGIN)]), &options);
    assert_eq!(converted.scene.codes(), [Code::LimitExceeded]);
    assert!(converted.measure(|_| true).triangles <= 50_000);
}

#[test]
fn map_with_a_boolean_is_shared_among_threads() {
    let ifc = Ifc::new();
    let map = ifc.map(&[ifc.clip(ifc.cuboid(ORIGIN, CUBE), ifc.half_space([0.5; 3], Z))]);
    let elements: Vec<_> = (0..200).map(|_| ifc.element("IFCWALL", &[ifc.mapped(map, ORIGIN)])).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    let model = ifc.model();
    let converted = Converted { scene: pool.install(|| model.scene(&Options::default())), id: elements[199] };
    converted.assert_clean().assert_box(ORIGIN, [1.0, 1.0, 0.5]);
    assert_eq!(converted.scene.meshes().len(), 1);
}
