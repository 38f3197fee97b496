//! `ruelle._native`: the library's calls and the command, for the Python in `python/ruelle`.
//!
//! Arguments arrive as text and are read as the command reads them. Results leave as plain data.

#![forbid(unsafe_code)]

mod binding;

// The command's modules refer to each other from the root of their crate.
#[path = "../../src/bin/ruelle/args/mod.rs"]
mod args;
#[path = "../../src/bin/ruelle/commands/mod.rs"]
mod commands;
#[path = "../../src/bin/ruelle/entry.rs"]
mod entry;
#[path = "../../src/bin/ruelle/failure.rs"]
mod failure;
#[path = "../../src/bin/ruelle/format/mod.rs"]
mod format;
#[path = "../../src/bin/ruelle/job.rs"]
mod job;
#[path = "../../src/bin/ruelle/model.rs"]
mod model;
#[path = "../../src/bin/ruelle/output.rs"]
mod output;
#[path = "../../src/bin/ruelle/plot/mod.rs"]
mod plot;
#[path = "../../src/bin/ruelle/progress.rs"]
mod progress;
#[path = "../../src/bin/ruelle/report.rs"]
mod report;

// `sweep(double=True)` must give the command's digits, and this module is private to `commands`.
#[allow(clippy::duplicate_mod)]
#[path = "../../src/bin/ruelle/commands/double.rs"]
mod double;
