//! The Fredholm determinant, its zeros, and traces.

use crate::frontend::args::{Point, Region, Weight, whole};
use crate::frontend::job::{Compute, Job};
use crate::frontend::report::{Entry, Report};
use crate::{ClosedForm, Result, Value, limits};
use clap::Args;
use num_complex::Complex64;

#[derive(Args)]
pub struct Determinant {
    #[command(flatten)]
    at: Point,
    /// The factor of H, real or complex
    #[arg(long, default_value = "1")]
    z: ClosedForm,
}

impl Compute for Determinant {
    fn compute(&self, job: &Job) -> Result<Report> {
        let Point { s, w } = &self.at;
        let determinant = job.transfer.determinant(s, w, &self.z, job.digits)?;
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
    #[command(flatten)]
    weight: Weight,
    /// The factor of H, real or complex
    #[arg(long, default_value = "1")]
    z: ClosedForm,
}

impl Compute for Zero {
    fn compute(&self, job: &Job) -> Result<Report> {
        let zero = job
            .transfer
            .zero_at(&self.near, self.weight.w(), &self.z, job.digits)?;
        Ok(Report::single("s", &zero))
    }

    fn is_one_real(&self) -> bool {
        self.near.is_real() && self.weight.w().is_real() && self.z.is_real()
    }

    fn ignores(&self, option: &str) -> bool {
        option == "cost" && self.weight.is_zero()
    }
}

#[derive(Args)]
pub struct Zeros {
    #[command(flatten)]
    within: Box<Region>,
    #[command(flatten)]
    weight: Weight,
}

impl Compute for Zeros {
    fn compute(&self, job: &Job) -> Result<Report> {
        let Region { re, im, z } = &*self.within;
        // The zeros come in no order, so those of an interrupted job are not named by their rank.
        let keep = |zero: &Value| {
            job.monitor.found(format!("s = {zero}"));
            job.monitor.keep(|report| {
                let name = format!("found_{}", report.values.len() + 1);
                report.values.push(Entry::new(name, zero));
            });
        };
        let zeros = (job.transfer).zeros_at(
            re.inclusive(),
            im.inclusive(),
            self.weight.w(),
            z,
            job.digits,
            keep,
        )?;
        let poles = Vec::from_iter(zeros.poles().iter().map(|s| vec![s.re, s.im]));
        let mut count = Entry::exact("count", zeros.values().len());
        count.reason = zeros.status().reason();
        let count = count.with("poles", Some(poles).filter(|poles| !poles.is_empty()));
        let each = (1..).zip(zeros.values());
        let each = each.map(|(k, zero)| Entry::new(format!("s_{k}"), zero));
        let mut report = Report::of([count].into_iter().chain(each));
        let text = |s: &Complex64| match s.im {
            0.0 => s.re.to_string(),
            _ => format!("{s:.6}"),
        };
        if !zeros.poles().is_empty() {
            report.notes.push(format!(
                "The operator has poles in the box, at s = {}. A zero that agrees with one to all digits cancels against it.",
                Vec::from_iter(zeros.poles().iter().map(text)).join(", ")
            ));
        }
        Ok(report)
    }

    fn ignores(&self, option: &str) -> bool {
        option == "cost" && self.weight.is_zero()
    }
}

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    at: Point,
    /// The power of H, and the period of the orbits
    #[arg(long, value_name = "N", default_value = "1", value_parser = whole(1..=limits::POWER))]
    power: u32,
    /// Give the trace alone, without the mean and the variance
    #[arg(long)]
    summary: bool,
}

impl Compute for Trace {
    fn compute(&self, job: &Job) -> Result<Report> {
        let Point { s, w } = &self.at;
        if self.summary {
            let trace = job.transfer.trace(s, w, self.power, job.digits)?;
            return Ok(Report::single("trace", &trace));
        }
        let orbits = job.transfer.periodic_orbits(s, w, self.power, job.digits)?;
        let report = Report::single("trace", orbits.trace());
        let Some((mean, variance)) = orbits.mean().zip(orbits.variance()) else {
            return Ok(report.with_note("The cost has no mean or variance where the trace is 0."));
        };
        let moments = [Entry::new("mean", mean), Entry::new("variance", variance)];
        Ok(Report::of(report.values.into_iter().chain(moments)))
    }

    fn is_one_real(&self) -> bool {
        self.summary && self.at.is_real()
    }
}
