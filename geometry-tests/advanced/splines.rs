//! Faces on B-spline surfaces.

use std::f64::consts::FRAC_1_SQRT_2;

use super::*;

const QUARTER_WEIGHTS: [f64; 3] = [1.0, FRAC_1_SQRT_2, 1.0];

/// A meridian of radii and heights, fully revolved about the z axis as one rational surface of degree two in u and v.
fn revolved_spline(ifc: &Ifc, meridian: [([f64; 2], f64); 3]) -> Id {
    let square = [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.], [1., 0.]];
    let controls = list(square.map(|[x, y]| list(meridian.map(|([r, z], _)| ifc.point([x * r, y * r, z])))));
    let weights = list((0..9).map(|row| list(meridian.map(|(_, weight)| real(weight * QUARTER_WEIGHTS[row % 2])))));
    let knots = "(3,2,2,2,3),(3,3),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.";
    ifc.add(format!("IFCRATIONALBSPLINESURFACEWITHKNOTS(2,2,{controls},.UNSPECIFIED.,.T.,.F.,.F.,{knots},{weights})"))
}

#[test]
fn twisted_roof_shares_its_split_edges_with_flat_walls() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let mut corners = box_corners(ORIGIN, [1.0; 3]);
    corners[7][2] = 2.0;
    for (face, normal) in BOX_FACES.iter().zip([DOWN, Z, [0.0, -1.0, 0.0], Y, [-1.0, 0.0, 0.0], X]) {
        let edges = shell.polygon(&Vec::from_iter(face.iter().map(|&at| corners[at])));
        match normal {
            Z => {
                shell.face(bezier(&ifc, &[&[corners[4], corners[6]], &[corners[5], corners[7]]], None), true, &[&edges])
            }
            _ => shell.flat(corners[face[0]], normal, &[&edges]),
        };
    }
    // The integral of the square root of 1 + x² + y² over the unit square.
    let roof = 3f64.sqrt() / 3.0 + 2.0 * (2.0 + 3f64.sqrt()).ln() / 3.0 - PI / 18.0;
    assert_solid(&ifc, shell.brep(), 1.25, 6.0 + roof, 0);
}

#[test]
fn face_may_be_a_small_part_of_a_rational_surface() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let rows = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| [[x, y, -5.0], [x, y, 5.0]]);
    let surface = bezier(&ifc, &[&rows[0], &rows[1], &rows[2]], Some(&QUARTER_WEIGHTS));
    let [a, b, c, d] = [[0.8, 0.6, 0.0], [0.0, 1.0, 0.0], [0.0, 1.0, 1.0], [0.8, 0.6, 1.0]];
    shell.face(
        surface,
        true,
        &[&[shell.arc(ORIGIN, Z, a, b), shell.line(b, c), -shell.arc(Z, Z, d, c), shell.line(d, a)]],
    );
    assert_sheet(&ifc, shell.sheet(), 0.6f64.acos());
}

#[test]
fn closed_spline_surface_is_followed_across_its_seam() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let [bottom, top] = shell.ends([0.6, 0.8, 0.0], [-0.8, 0.6, 2.0]);
    let cylinder = revolved_spline(&ifc, [([1.0, -1.0], 1.0), ([1.0, 0.0], 1.0), ([1.0, 3.0], 1.0)]);
    shell.face(cylinder, true, &[&[bottom], &[-top]]);
    assert_solid(&ifc, shell.brep(), TAU, 3.0 * TAU, 0);
}

#[test]
fn rational_dome_closes_at_its_pole() {
    for has_seam in [false, true] {
        let ifc = Ifc::new();
        let shell = Shell::new(&ifc);
        let dome = revolved_spline(&ifc, [([1.0, 0.0], 1.0), ([1.0, 1.0], FRAC_1_SQRT_2), ([0.0, 1.0], 1.0)]);
        let (rim, seam) = (shell.parallel(X), shell.arc(ORIGIN, [0.0, -1.0, 0.0], X, Z));
        shell.face(dome, true, &[&[rim, seam, -seam][..if has_seam { 3 } else { 1 }]]);
        shell.flat(ORIGIN, DOWN, &[&[-rim]]);
        assert_solid(&ifc, shell.brep(), TAU / 3.0, 3.0 * PI, 0);
    }
}

#[test]
fn three_sided_patch_has_a_pole_at_one_corner() {
    let ifc = Ifc::new();
    let shell = Shell::new(&ifc);
    let cone = bezier(&ifc, &[&[X, Z], &[[1.0, 1.0, 0.0], Z], &[Y, Z]], Some(&QUARTER_WEIGHTS));
    shell.face(cone, true, &[&[shell.arc(ORIGIN, Z, X, Y), shell.line(Y, Z), shell.line(Z, X)]]);
    assert_sheet(&ifc, shell.sheet(), PI * 2f64.sqrt() / 4.0);
}

#[test]
fn unclamped_knots_span_only_their_middle() {
    let ifc = Ifc::new();
    let controls = list([0.0, 1.0, 2.0, 3.0, 4.0].map(|x| list([0.0, 1.0].map(|y| ifc.point([x, y, 0.0])))));
    let knots = "(1,1,1,1,1,1,1,1,1),(2,2),(-3.,-2.,-1.,0.,1.,2.,3.,4.,5.),(0.,1.E-7),.UNSPECIFIED.";
    let surface = ifc.add(format!("IFCBSPLINESURFACEWITHKNOTS(3,1,{controls},.UNSPECIFIED.,.F.,.F.,.F.,{knots})"));
    assert_sheet(&ifc, surface, 2.0).assert_bounds(X, [3.0, 1.0, 0.0]);
}
