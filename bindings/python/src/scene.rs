//! A scene, for `_scene.py`. Elements cross as their indices, so that Python has one object for each.

use std::sync::Arc;

use numpy::PyArray2;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use voidfill::{CancelToken, GltfError, PlanError, PlanOptions, SectionPlane};

use crate::arguments::{self, Id, extract, vector};
use crate::element::Element;
use crate::errors::{LimitError, catch_panic, invalid, stopped};
use crate::records::{Record, ToRecord};
use crate::shared::Shared;
use crate::task::Task;
use crate::{Object, arrays, options};

/// What the elements of a scene refer to. It does not hold the model.
pub struct Contents {
    pub scene: voidfill::Scene,
    pub shared: Shared,
}

#[pyclass(frozen, module = "voidfill._native")]
pub struct Scene {
    /// Plans read the storeys and spaces from it.
    model: voidfill::Model,
    contents: Arc<Contents>,
}

type Vector = (f64, f64, f64);

/// The STEP id of the element that a ray meets, the layer, the point, the normal and the distance.
type Hit = (u64, Option<usize>, Vector, Vector, f64);

impl Scene {
    pub fn new(model: voidfill::Model, scene: voidfill::Scene) -> Scene {
        Scene { model, contents: Arc::new(Contents { scene, shared: Shared::default() }) }
    }

    fn scene(&self) -> &voidfill::Scene {
        &self.contents.scene
    }

    fn indices<'s>(&self, elements: impl Iterator<Item = &'s voidfill::Element>) -> Vec<usize> {
        elements.filter_map(|element| self.scene().index_of(element.step_id())).collect()
    }
}

#[pymethods]
impl Scene {
    /// Gives this scene the same objects as `earlier` for the meshes and materials that both have.
    fn share_objects(&self, py: Python<'_>, earlier: &Scene) -> PyResult<()> {
        // An object that `earlier` made later would be its own.
        earlier.meshes(py)?;
        earlier.materials(py)?;
        self.contents.shared.take_over(py, &earlier.contents.shared, self.scene());
        Ok(())
    }

    fn elements<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, (0..self.scene().elements().len()).map(|at| Element::in_scene(self.contents.clone(), at)))
    }

    fn meshes<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.scene().meshes().iter().map(|mesh| self.contents.shared.mesh(py, mesh)).collect()
    }

    fn materials<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.scene().materials().iter().map(|material| self.contents.shared.material(py, material)).collect()
    }

    fn origin(&self) -> Vector {
        self.scene().origin().into()
    }

    fn bounds<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.scene().bounds().to_record(py)
    }

    fn map_conversion<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.scene().map_conversion().to_record(py)
    }

    fn to_map<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray2<f64>>> {
        self.scene().to_map().map(|transform| arrays::matrix(py, transform))
    }

    fn report<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.scene().report().to_record(py)
    }

    fn index_of(&self, id: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        let step_id = match arguments::id(id)? {
            Id::Step(step_id) => Some(step_id),
            Id::Global(global_id) => self.scene().element_by_global_id(&global_id).map(voidfill::Element::step_id),
        };
        Ok(step_id.and_then(|step_id| self.scene().index_of(step_id)))
    }

    fn roots(&self) -> Vec<usize> {
        self.indices(self.scene().roots())
    }

    fn children(&self, index: usize) -> Vec<usize> {
        self.indices(self.scene().elements().get(index).into_iter().flat_map(|parent| self.scene().children(parent)))
    }

    /// A ray takes less time than waking a pool, so it is cast on this thread.
    fn pick(&self, py: Python<'_>, origin: &Bound<'_, PyAny>, direction: &Bound<'_, PyAny>) -> PyResult<Option<Hit>> {
        let (origin, direction, scene) = (vector("origin", origin)?, vector("direction", direction)?, self.scene());
        if direction == [0.0; 3] {
            return Err(invalid("direction must not be zero"));
        }
        let hit = py.detach(|| catch_panic(|| Ok(scene.pick(origin, direction))))?;
        Ok(hit.map(|hit| (hit.element.step_id(), hit.layer, hit.point.into(), hit.normal.into(), hit.distance)))
    }

    fn section(&self, py: Python<'_>, point: &Bound<'_, PyAny>, normal: &Bound<'_, PyAny>) -> PyResult<Task> {
        let plane = SectionPlane::new(vector("the plane's point", point)?, vector("the plane's normal", normal)?);
        let plane = plane.ok_or_else(|| invalid("the plane is out of range, or its normal is zero"))?;
        let contents = self.contents.clone();
        Task::start(py, move || Ok(Record((plane, contents.scene.section(&plane)))))
    }

    fn plans(&self, py: Python<'_>, section_height: &Bound<'_, PyAny>, limits: &Bound<'_, PyAny>) -> PyResult<Task> {
        let (mut options, token) = (PlanOptions::default(), CancelToken::default());
        let height: Option<f64> = extract("section_height", section_height)?;
        options.section_height = height.unwrap_or(options.section_height);
        (options.limits, options.cancel) = (options::limits(limits)?, Some(token.clone()));
        let (model, contents) = (self.model.clone(), self.contents.clone());
        Task::stoppable(py, token, move |_| match model.plans(&contents.scene, &options) {
            Ok(plans) => Ok(Record(plans)),
            Err(PlanError::Stopped(stop)) => Err(stopped(&stop)),
            Err(error) => Err(invalid(error)),
        })
    }

    /// The bytes of a GLB, or else of glTF as JSON.
    fn gltf(&self, py: Python<'_>, is_binary: bool, options: &Bound<'_, PyDict>) -> PyResult<Task> {
        let (contents, options) = (self.contents.clone(), options::gltf(options)?);
        Task::start(py, move || {
            let (scene, mut bytes) = (&contents.scene, Vec::new());
            match if is_binary { scene.write_glb(&mut bytes, &options) } else { scene.write_gltf(&mut bytes, &options) }
            {
                Ok(()) => Ok(bytes),
                Err(GltfError::Io(error)) => Err(error.into()),
                Err(error) => Err(LimitError::new_err(format!("cannot write the scene: {error}"))),
            }
        })
    }
}
