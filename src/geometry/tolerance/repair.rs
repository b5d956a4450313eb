//! Tolerances for reading and repairing faces.

/// No coordinate of a solid or a mapping is larger than this. It is far beyond any survey grid, and its cube and
/// its `f32` are still numbers.
pub const MAX_COORDINATE: f64 = 1e12;

/// The finest grid on which dimensions are chosen. Coordinates on it may be exact; those on a finer one are rounded.
pub const DESIGN_GRID: f64 = 1e-3;

/// How near to a lattice a coordinate must be, as a fraction of the spacing. It allows for a change of unit.
pub const LATTICE_SLACK: f64 = 1e-3;

/// The greatest warp of a face that is put down to rounding. A face with more is twisted on purpose.
pub const MAX_ROUNDING_WARP: f64 = 3e-4;

/// The least factor by which a mapping may scale an axis: a kilometre to a micrometre.
pub const MIN_SCALE: f64 = 1e-9;

/// Faces enclose a volume, though their edges do not pair up, if their area vectors cancel to within this fraction of
/// their area.
pub const BALANCED: f64 = 1e-4;

/// A closed shell whose volume is less than its area times this length is a sheet drawn from both sides.
pub const SHEET: f64 = 1e-8;

/// The angle, in radians, above which the normals given for a triangle's corners describe a curved surface. It
/// allows for normals rounded to three decimals.
pub const CURVED_NORMALS: f64 = 5e-3;

/// The cosine between a bounded half-space's axis and its plane's normal below which the boundary's prism would
/// meet the plane too far away to end on it.
pub const GRAZING_BOUNDARY: f64 = 0.05;

/// How far the finite stand-in for a half-space reaches past what it cuts, in multiples of the flush tolerance,
/// besides a fraction of that solid's size.
pub const HALF_SPACE_MARGIN: f64 = 100.0;

/// Faces whose corners are this near to one plane need no planarizing. It covers coordinates rounded to six decimals.
pub const FLAT_ENOUGH: f64 = 2e-6;

/// Faces whose normals have a lesser cosine than this, about two and a half degrees apart, are not coplanar
/// however small they are.
pub const FLAT_COSINE: f64 = 0.999;

/// The weight of a vertex's own place beside that of each plane that it is moved to. It keeps the vertex from sliding
/// along planes that are within about half a degree of each other.
pub const PLANE_DAMPING: f64 = 1e-4;
