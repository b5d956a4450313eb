//! Carries values from a worker thread to Python.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{mem, process};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// The longest wait, after which Python can handle signals, check for cancellation and report progress.
const WAIT: Duration = Duration::from_millis(20);

/// The receiving end of a channel. It refuses to be used after a `fork`, which leaves it with no sender.
pub struct Receiver<T> {
    /// `None` only while it is dropped.
    receiver: Option<Mutex<mpsc::Receiver<T>>>,
    process: u32,
}

pub fn channel<T>() -> (Sender<T>, Receiver<T>) {
    let (sender, receiver) = mpsc::channel();
    (sender, Receiver { receiver: Some(Mutex::new(receiver)), process: process::id() })
}

impl<T> Receiver<T> {
    /// Whether it was made by another process, of which this one is a fork.
    pub fn is_inherited(&self) -> bool {
        self.process != process::id()
    }
}

impl<T: Send> Receiver<T> {
    /// The next value. If none is ready, this waits briefly, without the GIL.
    pub fn receive(&self, py: Python<'_>) -> PyResult<Result<T, RecvTimeoutError>> {
        let Some(receiver) = self.receiver.as_ref().filter(|_| !self.is_inherited()) else {
            return Err(PyRuntimeError::new_err("this call was started before a fork, and runs only in the parent"));
        };
        if let Ok(receiver) = receiver.try_lock()
            && let Ok(value) = receiver.try_recv()
        {
            return Ok(Ok(value));
        }
        Ok(py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(WAIT)))
    }
}

impl<T> Drop for Receiver<T> {
    fn drop(&mut self) {
        if self.is_inherited() {
            // Dropping it would wait for a value that the parent was sending at the fork.
            mem::forget(self.receiver.take());
        }
    }
}
