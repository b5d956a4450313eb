//! Triangulated and polygonal face sets.

use super::*;

const TETRAHEDRON: [Point; 4] = [ORIGIN, X, Y, Z];
const TRIANGLES: &str = "((1,3,2),(1,2,4),(2,3,4),(3,1,4))";

#[track_caller]
fn assert_tetrahedron(ifc: &Ifc, record: String) {
    Converted::items(ifc, &[ifc.add(record)]).assert_clean().assert_solid(1.0 / 6.0, 1.5 + 0.75f64.sqrt());
}

#[test]
fn triangles_index_their_points_from_one() {
    let ifc = Ifc::with(IFC4, 1e-3);
    assert_tetrahedron(&ifc, format!("IFCTRIANGULATEDFACESET({},$,.T.,{TRIANGLES},$)", ifc.point_list(&TETRAHEDRON)));
}

#[test]
fn point_index_redirects_triangles_and_polygons() {
    let ifc = Ifc::new();
    let points = ifc.point_list(&[[9.0; 3], Z, Y, X, ORIGIN]);
    assert_tetrahedron(&ifc, format!("IFCTRIANGULATEDFACESET({points},$,.T.,{TRIANGLES},(5,4,3,2))"));
    let faces = ["1,3,2", "1,2,4", "2,3,4", "3,1,4"].map(|face| ifc.add(format!("IFCINDEXEDPOLYGONALFACE(({face}))")));
    assert_tetrahedron(&ifc, format!("IFCPOLYGONALFACESET({points},.T.,{},(5,4,3,2))", list(faces)));
}

#[test]
fn normal_index_of_the_first_ifc4_is_not_a_point_index() {
    let ifc = Ifc::new();
    let (points, normals) = (ifc.point_list(&TETRAHEDRON), "((1,1,1),(1,1,1),(1,1,1),(1,1,1))");
    assert_tetrahedron(&ifc, format!("IFCTRIANGULATEDFACESET({points},((0.,0.,1.)),.T.,{TRIANGLES},{normals})"));
}

#[test]
fn faces_with_points_of_their_own_are_a_closed_solid() {
    let ifc = Ifc::new();
    let corners = box_corners(ORIGIN, CUBE);
    let points: Vec<_> = BOX_FACES.concat().iter().map(|&corner| corners[corner]).collect();
    let indices: Vec<_> = (0..24).collect();
    let converted = Converted::items(&ifc, &[ifc.face_set(&points, &indices.chunks(4).collect::<Vec<_>>())]);
    converted.assert_clean().assert_box(ORIGIN, CUBE);
    assert!(!converted.is_two_sided());
}

#[test]
fn polygon_with_voids_has_holes() {
    let ifc = Ifc::new();
    let plan = [[0, 0], [4, 0], [4, 4], [0, 4], [1, 1], [1, 2], [2, 2], [2, 1]];
    let points = ifc.point_list(&plan.map(|[x, y]| [x.into(), y.into(), 0.0]));
    let face = ifc.add("IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3,4),((5,6,7,8)))");
    Converted::items(&ifc, &[ifc.add(format!("IFCPOLYGONALFACESET({points},.F.,({face}),$)"))])
        .assert_clean()
        .assert_area(15.0);
}

#[test]
fn terrain_leaves_out_its_holes_and_voids() {
    let ifc = Ifc::with(IFC4X3, 1.0);
    let points = ifc.point_list(&TETRAHEDRON);
    let terrain = ifc.add(format!("IFCTRIANGULATEDIRREGULARNETWORK({points},$,.F.,{TRIANGLES},$,(0,-1,-2,7))"));
    Converted::items(&ifc, &[terrain]).assert_clean().assert_area(1.0);
}

#[test]
fn index_of_no_point_costs_only_its_triangle() {
    for index in [0, 5, u32::MAX] {
        let ifc = Ifc::new();
        let points = ifc.point_list(&TETRAHEDRON);
        let item = ifc.add(format!("IFCTRIANGULATEDFACESET({points},$,$,((1,2,{index}),(1,2,3)),$)"));
        Converted::items(&ifc, &[item]).assert_codes(&[Code::IndexOutOfRange]).assert_area(0.5);
    }
}

#[test]
fn face_sets_share_a_long_list_of_points() {
    let ifc = Ifc::new();
    let points: Vec<_> = (0..500).flat_map(|x| [[x.into(), 0.0, 0.0], [x.into(), 1.0, 0.0]]).collect();
    let points = ifc.point_list(&points);
    let items = ["1,3,2", "5,7,6"].map(|row| ifc.add(format!("IFCTRIANGULATEDFACESET({points},$,$,(({row})),$)")));
    Converted::items(&ifc, &items).assert_clean().assert_area(1.0).assert_bounds(ORIGIN, [3.0, 1.0, 0.0]);
}

#[test]
fn triangles_are_smooth_only_where_their_normals_vary() {
    let ridge = [ORIGIN, Y, [-1.0, 0.0, -0.1], [1.0, 0.0, -0.1]];
    for (normals, smooth) in [("((0.,0.,1.),(0.,0.,1.),(-0.2,0.,0.98),(0.2,0.,0.98))", true), ("$", false)] {
        let ifc = Ifc::new();
        let item =
            ifc.add(format!("IFCTRIANGULATEDFACESET({},{normals},$,((1,2,3),(2,1,4)),$)", ifc.point_list(&ridge)));
        let converted = Converted::items(&ifc, &[item]);
        assert_eq!(converted.instances()[0].mesh().normals().iter().any(|normal| normal[0].abs() < 0.01), smooth);
    }
}
