//! Gross and net measures.

use serde_json::{Value, json};
use voidfill::{Model, Quantities, WriteMode};

use super::*;

const HEADINGS: &str = "stepId,globalId,ifcClass,name,openings,grossVolume,netVolume,grossArea,netArea\r\n";

fn quantities(ifc: &Ifc) -> Quantities {
    ifc.model().quantities(&Options::default())
}

/// Each row from the count of openings on.
fn figures(quantities: &Quantities) -> Vec<String> {
    quantities.to_csv().lines().skip(1).map(|row| row.rsplit_once("\",").unwrap().1.to_owned()).collect()
}

#[test]
fn wall_in_millimetres_is_measured_in_metres_with_its_reveals() {
    let ifc = Ifc::with(IFC2X3, 0.001);
    let wall = ifc.product("IFCWALL").name("North").body(&[ifc.cuboid(ORIGIN, [4.0, 0.2, 3.0])]).add();
    ifc.wall(ORIGIN, [1.0; 3]);
    hole(&ifc, wall, 1.0);
    hole(&ifc, wall, 1.5);
    let (quantities, id) = (quantities(&ifc), wall.global_id());
    assert_eq!(quantities.to_csv(), format!("{HEADINGS}{},\"{id}\",IfcWall,\"North\",2,2.4,2.1,26.8,24.8\r\n", wall.0));
    let host = json!({
        "stepId": wall.0, "globalId": id, "ifcClass": "IfcWall", "name": "North", "openings": 2,
        "grossVolume": 2.4, "netVolume": 2.1, "grossArea": 26.8, "netArea": 24.8,
    });
    assert_eq!(serde_json::from_str::<Value>(&quantities.to_json()).unwrap(), json!({ "hosts": [host] }));
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let cells = [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2", "'-2"),
        ("007", "'007"),
        (r"\X\09+A1", "' +A1"),
        (r#"6" wall, a=b"#, r#"6"" wall, a=b"#),
    ];
    for (name, cell) in cells {
        let ifc = Ifc::new();
        hole(&ifc, ifc.product("IFCWALL").name(name).body(&[ifc.cuboid(ORIGIN, [4.0, 0.2, 3.0])]).add(), 1.0);
        let csv = quantities(&ifc).to_csv();
        assert!(csv.contains(&format!(",IfcWall,\"{cell}\",1,")), "{csv}");
    }
}

#[test]
fn parts_count_the_openings_that_reach_them() {
    let ifc = Ifc::new();
    let whole = ifc.product("IFCWALL").add();
    ifc.aggregate(whole, &[wall(&ifc), ifc.wall([5.0, 0.0, 0.0], [6.0, 0.2, 3.0])]);
    hole(&ifc, whole, 1.0);
    assert_eq!(figures(&quantities(&ifc)), ["1,,,,", "1,2.4,2.2,26.8,25.6"]);
}

#[test]
fn surface_has_no_volume_and_a_failed_cut_no_net_measures() {
    let ifc = Ifc::new();
    let sheet = |min, max| ifc.surface(&box_corners(min, max), &BOX_FACES[2..3]);
    hole(&ifc, ifc.element("IFCWALL", &[sheet([0.0, 0.1, 0.0], [4.0, 0.2, 3.0])]), 1.0);
    ifc.opening(wall(&ifc), &[sheet([1.0, 0.1, 1.0], [2.0, 0.2, 2.0])]);
    let quantities = quantities(&ifc);
    assert_eq!(figures(&quantities), ["1,,,12,11", "1,2.4,,26.8,"]);
    assert_eq!(quantities.diagnostics.len(), 2);
}

#[test]
fn consumed_host_has_nothing_net() {
    let ifc = Ifc::new();
    ifc.hole(wall(&ifc), ORIGIN, [4.0, 0.2, 3.0]);
    assert_eq!(figures(&quantities(&ifc)), ["1,2.4,0,26.8,0"]);
}

#[test]
fn stored_mesh_gives_the_net_measures_unless_it_is_recut() {
    let ifc = Ifc::new();
    hole(&ifc, wall(&ifc), 1.0);
    let written = String::from_utf8(ifc.model().write_back(WriteMode::Add, &Options::default()).bytes).unwrap();
    let edited = Model::from_bytes(written.replace(",1.,0.2);", ",2.,0.2);")).unwrap();
    let mut options = Options::default();
    assert_eq!(figures(&edited.quantities(&options)), ["1,2.4,2.2,26.8,25.6"]);
    options.recut = true;
    assert_eq!(figures(&edited.quantities(&options)), ["1,2.4,2,26.8,24"]);
}
