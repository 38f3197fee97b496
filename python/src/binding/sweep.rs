//! λ, Λ, σ or the dimension at many points, on all the threads.

use super::data::{Parts, doubt};
use super::operator::{Call, Recipe};
use super::{fault::exception, read, spectral::Point};
use crate::{args::Range, double, report::Entry};
use num_complex::Complex64;
use pyo3::prelude::*;
use rayon::prelude::*;
use ruelle::{ClosedForm, Error, Result, Transfer, Value};
use rug::{Float, float::Round, ops::AddAssignRound};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The exact points of a range `A..B:POINTS`.
#[pyfunction]
pub fn points(py: Python<'_>, name: &str, range: &str) -> PyResult<Vec<String>> {
    /// More text than this would take seconds to write.
    const MOST_BYTES: usize = 1 << 28;
    let texts = py.detach(|| {
        let range: Range = read::parse(name, range)?;
        if range.at(range.count() / 3).to_string().len() * range.count() > MOST_BYTES {
            let cause = "the points are too many for their length; choose fewer, or shorter ends";
            return read::named(name, Err(cause));
        }
        Ok(range.points().map(|x| x.to_string()).collect())
    });
    texts.map_err(exception)
}

/// What became of one point.
#[derive(IntoPyObject)]
pub struct Cell {
    s: Complex64,
    w: Complex64,
    status: &'static str,
    reason: String,
    is_real: bool,
    value: Complex64,
    /// It covers the rounding of `value`.
    error: f64,
    parts: Option<Parts>,
}

impl Cell {
    fn blank([s, w]: &[ClosedForm; 2]) -> Self {
        Self {
            s: s.to_complex64(),
            w: w.to_complex64(),
            status: "estimated",
            reason: String::new(),
            is_real: true,
            value: f64::NAN.into(),
            error: f64::NAN,
            parts: None,
        }
    }

    fn of_value(self, value: &Value) -> Self {
        let rounded = value.to_complex64();
        let center = value.to_complex();
        let gap = |x: &Float, y: f64| Float::with_val_round(64, x - y, Round::AwayZero).0;
        let mut error = gap(center.real(), rounded.re);
        error.hypot_round(&gap(center.imag(), rounded.im), Round::Up);
        error.add_assign_round(value.error(), Round::Up);
        Self {
            status: if value.is_proved() {
                "proved"
            } else {
                "estimated"
            },
            reason: doubt(value.status()).unwrap_or_default(),
            is_real: value.is_real(),
            value: rounded,
            error: error.to_f64_round(Round::Up),
            parts: Some(value.into()),
            ..self
        }
    }

    fn of_entry(self, entry: Entry) -> Self {
        let number = |text: &str| text.parse().unwrap_or(f64::NAN);
        Self {
            is_real: entry.imag.is_none(),
            value: Complex64::new(
                number(&entry.real),
                entry.imag.as_deref().map_or(0.0, number),
            ),
            error: number(&entry.error),
            reason: entry.doubt.unwrap_or_default(),
            ..self
        }
    }

    /// Input that cannot be read ends the sweep. Any other error is the fate of its point.
    fn of_error(self, error: Error) -> Result<Self> {
        let status = match error {
            Error::Parse(_) | Error::Cancelled => return Err(error),
            Error::Diverges(_) => "diverges",
            Error::Tie(_) => "tie",
            _ if error.is_refusal() => "refused",
            _ => "unreached",
        };
        let reason = error.to_string();
        Ok(Self {
            status,
            reason,
            ..self
        })
    }
}

/// (s, w), and values for names of the system file.
type Place = (Point, Vec<(String, String)>);

struct Task<'a> {
    recipe: &'a Recipe,
    function: &'a str,
    double: bool,
    digits: u32,
}

impl Task<'_> {
    fn cell(&self, h: &Transfer, (at, set): &Place) -> Result<Cell> {
        let point = read::point(at)?;
        let ([s, w], cell) = (&point, Cell::blank(&point));
        let mut h = match (!set.is_empty()).then(|| self.recipe.model(set)) {
            None => h.clone(),
            Some(Ok((system, cost))) => h.with_model(system, cost),
            Some(Err(error)) => return cell.of_error(error),
        };
        let mut digits = self.digits;
        if self.double {
            if let Some(entry) = double::entry(&h, [s, w], self.function == "pressure") {
                return Ok(cell.of_entry(entry));
            }
            (h, digits) = (h.without_proof(), double::DIGITS);
        }
        let value = match self.function {
            "pressure" => h.pressure(s, w, digits),
            "sigma" => h.sigma(w, digits),
            "dimension" => h.dimension(digits),
            _ => h.eigenvalue(s, w, digits),
        };
        match value {
            Ok(value) => Ok(cell.of_value(&value)),
            Err(error) => cell.of_error(error),
        }
    }
}

#[pyfunction]
pub fn sweep(
    call: Call,
    function: String,
    places: Vec<Place>,
    double: bool,
    digits: String,
) -> PyResult<Vec<Cell>> {
    let recipe = call.operator.get().recipe.clone();
    call.watch(move |h, watch| {
        let task = Task {
            recipe: &recipe,
            function: &function,
            double,
            digits: read::digits(&digits)?,
        };
        // Progress counts the points, not their stages.
        let (quiet, done) = (h.clone().with_progress(|_| ()), AtomicUsize::new(0));
        let quiet = quiet.with_forecast(|_| ());
        watch.show("points", 0.0);
        let counted = |place| {
            watch.check()?;
            let cell = task.cell(&quiet, place);
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            watch.show("points", done as f64 / places.len() as f64);
            cell
        };
        places.par_iter().with_max_len(1).map(counted).collect()
    })
}
