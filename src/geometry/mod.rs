//! Solids of planar faces, and what is done to one of them alone: repair and triangulation.

mod bounds;
pub mod repair;
mod solid;
pub mod tolerance;

pub use bounds::Bounds;
pub use solid::{Face, Finish, Solid, ring_edges};
