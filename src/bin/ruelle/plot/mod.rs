//! The figures. Their points are computed to a few digits, and without proof.

mod figure;
mod operator;

use crate::args::Range;
use crate::commands::{examples, sweep::probe};
use crate::failure::{Outcome, refuse, tell};
use crate::job::Job;
use figure::Point;
use ruelle::{Exact, Transfer};

/// More than a figure can show.
const DIGITS: u32 = 8;
const MOST_POINTS: usize = 10_000;

#[derive(clap::Subcommand)]
pub enum Plot {
    /// The first eigenfunctions
    #[command(alias = "eigenfunction")]
    #[command(after_help = examples!("plot eigenfunctions --count 4 --output eigenfunctions.svg"))]
    Eigenfunctions(operator::Eigenfunctions),
    /// The pressure Λ(s, w), along s or along w
    #[command(after_help = examples!(
        "plot pressure --s 0.55..3 --output pressure.svg",
        "plot pressure --w -2..0.6 --cost bits --output pressure.svg"
    ))]
    Pressure(operator::Pressure),
    /// σ(w)
    #[command(after_help = examples!("plot sigma --w -2..2:21 --output sigma.svg"))]
    Sigma(operator::Sigma),
    /// The first eigenvalues in the complex plane
    #[command(after_help = examples!("plot spectrum --s 1+2i --count 6 --output spectrum.svg"))]
    Spectrum(operator::Spectrum),
    /// The correct digits of λ(s, w) against the number of nodes, up to --digits
    #[command(after_help = examples!("plot convergence --s 2 --digits 100 --output nodes.svg"))]
    Convergence(operator::Convergence),
}

impl Plot {
    pub fn draw(&self, job: &Job) -> Outcome<String> {
        let figure = match self {
            Self::Eigenfunctions(plot) => plot.figure(job),
            Self::Pressure(plot) => plot.figure(job),
            Self::Sigma(plot) => plot.figure(job),
            Self::Spectrum(plot) => plot.figure(job),
            Self::Convergence(plot) => plot.figure(job),
        };
        figure?.svg(&job.heading.line())
    }
}

/// The graph of `function` over a real range, which has `points` points unless it says otherwise.
/// It has gaps where the function has no value.
fn graph(
    job: &Job,
    (range, points): (&Range, usize),
    function: impl Fn(&Transfer, &Exact) -> ruelle::Result<f64> + Sync,
) -> Outcome<Vec<Point>> {
    let range = range.or_points(points);
    let count = range.count();
    if !range.is_real() || !(2..=MOST_POINTS).contains(&count) {
        return refuse(format!(
            "a plot needs a real range of 2 to {MOST_POINTS} points; give one such as 1..2 or 1..2:50"
        ));
    }
    for end in range.ends() {
        probe(job, |h| function(h, end))?;
    }
    let task = |h: &Transfer, index| function(&h.clone().without_proof(), &range.at(index));
    let values = job.spread(0..count, count, task);
    let errors: Vec<_> = values.iter().filter_map(|y| y.as_ref().err()).collect();
    match errors.first() {
        Some(&error) if errors.len() == count => return Err(error.clone().into()),
        Some(error) => {
            let note = format!(
                "{} points are left out; at the first, {error}",
                errors.len()
            );
            job.meter.aside(|| tell("note", &note));
        }
        None => {}
    }
    let x = |index| range.at(index).to_complex64().re;
    let point = |(index, y): (usize, ruelle::Result<f64>)| (x(index), y.unwrap_or(f64::NAN));
    Ok(values.into_iter().enumerate().map(point).collect())
}
