//! Solids made by moving a profile.
