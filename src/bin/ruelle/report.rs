//! Results as the formats see them: named numbers, perhaps a table, and notes.

use ruelle::{Status, Value};
use std::fmt;

#[derive(Default)]
pub struct Report {
    /// Replaces the system and the cost, where the results do not depend on them.
    pub title: Option<String>,
    pub values: Vec<Entry>,
    pub table: Option<Table>,
    /// The table shows every value, so that only JSON lists them as well.
    pub table_holds_values: bool,
    /// What a reader must know so as not to misread the numbers.
    pub notes: Vec<String>,
    /// Why the exit code is 1, though there are results to print.
    pub shortfall: Option<String>,
}

pub struct Entry {
    pub name: String,
    pub real: String,
    pub imag: Option<String>,
    pub error: String,
    /// Why the error is only an estimate, if it is.
    pub doubt: Option<String>,
    /// Further keys of its JSON.
    pub extra: Vec<(&'static str, serde_json::Value)>,
}

pub struct Table {
    /// Its key in JSON.
    pub name: &'static str,
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

pub enum Cell {
    Empty,
    /// Words, which every format escapes.
    Text(String),
    /// A number that JSON keeps in a string, so that no reader rounds it.
    Number(String),
    Count(u64),
    Float(f64),
    /// A number with no error bound, of which only JSON shows more than six digits.
    Rough(f64),
}

impl Report {
    pub fn of(values: impl IntoIterator<Item = Entry>) -> Self {
        Self {
            values: values.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn single(name: &str, value: &Value) -> Self {
        Self::of([Entry::new(name, value)])
    }

    /// The values that are to be listed apart from the table.
    pub fn listed(&self) -> &[Entry] {
        if self.table_holds_values {
            &[]
        } else {
            &self.values
        }
    }

    pub fn with_table(
        mut self,
        name: &'static str,
        columns: &[&'static str],
        rows: Vec<Vec<Cell>>,
    ) -> Self {
        let columns = columns.to_vec();
        self.table = Some(Table {
            name,
            columns,
            rows,
        });
        self
    }

    pub fn with_zeros_noted(self) -> Self {
        let is_doubtful = |entry: &Entry| {
            entry.real == "0"
                && entry.imag.as_ref().is_none_or(|im| im == "0")
                && entry.error != "0"
        };
        match self.listed().iter().any(is_doubtful) {
            true => self.with_note(
                "A 0 that has an error could not be told from zero, and may not be zero.",
            ),
            false => self,
        }
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl Entry {
    pub fn new(name: impl fmt::Display, value: &Value) -> Self {
        Self {
            imag: value.imag_text().map(str::to_owned),
            error: value.error_text().to_owned(),
            doubt: doubt(value.status()),
            ..Self::exact(name, value.real_text())
        }
    }

    pub fn exact(name: impl fmt::Display, number: impl fmt::Display) -> Self {
        Self {
            name: name.to_string(),
            real: number.to_string(),
            imag: None,
            error: "0".to_owned(),
            doubt: None,
            extra: Vec::new(),
        }
    }

    /// An estimate in double precision, rounded at the second digit of its error.
    pub fn rough(name: &str, value: f64, error: f64, reason: &str) -> Self {
        let mut entry = Self::exact(name, Cell::Float(value));
        if error.is_normal() {
            let places = (1.0 - error.log10().floor()).max(0.0) as usize;
            (entry.real, entry.error) = (format!("{value:.places$}"), format!("{error:.places$}"));
        }
        entry.doubt = Some(reason.to_owned());
        entry
    }

    /// With a further key in its JSON, unless the value is null.
    pub fn with(mut self, key: &'static str, value: impl Into<serde_json::Value>) -> Self {
        self.extra.push((key, value.into()));
        self
    }

    pub fn verdict(&self) -> &'static str {
        match self.doubt {
            None => "proved",
            Some(_) => "estimated",
        }
    }

    /// The verdict with its reason.
    pub fn label(&self) -> String {
        let reason = self.doubt.as_ref().map(|reason| format!(" ({reason})"));
        format!("{}{}", self.verdict(), reason.unwrap_or_default())
    }

    /// The whole number, with each part written by `part`.
    pub fn number(&self, part: impl Fn(&str) -> String) -> String {
        let real = part(&self.real);
        match self.imag.as_deref().map(|im| (im, im.strip_prefix('-'))) {
            None => real,
            Some((_, Some(im))) => format!("{real} - {}i", part(im)),
            Some((im, None)) => format!("{real} + {}i", part(im)),
        }
    }
}

pub fn doubt(status: &Status) -> Option<String> {
    match status {
        Status::Proved => None,
        Status::Estimated(reason) => Some(reason.clone()),
        _ => Some("it is not proved".to_owned()),
    }
}

impl Cell {
    pub fn text(words: impl fmt::Display) -> Self {
        Self::Text(words.to_string())
    }

    pub fn number(number: impl fmt::Display) -> Self {
        Self::Number(number.to_string())
    }
}

/// The content, before any escaping.
impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Number(text) => f.write_str(text),
            Self::Count(count) => write!(f, "{count}"),
            Self::Float(x) if *x == 0.0 || (1e-5..1e15).contains(&x.abs()) => write!(f, "{x}"),
            Self::Float(x) => write!(f, "{x:e}"),
            Self::Rough(x) => Self::Float(format!("{x:.5e}").parse().unwrap_or(*x)).fmt(f),
        }
    }
}
