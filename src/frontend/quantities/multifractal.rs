//! The Lyapunov and Birkhoff spectra.

use crate::frontend::args::{Range, refuse};
use crate::frontend::job::{Compute, Job};
use crate::frontend::outcome::{Tally, cells};
use crate::frontend::report::{Cell, Entry, Report};
use crate::{ClosedForm, Result, Transfer, Value, limits};
use clap::Args;

#[derive(Args)]
pub struct Multifractal {
    /// The Lyapunov exponent α, or a range A..B:POINTS
    #[arg(long, value_name = "ALPHA")]
    pub at: Range,
    /// Take α for the mean of the cost along an orbit
    #[arg(long)]
    pub birkhoff: bool,
}

/// The dimension of the points whose Lyapunov exponent, or mean cost, is α.
pub fn dimension(h: &Transfer, birkhoff: bool, alpha: &ClosedForm, digits: u32) -> Result<Value> {
    match birkhoff {
        true => h.multifractal_birkhoff(alpha, digits),
        false => h.multifractal(alpha, digits),
    }
}

impl Compute for Multifractal {
    fn compute(&self, job: &Job) -> Result<Report> {
        let count = self.at.count();
        if count == 1 {
            let dimension = dimension(job.transfer, self.birkhoff, &self.at.at(0), job.digits)?;
            return Ok(Report::single("dimension", &dimension));
        } else if count > limits::CURVE_POINTS {
            return refuse(format!(
                "--at: choose at most {} points",
                limits::CURVE_POINTS
            ));
        }
        let tally = Tally::default();
        let results = job.map_points(count, |h, index| {
            let alpha = self.at.at(index);
            let result = dimension(h, self.birkhoff, &alpha, job.digits);
            let entry = result.map(|value| Entry::new(format!("dimension({alpha})"), &value));
            tally.count(&entry)?;
            job.monitor
                .keep(|report| report.values.extend(entry.clone()));
            Ok(entry)
        })?;
        let row = |(alpha, result): (ClosedForm, &Result<Entry>)| {
            let [value, _, error, status, reason] = cells(result.clone());
            vec![Cell::number(alpha), value, error, status, reason]
        };
        let rows = self.at.points().zip(&results).map(row).collect();
        let columns = ["alpha", "dimension", "error", "status", "reason"];
        let mut report =
            Report::of(results.into_iter().flatten()).with_table("points", &columns, rows);
        report.table_holds_values = true;
        Ok(tally.judged(report, count))
    }

    fn needs_disjoint_images(&self) -> bool {
        true
    }

    fn is_one_real(&self) -> bool {
        self.at.count() == 1
    }

    fn ignores(&self, option: &str) -> bool {
        option == "cost" && !self.birkhoff
    }
}
