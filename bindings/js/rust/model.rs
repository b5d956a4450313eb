//! The Rust object behind `Model` and `Product`.

use std::ops::ControlFlow;

use voidfill::{Model, Product, Progress, WrittenIfc};
use wasm_bindgen::prelude::*;

use crate::errors::{self, Result, unless_refused};
use crate::json::list;
use crate::options::Fields;
use crate::results::{self, MAX_SAFE_INTEGER};
use crate::scene::{Content, RustScene};
use crate::sinks::{ElementSender, ElementSink};

#[wasm_bindgen]
extern "C" {
    /// See `src/watch.ts`.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Watcher;

    #[wasm_bindgen(method)]
    fn progress(this: &Watcher, done: usize, total: usize) -> bool;
}

impl Watcher {
    fn tell(&self, Progress { done, total, .. }: Progress) -> ControlFlow<()> {
        if self.progress(done, total) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

#[wasm_bindgen]
pub struct RustModel(Model);

#[wasm_bindgen]
impl RustModel {
    pub fn read(bytes: Vec<u8>, fields: &Fields) -> Result<RustModel> {
        let model = Model::from_bytes_with(bytes, &fields.read_options()).map_err(errors::of_read)?;
        if let Some(step_id) = model.products().map(Product::step_id).find(|&step_id| step_id > MAX_SAFE_INTEGER) {
            return Err(errors::named("ReadError", format_args!("the id #{step_id} is too large for a number")));
        }
        Ok(RustModel(model))
    }

    pub fn schema(&self) -> String {
        self.0.schema().name().into()
    }

    pub fn products(&self) -> String {
        list(self.0.products(), results::product).0
    }

    pub fn properties(&self, step_id: f64) -> String {
        results::properties(&self.product(step_id).properties()).0
    }

    /// Sends one product, with its openings cut or not.
    pub fn element(&self, step_id: f64, is_cut: bool, fields: &Fields, sink: &ElementSink) -> Result<()> {
        let (product, options) = (self.product(step_id), fields.options()?);
        let element = if is_cut { product.mesh(&options) } else { product.body(&options) };
        unless_refused(element.diagnostics())?;
        ElementSender::default().send(&element, sink);
        Ok(())
    }

    pub fn scene(&self, fields: &Fields) -> Result<RustScene> {
        RustScene::new(&self.0, Content::Fixed(self.0.scene(&fields.options()?).into()))
    }

    /// Nothing if the watcher cancels.
    #[wasm_bindgen(js_name = watchedScene)]
    pub fn watched_scene(&self, fields: &Fields, watcher: &Watcher) -> Result<Option<RustScene>> {
        let scene = self.0.scene_with(&fields.options()?, |progress| watcher.tell(progress));
        scene.ok().map(|scene| RustScene::new(&self.0, Content::Fixed(scene.into()))).transpose()
    }

    /// The report, or nothing if the watcher cancels.
    pub fn stream(&self, fields: &Fields, sink: &ElementSink, watcher: &Watcher) -> Result<Option<String>> {
        let mut sender = ElementSender::default();
        let report = self.0.stream(&fields.options()?, |element, progress| {
            sender.send_passing(&element, sink);
            watcher.tell(progress)
        });
        let Ok(report) = report else { return Ok(None) };
        unless_refused(&report.diagnostics)?;
        Ok(Some(results::report(&report).0))
    }

    pub fn edit(&self, fields: &Fields) -> Result<RustScene> {
        RustScene::new(&self.0, Content::Edited(self.0.edit(&fields.options()?).into()))
    }

    pub fn check(&self, fields: &Fields) -> Result<String> {
        let audit = self.0.check(&fields.options()?);
        unless_refused(&audit.diagnostics)?;
        Ok(results::audit(&audit).0)
    }

    pub fn quantities(&self, fields: &Fields) -> Result<String> {
        let quantities = self.0.quantities(&fields.options()?);
        unless_refused(&quantities.diagnostics)?;
        Ok(results::quantities(&quantities).0)
    }

    #[wasm_bindgen(js_name = writeBack)]
    pub fn write_back(&self, fields: &Fields) -> Result<RustWrittenIfc> {
        let written = self.0.write_back(fields.write_mode(), &fields.options()?);
        unless_refused(&written.diagnostics)?;
        Ok(RustWrittenIfc(written))
    }

    fn product(&self, step_id: f64) -> Product<'_> {
        self.0.product(step_id as u64).expect("the id is one that `products` gave")
    }
}

#[wasm_bindgen]
pub struct RustWrittenIfc(WrittenIfc);

#[wasm_bindgen]
impl RustWrittenIfc {
    pub fn summary(&self) -> String {
        results::written_ifc(&self.0).0
    }

    #[wasm_bindgen(js_name = intoBytes)]
    pub fn into_bytes(self) -> Vec<u8> {
        self.0.bytes
    }
}
