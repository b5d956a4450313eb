//! Converts a model's products to elements, in parallel: each host's Body, less its openings, becomes its meshes.
//!
//! The files at this level hold the model, the options and the `Context`. Each folder uses only those listed before it:
//! `select` (what is built), `host` (the cut), `mesh` (solids to instances), `convert` (a whole scene), `edit`.

mod cache;
mod context;
mod convert;
mod cutter;
mod edit;
mod edits;
mod filter;
mod guard;
pub(crate) mod host;
mod mesh;
mod model;
mod options;
mod product;
pub(crate) mod select;

pub(crate) use context::{Context, ProductRecord};
pub use convert::{Cancelled, Progress};
pub(crate) use cutter::Cutter;
pub use edit::{Change, EditError, Editor};
pub use filter::{Attribute, Filter, UnknownClass};
pub(crate) use guard::catch_panic;
pub use model::Model;
pub use options::{Frame, Limits, Options, Origin};
pub use product::Product;
