//! A model and its products, for `_model.py` and `_product.py`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict};
use voidfill::{Options, Product, ReadOptions, WriteMode};

use crate::arguments::{self, Id, extract, one_of};
use crate::editor::Editor;
use crate::element::Element;
use crate::errors::{cancelled, unless_scene_stopped, unless_stopped, unreadable};
use crate::records::Record;
use crate::scene::Scene;
use crate::stream::{self, Arrivals};
use crate::task::Task;
use crate::{file, options};

/// The STEP id, the GlobalId, the class and the name of a product.
type Row = (u64, String, &'static str, Option<String>);

fn row(product: Product<'_>) -> Row {
    (product.step_id(), product.global_id().into(), product.class(), product.name().map(String::from))
}

#[pyclass(frozen, module = "voidfill._native")]
pub struct Model(voidfill::Model);

impl Model {
    /// Starts a call that takes the options of a conversion.
    fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        &self,
        keywords: &Bound<'_, PyDict>,
        work: impl FnOnce(voidfill::Model, &Options) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Task> {
        let (model, (options, token)) = (self.0.clone(), options::conversion(keywords)?);
        Task::stoppable(keywords.py(), token, move |_| work(model, &options))
    }
}

fn product(model: &voidfill::Model, step_id: u64) -> PyResult<Product<'_>> {
    model.product(step_id).ok_or_else(|| PyKeyError::new_err(step_id))
}

#[pymethods]
impl Model {
    /// Reads `source`, which is the bytes of a file or else its path.
    #[staticmethod]
    fn open(
        source: &Bound<'_, PyAny>,
        encoding: &Bound<'_, PyAny>,
        max_unzipped_bytes: &Bound<'_, PyAny>,
    ) -> PyResult<Task> {
        let mut options = ReadOptions::default();
        options.encoding = extract("encoding", encoding)?;
        let limit: Option<u64> = extract("max_unzipped_bytes", max_unzipped_bytes)?;
        options.max_unzipped_bytes = limit.unwrap_or(options.max_unzipped_bytes);
        if source.is_instance_of::<PyBytes>() {
            let bytes: PyBackedBytes = source.extract()?;
            let read = move || voidfill::Model::from_shared(bytes, &options);
            return Task::start(source.py(), || read().map(Model).map_err(|error| unreadable(error, None)));
        }
        let path: PathBuf = source.extract()?;
        Task::start(source.py(), move || {
            file::open(&path, &options).map(Model).map_err(|error| unreadable(error, Some(&path)))
        })
    }

    #[getter]
    fn schema(&self) -> &'static str {
        self.0.schema().name()
    }

    fn products(&self) -> Vec<Row> {
        self.0.products().map(row).collect()
    }

    fn product(&self, id: &Bound<'_, PyAny>) -> PyResult<Option<Row>> {
        let found = match arguments::id(id)? {
            Id::Step(step_id) => self.0.product(step_id),
            Id::Global(global_id) => self.0.product_by_global_id(&global_id),
        };
        Ok(found.map(row))
    }

    /// The products that one product has this relationship with.
    fn related(&self, step_id: u64, relationship: &str) -> PyResult<Vec<Row>> {
        let product = product(&self.0, step_id)?;
        Ok(match relationship {
            "parent" => product.parent().into_iter().map(row).collect(),
            "children" => product.children().map(row).collect(),
            "openings" => product.openings().map(row).collect(),
            "hosts" => product.hosts().map(row).collect(),
            "fillers" => product.fillers().map(row).collect(),
            "fills" => product.fills().map(row).collect(),
            _ => return Err(PyKeyError::new_err(relationship.to_owned())),
        })
    }

    fn properties(&self, py: Python<'_>, step_id: u64) -> PyResult<Task> {
        let model = self.0.clone();
        Task::start(py, move || Ok(Record(product(&model, step_id)?.properties())))
    }

    /// Converts one product, with its openings cut or not.
    fn element(&self, step_id: u64, is_cut: bool, options: &Bound<'_, PyDict>) -> PyResult<Task> {
        self.start(options, move |model, options| {
            let product = product(&model, step_id)?;
            let element = if is_cut { product.mesh(options) } else { product.body(options) };
            unless_stopped(element.diagnostics())?;
            Ok(Element::alone(element, Arc::default()))
        })
    }

    fn scene(&self, py: Python<'_>, options: &Bound<'_, PyDict>, counts_progress: bool) -> PyResult<Task> {
        let (model, (options, token)) = (self.0.clone(), options::conversion(options)?);
        Task::stoppable(py, token, move |counter| {
            let count = |progress| {
                counter.set(progress);
                ControlFlow::Continue(())
            };
            let scene = match counts_progress {
                true => model.scene_with(&options, count).map_err(cancelled)?,
                false => model.scene(&options),
            };
            unless_scene_stopped(&scene)?;
            Ok(Scene::new(model, scene))
        })
    }

    fn stream(&self, options: &Bound<'_, PyDict>) -> PyResult<(Task, Arrivals)> {
        let (work, arrivals) = stream::prepare();
        Ok((self.start(options, work)?, arrivals))
    }

    fn edit(&self, options: &Bound<'_, PyDict>) -> PyResult<Task> {
        self.start(options, Editor::new)
    }

    fn check(&self, options: &Bound<'_, PyDict>) -> PyResult<Task> {
        self.start(options, |model, options| {
            let audit = model.check(options);
            unless_stopped(&audit.diagnostics).map(|()| Record(audit))
        })
    }

    fn quantities(&self, options: &Bound<'_, PyDict>) -> PyResult<Task> {
        self.start(options, |model, options| {
            let quantities = model.quantities(options);
            unless_stopped(&quantities.diagnostics).map(|()| Record(quantities))
        })
    }

    fn write_back(&self, mode: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<Task> {
        let mode = one_of("mode", mode, &[("add", WriteMode::Add), ("replace", WriteMode::Replace)])?;
        self.start(options, move |model, options| {
            let written = model.write_back(mode, options);
            unless_stopped(&written.diagnostics).map(|()| Record(written))
        })
    }
}
