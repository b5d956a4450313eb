//! Work that runs on a pool while Python waits for it.

use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rayon::ThreadPool;
use voidfill::{CancelToken, Progress};

use crate::channel::{Receiver, channel};
use crate::errors::catch_panic;
use crate::pool;

/// Turns the result of some work into a Python object, once the GIL is held.
type Outcome = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

/// The latest [`Progress`] of a conversion.
#[derive(Default)]
pub struct Counter {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Counter {
    pub fn set(&self, progress: Progress) {
        self.total.store(progress.total, Ordering::Relaxed);
        self.done.store(progress.done, Ordering::Release);
    }
}

/// A call that has been started. Dropping it cancels the work, and does not wait for it.
#[pyclass(frozen, module = "voidfill._native")]
pub struct Task {
    outcome: Receiver<Outcome>,
    /// `None` once the work has ended.
    pool: Mutex<Option<ThreadPool>>,
    token: CancelToken,
    counter: Arc<Counter>,
}

impl Task {
    /// Starts work that cannot be stopped. If it is cancelled, it runs to its end and its result is discarded.
    pub fn start<T>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send + 'static) -> PyResult<Task>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        Task::stoppable(py, CancelToken::default(), |_| work())
    }

    /// Starts work that stops when `token` is cancelled, and that may count its progress.
    pub fn stoppable<T>(
        py: Python<'_>,
        token: CancelToken,
        work: impl FnOnce(&Counter) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Task>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let (pool, (sender, outcome), counter) = (pool::take(py)?, channel::<Outcome>(), Arc::<Counter>::default());
        let shared = counter.clone();
        pool.spawn(move || {
            let result = catch_panic(|| work(&shared));
            // Sending fails only if the task was dropped, and then nobody wants the result.
            _ = sender.send(Box::new(|py| result?.into_py_any(py)));
        });
        Ok(Task { outcome, pool: Mutex::new(Some(pool)), token, counter })
    }

    fn pool(&self) -> MutexGuard<'_, Option<ThreadPool>> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Task {
    /// Waits briefly. If the work has ended, this raises its error or returns a tuple that holds its result, once.
    fn poll(&self, py: Python<'_>) -> PyResult<Option<(Py<PyAny>,)>> {
        let Ok(outcome) = self.outcome.receive(py)? else { return Ok(None) };
        if let Some(pool) = self.pool().take() {
            pool::give_back(py, pool);
        }
        Ok(Some((outcome(py)?,)))
    }

    /// Whether `poll` has yet to give the result or the error.
    #[getter]
    fn is_running(&self) -> bool {
        self.pool().is_some()
    }

    /// Asks the work to stop, unless it has ended.
    fn cancel(&self) {
        if self.is_running() {
            self.token.cancel();
        }
    }

    /// How many elements are done, and how many there are.
    #[getter]
    fn progress(&self) -> (usize, usize) {
        (self.counter.done.load(Ordering::Acquire), self.counter.total.load(Ordering::Relaxed))
    }

    /// A task that panics, for the tests. A release build does not have it.
    #[cfg(debug_assertions)]
    #[staticmethod]
    fn _panicking(py: Python<'_>) -> PyResult<Task> {
        Task::start::<()>(py, || panic!("on purpose"))
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.cancel();
        if self.outcome.is_inherited() {
            // Dropping the pool would signal threads that only the parent has.
            mem::forget(self.pool().take());
        }
    }
}
