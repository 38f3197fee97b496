//! The `ruelle` command: arguments, output, progress and plots. The mathematics is the library's.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod failure;
mod format;
mod job;
mod model;
mod output;
mod plot;
mod progress;
mod report;

use failure::{Outcome, refuse};
use std::process::ExitCode;

/// Short jobs spend a fifth of their time in the system's allocator and its page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    run().map_or_else(failure::Failure::exit, |()| ExitCode::SUCCESS)
}

fn run() -> Outcome<()> {
    let (cli, call) = args::read::<commands::Cli>(commands::grammar())?;
    let mut output = output::Output::open(cli.common.output.as_deref())?;
    if (cli.common.system_file()).is_some_and(|file| output.replaces(file)) {
        return refuse(
            "the results would replace the system file; choose another file for --output",
        );
    }
    let shortfall = commands::run(&cli, call, &mut output)?;
    output.finish()?;
    shortfall.map_or(Ok(()), Err)
}
