//! The asymptotic law of the cost at one N.

use super::Compute;
use super::integers::{Population, Summary};
use crate::args::values::{real, whole};
use crate::failure::Outcome;
use crate::job::Job;
use crate::report::{Cell, Entry, Report, Table};
use clap::Args;
use ruelle::{Exact, Law, limits};

/// An Edgeworth law takes the cumulants up to two past its order.
pub const MOST_ORDER: usize = limits::ORDER - 2;

#[derive(Args)]
pub struct Distribution {
    #[command(flatten)]
    of: Population,
    /// The number of Edgeworth corrections to the Gaussian law
    #[arg(long, value_name = "K", default_value = "0", value_parser = whole(0..=MOST_ORDER))]
    order: usize,
    /// Give the chances that the cost is above X and at most X, in the place of the law; may be repeated
    #[arg(long, value_name = "X", value_parser = real, conflicts_with = "summary")]
    tail: Vec<Exact>,
    /// Take the irrational constant off a cost such as `bits + sqrt(2)`, which then has a local law
    #[arg(long)]
    unshifted: bool,
    #[command(flatten)]
    table: Summary,
}

impl Compute for Distribution {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let mut distribution = job
            .transfer
            .distribution(&self.of.max, self.of.pairs, digits)?;
        if self.unshifted {
            distribution = distribution.unshifted()?;
        }
        let moments = [
            ("mean", distribution.mean()),
            ("variance", distribution.variance()),
        ];
        let mut report = Report::of(moments.map(|(name, value)| {
            let mut entry = Entry::new(name, value);
            entry.extra.push(("asymptotic", true.into()));
            entry
        }));
        report.notes.push(
            "These laws are asymptotic in N. The errors are those of μ log N + η and δ² log N + δ₁, not of the true moments."
                .into(),
        );
        if self.unshifted {
            let cost = distribution.cost();
            report
                .notes
                .push(format!("They are the laws of the cost {cost}."));
        }
        if !self.tail.is_empty() {
            let report = report.with_table(self.tails(&distribution)?);
            let law = law_name(self.order);
            return Ok(report.with_note(format!("The tails have no error bound. They come from the saddle point, and the last from the {law}.")));
        }
        if self.table.summary {
            return Ok(report);
        }
        let law = distribution.edgeworth(self.order)?;
        let (column, points) = match law.probabilities() {
            Ok(points) => ("probability", points),
            Err(error) => {
                report
                    .notes
                    .push(format!("The table has densities, because {error}."));
                ("density", densities(&distribution, &law))
            }
        };
        let row = |(x, p)| vec![Cell::Float(x), Cell::Rough(p), Cell::Rough(law.cdf(x))];
        let note = format!(
            "The table is the {}, and has no error bound.",
            law_name(self.order)
        );
        Ok(report.with_note(note).with_table(Table {
            name: "probabilities",
            columns: vec!["total", column, "cumulative"],
            rows: points.into_iter().map(row).collect(),
        }))
    }
}

impl Distribution {
    fn tails(&self, distribution: &ruelle::Distribution) -> Outcome<Table> {
        let (law, mut rows) = (distribution.edgeworth(self.order)?, Vec::new());
        for x in &self.tail {
            let (above, at_most) = (distribution.above(x)?, distribution.at_most(x)?);
            rows.push(vec![
                Cell::number(x),
                Cell::number(above),
                Cell::number(at_most),
                Cell::Rough(1.0 - law.cdf(x.to_complex64().re)),
            ]);
        }
        Ok(Table {
            name: "tails",
            columns: vec!["total", "above", "at_most", "above_by_law"],
            rows,
        })
    }
}

pub fn law_name(order: usize) -> String {
    match order {
        0 => "Gaussian law".into(),
        _ => format!("Edgeworth law of order {order}"),
    }
}

/// The density at every quarter of a standard deviation, as far as six from the mean.
fn densities(distribution: &ruelle::Distribution, law: &Law) -> Vec<(f64, f64)> {
    let deviation = distribution.variance().to_f64().sqrt();
    let total = |k: i32| distribution.mean().to_f64() + f64::from(k) * deviation / 4.0;
    (-24..=24).map(total).map(|x| (x, law.density(x))).collect()
}
