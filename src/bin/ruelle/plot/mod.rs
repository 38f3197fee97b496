//! The figures. Their points are computed to a few digits, and without proof.

mod figure;
mod laws;
mod operator;
mod svg;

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
    /// The histogram of a census, under the Gaussian and Edgeworth laws
    #[command(after_help = examples!("plot census --max 1000 --cost bits --output census.svg"))]
    Census(laws::Census),
    /// The rate I(y) of large deviations
    #[command(after_help = examples!("plot rate --points 21 --output rate.svg"))]
    Rate(laws::Rate),
    /// The norm of (I − H)⁻¹ along a vertical line
    #[command(after_help = examples!("plot resolvent --s-imag 1..20:20 --output resolvent.svg"))]
    Resolvent(operator::Resolvent),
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
            Self::Census(plot) => plot.figure(job),
            Self::Rate(plot) => plot.figure(job),
            Self::Resolvent(plot) => plot.figure(job),
            Self::Convergence(plot) => plot.figure(job),
        };
        svg::render(&figure?, &job.heading.line())
    }
}

/// The graphs of the `N` values of `function` over a real range, which has `points` points unless it says otherwise.
/// They have gaps where the function has no value.
fn graphs<const N: usize>(
    job: &Job,
    (range, points): (&Range, usize),
    function: impl Fn(&Transfer, &Exact) -> ruelle::Result<[f64; N]> + Sync,
) -> Outcome<[Vec<Point>; N]> {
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
                "the curve leaves out {} of its {count} points; at the first, {error}",
                errors.len()
            );
            job.meter.aside(|| tell("note", &note));
        }
        None => {}
    }
    let x = |index| range.at(index).to_complex64().re;
    Ok(std::array::from_fn(|k| {
        let ys = values.iter().map(|y| y.as_ref().map_or(f64::NAN, |y| y[k]));
        (0..count).map(x).zip(ys).collect()
    }))
}
