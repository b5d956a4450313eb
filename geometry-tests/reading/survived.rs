//! Faults that lose only a part of the model, and are reported with a STEP id.

use super::run::run;
use super::*;

/// Adds a faulty element to the sample. `fault` gives the element and the record that the warning must name. The
/// element must be left out, and the sample's wall written.
#[track_caller]
fn assert_costs_one_element(code: &str, flags: &[&str], fault: impl FnOnce(&Ifc) -> (Id, Id)) {
    let (ifc, wall) = sample(IFC4);
    let (element, record) = fault(&ifc);
    let words = [format!("warning [{code}]"), format!("in {element} ({})", element.global_id()), format!("{record} ")];
    let written = run(ifc.bytes(), flags).assert_written(&words.each_ref().map(String::as_str));
    assert_eq!(Vec::from_iter(written.triangles.keys()), [&wall.0]);
    assert_sample_wall(written.measure(wall.0));
}

/// As [`assert_costs_one_element`], where `fault` gives a slab's item in place of the element.
#[track_caller]
fn assert_costs_one_item(code: &str, flags: &[&str], fault: impl FnOnce(&Ifc) -> (Id, Id)) {
    assert_costs_one_element(code, flags, |ifc| {
        let (item, record) = fault(ifc);
        (ifc.element("IFCSLAB", &[item]), record)
    });
}

/// Edits the text of the sample, which must lose nothing.
#[track_caller]
fn assert_costs_nothing(words: &[&str], edit: impl FnOnce(String) -> String) {
    let (ifc, wall) = sample(IFC4);
    assert_sample_wall(run(edit(ifc.text()), &[]).assert_written(words).measure(wall.0));
}

fn cube(ifc: &Ifc) -> Id {
    ifc.cuboid(ORIGIN, [1.0; 3])
}

fn extrusion(ifc: &Ifc, position: Id, direction: Id, depth: &str) -> Id {
    ifc.add(format!("IFCEXTRUDEDAREASOLID({},{position},{direction},{depth})", ifc.rectangle([0.0; 2], [1.0; 2])))
}

#[test]
fn dangling_reference_costs_its_element() {
    assert_costs_one_item("dangling-reference", &[], |ifc| (ifc.extrude(Id(9999), ifc.at(ORIGIN), 1.0), Id(9999)));
}

#[test]
fn wrongly_typed_reference_costs_its_element() {
    assert_costs_one_item("wrong-type", &[], |ifc| {
        let solid = extrusion(ifc, ifc.at(ORIGIN), ifc.point(Z), "1000.");
        (solid, solid)
    });
}

#[test]
fn number_that_is_not_finite_costs_its_element() {
    for number in ["1.E999", "NaN", "-1.#IND", "1.#INF", "inf"] {
        assert_costs_one_item("invalid-attribute", &[], |ifc| {
            let solid = extrusion(ifc, ifc.at(ORIGIN), ifc.direction(Z), number);
            (solid, solid)
        });
        assert_costs_one_item("invalid-attribute", &[], |ifc| {
            let point = ifc.add(format!("IFCCARTESIANPOINT((0.,{number},0.))"));
            (extrusion(ifc, ifc.add(format!("IFCAXIS2PLACEMENT3D({point},$,$)")), ifc.direction(Z), "1000."), point)
        });
    }
}

#[test]
fn index_out_of_range_costs_its_element() {
    for index in [0, 4, u32::MAX] {
        assert_costs_one_item("index-out-of-range", &[], |ifc| {
            let set = ifc.add(format!("IFCTRIANGULATEDFACESET({},$,$,((1,2,{index})),$)", ifc.point_list(&[X, Y, Z])));
            (set, set)
        });
    }
}

#[test]
fn zero_direction_costs_its_element() {
    assert_costs_one_item("zero-direction", &[], |ifc| {
        let direction = ifc.direction(ORIGIN);
        (extrusion(ifc, ifc.at(ORIGIN), direction, "1000."), direction)
    });
}

#[test]
fn cycle_of_placements_costs_its_element() {
    assert_costs_one_element("cycle", &[], |ifc| {
        let axes = ifc.at(ORIGIN);
        let placement = ifc.placement(Some(ifc.next_id()), axes);
        (ifc.product("IFCSLAB").placement(Some(placement)).body(&[cube(ifc)]).add(), placement)
    });
}

#[test]
fn cycle_of_mappings_costs_its_element() {
    assert_costs_one_item("cycle", &[], |ifc| {
        let map = ifc.add("");
        let representation = ifc.representation("Body", &[ifc.mapped(map, X)]);
        ifc.set(map, format!("IFCREPRESENTATIONMAP({},{representation})", ifc.at(ORIGIN)));
        (ifc.mapped(map, ORIGIN), map)
    });
}

#[test]
fn cycle_of_booleans_costs_its_element() {
    assert_costs_one_item("cycle", &[], |ifc| {
        let cutter = cube(ifc);
        let result = ifc.boolean("DIFFERENCE", ifc.next_id(), cutter);
        (result, result)
    });
}

#[test]
fn cycle_of_aggregates_costs_nothing() {
    let (ifc, wall) = sample(IFC4);
    let whole = ifc.product("IFCELEMENTASSEMBLY").add();
    ifc.aggregate(whole, &[wall]);
    ifc.aggregate(wall, &[whole]);
    let run = run(ifc.bytes(), &[]);
    assert_sample_wall(run.assert_written(&["warning [cycle]"]).measure(wall.0));
    assert!([wall, whole].iter().any(|part| run.messages.contains(&format!("{part} "))), "{}", run.messages);
}

#[test]
fn first_of_a_repeated_id_is_used() {
    let wall = sample(IFC4).1;
    assert_costs_nothing(&["warning [repeated-id]", &format!("{wall} ")], |text| {
        text.replace("ENDSEC;\nEND", &format!("{wall}=IFCDIRECTION((1.,0.));\nENDSEC;\nEND"))
    });
}

#[test]
fn missing_closing_line_is_told_with_the_last_record() {
    let last = sample(IFC4).0.next_id();
    for ending in ["", "ENDSEC;\n", "ENDSEC", "ENDSEC;\nEND-ISO-10"] {
        assert_costs_nothing(&["warning [missing-end]", &format!("after {last} ")], |text| {
            text.replace("ENDSEC;\nEND-ISO-10303-21;\n", ending)
        });
    }
}

#[test]
fn malformed_statement_is_skipped_and_told_with_its_line() {
    assert_costs_nothing(&["warning [unreadable-record]", "#9000 at line 8"], |text| {
        text.replace("DATA;\n", "DATA;\n#9000 IFCDIRECTION((1.,0.));\n")
    });
}

#[test]
fn record_that_lost_its_hash_is_told() {
    assert_costs_nothing(&["warning [unreadable-record]", "at line 8"], |text| {
        text.replace("DATA;\n", "DATA;\n9000=IFCDIRECTION((1.,0.));\n")
    });
}

#[test]
fn unknown_or_missing_schema_is_read_as_ifc4() {
    assert_costs_nothing(&["warning [unknown-schema]", "\"IFC9\""], |text| text.replace("'IFC4'", "'IFC9'"));
    assert_costs_nothing(&["warning [unknown-schema]", "no schema"], |text| text.replace("FILE_SCHEMA(('IFC4'));", ""));
}

#[test]
fn file_without_a_unit_of_length_is_in_metres() {
    let (ifc, wall) = sample(IFC4);
    let written =
        run(ifc.text().replace(".LENGTHUNIT.", ".TIMEUNIT."), &[]).assert_written(&["warning [missing-units]"]);
    written.measure(wall.0).assert_bounds(ORIGIN, [4000.0, 250.0, 3000.0]);
}

#[test]
fn unit_that_is_not_in_the_file_is_told() {
    assert_costs_nothing(&["warning [dangling-reference]", "#9999 "], |text| {
        text.replace("IFCUNITASSIGNMENT((", "IFCUNITASSIGNMENT((#9999,")
    });
}

#[test]
fn colour_that_cannot_be_read_is_told() {
    let style = "#9000=IFCCOLOURRGB($,1.E999,0.,0.);#9001=IFCSURFACESTYLESHADING(#9000,$);\
                 #9002=IFCSURFACESTYLE($,.BOTH.,(#9001));";
    assert_costs_nothing(&["warning [invalid-attribute]", "#9000 "], |text| {
        text.replace("DATA;\n", &format!("DATA;\n{style}\n"))
    });
}

#[test]
fn guessed_encoding_is_told_and_can_be_given() {
    let wall = sample(IFC4).1;
    let cyrillic = named(b"\xd1\xf2\xe5\xed\xe0");
    run(&cyrillic, &[]).assert_written(&["[guessed-encoding]", "windows-1252"]);
    let told = run(&cyrillic, &["--encoding", "windows-1251"]);
    assert_eq!(told.assert_written(&[]).node(wall.0)["extras"]["name"], "Стена");
    assert!(!told.messages.contains("guessed"), "{}", told.messages);
}

#[test]
fn text_of_the_file_cannot_drive_the_terminal() {
    let (ifc, _) = sample(IFC4);
    let slab = ifc.element("IFCSLAB", &[Id(9999)]);
    let text = ifc.text().replace(&slab.global_id(), "\\X\\1B[2J\x07").replace("'IFC4'", "'\x1b]0;title\x07'");
    run(text, &[]).assert_written(&["dangling-reference", "[2J"]);
}

#[test]
fn element_past_the_limit_on_triangles_is_left_out() {
    assert_costs_one_item("limit-exceeded", &["--max-triangles", "1000"], |ifc| {
        let ball = ifc.add(format!("IFCSPHERE({},100000.)", ifc.at(ORIGIN)));
        (ball, ball)
    });
}

#[test]
fn sphere_the_size_of_a_planet_passes_the_default_limit() {
    assert_costs_one_item("limit-exceeded", &[], |ifc| {
        let ball = ifc.add(format!("IFCSPHERE({},6.E9)", ifc.at(ORIGIN)));
        (ball, ball)
    });
}

#[test]
fn mapped_items_that_double_at_each_level_are_not_expanded() {
    let (ifc, wall) = sample(IFC4);
    let double = |item, _| {
        let map = ifc.map(&[item]);
        ifc.mapped(ifc.map(&[ifc.mapped(map, ORIGIN), ifc.mapped(map, X)]), ORIGIN)
    };
    let slab = ifc.element("IFCSLAB", &[(0..50).fold(cube(&ifc), double)]);
    let written =
        run(ifc.bytes(), &["--max-triangles", "5000", "-v"]).assert_written(&["limit-exceeded", &format!("{slab} ")]);
    assert_sample_wall(written.measure(wall.0));
    assert!(written.triangles.get(&slab.0).is_none_or(|triangles| triangles.len() <= 5000));
}

#[test]
fn many_elements_that_each_keep_within_the_limit_are_refused_together() {
    let (ifc, _) = sample(IFC4);
    let double = |item, _| {
        let map = ifc.map(&[item]);
        ifc.mapped(ifc.map(&[ifc.mapped(map, ORIGIN), ifc.mapped(map, X)]), ORIGIN)
    };
    let crowd = (0..14).fold(cube(&ifc), double);
    (0..2000).for_each(|_| _ = ifc.element("IFCSLAB", &[crowd]));
    run(ifc.bytes(), &["--max-scene-bytes", "20000000"]).assert_refused("more than 20000000 bytes");
}

#[test]
fn nesting_past_the_limit_costs_its_element_until_the_limit_is_raised() {
    let (ifc, wall) = sample(IFC4);
    let slab = ifc.element("IFCSLAB", &[(0..150).fold(cube(&ifc), |item, _| ifc.mapped(ifc.map(&[item]), ORIGIN))]);
    let written = run(ifc.bytes(), &[]).assert_written(&["warning [limit-exceeded]", &format!("{slab} "), "128"]);
    assert_eq!(Vec::from_iter(written.triangles.keys()), [&wall.0]);
    run(ifc.bytes(), &["--max-depth", "200"]).assert_written(&[]).measure(slab.0).assert_box(ORIGIN, [1.0; 3]);
}

#[test]
fn lists_nested_a_million_deep_cost_their_element() {
    assert_costs_one_item("invalid-attribute", &[], |ifc| {
        let depth = format!("{}1.{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
        let solid = extrusion(ifc, ifc.at(ORIGIN), ifc.direction(Z), &depth);
        (solid, solid)
    });
}
