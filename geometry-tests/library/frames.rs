//! Frames, origins, and precision far from the origin.

use voidfill::{Frame, Origin};

use super::*;
use crate::support::{Y, Z};

const FAR: Point = [2_600_000.123, 5_400_000.456, 400.0];

fn place(ifc: &Ifc, product: Id, parent: Option<Id>, axes: Id) {
    let parent = parent.map_or("$".into(), |parent| ifc.placement_of(parent).unwrap().to_string());
    ifc.set(ifc.placement_of(product).unwrap(), format!("IFCLOCALPLACEMENT({parent},{axes})"));
}

#[test]
fn site_far_away_gives_the_same_mesh_and_an_origin_beside_it() {
    let ifc = Ifc::new();
    let (wall, _) = wall_with_window(&ifc);
    let near = scene(&ifc);
    place(&ifc, ifc.site, None, ifc.axes(FAR, Z, [0.6, 0.8, 0.0]));
    let far = scene(&ifc);
    assert_eq!((near.meshes(), near.origin()), (far.meshes(), ORIGIN));
    assert_eq!(far.origin(), [2_600_001.0, 5_400_002.0, 402.0]);
    let [x, y, z, _] = far.get(wall).instances()[0].transform_from(far.origin())[3];
    assert_eq!([x, y, z], [-0.877, -1.544, -2.0]);
}

#[test]
fn geometry_written_in_map_coordinates_keeps_its_precision() {
    let ifc = Ifc::new();
    let far = |point: Point| (DVec3::from(point) + DVec3::from(FAR)).to_array();
    let wall = ifc.wall(FAR, far(WALL));
    ifc.hole(wall, far(SILL), far(HEAD));
    let scene = scene(&ifc);
    assert_windowed(scene.measure(wall).assert_bounds(FAR, far(WALL)));
    assert_eq!(scene.origin(), [2_600_002.0, 5_400_001.0, 402.0]);
}

#[test]
fn one_stray_element_does_not_move_the_origin() {
    let ifc = Ifc::new();
    glazed_wall(&ifc);
    ifc.product("IFCBUILDINGELEMENTPROXY").at(FAR).body(&[pane(&ifc)]).add();
    assert_eq!(scene(&ifc).origin(), ORIGIN);
}

#[test]
fn site_or_building_can_be_the_frame() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    place(&ifc, ifc.site, None, ifc.axes(FAR, Z, Y));
    place(&ifc, ifc.building, Some(ifc.site), ifc.at([10.0, 0.0, 0.0]));
    scene_with(&ifc, |o| o.frame = Frame::Site).measure(wall).assert_box([10.0, 0.0, 0.0], [14.0, 0.25, 3.0]);
    assert_uncut(scene_with(&ifc, |o| o.frame = Frame::Building).measure(wall));
}

#[test]
fn frame_that_is_missing_or_faulty_gives_way_to_the_project_with_a_warning() {
    let ifc = Ifc::new();
    let wall = ifc.product("IFCWALL").placement(None).body(&[ifc.cuboid(ORIGIN, WALL)]).add();
    let in_building = options(|o| o.frame = Frame::Building);
    let without = Model::from_bytes(ifc.text().replace("IFCBUILDING(", "IFCSPACE(")).unwrap().scene(&in_building);
    assert_uncut(without.measure(wall));
    assert_eq!(diagnostics(&without), [(Code::InvalidOption, Id(0))]);

    place(&ifc, ifc.building, None, Id(9999));
    let faulty = ifc.convert_with(&in_building);
    assert_uncut(faulty.measure(wall));
    assert_eq!(diagnostics(&faulty)[0], (Code::InvalidOption, ifc.building));
}

#[test]
fn origin_can_be_chosen_and_offset() {
    let ifc = Ifc::new();
    glazed_wall(&ifc);
    let origin = |origin, offset| scene_with(&ifc, |o| (o.origin, o.offset) = (origin, offset)).origin();
    assert_eq!(origin(Origin::CenterOfPlacements, ORIGIN), [0.5, 0.0, 0.5]);
    assert_eq!(origin(Origin::CenterOfGeometry, ORIGIN), [2.0, 0.125, 1.5]);
    assert_eq!(origin(Origin::At([1.0, 2.0, 3.0]), [1.0; 3]), [0.0, 1.0, 2.0]);
}

#[test]
fn map_conversion_is_reported_and_not_applied() {
    let ifc = Ifc::new();
    let (wall, crs) = (ifc.wall(ORIGIN, WALL), ifc.add("IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$)"));
    ifc.add(format!("IFCMAPCONVERSION({},{crs},500000.,5400000.,12.,0.6,0.8,$)", ifc.context));
    let scene = scene(&ifc);
    let map = scene.map_conversion().unwrap();
    assert_eq!((map.eastings, map.x_axis_ordinate, map.scale), (500_000.0, 0.8, 1.0));
    assert_eq!(map.crs.as_deref(), Some("EPSG:25832"));
    assert_uncut(scene.measure(wall));
}

#[test]
fn unreadable_number_of_a_map_conversion_is_reported() {
    let ifc = Ifc::new();
    let conversion = ifc.add(format!("IFCMAPCONVERSION({},$,1.E999,5400000.,12.,$,$,$)", ifc.context));
    let scene = scene(&ifc);
    assert_eq!(scene.map_conversion().map(|map| (map.eastings, map.northings)), Some((0.0, 5_400_000.0)));
    assert_eq!(diagnostics(&scene), [(Code::InvalidAttribute, conversion)]);
}
