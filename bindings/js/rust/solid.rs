//! The Rust object behind `Solid`.

use std::rc::Rc;

use voidfill::{Operation, Options, Solid, SolidError};
use wasm_bindgen::prelude::*;

use crate::arguments::{array, points, transform};
use crate::errors::{self, Result};
use crate::sinks::ElementSink;

#[wasm_bindgen]
pub struct RustSolid(Rc<Solid>);

fn wrapped(solid: std::result::Result<Solid, SolidError>) -> Result<RustSolid> {
    solid.map(|solid| RustSolid(solid.into())).map_err(errors::of_solid)
}

#[wasm_bindgen]
impl RustSolid {
    pub fn cuboid(a: &[f64], b: &[f64]) -> Result<RustSolid> {
        wrapped(Solid::cuboid(array(a), array(b)))
    }

    #[wasm_bindgen(js_name = fromTriangles)]
    pub fn from_triangles(positions: &[f64], indices: &[u32]) -> Result<RustSolid> {
        wrapped(Solid::from_triangles(points(positions), indices))
    }

    /// `corners` has one polygon after another, and `lengths` how many each takes.
    #[wasm_bindgen(js_name = fromPolygons)]
    pub fn from_polygons(positions: &[f64], mut corners: &[u32], lengths: &[u32]) -> Result<RustSolid> {
        let polygons = lengths.iter().filter_map(|&length| corners.split_off(..length as usize));
        wrapped(Solid::from_polygons(points(positions), polygons))
    }

    pub fn transformed(&self, matrix: &[f64]) -> Result<RustSolid> {
        wrapped(self.0.transformed(transform(matrix)))
    }

    pub fn combine(&self, operation: &str, others: Operands, tolerance: Option<f64>) -> Result<RustSolid> {
        let operation = match operation {
            "subtract" => Operation::Subtract,
            "unite" => Operation::Unite,
            _ => Operation::Intersect,
        };
        let tolerance = tolerance.unwrap_or(Options::default().tolerance);
        wrapped(self.0.combine(operation, others.0.iter().map(Rc::as_ref), tolerance))
    }

    #[wasm_bindgen(js_name = isEmpty)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn volume(&self) -> f64 {
        self.0.volume()
    }

    pub fn area(&self) -> f64 {
        self.0.area()
    }

    /// Six numbers, or none.
    pub fn bounds(&self) -> Vec<f64> {
        self.0.bounds().as_slice().as_flattened().concat()
    }

    #[wasm_bindgen(js_name = toTriangles)]
    pub fn to_triangles(&self) -> Triangles {
        let (positions, indices) = self.0.to_triangles();
        Triangles { positions, indices }
    }

    /// Sends nothing if it is empty.
    pub fn mesh(&self, origin: &[f64], has_edges: bool, sink: &ElementSink) {
        let mesh = if has_edges { self.0.mesh_with_edges(array(origin)) } else { self.0.mesh_from(array(origin)) };
        mesh.inspect(|mesh| sink.send_mesh(0, mesh));
    }
}

/// A list of solids. If they were passed in an array, wasm-bindgen would take them from their owners.
#[wasm_bindgen]
#[derive(Default)]
pub struct Operands(Vec<Rc<Solid>>);

#[wasm_bindgen]
impl Operands {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Operands {
        Operands::default()
    }

    pub fn push(&mut self, solid: &RustSolid) {
        self.0.push(solid.0.clone());
    }
}

#[wasm_bindgen]
pub struct Triangles {
    positions: Vec<[f64; 3]>,
    indices: Vec<u32>,
}

#[wasm_bindgen]
impl Triangles {
    pub fn positions(&self) -> Vec<f64> {
        self.positions.concat()
    }

    #[wasm_bindgen(js_name = intoIndices)]
    pub fn into_indices(self) -> Vec<u32> {
        self.indices
    }
}
