//! What the tests share: an IFC builder and the solid checker.

mod builder;
mod checker;

pub use builder::*;
pub use checker::*;
