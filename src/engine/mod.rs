//! Converts a model's products to elements, in parallel: each host's Body, less its openings, becomes its meshes.
//!
//! A *host* is an element that openings cut, and a *whole* is one that aggregates *parts*. `Body` and a *stored* `Mesh`
//! are IFC representations: the shape before its openings are cut, and after.
//!
//! `product` is built on the folders, and the other files here support them. Each folder uses only those before it:
//! `select` (what is built), `host` (the cut), `layers`, `mesh` (solids to instances), `convert` (a whole scene),
//! `edit`.

mod cache;
mod clock;
mod context;
mod convert;
mod cutter;
mod edit;
mod edits;
mod filter;
mod forecast;
mod guard;
pub(crate) mod host;
pub(crate) mod layers;
pub(crate) mod limits;
mod mesh;
mod model;
mod options;
mod product;
mod properties;
pub(crate) mod select;

pub(crate) use context::{Context, ProductRecord};
pub use convert::{Cancelled, Progress};
pub(crate) use cutter::Cutter;
pub use edit::{Change, EditError, Editor};
pub use filter::{Attribute, Filter, UnknownAttribute, UnknownClass};
pub(crate) use guard::catch_panic;
pub use limits::{CancelToken, Limits};
pub use model::Model;
pub use options::{Frame, InvalidOption, Options, Origin};
pub use product::Product;
