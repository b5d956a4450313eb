//! Tolerances of curves, profiles and sweeps.
