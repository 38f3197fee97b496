//! Options whose text may mention a name of `--set`, as in `--quotients 1..N`.

use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// A name, and a value for it.
pub type Setting = (String, String);

/// The text of an option, with what it reads as while no name in it has a value.
#[derive(Clone)]
pub struct Template<T> {
    text: String,
    plain: Result<T>,
}

/// The text as names and what lies between them.
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let is_name = first.is_ascii_alphabetic();
        let ends = |c: char| match is_name {
            true => !(c.is_ascii_alphanumeric() || c == '_'),
            false => c.is_ascii_alphabetic(),
        };
        let (piece, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        pieces.push(piece);
        rest = after;
    }
    pieces
}

pub fn mentions(text: &str, name: &str) -> bool {
    pieces(text)
        .iter()
        .any(|piece| piece.eq_ignore_ascii_case(name))
}

/// The text with the value of each name in its place. A value is in parentheses, unless it is a whole
/// number that no digit or point comes before.
pub fn filled(text: &str, settings: &[Setting]) -> String {
    let mut result = String::new();
    for piece in pieces(text) {
        let follows_digit =
            !result.ends_with("..") && result.ends_with(|c: char| c.is_ascii_digit() || c == '.');
        match settings
            .iter()
            .find(|set| set.0.eq_ignore_ascii_case(piece))
        {
            Some((_, value)) if !follows_digit && value.bytes().all(|c| c.is_ascii_digit()) => {
                result += value
            }
            Some((_, value)) => result += &format!("({value})"),
            None => result += piece,
        }
    }
    result
}

impl<T: FromStr<Err = Error> + Clone> Template<T> {
    pub fn of(value: T) -> Self {
        let (text, plain) = (String::new(), Ok(value));
        Self { text, plain }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it needs a value for that name. Text that can be read as it stands needs none.
    pub fn needs(&self, name: &str) -> bool {
        self.plain.is_err() && mentions(&self.text, name)
    }

    /// An error starts with the name of the `option`.
    pub fn with(&self, option: &str, settings: &[Setting]) -> Result<T> {
        let value = self
            .plain
            .clone()
            .or_else(|_| filled(&self.text, settings).parse());
        value.map_err(|cause| Error::Parse(format!("{option}: {cause}")))
    }
}

impl<T: FromStr<Err = Error>> FromStr for Template<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (text, plain) = (text.to_owned(), text.parse());
        Ok(Self { text, plain })
    }
}

impl<T: fmt::Display> fmt::Display for Template<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.plain {
            Ok(value) => value.fmt(f),
            Err(_) => f.write_str(&self.text),
        }
    }
}

#[test]
fn a_value_never_joins_a_number() {
    let settings = [("N".into(), "12".into()), ("a".into(), "1/3".into())];
    assert_eq!(
        filled("1..n, 2N, tan(a), n2", &settings),
        "1..12, 2(12), tan((1/3)), n2"
    );
}
