//! For each element, in parallel: Body, minus openings, to Mesh.
