//! The thread pool, which is rayon's. The rest of the library reaches it only through this module.
//!
//! WebAssembly without atomics has no threads, so there the same names stand for plain loops. rayon would work too, but
//! its code for each loop makes the module larger to load and slower to compile.

#[cfg(all(target_family = "wasm", not(target_feature = "atomics")))]
mod sequential;

#[cfg(not(all(target_family = "wasm", not(target_feature = "atomics"))))]
pub use rayon::{current_num_threads, current_thread_index, iter::repeat_n, join, prelude};
#[cfg(all(target_family = "wasm", not(target_feature = "atomics")))]
pub use sequential::*;
