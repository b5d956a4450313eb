//! Findings as text, as JSON and as a scene.

use serde_json::{Value, json};

use super::*;

#[test]
fn finding_names_its_elements_in_text_and_json() {
    let ifc = Ifc::new();
    let wall = wall(&ifc);
    let opening = ifc.product("IFCOPENINGELEMENT").name(r#"Hatch "A""#).body(&[pane(&ifc, 9.0)]).voiding(wall);
    let audit = check(&ifc);
    let message = format!(
        "{opening} IfcOpeningElement 'Hatch \"A\"' takes nothing from its host {wall} IfcWall; \
         move it into the host, or delete it."
    );
    assert_eq!(
        audit.findings[0].to_string(),
        format!("error [opening-misses-host] in {}: {message}", opening.global_id())
    );
    let elements = json!([
        { "stepId": opening.0, "globalId": opening.global_id(), "ifcClass": "IfcOpeningElement", "name": "Hatch \"A\"" },
        { "stepId": wall.0, "globalId": wall.global_id(), "ifcClass": "IfcWall", "name": null },
    ]);
    let finding =
        json!({ "code": "opening-misses-host", "severity": "error", "elements": elements, "message": message });
    assert_eq!(serde_json::from_str::<Value>(&audit.to_json()).unwrap(), json!({ "findings": [finding] }));
}

#[test]
fn clean_model_gives_an_empty_list() {
    assert_eq!(serde_json::from_str::<Value>(&check(&Ifc::new()).to_json()).unwrap(), json!({ "findings": [] }));
}

#[test]
fn scene_colours_what_is_at_fault_and_fades_the_rest() {
    let ifc = Ifc::new();
    let wall = wall(&ifc);
    let (sound, astray) = (hole(&ifc, wall, 1.0), hole(&ifc, wall, 9.0));
    let (fitted, buried) =
        (ifc.filler("IFCWINDOW", sound, &[pane(&ifc, 1.0)]), ifc.element("IFCDOOR", &[pane(&ifc, 2.5)]));
    let scene = ifc.model().findings_scene(&check(&ifc), &Options::default());
    let looks = [wall, sound, astray, fitted, buried].map(|element| {
        let material = |instance: &voidfill::Instance| scene.materials()[instance.material_index()].name();
        scene.get(element).instances().first().map(material)
    });
    assert_eq!(looks, [Some("faded"), None, Some("error"), Some("faded"), Some("warning")]);
    assert!(scene.get(wall).instances()[0].material().color()[3] < 0.5);
    scene.measure(astray).assert_box([9.0, 0.0, 1.0], [10.0, 0.2, 2.0]);
}
