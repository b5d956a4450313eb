//! Each kind of profile, by its area, perimeter and bounds.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use super::*;

/// The area that rounding a square corner to a radius of one moves, and the perimeter that it saves.
const FILLET_AREA: f64 = 1.0 - PI / 4.0;
const FILLET_SAVING: f64 = 2.0 - FRAC_PI_2;

#[test]
fn rectangle_follows_its_position() {
    let turned = "IFCRECTANGLEPROFILEDEF(.AREA.,$,[IFCAXIS2PLACEMENT2D(P[5,0],D[0,1])],4,2)";
    assert_eq!(shape(&unit_extrusion(turned)).assert_box([4.0, -2.0, 0.0], [6.0, 2.0, 1.0]).triangles, 12);
}

#[test]
fn rounded_and_hollow_rectangles() {
    assert_section(
        "IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,6,4,1)",
        24.0 - 4.0 * FILLET_AREA,
        20.0 - 4.0 * FILLET_SAVING,
    );
    assert_section("IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,6,2,1)", 8.0 + PI, 8.0 + 2.0 * PI);
    assert_section("IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,6,4,0.5,$,$)", 9.0, 36.0).assert_genus(1);
    assert_section(
        "IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,6,4,0.5,0.5,1)",
        9.0 - 3.0 * FILLET_AREA,
        36.0 - 6.0 * FILLET_SAVING,
    );
}

#[test]
fn circles_and_ellipses() {
    assert_section("IFCCIRCLEPROFILEDEF(.AREA.,$,$,2)", 4.0 * PI, 4.0 * PI);
    assert_section("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,2,0.5)", 1.75 * PI, 7.0 * PI).assert_genus(1);
    let ramanujan = PI * (9.0 - 35f64.sqrt());
    assert_section("IFCELLIPSEPROFILEDEF(.AREA.,$,$,2,1)", 2.0 * PI, ramanujan)
        .assert_bounds([-2.0, -1.0, 0.0], [2.0, 1.0, 1.0]);
}

#[test]
fn circle_has_sixteen_sides_or_as_many_as_keep_within_three_millimetres() {
    for (radius, sides) in [(0.01, 16), (10.0, 132)] {
        let ifc = model();
        let element = ifc.element("IFCCOLUMN", &[ifc.extrude(ifc.circle([0.0; 2], radius), ifc.at(ORIGIN), 1.0)]);
        assert_eq!(ifc.measure(element).vertices, 2 * sides);
    }
}

#[test]
fn overhanging_trapezium_is_centred_on_its_bounds() {
    assert_section("IFCTRAPEZIUMPROFILEDEF(.AREA.,$,$,4,7,4,0)", 22.0, 20.0)
        .assert_bounds([-3.5, -2.0, 0.0], [3.5, 2.0, 1.0]);
}

#[test]
fn i_section_with_fillets_and_edge_radii() {
    assert_section("IFCISHAPEPROFILEDEF(.AREA.,$,$,10,20,1,2,$,$,$)", 56.0, 78.0);
    assert_section(
        "IFCISHAPEPROFILEDEF(.AREA.,$,$,10,20,1,2,2,1,$)",
        56.0 + 12.0 * FILLET_AREA,
        78.0 - 12.0 * FILLET_SAVING,
    )
    .assert_bounds([-5.0, -10.0, 0.0], [5.0, 10.0, 1.0]);
}

#[test]
fn asymmetric_i_section_in_each_schema() {
    for (schema, dimensions) in [(IFC2X3, "10,20,1,2,$,6,1,$,$"), (IFC4, "10,20,1,2,$,6,1,$,$,$,$,$")] {
        let profile = format!("IFCASYMMETRICISHAPEPROFILEDEF(.AREA.,$,{AXES_2D},{dimensions})");
        convert_item(&Ifc::with(schema, 1.0), &unit_extrusion(&profile)).0.assert_solid(43.0, 86.0 + 70.0);
    }
}

#[test]
fn l_t_u_and_z_sections_with_fillets() {
    assert_section(
        "IFCLSHAPEPROFILEDEF(.AREA.,$,$,10,8,2,2,1,$)",
        32.0 + 2.0 * FILLET_AREA,
        36.0 - 4.0 * FILLET_SAVING,
    );
    assert_section("IFCLSHAPEPROFILEDEF(.AREA.,$,$,10,$,2,$,$,$)", 36.0, 40.0);
    assert_section(
        "IFCTSHAPEPROFILEDEF(.AREA.,$,$,10,12,2,2,2,1,1,$,$)",
        40.0 + 4.0 * FILLET_AREA,
        44.0 - 8.0 * FILLET_SAVING,
    );
    assert_section(
        "IFCUSHAPEPROFILEDEF(.AREA.,$,$,20,8,1,2,2,1,$)",
        48.0 + 6.0 * FILLET_AREA,
        70.0 - 6.0 * FILLET_SAVING,
    );
    assert_section(
        "IFCZSHAPEPROFILEDEF(.AREA.,$,$,20,8,1,2,2,1)",
        48.0 + 6.0 * FILLET_AREA,
        70.0 - 6.0 * FILLET_SAVING,
    )
    .assert_bounds([-7.5, -10.0, 0.0], [7.5, 10.0, 1.0]);
}

#[test]
fn c_section_keeps_its_thickness_round_its_bends() {
    assert_section("IFCCSHAPEPROFILEDEF(.AREA.,$,$,20,8,1,4,$)", 40.0, 82.0);
    assert_section(
        "IFCCSHAPEPROFILEDEF(.AREA.,$,$,20,8,1,4,1)",
        40.0 - 12.0 * FILLET_AREA,
        82.0 - 12.0 * FILLET_SAVING,
    );
}

#[test]
fn sloping_flanges_have_their_thickness_where_it_is_measured() {
    let slope = 0.1f64.atan();
    // Each flange's mean thickness is that at the middle of its free width.
    for (profile, area) in [
        (format!("IFCUSHAPEPROFILEDEF(.AREA.,$,$,20,8,1,2,$,$,{slope})"), 20.0 + 14.0 * 1.95),
        (format!("IFCISHAPEPROFILEDEF(.AREA.,$,$,12,20,2,2,$,$,{slope})"), 40.0 + 20.0 * 1.95),
        (format!("IFCTSHAPEPROFILEDEF(.AREA.,$,$,10,12,2,2,$,$,$,$,{slope})"), 20.0 + 10.0 * 1.95),
        (format!("IFCTSHAPEPROFILEDEF(.AREA.,$,$,10,12,2,2,$,$,$,{slope},$)"), 24.0 + 8.0 * 1.8),
        // A square up to the root at 2.5 / 1.1, and two legs that taper from there to 1.5.
        (format!("IFCLSHAPEPROFILEDEF(.AREA.,$,$,10,10,2,$,$,{slope})"), 15.0 + 8.5 * 2.5 / 1.1),
    ] {
        shape(&unit_extrusion(&profile)).assert_closed().assert_volume(area);
    }
}

#[test]
fn mirrored_and_derived_profiles_stay_outward() {
    let triangle = closed_profile("IFCPOLYLINE((P[1,0],P[4,0],P[1,4],P[1,0]))");
    assert_section(&format!("IFCMIRROREDPROFILEDEF(.AREA.,$,[{triangle}],*,$)"), 6.0, 12.0)
        .assert_bounds([-4.0, 0.0, 0.0], [-1.0, 4.0, 1.0]);
    let operator = "IFCCARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM(D[0,1],D[1,0],P[10,0],4,2.25)";
    assert_section(&format!("IFCDERIVEDPROFILEDEF(.AREA.,$,[{triangle}],[{operator}],$)"), 54.0, 36.0)
        .assert_bounds([10.0, 4.0, 0.0], [19.0, 16.0, 1.0]);
}

#[test]
fn composite_profile_has_each_part() {
    let parts = format!("[{}],[{}]", rectangle(2.0, 2.0), closed_profile("IFCPOLYLINE((P[2,0],P[5,0],P[2,4],P[2,0]))"));
    assert_eq!(assert_section(&format!("IFCCOMPOSITEPROFILEDEF(.AREA.,$,({parts}),$)"), 10.0, 20.0).components, 2);
}

#[test]
fn overlapping_parts_of_a_composite_are_united() {
    let cross = format!("IFCCOMPOSITEPROFILEDEF(.AREA.,$,([{}],[{}]),$)", rectangle(3.0, 1.0), rectangle(1.0, 3.0));
    shape_with(&unit_extrusion(&cross), &[Code::RepairedGeometry]).assert_solid(5.0, 22.0);
}

#[test]
fn centre_line_is_mitred_at_corners_and_follows_arcs() {
    let band = |curve: &str| format!("IFCCENTERLINEPROFILEDEF(.AREA.,$,[{curve}],0.5)");
    assert_section(&band("IFCPOLYLINE((P[0,0],P[4,0],P[4,2]))"), 3.0, 13.0)
        .assert_bounds([0.0, -0.25, 0.0], [4.25, 2.0, 1.0]);
    assert_section(&band(&arc(2.0, 0.0, PI)), PI, 4.0 * PI + 1.0);
    assert_section(&band("IFCPOLYLINE((P[0,0],P[0,2],P[2,2],P[2,0],P[0,0]))"), 4.0, 16.0).assert_genus(1);
}

#[test]
fn voids_are_holes_whichever_way_they_run() {
    let ifc = model();
    let holes = [[[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0]], [[3.0, 1.0], [3.0, 2.0], [4.0, 2.0], [4.0, 1.0]]];
    let profile =
        ifc.profile(ifc.ring(&[[0.0, 0.0], [0.0, 3.0], [5.0, 3.0], [5.0, 0.0]]), &holes.map(|hole| ifc.ring(&hole)));
    convert_item(&ifc, &format!("IFCEXTRUDEDAREASOLID({profile},$,D[0,0,1],1)"))
        .0
        .assert_solid(13.0, 50.0)
        .assert_genus(2);
}

#[test]
fn void_that_crosses_the_outline_is_a_notch() {
    let curves =
        "[IFCPOLYLINE((P[0,0],P[4,0],P[4,4],P[0,4],P[0,0]))],([IFCPOLYLINE((P[3,1],P[5,1],P[5,2],P[3,2],P[3,1]))])";
    shape_with(
        &unit_extrusion(&format!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{curves})")),
        &[Code::RepairedGeometry],
    )
    .assert_solid(15.0, 48.0);
}

#[test]
fn bow_tie_becomes_two_triangles() {
    let bow_tie = closed_profile("IFCPOLYLINE((P[0,0],P[2,2],P[2,0],P[0,2],P[0,0]))");
    shape_with(&unit_extrusion(&bow_tie), &[Code::RepairedGeometry]).assert_solid(2.0, 8.0 + 4.0 * SQRT_2);
}

#[test]
fn spikes_and_repeated_points_leave_no_trace() {
    let untidy = closed_profile("IFCPOLYLINE((P[0,0],P[1,0],P[1,0],P[2,0],P[2,1],P[5,1],P[2,1],P[0,1],P[0,0]))");
    assert_eq!(shape(&unit_extrusion(&untidy)).assert_box(ORIGIN, [2.0, 1.0, 1.0]).triangles, 12);
}

#[test]
fn gaps_are_closed_and_told_of_beyond_the_tolerance() {
    for (gap, codes) in [(0.00002, &[][..]), (0.0003, &[Code::RepairedGeometry]), (0.01, &[Code::RepairedGeometry])] {
        let second = format!("IFCPOLYLINE((P[{},1],P[0,1],P[0,0]))", 2.0 - gap);
        let outline = composite(&["IFCPOLYLINE((P[0,0],P[2,0],P[2,1]))", &second]);
        shape_with(&unit_extrusion(&closed_profile(&outline)), codes).assert_box(ORIGIN, [2.0, 1.0, 1.0]);
    }
}
