//! The Fredholm determinant, its zeros, and traces.

use crate::args::{Point, Region, values::whole};
use crate::failure::Outcome;
use crate::job::{Compute, Job};
use crate::report::{Entry, Report, doubt};
use clap::Args;
use ruelle::{ClosedForm, limits};

#[derive(Args)]
pub struct Determinant {
    #[command(flatten)]
    at: Point,
    /// The factor of H, real or complex
    #[arg(long, default_value = "1")]
    z: ClosedForm,
}

impl Compute for Determinant {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let Point { s, w } = &self.at;
        let determinant = job.transfer.determinant(s, w, &self.z, digits)?;
        Ok(Report::single("determinant", &determinant))
    }

    fn is_one_real(&self) -> bool {
        self.at.is_real() && self.z.is_real()
    }
}

#[derive(Args)]
pub struct Zero {
    /// Where the search starts
    #[arg(long, value_name = "S")]
    near: ClosedForm,
    /// The factor of H, real or complex
    #[arg(long, default_value = "1")]
    z: ClosedForm,
}

impl Compute for Zero {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let zero = job.transfer.zero(&self.near, &self.z, digits)?;
        Ok(Report::single("s", &zero))
    }

    fn is_one_real(&self) -> bool {
        self.near.is_real() && self.z.is_real()
    }
}

#[derive(Args)]
pub struct Zeros {
    #[command(flatten)]
    within: Region,
}

impl Compute for Zeros {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let Region { re, im, z } = &self.within;
        let zeros = job
            .transfer
            .zeros(re.inclusive(), im.inclusive(), z, digits)?;
        let count = Entry {
            doubt: doubt(zeros.status()),
            ..Entry::exact("count", zeros.values().len())
        };
        let each = (1..)
            .zip(zeros.values())
            .map(|(k, zero)| Entry::new(format!("s_{k}"), zero));
        let mut report = Report::of([count].into_iter().chain(each));
        let poles = zeros.poles().iter().map(|s| {
            if s.im == 0.0 {
                s.re.to_string()
            } else {
                format!("{s:.6}")
            }
        });
        let poles = Some(Vec::from_iter(poles).join(", ")).filter(|poles| !poles.is_empty());
        report.notes.extend(
            poles.map(|poles| format!("The operator has poles in the box, at s = {poles}. ")),
        );
        Ok(report)
    }
}

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    at: Point,
    /// The power of H, and the period of the orbits
    #[arg(long, value_name = "N", default_value = "1", value_parser = whole(1..=limits::POWER))]
    power: u32,
}

impl Compute for Trace {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let Point { s, w } = &self.at;
        let orbits = job.transfer.periodic_orbits(s, w, self.power, digits)?;
        let named = [
            ("trace", Some(orbits.trace())),
            ("mean", orbits.mean()),
            ("variance", orbits.variance()),
        ];
        let report = Report::of(
            named
                .into_iter()
                .filter_map(|(name, value)| Some(Entry::new(name, value?))),
        );
        Ok(match orbits.mean() {
            Some(_) => report,
            None => report.with_note("The cost has no mean or variance where the trace is 0."),
        })
    }
}
