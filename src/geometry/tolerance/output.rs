//! Tolerances of the glTF writer.

/// The coarsest grid that positions are quantized to, in metres. It is a power of two, as the codec requires. No vertex
/// moves more than half the diagonal of a cell, 0.85 mm.
pub const COMPRESSION_GRID: f32 = 1.0 / 1024.0;

/// The cell size, in metres, of the grid that splits merged and instanced geometry into nodes. At half this distance
/// from a node, `f32` resolves an eighth of a millimetre.
pub const BATCH_CELL: f64 = 4096.0;

/// A node's translation is rounded to this many steps per metre. Further digits are rounding noise.
pub const TRANSLATION_STEPS: f64 = 1e9;

/// A transform is rigid if its axes' squared lengths are this near to one: `f32` cannot resolve the difference.
pub const RIGID_SCALE: f64 = 1e-7;
