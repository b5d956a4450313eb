//! Face sets, B-reps, CSG trees, mapped items, repair and styles.
