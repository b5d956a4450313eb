//! Profiles: the areas and open curves that are swept.

mod matching;
mod open;
mod parametric;
mod read;
mod resolve;
mod rings;
mod steel;

pub use matching::matched;
pub use parametric::{circle, rectangle};
pub use read::{as_drawn, resolved};
pub use resolve::difference;
pub use rings::Profile;
