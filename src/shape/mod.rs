//! A representation item to solids: curves, profiles, sweeps, B-reps, face sets and CSG trees.

pub mod advanced;
mod build;
pub mod curve;
pub mod placement;
pub mod profile;
pub mod sweep;

pub use build::{Build, Precision};
