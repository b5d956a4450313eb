//! Booleans on plain solids.
