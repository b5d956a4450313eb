//! Passes progress from the working threads to the caller's callback, which may cancel the conversion.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError, mpsc};

/// How far a conversion has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many elements are finished.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

/// The caller stopped a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the conversion was cancelled")]
#[non_exhaustive]
pub struct Cancelled;

/// Passes items from many threads to one callback. A thread that finds the callback busy queues its item and goes
/// on, so no thread waits on the caller's code, even if that code uses the same pool.
pub struct CallbackQueue<T, F> {
    sender: mpsc::Sender<T>,
    consumer: Mutex<Consumer<T, F>>,
}

struct Consumer<T, F> {
    waiting: mpsc::Receiver<T>,
    callback: F,
    progress: Progress,
    flow: ControlFlow<()>,
}

impl<T, F: FnMut(T, Progress) -> ControlFlow<()>> CallbackQueue<T, F> {
    pub fn new(total: usize, callback: F) -> Self {
        let (sender, waiting) = mpsc::channel();
        let consumer =
            Consumer { waiting, callback, progress: Progress { done: 0, total }, flow: ControlFlow::Continue(()) };
        CallbackQueue { sender, consumer: Mutex::new(consumer) }
    }

    /// Queues `item`, and runs the callback unless it is busy. Only a call that finds it free learns of a `Break`.
    pub fn send(&self, item: T) -> ControlFlow<()> {
        self.sender.send(item).expect("the queue holds the receiver");
        self.consumer.try_lock().map_or(ControlFlow::Continue(()), |mut consumer| consumer.drain())
    }

    /// Passes on what is still queued, unless the callback has cancelled.
    pub fn finish(self) -> Result<(), Cancelled> {
        self.consumer.into_inner().unwrap_or_else(PoisonError::into_inner).drain().continue_value().ok_or(Cancelled)
    }
}

impl<T, F: FnMut(T, Progress) -> ControlFlow<()>> Consumer<T, F> {
    fn drain(&mut self) -> ControlFlow<()> {
        while self.flow.is_continue()
            && let Ok(item) = self.waiting.try_recv()
        {
            self.progress.done += 1;
            self.flow = (self.callback)(item, self.progress);
        }
        self.flow
    }
}
