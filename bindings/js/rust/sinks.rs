//! Hands geometry to the objects of `src/sinks.ts`, which copy it.

use std::sync::{Arc, Weak};

use voidfill::{Element, Material, Mesh, Section};
use wasm_bindgen::prelude::*;

use crate::results;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "object")]
    pub type ElementSink;

    #[wasm_bindgen(method)]
    fn mesh(
        this: &ElementSink,
        index: usize,
        positions: &[f32],
        normals: &[f32],
        indices: &[u32],
        edges: &[u32],
        bounds: &[f32],
        two_sided: bool,
    );
    #[wasm_bindgen(method, js_name = forgetMesh)]
    fn forget_mesh(this: &ElementSink, index: usize);
    #[wasm_bindgen(method)]
    fn material(this: &ElementSink, index: usize, json: &str);
    #[wasm_bindgen(method)]
    fn instance(this: &ElementSink, mesh: usize, material: usize, layer: Option<f64>, transform: &[f64]);
    #[wasm_bindgen(method)]
    fn element(
        this: &ElementSink,
        step_id: f64,
        global_id: &str,
        class: &str,
        name: Option<&str>,
        parent: Option<f64>,
        transform: &[f64],
        bounds: &[f64],
        details: Option<&str>,
    );

    #[wasm_bindgen(typescript_type = "object")]
    pub type SectionSink;

    #[wasm_bindgen(method)]
    fn line(this: &SectionSink, points: &[f64]);
    #[wasm_bindgen(method)]
    fn part(
        this: &SectionSink,
        instance: usize,
        material: usize,
        points: &[f64],
        ring_ends: &[u32],
        indices: &[u32],
        area: f64,
    );
    #[wasm_bindgen(method)]
    fn element(this: &SectionSink, step_id: f64, area: f64);
}

impl ElementSink {
    pub fn send_mesh(&self, index: usize, mesh: &Mesh) {
        let (positions, normals) = (mesh.positions().as_flattened(), mesh.normals().as_flattened());
        let (edges, bounds) = (mesh.edges().as_flattened(), mesh.bounds());
        self.mesh(index, positions, normals, mesh.indices(), edges, bounds.as_flattened(), mesh.is_two_sided());
    }
}

impl SectionSink {
    pub fn send(&self, section: &Section) {
        for part in &section.parts {
            part.lines.iter().for_each(|line| self.line(line.as_flattened()));
            let points = part.points.as_flattened();
            self.part(part.instance, part.material_index, points, &part.ring_ends, &part.indices, part.area());
        }
        self.element(section.step_id as f64, section.area());
    }
}

/// Sends elements to one sink, with the meshes and materials that it does not have yet.
#[derive(Default)]
pub struct ElementSender {
    meshes: Sent<Mesh>,
    materials: Sent<Material>,
}

impl ElementSender {
    pub fn send(&mut self, element: &Element, sink: &ElementSink) {
        for instance in element.instances() {
            let (mesh, material) = (instance.mesh_index(), instance.material_index());
            if self.meshes.insert(mesh, instance.mesh()) {
                sink.send_mesh(mesh, instance.mesh());
            }
            if self.materials.insert(material, instance.material()) {
                sink.material(material, &results::material(instance.material()).0);
            }
            sink.instance(
                mesh,
                material,
                instance.layer().map(|layer| layer as f64),
                instance.transform().as_flattened(),
            );
        }
        sink.element(
            element.step_id() as f64,
            element.global_id(),
            element.class(),
            element.name(),
            element.parent().map(|parent| parent as f64),
            element.transform().as_flattened(),
            element.bounds().as_slice().as_flattened().as_flattened(),
            results::details(element).map(|details| details.0).as_deref(),
        );
    }

    /// Sends an element of a stream. The sink keeps only the meshes that a later element may use.
    pub fn send_passing(&mut self, element: &Element, sink: &ElementSink) {
        self.send(element, sink);
        let unshared = element.instances().iter().filter(|instance| Arc::strong_count(instance.mesh()) == 1);
        unshared.for_each(|instance| sink.forget_mesh(instance.mesh_index()));
    }
}

/// What a sink has at each index. An edit may put another mesh at an index, so values are told apart by address, and
/// a weak reference keeps an address from being reused.
struct Sent<T>(Vec<Weak<T>>);

impl<T> Default for Sent<T> {
    fn default() -> Self {
        Sent(Vec::new())
    }
}

impl<T> Sent<T> {
    /// Whether `value` is new at this index.
    fn insert(&mut self, index: usize, value: &Arc<T>) -> bool {
        self.0.resize_with(self.0.len().max(index + 1), Weak::new);
        let is_new = self.0[index].as_ptr() != Arc::as_ptr(value);
        if is_new {
            self.0[index] = Arc::downgrade(value);
        }
        is_new
    }
}
