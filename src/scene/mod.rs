//! What a renderer gets: elements, shared meshes, materials and diagnostics.
