//! Object placements: local, linear and on a grid.
