//! The command's messages, and where they are written.

use serde_json::json;

use super::*;

#[test]
fn good_model_gets_one_line_on_standard_error() {
    let run = Folder::with(&Room::new().ifc).run("in.ifc").assert_code(0);
    assert!(run.stderr.starts_with("in.glb: 6 elements, 1 opening cut, 1 filler placed in "), "{run:?}");
    assert_eq!((run.stderr.lines().count(), run.stdout.as_str()), (1, ""));
}

#[test]
fn warnings_are_grouped_by_cause_unless_verbose() {
    let (ifc, walls) = model_with_broken_walls(10);
    let folder = Folder::with(&ifc);
    let run = folder.run("in.ifc").assert_code(0).assert_says("in.ifc: warning [dangling-reference], 10 times:");
    let run = run.assert_says(&walls[0].global_id()).assert_says("and 7 more").assert_says("10 warnings");
    assert_eq!(run.stderr.lines().count(), 6);
    let run = folder.run("in.ifc -v").assert_code(0);
    assert!(walls.iter().all(|wall| run.stderr.contains(&wall.global_id())));
}

#[test]
fn quiet_leaves_only_errors() {
    let folder = Folder::with(&model_with_broken_walls(2).0);
    assert_eq!(folder.run("-q in.ifc").assert_code(0).stderr, "");
    folder.run("-q absent.ifc").assert_refused("absent.ifc");
}

#[test]
fn strict_exits_with_3_on_a_warning_and_still_writes() {
    Folder::with(&model_with_broken_walls(0).0).run("in.ifc --strict").assert_code(0);
    let folder = Folder::with(&model_with_broken_walls(1).0);
    folder.run("in.ifc --strict").assert_code(3);
    assert_eq!(Decoded::of(&folder.read("in.glb")).triangles.len(), 1);
}

#[test]
fn report_has_counts_diagnostics_and_stages() {
    let Room { ifc, .. } = Room::new();
    let broken = ifc.element("IFCWALL", &[Id(999_999)]);
    let folder = Folder::with(&ifc);
    folder.run("in.ifc --report report.json").assert_code(0);
    let mut report = folder.json("report.json");
    assert_eq!(keys(&report["seconds"].take()), ["build", "read", "relate", "total", "write"]);
    assert!(report["diagnostics"][0]["message"].take().as_str().unwrap().contains("#999999"));
    let expected = json!({
        "input": "in.ifc", "output": "in.glb", "elements": 6, "openingsCut": 1, "fillersPlaced": 1, "seconds": null,
        "cuts": {"polygon": 1, "fallback": 0, "surface": 0, "failed": 0},
        "diagnostics": [{
            "code": "dangling-reference", "severity": "warning", "message": null,
            "stepId": broken.0, "globalId": broken.global_id(),
        }],
    });
    assert_eq!(report, expected);
}

#[test]
fn json_log_is_one_object_to_a_line() {
    let run = Folder::with(&model_with_broken_walls(5).0).run("in.ifc --log-format json").assert_code(0);
    let lines: Vec<Value> = run.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines.len(), 6);
    assert_eq!(keys(&lines[0]), ["code", "globalId", "input", "message", "severity", "stepId"]);
    assert_eq!((keys(&lines[5]), &lines[5]["severity"]), (vec!["message", "severity"], &json!("info")));
}

#[test]
fn log_file_takes_every_diagnostic_and_is_appended_to() {
    let folder = Folder::with(&model_with_broken_walls(5).0);
    folder.write("log.txt", "earlier\n");
    let run = folder.run("in.ifc --log-file log.txt").assert_code(0).assert_says("5 warnings");
    assert_eq!(run.stderr.lines().count(), 1);
    let log = folder.text("log.txt");
    assert!(log.starts_with("earlier\n") && log.matches("dangling-reference").count() == 5, "{log}");
}

#[test]
fn control_codes_from_the_file_do_not_reach_the_terminal() {
    let (ifc, walls) = model_with_broken_walls(1);
    let folder = Folder::with(&ifc);
    folder.write("in.ifc", ifc.text().replace(&walls[0].global_id(), r"\X\1B[2J\X2\009B\X0\\X\0A\X2\202E\X0\"));
    for flags in ["", "-v", "--log-format json", "--report -"] {
        let run = folder.run(&format!("in.ifc {flags}")).assert_code(0).assert_says(r"\u001b[2J\u009b");
        assert!(!(run.stderr + &run.stdout).contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{flags}");
    }
}
