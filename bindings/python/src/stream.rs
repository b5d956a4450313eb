//! Carries the elements of a stream to `_stream.py`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;

use pyo3::exceptions::PyEOFError;
use pyo3::prelude::*;
use voidfill::{Model, Options, Progress, Report};

use crate::channel::{Receiver, channel};
use crate::element::Element;
use crate::errors::{cancelled, unless_stopped};
use crate::records::Record;
use crate::shared::Shared;

/// The elements that are finished, and have yet to be taken.
#[pyclass(frozen, module = "voidfill._native")]
pub struct Arrivals {
    elements: Receiver<(voidfill::Element, Progress)>,
    shared: Arc<Shared>,
}

/// The work of a stream, and where its elements arrive.
pub fn prepare() -> (impl FnOnce(Model, &Options) -> PyResult<Record<Report>> + Send, Arrivals) {
    let (sender, elements) = channel();
    let work = move |model: Model, options: &Options| {
        let send = |element, progress| match sender.send((element, progress)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let report = model.stream(options, send).map_err(cancelled)?;
        unless_stopped(&report.diagnostics).map(|()| Record(report))
    };
    (work, Arrivals { elements, shared: Arc::default() })
}

#[pymethods]
impl Arrivals {
    /// Waits briefly for an element, and gives it with the counts done and in all. It raises `EOFError` after the last.
    fn poll(&self, py: Python<'_>) -> PyResult<Option<(Element, (usize, usize))>> {
        match self.elements.receive(py)? {
            Ok((element, so_far)) => {
                Ok(Some((Element::alone(element, self.shared.clone()), (so_far.done, so_far.total))))
            }
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(PyEOFError::new_err(())),
        }
    }
}
