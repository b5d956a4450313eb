//! Booleans of prisms that are flush, nearly flush or skew give closed solids whose volumes add up, and which have
//! neither skins nor self-intersections.

#![no_main]

#[path = "../../geometry-tests/support/defects.rs"]
mod defects;
#[path = "../../geometry-tests/booleans/prisms.rs"]
mod prisms;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| prisms::check(bytes));
