//! What the tests share: an IFC builder, the conversion of what it builds, and the solid checker.

mod builder;
mod checker;
mod convert;

pub use builder::*;
pub use checker::*;
pub use convert::*;
