//! One run of the command, from its words to its exit code.

use crate::failure::{Failure, Outcome, refuse};
use crate::{args, commands, output};
use std::ffi::OsString;

/// The first word is the name of the program.
pub fn main(words: impl Iterator<Item = OsString>) -> u8 {
    run(words).map_or_else(Failure::exit, |()| 0)
}

fn run(words: impl Iterator<Item = OsString>) -> Outcome<()> {
    let (cli, call) = args::read::<commands::Cli>(commands::grammar(), words)?;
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
