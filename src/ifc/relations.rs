//! The relationships between products.
