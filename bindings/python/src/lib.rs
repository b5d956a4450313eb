//! `voidfill._native`, on which the Python classes in `python/voidfill` are built.
//!
//! `Element`, `Instance` and `Mesh` are public as they are, since a model has too many of them to wrap. Their doc
//! comments are their docstrings. No worker thread calls Python: a long call returns a [`task::Task`], which Python
//! waits for.

mod arguments;
mod arrays;
mod channel;
mod editor;
mod element;
mod errors;
mod file;
mod instance;
mod mesh;
mod model;
mod options;
mod pool;
mod records;
mod scene;
mod shared;
mod solid;
mod stream;
mod task;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Any Python object, or the exception that was raised in making it.
type Object<'py> = PyResult<Bound<'py, PyAny>>;

// `pool` relies on the GIL to keep a fork from copying a held lock.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::{
        editor::Editor,
        element::Element,
        instance::Instance,
        mesh::Mesh,
        model::Model,
        pool::{get_threads, set_threads},
        scene::Scene,
        solid::Solid,
        stream::Arrivals,
        task::Task,
    };
}
