//! The standard's rules on voiding and filling.

use voidfill::Severity;

use super::*;

#[test]
fn window_in_its_opening_breaks_no_rule() {
    for schema in SCHEMAS {
        let ifc = Ifc::with(schema, 0.001);
        ifc.filler("IFCWINDOW", hole(&ifc, wall(&ifc), 1.0), &[pane(&ifc, 1.0)]);
        assert_clean(&ifc);
    }
}

#[test]
fn opening_needs_a_host() {
    let ifc = Ifc::new();
    let wall = wall(&ifc);
    let opening = ifc.product("IFCOPENINGELEMENT").relative_to(wall).container(None).body(&[pane(&ifc, 1.0)]).add();
    assert!(assert_findings(&ifc, &[("opening-without-host", &[opening])]).has_errors());
    ifc.voids(wall, opening);
    assert_clean(&ifc);
}

#[test]
fn opening_may_void_one_whole_but_not_two_hosts() {
    let ifc = Ifc::new();
    let (first, second) = (wall(&ifc), wall(&ifc));
    let opening = hole(&ifc, first, 1.0);
    let whole = ifc.clone();
    whole.aggregate(first, &[second]);
    assert_clean(&whole);
    ifc.voids(second, opening);
    assert!(assert_findings(&ifc, &[("opening-with-several-hosts", &[opening, first, second])]).has_errors());
}

/// Asserts that what `fault` adds gives this finding, which is an error only in IFC4 and later.
#[track_caller]
fn assert_rule_of_ifc4(code: &str, fault: impl Fn(&Ifc, Id) -> Id) {
    for (schema, severity) in SCHEMAS.into_iter().zip([Severity::Note, Severity::Error, Severity::Error]) {
        let ifc = Ifc::with(schema, 1.0);
        let opening = hole(&ifc, wall(&ifc), 1.0);
        assert_clean(&ifc);
        let other = fault(&ifc, opening);
        assert_eq!(assert_findings(&ifc, &[(code, &[opening, other])]).findings[0].severity, severity);
    }
}

#[test]
fn opening_is_not_in_the_spatial_structure() {
    assert_rule_of_ifc4("opening-in-spatial-structure", |ifc, opening| {
        ifc.contain(ifc.storey, opening);
        ifc.storey
    });
}

#[test]
fn opening_has_no_openings() {
    assert_rule_of_ifc4("opening-has-openings", |ifc, opening| hole(ifc, opening, 1.5));
}

#[test]
fn opening_fills_no_opening() {
    assert_rule_of_ifc4("opening-fills-opening", |ifc, opening| {
        let void = ifc.cuboid([1.0, 0.0, 1.0], [2.0, 0.2, 2.0]);
        let outer = ifc.product("IFCOPENINGELEMENT").placement(None).body(&[void]).voiding(wall(ifc));
        ifc.fills(outer, opening);
        outer
    });
}

#[test]
fn voiding_feature_cuts_but_is_not_filled() {
    let ifc = Ifc::new();
    let feature = ifc.product("IFCVOIDINGFEATURE").body(&[pane(&ifc, 1.0)]).voiding(wall(&ifc));
    assert_clean(&ifc);
    let window = ifc.filler("IFCWINDOW", feature, &[pane(&ifc, 1.0)]);
    assert!(assert_findings(&ifc, &[("filled-element-not-opening", &[feature, window])]).has_errors());
}

#[test]
fn window_through_two_leaves_fills_only_one_opening() {
    let ifc = Ifc::new();
    let (inner, outer) = (hole(&ifc, wall(&ifc), 1.0), hole(&ifc, wall(&ifc), 1.0));
    let window = ifc.filler("IFCWINDOW", inner, &[pane(&ifc, 1.0)]);
    assert_clean(&ifc);
    ifc.fills(outer, window);
    assert!(assert_findings(&ifc, &[("filler-in-several-openings", &[window, inner, outer])]).has_errors());
}

#[test]
fn second_filler_is_a_note() {
    let ifc = Ifc::new();
    let opening = ifc.hole(wall(&ifc), [1.0, 0.0, 1.0], [3.0, 0.2, 2.0]);
    let left = ifc.filler("IFCWINDOW", opening, &[pane(&ifc, 1.0)]);
    assert_clean(&ifc);
    let right = ifc.filler("IFCWINDOW", opening, &[pane(&ifc, 2.0)]);
    assert!(!assert_findings(&ifc, &[("several-fillers", &[opening, left, right])]).has_errors());
}

#[test]
fn placement_from_the_storey_is_a_note() {
    let ifc = Ifc::new();
    let wall = wall(&ifc);
    let opening = ifc.product("IFCOPENINGELEMENT").container(None).body(&[pane(&ifc, 1.0)]).add();
    let window = ifc.element("IFCWINDOW", &[pane(&ifc, 1.0)]);
    ifc.voids(wall, opening);
    ifc.fills(opening, window);
    let expected: [(_, &[Id]); 2] =
        [("opening-placement-not-relative", &[opening, wall]), ("filler-placement-not-relative", &[window, opening])];
    assert!(!assert_findings(&ifc, &expected).has_errors());
}

#[test]
fn placement_may_be_relative_through_a_step_between() {
    let ifc = Ifc::new();
    let wall = wall(&ifc);
    let below =
        |product| Some(ifc.placement(Some(ifc.placement(ifc.placement_of(product), ifc.at(ORIGIN))), ifc.at(ORIGIN)));
    let opening = ifc.product("IFCOPENINGELEMENT").placement(below(wall)).body(&[pane(&ifc, 1.0)]).voiding(wall);
    ifc.product("IFCWINDOW").placement(below(opening)).body(&[pane(&ifc, 1.0)]).filling(opening);
    assert_clean(&ifc);
}
