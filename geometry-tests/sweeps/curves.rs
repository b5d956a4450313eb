//! Each kind of curve, by the area that it encloses or the length of a wire along it.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, SQRT_2};

use super::*;

const DIAMETER: &str = "IFCPOLYLINE((P[-1,0],P[1,0]))";

/// A sheet one metre high along a curve, so that its area is the curve's length.
fn fence(curve: &str) -> Measured {
    let profile = format!("IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,[{curve}])");
    shape(&format!("IFCSURFACEOFLINEAREXTRUSION([{profile}],$,D[0,0,1],1)")).within(CURVED)
}

#[test]
fn circle_trimmed_by_points_or_angles_in_either_sense() {
    for trims in ["(P[1,0]),(P[0,1])", &format!("(IFCPARAMETERVALUE(0)),(IFCPARAMETERVALUE({FRAC_PI_2}))")] {
        let trimmed =
            |sense| fence(&format!("IFCTRIMMEDCURVE([IFCCIRCLE({AXES_2D},1)],{trims},{sense},.UNSPECIFIED.)"));
        trimmed(".T.").assert_area(FRAC_PI_2).assert_bounds(ORIGIN, [1.0; 3]);
        trimmed(".F.").assert_area(3.0 * FRAC_PI_2).assert_bounds([-1.0, -1.0, 0.0], [1.0; 3]);
    }
}

#[test]
fn arc_runs_across_the_start_of_its_circle() {
    fence(&arc(1.0, 3.0 * FRAC_PI_2, FRAC_PI_2)).assert_area(PI).assert_bounds([0.0, -1.0, 0.0], [1.0; 3]);
}

#[test]
fn arc_of_a_micron_is_not_a_whole_circle() {
    let half_disc = closed_profile(&composite(&[&arc(1.0, 0.0, 1e-6), &arc(1.0, 1e-6, PI), DIAMETER]));
    assert_section(&half_disc, FRAC_PI_2, PI + 2.0);
}

#[test]
fn arc_of_a_turn_with_pi_rounded_up_is_a_whole_circle() {
    assert_section(&closed_profile(&arc(1.0, 0.0, TAU + 1e-4)), PI, TAU);
}

#[test]
fn master_representation_settles_trims_that_disagree() {
    let trims = "(P[1,0],IFCPARAMETERVALUE(0)),(P[-1,0],IFCPARAMETERVALUE(1))";
    for (master, length) in [(".CARTESIAN.", PI), (".PARAMETER.", 1.0)] {
        fence(&format!("IFCTRIMMEDCURVE([IFCCIRCLE({AXES_2D},1)],{trims},.T.,{master})")).assert_area(length);
    }
}

#[test]
fn degrees_in_a_file_of_radians_are_recognised() {
    let half_disc = closed_profile(&composite(&[&arc(1.0, 0.0, 180.0), DIAMETER]));
    shape_with(&unit_extrusion(&half_disc), &[Code::RepairedGeometry])
        .within(CURVED)
        .assert_solid(FRAC_PI_2, 2.0 * PI + 2.0);
}

#[test]
fn few_degrees_in_a_file_of_radians_are_recognised_by_where_the_arc_ends() {
    let (sin, cos) = 5f64.to_radians().sin_cos();
    let sector =
        closed_profile(&composite(&[&arc(1.0, 0.0, 5.0), &format!("IFCPOLYLINE((P[{cos},{sin}],P[0,0],P[1,0]))")]));
    shape_with(&unit_extrusion(&sector), &[Code::RepairedGeometry])
        .within(CURVED)
        .assert_closed()
        .assert_volume(PI / 72.0);
}

#[test]
fn ellipse_is_trimmed_by_its_parametric_angle() {
    let trims = format!("(IFCPARAMETERVALUE(0)),(IFCPARAMETERVALUE({}))", PI / 4.0);
    let rim = format!("IFCTRIMMEDCURVE([IFCELLIPSE({AXES_2D},1,2)],{trims},.T.,.PARAMETER.)");
    let spokes = format!("IFCPOLYLINE((P[{FRAC_1_SQRT_2},{SQRT_2}],P[0,0],P[1,0]))");
    shape(&unit_extrusion(&closed_profile(&composite(&[&rim, &spokes]))))
        .within(CURVED)
        .assert_closed()
        .assert_volume(PI / 4.0);
}

#[test]
fn line_parameter_counts_in_lengths_of_its_vector_in_any_unit() {
    let line = "IFCLINE(P[0,0],[IFCVECTOR(D[3,4],500)])";
    let part = format!("IFCTRIMMEDCURVE([{line}],(IFCPARAMETERVALUE(10)),(IFCPARAMETERVALUE(20)),.T.,.PARAMETER.)");
    let sheet =
        format!("IFCSURFACEOFLINEAREXTRUSION([IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,[{part}])],$,D[0,0,1],1000)");
    convert_item(&Ifc::with(IFC4, 0.001), &sheet).0.assert_area(5.0).assert_bounds([3.0, 4.0, 0.0], [6.0, 8.0, 1.0]);
}

#[test]
fn polyline_parameter_counts_its_edges() {
    let trims = "(IFCPARAMETERVALUE(0.5)),(IFCPARAMETERVALUE(1.25))";
    fence(&format!("IFCTRIMMEDCURVE([IFCPOLYLINE((P[0,0],P[2,0],P[2,8]))],{trims},.T.,.PARAMETER.)")).assert_area(3.0);
}

#[test]
fn indexed_curve_with_an_arc_and_with_an_arc_that_is_straight() {
    let points = "[IFCCARTESIANPOINTLIST2D(((1,0),(0,1),(-1,0),(-1,-1),(0,-1),(1,-1)),$)]";
    let segments = "(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4)),IFCARCINDEX((4,5,6)),IFCLINEINDEX((6,1)))";
    assert_section(
        &closed_profile(&format!("IFCINDEXEDPOLYCURVE({points},{segments},.F.)")),
        2.0 + FRAC_PI_2,
        4.0 + PI,
    );
}

#[test]
fn segment_that_runs_backwards_is_turned() {
    let half_disc = closed_profile(&composite(&[&arc(1.0, 0.0, PI), "IFCPOLYLINE((P[1,0],P[-1,0]))"]));
    shape_with(&unit_extrusion(&half_disc), &[Code::RepairedGeometry])
        .within(CURVED)
        .assert_solid(FRAC_PI_2, 2.0 * PI + 2.0);
}

#[test]
fn parabolas_as_a_spline_of_two_spans_and_as_a_bezier_curve() {
    let flags = ".UNSPECIFIED.,.F.,.F.";
    for parabola in [
        format!(
            "IFCBSPLINECURVEWITHKNOTS(2,(P[1,0],P[0.5,1],P[-0.5,1],P[-1,0]),{flags},(3,1,3),(2,3,4),.UNSPECIFIED.)"
        ),
        format!("IFCBEZIERCURVE(2,(P[1,0],P[0,2],P[-1,0]),{flags})"),
    ] {
        let length = 5f64.sqrt() + 2f64.asinh() / 2.0;
        assert_section(&closed_profile(&composite(&[&parabola, DIAMETER])), 4.0 / 3.0, length + 2.0);
    }
}

#[test]
fn rational_spline_is_a_true_arc_and_is_trimmed_by_points() {
    let form = format!(".CIRCULAR_ARC.,.F.,.F.,(3,3),(0,1),.UNSPECIFIED.,(1,{FRAC_1_SQRT_2},1)");
    let quarter = format!("IFCRATIONALBSPLINECURVEWITHKNOTS(2,(P[5,0],P[5,5],P[0,5]),{form})");
    fence(&quarter).assert_area(5.0 * FRAC_PI_2);
    fence(&format!("IFCTRIMMEDCURVE([{quarter}],(P[3,4]),(P[4,3]),.F.,.CARTESIAN.)"))
        .assert_area(5.0 * 0.28f64.asin())
        .assert_bounds([3.0, 3.0, 0.0], [4.0, 4.0, 1.0]);
}

#[test]
fn offset_curve_lies_to_the_left() {
    let offset = |basis: &str, distance: f64| format!("IFCOFFSETCURVE2D([{basis}],{distance},.F.)");
    fence(&offset(DIAMETER, 2.0)).assert_bounds([-1.0, 2.0, 0.0], [1.0, 2.0, 1.0]);
    assert_section(&closed_profile(&offset(&format!("IFCCIRCLE({AXES_2D},3)"), 1.0)), 4.0 * PI, 4.0 * PI);
    // Steiner's formula.
    let perimeter = PI * (9.0 - 35f64.sqrt());
    let around_ellipse = offset(&format!("IFCELLIPSE({AXES_2D},2,1)"), -1.0);
    assert_section(&closed_profile(&around_ellipse), 3.0 * PI + perimeter, perimeter + 2.0 * PI);
}

#[test]
fn line_on_a_cylinder_is_a_helix() {
    let line = format!("IFCPOLYLINE((P[0,0],P[{},4]))", 4.0 * TAU);
    let helix = format!("IFCPCURVE([IFCCYLINDRICALSURFACE({AXES_3D},1)],[{line}])");
    let ifc = model();
    let spring = ifc.element("IFCMEMBER", &[add(&ifc, &format!("IFCSWEPTDISKSOLID([{helix}],0.1,$,$,$)"))]);
    let sixteen_sides = 8.0 * 0.01 * (TAU / 16.0).sin();
    ifc.measure(spring).within(0.005).assert_closed().assert_volume(sixteen_sides * 4.0 * TAU.hypot(1.0));
}
