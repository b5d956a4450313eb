//! Tolerances of cutting and triangulation.

/// An area below this share of a polygon's reach squared is rounding error: its corners are in line.
pub const NEGLIGIBLE_AREA: f64 = 1e-14;

/// Clockwise triangles that add up to less than this share of a polygon's reach squared come from corners that
/// graze an edge, and cannot be seen.
pub const HARMLESS_FOLD: f64 = 1e-10;
