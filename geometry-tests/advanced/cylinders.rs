//! Planar, cylindrical and extruded faces.

use super::*;

const RADIUS: f64 = 0.5;
const FOOT: Point = [RADIUS, 0.0, 0.0];
const HEAD: Point = [RADIUS, 0.0, 2.0];
const VOLUME: f64 = PI * RADIUS * RADIUS * 2.0;
const SIDE: f64 = TAU * RADIUS * 2.0;
const AREA: f64 = SIDE + TAU * RADIUS * RADIUS;

fn cylinder_surface(ifc: &Ifc) -> Id {
    elementary(ifc, "CYLINDRICAL", &[RADIUS])
}

fn on_cylinder(degrees: f64, z: f64) -> Point {
    [RADIUS * degrees.to_radians().cos(), RADIUS * degrees.to_radians().sin(), z]
}

pub fn column(ifc: &Ifc) -> Id {
    let shell = Shell::new(ifc);
    let [bottom, top] = shell.ends(FOOT, HEAD);
    shell.face(cylinder_surface(ifc), true, &[&[bottom], &[-top]]);
    shell.brep()
}

/// A clockwise loop on the cylinder, between two angles and two heights.
fn window(shell: &Shell, [left, right]: [f64; 2], [low, high]: [f64; 2]) -> [Edge; 4] {
    let rim = |z| shell.arc([0.0, 0.0, z], Z, on_cylinder(left, z), on_cylinder(right, z));
    let jamb = |angle| shell.line(on_cylinder(angle, low), on_cylinder(angle, high));
    [jamb(left), rim(high), -jamb(right), -rim(low)]
}

#[test]
fn box_of_planar_faces_has_twelve_triangles() {
    let ifc = Ifc::new();
    let (shell, corners) = (Shell::new(&ifc), box_corners(ORIGIN, [1.0, 2.0, 3.0]));
    for (face, normal) in BOX_FACES.iter().zip([DOWN, Z, [0.0, -1.0, 0.0], Y, [-1.0, 0.0, 0.0], X]) {
        shell.flat(corners[face[0]], normal, &[&shell.polygon(&Vec::from_iter(face.iter().map(|&at| corners[at])))]);
    }
    assert_eq!(assert_solid(&ifc, shell.brep(), 6.0, 22.0, 0).triangles, 12);
}

#[test]
fn cylinder_between_two_circles_is_a_prism_in_any_unit() {
    for unit in [1.0, 0.001, 0.3048] {
        let ifc = Ifc::with(IFC4, unit);
        let [coarse, _] = coarse_and_fine(&ifc, proxy(&ifc, column(&ifc)));
        let (sides, angle) = (32.0, TAU / 32.0);
        let base = sides * RADIUS * RADIUS * angle.sin() / 2.0;
        coarse.within(1e-6).assert_solid(2.0 * base, 2.0 * base + sides * 4.0 * RADIUS * (angle / 2.0).sin());
        assert_eq!(coarse.vertices, 64);
    }
}

#[test]
fn cylinder_with_a_seam_is_closed() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let ([bottom, top], seam) = (shell.ends(FOOT, HEAD), shell.line(FOOT, HEAD));
    shell.face(cylinder_surface(&ifc), true, &[&[bottom, seam, -top, -seam]]);
    assert_solid(&ifc, shell.brep(), VOLUME, AREA, 0);
}

#[test]
fn circles_that_start_apart_are_joined() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let [bottom, top] = shell.ends(on_cylinder(200.0, 0.0), on_cylinder(37.0, 2.0));
    shell.face(cylinder_surface(&ifc), true, &[&[-top], &[bottom]]);
    assert_solid(&ifc, shell.brep(), VOLUME, AREA, 0);
}

#[test]
fn wrong_flags_on_a_cylinder_do_no_harm() {
    for (same_sense, top_is_turned) in [(false, false), (true, true), (false, true)] {
        let ifc = Ifc::new();
        let shell = Shell::new(&ifc);
        let [bottom, top] = shell.ends(FOOT, HEAD);
        shell.face(cylinder_surface(&ifc), same_sense, &[&[bottom], &[if top_is_turned { top } else { -top }]]);
        assert_solid(&ifc, shell.brep(), VOLUME, AREA, 0);
    }
}

#[test]
fn pipe_has_its_bore() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let [bottom, top, low, high] = [FOOT, HEAD, [0.3, 0.0, 0.0], [0.3, 0.0, 2.0]].map(|point| shell.parallel(point));
    shell.flat(FOOT, DOWN, &[&[-bottom], &[low]]);
    // This hole runs the same way as its outline, as some exporters write it.
    shell.flat(HEAD, Z, &[&[high], &[top]]);
    shell.face(cylinder_surface(&ifc), true, &[&[bottom], &[-top]]);
    shell.face(elementary(&ifc, "CYLINDRICAL", &[0.3]), false, &[&[-low], &[high]]);
    let ring = PI * (0.25 - 0.09);
    assert_solid(&ifc, shell.brep(), 2.0 * ring, 2.0 * ring + SIDE + TAU * 0.3 * 2.0, 1);
}

#[test]
fn face_may_straddle_the_start_of_its_surface() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    shell.face(cylinder_surface(&ifc), false, &[&window(&shell, [-135.0, 135.0], [0.0, 2.0])]);
    assert_sheet(&ifc, shell.sheet(), SIDE * 0.75)
        .assert_bounds([-RADIUS / 2f64.sqrt(), -RADIUS, 0.0], [RADIUS, RADIUS, 2.0]);
}

#[test]
fn staggered_holes_that_leave_no_straight_seam_stay_open() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let holes = [([-100.0, 100.0], [0.2, 0.7]), ([80.0, 280.0], [1.0, 1.5]), ([150.0, 190.0], [0.3, 0.8])];
    let [first, second, third] = holes.map(|(angles, heights)| window(&shell, angles, heights));
    shell.face(
        cylinder_surface(&ifc),
        true,
        &[&first, &[shell.parallel(FOOT)], &second, &[-shell.parallel(HEAD)], &third],
    );
    assert_sheet(&ifc, shell.sheet(), SIDE - RADIUS * 440f64.to_radians() * 0.5);
}

#[test]
fn mitred_end_is_an_ellipse() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let (normal, tip, major) = ([-1.0, 0.0, 1.0], [RADIUS, 0.0, 2.0 + RADIUS], RADIUS * 2f64.sqrt());
    let axes = ifc.axes([0.0, 0.0, 2.0], normal, [1.0, 0.0, 1.0]);
    let mitre = shell.along(ifc.add(format!("IFCELLIPSE({axes},{},{})", real(major), real(RADIUS))), tip, tip);
    let bottom = shell.parallel(FOOT);
    shell.flat(FOOT, DOWN, &[&[-bottom]]);
    shell.flat(tip, normal, &[&[mitre]]);
    shell.face(cylinder_surface(&ifc), true, &[&[bottom], &[-mitre]]);
    assert_solid(&ifc, shell.brep(), VOLUME, SIDE + PI * RADIUS * (RADIUS + major), 0);
}

#[test]
fn extruded_circle_is_a_cylinder() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let [bottom, top] = shell.ends(FOOT, HEAD);
    let surface = format!("IFCSURFACEOFLINEAREXTRUSION({},$,{},1.)", ifc.circle([0.0; 2], RADIUS), ifc.direction(Z));
    shell.face(ifc.add(surface), true, &[&[bottom], &[-top]]);
    assert_solid(&ifc, shell.brep(), VOLUME, AREA, 0);
}

#[test]
fn spherical_void_stays_a_cavity() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let [bottom, top] = shell.ends([RADIUS, 0.0, -1.0], [RADIUS, 0.0, 1.0]);
    shell.face(cylinder_surface(&ifc), true, &[&[bottom], &[-top]]);
    let outer = shell.closed();
    shell.bounded(elementary(&ifc, "SPHERICAL", &[0.25]), false, &[shell.vertex_bound([0.0, 0.0, 0.25])]);
    let brep = ifc.add(format!("IFCADVANCEDBREPWITHVOIDS({outer},({}))", shell.closed()));
    assert_solid(&ifc, brep, VOLUME - PI / 48.0, AREA + PI / 4.0, 0);
}

#[test]
fn round_column_is_cut_by_an_opening() {
    let ifc = Ifc::new();
    let host = ifc.element("IFCCOLUMN", &[column(&ifc)]);
    ifc.hole(host, [0.0, -1.0, 0.5], [1.0, 1.0, 1.5]);
    for cut in coarse_and_fine(&ifc, host) {
        cut.assert_solid(VOLUME * 0.75, AREA - SIDE / 4.0 + PI * RADIUS * RADIUS + 2.0 * RADIUS);
    }
}

#[test]
fn round_opening_cuts_a_slab() {
    let ifc = Ifc::new();
    let host = ifc.element("IFCSLAB", &[ifc.cuboid([-1.0, -1.0, 0.0], [1.0, 1.0, 2.0])]);
    ifc.opening(host, &[column(&ifc)]);
    for cut in coarse_and_fine(&ifc, host) {
        cut.assert_solid(8.0 - VOLUME, 24.0 + 2.0 * SIDE - AREA).assert_genus(1);
    }
}

#[test]
fn curved_face_keeps_its_own_colour() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let [bottom, top] = shell.ends(FOOT, HEAD);
    ifc.styled(shell.face(cylinder_surface(&ifc), true, &[&[bottom], &[-top]]), ifc.style("Red", [1.0, 0.0, 0.0, 1.0]));
    let element = proxy(&ifc, shell.brep());
    let scene = ifc.convert();
    let red = scene.get(element).instances().iter().filter(|instance| instance.material().name() == "Red");
    Measured::of_instances(red).within(FINE).assert_area(SIDE);
}
