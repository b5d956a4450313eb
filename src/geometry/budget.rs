//! Counts the work of one call, and tells its threads to stop: past a number of steps, past a time, or on request.
//!
//! Work is [spent](Budget::spend) before it is done wherever its size is known. Once a call has stopped, every stage
//! returns early with an arbitrary result, and the call discards all of them. So whether it exceeds its steps depends
//! only on their total, which is the same on any number of threads as long as:
//!
//! - no loop that spends is cut short by what another thread finds, and
//! - a cached value that several threads may build at once is built on a [tentative](Budget::tentative) budget.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::pool;

/// The steps that each kind of work counts as. They are in rough proportion to its time and to the memory it keeps.
pub mod cost {
    /// Reading a representation item, or a node of a CSG tree.
    pub const ITEM: usize = 20;
    /// Building and meshing a point or a triangle.
    pub const TRIANGLE: usize = 4;
    /// Visiting a use of a map, or keeping an instance.
    pub const USE: usize = 10;
    /// Copying and repairing a triangle for a boolean, and then auditing, measuring or writing it.
    pub const OPERAND_TRIANGLE: usize = 20;
    /// Copying a cutter to a part of its host, besides its vertices.
    pub const CUTTER: usize = 20;
    /// Starting a boolean, besides the vertices of its operands.
    pub const BOOLEAN: usize = 100;
    /// A vertex of the host, in one attempt at a batch.
    pub const HOST_VERTEX: usize = 3;
    /// A vertex of a cutter, in one attempt at its batch.
    pub const CUTTER_VERTEX: usize = 20;
    /// A vertex that a cutter adds to the host, through the rest of the cut and then in the output.
    pub const NEW_VERTEX: usize = 60;
    /// A vertex of either operand, in the fallback kernel.
    pub const FALLBACK_VERTEX: usize = 100;
    /// Looking for what faces a triangle of an opening, or measuring its gap to one such triangle.
    pub const FACING_TRIANGLE: usize = 10;
    /// Casting the rays through a door or a window at one wall, and keeping a finding.
    pub const BLOCKED_FILLER: usize = 200;
}

/// A thread adds to the shared total in lots of this many steps, so that threads seldom contend for it.
const LOT: u64 = 1 << 16;

/// Why a call stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It takes more than this many steps.
    Work(u64),
    /// It took longer than this.
    Time(Duration),
    Cancelled,
}

/// What all the budgets of a call share.
#[derive(Debug)]
struct Terms {
    steps: u64,
    /// When the call started, and how long it may take.
    time: Option<(Instant, Duration)>,
    cancel: Option<Arc<AtomicBool>>,
    /// The whole lots that are spent. It is never more than the true total.
    lots: AtomicU64,
    stop: OnceLock<Stop>,
}

/// Aligned, so that those of two threads share no cache line.
#[derive(Debug)]
#[repr(align(128))]
struct Account {
    terms: Arc<Terms>,
    spent: AtomicU64,
    is_tentative: bool,
}

/// The limits of one call, with a [`Budget`] for each thread.
pub struct Allowance {
    terms: Arc<Terms>,
    budgets: Vec<Budget>,
}

impl Allowance {
    /// The clock is read only if there is a `time`.
    pub fn new(steps: u64, time: Option<Duration>, cancel: Option<Arc<AtomicBool>>) -> Allowance {
        let time = time.map(|time| (Instant::now(), time));
        let terms = Arc::new(Terms { steps, time, cancel, lots: AtomicU64::new(0), stop: OnceLock::new() });
        Allowance { budgets: (0..pool::current_num_threads()).map(|_| Budget::under(&terms, false)).collect(), terms }
    }

    /// That of the current thread. Any other thread may use it too.
    pub fn budget(&self) -> &Budget {
        &self.budgets[pool::current_thread_index().unwrap_or(0) % self.budgets.len()]
    }

    pub fn cancel(&self) {
        self.terms.stop.get_or_init(|| Stop::Cancelled);
    }

    /// Why the results of the call must be discarded, if they must. Ask once all its work has ended.
    pub fn verdict(&self) -> Option<Stop> {
        self.budget().foresee(self.budgets.iter().map(Budget::spent).sum());
        self.terms.stop.get().copied()
    }
}

/// What work is counted against. The default has no limits.
#[derive(Clone, Debug, Default)]
pub struct Budget(Option<Arc<Account>>);

impl Budget {
    fn under(terms: &Arc<Terms>, is_tentative: bool) -> Budget {
        Budget(Some(Arc::new(Account { terms: terms.clone(), spent: AtomicU64::new(0), is_tentative })))
    }

    fn spent(&self) -> u64 {
        self.0.as_ref().map_or(0, |account| account.spent.load(Relaxed))
    }

    /// Counts `steps`, and tells whether to go on.
    pub fn spend(&self, steps: usize) -> bool {
        let Some(account) = &self.0 else { return true };
        let before = account.spent.fetch_add(steps as u64, Relaxed);
        let after = before.saturating_add(steps as u64);
        let lots = after / LOT - before / LOT;
        if account.is_tentative {
            self.foresee(after);
        } else if lots > 0 {
            self.foresee((account.terms.lots.fetch_add(lots, Relaxed) + lots).saturating_mul(LOT));
        }
        !self.is_stopped()
    }

    /// Stops the call if it may not take `total` steps.
    pub fn foresee(&self, total: u64) {
        if let Some(account) = self.0.as_ref().filter(|account| total > account.terms.steps) {
            account.terms.stop.get_or_init(|| Stop::Work(account.terms.steps));
        }
    }

    /// Whether the call has stopped. Once it has, it stays so.
    pub fn is_stopped(&self) -> bool {
        let Some(account) = &self.0 else { return false };
        let Terms { time, cancel, stop, .. } = &*account.terms;
        if cancel.as_ref().is_some_and(|cancel| cancel.load(Relaxed)) {
            stop.get_or_init(|| Stop::Cancelled);
        } else if let Some((_, limit)) = time.filter(|(start, limit)| start.elapsed() >= *limit) {
            stop.get_or_init(|| Stop::Time(limit));
        }
        stop.get().is_some()
    }

    /// A budget whose steps count towards the total only if they are [committed](Self::commit).
    pub fn tentative(&self) -> Budget {
        self.0.as_ref().map_or_else(Budget::default, |account| Budget::under(&account.terms, true))
    }

    /// Counts what a tentative budget has spent.
    pub fn commit(&self, tentative: &Budget) {
        self.spend(usize::try_from(tentative.spent()).unwrap_or(usize::MAX));
    }
}
