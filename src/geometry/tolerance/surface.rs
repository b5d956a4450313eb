//! Tolerances of curved faces.
