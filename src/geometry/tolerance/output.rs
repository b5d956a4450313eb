//! Tolerances of the glTF writer.

/// The coarsest grid to which compression moves positions, in metres. It is a power of two, as the codec requires, and
/// half the diagonal of a cell is 0.85 mm.
pub const COMPRESSION_GRID: f32 = 1.0 / 1024.0;

/// The side of the cubes, in metres, within which merged and instanced geometry shares a node. Within half of this
/// from its node, `f32` resolves an eighth of a millimetre.
pub const BATCH_CELL: f64 = 4096.0;

/// A node's translation is written in this many steps to the metre. Further digits are rounding noise.
pub const TRANSLATION_STEPS: f64 = 1e9;

/// A transform whose scale is this near to one is rigid: `f32` cannot tell the difference.
pub const RIGID_SCALE: f64 = 1e-7;
