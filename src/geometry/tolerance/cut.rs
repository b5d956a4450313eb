//! Tolerances of cutting and triangulation.

/// An area below this fraction of a polygon's squared diameter is rounding error: its corners are collinear.
pub const NEGLIGIBLE_AREA: f64 = 1e-14;

/// Clockwise triangles that add up to less than this fraction of a polygon's squared diameter come from corners in
/// near contact with an edge, and cannot be seen.
pub const HARMLESS_FOLD: f64 = 1e-10;

/// The fraction of the flush tolerance within which a cut's vertices are welded, so that sheet a little thinner than
/// the tolerance keeps its edges.
pub const WELD_FRACTION: f64 = 0.1;

/// How far a perturbed face clears one that it is flush with: far above rounding error, and far below [`WELD`].
///
/// [`WELD`]: super::WELD
pub const CLEARANCE: f64 = 1e-9;

/// What is added to [`CLEARANCE`] for each metre of the largest coordinate: some hundreds of rounding errors.
pub const CLEARANCE_PER_METRE: f64 = 1e-13;

/// The rounding error of a distance from a plane, for each metre of the largest coordinate.
pub const ROUNDING_PER_METRE: f64 = 2e-15;

/// The cosine of the angle within which two faces may be flush or coplanar. Distances then decide.
pub const COPLANAR_COSINE: f64 = 0.999;

/// The sine of the least angle between the planes that constrain a moving vertex. At less, it would slide too far.
pub const MIN_CONSTRAINT_SINE: f64 = 0.1;

/// The angle, in radians, within which two faces that meet back to back are a skin and not a wedge.
pub const SKIN_ANGLE: f64 = 1e-7;

/// A host further than this from its frame's origin, in metres, is moved there for the cut, to keep its precision.
pub const FAR_FROM_ORIGIN: f64 = 1024.0;

/// The cosine of the sharpest turn between two facets of one arc: a little more than at sixteen to a circle.
pub const FACET_COSINE: f64 = 0.9;

/// How far a parabola over a facet may be from its arc, as a fraction of the sag. A sag is at most this fraction of
/// its chord, either.
pub const ARC_ERROR: f64 = 0.06;

/// How many tolerances the far end of a cutter's face may move, to become flush with a smaller face of the host.
pub const MAX_TILT_TOLERANCES: f64 = 8.0;
