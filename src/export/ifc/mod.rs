//! Writes each cut host's Mesh back into its IFC file.
