//! The Fredholm determinant, its zeros, and the Dirichlet series.

use super::{Compute, eigen::Point};
use crate::failure::Outcome;
use crate::job::Job;
use crate::report::Report;
use clap::Args;
use ruelle::{Exact, Pairs};

#[derive(Args)]
pub struct Determinant {
    #[command(flatten)]
    at: Point,
    /// The factor of H, real or complex
    #[arg(long, default_value = "1")]
    z: Exact,
}

impl Compute for Determinant {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let Point { s, w } = &self.at;
        let determinant = job.transfer.determinant(s, w, &self.z, digits)?;
        Ok(Report::single("determinant", &determinant))
    }
}

#[derive(Args)]
pub struct Zero {
    /// Where the search starts
    #[arg(long, value_name = "S")]
    near: Exact,
    /// The factor of H, real or complex
    #[arg(long, default_value = "1")]
    z: Exact,
}

impl Compute for Zero {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let zero = job.transfer.zero(&self.near, &self.z, digits)?;
        Ok(Report::single("s", &zero))
    }
}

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
