//! Parses words by a grammar, and records what they said.

use super::range::Range;
use super::spelling;
use super::values::is_dimension;
use crate::{ClosedForm, Error, Result};
use clap::error::{ContextKind, ErrorKind};
use clap::{ArgMatches, FromArgMatches, Parser, parser::ValueSource};
use std::any::TypeId;
use std::error::Error as _;
use std::ffi::OsString;

/// A command as it was given.
#[derive(Clone, Default)]
pub struct Call {
    /// The command and its operands.
    pub words: Vec<String>,
    /// The command's own options with their values, defaults included. A switch has no value.
    pub options: Vec<(String, Vec<String>)>,
    /// The common options that were given, with their values.
    pub common: Vec<(String, Vec<String>)>,
    /// All words but the common options, in the form that clap reads.
    pub own: Vec<OsString>,
}

impl Call {
    /// Whether s was given as the word `dimension`.
    pub fn is_at_dimension(&self) -> bool {
        (self.options.iter())
            .any(|(name, values)| name == "s" && values.iter().any(|text| is_dimension(text)))
    }

    /// Whether the command has a value for its option of that name.
    pub fn has(&self, name: &str) -> bool {
        self.options.iter().any(|option| option.0 == name)
    }
}

/// The inner error is a refused value. The outer one is clap's help, or its account of a misuse.
pub fn parse<T: FromArgMatches>(
    mut grammar: clap::Command,
    words: impl IntoIterator<Item = impl Into<OsString>>,
) -> Result<Result<(T, Call)>, clap::Error> {
    let [regular, common, operands] =
        spelling::normalise(&grammar, words.into_iter().map(Into::into));
    let own = [&regular[..], &operands].concat();
    let words = [regular, common, operands].concat();
    let program = ["ruelle".into()].into_iter();
    let matches = match grammar.try_get_matches_from_mut(program.chain(words)) {
        Ok(matches) => matches,
        Err(error) => return refused_value(&error).map(Err).ok_or(error),
    };
    let mut call = Call {
        own,
        ..Call::default()
    };
    call.record(&grammar, &matches);
    Ok(Ok((T::from_arg_matches(&matches)?, call)))
}

/// As [`parse`], for callers that have no use for the usage of a command line. The options of those
/// names have the `given` numbers, whatever their text is.
pub fn parse_with<T: Parser>(
    words: impl IntoIterator<Item = impl Into<OsString>>,
    given: &[(String, ClosedForm)],
) -> Result<(T, Call)> {
    let grammar = given.iter().fold(T::command(), with_number);
    parse(grammar, words).map_err(|misuse| {
        let text = misuse.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default();
        Error::Parse(cause.trim_start_matches("error: ").into())
    })?
}

/// The grammar in which one option has that number for its value.
fn with_number(command: clap::Command, given: &(String, ClosedForm)) -> clap::Command {
    let replaced = |arg: clap::Arg| {
        let (kind, number) = (arg.get_value_parser().type_id(), given.1.clone());
        match arg.get_long() == Some(&given.0) {
            true if kind == TypeId::of::<ClosedForm>() => {
                arg.value_parser(move |_: &str| Ok::<_, Error>(number.clone()))
            }
            true if kind == TypeId::of::<Range>() => arg.value_parser(move |_: &str| {
                Ok::<_, Error>(Range::between(number.clone(), number.clone()))
            }),
            true => arg.value_parser(|_: &str| {
                Err::<String, _>("this takes an exact number, and no result with an error")
            }),
            false => arg,
        }
    };
    command
        .mut_args(replaced)
        .mut_subcommands(|inner| with_number(inner, given))
}

/// The library's messages quote a bad value safely and briefly, whereas clap would repeat it whole.
fn refused_value(error: &clap::Error) -> Option<Error> {
    let cause = (error.source()).filter(|_| error.kind() == ErrorKind::ValueValidation)?;
    let option = error.get(ContextKind::InvalidArg)?.to_string();
    let name = option.split(' ').next()?;
    let name = name.trim_matches(['[', ']', '<', '>', '.']);
    Some(Error::Parse(format!("{name}: {cause}")))
}

impl Call {
    fn record(&mut self, command: &clap::Command, matches: &ArgMatches) {
        for arg in command.get_arguments() {
            let id = arg.get_id().as_str();
            let Ok(Some(values)) = matches.try_get_raw(id) else {
                continue;
            };
            let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
            let takes_values = arg.get_action().takes_values();
            let values = values.filter(|_| takes_values);
            let values = values.map(|value| value.to_string_lossy().into_owned());
            match (arg.get_long(), arg.is_global_set()) {
                (None, _) => self.words.extend(values),
                (Some(name), true) if is_given => self.common.push((name.into(), values.collect())),
                (Some(name), false) if is_given || takes_values => {
                    self.options.push((name.into(), values.collect()));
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
