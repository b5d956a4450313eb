//! The STEP clear-text encoding (ISO 10303-21): bytes to an index of records, and values decoded on demand.

mod index;
mod scan;
mod value;

pub use index::{Index, Record};
pub use scan::{Damage, end_of_statement};
pub use value::{Kind, Value};
