//! Surfaces that are items by themselves.

use super::*;

fn trimmed(ifc: &Ifc, basis: Id, [u1, u2]: [f64; 2], [v1, v2]: [f64; 2], u_sense: &str) -> Id {
    let numbers = [u1, v1, u2, v2].map(real).join(",");
    ifc.add(format!("IFCRECTANGULARTRIMMEDSURFACE({basis},{numbers},{u_sense},.T.)"))
}

fn upright_plane(ifc: &Ifc) -> Id {
    ifc.plane([0.0, 1.0, 0.0], [0.0, -1.0, 0.0], X)
}

/// A boundary that is a rectangle in the parameters of a surface.
fn boundary(ifc: &Ifc, class: &str, surface: Id, [u1, u2]: [f64; 2], [v1, v2]: [f64; 2]) -> Id {
    let pcurve = ifc.add(format!("IFCPCURVE({surface},{})", ifc.ring(&[[u1, v1], [u2, v1], [u2, v2], [u1, v2]])));
    ifc.add(format!("{class}(({}),.F.)", ifc.add(format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{pcurve})"))))
}

#[test]
fn curve_bounded_plane_lies_in_its_plane_with_its_hole() {
    for schema in SCHEMAS {
        let ifc = Ifc::with(schema, 0.001);
        let outline = ifc.ring(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]]);
        let hole = ifc.ring(&[[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0]]);
        let item = ifc.add(format!("IFCCURVEBOUNDEDPLANE({},{outline},({hole}))", upright_plane(&ifc)));
        assert_sheet(&ifc, item, 11.0).assert_bounds(Y, [4.0, 1.0, 3.0]);
    }
}

#[test]
fn plane_is_trimmed_by_lengths_in_the_unit_of_the_file() {
    let ifc = Ifc::with(IFC4, 0.001);
    let item = trimmed(&ifc, upright_plane(&ifc), [1000.0, 5000.0], [-1000.0, 2000.0], ".T.");
    assert_eq!(assert_sheet(&ifc, item, 12.0).assert_bounds([1.0, 1.0, -1.0], [5.0, 1.0, 2.0]).triangles, 2);
}

#[test]
fn sense_picks_the_way_round_a_trimmed_cylinder() {
    for (sense, share) in [(".T.", 0.25), (".F.", 0.75)] {
        let ifc = Ifc::new();
        let item = trimmed(&ifc, elementary(&ifc, "CYLINDRICAL", &[1.0]), [1.75 * PI, 0.25 * PI], [1.0, 3.0], sense);
        assert_sheet(&ifc, item, 2.0 * TAU * share);
    }
}

#[test]
fn sphere_is_trimmed_by_longitude_and_latitude() {
    let ifc = Ifc::new();
    let item = trimmed(&ifc, elementary(&ifc, "SPHERICAL", &[1.0]), [0.0, PI], [PI / 6.0, PI / 2.0], ".T.");
    let reach = 0.75f64.sqrt();
    assert_sheet(&ifc, item, PI / 2.0).assert_bounds([-reach, 0.0, 0.5], [reach, reach, 1.0]);
}

#[test]
fn spline_surface_is_trimmed_by_its_own_parameters() {
    let ifc = Ifc::new();
    let flat = bezier(&ifc, &[&[ORIGIN, [0.0, 2.0, 0.0]], &[[4.0, 0.0, 0.0], [4.0, 2.0, 0.0]]], None);
    assert_sheet(&ifc, trimmed(&ifc, flat, [0.25, 1.0], [0.5, 1.0], ".T."), 3.0)
        .assert_bounds([1.0, 1.0, 0.0], [4.0, 2.0, 0.0]);
}

#[test]
fn spline_surface_is_drawn_whole() {
    let ifc = Ifc::new();
    // The parabola z = x² from -1 to 1.
    let rows = [[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]].map(|[x, z]| [[x, 0.0, z], [x, 2.0, z]]);
    let length = 5f64.sqrt() + 2f64.asinh() / 2.0;
    assert_sheet(&ifc, bezier(&ifc, &[&rows[0], &rows[1], &rows[2]], None), 2.0 * length);
}

#[test]
fn slanting_extrusion_is_trimmed_by_shares_of_its_depth() {
    let ifc = Ifc::new();
    let (profile, slant) = (open_profile(&ifc, ifc.polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]])), [0.6, 0.0, 0.8]);
    let whole = ifc.add(format!("IFCSURFACEOFLINEAREXTRUSION({profile},{},{},10.)", ifc.at(Z), ifc.direction(slant)));
    let item = trimmed(&ifc, whole, [0.0, 2.0], [0.0, 0.5], ".T.");
    assert_sheet(&ifc, item, 2.0 * 4.0 + 5.0).assert_bounds(Z, [5.0, 1.0, 5.0]);
}

#[test]
fn revolved_curve_is_trimmed_by_angle_and_by_its_parameter() {
    let ifc = Ifc::new();
    let cone = revolved(&ifc, ifc.polyline(&[X, [7.0, 0.0, 8.0]]));
    let item = trimmed(&ifc, cone, [0.0, PI], [0.0, 0.5], ".T.");
    assert_sheet(&ifc, item, 12.5 * PI).assert_bounds([-4.0, 0.0, 0.0], [4.0; 3]);
}

#[test]
fn curve_bounded_surface_follows_its_pcurves() {
    for is_implicit in [false, true] {
        let ifc = Ifc::new();
        let cylinder = elementary(&ifc, "CYLINDRICAL", &[1.0]);
        let hole = boundary(&ifc, "IFCBOUNDARYCURVE", cylinder, [1.0, 2.0], [0.5, 1.5]);
        let outer = boundary(&ifc, "IFCOUTERBOUNDARYCURVE", cylinder, [0.0, 5.0], [0.0, 2.0]);
        let item = ifc.add(match is_implicit {
            true => format!(
                "IFCCURVEBOUNDEDSURFACE({},({hole}),.T.)",
                trimmed(&ifc, cylinder, [0.0, 5.0], [0.0, 2.0], ".T.")
            ),
            false => format!("IFCCURVEBOUNDEDSURFACE({cylinder},({outer},{hole}),.F.)"),
        });
        assert_sheet(&ifc, item, 9.0);
    }
}

#[test]
fn face_surface_with_plain_edges_is_an_item() {
    let ifc = Ifc::with(IFC2X3, 1.0);
    let shell = Shell::new(&ifc);
    let edges = [(ORIGIN, X), (X, Y), (Y, ORIGIN)].map(|(from, to)| {
        let edge = ifc.add(format!("IFCEDGE({},{})", shell.vertex(from), shell.vertex(to)));
        ifc.add(format!("IFCORIENTEDEDGE(*,*,{edge},.T.)"))
    });
    let bound = ifc.add(format!("IFCFACEOUTERBOUND({},.T.)", ifc.add(format!("IFCEDGELOOP({})", list(edges)))));
    let plane = ifc.add(format!("IFCPLANE({})", ifc.at(ORIGIN)));
    assert_sheet(&ifc, ifc.add(format!("IFCFACESURFACE(({bound}),{plane},.T.)")), 0.5);
}
