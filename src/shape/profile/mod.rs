//! Profiles: the areas and open curves that are swept.

mod matching;
mod open;
mod parametric;
mod read;
mod repair;
mod rings;
mod steel;

pub use matching::read_matched;
pub use parametric::{circle, rectangle};
pub use read::{read_raw, read_repaired};
pub use repair::difference;
pub use rings::Profile;
