//! The allocator: `talc`, on memory that grows in large steps.
//!
//! By default it grows 64 KiB at a time. V8 counts each step as a new buffer of the whole size, and soon answers every
//! one with a full garbage collection, which nearly doubles the time that a model of 60 MB or more takes.

use std::alloc::Layout;
use std::arch::wasm32::{memory_grow, memory_size};
use std::ptr;

use talc::base::Talc;
use talc::base::binning::Binning;
use talc::cell::TalcSyncCell;
use talc::source::Source;
use talc::wasm::WasmBinning;

const PAGE_BYTES: usize = 64 << 10;

#[global_allocator]
static ALLOCATOR: TalcSyncCell<Growth, WasmBinning> = TalcSyncCell::new_wasm(Growth { end: None });

#[derive(Debug)]
struct Growth {
    /// Where the heap ends, once there is one.
    end: Option<ptr::NonNull<u8>>,
}

/// Grows memory by half, or by `least` pages if that is more or if there is no room. Gives the range of the new bytes.
/// A page that is never written takes no memory of the system.
fn grow(least: usize) -> Option<(usize, usize)> {
    let grow_by = |pages| Some((memory_grow::<0>(pages), pages)).filter(|&(first, _)| first != usize::MAX);
    let (first, pages) = grow_by(least.max(memory_size::<0>() / 2)).or_else(|| grow_by(least))?;
    Some((first * PAGE_BYTES, (first + pages).saturating_mul(PAGE_BYTES)))
}

// SAFETY: `acquire` allocates nothing.
#[allow(unsafe_code)]
unsafe impl Source for Growth {
    fn acquire<B: Binning>(talc: &mut Talc<Self, B>, layout: Layout) -> Result<(), ()> {
        // One more page has room for the alignment and for the allocator's own records.
        let (start, end) = grow((layout.size() + layout.align()).div_ceil(PAGE_BYTES) + 1).ok_or(())?;
        let pointer = ptr::with_exposed_provenance_mut::<u8>;
        // SAFETY: the new pages belong to nothing else, and are never taken back. The heap is extended only if they
        // start where it ends.
        talc.source.end = unsafe {
            match talc.source.end {
                Some(old_end) if old_end.addr().get() == start => Some(talc.extend(old_end, pointer(end))),
                _ => talc.claim(pointer(start), end - start),
            }
        };
        talc.source.end.map(drop).ok_or(())
    }
}
