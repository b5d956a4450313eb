//! A CSG geometry engine for IFC building models.
//!
//! In IFC a wall is stored without its holes. This crate subtracts each opening from its host, puts the doors and
//! windows in place, and gives meshes that are ready for a GPU.
//!
//! ```
//! use voidfill::{Model, Options};
//!
//! let scene = Model::open("assets/house.ifc")?.scene(&Options::default());
//! for element in scene.elements() {
//!     for instance in element.instances() {
//!         let (mesh, matrix) = (instance.mesh(), instance.transform_from(scene.origin()));
//!         println!("{}: {} triangles at {:?}", element.class(), mesh.indices().len() / 3, matrix[3]);
//!     }
//! }
//! # Ok::<(), voidfill::ReadError>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | get meshes, all at once or as they are finished | [`Model::scene`], [`Model::stream`] |
//! | go from a host to its openings and fillers | [`Model::product`] |
//! | read property sets, types and materials | [`Product::properties`] |
//! | write glTF | [`Scene::write_glb`] |
//! | cut a section, or draw plans | [`Scene::section`], [`Model::plans`] |
//! | find what a ray meets | [`Scene::pick`] |
//! | move, add or remove an opening | [`Model::edit`] |
//! | check a model, or measure its hosts | [`Model::check`], [`Model::quantities`] |
//! | store the cut shapes in the IFC file | [`Model::write_back`] |
//! | cut solids of your own | [`Solid`] |
//!
//! Lengths are in metres and z is up. The library never prints or exits, and works on the current rayon pool.

#![forbid(unsafe_code)]

mod audit;
mod boolean;
mod diagnostic;
mod engine;
mod error;
mod export;
mod geometry;
mod ifc;
mod pool;
mod scene;
mod shape;
mod solid;
mod sort;
mod step;

pub use audit::{Audit, Finding, FindingCode, HostQuantities, Identity, LayerQuantities, Quantities, Remark};
pub use boolean::Operation;
pub use diagnostic::{Code, Severity};
pub use engine::{
    Attribute, CancelToken, Cancelled, Change, EditError, Editor, Filter, Frame, InvalidOption, Limits, Model, Options,
    Origin, Product, Progress, UnknownAttribute, UnknownClass,
};
pub use error::{ReadError, ReadOptions};
pub use export::gltf::{GltfError, GltfOptions, NodeNames};
pub use export::ifc::{WriteMode, WrittenIfc};
pub use export::svg::{PlanError, PlanOptions, Plans};
pub use ifc::Schema;
pub use ifc::properties::{ProductMaterial, ProductType, Property, PropertySet, PropertyValue};
pub use scene::{
    Cuts, Diagnostic, Element, Filling, Hit, Instance, Kernel, Link, MapConversion, Material, Mesh, Properties, Report,
    Scene, Seconds, Section, SectionPart, SectionPlane, Transform,
};
pub use solid::{Solid, SolidError};
