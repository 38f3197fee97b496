//! Turns what people type into what clap expects.

use clap::{Arg, Command, ValueHint};
use std::ffi::OsString;

/// Word processors put these in the place of hyphens.
const DASHES: [char; 3] = ['−', '–', '—'];

/// Lowers the case of commands, options and listed choices, and trims spaces. Each option is joined
/// to its value, so that the value may start with a minus. Paths stay as they are.
pub fn regular(root: &Command, words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.peekable();
    let mut regular: Vec<OsString> = words.next().into_iter().collect();
    let mut command = root;
    while let Some(word) = words.next() {
        let Some(text) = word.to_str() else {
            regular.push(word);
            continue;
        };
        let known = |name: &str| {
            let mut args = command.get_arguments().chain(root.get_arguments());
            args.find(|arg| arg.get_long() == Some(name))
        };
        // `-s` is taken for `--s`.
        let one_dash = text.strip_prefix('-').and_then(|name| match name {
            "d" | "D" => Some("digits"),
            _ => known(&name.to_lowercase()).map(|_| name),
        });
        if text == "--" || text == "-o" {
            let untouched = if text == "--" { usize::MAX } else { 1 };
            regular.push(word);
            regular.extend(words.by_ref().take(untouched));
        } else if let Some(option) = long_option(text).or(one_dash) {
            let (name, attached) = match option.split_once('=') {
                Some((name, value)) => (name, Some(value.into())),
                None => (option, None),
            };
            let name = name.trim().to_lowercase().replace('_', "-");
            let arg = known(&name);
            let wants_value = arg.is_some_and(|arg| arg.get_action().takes_values());
            let is_value = |next: &OsString| !next.as_encoded_bytes().starts_with(b"--");
            let mut joined = OsString::from(format!("--{name}"));
            if let Some(given) = attached.or_else(|| words.next_if(|w| wants_value && is_value(w)))
            {
                joined.push("=");
                joined.push(value(arg, given));
            }
            regular.push(joined);
        } else if command.has_subcommands() && !text.starts_with('-') {
            let name = text.trim().to_lowercase();
            command = command.find_subcommand(&name).unwrap_or(command);
            regular.push(name.into());
        } else {
            regular.push(value(command.get_positionals().next(), word));
        }
    }
    regular
}

fn long_option(word: &str) -> Option<&str> {
    let rest = word.trim_start().strip_prefix("--").or_else(|| {
        let rest = word.strip_prefix(DASHES)?;
        Some(rest.strip_prefix(DASHES).unwrap_or(rest))
    })?;
    rest.starts_with(char::is_alphabetic).then_some(rest)
}

fn value(arg: Option<&Arg>, given: OsString) -> OsString {
    match (arg, given.to_str()) {
        (Some(arg), Some(text)) if arg.get_value_hint() != ValueHint::AnyPath => {
            if arg.get_possible_values().is_empty() {
                text.trim().into()
            } else {
                text.trim().to_lowercase().into()
            }
        }
        _ => given,
    }
}
