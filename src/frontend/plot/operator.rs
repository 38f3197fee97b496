//! Figures of the operator.

use super::figure::{DIGITS, Figure, Layer, Mark, Point};
use crate::frontend::args::{OptionalPoint, Range, Region, Weight, refuse, whole};
use crate::frontend::job::Job;
use crate::{ClosedForm, Eigenpair, Exact, Result, Transfer, limits};
use clap::Args;
use num_complex::Complex64;
use std::f64::consts::{LOG10_E, PI};

/// A figure has at most as many curves as there are colours.
const MOST_FUNCTIONS: usize = 7;
const MOST_POINTS: usize = 10_000;

fn spectrum(
    job: &Job,
    OptionalPoint { s, w }: &OptionalPoint,
    count: usize,
) -> Result<Vec<Eigenpair>> {
    job.rough().spectrum(s, w, count, DIGITS)
}

#[derive(Args)]
pub struct Eigenfunctions {
    #[command(flatten)]
    at: OptionalPoint,
    /// The number of eigenfunctions
    #[arg(long, value_name = "K", default_value = "3", value_parser = whole(1..=MOST_FUNCTIONS))]
    count: usize,
}

impl Eigenfunctions {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let [lo, hi] = job.transfer.system().interval();
        let range = Range::new(lo, hi).or_points(161);
        let mut layers = Vec::new();
        for pair in spectrum(job, &self.at, self.count)? {
            // Between the intervals of a graph, the curve has a gap.
            let value = |x: &Exact| pair.at(x).map_or(f64::NAN.into(), |y| y.to_complex64());
            let values = range
                .rational_points()
                .map(|x| (x.to_complex64().re, value(&x)));
            let (real, imag) = values.map(|(x, y)| ((x, y.re), (x, y.im))).unzip();
            let (rank, value) = (pair.rank(), pair.value());
            let mut line =
                |label: String, points| layers.push(Layer::new(label, Mark::Line, points));
            if value.is_real() {
                line(format!("f{rank}, λ = {value}"), real);
            } else {
                line(format!("Re f{rank}"), real);
                line(format!("Im f{rank}"), imag);
            }
        }
        Ok(Figure::new("Eigenfunctions", ["x", "f(x)"], layers))
    }
}

#[derive(Args)]
pub struct Pressure {
    /// A real number, A..B or A..B:POINTS [default: 0.55..3, or 1 if w is a range]
    #[arg(long, value_name = "RANGE")]
    s: Option<Range>,
    /// A real number, or a range if s is not one
    #[arg(long, value_name = "RANGE", default_value = "0")]
    w: Range,
}

impl Pressure {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let along_w = self.w.count() > 1;
        let s = self.s.clone().unwrap_or_else(|| match along_w {
            true => Range::single(1),
            false => Range::new(rug::Rational::from((11, 20)), 3),
        });
        let (axis, range, fixed) = match along_w {
            true => ("w", &self.w, &s),
            false => ("s", &s, &self.w),
        };
        if fixed.count() > 1 || !fixed.is_real() {
            return refuse(
                "a plot has one axis; give a range for one of s and w, and a real number for the other",
            );
        }
        let fixed = &fixed.at(0);
        let ([points], notes) = graphs(job, (range, 101), |h, x: &ClosedForm| {
            let (s, w) = if along_w { (fixed, x) } else { (x, fixed) };
            Ok([h.pressure(s, w, DIGITS)?.to_f64()])
        })?;
        let name = if along_w && self.s.is_none() {
            "Λ(1, w)"
        } else {
            "Λ(s, w)"
        };
        Ok(Figure::curve("The pressure Λ = log λ", [axis, name], points).with_notes(notes))
    }
}

#[derive(Args)]
pub struct Sigma {
    /// A real range, A..B or A..B:POINTS
    #[arg(long, value_name = "RANGE", default_value = "-2..2")]
    w: Range,
}

impl Sigma {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let sigma = |h: &Transfer, w: &ClosedForm| Ok([h.sigma(w, DIGITS)?.to_f64()]);
        let ([points], notes) = graphs(job, (&self.w, 61), sigma)?;
        let title = "σ(w), where λ(σ, w) = 1";
        Ok(Figure::curve(title, ["w", "σ(w)"], points).with_notes(notes))
    }
}

#[derive(Args)]
pub struct Spectrum {
    #[command(flatten)]
    at: OptionalPoint,
    /// The number of eigenvalues
    #[arg(long, value_name = "K", default_value = "8", value_parser = whole(1..=limits::EIGENVALUES))]
    count: usize,
}

impl Spectrum {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let pairs = spectrum(job, &self.at, self.count)?;
        // The moduli fall geometrically, and may lie outside the range of `f64`.
        let logarithm = |pair: &Eigenpair| {
            let (modulus, angle) = pair.value().to_complex().ln().into_real_imag();
            (angle.to_f64() / PI, modulus.to_f64() * LOG10_E)
        };
        let points: Vec<Point> = pairs.iter().map(logarithm).collect();
        let radius = [-1.0, 1.0].map(|angle| (angle, points[0].1));
        let layers = vec![
            Layer::new("spectral radius", Mark::Line, radius.into()),
            Layer::new("eigenvalues, by rank", Mark::Ranked, points),
        ];
        let axes = ["arg λ / π (0 is positive, 1 is negative)", "log₁₀ |λ|"];
        Ok(Figure::new("The spectrum", axes, layers))
    }
}

#[derive(Args)]
pub struct Zeros {
    #[command(flatten)]
    within: Region,
    #[command(flatten)]
    weight: Weight,
}

impl Zeros {
    pub fn is_weighted(&self) -> bool {
        !self.weight.is_zero()
    }

    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let Region { re, im, z } = &self.within;
        let zeros =
            job.transfer
                .zeros_f64_at(re.inclusive(), im.inclusive(), self.weight.w(), z)?;
        let [[a, b], [c, d]] = [re, im].map(|side| side.ends().map(|end| end.to_complex64().re));
        let mut kinds = [Vec::new(), Vec::new(), Vec::new()];
        for same in zeros.chunk_by(|a, b| a == b) {
            kinds[same.len().min(3) - 1].push(same);
        }
        let outline = vec![(c, a), (d, a), (d, b), (c, b), (c, a)];
        let mut layers = vec![Layer::new(
            format!("zeros found: {}", zeros.len()),
            Mark::Line,
            outline,
        )];
        let names = ["simple", "double", "triple or more"].into_iter();
        for (name, kind) in names.zip(kinds).filter(|(_, kind)| !kind.is_empty()) {
            // A point is repeated by its multiplicity, so that the data list all zeros.
            let points = kind.concat().iter().map(|s| (s.im, s.re)).collect();
            layers.push(Layer::new(
                format!("{name}: {}", kind.len()),
                Mark::Cloud,
                points,
            ));
        }
        Ok(Figure::new(
            "The zeros of det(I − zH), estimated",
            ["Im s", "Re s"],
            layers,
        ))
    }
}

#[derive(Args)]
pub struct Resolvent {
    #[command(flatten)]
    at: OptionalPoint,
    /// Imaginary parts to add to s: A..B or A..B:POINTS
    #[arg(long, value_name = "RANGE", default_value = "1..50")]
    s_imag: Range,
}

impl Resolvent {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let OptionalPoint { s, w } = &self.at;
        if !s.is_real() {
            return refuse(
                "--s is where the line meets the real axis; give its heights as --s-imag",
            );
        }
        let ([lower, upper], notes) = graphs(job, (&self.s_imag, 99), |h, t| {
            let s = s.to_complex64() + Complex64::I * t.to_complex64();
            let norm = h.resolvent_norm(s, w.to_complex64())?;
            Ok([norm.lower(), norm.upper()])
        })?;
        let layers = vec![
            Layer::new("from above", Mark::Line, upper),
            Layer::new("from below", Mark::Line, lower),
        ];
        let axes = ["t = Im s", "(1, t) norm of (I − H)⁻¹"];
        Ok(Figure::new("The norm of the resolvent, estimated", axes, layers).with_notes(notes))
    }
}

#[derive(Args)]
pub struct Convergence {
    #[command(flatten)]
    at: OptionalPoint,
}

impl Convergence {
    pub fn figure(&self, job: &Job) -> Result<Figure> {
        let OptionalPoint { s, w } = &self.at;
        let curve = job.rough().convergence(s, w, job.digits)?;
        if curve.is_empty() {
            return refuse("the fewest nodes already give these digits; choose more --digits");
        }
        let points = curve.iter().map(|&(nodes, digits)| (nodes as f64, digits));
        let layers = vec![Layer::new("", Mark::Dots, points.collect())];
        let axes = ["Chebyshev nodes", "correct digits of λ(s, w)"];
        Ok(Figure::new("Digits against nodes", axes, layers))
    }
}

/// The graphs of the `N` values of `function` over a real range, which has `points` points by default.
/// They have gaps where the function has no value, and a note then says so.
pub(super) fn graphs<const N: usize>(
    job: &Job,
    (range, points): (&Range, usize),
    function: impl Fn(&Transfer, &ClosedForm) -> Result<[f64; N]> + Sync,
) -> Result<([Vec<Point>; N], Vec<String>)> {
    let range = range.or_points(points);
    let count = range.count();
    if !range.is_real() || !(2..=MOST_POINTS).contains(&count) {
        return refuse(format!(
            "a plot needs a real range of 2 to {MOST_POINTS} points; give one such as 1..2 or 1..2:50"
        ));
    }
    for end in range.ends() {
        job.probe(|h| function(h, end))?;
    }
    let values = job.map_points(count, |h, index| {
        Ok(function(&h.clone().without_proof(), &range.at(index)))
    })?;
    let errors = Vec::from_iter(values.iter().filter_map(|y| y.as_ref().err()));
    let gaps = errors.len();
    if gaps == count {
        return Err(errors[0].clone());
    }
    let note =
        |error| format!("the curve leaves out {gaps} of its {count} points; at the first, {error}");
    let graph = |k| {
        let ys = values
            .iter()
            .map(|y| y.as_ref().map_or(f64::NAN, |y: &[f64; N]| y[k]));
        range
            .points()
            .map(|x| x.to_complex64().re)
            .zip(ys)
            .collect()
    };
    Ok((
        std::array::from_fn(graph),
        Vec::from_iter(errors.first().map(note)),
    ))
}
