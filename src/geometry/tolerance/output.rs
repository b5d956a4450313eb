//! Tolerances of the glTF writer.
