//! The two promises, held against release 72fb3d8: its programs and command lines keep working,
//! and its system files and saved values open whole.
//!
//! `frozen/` holds what that release's code printed. Nothing in `frozen/`, `examples/`, `systems/`
//! or `api.rs` may be edited to make a test pass; a later release adds copies of its own.

mod api;
mod commands;
mod compare;
mod examples;
mod saved;

/// The records of a frozen file: a line that starts with `$ `, and the text under it.
fn records(file: &str) -> impl Iterator<Item = (&str, &str)> {
    let records = file.strip_prefix("$ ").unwrap().split("\n$ ");
    records.map(|record| record.split_once('\n').unwrap_or((record, "")))
}

fn record<'a>(file: &'a str, name: &str) -> &'a str {
    records(file).find(|record| record.0 == name).unwrap().1
}
