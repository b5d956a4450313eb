//! The Mesh, written back into IFC.
