//! Spheres, tori, cones and other surfaces of revolution: seams and poles.

use super::*;

const NORTH: Point = Z;
const SOUTH: Point = DOWN;
const WEST: Point = [-1.0, 0.0, 0.0];
const FRONT: Point = [0.0, -1.0, 0.0];
const BALL: f64 = 4.0 * PI / 3.0;

/// The unit sphere: as an `IfcSphericalSurface`, a revolved half circle and a revolved whole circle.
fn spheres(check: impl Fn(&Shell, Id)) {
    for spelling in 0..3 {
        let ifc = Ifc::new();
        let circle = ifc.add(format!("IFCCIRCLE({},1.)", ifc.axes(ORIGIN, FRONT, X)));
        let [from, to] = [SOUTH, NORTH].map(|end| ifc.point(end));
        let half = ifc.add(format!("IFCTRIMMEDCURVE({circle},({from}),({to}),.T.,.CARTESIAN.)"));
        let sphere = [elementary(&ifc, "SPHERICAL", &[1.0]), revolved(&ifc, half), revolved(&ifc, circle)][spelling];
        check(&Shell::new(&ifc), sphere);
    }
}

/// A torus whose radii are 1 and 0.25: as an `IfcToroidalSurface` and as a revolved circle.
fn tori(check: impl Fn(&Shell, Id)) {
    for spelling in 0..2 {
        let ifc = Ifc::new();
        let circle = ifc.add(format!("IFCCIRCLE({},0.25)", ifc.axes(X, FRONT, X)));
        check(&Shell::new(&ifc), [elementary(&ifc, "TOROIDAL", &[1.0, 0.25]), revolved(&ifc, circle)][spelling]);
    }
}

const TORUS_VOLUME: f64 = TAU * PI / 16.0;
const TORUS_AREA: f64 = TAU * TAU / 4.0;

/// Volume and area of the unit ball beyond a plane that is `height` in from its surface.
fn cap(height: f64) -> (f64, f64) {
    (PI * height * height * (3.0 - height) / 3.0, TAU * height + PI * height * (2.0 - height))
}

#[test]
fn sphere_bounded_by_a_vertex_is_whole() {
    spheres(|shell, sphere| {
        shell.bounded(sphere, true, &[shell.vertex_bound(NORTH)]);
        assert_solid(shell.ifc, shell.brep(), BALL, 4.0 * PI, 0).assert_bounds([-1.0; 3], [1.0; 3]);
    });
}

#[test]
fn sphere_with_a_seam_from_pole_to_pole_is_whole() {
    spheres(|shell, sphere| {
        let seam = shell.arc(ORIGIN, FRONT, SOUTH, NORTH);
        shell.face(sphere, true, &[&[seam, -seam]]);
        assert_solid(shell.ifc, shell.brep(), BALL, 4.0 * PI, 0);
    });
}

#[test]
fn two_halves_that_meet_at_the_poles_make_a_sphere() {
    spheres(|shell, sphere| {
        let (up, down) = (shell.arc(ORIGIN, X, SOUTH, NORTH), shell.arc(ORIGIN, X, NORTH, SOUTH));
        shell.face(sphere, true, &[&[up, down]]);
        shell.face(sphere, true, &[&[-down, -up]]);
        assert_solid(shell.ifc, shell.brep(), BALL, 4.0 * PI, 0);
    });
}

#[test]
fn direction_of_a_circle_picks_which_cap_it_bounds() {
    // Circles round a pole, beside the poles, through one pole, and past both.
    let circles = [
        (Z, 0.6, [0.8, 0.0, 0.6]),
        (X, 0.6, [0.6, 0.8, 0.0]),
        ([0.8, 0.0, 0.6], 0.6, NORTH),
        (X, 0.0, [0.0, 0.6, 0.8]),
    ];
    for (normal, offset, through) in circles {
        for side in [1.0, -1.0] {
            spheres(|shell, sphere| {
                let rim = shell.arc(normal.map(|c| c * offset), normal.map(|c| c * side), through, through);
                shell.face(sphere, true, &[&[rim]]);
                shell.flat(through, normal.map(|c| -c * side), &[&[-rim]]);
                let (volume, area) = cap(1.0 - side * offset);
                assert_solid(shell.ifc, shell.brep(), volume, area, 0);
            });
        }
    }
}

#[test]
fn dome_with_a_seam_to_its_pole_is_closed() {
    spheres(|shell, sphere| {
        let (rim, seam) = (shell.parallel(X), shell.arc(ORIGIN, FRONT, X, NORTH));
        shell.face(sphere, true, &[&[rim, seam, -seam]]);
        shell.flat(ORIGIN, DOWN, &[&[-rim]]);
        assert_solid(shell.ifc, shell.brep(), BALL / 2.0, 3.0 * PI, 0).assert_bounds([-1.0, -1.0, 0.0], [1.0; 3]);
    });
}

#[test]
fn eighth_of_a_sphere_has_a_corner_at_the_pole() {
    spheres(|shell, sphere| {
        let sides = [(Z, X, Y), (X, Y, Z), (Y, Z, X)].map(|(normal, from, to)| {
            let arc = shell.arc(ORIGIN, normal, from, to);
            shell.flat(ORIGIN, normal.map(|c| -c), &[&[-arc, shell.line(from, ORIGIN), shell.line(ORIGIN, to)]]);
            arc
        });
        shell.face(sphere, true, &[&sides]);
        assert_solid(shell.ifc, shell.brep(), BALL / 8.0, PI / 2.0 + 3.0 * PI / 4.0, 0);
    });
}

#[test]
fn ball_drilled_across_its_axis_is_a_ring() {
    spheres(|shell, sphere| {
        let ifc = shell.ifc;
        let [left, right] = [-0.8, 0.8].map(|x| shell.arc([x, 0.0, 0.0], X, [x, 0.6, 0.0], [x, 0.6, 0.0]));
        shell.face(sphere, true, &[&[left], &[-right]]);
        let bore = ifc.add(format!("IFCCYLINDRICALSURFACE({},0.6)", ifc.axes(WEST, X, Z)));
        shell.face(bore, false, &[&[-left], &[right]]);
        assert_solid(ifc, shell.brep(), PI * 1.6f64.powi(3) / 6.0, TAU * 1.6 * (1.0 + 0.6), 1);
    });
}

#[test]
fn sliver_of_a_sphere_is_not_taken_for_the_rest_of_it() {
    // Crescents between two nearly coincident circles, with one chord on each side and with several.
    for half_angle in [0.05f64, 0.1, 0.2, 0.3] {
        spheres(|shell, sphere| {
            let [from, to] = [-half_angle, half_angle].map(|angle| [angle.cos(), angle.sin(), 0.0]);
            let leaning = |lean: f64| {
                let normal = [lean.sin(), 0.0, lean.cos()];
                shell.arc(normal.map(|c| c * from[0] * lean.sin()), normal, from, to)
            };
            shell.face(sphere, true, &[&[leaning(0.8), -leaning(0.79)]]);
            let element = proxy(shell.ifc, shell.sheet());
            assert!(shell.ifc.convert_with(&Options::default()).measure(element).area < 0.01);
        });
    }
}

#[test]
fn torus_with_two_seams_is_whole() {
    tori(|shell, torus| {
        let corner = [1.25, 0.0, 0.0];
        let (long, short) = (shell.parallel(corner), shell.arc(X, FRONT, corner, corner));
        shell.face(torus, true, &[&[long, short, -long, -short]]);
        assert_solid(shell.ifc, shell.brep(), TORUS_VOLUME, TORUS_AREA, 1);
    });
}

#[test]
fn elbow_is_the_part_of_a_torus_that_its_circles_face() {
    for (side, share) in [(1.0, 0.25), (-1.0, 0.75)] {
        tori(|shell, torus| {
            let ends = [(X, [0.0, side, 0.0], [1.25, 0.0, 0.0]), (Y, [side, 0.0, 0.0], [0.0, 1.0, 0.25])];
            let [start, end] = ends.map(|(centre, inward, through)| {
                let rim = shell.arc(centre, inward, through, through);
                shell.flat(centre, inward.map(|c| -c), &[&[-rim]]);
                rim
            });
            shell.face(torus, true, &[&[start], &[end]]);
            assert_solid(shell.ifc, shell.brep(), TORUS_VOLUME * share, TORUS_AREA * share + PI / 8.0, 0);
        });
    }
}

#[test]
fn rounded_rim_is_the_outer_half_of_a_torus() {
    tori(|shell, torus| {
        let [bottom, top] = shell.ends([1.0, 0.0, -0.25], [1.0, 0.0, 0.25]);
        shell.face(torus, true, &[&[bottom], &[-top]]);
        let (volume, area) = (PI / 2.0 + TORUS_VOLUME / 2.0 + PI / 48.0, TAU + TORUS_AREA / 2.0 + PI / 4.0);
        assert_solid(shell.ifc, shell.brep(), volume, area, 0);
    });
}

#[test]
fn torus_with_only_a_hole_keeps_the_rest() {
    tori(|shell, torus| {
        let [a, b, c, d] = [[1.25, 0.0, 0.0], [0.0, 1.25, 0.0], [0.0, 1.0, 0.25], [1.0, 0.0, 0.25]];
        let (low, high) = (shell.arc(ORIGIN, Z, a, b), shell.arc([0.0, 0.0, 0.25], Z, d, c));
        shell.face(torus, true, &[&[shell.arc(X, FRONT, a, d), high, -shell.arc(Y, X, b, c), -low]]);
        assert_sheet(shell.ifc, shell.sheet(), TORUS_AREA - (TORUS_AREA / 4.0 + PI / 8.0) / 4.0);
    });
}

#[test]
fn cone_comes_to_its_apex() {
    let apex = [0.0, 0.0, 2.0];
    for (has_seam, end_of_curve) in [(false, apex), (true, apex), (false, [0.5, 0.0, 1.0]), (true, [-0.5, 0.0, 3.0])] {
        let ifc = Ifc::new();
        let shell = Shell::new(&ifc);
        let (cone, rim, seam) =
            (revolved(&ifc, ifc.polyline(&[X, end_of_curve])), shell.parallel(X), shell.line(X, apex));
        shell.flat(ORIGIN, DOWN, &[&[-rim]]);
        match has_seam {
            true => shell.face(cone, true, &[&[rim, seam, -seam]]),
            false => shell.bounded(cone, true, &[shell.bound(&[rim]), shell.vertex_bound(apex)]),
        };
        assert_solid(&ifc, shell.brep(), TAU / 3.0, PI * (1.0 + 5f64.sqrt()), 0);
    }
}

#[test]
fn turned_polyline_keeps_its_corner() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let outline = [[1.0, 0.0, -1.0], [2.0, 0.0, 0.0], [1.0, 0.0, 1.0]];
    let [bottom, top] = shell.ends(outline[0], outline[2]);
    shell.face(revolved(&ifc, ifc.polyline(&outline)), true, &[&[bottom], &[-top]]);
    assert_solid(&ifc, shell.brep(), 14.0 * PI / 3.0, TAU + 6.0 * PI * 2f64.sqrt(), 0);
}

#[test]
fn line_that_is_skew_to_the_axis_sweeps_a_hyperboloid() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let (below, above) = ([1.0, -1.0, -1.0], [1.0, 1.0, 1.0]);
    let [bottom, top] = shell.ends(below, above);
    shell.face(revolved(&ifc, ifc.polyline(&[below, above])), true, &[&[bottom], &[-top]]);
    let side = TAU * (3f64.sqrt() + 2f64.sqrt().asinh() / 2f64.sqrt());
    assert_solid(&ifc, shell.brep(), 8.0 * PI / 3.0, side + 4.0 * PI, 0);
}
