//! Pieces of the messages that the parsers share.

use crate::{Error, Result, limits};

/// `text` cut to fit in a message, with control characters escaped.
pub(crate) fn excerpt(text: &str) -> String {
    const SHOWN: usize = 60;
    let mut shown = String::new();
    for (count, c) in text.trim().chars().enumerate() {
        if count == SHOWN {
            shown.push('…');
            break;
        } else if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Refuses text that is too long to be read.
pub(crate) fn check_length(text: &str) -> Result<()> {
    limits::check("the length in bytes", text.len(), 0..=limits::TEXT_BYTES)
}

/// Says in `error` which text was being read, and as what.
pub(crate) fn reading(what: &str, text: &str, error: Error) -> Error {
    let say = |cause| format!("cannot read `{}` as {what}: {cause}", excerpt(text));
    match error {
        Error::Parse(cause) => Error::Parse(say(cause)),
        Error::Limit(cause) => Error::Limit(say(cause)),
        other => other,
    }
}

/// The complaint about a `word` that is not among the `known` ones, with the nearest of them.
pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> String {
    let word = excerpt(word);
    let lower = word.to_lowercase();
    let hint = known
        .iter()
        .map(|name| (strsim::damerau_levenshtein(&lower, name), name))
        .filter(|(distance, name)| {
            3 * distance <= name.len() + 1 || (lower.len() > 2 && name.starts_with(&lower))
        })
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| format!(" (did you mean `{name}`?)"))
        .unwrap_or_default();
    let known = known.join(", ");
    format!("unknown {what} `{word}`{hint}; choose from {known}")
}

/// The value that `text` names, in any case and with `_` or a space for `-`.
pub(crate) fn choose<T: Copy>(
    what: &str,
    text: &str,
    names: &[(&str, T)],
    aliases: &[(&str, T)],
) -> Result<T> {
    check_length(text)?;
    let key = text
        .split(|c: char| c.is_whitespace() || matches!(c, '_' | '-' | '−' | '–'))
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .to_lowercase()
        .replace("centred", "centered");
    let found = names.iter().chain(aliases).find(|(name, _)| *name == key);
    found.map(|&(_, value)| value).ok_or_else(|| {
        let known: Vec<_> = names.iter().map(|&(name, _)| name).collect();
        Error::Parse(unknown(what, text, &known))
    })
}

/// Stores a big number as a string, which no reader will round.
#[cfg(feature = "serde")]
pub(crate) mod as_text {
    use std::{fmt::Display, str::FromStr};

    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(x: &impl Display, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(x)
    }

    pub fn deserialize<'a, D, T>(from: D) -> Result<T, D::Error>
    where
        D: Deserializer<'a>,
        T: FromStr<Err: Display>,
    {
        String::deserialize(from)?.parse().map_err(Error::custom)
    }
}
