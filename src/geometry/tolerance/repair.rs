//! Tolerances of repair and CSG trees.
