//! Results as the formats and Python see them: named numbers, perhaps a table, and notes.

use crate::{Distribution, Eigenpair, Error, Exact, HeavyTail, Result, Statement, Value};
use num_complex::Complex64;
use rug::Rational;
use std::fmt;

/// The answer to a [request](super::Request).
#[derive(Default)]
#[non_exhaustive]
pub struct Report {
    /// The named results.
    pub values: Vec<Entry>,
    /// The table, if the command has one.
    pub table: Option<Table>,
    /// What a reader must know so as not to misread the numbers.
    pub notes: Vec<String>,
    /// The finished text of a plot, as SVG, or of a b-file.
    pub document: Option<String>,
    /// The points of each curve of a plot.
    pub curves: Vec<Vec<(f64, f64)>>,
    /// The words of a plot, and the way in which each of its curves is drawn.
    pub legend: Option<Legend>,
    /// The object behind the results, if more can be computed from it.
    pub solution: Option<Solution>,
    /// Why the command fails, although there are results to print.
    pub failure: Option<String>,
    /// Whether that failure lies in the input.
    pub(super) is_refusal: bool,
    /// A title in the place of the system and the cost, for results that do not depend on them.
    pub(super) title: Option<String>,
    /// Whether the table shows every value, so that only JSON lists them as well.
    pub(super) table_holds_values: bool,
}

/// All that is needed to draw the curves of a plot elsewhere.
#[derive(Clone)]
#[non_exhaustive]
pub struct Legend {
    /// The title.
    pub title: String,
    /// The names of the horizontal and the vertical axis.
    pub axes: [String; 2],
    /// The label of each curve, which may be empty, and its mark: `line`, `dots` or `bars`.
    pub curves: Vec<(String, &'static str)>,
}

/// A result that can be evaluated further.
pub enum Solution {
    /// An eigenfunction.
    Eigenpair(Box<Eigenpair>),
    /// The asymptotic law of the cost.
    Distribution(Box<Distribution>),
    /// The same, for a total that its largest quotient dominates.
    HeavyTail(Box<HeavyTail>),
}

/// One named number with its error.
#[derive(Clone)]
#[non_exhaustive]
pub struct Entry {
    /// The name under which it is printed.
    pub name: String,
    /// The real part, as it is printed.
    pub real: String,
    /// The imaginary part, as it is printed, unless the number is real.
    pub imag: Option<String>,
    /// The error, as it is printed.
    pub error: String,
    /// Why the error is only an estimate, if it is.
    pub reason: Option<String>,
    /// The measure that a statistic belongs to, where that is not the one that its name implies.
    pub measure: Option<&'static str>,
    /// The number with all its bits, unless it was only counted or only computed in doubles.
    pub value: Option<Value>,
    /// The number itself, if it is known to be rational.
    pub exact: Option<Rational>,
    /// The number in double precision.
    pub rounded: Complex64,
    /// An object with further fields of its JSON.
    pub extra: serde_json::Value,
}

/// Rows of cells under named columns.
#[derive(Clone)]
#[non_exhaustive]
pub struct Table {
    /// Its key in JSON.
    pub name: &'static str,
    /// The names of the columns.
    pub columns: Vec<String>,
    /// The rows, each with one cell for each column.
    pub rows: Vec<Vec<Cell>>,
}

/// One cell of a table. It displays its content, before any escaping.
#[derive(Clone)]
pub enum Cell {
    /// No content.
    Empty,
    /// Words or a formula, which every format escapes.
    Text(String),
    /// A decimal or a fraction. JSON keeps it in a string, so that no reader rounds it.
    Number(String),
    /// A rational number, which is printed likewise.
    Exact(Rational),
    /// A result, of which the real part is printed likewise.
    Entry(Box<Entry>),
    /// A count.
    Count(u64),
    /// A double.
    Float(f64),
    /// A double with no error bound. Only JSON shows more than six digits of it.
    Rough(f64),
}

impl Report {
    pub(super) fn of(values: impl IntoIterator<Item = Entry>) -> Self {
        Self {
            values: values.into_iter().collect(),
            ..Self::default()
        }
    }

    pub(super) fn single(name: &str, value: &Value) -> Self {
        Self::of([Entry::new(name, value)])
    }

    /// The values that are to be listed apart from the table.
    pub(super) fn listed(&self) -> &[Entry] {
        if self.table_holds_values {
            &[]
        } else {
            &self.values
        }
    }

    pub(super) fn with_table(
        mut self,
        name: &'static str,
        columns: &[impl ToString],
        rows: Vec<Vec<Cell>>,
    ) -> Self {
        let columns = columns.iter().map(ToString::to_string).collect();
        self.table = Some(Table {
            name,
            columns,
            rows,
        });
        self
    }

    /// Adds the derivative of each value in a parameter, under a name such as `integral_a`.
    pub(super) fn with_responses<'a>(
        mut self,
        parameter: &str,
        responses: impl IntoIterator<Item = &'a Value>,
    ) -> Result<Self> {
        let entry = |(of, response): (&Entry, _)| Entry {
            measure: of.measure,
            ..Entry::new(format!("{}_{parameter}", of.name), response)
        };
        let entries = Vec::from_iter(self.values.iter().zip(responses).map(entry));
        if let Some(entry) = entries
            .iter()
            .find(|new| self.values.iter().any(|old| old.name == new.name))
        {
            return Err(Error::Unsupported(format!(
                "`{}` would name two values; rename the parameter",
                entry.name
            )));
        }
        self.values.extend(entries);
        Ok(self)
    }

    /// The points of a plot, without its picture.
    pub(super) fn into_data(mut self) -> Self {
        self.document = None;
        let note = |Legend { axes: [x, y], .. }| {
            format!("x is {x}, and y is {y}. The points are not proved.")
        };
        self.notes.extend(self.legend.take().map(note));
        self
    }

    pub(super) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl Entry {
    /// A multiprecision result under a name.
    pub fn new(name: impl fmt::Display, value: &Value) -> Self {
        Self {
            real: value.real_text().to_owned(),
            imag: value.imag_text().map(str::to_owned),
            error: value.error_text().to_owned(),
            reason: value.status().reason(),
            value: Some(value.clone()),
            ..Self::double(name, value.to_complex64())
        }
    }

    /// A double under a name. Its texts are still to be filled in.
    pub(super) fn double(name: impl fmt::Display, rounded: Complex64) -> Self {
        Self {
            name: name.to_string(),
            real: String::new(),
            imag: None,
            error: "0".to_owned(),
            reason: None,
            measure: None,
            value: None,
            exact: None,
            rounded,
            extra: serde_json::json!({}),
        }
    }

    pub(super) fn exact(name: &str, number: impl Into<Rational>) -> Self {
        let number = number.into();
        let entry = Self::double(name, number.to_f64().into());
        Self {
            real: number.to_string(),
            exact: Some(number),
            ..entry
        }
    }

    /// An estimate in double precision, printed as far as the second digit of its error.
    pub(super) fn rough(name: &str, value: f64, error: f64, reason: &str) -> Self {
        let mut entry = Self::double(name, value.into());
        (entry.real, entry.reason) = (Cell::Float(value).to_string(), Some(reason.to_owned()));
        if error.is_normal() {
            let places = (1.0 - error.log10().floor()).max(0.0) as usize;
            (entry.real, entry.error) = (format!("{value:.places$}"), format!("{error:.places$}"));
        }
        entry
    }

    /// Adds a field to its JSON. A null is left out there.
    pub(super) fn with(mut self, key: &str, value: impl Into<serde_json::Value>) -> Self {
        self.extra[key] = value.into();
        self
    }

    /// Says in its JSON whether the law that it belongs to is a theorem or a conjecture.
    pub(super) fn of_law(self, statement: Option<&Statement>) -> Self {
        match statement.map(Statement::is_theorem) {
            Some(is_theorem) => self.with("law", if is_theorem { "theorem" } else { "conjecture" }),
            None => self,
        }
    }

    /// The note that belongs to this number alone, if it has one.
    pub fn note(&self) -> Option<&'static str> {
        let is_zero = self.real == "0" && self.imag.as_ref().is_none_or(|im| im == "0");
        (is_zero && self.error != "0")
            .then_some("A 0 that has an error could not be told from zero, and may not be zero.")
    }

    pub(super) fn status(&self) -> &'static str {
        if self.reason.is_none() {
            "proved"
        } else {
            "estimated"
        }
    }

    /// The status with its reason, and the measure.
    pub(super) fn label(&self) -> String {
        let mut label = self.status().to_owned();
        label.extend(self.reason.iter().map(|reason| format!(" ({reason})")));
        label.extend(self.measure.map(|measure| format!(", for {measure}")));
        label
    }

    /// The complex number, with each of its parts written by `part`.
    pub(super) fn number(&self, part: impl Fn(&str) -> String) -> String {
        let real = part(&self.real);
        match self.imag.as_deref().map(|im| (im, im.strip_prefix('-'))) {
            None => real,
            Some((_, Some(im))) => format!("{real} - {}i", part(im)),
            Some((im, None)) => format!("{real} + {}i", part(im)),
        }
    }
}

impl Cell {
    pub(super) fn text(words: impl fmt::Display) -> Self {
        Self::Text(words.to_string())
    }

    /// A decimal or a fraction stays a number. Anything else, such as `-log(2)`, becomes text.
    pub(super) fn number(number: impl fmt::Display) -> Self {
        let text = number.to_string();
        let is_whole = |part: &str| part.bytes().all(|c| c.is_ascii_digit());
        let unsigned = text.trim_start_matches('-');
        match unsigned.splitn(2, '/').all(is_whole) || text.parse::<f64>().is_ok() {
            true => Self::Number(text),
            false => Self::Text(text),
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Number(text) => f.write_str(text),
            Self::Exact(x) => write!(f, "{}", Exact::from(x)),
            Self::Entry(entry) => f.write_str(&entry.real),
            Self::Count(count) => write!(f, "{count}"),
            Self::Float(x) if *x == 0.0 || (1e-5..1e15).contains(&x.abs()) => write!(f, "{x}"),
            Self::Float(x) => write!(f, "{x:e}"),
            Self::Rough(x) => Self::Float(format!("{x:.5e}").parse().unwrap_or(*x)).fmt(f),
        }
    }
}
