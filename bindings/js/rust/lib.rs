//! The WebAssembly side of the JavaScript package. Only the TypeScript in `../src` calls it, after it has checked the
//! types of the arguments. Geometry crosses through [`sinks`], and everything else as [`json`].

mod arguments;
mod errors;
mod json;
mod model;
mod options;
mod scene;
mod sinks;
mod solid;

#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();
