//! Starts the threads that all work runs on.

use std::mem;
use std::thread::{self, JoinHandle};

use rayon::ThreadPoolBuilder;

use crate::status::Failure;

/// Each thread gets the stack that the main one usually has.
const STACK_BYTES: usize = 8 << 20;

/// Makes a pool of `count` threads, this one among them, or of one for each core if `count` is zero.
///
/// This thread's parallel work runs on that pool from then on. It is not the global one, because building that waits
/// until every thread is running.
pub fn start(count: usize) -> Result<(), Failure> {
    let mut others: Vec<JoinHandle<()>> = Vec::new();
    let builder = ThreadPoolBuilder::new().num_threads(count).use_current_thread().spawn_handler(|worker| {
        others.push(thread::Builder::new().stack_size(STACK_BYTES).spawn(|| worker.run())?);
        Ok(())
    });
    // Dropping the pool would end its threads.
    mem::forget(builder.build().map_err(|error| format!("cannot start the threads: {error}"))?);
    #[cfg(target_os = "linux")]
    pin_to_cores(&others);
    Ok(())
}

/// Pins this thread and each of the `others` to its own core, if there is a thread for every core.
///
/// Linux starts a thread on its parent's core, and in a virtual machine may not migrate it before the conversion ends.
/// With fewer threads than cores nothing is pinned, since other programs may be using some cores. If pinning fails, a
/// thread is only slower.
#[cfg(target_os = "linux")]
fn pin_to_cores(others: &[JoinHandle<()>]) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    let Ok(allowed) = sched_getaffinity(None) else { return };
    let mut cores: Vec<usize> = (0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).collect();
    if cores.len() != others.len() + 1 {
        return;
    }
    let current = sched_getcpu();
    cores.sort_by_key(|&core| core != current);
    others.iter().zip(&cores[1..]).for_each(|(thread, &core)| pin(thread, core));
    let mut own = CpuSet::new();
    own.set(cores[0]);
    sched_setaffinity(None, &own).ok();
}

/// Pins another thread. To pin itself, it would first have to take its parent's core.
#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
fn pin(thread: &JoinHandle<()>, core: usize) {
    use std::os::unix::thread::JoinHandleExt;

    // SAFETY: all zeros is the empty `cpu_set_t`, `CPU_SET` checks its index, and the size passed is that of the set.
    // The thread's id is valid while its handle is borrowed, since it is then neither joined nor detached.
    unsafe {
        let mut cores: libc::cpu_set_t = mem::zeroed();
        libc::CPU_SET(core, &mut cores);
        libc::pthread_setaffinity_np(thread.as_pthread_t() as libc::pthread_t, size_of_val(&cores), &cores);
    }
}
