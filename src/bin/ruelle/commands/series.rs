//! The Dirichlet series, and the norm of (I − H)⁻¹.

use crate::args::Point;
use crate::failure::Outcome;
use crate::job::{Compute, Job};
use crate::report::{Entry, Report, doubt};
use clap::Args;
use ruelle::Pairs;

#[derive(Args)]
pub struct Dirichlet {
    #[command(flatten)]
    at: Point,
    /// coprime or all
    #[arg(long, default_value = "coprime")]
    pairs: Pairs,
}

impl Compute for Dirichlet {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let Point { s, w } = &self.at;
        let sum = job.transfer.dirichlet(s, w, self.pairs, digits)?;
        Ok(Report::single("dirichlet", &sum))
    }

    fn is_one_real(&self) -> bool {
        self.at.is_real()
    }
}

/// By how much the estimates may move when their grid is refined.
const GRID_ERROR: f64 = 0.05;

#[derive(Args)]
pub struct Resolvent {
    #[command(flatten)]
    at: Point,
}

impl Compute for Resolvent {
    fn compute(&self, job: &Job, _: u32) -> Outcome<Report> {
        let [s, w] = [&self.at.s, &self.at.w].map(|z| z.to_complex64());
        let norm = job.transfer.resolvent_norm(s, w)?;
        let reason = doubt(&norm.status()).unwrap_or_default();
        let entry = |(name, x)| Entry::rough(name, x, GRID_ERROR * x, &reason);
        let report = Report::of([("lower", norm.lower()), ("upper", norm.upper())].map(entry));
        Ok(report.with_note(format!(
            "The (1, t) norm of the resolvent lies between these, which were found on {} nodes.",
            norm.nodes()
        )))
    }
}
