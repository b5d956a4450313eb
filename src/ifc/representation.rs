//! Which of a product's representations is its shape.
