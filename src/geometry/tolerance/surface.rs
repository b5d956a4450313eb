//! Tolerances of curved faces. A *cell* is the unit of a surface's chart: the longest step that one chord may take.

/// A surface is closed where its opposite sides are this close, in metres, and has a pole where a side is this short.
/// Modellers join faces to about a hundredth of a millimetre.
pub const SURFACE_GAP: f64 = 5e-5;

/// How far a face's edge may lie from the chords of its surface, in metres, beyond what the deflection explains.
/// Further than this, the edge is not on that surface at all.
pub const OFF_SURFACE: f64 = 1e-2;

/// The step, in cells, at which a search for a point on a surface has converged. It only orders the points of a
/// chart, and moves none.
pub const SURFACE_SEARCH: f64 = 1e-6;

/// Places in a chart this close, in cells, are one place. It covers points that are a chord's sag off the surface.
pub const SAME_UV: f64 = 1e-3;

/// No point is added to a face within this many cells of its boundary, where it would only make slivers.
pub const BOUNDARY_CLEARANCE: f64 = 0.4;

/// How many cells a face is made to span in a straight direction. It is well under one, so that triangles run
/// along the surface's straight lines.
pub const STRAIGHT_EXTENT: f64 = 0.25;

/// The angle, in radians, by which the corners opposite an edge must exceed a half turn for it to be flipped. It is
/// above rounding error, so that the diagonal of a rectangle is left alone.
pub const MIN_FLIP_ANGLE: f64 = 1e-9;

/// The share of a knot span that is kept clear of its end, where a B-spline would be taken from the next span.
pub const SPAN_END: f64 = 1e-12;

/// The most that a chord strays from its curve, as a share of its length, at sixteen chords to a circle.
pub const CHORD_SAG: f64 = 0.05;
