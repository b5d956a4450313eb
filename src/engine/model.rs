//! The public [`Model`]: an IFC file, read and indexed. `product`, `convert` and `edit` add methods to it, as do
//! `audit` and `export`.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clock::Stopwatch;
use super::options::Options;
use crate::diagnostic::Fault;
use crate::error::{ReadError, ReadOptions};
use crate::ifc::properties::PropertyIndex;
use crate::ifc::relations::{Handle, Relations};
use crate::ifc::style::Styles;
use crate::ifc::{Document, Entity, Schema};
use crate::pool;
use crate::scene::{Diagnostic, Seconds};
use crate::shape::placement::Placements;

/// An IFC file, indexed, with its products and their relationships found. No geometry is built until it is asked for.
///
/// A model never changes. Clones share it, and any number of threads may convert it at once.
///
/// ```
/// use voidfill::{Model, Options};
///
/// let scene = Model::open("assets/house.ifc")?.scene(&Options::default());
/// for instance in scene.elements().iter().flat_map(|element| element.instances()) {
///     let (mesh, matrix) = (instance.mesh(), instance.transform_from(scene.origin()));
///     println!("{} triangles at {:?}", mesh.indices().len() / 3, matrix[3]);
/// }
/// # Ok::<(), voidfill::ReadError>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) document: Arc<Document>,
    pub(crate) relations: Arc<Relations>,
    pub(crate) placements: Arc<Placements>,
    pub(crate) styles: Arc<Styles>,
    /// Built at the first look-up.
    pub(super) by_global_id: Arc<OnceLock<FxHashMap<Box<str>, Handle>>>,
    /// Built when properties are first asked for.
    pub(super) property_index: Arc<OnceLock<PropertyIndex>>,
    /// How long loading took. Each conversion copies this and adds its own time.
    pub(super) seconds: Seconds,
}

impl Model {
    /// Reads an `.ifc` file, or a zip archive that holds one.
    ///
    /// # Errors
    ///
    /// The file cannot be read, is not IFC, or is cut off. Lesser faults become diagnostics of a conversion.
    pub fn open(path: impl AsRef<Path>) -> Result<Model, ReadError> {
        Model::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with a choice of encoding and of the limit on unzipped size.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model, ReadError> {
        Model::load(|| Document::open(path, options))
    }

    /// As [`open`](Self::open), from the content of a file. A `Vec` or a `String` is taken over without a copy.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Model, ReadError> {
        Model::from_bytes_with(bytes, &ReadOptions::default())
    }

    /// As [`open_with`](Self::open_with), from the content of a file.
    pub fn from_bytes_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Model, ReadError> {
        Model::load(|| Document::read(bytes.into().into(), options))
    }

    /// As [`from_bytes_with`](Self::from_bytes_with), without a copy of bytes that something else owns, such as a
    /// memory map or an `Arc<[u8]>`. The model keeps `holder` for as long as it needs it.
    pub fn from_shared(holder: impl AsRef<[u8]> + Send + 'static, options: &ReadOptions) -> Result<Model, ReadError> {
        let bytes = Bytes::from_owner(holder);
        Model::load(|| Document::read(bytes, options))
    }

    fn load(read: impl FnOnce() -> Result<Document, ReadError>) -> Result<Model, ReadError> {
        let start = Stopwatch::start();
        let document = read()?;
        let read = start.seconds();
        let (relations, (placements, styles)) = pool::join(
            || Relations::new(&document),
            || pool::join(|| Placements::new(&document), || Styles::new(&document)),
        );
        Ok(Model {
            document: Arc::new(document),
            relations: Arc::new(relations),
            placements: Arc::new(placements),
            styles: Arc::new(styles),
            by_global_id: Arc::default(),
            property_index: Arc::default(),
            seconds: Seconds { read, relate: start.seconds() - read, build: 0.0 },
        })
    }

    /// The version of IFC that the file is in.
    pub fn schema(&self) -> Schema {
        self.document.schema
    }

    /// What is wrong with the file, whichever elements are built.
    pub(super) fn faults(&self) -> Vec<Fault> {
        let read = [&self.document.faults, &self.relations.faults, &self.styles.faults];
        read.into_iter().flatten().chain(self.placements.notes()).cloned().collect()
    }

    /// The diagnostics of the file and of the options, then those `found`, without repeats.
    pub(crate) fn diagnostics(&self, options: &Options, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let (faults, mut seen) = ([self.faults(), options.validated().1].concat(), FxHashSet::default());
        let found = found.into_iter().filter(|diagnostic| seen.insert(diagnostic.clone()));
        Diagnostic::each(&faults, None).chain(found).collect()
    }

    pub(crate) fn entity(&self, product: Handle) -> Entity<'_> {
        self.relations.entity(&self.document, product)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let products = self.relations.products().len();
        f.debug_struct("Model").field("schema", &self.schema()).field("products", &products).finish_non_exhaustive()
    }
}
