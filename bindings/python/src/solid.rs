//! A solid, for `_solid.py`.

use std::sync::Arc;

use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use voidfill::{Operation, Options};

use crate::Object;
use crate::arguments::{self, extract, one_of, vector};
use crate::errors::{SolidError, invalid};
use crate::records::{Record, ToRecord};
use crate::task::Task;

const OPERATIONS: [(&str, Operation); 3] =
    [("subtract", Operation::Subtract), ("unite", Operation::Unite), ("intersect", Operation::Intersect)];

#[pyclass(frozen, module = "voidfill._native")]
pub struct Solid(pub Arc<voidfill::Solid>);

fn wrap(result: Result<voidfill::Solid, voidfill::SolidError>) -> PyResult<Solid> {
    match result {
        Ok(solid) => Ok(Solid(Arc::new(solid))),
        Err(error @ voidfill::SolidError::InvalidTolerance) => Err(invalid(error)),
        Err(error) => Err(SolidError::new_err(error.to_string())),
    }
}

/// The rows of a contiguous (n, 3) array.
fn rows<T: numpy::Element + Copy>(array: &PyReadonlyArray2<'_, T>) -> PyResult<Vec<[T; 3]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

#[pymethods]
impl Solid {
    #[new]
    fn empty() -> Solid {
        Solid(Arc::default())
    }

    #[staticmethod]
    fn cuboid(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<Solid> {
        wrap(voidfill::Solid::cuboid(vector("a", a)?, vector("b", b)?))
    }

    #[staticmethod]
    fn from_triangles(positions: PyReadonlyArray2<'_, f64>, indices: PyReadonlyArray2<'_, u32>) -> PyResult<Task> {
        let (py, positions, triangles) = (positions.py(), rows(&positions)?, rows(&indices)?);
        Task::start(py, move || wrap(voidfill::Solid::from_polygons(&positions, triangles)))
    }

    #[staticmethod]
    fn from_polygons(positions: PyReadonlyArray2<'_, f64>, polygons: &Bound<'_, PyAny>) -> PyResult<Task> {
        let (py, positions) = (positions.py(), rows(&positions)?);
        let polygons: Vec<Vec<u32>> = extract("polygons", polygons)?;
        Task::start(py, move || wrap(voidfill::Solid::from_polygons(&positions, polygons)))
    }

    fn transformed(&self, py: Python<'_>, transform: &Bound<'_, PyAny>) -> PyResult<Task> {
        let (solid, transform) = (self.0.clone(), arguments::transform("transform", transform)?);
        Task::start(py, move || wrap(solid.transformed(transform)))
    }

    fn combine(
        &self,
        operation: &Bound<'_, PyAny>,
        others: Vec<Bound<'_, Solid>>,
        tolerance: &Bound<'_, PyAny>,
    ) -> PyResult<Task> {
        let (py, operation) = (operation.py(), one_of("operation", operation, &OPERATIONS)?);
        let tolerance = extract::<Option<f64>>("tolerance", tolerance)?.unwrap_or(Options::default().tolerance);
        let (solid, others) = (self.0.clone(), Vec::from_iter(others.iter().map(|other| other.get().0.clone())));
        Task::start(py, move || wrap(solid.combine(operation, others.iter().map(Arc::as_ref), tolerance)))
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn volume(&self) -> f64 {
        self.0.volume()
    }

    fn area(&self) -> f64 {
        self.0.area()
    }

    fn bounds<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.0.bounds().to_record(py)
    }

    fn to_triangles(&self, py: Python<'_>) -> PyResult<Task> {
        let solid = self.0.clone();
        Task::start(py, move || Ok(Record(solid.to_triangles())))
    }

    fn mesh(&self, py: Python<'_>, origin: &Bound<'_, PyAny>, edges: &Bound<'_, PyAny>) -> PyResult<Task> {
        let (solid, origin, edges) = (self.0.clone(), vector("origin", origin)?, extract("edges", edges)?);
        Task::start(py, move || {
            let mesh = if edges { solid.mesh_with_edges(origin) } else { solid.mesh_from(origin) };
            if mesh.is_none() && !solid.is_empty() {
                return Err(invalid("origin is out of range, or so far from the solid that no triangle is left"));
            }
            Ok(Record(mesh.map(Arc::new)))
        })
    }
}
