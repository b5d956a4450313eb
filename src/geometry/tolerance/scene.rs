//! Tolerances of scenes and picking.

/// The cosine above which two flat faces share a vertex's normal: a twelfth of a degree, which no shading shows.
pub const SAME_NORMAL: f32 = 1.0 - 1e-6;

/// How many times a curve's greatest turn two smooth faces may differ by and still share a normal. Facets that meet
/// at a corner of a doubly curved surface turn both ways at once.
pub const CREASE_RATIO: f64 = 1.6;

/// The angle up to which smooth faces always share a normal, in radians: 36 degrees.
pub const MIN_CREASE: f64 = std::f64::consts::TAU / 10.0;

/// The angle past which smooth faces never share a normal, in radians: 80 degrees, so that square edges stay crisp.
pub const MAX_CREASE: f64 = std::f64::consts::TAU / 4.5;

/// How many times its own size a mesh may lie from its frame's origin. Further out, `f32` would lose more than three
/// bits of the mesh, so it gets a frame of its own.
pub const MESH_REACH: f64 = 8.0;

/// The relative error within which a transform only turns, mirrors and scales evenly: a millionth, as in a file's
/// rounded directions.
pub const SIMILARITY: f64 = 1e-6;

/// How far from the origin a model may lie before it is moved there. At 1 km, `f32` steps by 0.06 mm.
pub const NEAR_ORIGIN: f64 = 1000.0;
