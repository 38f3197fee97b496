//! Eigenvalues and eigenfunctions, σ(w) and the dimension.

use crate::args::{Origin, Range, values::whole};
use crate::failure::{Outcome, refuse};
use crate::job::{Compute, Job};
use crate::report::{Entry, Report};
use clap::Args;
use ruelle::{ClosedForm, Derivatives, Eigenpair, Exact, limits};
use std::time::Instant;

/// The most points at which an eigenfunction is printed.
const MOST_POINTS: usize = 10_000;
const DEFAULT_COUNT: usize = 5;

const NOT_INVARIANT: &str = "The branches do not tile the interval, or have weights. This is the eigenfunction at (1, 0) with integral 1, which is an invariant density only if λ(1, 0) = 1 with no weights.";

#[derive(Args)]
struct Order {
    /// Also give the derivatives up to this order
    #[arg(long, value_name = "K", value_parser = whole(0..=limits::ORDER))]
    order: Option<usize>,
}

impl Order {
    fn get(&self) -> usize {
        self.order.unwrap_or(0)
    }
}

/// `lambda`, `lambda_s`, `lambda_sw`, …
fn derivative_name(function: &str, in_s: usize, in_w: usize) -> String {
    let name = format!("{function}_{}{}", "s".repeat(in_s), "w".repeat(in_w));
    name.trim_end_matches('_').to_owned()
}

fn partials(function: &str, derivatives: &Derivatives) -> Report {
    let entry = |(i, j, value)| Entry::new(derivative_name(function, i, j), value);
    Report::of(derivatives.iter().map(entry))
}

#[derive(Args)]
pub struct Eigenvalue {
    #[command(flatten)]
    at: Origin,
    #[command(flatten)]
    order: Order,
}

impl Compute for Eigenvalue {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (Origin { s, w }, order) = (&self.at, self.order.get());
        let lambda = job.transfer.eigenvalue_derivatives(s, w, order, digits)?;
        Ok(partials("lambda", &lambda))
    }

    fn is_one_real(&self) -> bool {
        self.order.get() == 0 && self.at.is_real()
    }
}

#[derive(Args)]
pub struct Pressure {
    #[command(flatten)]
    of: Eigenvalue,
}

impl Compute for Pressure {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (Origin { s, w }, order) = (&self.of.at, self.of.order.get());
        let pressure = job.transfer.pressure_derivatives(s, w, order, digits)?;
        Ok(partials("pressure", &pressure))
    }

    fn is_one_real(&self) -> bool {
        self.of.is_one_real()
    }
}

#[derive(Args)]
pub struct Sigma {
    /// The weight of the cost, real or complex
    #[arg(long, default_value = "0")]
    w: ClosedForm,
    #[command(flatten)]
    order: Order,
}

impl Compute for Sigma {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let order = self.order.get();
        let values = job.transfer.sigma_derivatives(&self.w, order, digits)?;
        let entry = |(k, value)| Entry::new(derivative_name("sigma", 0, k), value);
        Ok(Report::of(values.iter().enumerate().map(entry)))
    }

    fn is_one_real(&self) -> bool {
        self.order.get() == 0 && self.w.is_real()
    }
}

#[derive(Args)]
pub struct Dimension {}

impl Compute for Dimension {
    fn rests_on_the_images(&self) -> bool {
        true
    }

    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let dimension = job.transfer.dimension(digits)?;
        Ok(Report::single("dimension", &dimension))
    }

    fn is_one_real(&self) -> bool {
        true
    }
}

#[derive(Args)]
pub struct Spectrum {
    #[command(flatten)]
    at: Origin,
    /// The first K eigenvalues [default: 5]
    #[arg(long, group = "which", value_name = "K", value_parser = whole(1..=limits::EIGENVALUES))]
    count: Option<usize>,
    /// Only the K-th eigenvalue
    #[arg(long, group = "which", value_name = "K", value_parser = whole(1..=limits::EIGENVALUES))]
    index: Option<usize>,
}

impl Compute for Spectrum {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let (Origin { s, w }, h) = (&self.at, &job.transfer);
        let pairs = match self.index {
            Some(rank) => vec![h.eigenpair(s, w, rank, digits)?],
            None => h.spectrum(s, w, self.count.unwrap_or(DEFAULT_COUNT), digits)?,
        };
        let mut report = Report::of(pairs.iter().map(|pair| {
            let tied = Some(Vec::from_iter(pair.tied_ranks())).filter(|tied| tied.len() > 1);
            Entry::new(format!("lambda_{}", pair.rank()), pair.value()).with("tied_ranks", tied)
        }));
        report.notes.extend(pairs.iter().filter_map(tie));
        report.notes.dedup();
        Ok(report)
    }

    fn is_one_real(&self) -> bool {
        (self.index.is_some() || self.count == Some(1)) && self.at.is_real()
    }
}

fn tie(pair: &Eigenpair) -> Option<String> {
    let (first, last) = pair.tied_ranks().into_inner();
    (first < last).then(|| {
        format!(
            "Ranks {first} to {last} cannot be told apart in modulus, and are ordered by falling imaginary part, then real part."
        )
    })
}

#[derive(Args)]
pub struct Eigenfunction {
    #[command(flatten)]
    of: Origin,
    /// A point, or a range A..B:POINTS; may be repeated [default: 11 points of the interval]
    #[arg(long, value_name = "X")]
    at: Vec<Range>,
    /// The rank of the eigenvalue. The function is 1 at 0, unless a note says otherwise
    #[arg(long, value_name = "K", value_parser = whole(1..=limits::EIGENVALUES))]
    index: Option<usize>,
    /// Scale the dominant eigenfunction at (1, 0) to have integral 1: the invariant density
    #[arg(long, conflicts_with = "index")]
    invariant: bool,
}

impl Eigenfunction {
    fn count(&self) -> usize {
        self.at.iter().map(Range::count).sum()
    }

    fn pair(&self, job: &Job, digits: u32) -> Outcome<Eigenpair> {
        let (Origin { s, w }, h) = (&self.of, &job.transfer);
        Ok(match self.index {
            Some(rank) => h.eigenpair(s, w, rank, digits)?,
            None if !self.invariant => h.eigenfunction(s, w, digits)?,
            None if [s, w].map(ClosedForm::to_exact) == [Some(&1.into()), Some(&0.into())] => {
                h.invariant_density(digits)?
            }
            None => return refuse("the invariant density is at (1, 0); leave out --s and --w"),
        })
    }
}

impl Compute for Eigenfunction {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        if self.count() > MOST_POINTS {
            return refuse(format!("--at: choose at most {MOST_POINTS} points"));
        }
        let [lo, hi] = job.transfer.system().interval();
        let ends = self.at.iter().flat_map(Range::ends);
        let Some(ends) = ends.map(ClosedForm::to_exact).collect::<Option<Vec<_>>>() else {
            return refuse(
                "--at: the points must be rational; write them as decimals or fractions",
            );
        };
        let inside = |x: &Exact| x.is_real() && (lo..=hi).contains(&x.re());
        if !ends.into_iter().all(inside) {
            return refuse(format!(
                "--at: a point lies outside the interval; choose it from {lo} to {hi}"
            ));
        }
        let whole = [Range::new(lo, hi)];
        let at = if self.at.is_empty() {
            &whole
        } else {
            &self.at[..]
        };
        let pair = self.pair(job, digits)?;
        let mut report = Report::default();
        let (start, count) = (Instant::now(), at.iter().map(Range::count).sum::<usize>());
        for x in at.iter().flat_map(Range::rational_points) {
            let entry = Entry::new(format!("f({x})"), &pair.at(&x)?);
            report.values.push(entry);
            let done = report.values.len() as f64 / count as f64;
            job.meter
                .extrapolate(start, done, count as u64 * u64::from(digits));
            job.meter.show("points", done);
        }
        report.notes.extend(tie(&pair));
        let anchor = pair.anchor().filter(|&x| *x != 0);
        let scale = anchor.map(|x| format!("The eigenfunction is scaled to be 1 at x = {x}."));
        report.notes.extend(scale);
        if self.invariant && !job.transfer.tiles(digits.min(12))? {
            report.notes.push(NOT_INVARIANT.into());
        }
        Ok(report)
    }

    fn is_one_real(&self) -> bool {
        self.count() == 1 && self.of.is_real()
    }
}
