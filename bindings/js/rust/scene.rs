//! The Rust object behind `Scene` and `Editor`.

use voidfill::{Change, EditError, Editor, Model, Scene, SectionPlane, Solid};
use wasm_bindgen::prelude::*;

use crate::arguments::{array, points, transform};
use crate::errors::{self, Result, out_of_range, unless_refused};
use crate::options::Fields;
use crate::results;
use crate::sinks::{ElementSender, ElementSink, SectionSink};

pub enum Content {
    Fixed(Box<Scene>),
    Edited(Box<Editor>),
}

impl Content {
    fn scene(&self) -> &Scene {
        match self {
            Content::Fixed(scene) => scene,
            Content::Edited(editor) => editor.scene(),
        }
    }

    fn editor(&mut self) -> &mut Editor {
        let Content::Edited(editor) = self else { unreachable!("only an editor makes edits") };
        editor
    }
}

#[wasm_bindgen]
pub struct RustScene {
    model: Model,
    content: Content,
    sender: ElementSender,
}

impl RustScene {
    pub fn new(model: &Model, content: Content) -> Result<RustScene> {
        unless_refused(&content.scene().report().diagnostics)?;
        Ok(RustScene { model: model.clone(), content, sender: ElementSender::default() })
    }
}

#[wasm_bindgen]
impl RustScene {
    #[wasm_bindgen(js_name = sendAll)]
    pub fn send_all(&mut self, sink: &ElementSink) {
        self.content.scene().elements().iter().for_each(|element| self.sender.send(element, sink));
    }

    /// The sink must be the one that had them all.
    #[wasm_bindgen(js_name = sendSome)]
    pub fn send_some(&mut self, step_ids: &[f64], sink: &ElementSink) {
        let elements = step_ids.iter().filter_map(|&step_id| self.content.scene().element(step_id as u64));
        elements.for_each(|element| self.sender.send(element, sink));
    }

    pub fn summary(&self) -> String {
        results::summary(self.content.scene()).0
    }

    pub fn pick(&self, origin: &[f64], direction: &[f64]) -> Option<String> {
        self.content.scene().pick(array(origin), array(direction)).map(|hit| results::hit(&hit).0)
    }

    /// Sends the sections, and gives the plane's transform.
    pub fn section(&self, point: &[f64], normal: &[f64], sink: &SectionSink) -> Result<Vec<f64>> {
        let plane = SectionPlane::new(array(point), array(normal));
        let plane = plane.ok_or_else(|| out_of_range("plane must be finite, and its normal must not be zero"))?;
        self.content.scene().section(&plane).iter().for_each(|section| sink.send(section));
        Ok(plane.transform().concat())
    }

    pub fn plans(&self, fields: &Fields) -> Result<String> {
        let plans = self.model.plans(self.content.scene(), &fields.plan_options()).map_err(errors::of_plans)?;
        Ok(results::plans(&plans).0)
    }

    #[wasm_bindgen(js_name = toGlb)]
    pub fn to_glb(&self, fields: &Fields) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.content.scene().write_glb(&mut bytes, &fields.gltf_options()).map_err(out_of_range)?;
        Ok(bytes)
    }

    #[wasm_bindgen(js_name = toGltf)]
    pub fn to_gltf(&self, fields: &Fields) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.content.scene().write_gltf(&mut bytes, &fields.gltf_options()).map_err(out_of_range)?;
        Ok(bytes)
    }

    pub fn placement(&mut self, opening: f64) -> Result<Vec<f64>> {
        Ok(self.content.editor().placement(opening as u64).map_err(errors::of_edit)?.concat())
    }

    #[wasm_bindgen(js_name = moveOpening)]
    pub fn move_opening(&mut self, opening: f64, by: &[f64]) -> Result<String> {
        edited(self.content.editor().move_opening(opening as u64, array(by)))
    }

    #[wasm_bindgen(js_name = placeOpening)]
    pub fn place_opening(&mut self, opening: f64, placement: &[f64]) -> Result<String> {
        edited(self.content.editor().place_opening(opening as u64, transform(placement)))
    }

    #[wasm_bindgen(js_name = addOpening)]
    pub fn add_opening(&mut self, host: f64, positions: &[f64], indices: &[u32]) -> Result<String> {
        let solid = Solid::from_triangles(points(positions), indices).map_err(errors::of_solid)?;
        let editor = self.content.editor();
        let change = editor.add_opening(host as u64, &solid).map_err(errors::of_edit)?;
        if change.opening > results::MAX_SAFE_INTEGER {
            editor.remove_opening(change.opening).map_err(errors::of_edit)?;
            return Err(errors::named("EditError", "the file's ids leave none for an opening that a number can hold"));
        }
        edited(Ok(change))
    }

    #[wasm_bindgen(js_name = removeOpening)]
    pub fn remove_opening(&mut self, opening: f64) -> Result<String> {
        edited(self.content.editor().remove_opening(opening as u64))
    }
}

fn edited(change: std::result::Result<Change, EditError>) -> Result<String> {
    Ok(results::change(&change.map_err(errors::of_edit)?).0)
}
