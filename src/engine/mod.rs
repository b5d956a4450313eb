//! For each element, in parallel: its Body, minus its openings, to its Mesh; and each filler in its place.

mod cache;
mod convert;
mod cutters;
mod draw;
mod editor;
mod edits;
mod element;
mod filter;
mod guard;
pub(crate) mod host;
mod material;
mod model;
mod options;
mod product;
mod schedule;
mod selection;
mod solid;
mod survey;
mod workshop;

pub use convert::{Cancelled, Progress};
pub use editor::{Change, EditError, Editor};
pub use filter::{Attribute, Filter, UnknownClass};
pub(crate) use guard::guarded;
pub use model::Model;
pub use options::{Frame, Limits, Options, Origin};
pub use product::Product;
pub use solid::{Operation, Solid, SolidError};
pub(crate) use workshop::{Subject, Workshop};
