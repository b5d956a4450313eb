//! Tolerances of curves, profiles and sweeps.

/// Ends of curve segments this close, in metres, are snapped together. A wider gap is bridged by a straight edge,
/// since it may be the edge of a thin sheet.
pub const CURVE_GAP: f64 = 5e-4;

/// A corner this close to the line through its neighbours, in metres, is collinear with them. It covers rounding
/// error and [`PROFILE_GRID`], and is below any drawn feature. A shorter length counts as zero.
pub const COLLINEAR: f64 = 1e-8;

/// The spacing of the integer grid on which crossing profiles are resolved, in metres: about a nanometre, and a
/// power of two so that scaling is exact.
pub const PROFILE_GRID: f64 = 1.0 / (1u64 << 30) as f64;

/// The exclusive limit on the coordinates of a swept shape, in metres. It is beyond any map projection, and keeps
/// [`PROFILE_GRID`] within 64 bits.
pub const MAX_SWEPT_COORDINATE: f64 = 1e9f64.next_up();

/// The relative error in a parameter range, an area or a count of chords that is attributed to rounding in the file.
pub const WRITTEN_ROUNDING: f64 = 1e-6;

/// The fraction of a parameter range within which Newton's method on a curve has converged.
pub const CURVE_SEARCH: f64 = 1e-12;

/// The step of a central difference along a curve, as a fraction of the range over which it is smooth. A shorter one
/// would lose more to rounding at map coordinates than it gains.
pub const DERIVATIVE_STEP: f64 = 1e-4;

/// The sine of the angle within which a reference direction is parallel to a directrix, and cannot orient a profile.
/// It covers directions written to four decimals.
pub const PARALLEL_REFERENCE: f64 = 1e-3;

/// A swept quadrilateral whose corner is further than this from the plane of the others, in metres, is split.
pub const SWEPT_WARP: f64 = 1e-9;

/// An arc or a revolution within this many radians of a full turn is closed. It covers 2π written as 6.283.
pub const FULL_TURN_SLACK: f64 = 2e-4;

/// The cosine of half the sharpest turn that is mitred in full. A sharper mitre would reach out more than ten times
/// the size of the profile.
pub const MIN_MITRE_COSINE: f64 = 0.1;
