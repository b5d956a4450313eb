//! Tolerance and deflection are world metres, whatever scale a mapped item has.

use std::f64::consts::PI;
use std::sync::Arc;

use voidfill::GltfOptions;

use super::*;

/// A cylinder of unit height on the z axis.
fn cylinder(ifc: &Ifc, radius: f64) -> Id {
    ifc.extrude(ifc.circle([0.0; 2], radius), ifc.at(ORIGIN), 1.0)
}

/// A cube of side `size`, less all that is above `height`.
fn lowered_cube(ifc: &Ifc, size: f64, height: f64) -> Id {
    let above = ifc.cuboid([-size, -size, height], [2.0 * size; 3]);
    ifc.boolean("DIFFERENCE", ifc.cuboid(ORIGIN, [size; 3]), above)
}

fn scaled(ifc: &Ifc, item: Id, scale: Point) -> Id {
    ifc.mapped_scaled(ifc.map(&[item]), ORIGIN, scale)
}

/// Chords within 3 mm of a circle lose less than 3 mm along its perimeter.
#[track_caller]
fn assert_round(measured: Measured, radius: f64, height: f64) {
    measured.assert_closed().within(2.0 * 0.003 / radius).assert_volume(PI * radius * radius * height);
}

#[test]
fn enlarged_curve_keeps_the_deflection() {
    let ifc = Ifc::new();
    let item = scaled(&ifc, cylinder(&ifc, 0.002), [1000.0; 3]);
    assert_round(Converted::items(&ifc, &[item]).assert_clean(), 2.0, 1000.0);
}

#[test]
fn nested_and_uneven_scales_multiply() {
    let ifc = Ifc::new();
    let item = scaled(&ifc, scaled(&ifc, cylinder(&ifc, 0.01), [20.0, 10.0, 1.0]), [-20.0, 40.0, 0.5]);
    assert_round(Converted::items(&ifc, &[item]).assert_clean(), 4.0, 0.5);
}

#[test]
fn reduced_curve_has_no_more_chords_than_at_its_size_in_the_world() {
    let ifc = Ifc::new();
    let reduced = Converted::items(&ifc, &[scaled(&ifc, cylinder(&ifc, 50.0), [0.001; 3])]).assert_clean();
    assert_eq!(reduced.triangles, Converted::items(&ifc, &[cylinder(&ifc, 0.05)]).assert_clean().triangles);
}

#[test]
fn enlarged_features_below_the_welding_distance_remain() {
    let ifc = Ifc::new();
    let prism = ifc.prism(&[[0.0, 0.0], [4e-6, 0.0], [4e-6, 4e-6], [0.0, 4e-6]], 0.0, 4e-6);
    Converted::items(&ifc, &[scaled(&ifc, prism, [1e5; 3])]).assert_clean().assert_box(ORIGIN, [0.4; 3]);
}

#[test]
fn enlarged_boolean_keeps_material_and_reduced_boolean_leaves_no_skin() {
    let ifc = Ifc::new();
    let item = scaled(&ifc, lowered_cube(&ifc, 0.001, 5e-5), [1000.0; 3]);
    Converted::items(&ifc, &[item]).assert_clean().assert_box(ORIGIN, [1.0, 1.0, 0.05]);
    let item = scaled(&ifc, lowered_cube(&ifc, 1000.0, 0.05), [0.001; 3]);
    Converted::items(&ifc, &[item]).assert_codes(&[Code::HostConsumed]).assert_empty();
}

#[test]
fn uneven_scale_has_one_tolerance_in_every_direction() {
    for (height, remains) in [(0.005, false), (0.05, true)] {
        for is_clipped in [false, true] {
            let ifc = Ifc::new();
            let item = match is_clipped {
                true => ifc.clip(ifc.cuboid(ORIGIN, CUBE), ifc.half_space([0.0, 0.0, height], Z)),
                false => lowered_cube(&ifc, 1.0, height),
            };
            let converted = Converted::items(&ifc, &[scaled(&ifc, item, [10.0, 1.0, 0.01])]);
            match remains {
                true => converted.assert_clean().assert_box(ORIGIN, [10.0, 1.0, 0.01 * height]),
                false => converted.assert_codes(&[Code::HostConsumed]).assert_empty(),
            };
        }
    }
}

#[test]
fn oblique_half_space_follows_an_uneven_scale() {
    let ifc = Ifc::new();
    let wedge = ifc.clip(ifc.cuboid(ORIGIN, CUBE), ifc.half_space([0.5; 3], [1.0, 0.0, 1.0]));
    let converted = Converted::items(&ifc, &[scaled(&ifc, wedge, [4.0, 0.5, 3.0])]);
    converted.assert_clean().assert_solid(3.0, 18.0).assert_bounds(ORIGIN, [4.0, 0.5, 3.0]);
}

#[test]
fn near_scales_share_a_mesh_and_far_ones_do_not() {
    let ifc = Ifc::new();
    let map = ifc.map(&[cylinder(&ifc, 0.1)]);
    let items = [10.0, 10.0, 10.1, 100.0].map(|scale| ifc.mapped_scaled(map, ORIGIN, [scale; 3]));
    let converted = Converted::items(&ifc, &items);
    let meshes = converted.instances().iter().map(Instance::mesh);
    let shared: Vec<_> = meshes.map(|mesh| Arc::ptr_eq(mesh, converted.instances()[0].mesh())).collect();
    assert_eq!(shared, [true, true, true, false]);
}

#[test]
fn flat_shape_has_one_mesh_at_every_scale() {
    let ifc = Ifc::new();
    let map = ifc.map(&[ifc.cuboid(ORIGIN, [0.3, 0.7, 1.1])]);
    let items = [0.1, 1.0, 3.0, 100.0].map(|scale| ifc.mapped_scaled(map, ORIGIN, [scale; 3]));
    assert_eq!(Converted::items(&ifc, &items).scene.meshes().len(), 1);
}

#[test]
fn maps_that_double_with_new_scales_at_each_level_stop_at_the_limit() {
    let ifc = Ifc::new();
    let level = |map, _| {
        let scales = [[1.3, 1.0, 0.8], [0.8, 1.3, 1.0], [1.0, 0.8, 1.3]];
        ifc.map(&scales.map(|scale| ifc.mapped_scaled(map, ORIGIN, scale)))
    };
    let map = (0..100).fold(ifc.map(&[ifc.cuboid(ORIGIN, CUBE)]), level);
    let options = options(|options| options.limits.triangles = 50_000);
    let converted = Converted::with(&ifc, ifc.element("IFCWALL", &[ifc.mapped(map, ORIGIN)]), &options);
    assert!(converted.scene.codes().contains(&Code::LimitExceeded));
}

#[test]
fn scaled_maps_give_the_same_bytes_on_any_number_of_threads() {
    let ifc = Ifc::new();
    let map = ifc.map(&[ifc.clip(cylinder(&ifc, 0.2), ifc.half_space([0.0, 0.0, 0.5], [0.3, 0.0, 1.0]))]);
    for step in 0..100 {
        let scale = 1.0 + f64::from(step) * 0.03;
        ifc.element("IFCCOLUMN", &[ifc.mapped_scaled(map, ORIGIN, [scale, scale, [scale, 1.0][step as usize % 2]])]);
    }
    let model = ifc.model();
    let [one, many] = [1, 8].map(|threads| {
        let (pool, mut bytes) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Vec::new());
        pool.install(|| model.scene(&Options::default())).write_glb(&mut bytes, &GltfOptions::default()).unwrap();
        bytes
    });
    assert!(one == many);
}
