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

/// How many tolerances wide the overlap of two faces must be, for the material between them to be a skin and not the
/// tip of a wedge.
pub const MIN_SKIN_WIDTH: f64 = 10.0;

/// The sine of the greatest angle at which two faces are out of true, and not a wedge: 2 mm in a metre.
pub const MAX_DRIFT_SINE: f64 = 2e-3;

/// What the sum of two operands' rounding errors is multiplied by to give a tolerance. The plane that is fitted to a
/// rounded face can be a little further off than any of its corners.
pub const ROUNDING_MARGIN: f64 = 1.25;

/// A host further than this from its frame's origin, in metres, is moved there for the cut, to keep its precision.
pub const FAR_FROM_ORIGIN: f64 = 1024.0;

/// The cosine of the sharpest turn between two facets of one arc: a little more than at five chords to a circle.
pub const FACET_COSINE: f64 = 0.3;

/// The cosine within which the two sides of a facet run the same way, as on a cylinder or a cone.
pub const STRIP_COSINE: f64 = 0.9;

/// The sine within which a cutter's facet is parallel to the sides of the host's. It allows for cones.
pub const STRIP_SINE: f64 = 0.05;

/// Two circles whose centres are within this fraction of the radius are one circle.
pub const SAME_CIRCLE: f64 = 1e-4;

/// How far a curve that is not circular may be from the circle through three of its points, as a fraction of the sag.
pub const ARC_ERROR: f64 = 0.06;
