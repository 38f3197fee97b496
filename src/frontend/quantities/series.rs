//! The Dirichlet series, and the resolvent (I − H)⁻¹.

use super::eigenfunction::points;
use crate::frontend::args::{Point, Range};
use crate::frontend::job::{Compute, Job};
use crate::frontend::report::{Entry, Report};
use crate::{Pairs, Result};
use clap::Args;

#[derive(Args)]
pub struct Dirichlet {
    #[command(flatten)]
    at: Point,
    /// coprime or all
    #[arg(long, default_value = "coprime")]
    pairs: Pairs,
}

impl Compute for Dirichlet {
    fn compute(&self, job: &Job) -> Result<Report> {
        let Point { s, w } = &self.at;
        let sum = job.transfer.dirichlet(s, w, self.pairs, job.digits)?;
        Ok(Report::single("dirichlet", &sum))
    }

    fn is_one_real(&self) -> bool {
        self.at.is_real()
    }
}

/// The estimates may move by this fraction when their grid is refined.
const GRID_ERROR: f64 = 0.05;

#[derive(Args)]
pub struct Resolvent {
    #[command(flatten)]
    at: Point,
    /// Give the solution f of f − Hf = U, proved, in the place of the norm. U is a formula of x
    #[arg(long, value_name = "U")]
    apply: Option<String>,
    /// A point, or a range A..B:POINTS; may be repeated [default: 11 points of the interval, or some in each state]
    #[arg(long = "at", value_name = "X", requires = "apply")]
    points: Vec<Range>,
}

impl Compute for Resolvent {
    fn compute(&self, job: &Job) -> Result<Report> {
        if let Some(u) = &self.apply {
            let points = points(&self.points, job.transfer.system())?;
            let values = job
                .transfer
                .resolvent(&self.at.s, &self.at.w, u, &points, job.digits)?;
            let entry = |(x, value)| Entry::new(format!("f({x})"), value);
            return Ok(Report::of(points.iter().zip(&values).map(entry)));
        }
        let [s, w] = [&self.at.s, &self.at.w].map(|z| z.to_complex64());
        let norm = job.transfer.resolvent_norm(s, w)?;
        let reason = norm.status().reason().unwrap_or_default();
        let entry =
            |(name, x)| Entry::rough(name, x, GRID_ERROR * x, &reason).with("nodes", norm.nodes());
        let report = Report::of([("lower", norm.lower()), ("upper", norm.upper())].map(entry));
        Ok(report.with_note(format!(
            "The (1, t) norm of the resolvent lies between these, which were found on {} nodes.",
            norm.nodes()
        )))
    }

    /// The norm comes from one matrix of doubles.
    fn ignores(&self, option: &str) -> bool {
        self.apply.is_none() && matches!(option, "method" | "memory")
    }

    fn is_one_real(&self) -> bool {
        self.points.iter().map(Range::count).sum::<usize>() == 1 && self.at.is_real()
    }
}
