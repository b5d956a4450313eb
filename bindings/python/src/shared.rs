//! Makes Python objects when they are first asked for, and gives the same ones afterwards.
//!
//! No lock is held while an object is made, since that can run Python code and so let another thread take the GIL.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use pyo3::prelude::*;
use rustc_hash::FxHashMap;

use crate::Object;
use crate::records::ToRecord;

/// The object in `cell`, which `make` provides the first time.
pub fn cached<'py>(py: Python<'py>, cell: &OnceLock<Py<PyAny>>, make: impl FnOnce() -> Object<'py>) -> Object<'py> {
    let object = match cell.get() {
        Some(object) => object,
        None => {
            let made = make()?.unbind();
            cell.get_or_init(|| made)
        }
    };
    Ok(object.bind(py).clone())
}

/// The Python objects of the meshes and materials that the instances of a scene or a stream share.
#[derive(Default)]
pub struct Shared {
    meshes: Objects<voidfill::Mesh>,
    materials: Objects<voidfill::Material>,
}

impl Shared {
    pub fn mesh<'py>(&self, py: Python<'py>, mesh: &Arc<voidfill::Mesh>) -> Object<'py> {
        self.meshes.get(py, mesh)
    }

    pub fn material<'py>(&self, py: Python<'py>, material: &Arc<voidfill::Material>) -> Object<'py> {
        self.materials.get(py, material)
    }

    /// Adds those objects of `earlier` that `scene` uses.
    pub fn take_over(&self, py: Python<'_>, earlier: &Shared, scene: &voidfill::Scene) {
        self.meshes.take_over(py, &earlier.meshes, scene.meshes());
        self.materials.take_over(py, &earlier.materials, scene.materials());
    }
}

/// Objects by the address of their value. Holding the value keeps another from getting that address.
struct Objects<T>(Mutex<FxHashMap<usize, Entry<T>>>);

type Entry<T> = (Arc<T>, Py<PyAny>);

impl<T> Default for Objects<T> {
    fn default() -> Self {
        Objects(Mutex::default())
    }
}

impl<T> Objects<T>
where
    Arc<T>: ToRecord,
{
    fn get<'py>(&self, py: Python<'py>, value: &Arc<T>) -> Object<'py> {
        let address = Arc::as_ptr(value).addr();
        if let Some((_, object)) = self.lock().get(&address) {
            return Ok(object.bind(py).clone());
        }
        // A value with one owner cannot occur again, and a stream must be able to free it.
        if Arc::strong_count(value) == 1 {
            return value.to_record(py);
        }
        let made = value.to_record(py)?;
        let mut objects = self.lock();
        Ok(objects.entry(address).or_insert_with(|| (value.clone(), made.clone().unbind())).1.bind(py).clone())
    }

    fn take_over(&self, py: Python<'_>, earlier: &Objects<T>, values: &[Arc<T>]) {
        let entry = |value: &Arc<T>| {
            let address = Arc::as_ptr(value).addr();
            earlier.lock().get(&address).map(|(_, object)| (address, (value.clone(), object.clone_ref(py))))
        };
        let entries: Vec<_> = values.iter().filter_map(entry).collect();
        self.lock().extend(entries);
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<usize, Entry<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
