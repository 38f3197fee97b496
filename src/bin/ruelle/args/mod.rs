//! The options that commands share, and the reading of the command line.

mod groups;
mod range;
mod spelling;
pub mod values;

pub use groups::{Origin, Point, Population, Region};
pub use range::Range;

use crate::failure::{Failure, Outcome};
use crate::format::Format;
use clap::error::{ContextKind, ErrorKind};
use clap::{ArgMatches, Args, FromArgMatches};
use ruelle::{Cost, Kernel, Method, Quotients, System, Words, limits};
use std::{
    error::Error,
    path::{Path, PathBuf},
};
use values::whole;

/// The end of a command's help. The tests run every example.
macro_rules! examples {
    ($($line:literal),+) => { concat!("Examples:" $(, "\n  ruelle ", $line)+) };
}
pub(crate) use examples;

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// standard, centered, odd, centered-dual, odd-dual, or a TOML file
    #[arg(long, global = true, default_value = "standard")]
    pub system: PathBuf,
    /// Keep only these quotients: `1,2`, `1..5`, `1-5`, `2..`, `2,4,..`, even, odd, primes, `m^2`, `2^m`, `1,primes`
    #[arg(long, global = true)]
    pub quotients: Option<Quotients>,
    /// Leave out the expansions that contain one of these words: '1 2 1, 2 1 2'
    #[arg(long, global = true, value_name = "WORDS")]
    pub forbid: Option<Words>,
    /// Give a name of the system file's [let] another value; may be repeated. `sweep` takes a range
    #[arg(long, global = true, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// steps, digit:M, bits, log, negative, a sum like `2*steps+bits`, or a formula of m and x like `1/m` [default: the file's, or steps]
    #[arg(long, global = true)]
    pub cost: Option<Cost>,
    /// Significant digits [default: 30]
    #[arg(long, short, global = true, value_parser = whole(1..=limits::DIGITS))]
    pub digits: Option<u32>,
    /// Estimate the error instead of proving it
    #[arg(long, global = true)]
    pub no_proof: bool,
    /// The form of the results [default: text; csv for sweep]
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// Write to this file, which is replaced whole or not at all
    #[arg(long, short, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_parser = whole(1..=limits::THREADS))]
    pub threads: Option<usize>,
    /// The budget for stored matrices, such as 512M; past it the work is matrix-free [default: 4G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = values::bytes)]
    pub memory: Option<usize>,
    /// collocation or series, each a check of the other; auto takes the faster [default: auto]
    #[arg(long, global = true)]
    pub method: Option<Method>,
    /// ifma, avx2 or portable; all give the same digits [default: RUELLE_KERNEL, or the fastest]
    #[arg(long, global = true)]
    pub kernel: Option<Kernel>,
}

impl Common {
    /// The path of the system, unless that is the name of a built-in one.
    pub fn system_file(&self) -> Option<&Path> {
        let built_in = self.system.to_string_lossy().parse::<System>();
        built_in.is_err().then_some(&self.system)
    }
}

/// The command as it was typed, with its defaults filled in and without the common options.
#[derive(Default)]
pub struct Call {
    /// The command and its operands.
    pub words: Vec<String>,
    /// Each option with its values. A switch has none.
    pub options: Vec<(String, Vec<String>)>,
}

pub fn read<Cli: FromArgMatches>(
    mut grammar: clap::Command,
    words: impl Iterator<Item = std::ffi::OsString>,
) -> Outcome<(Cli, Call)> {
    let words = spelling::regular(&grammar, words);
    let matches = grammar.try_get_matches_from_mut(words).map_err(mistake)?;
    let cli = Cli::from_arg_matches(&matches).map_err(mistake)?;
    let mut call = Call::default();
    call.record(&grammar, &matches);
    Ok((cli, call))
}

/// The library's messages quote a bad value safely and briefly; clap's would repeat it whole.
fn mistake(error: clap::Error) -> Failure {
    let (ErrorKind::ValueValidation, Some(option), Some(cause)) = (
        error.kind(),
        error.get(ContextKind::InvalidArg),
        error.source(),
    ) else {
        return Failure::Usage(error);
    };
    let option = option.to_string();
    let name = option.split(' ').next().unwrap_or_default();
    let name = name.trim_matches(['[', ']', '<', '>', '.']);
    Failure::Refused(format!("{name}: {cause}"))
}

impl Call {
    fn record(&mut self, command: &clap::Command, matches: &ArgMatches) {
        for arg in command.get_arguments().filter(|arg| !arg.is_global_set()) {
            let id = arg.get_id().as_str();
            let Ok(Some(values)) = matches.try_get_raw(id) else {
                continue;
            };
            let values = values.map(|value| value.to_string_lossy().into_owned());
            match (arg.get_long(), arg.get_action().takes_values()) {
                (None, _) => self.words.extend(values),
                (Some(name), true) => self.options.push((name.into(), values.collect())),
                (Some(name), false) if matches.get_flag(id) => {
                    self.options.push((name.into(), Vec::new()));
                }
                _ => {}
            }
        }
        if let Some((name, matches)) = matches.subcommand()
            && let Some(command) = command.find_subcommand(name)
        {
            self.words.push(name.to_owned());
            self.record(command, matches);
        }
    }
}
