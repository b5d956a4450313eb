//! B-reps with curved faces.
