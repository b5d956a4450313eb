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
    chosen: Option<NonZero<usize>>,
    /// The default size, once it has been asked for. Counting the cores reads several files.
    cores: Option<usize>,
}

impl Pools {
    fn threads(&mut self) -> usize {
        // A platform that cannot count its cores has at least one.
        let count = || thread::available_parallelism().map_or(1, NonZero::get);
        self.chosen.map_or_else(|| *self.cores.get_or_insert_with(count), NonZero::get)
    }
}

static POOLS: Mutex<Pools> = Mutex::new(Pools { process: 0, idle: Vec::new(), chosen: None, cores: None });

/// The lock is taken only with the GIL, which `os.fork` holds too, so a child never inherits it locked.
fn pools(_: Python<'_>) -> MutexGuard<'static, Pools> {
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if mem::replace(&mut pools.process, process::id()) != pools.process {
        // Dropping these would signal threads that only the parent has.
        mem::forget(mem::take(&mut pools.idle));
        pools.cores = None;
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
    if pools.threads() == pool.current_num_threads() {
        pools.idle.push(pool);
    }
}

fn start(threads: usize) -> PyResult<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    let builder = builder.thread_name(|index| format!("voidfill-{index}"));
    let pool =
        builder.build().map_err(|error| PyRuntimeError::new_err(format!("cannot start the threads: {error}")))?;
    #[cfg(target_os = "linux")]
    spread_over_cores(&pool);
    Ok(pool)
}

/// Moves each thread to its own core, if there is a thread for every core. None stays pinned there.
///
/// Linux starts a thread on its parent's core, and in a virtual machine may not migrate it before a conversion ends.
#[cfg(target_os = "linux")]
fn spread_over_cores(pool: &ThreadPool) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    let Ok(allowed) = sched_getaffinity(None) else { return };
    let cores: Vec<usize> = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).collect();
    if cores.len() == pool.current_num_threads() {
        pool.broadcast(|worker| {
            let mut own = CpuSet::new();
            own.set(cores[worker.index()]);
            // If this fails, the thread is only slower.
            _ = sched_setaffinity(None, &own).and_then(|()| sched_setaffinity(None, &allowed));
        });
    }
}

/// How many threads each call works on.
#[pyfunction]
pub fn get_threads(py: Python<'_>) -> usize {
    pools(py).threads()
}

/// Sets how many threads each later call works on. `None`, the default, is one for each core.
#[pyfunction]
#[pyo3(signature = (count, /))]
pub fn set_threads(count: &Bound<'_, PyAny>) -> PyResult<()> {
    let threads = extract("the thread count", count)?;
    let mut pools = pools(count.py());
    if mem::replace(&mut pools.chosen, threads) != threads {
        pools.idle.clear();
    }
    Ok(())
}
