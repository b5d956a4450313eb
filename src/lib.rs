//! A CSG geometry engine for IFC building models.

mod audit;
mod boolean;
mod diagnostic;
mod engine;
mod error;
mod export;
mod geometry;
mod ifc;
mod scene;
mod shape;
mod step;

pub use audit::*;
pub use diagnostic::{Code, Severity};
pub use engine::*;
pub use error::*;
pub use export::gltf::*;
pub use export::ifc::*;
pub use ifc::Schema;
pub use scene::*;
