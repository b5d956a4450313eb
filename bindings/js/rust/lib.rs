//! The WebAssembly side of the JavaScript package. Only the TypeScript in `../src` calls it, after it has checked the
//! types of the arguments. Geometry crosses through [`sinks`], and all other [`results`] as JSON.

mod allocator;
mod arguments;
mod errors;
mod json;
mod model;
mod options;
mod results;
mod scene;
mod sinks;
mod solid;
