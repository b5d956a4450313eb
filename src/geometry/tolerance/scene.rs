//! Tolerances of scenes and picking.
