//! An editor, for `_editor.py`, which makes one call at a time.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use voidfill::{CancelToken, Model, Options};

use crate::arguments::{extract, transform, vector};
use crate::arrays::transposed;
use crate::errors::{EditError, InternalError, stopped, unless_scene_stopped};
use crate::records::Record;
use crate::scene::Scene;
use crate::solid::Solid;
use crate::task::Task;

#[pyclass(frozen, module = "voidfill._native")]
pub struct Editor {
    model: Model,
    editor: Arc<Mutex<voidfill::Editor>>,
    /// The token of the editor's options, which stops any of its edits.
    token: CancelToken,
}

impl Editor {
    pub fn new(model: Model, options: &Options) -> PyResult<Editor> {
        let editor = model.edit(options);
        unless_scene_stopped(editor.scene())?;
        Ok(Editor { model, editor: Arc::new(Mutex::new(editor)), token: options.cancel.clone().unwrap_or_default() })
    }

    fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut voidfill::Editor) -> Result<T, voidfill::EditError> + Send + 'static,
    ) -> PyResult<Task> {
        let editor = self.editor.clone();
        self.token.reset();
        Task::stoppable(py, self.token.clone(), move |_| {
            let mut editor = editor.lock().map_err(|_| InternalError::new_err("a bug stopped an earlier edit"))?;
            work(&mut editor).map_err(|error| match error {
                voidfill::EditError::Stopped(stop) => stopped(&stop),
                error => EditError::new_err(error.to_string()),
            })
        })
    }
}

#[pymethods]
impl Editor {
    /// A copy of the scene, which shares its meshes.
    fn scene(&self, py: Python<'_>) -> PyResult<Task> {
        let model = self.model.clone();
        self.start(py, |editor| Ok(Scene::new(model, editor.scene().clone())))
    }

    /// The rows of an opening's placement.
    fn placement(&self, py: Python<'_>, opening: &Bound<'_, PyAny>) -> PyResult<Task> {
        let opening = extract("opening", opening)?;
        self.start(py, move |editor| editor.placement(opening).map(transposed))
    }

    fn move_opening(&self, py: Python<'_>, opening: &Bound<'_, PyAny>, by: &Bound<'_, PyAny>) -> PyResult<Task> {
        let (opening, by) = (extract("opening", opening)?, vector("by", by)?);
        self.start(py, move |editor| editor.move_opening(opening, by).map(Record))
    }

    fn place_opening(&self, opening: &Bound<'_, PyAny>, placement: &Bound<'_, PyAny>) -> PyResult<Task> {
        let (py, opening, placement) = (opening.py(), extract("opening", opening)?, transform("placement", placement)?);
        self.start(py, move |editor| editor.place_opening(opening, placement).map(Record))
    }

    fn add_opening(&self, py: Python<'_>, host: &Bound<'_, PyAny>, solid: &Solid) -> PyResult<Task> {
        let (host, solid) = (extract("host", host)?, solid.0.clone());
        self.start(py, move |editor| editor.add_opening(host, &solid).map(Record))
    }

    fn remove_opening(&self, py: Python<'_>, opening: &Bound<'_, PyAny>) -> PyResult<Task> {
        let opening = extract("opening", opening)?;
        self.start(py, move |editor| editor.remove_opening(opening).map(Record))
    }
}
