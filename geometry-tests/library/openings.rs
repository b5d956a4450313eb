//! Which openings cut which elements.

use super::*;
use crate::support::{BOX_FACES, IFC2X3, IFC4, IFC4X3, X, Y, box_corners};

fn wall_voided_by(schema: &'static str, class: &str) -> Measured {
    let ifc = Ifc::with(schema, 1.0);
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.product(class).body(&[ifc.cuboid(SILL, HEAD)]).voiding(wall);
    scene(&ifc).measure(wall)
}

fn part(ifc: &Ifc, y0: f64, y1: f64) -> Id {
    ifc.product("IFCBUILDINGELEMENTPART").container(None).body(&[ifc.cuboid([0.0, y0, 0.0], [4.0, y1, 3.0])]).add()
}

#[test]
fn every_subtraction_cuts_but_earthworks() {
    assert_windowed(wall_voided_by(IFC4, "IFCOPENINGSTANDARDCASE"));
    assert_windowed(wall_voided_by(IFC4, "IFCVOIDINGFEATURE"));
    assert_windowed(wall_voided_by(IFC2X3, "IFCCHAMFEREDGEFEATURE"));
    assert_uncut(wall_voided_by(IFC4X3, "IFCEARTHWORKSCUT"));
    assert_uncut(wall_voided_by(IFC4, "IFCSURFACEFEATURE"));
}

#[test]
fn projection_is_added_before_the_cut() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, [2.0, 0.25, 3.0]);
    let rest = ifc.product("IFCPROJECTIONELEMENT").container(None).relative_to(wall).at([2.0, 0.0, 0.0]);
    let rest = rest.body(&[ifc.cuboid(ORIGIN, [2.0, 0.25, 3.0])]).add();
    ifc.projects(wall, rest);
    ifc.hole(wall, SILL, HEAD);
    let scene = scene(&ifc);
    assert_windowed(scene.measure(wall));
    assert!(scene.element(rest.0).is_none());
}

#[test]
fn openings_of_a_whole_cut_its_parts_at_every_depth() {
    let ifc = Ifc::new();
    let (whole, leaf) = (ifc.product("IFCWALL").add(), ifc.product("IFCELEMENTASSEMBLY").container(None).add());
    let (near, deep) = (part(&ifc, 0.0, 0.125), part(&ifc, 0.125, 0.25));
    ifc.aggregate(whole, &[near, leaf]);
    ifc.aggregate(leaf, &[deep]);
    let opening = ifc.hole(whole, SILL, HEAD);
    let scene = scene(&ifc);
    for part in [near, deep] {
        scene.measure(part).assert_solid(1.25, 22.5);
        assert_eq!(scene.get(part).openings()[0].step_id(), opening.0);
    }
    assert_eq!(scene.report().openings_cut, 1);
}

#[test]
fn door_that_is_part_of_the_voided_whole_is_not_cut_and_nor_are_its_parts() {
    let ifc = Ifc::new();
    let whole = ifc.product("IFCWALL").add();
    let opening = ifc.hole(whole, SILL, HEAD);
    let door = ifc.filler("IFCDOOR", opening, &[ifc.cuboid(SILL, HEAD)]);
    let (leaf, layer) = (ifc.element("IFCPLATE", &[ifc.cuboid(SILL, HEAD)]), part(&ifc, 0.0, 0.25));
    ifc.aggregate(whole, &[layer, door]);
    ifc.aggregate(door, &[leaf]);
    let scene = scene(&ifc);
    assert_windowed(scene.measure(layer));
    scene.measure(door).assert_box(SILL, HEAD);
    scene.measure(leaf).assert_box(SILL, HEAD);
}

#[test]
fn each_item_is_cut_by_itself_and_its_reveals_keep_its_colour() {
    let ifc = Ifc::new();
    let colours = [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 0.5]];
    let layer =
        |y: f64, colour| ifc.styled(ifc.cuboid([0.0, y, 0.0], [4.0, y + 0.125, 3.0]), ifc.style("Coat", colour));
    let wall = ifc.element("IFCWALL", &[layer(0.0, colours[0]), layer(0.125, colours[1])]);
    ifc.opening(wall, &[ifc.styled(ifc.cuboid(SILL, HEAD), ifc.style("Void", [0.0, 1.0, 0.0, 1.0]))]);
    let scene = scene(&ifc);
    scene.measure(wall).assert_solid(2.5, 45.0);
    let instances = scene.get(wall).instances();
    assert_eq!(instances.iter().map(|each| each.material().color().map(f64::from)).collect::<Vec<_>>(), colours);
    for mesh in instances.iter().map(|instance| instance.mesh()) {
        let positions: Vec<Point> = mesh.positions().iter().map(|position| position.map(f64::from)).collect();
        Measured::of_indexed(&positions, mesh.indices().as_chunks().0).assert_solid(1.25, 22.5);
    }
}

#[test]
fn recess_stays_a_recess() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.hole(wall, SILL, [3.0, 0.1, 2.0]);
    ifc.measure(wall).assert_solid(2.8, 28.1).assert_genus(0);
}

#[test]
fn turned_opening_cuts_its_own_shape() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    let square = ifc.cuboid([-0.5, -0.5, 0.0], [0.5, 0.5, 0.25]);
    ifc.product("IFCOPENINGELEMENT").axes([2.0, 0.0, 1.5], Y, [1.0, 0.0, 1.0]).body(&[square]).voiding(wall);
    ifc.measure(wall).assert_solid(2.75, 26.5).assert_genus(1);
}

#[test]
fn opening_that_swallows_its_host_leaves_nothing_and_a_note() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.hole(wall, [-1.0; 3], [5.0; 3]);
    let scene = scene(&ifc);
    scene.measure(wall).assert_empty();
    assert_eq!(diagnostics(&scene), [(Code::HostConsumed, wall)]);
    assert_eq!(scene.report().diagnostics[0].severity, voidfill::Severity::Note);
}

#[test]
fn skin_within_the_tolerance_goes_and_a_millimetre_stays() {
    let short_by = |gap: f64, tolerance| {
        let ifc = Ifc::new();
        let wall = ifc.wall(ORIGIN, WALL);
        ifc.hole(wall, SILL, [3.0, 0.25 - gap, 2.0]);
        scene_with(&ifc, |options| options.tolerance = tolerance).measure(wall)
    };
    let default = Options::default().tolerance;
    assert_windowed(short_by(0.00005, default));
    short_by(0.001, default).assert_volume(2.502).assert_genus(0);
    assert_windowed(short_by(0.001, 0.002));
}

#[test]
fn touching_overlapping_and_repeated_openings_remove_their_union() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    let span = |x0, x1| ifc.cuboid([x0, 0.0, 1.0], [x1, 0.25, 2.0]);
    ifc.voids(wall, ifc.opening(wall, &[span(1.0, 1.6), span(1.4, 2.0)]));
    ifc.opening(wall, &[span(2.0, 3.0)]);
    ifc.opening(wall, &[span(2.0, 3.0)]);
    let scene = scene(&ifc);
    assert_windowed(scene.measure(wall));
    assert_eq!(scene.get(wall).openings().len(), 3);
}

#[test]
fn cutting_a_hole_that_is_already_there_changes_nothing() {
    let ifc = Ifc::new();
    let ring = |[x0, z0, x1, z1]: [f64; 4]| ifc.ring(&[[x0, z0], [x1, z0], [x1, z1], [x0, z1]]);
    let profile = ifc.profile(ring([0.0, 0.0, 4.0, 3.0]), &[ring([1.0, 1.0, 3.0, 2.0])]);
    let wall = ifc.element("IFCWALL", &[ifc.across(profile, 0.0, 0.25)]);
    ifc.hole(wall, SILL, HEAD);
    assert_windowed(ifc.measure(wall));
}

#[test]
fn any_closed_body_cuts() {
    let ifc = Ifc::new();
    let corners = box_corners(SILL, HEAD);
    let mirrored = ifc.mapped_scaled(ifc.map(&[ifc.cuboid(SILL, HEAD)]), [4.0, 0.0, 0.0], [-1.0, 1.0, 1.0]);
    let walls = [ifc.surface(&corners, &BOX_FACES), ifc.face_set(&corners, &BOX_FACES), mirrored].map(|item| {
        let wall = ifc.wall(ORIGIN, WALL);
        ifc.opening(wall, &[item]);
        wall
    });
    let scene = scene(&ifc);
    walls.into_iter().for_each(|wall| assert_windowed(scene.measure(wall)));
}

#[test]
fn hosts_that_share_a_mapped_body_get_their_own_cuts() {
    let ifc = Ifc::new();
    let map = ifc.map(&[ifc.cuboid(ORIGIN, WALL)]);
    let [windowed, recessed, plain] = [(); 3].map(|()| ifc.element("IFCWALL", &[ifc.mapped(map, ORIGIN)]));
    ifc.hole(windowed, SILL, HEAD);
    ifc.hole(recessed, SILL, [3.0, 0.1, 2.0]);
    let scene = scene(&ifc);
    assert_windowed(scene.measure(windowed));
    scene.measure(recessed).assert_solid(2.8, 28.1);
    assert_uncut(scene.measure(plain));
}

#[test]
fn one_opening_cuts_each_of_its_hosts() {
    let ifc = Ifc::new();
    let wall = |y| ifc.product("IFCWALL").at([0.0, y, 0.0]).body(&[ifc.cuboid(ORIGIN, WALL)]).add();
    let (first, second) = (wall(0.0), wall(0.25));
    ifc.voids(second, ifc.hole(first, SILL, [3.0, 0.5, 2.0]));
    let scene = scene(&ifc);
    [first, second].into_iter().for_each(|wall| assert_windowed(scene.measure(wall)));
}

#[test]
fn bolt_hole_is_cut() {
    let ifc = Ifc::new();
    let plate = ifc.element("IFCPLATE", &[ifc.cuboid(ORIGIN, [0.2, 0.2, 0.01])]);
    ifc.opening(
        plate,
        &[ifc.extrude(ifc.circle([0.0, 0.0], 0.002), ifc.axes([0.1, 0.1, 0.0], [0.0, 0.0, 1.0], X), 0.01)],
    );
    ifc.measure(plate).assert_genus(1);
}

#[test]
fn opening_that_misses_its_host_or_has_no_shape_changes_nothing() {
    let ifc = Ifc::new();
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.hole(wall, [9.0; 3], [10.0; 3]);
    ifc.product("IFCOPENINGELEMENT").voiding(wall);
    let scene = scene(&ifc);
    assert_uncut(scene.measure(wall));
    assert_eq!((scene.get(wall).kernel(), scene.report().openings_cut), (None, 0));
}

#[test]
fn part_has_only_the_openings_of_its_whole_that_come_near_it() {
    let ifc = Ifc::new();
    let whole = ifc.product("IFCCURTAINWALL").add();
    ifc.product("IFCOPENINGELEMENT").voiding(whole);
    let bays = (0..100).map(|bay| {
        let origin = [5.0 * f64::from(bay), 0.0, 0.0];
        let plate = ifc.product("IFCPLATE").at(origin).body(&[ifc.cuboid(ORIGIN, WALL)]).add();
        ifc.aggregate(whole, &[plate]);
        (plate, ifc.product("IFCOPENINGELEMENT").at(origin).body(&[ifc.cuboid(SILL, HEAD)]).voiding(whole))
    });
    let (bays, scene): (Vec<_>, _) = (bays.collect(), scene(&ifc));
    assert_eq!(scene.get(whole).openings().len(), 101);
    for (plate, opening) in bays {
        assert_windowed(scene.measure(plate));
        assert_eq!(scene.get(plate).openings().iter().map(|each| Id(each.step_id())).collect::<Vec<_>>(), [opening]);
    }
}

#[test]
fn wholes_past_the_limit_of_depth_are_reported() {
    let ifc = Ifc::new();
    let [outer, inner, wall] = [ifc.product("IFCWALL").add(), ifc.product("IFCWALL").add(), ifc.wall(ORIGIN, WALL)];
    ifc.aggregate(outer, &[inner]);
    ifc.aggregate(inner, &[wall]);
    ifc.hole(outer, ORIGIN, WALL);
    ifc.hole(inner, SILL, HEAD);
    let scene = scene_with(&ifc, |options| options.limits.depth = 1);
    assert_windowed(scene.measure(wall));
    assert_eq!(diagnostics(&scene), [(Code::LimitExceeded, wall)]);
}

#[test]
fn projection_of_a_host_without_a_body_is_drawn_as_the_host() {
    let ifc = Ifc::new();
    let wall = ifc.product("IFCWALL").add();
    ifc.projects(wall, ifc.element("IFCPROJECTIONELEMENT", &[ifc.cuboid(ORIGIN, WALL)]));
    assert_uncut(ifc.measure(wall));
}
