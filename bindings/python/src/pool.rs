//! The threads that work runs on.
//!
//! Each running call has a rayon pool to itself, so a short call never waits behind a long one. Idle pools are kept for
//! the process that started them. Rayon's global pool is never used, since its threads do not survive a `fork`.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, process, thread};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::arguments::extract;

/// Each thread gets the stack that the main one usually has.
const STACK_BYTES: usize = 8 << 20;

struct Pools {
    /// The process in which the threads of `idle` run.
    process: u32,
    idle: Vec<ThreadPool>,
    /// The size that the user chose.
    threads: Option<NonZero<usize>>,
}

static POOLS: Mutex<Pools> = Mutex::new(Pools { process: 0, idle: Vec::new(), threads: None });

/// The lock is taken only with the GIL, which `os.fork` holds too, so a child never inherits it locked.
fn pools(_: Python<'_>) -> MutexGuard<'static, Pools> {
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if mem::replace(&mut pools.process, process::id()) != pools.process {
        // Dropping these would signal threads that only the parent has.
        mem::forget(mem::take(&mut pools.idle));
    }
    pools
}

/// An idle pool, or else a new one.
pub fn take(py: Python<'_>) -> PyResult<ThreadPool> {
    let idle = pools(py).idle.pop();
    idle.map_or_else(|| start(get_threads(py)), Ok)
}

/// Keeps a pool whose work has ended, unless the thread count was set to another size meanwhile.
pub fn give_back(py: Python<'_>, pool: ThreadPool) {
    let mut pools = pools(py);
    if pools.threads.is_none_or(|threads| threads.get() == pool.current_num_threads()) {
        pools.idle.push(pool);
    }
}

fn start(threads: usize) -> PyResult<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    let builder = builder.thread_name(|index| format!("voidfill-{index}"));
    builder.build().map_err(|error| PyRuntimeError::new_err(format!("cannot start the threads: {error}")))
}

/// How many threads each call works on.
#[pyfunction]
pub fn get_threads(py: Python<'_>) -> usize {
    // A platform that cannot count its cores has at least one.
    pools(py).threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// Sets how many threads each later call works on. `None`, the default, is one for each core.
#[pyfunction]
#[pyo3(signature = (count, /))]
pub fn set_threads(count: &Bound<'_, PyAny>) -> PyResult<()> {
    let threads = extract("the thread count", count)?;
    let mut pools = pools(count.py());
    if mem::replace(&mut pools.threads, threads) != threads {
        pools.idle.clear();
    }
    Ok(())
}
