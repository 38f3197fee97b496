//! All the gcd algorithms in one table.

use crate::analysis::Regime;
use crate::frontend::job::{Compute, Job};
use crate::frontend::report::{Cell, Entry, Report};
use crate::{Algorithm, Constant, Cost, Result, Transfer};
use clap::Args;

const COLUMNS: [&str; 8] = [
    "algorithm",
    "growth",
    "mean",
    "variance",
    "law",
    "standing",
    "bit_operations",
    "status",
];

#[derive(Args)]
pub struct Compare;

impl Compute for Compare {
    fn compute(&self, job: &Job) -> Result<Report> {
        let mut report = Report {
            title: Some("the steps of the gcd algorithms on the pairs up to N".into()),
            table_holds_values: true,
            ..Report::default()
        };
        let mut rows = Vec::new();
        for (_, algorithm) in Algorithm::NAMES {
            let steps = job.transfer.with_model(algorithm.into(), Cost::steps());
            let (constants, law, [growth, shape]) = match steps.regime()? {
                Regime::Sum => (
                    &[Constant::MeanCoefficient][..],
                    Constant::TailCoefficient,
                    ["log²N", "stable"],
                ),
                _ => (
                    &[Constant::Mu, Constant::Delta2][..],
                    Constant::Delta2,
                    ["log N", "Gaussian"],
                ),
            };
            let mut moments = steps.constants_of(constants, job.digits)?.into_iter();
            let of_bits = |h: Transfer| h.constant(Constant::MeanCoefficient, job.digits);
            let bit_operations = (algorithm.has_branches())
                .then(|| of_bits(steps.with_model(algorithm.into(), Cost::bit_operations())))
                .transpose()?;
            let values = [
                ("mean", moments.next()),
                ("variance", moments.next()),
                ("bit_operations", bit_operations),
            ];
            let entries = values
                .map(|(name, value)| Some(Entry::new(format!("{algorithm}_{name}"), &value?)));
            let doubted = entries
                .iter()
                .flatten()
                .find(|entry| entry.reason.is_some());
            let status = Cell::text(doubted.map_or("proved", Entry::status));
            report.values.extend(entries.iter().flatten().cloned());
            let [mean, variance, bit_operations] =
                entries.map(|x| x.map_or(Cell::Empty, |x| Cell::Entry(x.into())));
            let is_theorem = steps.statement(law).is_none_or(|law| law.is_theorem());
            let standing = if is_theorem { "theorem" } else { "conjecture" };
            let [name, growth, shape, standing] =
                [&algorithm.to_string(), growth, shape, standing].map(Cell::text);
            rows.push(vec![
                name,
                growth,
                mean,
                variance,
                shape,
                standing,
                bit_operations,
                status,
            ]);
        }
        Ok(report
            .with_table("algorithms", &COLUMNS, rows)
            .with_note("The mean and the variance of the steps are these multiples of the growth. The mean of the bit operations is that multiple of log²N.")
            .with_note("The standing is that of the limit law, and the status that of the digits. The laws of all the means are theorems."))
    }

    /// The table names its own systems and costs.
    fn ignores(&self, option: &str) -> bool {
        !is_of_any_system(option)
    }
}

/// Whether a common option also applies to a command that chooses its own systems and costs.
pub fn is_of_any_system(option: &str) -> bool {
    matches!(
        option,
        "digits" | "no-proof" | "format" | "output" | "threads" | "memory" | "kernel"
    )
}
