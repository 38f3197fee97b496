//! The algorithms themselves: on every pair, on random pairs, and on one.

use crate::args::Population;
use crate::args::values::{integer, level, whole};
use crate::failure::{Outcome, refuse};
use crate::job::{Compute, Job};
use crate::report::{Cell, Entry, Report};
use clap::Args;
use ruelle::{Exact, Histogram, Sign, Value, limits};
use rug::{Integer, Rational};

#[derive(Args)]
pub struct Summary {
    /// Leave out the table; CSV then holds the values
    #[arg(long)]
    pub summary: bool,
}

impl Summary {
    fn add(&self, histogram: &Histogram, report: Report) -> Report {
        if self.summary {
            return report;
        }
        let exact = |x: Rational| Cell::number(Exact::from(x));
        let rows = histogram.bins().iter().map(|bin| {
            let below = histogram.width().map(|width| width.clone() + bin.value());
            let totals = [bin.value().clone()].into_iter().chain(below).map(exact);
            totals.chain([Cell::Count(bin.count())]).collect()
        });
        let columns: &[_] = match histogram.width() {
            None => &["total", "count"],
            Some(_) => &["from", "below", "count"],
        };
        report.with_table("histogram", columns, rows.collect())
    }
}

/// A whole number in full, whatever the digits; any other to the digits asked for.
fn whole_or(
    name: &str,
    exact: Option<Rational>,
    rounded: impl FnOnce() -> ruelle::Result<Value>,
) -> Outcome<Entry> {
    Ok(match exact.filter(|x| x.is_integer()) {
        Some(whole) => Entry::exact(name, whole),
        None => Entry::new(name, &rounded()?),
    })
}

#[derive(Args)]
pub struct Census {
    #[command(flatten)]
    of: Population,
    #[command(flatten)]
    table: Summary,
}

impl Compute for Census {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let census = job.transfer.census(&self.of.max, self.of.pairs)?;
        if census.exact_sum().is_none() {
            // Empirical: each of the four statistics prices every digit anew.
            let per_digit = 1e-5 + 1.5e-9 * f64::from(digits).powf(1.7);
            job.meter.expect(
                census.max() as f64 * per_digit,
                census.max() * u64::from(digits),
            );
        }
        let squares = || census.sum_of_squares(digits);
        let report = Report::of([
            Entry::exact("count", census.count()),
            whole_or("sum", census.exact_sum(), || census.sum(digits))?,
            whole_or("sum_of_squares", census.exact_sum_of_squares(), squares)?,
            Entry::new("mean", &census.mean(digits)?),
            Entry::new("variance", &census.variance(digits)?),
        ]);
        Ok(self.table.add(census.histogram(), report))
    }
}

#[derive(Args)]
pub struct Sample {
    #[command(flatten)]
    of: Population,
    /// The number of pairs drawn
    #[arg(long, value_name = "K", default_value = "10000", value_parser = whole(2..=limits::SAMPLES))]
    count: usize,
    /// The same seed draws the same pairs
    #[arg(long, value_name = "S", default_value = "0", value_parser = whole(0..=u64::MAX))]
    seed: u64,
    /// The level of the confidence intervals
    #[arg(long, default_value = "0.95", value_parser = level)]
    level: f64,
    #[command(flatten)]
    table: Summary,
}

impl Sample {
    /// The error is the half-width of the confidence interval.
    fn statistic(&self, name: &str, value: f64, [lo, hi]: [f64; 2]) -> Entry {
        let reason = format!("statistical, at confidence {}", self.level);
        Entry::rough(name, value, (hi - value).max(value - lo), &reason).with("interval", [lo, hi])
    }
}

impl Compute for Sample {
    fn compute(&self, job: &Job, _: u32) -> Outcome<Report> {
        let Population { max, pairs } = &self.of;
        let sample = job.transfer.sample(max, *pairs, self.count, self.seed)?;
        let spread = sample.variance_interval(self.level)?;
        let report = Report::of([
            Entry::exact("count", sample.count()),
            self.statistic("mean", sample.mean(), sample.mean_interval(self.level)?),
            self.statistic("variance", sample.variance(), spread),
        ]);
        Ok(self.table.add(sample.histogram(), report))
    }
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Run {
    /// One number of the pair
    #[arg(value_parser = integer)]
    u: Integer,
    /// The other. The larger of the two is divided first
    #[arg(value_parser = integer)]
    v: Integer,
    #[command(flatten)]
    table: Summary,
}

impl Compute for Run {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let Some(algorithm) = job.transfer.system().algorithm() else {
            return refuse(
                "only an algorithm on integers can be run; choose the standard, centered or odd system, with all its quotients",
            );
        };
        let (u, v) = ((&self.u).min(&self.v), (&self.u).max(&self.v));
        // Empirical: the divisions grow like the bits, and so does each of them.
        let bits = u.significant_bits().min(limits::RUN_BITS);
        job.meter
            .expect(6e-12 * f64::from(bits).powi(2), 64 * u64::from(bits));
        let (run, cost) = (algorithm.run(u, v)?, job.transfer.cost());
        let report = Report::of([
            Entry::exact("gcd", run.gcd()),
            Entry::exact("steps", run.digits().len()),
            whole_or("total", run.exact_total(cost), || run.total(cost, digits))?,
        ]);
        let rows = (1..).zip(run.digits()).map(|(step, digit)| {
            let sign = if digit.sign() == Sign::Plus { 1 } else { -1 };
            vec![
                Cell::Count(step),
                Cell::number(digit.quotient()),
                Cell::number(sign),
            ]
        });
        Ok(match self.table.summary {
            true => report,
            false => report.with_table("divisions", &["step", "quotient", "sign"], rows.collect()),
        })
    }
}
