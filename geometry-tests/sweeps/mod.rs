//! Curves, profiles, sweeps and placements.
