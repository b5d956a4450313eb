//! The glTF writer, read back.
