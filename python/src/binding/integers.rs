//! The algorithms on integers, and the check of the paper, which rests on them too.

use super::data::{Parts, Ratio, Whole};
use super::{operator::Call, read};
use crate::args::values;
use pyo3::prelude::*;
use ruelle::{CheckRow, Error, Histogram, Sign, limits};

/// Each total with its count, and the width of the bins if they hold more than one total.
type Bins = (Vec<(Ratio, u64)>, Option<Ratio>);

fn bins(histogram: &Histogram) -> Bins {
    let bins = histogram.bins().iter();
    let bins = bins.map(|bin| (Ratio(bin.value().clone()), bin.count()));
    (bins.collect(), histogram.width().cloned().map(Ratio))
}

/// A statistic to the digits asked for, and exactly if the cost is rational.
type Statistic = (Parts, Option<Ratio>);

/// The count; the sum, the sum of squares, the mean and the variance; the histogram.
#[pyfunction]
pub fn census(
    call: Call,
    max: String,
    pairs: String,
    digits: String,
) -> PyResult<(u64, [Statistic; 4], Bins)> {
    call.watch(move |h, watch| {
        let digits = read::digits(&digits)?;
        let census = h.census(read::integer("max", &max)?, read::parse("pairs", &pairs)?)?;
        let both = |value: ruelle::Value, exact: Option<_>| {
            watch.check().map(|()| (value.into(), exact.map(Ratio)))
        };
        let statistics = [
            both(census.sum(digits)?, census.exact_sum())?,
            both(
                census.sum_of_squares(digits)?,
                census.exact_sum_of_squares(),
            )?,
            both(census.mean(digits)?, census.exact_mean())?,
            both(census.variance(digits)?, census.exact_variance())?,
        ];
        Ok((census.count(), statistics, bins(census.histogram())))
    })
}

/// A statistic of a sample, with its confidence interval.
type Estimate = (f64, (f64, f64));

/// The count, the mean, the variance and the histogram.
#[pyfunction]
pub fn sample(
    call: Call,
    max: String,
    pairs: String,
    count: String,
    seed: String,
    level: String,
) -> PyResult<(u64, Estimate, Estimate, Bins)> {
    call.run(move |h| {
        let (max, pairs) = (read::integer("max", &max)?, read::parse("pairs", &pairs)?);
        let count = read::whole("count", &count, 2..=limits::SAMPLES)?;
        let seed = read::whole("seed", &seed, 0..=u64::MAX)?;
        let level = read::named("level", values::level(&level))?;
        let sample = h.sample(max, pairs, count, seed)?;
        let mean = (sample.mean(), sample.mean_interval(level)?.into());
        let variance = (sample.variance(), sample.variance_interval(level)?.into());
        Ok((sample.count(), mean, variance, bins(sample.histogram())))
    })
}

/// A quotient and the sign of its remainder.
type Division = (Whole, i8);

/// The gcd, the total cost and the divisions.
#[pyfunction]
pub fn run(
    call: Call,
    u: String,
    v: String,
    digits: String,
) -> PyResult<(Whole, Statistic, Vec<Division>)> {
    call.run(move |h| {
        let Some(algorithm) = h.system().algorithm() else {
            let cause = "only an algorithm on integers can be run; choose the standard, centered or odd system, with all its quotients";
            return Err(Error::Unsupported(cause.into()));
        };
        let (u, v) = (read::integer("u", &u)?, read::integer("v", &v)?);
        let digits = read::digits(&digits)?;
        let run = algorithm.run((&u).min(&v), (&u).max(&v))?;
        let exact = run.exact_total(h.cost()).map(Ratio);
        let total = (run.total(h.cost(), digits)?.into(), exact);
        let divisions = run.digits().iter().map(|digit| {
            let sign = if digit.sign() == Sign::Plus { 1 } else { -1 };
            (Whole(digit.quotient().clone()), sign)
        });
        Ok((Whole(run.gcd().clone()), total, divisions.collect()))
    })
}

#[derive(IntoPyObject)]
pub struct Row {
    name: String,
    verdict: String,
    reading: String,
    digits: u32,
    computed: Parts,
    expected: Parts,
    closed_form: String,
    claim: String,
    evidence: Option<String>,
}

impl From<&CheckRow> for Row {
    fn from(row: &CheckRow) -> Self {
        Self {
            name: row.name().into(),
            verdict: row.verdict().to_string(),
            reading: row.reading().to_string(),
            digits: row.agreeing_digits(),
            computed: row.computed().into(),
            expected: row.expected().into(),
            closed_form: row.closed_form().into(),
            claim: row.claim().into(),
            evidence: row.evidence().map(Into::into),
        }
    }
}

/// Whether no row failed, and the rows.
#[pyfunction]
pub fn check(
    call: Call,
    claims: Vec<(String, String)>,
    digits: String,
) -> PyResult<(bool, Vec<Row>)> {
    call.run(move |h| {
        let mut check = ruelle::check_with(h, read::digits(&digits)?)?;
        for (name, formula) in &claims {
            check = check.with_closed_form(name, formula)?;
        }
        Ok((check.passed(), check.rows().iter().map(Row::from).collect()))
    })
}
