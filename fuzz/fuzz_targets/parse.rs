//! Any bytes are either read or refused in one plain line.

#![no_main]

use std::hint::black_box;

use voidfill::{Model, ReadOptions};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let mut options = ReadOptions::default();
    options.max_unzipped_bytes = 1 << 20;
    match Model::from_bytes_with(file, &options) {
        Ok(model) => model.products().for_each(|product| drop(black_box((product.global_id(), product.name())))),
        Err(refusal) => assert!(!refusal.to_string().contains(char::is_control), "{refusal:?}"),
    }
});
