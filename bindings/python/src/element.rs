//! The public `Element`. It converts a field only when that is read.

use std::sync::{Arc, OnceLock};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple, PyType};

use crate::instance::Instance;
use crate::records::ToRecord;
use crate::scene::Contents;
use crate::shared::{Shared, cached};
use crate::{Object, arrays};

/// The attributes that are pickled, which is all of them.
const FIELDS: [&str; 13] = [
    "step_id",
    "global_id",
    "ifc_class",
    "name",
    "parent",
    "transform",
    "instances",
    "bounds",
    "openings",
    "filling",
    "kernel",
    "properties",
    "diagnostics",
];

enum Source {
    InScene(Arc<Contents>, usize),
    Alone(Box<voidfill::Element>, Arc<Shared>),
    /// The value of each of [`FIELDS`].
    Unpickled(Py<PyDict>),
}

/// A product of the model: its identity, its placement, its relationships, and what to draw for it.
#[pyclass(frozen, module = "voidfill")]
pub struct Element {
    source: Source,
    instances: OnceLock<Py<PyAny>>,
}

impl Element {
    pub fn in_scene(contents: Arc<Contents>, index: usize) -> Element {
        Element { source: Source::InScene(contents, index), instances: OnceLock::new() }
    }

    pub fn alone(element: voidfill::Element, shared: Arc<Shared>) -> Element {
        Element { source: Source::Alone(Box::new(element), shared), instances: OnceLock::new() }
    }

    /// The attribute `name`, which `read` converts unless the element was unpickled.
    fn field<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        read: impl FnOnce(&voidfill::Element, &Shared) -> Object<'py>,
    ) -> Object<'py> {
        match &self.source {
            Source::InScene(contents, index) => read(&contents.scene.elements()[*index], &contents.shared),
            Source::Alone(element, shared) => read(element, shared),
            Source::Unpickled(fields) => fields.bind(py).as_any().get_item(name),
        }
    }
}

#[pymethods]
impl Element {
    /// The number after `#` in the file.
    #[getter]
    fn step_id<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "step_id", |element, _| element.step_id().into_bound_py_any(py))
    }

    /// The GlobalId, or an empty string if the file gives none.
    #[getter]
    fn global_id<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "global_id", |element, _| element.global_id().into_bound_py_any(py))
    }

    /// The class as the standard spells it, such as `IfcWallStandardCase`.
    #[getter]
    fn ifc_class<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "ifc_class", |element, _| element.class().into_bound_py_any(py))
    }

    /// The name that its author gave it.
    #[getter]
    fn name<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "name", |element, _| element.name().into_bound_py_any(py))
    }

    /// The STEP id of the element above it in the spatial tree: the whole that it is part of, or its storey.
    #[getter]
    fn parent<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "parent", |element, _| element.parent().into_bound_py_any(py))
    }

    /// Its placement in the world, as read-only (4, 4) `float64`. Its instances have this applied already.
    #[getter]
    fn transform<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "transform", |element, _| Ok(arrays::matrix(py, element.transform()).into_any()))
    }

    /// What to draw. A storey or an assembly most often has nothing.
    #[getter]
    fn instances<'py>(&self, py: Python<'py>) -> Object<'py> {
        let read = |element: &voidfill::Element, shared: &Shared| {
            let instances = element.instances().iter().map(|each| Bound::new(py, Instance::new(py, each, shared)?));
            Ok(PyTuple::new(py, instances.collect::<PyResult<Vec<_>>>()?)?.into_any())
        };
        cached(py, &self.instances, || self.field(py, "instances", read))
    }

    /// A box around its instances in world coordinates, if it has any.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "bounds", |element, _| element.bounds().to_record(py))
    }

    /// The openings that void it: its own, then those that it was cut with as a part of a whole.
    #[getter]
    fn openings<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "openings", |element, _| element.openings().to_record(py))
    }

    /// How it sits in the opening that it fills, if it fills one.
    #[getter]
    fn filling<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "filling", |element, _| element.filling().to_record(py))
    }

    /// What cut its openings, if any was cut: `polygon`, `fallback` or `surface`.
    #[getter]
    fn kernel<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "kernel", |element, _| element.kernel().map(voidfill::Kernel::name).into_bound_py_any(py))
    }

    /// Its property sets, type and materials, if the option `properties` is set.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "properties", |element, _| element.properties().to_record(py))
    }

    /// What was wrong with it or with its openings.
    #[getter]
    fn diagnostics<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.field(py, "diagnostics", |element, _| element.diagnostics().to_record(py))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Element #{} {} {:?}>", self.step_id(py)?, self.ifc_class(py)?, self.name(py)?))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyAny>, (Bound<'py, PyDict>,))> {
        let fields = PyDict::new(this.py());
        FIELDS.iter().try_for_each(|&name| fields.set_item(name, this.getattr(name)?))?;
        Ok((this.get_type().getattr("_restore")?, (fields,)))
    }

    #[classmethod]
    fn _restore(_class: &Bound<'_, PyType>, fields: Bound<'_, PyDict>) -> PyResult<Element> {
        arrays::make_read_only(&fields.as_any().get_item("transform")?)?;
        Ok(Element { source: Source::Unpickled(fields.unbind()), instances: OnceLock::new() })
    }
}
