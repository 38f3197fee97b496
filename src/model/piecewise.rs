//! Observables as text: a formula of x and m, or a cost, perhaps on some states or intervals only.

use super::{Cost, Real};
use crate::formula::text::{check_length, excerpt};
use crate::formula::{Definitions, Expr};
use crate::{Error, Result, limits};
use std::str::FromStr;

/// A sum of cases, each of which is 0 outside its domain: `x on 0..1/2; 1 - x on 1/2..1`, or `x in low`.
#[derive(Clone)]
pub(crate) struct PiecewiseFunction {
    pub text: String,
    pub cases: Vec<Case>,
}

#[derive(Clone)]
pub(crate) struct Case {
    pub cost: Cost,
    /// The same function as a formula of x and m, unless it is written with a named cost.
    pub formula: Option<Expr>,
    pub interval: Option<[Real; 2]>,
    /// The names of the states on which it holds, or none if it holds on all.
    pub states: Vec<String>,
}

/// Reads the ends of an interval that is not empty.
pub(crate) fn interval([lo, hi]: [&str; 2]) -> Result<[Real; 2]> {
    let end = |text| Definitions::default().formula("an end of an interval", text, &[]);
    let ends = [end(lo)?, end(hi)?].each_ref().map(Real::of);
    match (&ends[1] - &ends[0]).is_positive() {
        true => Ok(ends),
        false => Err(Error::Hypothesis(format!(
            "the interval {}..{} is empty or a point, or an end has no value; give its lower end first",
            excerpt(lo),
            excerpt(hi)
        ))),
    }
}

/// The texts of the two ends of `A..B`.
pub(crate) fn split_interval(text: &str) -> Result<[&str; 2]> {
    match text.split_once("..") {
        Some((lo, hi)) if !hi.starts_with('.') => Ok([lo, hi]),
        _ => Err(Error::Parse(format!(
            "`{}` is not an interval; write its ends as in 0..0.25",
            excerpt(text)
        ))),
    }
}

impl Cost {
    /// Its value, if it is written as a constant.
    pub(crate) fn as_constant(&self) -> Option<Expr> {
        let parts = self.irrational.iter().cloned();
        (self.is_constant())
            .then(|| parts.fold(Expr::number(&self.constant), |a, b| a.join(Expr::Add, b)))
    }
}

impl Case {
    fn read(text: &str) -> Result<Self> {
        let (mut body, mut ends, mut states) = (text, None, Vec::new());
        if let Some((before, names)) = text.split_once(" in ") {
            (body, states) = (
                before,
                names.split(',').map(|name| name.trim().into()).collect(),
            );
        } else if let Some((before, domain)) = text.split_once(" on ") {
            (body, ends) = (before, Some(interval(split_interval(domain)?)?));
        }
        let cost: Cost = body.parse().map_err(|error| match error {
            Error::Parse(cause) => Error::Parse(cause.replacen("as a cost", "as an observable", 1)),
            other => other,
        })?;
        let formula = Definitions::default().formula("an observable", body, &["x", "m"]);
        Ok(Self {
            formula: formula.ok().or(cost.as_constant()),
            cost,
            interval: ends,
            states,
        })
    }

    /// Whether it holds on the state of that name. The parts and copies of a state start with its name.
    pub fn holds_on(&self, state: &str) -> bool {
        self.states.is_empty() || self.states.iter().any(|name| Self::names(name, state))
    }

    pub fn names(name: &str, state: &str) -> bool {
        let rest = state.strip_prefix(name).filter(|_| !name.is_empty());
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
    }

    pub fn is_everywhere(&self) -> bool {
        self.interval.is_none() && self.states.is_empty()
    }

    fn is_apart_from(&self, other: &Self) -> bool {
        match (&self.interval, &other.interval) {
            (Some(a), Some(b)) => a[1].is_at_most(&b[0]) || b[1].is_at_most(&a[0]),
            _ => {
                !self.states.is_empty()
                    && !other.states.iter().any(|name| self.holds_on(name))
                    && !self.states.iter().any(|name| other.holds_on(name))
            }
        }
    }
}

impl PiecewiseFunction {
    /// Its one case, if that holds everywhere.
    pub fn whole(&self) -> Option<&Case> {
        self.cases.first().filter(|case| case.is_everywhere())
    }
}

impl FromStr for PiecewiseFunction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        check_length(text)?;
        limits::check(
            "the number of cases",
            text.split(';').count(),
            1..=limits::LETTERS,
        )?;
        let cases = text
            .split(';')
            .map(Case::read)
            .collect::<Result<Vec<_>>>()?;
        let is_new = |k: usize| {
            cases[..k]
                .iter()
                .all(|earlier| earlier.is_apart_from(&cases[k]))
        };
        let text = excerpt(text);
        match (0..cases.len()).all(is_new) {
            true => Ok(Self { text, cases }),
            false => Err(Error::Parse(format!(
                "two cases of the observable `{text}` overlap; give each its own interval with `on`, or each its own states with `in`"
            ))),
        }
    }
}
