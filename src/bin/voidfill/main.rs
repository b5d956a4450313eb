//! The `voidfill` command: arguments, progress and messages around the library's public API.

mod arguments;
mod audit;
mod convert;
mod filters;
mod input;
mod log;
mod output;
mod report;
mod threads;

use std::io;
use std::panic::{self, AssertUnwindSafe};

use clap::CommandFactory;

use crate::arguments::{Arguments, Task};
use crate::log::Log;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Why a task stopped, as one line.
type Failure = String;

/// How a task ended, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    /// `--strict` met a warning, or `check` found an error.
    Faulty,
    Failed,
}

fn main() -> ! {
    let arguments = Arguments::from_command_line();
    let mut log = Log::new(&arguments.messages);
    let status = guarded(|| run(&arguments, &mut log)).unwrap_or_else(|failure| {
        log.error(&failure);
        Status::Failed
    });
    // Wrong usage has exited with 2 already. All output is flushed, and the allocator's own clean-up is only a delay.
    signal_hook::low_level::exit(match status {
        Status::Done => 0,
        Status::Failed => 1,
        Status::Faulty => 3,
    })
}

fn run(arguments: &Arguments, log: &mut Log) -> Result<Status, Failure> {
    if let Some(path) = &arguments.messages.log_file {
        log.write_to(path)?;
    }
    // The library turns a panic into a diagnostic, and `guarded` turns any other into a failure.
    if arguments.messages.verbose == 0 {
        panic::set_hook(Box::new(|_| {}));
    }
    threads::start(arguments.reading.threads.into())?;

    match &arguments.task {
        None => convert::run(arguments, log),
        Some(Task::Check(check)) => audit::check(arguments, check, log),
        Some(Task::Quantities(quantities)) => audit::quantities(arguments, quantities, log),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "voidfill", &mut script);
            output::print(|out| io::Write::write_all(out, &script)).map(|()| Status::Done)
        }
    }
}

/// Runs a task, and makes a panic in it a failure.
fn guarded<T>(task: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(task)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(format!("internal error: {}", message.unwrap_or("a panic")))
    })
}
