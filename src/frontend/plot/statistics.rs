//! Figures of the statistics of a system, and of any sweep.

use super::figure::{DIGITS, Figure, Layer, Mark};
use super::operator::graphs;
use crate::frontend::args::{Range, refuse};
use crate::frontend::job::Job;
use crate::frontend::outcome::Tally;
use crate::frontend::quantities::multifractal::dimension;
use crate::frontend::quantities::statistics::Correlation;
use crate::frontend::sweep::{Point, Points, names};
use crate::{ClosedForm, Exact, Result, Transfer};
use clap::Args;

/// A figure has at most as many curves as there are colours.
const MOST_CURVES: usize = 7;
/// The default range of a spectrum is that of the Gibbs measures this far from the dimension, in s, or
/// as far in w.
const REACH: f64 = 4.0;

pub fn density(job: &Job) -> Result<Figure> {
    let density = job.rough().invariant_density(DIGITS)?;
    let mut states = Vec::from_iter(job.transfer.system().graph().states.iter());
    states.sort_by_key(|state| &state.interval[0]);
    let mut points = Vec::new();
    for state in &states {
        // The density may jump where two states meet, so each is drawn by itself, from just inside its ends.
        let [lo, hi] = &state.interval;
        let margin = (hi.clone() - lo) >> 40u32;
        let range = Range::new(lo.clone() + &margin, hi.clone() - &margin)
            .or_points(9.max(161 / states.len()));
        for x in range.rational_points() {
            points.push((x.to_complex64().re, density.at(&x)?.to_f64()));
        }
        points.push((f64::NAN, f64::NAN));
    }
    let title = match job.transfer.tiles(DIGITS)? {
        true => "The invariant density",
        false => "The eigenfunction at (1, 0), of integral 1",
    };
    Ok(Figure::curve(title, ["x", "density"], points))
}

pub fn correlation(job: &Job, options: &Correlation) -> Result<Figure> {
    let values = options.values(&job.rough(), DIGITS)?;
    let mut signs = [Vec::new(), Vec::new()];
    for (lag, value) in options
        .lags
        .clone()
        .zip(&values)
        .filter(|(_, value)| value.real_text() != "0")
    {
        let size = value.to_float().abs().log10().to_f64();
        signs[usize::from(value.to_float() < 0)].push((lag as f64, size));
    }
    let zeros = values.len() - signs[0].len() - signs[1].len();
    let note = (zeros > 0).then(|| {
        format!("the figure leaves out {zeros} correlations that could not be told from 0")
    });
    let layers = ["positive", "negative"]
        .into_iter()
        .zip(signs)
        .filter(|(_, points)| !points.is_empty());
    let layers = layers.map(|(label, points)| Layer::new(label, Mark::Dots, points));
    let axes = ["lag n", "log₁₀ |C(n)|"];
    Ok(
        Figure::new("The decay of correlations", axes, layers.collect())
            .with_notes(Vec::from_iter(note)),
    )
}

#[derive(Args)]
pub struct Multifractal {
    /// A real range of α, A..B or A..B:POINTS [default: most of the spectrum]
    #[arg(long, value_name = "RANGE")]
    at: Option<Range>,
    /// Take α for the mean of the cost along an orbit, and not for the Lyapunov exponent
    #[arg(long)]
    birkhoff: bool,
}

impl Multifractal {
    /// The averages of two Gibbs measures on either side of the typical one. A side that diverges is moved in.
    fn range(&self, h: &Transfer) -> Result<Range> {
        let h = h
            .with_model(h.system().unweighted()?, h.cost().clone())
            .without_proof();
        let typical = h.dimension(DIGITS)?.to_f64();
        let average = |step: f64| {
            let (s, w) = if self.birkhoff {
                (typical, step)
            } else {
                (typical - step, 0.0)
            };
            let jet = h.pressure_derivatives(s, w, 1, DIGITS)?;
            let slope = jet.get(usize::from(!self.birkhoff), usize::from(self.birkhoff));
            let slope = slope.map_or(f64::NAN, |slope| slope.to_f64());
            format!("{:.5e}", if self.birkhoff { slope } else { -slope }).parse::<Exact>()
        };
        let end = |side: f64| {
            let steps = (0..12).map(|k| side * REACH * 0.7f64.powi(k));
            steps
                .into_iter()
                .find_map(|step| average(step).ok())
                .map_or_else(|| average(0.0), Ok)
        };
        let (lo, hi) = (end(-1.0)?, end(1.0)?);
        if lo == hi {
            return refuse(
                "all orbits have the same average, so the spectrum is one point; ask for the dimension",
            );
        }
        Ok(Range::new(lo, hi))
    }

    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let range = self
            .at
            .clone()
            .map_or_else(|| self.range(job.transfer), Ok)?;
        let at = |h: &Transfer, alpha: &ClosedForm| {
            Ok([dimension(h, self.birkhoff, alpha, DIGITS)?.to_f64()])
        };
        let ([points], notes) = graphs(job, (&range, 41), at)?;
        let (title, axis) = match self.birkhoff {
            true => ("The Birkhoff spectrum", "mean cost α"),
            false => ("The Lyapunov spectrum", "Lyapunov exponent α"),
        };
        Ok(Figure::curve(title, [axis, "dimension"], points).with_notes(notes))
    }

    pub fn has_cost(&self) -> bool {
        self.birkhoff
    }
}

/// One curve for each value, system and cost, along the one parameter that varies.
pub fn sweep(job: &Job, options: &Points) -> Result<Figure> {
    let transfer = &job.rough();
    let job = &Job {
        transfer,
        digits: DIGITS,
        ..job.clone()
    };
    let course = options.course(job)?;
    let coordinates = |Point { place, .. }: &Point| {
        let set = place
            .set
            .first()
            .and_then(|set| set.1.parse::<ClosedForm>().ok());
        let [s, w] = [&place.s, &place.w].map(ClosedForm::to_complex64);
        [
            set.map_or(0.0, |x| x.to_complex64().re),
            s.re,
            s.im,
            w.re,
            w.im,
        ]
    };
    let [first, last] = [0, course.count - 1].map(|index| coordinates(&course.at(index)));
    let [axis] = Vec::from_iter((0..5).filter(|&k| first[k] != last[k]))[..] else {
        return refuse(
            "a plot has one axis; give a range for one of --s, --s-imag, --w, --w-imag and --set",
        );
    };
    let (outcomes, mut notes) = course.collect(job, &Tally::default())?;
    let errors = Vec::from_iter(
        outcomes
            .iter()
            .filter_map(|(_, values)| values.as_ref().err()),
    );
    if let Some(&error) = errors.first() {
        if errors.len() == outcomes.len() {
            return Err(error.clone());
        }
        notes.push(format!(
            "the curves leave out {} of their {} points; at the first, {error}",
            errors.len(),
            outcomes.len()
        ));
    }
    let (names, mut layers) = (names(&outcomes), Vec::new());
    for model in outcomes.chunk_by(|a, b| (&a.0.system, &a.0.cost) == (&b.0.system, &b.0.cost)) {
        for name in &names {
            let value = |values: &Result<Vec<_>>| {
                let mut entries = values.iter().flatten();
                entries
                    .find(|entry: &&crate::frontend::report::Entry| entry.name == *name)
                    .map_or(f64::NAN.into(), |entry| entry.rounded)
            };
            let points = Vec::from_iter(
                model
                    .iter()
                    .map(|(point, values)| (coordinates(point)[axis], value(values))),
            );
            let parts = [&model[0].0.system, &model[0].0.cost].into_iter().flatten();
            let label = Vec::from_iter(parts.chain([name]).cloned()).join(", ");
            let is_complex = points.iter().any(|(_, z)| z.im != 0.0);
            let real = points.iter().map(|&(x, z)| (x, z.re)).collect();
            layers.push(Layer::new(
                if is_complex {
                    format!("Re {label}")
                } else {
                    label.clone()
                },
                Mark::Line,
                real,
            ));
            let imag = points.iter().map(|&(x, z)| (x, z.im)).collect();
            layers.extend(is_complex.then(|| Layer::new(format!("Im {label}"), Mark::Line, imag)));
        }
    }
    if layers.len() > MOST_CURVES {
        return refuse(format!(
            "a plot has at most {MOST_CURVES} curves; ask for fewer values, systems or costs"
        ));
    }
    let across = [
        course.varied().unwrap_or_default().trim_start_matches('-'),
        "s",
        "Im s",
        "w",
        "Im w",
    ][axis];
    let up = if let [name] = &names[..] {
        name
    } else {
        "value"
    };
    Ok(Figure::new("A sweep", [across, up], layers).with_notes(notes))
}
