//! The glTF writer.
