//! Findings and quantities.
