//! The `ruelle` command: arguments, output, progress and plots. The mathematics is the library's.

#![forbid(unsafe_code)]

// python/src/lib.rs has the same list, for the command in the wheel.
mod args;
mod commands;
mod entry;
mod failure;
mod format;
mod job;
mod model;
mod output;
mod plot;
mod progress;
mod report;

use std::process::ExitCode;

/// Short jobs spend a fifth of their time in the system's allocator and its page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    entry::main(std::env::args_os()).into()
}
