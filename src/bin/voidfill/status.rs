//! The result of a task, which decides the exit status.

use std::panic::{self, AssertUnwindSafe};

/// A one-line error message.
pub type Failure = String;

/// How a task ended, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    /// `--strict` met a warning, or `check` found an error.
    ProblemsFound,
    Failed,
}

/// Runs a task, and converts a panic in it to a failure.
pub fn catch_panic<T>(task: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(task)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(format!("internal error: {}", message.unwrap_or("a panic")))
    })
}
