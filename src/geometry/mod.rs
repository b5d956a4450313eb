//! Solids of planar faces, and what is done to one of them alone: repair and triangulation.

mod bounds;
mod box_tree;
mod plane;
pub mod probe;
pub mod repair;
mod solid;
pub mod tolerance;
mod triangulate;

pub use bounds::Bounds;
pub use box_tree::BoxTree;
pub use plane::Plane;
pub use solid::{Face, Finish, Solid, ring_edges};
pub use triangulate::{Triangulator, flattening};
