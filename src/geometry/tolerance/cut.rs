//! Tolerances of cutting and triangulation.
