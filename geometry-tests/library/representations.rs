//! Which representation is drawn, and which is cut.

use super::*;
use crate::support::{IFC2X3, SCHEMAS};

fn wall_with_opening_named(identifier: &str) -> Measured {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.product("IFCOPENINGELEMENT").representation(identifier, &[ifc.cuboid(SILL, HEAD)]).voiding(wall);
    let scene = scene(&ifc);
    assert_eq!(diagnostics(&scene), []);
    scene.measure(wall)
}

#[test]
fn body_less_openings_is_the_mesh_in_every_schema_and_unit() {
    for (schema, unit) in SCHEMAS.into_iter().zip([0.001, 1.0, 0.3048]) {
        let ifc = Ifc::with(schema, unit);
        let (wall, _) = wall_with_window(&ifc);
        let scene = scene(&ifc);
        assert_windowed(scene.measure(wall));
        assert_eq!(scene.get(wall).kernel(), Some(voidfill::Kernel::Polygon));
        assert_eq!((scene.report().cuts.polygon, scene.report().openings_cut, scene.report().elements), (1, 1, 1));
    }
}

#[test]
fn stored_mesh_is_used_uncut_unless_a_recut_is_asked_for() {
    let ifc = Ifc::new();
    let stored = ifc.cuboid(ORIGIN, [4.0, 0.25, 2.5]);
    let wall = ifc.product("IFCWALL").body(&[ifc.cuboid(ORIGIN, WALL)]).representation("Mesh", &[stored]).add();
    ifc.hole(wall, SILL, HEAD);
    ifc.measure(wall).assert_box(ORIGIN, [4.0, 0.25, 2.5]);
    assert_windowed(scene_with(&ifc, |options| options.recut = true).measure(wall));
    assert_uncut(scene_with(&ifc, |options| options.subtract_openings = false).measure(wall));
}

#[test]
fn stored_mesh_without_a_body_survives_a_recut() {
    let ifc = Ifc::new();
    let wall = ifc.product("IFCWALL").representation("MESH", &[ifc.cuboid(ORIGIN, WALL)]).add();
    ifc.hole(wall, SILL, HEAD);
    assert_uncut(scene_with(&ifc, |options| options.recut = true).measure(wall));
}

#[test]
fn reference_opening_is_not_cut() {
    ["Reference", "REFERENCE"].into_iter().for_each(|name| assert_uncut(wall_with_opening_named(name)));
}

#[test]
fn body_is_known_in_any_letter_case_and_by_its_old_names() {
    for name in ["body", "BODY", "Facetation", "IAI", "", "Body-Fallback"] {
        assert_windowed(wall_with_opening_named(name));
    }
}

#[test]
fn other_identifiers_are_not_the_body() {
    for name in ["Axis", "Box", "FootPrint", "Clearance", "Profile", "Surface", "CoG", "Lighting", "Annotation"] {
        assert_uncut(wall_with_opening_named(name));
    }
}

#[test]
fn old_file_without_identifiers_skips_the_bounding_box() {
    let ifc = Ifc::with(IFC2X3, 1.0);
    let unnamed = |kind, item| ifc.add(format!("IFCSHAPEREPRESENTATION({},$,'{kind}',({item}))", ifc.context));
    let bounding_box = ifc.add(format!("IFCBOUNDINGBOX({},9.,9.,9.)", ifc.point(ORIGIN)));
    let both = [unnamed("BoundingBox", bounding_box), unnamed("SweptSolid", ifc.cuboid(ORIGIN, WALL))];
    let wall = ifc.product("IFCWALL").shape(ifc.shape(&both)).add();
    assert_uncut(ifc.measure(wall));
}

#[test]
fn fallback_serves_only_when_the_body_cannot_be_built() {
    let ifc = Ifc::new();
    let wall = |body, fallback| ifc.product("IFCWALL").body(&[body]).representation("Body-Fallback", &[fallback]).add();
    let sound = wall(ifc.cuboid(ORIGIN, WALL), ifc.cuboid(SILL, HEAD));
    let broken = wall(ifc.extrude(Id(9999), ifc.at(ORIGIN), 1.0), ifc.cuboid(ORIGIN, WALL));
    let scene = scene(&ifc);
    assert_uncut(scene.measure(sound));
    assert_uncut(scene.measure(broken));
    assert_eq!(diagnostics(&scene), [(Code::DanglingReference, broken)]);
}

#[test]
fn second_body_counts_only_in_the_same_context() {
    let ifc = Ifc::new();
    let half = |y| ifc.representation("Body", &[ifc.cuboid([0.0, y, 0.0], [4.0, y + 0.125, 3.0])]);
    let sketch = ifc.add("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,$,$,.SKETCH_VIEW.,$)");
    let coarse = ifc.add(format!("IFCSHAPEREPRESENTATION({sketch},'Body','SweptSolid',({}))", pane(&ifc)));
    let wall = ifc.product("IFCWALL").shape(ifc.shape(&[half(0.0), coarse, half(0.125)])).add();
    ifc.hole(wall, SILL, HEAD);
    ifc.measure(wall).assert_solid(2.5, 45.0);
}
