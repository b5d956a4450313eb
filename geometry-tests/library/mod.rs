//! The cutting rules and the library API.
