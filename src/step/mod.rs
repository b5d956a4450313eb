//! The STEP clear-text encoding (ISO 10303-21): bytes to an index of records, and values decoded on demand.

mod archive;
mod blocks;
mod charset;
mod escape;
mod foreign;
mod index;
mod scan;
mod source;
mod value;

pub use index::{Index, Record};
pub use scan::{Classes, Damage, UNKNOWN_CLASS, end_of_statement};
pub use source::{Form, Source};
pub use value::{Kind, Value};
