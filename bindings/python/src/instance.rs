//! The public `Instance`.

use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::shared::Shared;
use crate::{Object, arrays};

/// One mesh, with a material, at one place.
#[pyclass(frozen, module = "voidfill")]
pub struct Instance {
    /// The triangles. Instances of repeated geometry have the same object.
    #[pyo3(get)]
    mesh: Py<PyAny>,
    /// Its colour and the name of its style.
    #[pyo3(get)]
    material: Py<PyAny>,
    rows: [[f64; 4]; 4],
    /// Where the mesh is in the scene's `meshes`. A stream numbers meshes in order of arrival.
    #[pyo3(get)]
    mesh_index: usize,
    /// Where the material is in the scene's `materials`.
    #[pyo3(get)]
    material_index: usize,
    /// The index of its material layer, if the option `layers` is set and the element was sliced.
    #[pyo3(get)]
    layer: Option<usize>,
}

impl Instance {
    pub fn new(py: Python<'_>, instance: &voidfill::Instance, shared: &Shared) -> PyResult<Instance> {
        Ok(Instance {
            mesh: shared.mesh(py, instance.mesh())?.unbind(),
            material: shared.material(py, instance.material())?.unbind(),
            rows: arrays::transposed(instance.transform()),
            mesh_index: instance.mesh_index(),
            material_index: instance.material_index(),
            layer: instance.layer(),
        })
    }
}

#[pymethods]
impl Instance {
    /// From the mesh's frame to the world, as read-only (4, 4) `float64`: `world = transform @ (x, y, z, 1)`.
    ///
    /// It may scale evenly, but never mirrors, stretches or shears.
    #[getter]
    fn transform<'py>(this: &Bound<'py, Self>) -> Object<'py> {
        arrays::view(this, |instance| &instance.rows)
    }

    fn __repr__(&self) -> String {
        format!("<Instance of mesh {} with material {}>", self.mesh_index, self.material_index)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, impl IntoPyObject<'py> + use<'py>)> {
        let (mesh, material) = (self.mesh.clone_ref(py), self.material.clone_ref(py));
        let fields = (mesh, material, self.rows, self.mesh_index, self.material_index, self.layer);
        Ok((py.get_type::<Instance>().getattr("_restore")?, fields))
    }

    #[classmethod]
    fn _restore(
        _class: &Bound<'_, PyType>,
        mesh: Py<PyAny>,
        material: Py<PyAny>,
        rows: [[f64; 4]; 4],
        mesh_index: usize,
        material_index: usize,
        layer: Option<usize>,
    ) -> Instance {
        Instance { mesh, material, rows, mesh_index, material_index, layer }
    }
}
