//! Turns the library's errors, refusals and panics into Python exceptions. None of this needs the GIL.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::import_exception;
use pyo3::prelude::*;
use voidfill::{Code, Diagnostic, Severity};

import_exception!(voidfill, CancelledError);
import_exception!(voidfill, EditError);
import_exception!(voidfill, InternalError);
import_exception!(voidfill, LimitError);
import_exception!(voidfill, ReadError);
import_exception!(voidfill, SolidError);

pub fn catch_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(InternalError::new_err(format!("a bug in voidfill stopped the call: {}", cause.unwrap_or("a panic"))))
    })
}

/// Fails if the `diagnostics` of a call say that a limit or its token stopped it.
pub fn unless_stopped(diagnostics: &[Diagnostic]) -> PyResult<()> {
    let is_stop = |found: &&Diagnostic| {
        matches!((found.code, found.severity), (Code::LimitExceeded | Code::Cancelled, Severity::Error))
    };
    diagnostics.iter().find(is_stop).map_or(Ok(()), |stop| Err(stopped(stop)))
}

/// As [`unless_stopped`]. The report is built only for an empty scene, since no other was stopped.
pub fn unless_scene_stopped(scene: &voidfill::Scene) -> PyResult<()> {
    if scene.elements().is_empty() { unless_stopped(&scene.report().diagnostics) } else { Ok(()) }
}

pub fn stopped(stop: &Diagnostic) -> PyErr {
    match stop.code {
        Code::Cancelled => cancelled(&stop.message),
        _ => LimitError::new_err(stop.message.clone()),
    }
}

pub fn cancelled(message: impl Display) -> PyErr {
    CancelledError::new_err(message.to_string())
}

pub fn invalid(message: impl Display) -> PyErr {
    PyValueError::new_err(message.to_string())
}

/// The error of reading the file at `path`, or else some bytes.
pub fn unreadable(error: voidfill::ReadError, path: Option<&Path>) -> PyErr {
    match (error, path) {
        (voidfill::ReadError::Io(error), Some(path)) if cfg!(unix) && error.raw_os_error().is_some() => {
            // Python chooses the subclass from the number, and prints that itself.
            let (number, text) = (error.raw_os_error(), error.to_string());
            let reason = text.split_once(" (os error").map_or(&*text, |(reason, _)| reason);
            PyOSError::new_err((number, reason.to_owned(), path.as_os_str().to_owned()))
        }
        (voidfill::ReadError::Io(error), _) => error.into(),
        (error @ voidfill::ReadError::UnknownEncoding { .. }, _) => invalid(error),
        (error, Some(path)) => ReadError::new_err(format!("cannot read {}: {error}", path.display())),
        (error, None) => ReadError::new_err(error.to_string()),
    }
}
