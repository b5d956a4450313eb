//! Local and grid placements.

use super::*;

/// A grid at (100, 0, 0) with two axes, and an intersection of them with these offsets.
fn crossing(ifc: &Ifc, first: &str, second: &str, offsets: &str) -> Id {
    let [u, v] = [first, second].map(|axis| add(ifc, &format!("IFCGRIDAXIS($,{axis})")));
    ifc.rooted("IFCGRID", format!("$,$,$,{},$,({u}),({v}),$,$", ifc.placement(None, ifc.at([100.0, 0.0, 0.0]))));
    ifc.add(format!("IFCVIRTUALGRIDINTERSECTION(({u},{v}),({offsets}))"))
}

#[test]
fn chain_fifty_thousand_deep_is_followed() {
    let ifc = model();
    let step = ifc.at([0.0, 0.0, 0.001]);
    let top = (0..50_000).fold(None, |parent, _| Some(ifc.placement(parent, step))).unwrap();
    let placement = format!("IFCLOCALPLACEMENT({top},[IFCAXIS2PLACEMENT3D(P[1,2,3],D[1,0,0],D[0,1,0])])");
    assert_placed(&ifc, &placement, [1.0, 2.0, 53.0], Y, X);
}

#[test]
fn reference_direction_along_the_axis_gives_way() {
    assert_placed(&model(), "IFCLOCALPLACEMENT($,[IFCAXIS2PLACEMENT3D(P[0,0,0],D[1,0,0],$)])", ORIGIN, Y, X);
}

#[test]
fn placements_in_a_circle_cost_only_their_element() {
    let ifc = model();
    let first = ifc.placement(None, ifc.at(ORIGIN));
    let second = ifc.placement(Some(first), ifc.at(ORIGIN));
    ifc.set(first, format!("IFCLOCALPLACEMENT({second},{})", ifc.at(ORIGIN)));
    ifc.product("IFCMEMBER").placement(Some(second)).body(&[ifc.cuboid(ORIGIN, [1.0; 3])]).add();
    let (measured, codes) = convert(&ifc, ifc.wall(ORIGIN, [2.0; 3]));
    measured.assert_box(ORIGIN, [2.0; 3]);
    assert_eq!(codes, [Code::Cycle]);
}

#[test]
fn grid_offsets_are_to_the_left_of_each_axis_in_its_own_sense() {
    let ifc = Ifc::new();
    let (north, west) = ("[IFCPOLYLINE((P[5,0],P[5,1]))],.T.", "[IFCPOLYLINE((P[0,7],P[1,7]))],.F.");
    let location = crossing(&ifc, north, west, "1,2,3");
    assert_placed(&ifc, &format!("IFCGRIDPLACEMENT({location},$)"), [104.0, 5.0, 3.0], Y, Z);
    assert_placed(&ifc, &format!("IFCGRIDPLACEMENT({location},D[-1,0])"), [104.0, 5.0, 3.0], [-1.0, 0.0, 0.0], Z);
    let towards = crossing(&ifc, north, west, "-2,-2,3");
    assert_placed(&ifc, &format!("IFCGRIDPLACEMENT({location},{towards})"), [104.0, 5.0, 3.0], [3.0, 4.0, 0.0], Z);
}

#[test]
fn radial_grid_places_on_the_tangent_of_its_offset_circle() {
    let ifc = model();
    let (ring, spoke) = (format!("[IFCCIRCLE({AXES_2D},6)],.T."), "[IFCPOLYLINE((P[0,0],P[-6,8]))],.T.");
    let placement = format!("IFCGRIDPLACEMENT($,{},$)", crossing(&ifc, &ring, spoke, "1,0"));
    assert_placed(&ifc, &placement, [97.0, 4.0, 0.0], [-4.0, -3.0, 0.0], Z);
}

#[test]
fn grid_that_has_lost_its_placement_places_nothing() {
    let ifc = model();
    let [u, v] =
        ["P[0,1]", "P[1,0]"].map(|end| add(&ifc, &format!("IFCGRIDAXIS($,[IFCPOLYLINE((P[0,0],{end}))],.T.)")));
    ifc.rooted("IFCGRID", format!("$,$,$,#9999,$,({u}),({v}),$,$"));
    let placement = add(&ifc, &format!("IFCGRIDPLACEMENT($,[IFCVIRTUALGRIDINTERSECTION(({u},{v}),(0,0))],$)"));
    let member = ifc.product("IFCMEMBER").placement(Some(placement)).body(&[ifc.cuboid(ORIGIN, [1.0; 3])]).add();
    let (measured, codes) = convert(&ifc, member);
    assert_eq!((measured.triangles, codes), (0, vec![Code::DanglingReference]));
}
