//! Starts the threads that all work runs on.

use rayon::ThreadPoolBuilder;

use crate::status::Failure;

/// Each thread gets the stack that the main one usually has.
const STACK_BYTES: usize = 8 << 20;

/// Makes a pool of `count` threads, this one among them, or of one for each core if `count` is zero.
pub fn start(count: usize) -> Result<(), Failure> {
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).use_current_thread();
    pool.build_global().map_err(|error| format!("cannot start the threads: {error}"))?;
    #[cfg(target_os = "linux")]
    pin_to_cores();
    Ok(())
}

/// Pins each thread to its own core, if there is a thread for every core.
///
/// Linux starts a thread on its parent's core, and in a virtual machine may not migrate it before the conversion ends.
/// With fewer threads than cores nothing is pinned, since other programs may be using some cores.
#[cfg(target_os = "linux")]
fn pin_to_cores() {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    let Ok(allowed) = sched_getaffinity(None) else { return };
    let mut cores: Vec<usize> = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).collect();
    if cores.len() != rayon::current_num_threads() {
        return;
    }
    let current = cores.iter().position(|&core| core == sched_getcpu());
    cores.rotate_left(current.unwrap_or(0));
    rayon::broadcast(|thread| {
        let mut own = CpuSet::new();
        own.set(cores[thread.index()]);
        // If pinning fails, the thread is only slower.
        sched_setaffinity(None, &own).ok();
    });
}
