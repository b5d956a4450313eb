//! Tessellates advanced B-reps: trimmed faces on curved surfaces, bounded by edges on curves.
//!
//! Each edge is sampled once, so faces that share it share its vertices. A curved face is then projected into its
//! surface's chart ([`mod@surface`]), cut open at seams and poles ([`region`]), and triangulated ([`fill`]).

mod bounded;
mod delaunay;
mod edges;
mod faces;
mod fill;
mod read;
mod region;
mod ring;
mod spline;
mod surface;
mod swept;

pub use bounded::surface;
pub use faces::faces;
