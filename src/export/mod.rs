//! The writers of glTF and IFC.

pub mod gltf;
pub mod ifc;
