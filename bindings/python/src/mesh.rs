//! The public `Mesh`.

use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::records::ToRecord;
use crate::shared::cached;
use crate::{Object, arrays};

/// The base of a mesh's arrays. The `Mesh` itself cannot be that, since it holds them.
#[pyclass(frozen, module = "voidfill._native")]
struct MeshMemory(Arc<voidfill::Mesh>);

/// Indexed triangles of one material, in a frame near to them so that `float32` is precise. It is never empty.
///
/// Its arrays are read-only views of the engine's memory, and stay valid for as long as they are held.
#[pyclass(frozen, module = "voidfill")]
pub struct Mesh {
    /// `None` for a mesh that was unpickled, which has all its arrays.
    memory: Option<Py<MeshMemory>>,
    positions: OnceLock<Py<PyAny>>,
    normals: OnceLock<Py<PyAny>>,
    indices: OnceLock<Py<PyAny>>,
    edges: OnceLock<Py<PyAny>>,
    bounds: [[f32; 3]; 2],
    /// Whether it holds an open surface, whose back can be seen and must not be culled.
    #[pyo3(get)]
    two_sided: bool,
}

impl Mesh {
    pub fn new(py: Python<'_>, mesh: Arc<voidfill::Mesh>) -> PyResult<Mesh> {
        let (bounds, two_sided) = (mesh.bounds(), mesh.is_two_sided());
        let [positions, normals, indices, edges] = Default::default();
        let memory = Some(Py::new(py, MeshMemory(mesh))?);
        Ok(Mesh { memory, positions, normals, indices, edges, bounds, two_sided })
    }

    fn array<'py, T: numpy::Element + Copy, const WIDTH: usize>(
        &self,
        py: Python<'py>,
        array: &OnceLock<Py<PyAny>>,
        rows: impl FnOnce(&voidfill::Mesh) -> &[[T; WIDTH]],
    ) -> Object<'py> {
        cached(py, array, || {
            let memory = self.memory.as_ref().expect("a mesh without memory has its arrays");
            arrays::view(memory.bind(py), |memory| rows(&memory.0))
        })
    }
}

#[pymethods]
impl Mesh {
    /// The position of each vertex in metres, as (n, 3) `float32`. It is repeated for each normal that it has.
    #[getter]
    fn positions<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.array(py, &self.positions, voidfill::Mesh::positions)
    }

    /// The unit normal of each vertex, as (n, 3) `float32`: sharp at edges, and smooth over curved faces.
    #[getter]
    fn normals<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.array(py, &self.normals, voidfill::Mesh::normals)
    }

    /// The vertices of each triangle, as (m, 3) `uint32`, anticlockwise seen from outside.
    #[getter]
    fn indices<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.array(py, &self.indices, |mesh| mesh.indices().as_chunks::<3>().0)
    }

    /// The vertices of each crease and rim, as (k, 2) `uint32`. It is empty unless the option `edges` is set.
    #[getter]
    fn edges<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.array(py, &self.edges, voidfill::Mesh::edges)
    }

    /// The box around the positions.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> Object<'py> {
        self.bounds.map(|corner| corner.map(f64::from)).to_record(py)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Mesh of {} vertices and {} triangles>", self.positions(py)?.len()?, self.indices(py)?.len()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, impl IntoPyObject<'py> + use<'py>)> {
        let arrays = [self.positions(py)?, self.normals(py)?, self.indices(py)?, self.edges(py)?];
        Ok((py.get_type::<Mesh>().getattr("_restore")?, (arrays, self.bounds, self.two_sided)))
    }

    #[classmethod]
    fn _restore(
        _class: &Bound<'_, PyType>,
        arrays: [Bound<'_, PyAny>; 4],
        bounds: [[f32; 3]; 2],
        two_sided: bool,
    ) -> PyResult<Mesh> {
        arrays.iter().try_for_each(arrays::make_read_only)?;
        let [positions, normals, indices, edges] = arrays.map(|array| OnceLock::from(array.unbind()));
        Ok(Mesh { memory: None, positions, normals, indices, edges, bounds, two_sided })
    }
}
