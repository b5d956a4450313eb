//! Normals, sharing and materials.

use super::*;

fn mesh_index(scene: &Scene, id: Id) -> usize {
    scene.get(id).instances()[0].mesh_index()
}

#[test]
fn box_has_a_crisp_outward_normal_for_each_face() {
    let ifc = Ifc::new();
    ifc.wall([-1.0; 3], [1.0; 3]);
    let scene = scene(&ifc);
    let mesh = &scene.meshes()[0];
    assert_eq!((mesh.positions().len(), mesh.indices().len(), mesh.bounds()), (24, 36, [[-1.0; 3], [1.0; 3]]));
    for (position, normal) in mesh.positions().iter().zip(mesh.normals()) {
        assert_eq!(normal.iter().map(|part| part.abs()).sum::<f32>(), 1.0);
        assert_eq!(position.iter().zip(normal).map(|(a, b)| a * b).sum::<f32>(), 1.0);
    }
}

#[test]
fn round_hole_has_a_smooth_reveal_and_crisp_rims() {
    let ifc = Ifc::new();
    let slab = ifc.element("IFCSLAB", &[ifc.cuboid([-2.0, -2.0, 0.0], [2.0, 2.0, 0.25])]);
    ifc.opening(slab, &[ifc.extrude(ifc.circle([0.0, 0.0], 1.0), ifc.at(ORIGIN), 0.25)]);
    let scene = scene(&ifc);
    let wide = |vector: &[f32; 3]| DVec3::from(vector.map(f64::from));
    let vertices = scene.meshes()[0].positions().iter().map(wide).zip(scene.meshes()[0].normals().iter().map(wide));
    let (caps, reveal): (Vec<_>, Vec<_>) =
        vertices.filter(|(position, _)| position.length() < 1.5).partition(|(_, normal)| normal.z.abs() == 1.0);
    assert!(caps.len() >= 32 && reveal.len() == caps.len());
    assert!(reveal.iter().all(|(position, normal)| normal.abs_diff_eq(-position.with_z(0.0).normalize(), 1e-4)));
}

#[test]
fn repeated_geometry_is_one_mesh_however_it_is_written() {
    let ifc = Ifc::new();
    let map = ifc.map(&[pane(&ifc)]);
    let items = [ifc.mapped(map, ORIGIN), ifc.mapped_scaled(map, WALL, [2.0; 3]), pane(&ifc), pane(&ifc)];
    let windows = items.map(|item| ifc.element("IFCWINDOW", &[item]));
    let walls = [wall_with_window(&ifc).0, wall_with_window(&ifc).0];
    let scene = scene(&ifc);
    assert_eq!((windows.map(|id| mesh_index(&scene, id)), walls.map(|id| mesh_index(&scene, id))), ([0; 4], [1; 2]));
    scene.measure(windows[1]).assert_volume(0.8);
}

#[test]
fn mirrored_and_stretched_uses_are_outward_under_plain_transforms() {
    let ifc = Ifc::new();
    let map = ifc.map(&[ifc.cuboid(ORIGIN, WALL)]);
    let scales = [[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [1.0, 4.0, 1.0]];
    let uses = scales.map(|scale| ifc.element("IFCWALL", &[ifc.mapped_scaled(map, ORIGIN, scale)]));
    let scene = scene(&ifc);
    scene.measure(uses[0]).assert_box([-4.0, 0.0, 0.0], [0.0, 0.25, 3.0]);
    scene.measure(uses[1]).assert_box([0.0, -0.25, 0.0], [4.0, 0.0, 3.0]);
    scene.measure(uses[2]).assert_box(ORIGIN, [4.0, 1.0, 3.0]);
    assert_eq!(uses.map(|id| mesh_index(&scene, id)), [0, 0, 1]);
    for id in uses {
        assert_eq!(DMat4::from_cols_array_2d(&scene.get(id).instances()[0].transform()).determinant(), 1.0);
    }
}

#[test]
fn item_style_comes_before_material_and_material_before_class() {
    let ifc = Ifc::new();
    let painted = || ifc.element("IFCWALL", &[ifc.styled(pane(&ifc), ifc.style("Paint", [1.0, 0.0, 0.0, 1.0]))]);
    let walls = [painted(), painted(), ifc.wall(ORIGIN, WALL), ifc.wall(ORIGIN, WALL)];
    ifc.material("Clay", ifc.style("Brick", [0.5, 0.25, 0.0, 1.0]), &walls[..3]);
    let scene = scene(&ifc);
    assert_eq!(walls.map(|wall| scene.get(wall).instances()[0].material_index()), [0, 0, 1, 2]);
    assert_eq!(scene.materials().iter().map(|each| each.name()).collect::<Vec<_>>(), ["Paint", "Brick", "IfcWall"]);
}

#[test]
fn slab_with_thousands_of_holes_is_watertight() {
    let ifc = Ifc::new();
    let slab = ifc.element("IFCSLAB", &[ifc.cuboid(ORIGIN, [40.0, 40.0, 0.25])]);
    for [x, y] in (0..1600).map(|hole| [hole / 40, hole % 40].map(f64::from)) {
        ifc.hole(slab, [x + 0.25, y + 0.25, 0.0], [x + 0.75, y + 0.75, 0.25]);
    }
    ifc.measure(slab).assert_solid(300.0, 3240.0).assert_genus(1600);
}
