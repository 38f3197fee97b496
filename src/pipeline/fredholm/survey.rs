//! Guesses at all zeros of the determinant in a region, strip by strip.

use super::determinant::Fredholm;
use super::problem::ZeroProblem;
use crate::double::DoubleDeterminant;
use crate::effort::Effort;
use crate::number::{Ball, Mag, Rectangle};
use crate::plan::tuning::estimated_loss;
use crate::solve::{CELL_NODES, Guess, approx_zeros};
use crate::{Error, Result};
use num_complex::Complex64;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

/// A strip is at least this high, and past `STRIPS` of them there is only one more for each `TALL`.
const STRIP_HEIGHT: f64 = 6.0;
const STRIPS: f64 = 12.0;
const TALL: f64 = 50.0;
/// The phase across a piece at which it is split.
const PHASE: f64 = 5.0;
/// The relative accuracy that a search aims at, and the worst with which it still uses doubles.
const AIM: f64 = 1e-7;
const LIMIT: f64 = 1e-4;
/// The relative accuracy in multiprecision.
const BITS: u32 = 36;
/// Guesses this near each other are polished together, from a circle that is at least as wide as `CIRCLE`.
const TOGETHER: f64 = 2e-5;
const CIRCLE: f64 = 2e-6;
/// Doubles are not trusted to part zeros that are this near each other.
const INSEPARABLE: f64 = 2e-9;

enum Source {
    /// The grade that is searched, and up to two finer ones.
    Doubles(Vec<DoubleDeterminant>),
    /// With the bits that the last value took.
    Balls(Box<Fredholm>, AtomicU32),
}

/// ln F in one region, in double precision where that is enough.
pub(super) struct Rough {
    source: Source,
    poles: Vec<(Complex64, f64)>,
    edge: f64,
    /// The relative error at which an interpolant is accepted.
    tolerance: f64,
}

/// The logarithm of the midpoint, which is finite even at 0.
fn ln(z: &Ball) -> Complex64 {
    let exponent = z.size().exponent().clamp(-1 << 20, 1 << 20);
    let scaled = z.mul_2exp(-exponent as i32).to_complex64();
    Some(scaled.ln() + exponent as f64 * std::f64::consts::LN_2)
        .filter(|ln| ln.is_finite())
        .unwrap_or((-700.0).into())
}

/// The first grade that agrees with the finer ones on the corners as well as double precision allows, followed
/// by those. Also returns how far they differ.
fn calibrated(problem: &ZeroProblem, region: Rectangle) -> Option<(Vec<DoubleDeterminant>, f64)> {
    let (z, modulus) = (problem.z.ball(64).to_complex64(), region.modulus() + 1.0);
    let cover = (problem.cover.as_ref()).map(|cover| cover.refined(PHASE / modulus));
    let grade =
        |k: usize| DoubleDeterminant::new(&problem.request.spec, z, cover.as_ref(), region, k);
    // The shift keeps the corners off the poles and the real zeros.
    let corners = region.corners().map(|s| s + Complex64::I * 1.3e-3);
    let corners = Vec::from_iter(
        corners
            .into_iter()
            .step_by(if region.diagonal().norm() < 1.0 { 2 } else { 1 }),
    );
    // The grades of a cover may differ by one node, and a symmetry can make every other node idle.
    let compared = 1 + usize::from(cover.is_some());
    let (mut grades, mut values, mut best) =
        (Vec::new(), Vec::<Vec<Complex64>>::new(), (LIMIT, None));
    while let Some(double) = grade(grades.len()) {
        let Ok(own) = corners.iter().map(|&s| double.ln(s)).collect() else {
            break;
        };
        grades.push(double);
        values.push(own);
        if let Some(k) = values.len().checked_sub(compared + 1) {
            let pairs = values[k + 1..]
                .iter()
                .flat_map(|finer| finer.iter().zip(&values[k]));
            let gap = pairs
                .map(|(a, b)| ((a - b).exp() - 1.0).norm())
                .sum::<f64>()
                / compared as f64;
            best = if gap < best.0 { (gap, Some(k)) } else { best };
            if best.0 < AIM || best.1.is_some_and(|first| k > first + 1) {
                break;
            }
        }
    }
    let first = best.1?;
    grades.extend(
        (grades.len() < first + 3)
            .then(|| grade(grades.len()))
            .flatten(),
    );
    Some((grades.into_iter().skip(first).take(3).collect(), best.0))
}

impl Rough {
    pub fn new(problem: &ZeroProblem, region: Rectangle) -> Result<Self> {
        match calibrated(problem, region) {
            Some((grades, gap)) => Ok(Self::of(
                problem,
                Source::Doubles(grades),
                if gap < AIM { AIM } else { 30.0 * gap },
            )),
            None => Self::in_balls(problem, region),
        }
    }

    fn in_balls(problem: &ZeroProblem, region: Rectangle) -> Result<Self> {
        let fredholm = problem.fredholm(region, false)?.quiet();
        Ok(Self::of(
            problem,
            Source::Balls(fredholm.into(), 0.into()),
            AIM,
        ))
    }

    fn of(problem: &ZeroProblem, source: Source, tolerance: f64) -> Self {
        let poles = problem.regular.poles.iter();
        Self {
            source,
            poles: poles
                .map(|pole| (pole.ball(64).to_complex64(), pole.order as f64))
                .collect(),
            edge: problem.edge.unwrap_or(f64::MIN),
            tolerance,
        }
    }

    fn of_grade(&self, grade: usize, s: Complex64) -> Result<Complex64> {
        if s.re <= self.edge {
            return Err(Error::Diverges(format!(
                "it needs Re s > {:.6} at this w; choose a larger s",
                self.edge
            )));
        }
        match &self.source {
            Source::Doubles(grades) => grades[grade].ln(s),
            Source::Balls(fredholm, last) => {
                let here = fredholm.at(&Ball::from_complex64(64, s));
                let bits = last
                    .load(Relaxed)
                    .max(BITS + 16 + estimated_loss(here.spec()));
                // Far to the left, the determinant is much smaller than its terms.
                let allowed = |value: &Ball| {
                    value
                        .size()
                        .mul_2exp(-i64::from(BITS))
                        .max(Mag::two_to(-100))
                };
                let (value, bits) = here.value_within(bits, allowed)?;
                last.store(bits, Relaxed);
                Ok(ln(&value))
            }
        }
    }

    fn ln_factor(&self, s: Complex64) -> Complex64 {
        self.poles
            .iter()
            .map(|(pole, order)| (s - pole).ln() * order)
            .sum()
    }

    pub fn ln_determinant(&self, s: Complex64) -> Result<Complex64> {
        self.of_grade(0, s)
    }

    pub fn ln(&self, s: Complex64) -> Result<Complex64> {
        Ok(self.of_grade(0, s)? + self.ln_factor(s))
    }

    pub fn effort(&self, s: Complex64) -> Result<Effort> {
        match &self.source {
            Source::Doubles(grades) => Ok(Effort::of(grades[0].seconds(s)?)),
            Source::Balls(fredholm, _) => {
                fredholm.at(&Ball::from_complex64(64, s)).effort(BITS + 16)
            }
        }
    }

    /// About what the search of a strip costs. The slope of ln |F| across it gives the density of the zeros.
    fn search_effort(&self, strip: Rectangle) -> Result<Effort> {
        let (left, size) = (strip.far_left(), strip.diagonal());
        let fall = (self.ln(left)? - self.ln(left + size.re)?).re.abs();
        let rate = 1.0 + fall / size.re.max(0.2);
        let cells = 1.0 + size.im * rate / 16.0 * (1.0 + fall / 20.0);
        Ok(self
            .effort(left)?
            .times(24.0 + CELL_NODES as f64 * cells + size.im * rate))
    }

    /// The zeros of a group on finer grades, until two agree within `goal`. Their difference joins the radii.
    fn polished(&self, mut parts: Vec<Guess>, goal: f64) -> Result<Vec<Guess>> {
        let Source::Doubles(grades) = &self.source else {
            return Ok(parts);
        };
        let mut best = None;
        for grade in 1..grades.len() {
            let ln_f = |s| Ok(self.of_grade(grade, s)? + self.ln_factor(s));
            let group = Guess::joined(parts.clone(), f64::MAX)[0];
            let mut finer = None;
            for circle in [CIRCLE, 30.0 * CIRCLE, 900.0 * CIRCLE] {
                finer = group.narrowed(&ln_f, circle, goal / 2.0)?;
                if finer.is_some() {
                    break;
                }
            }
            let Some(finer) = finer else { break };
            let with_shift = |new: &Guess| {
                let shift = |old: &Guess| {
                    (new.centre - old.centre).norm()
                        + old.radius * f64::from(old.multiplicity != new.multiplicity)
                };
                let radius = new.radius + parts.iter().map(shift).fold(f64::MAX, f64::min);
                Guess { radius, ..*new }
            };
            let judged = best.insert(Guess::joined(finer.iter().map(with_shift), 0.0));
            if judged.iter().all(|guess| guess.radius <= goal) {
                break;
            }
            parts = finer;
        }
        // Where the noise hides them on so small a circle, as it may near a pole, the search's own guesses stand.
        let unpolished = |guess: Guess| Guess {
            radius: guess.radius + 10.0 * self.tolerance,
            ..guess
        };
        let best = best.unwrap_or_else(|| parts.into_iter().map(unpolished).collect());
        Ok(Guess::joined(best, (goal / 2.0).max(INSEPARABLE)))
    }

    fn zeros(&self, strip: Rectangle, goal: Goal) -> Result<Vec<Guess>> {
        let found = approx_zeros(&|s| self.ln(s), strip, self.tolerance)?;
        let mut all = Vec::new();
        for group in Guess::grouped(found, TOGETHER) {
            let goal = goal(group[0].centre);
            all.extend(self.polished(group, goal)?);
        }
        all.sort_by(|a: &Guess, b| a.centre.im.total_cmp(&b.centre.im));
        Ok(all)
    }
}

/// The error that is wanted of a zero near that point. A search gives what double precision allows of it.
pub(super) type Goal<'a> = &'a (dyn Fn(Complex64) -> f64 + Sync);

/// The zeros of F in a region and just outside, by rising imaginary part.
/// `early` is called with the guesses of each strip, and the part of the plane that no other strip sees.
pub(super) fn survey(
    problem: &ZeroProblem,
    wanted: Rectangle,
    goal: Goal,
    early: &(dyn Fn(&[Guess], Rectangle) + Sync),
) -> Result<Vec<Guess>> {
    let mut region = wanted.widened(0.005);
    if let Some(edge) = problem.edge {
        region.lo.re = region.lo.re.max(edge.midpoint(wanted.lo.re));
    }
    let (height, control) = (region.diagonal().im, &problem.request.spec.control);
    let count = (height / STRIP_HEIGHT).min(STRIPS + height / TALL).ceil() as usize;
    // A strip two thirds of the way out costs about the mean.
    let typical = if region.far_left().im == region.hi.im {
        2 * count / 3
    } else {
        (count - 1) / 3
    };
    let first = Rough::new(problem, region.slice(typical, count))?;
    control.announce(
        first
            .search_effort(region.slice(typical, count))?
            .times(count as f64),
    )?;
    let done = AtomicUsize::new(0);
    let search = |k: usize| {
        let strip = region.slice(k, count);
        let own = (k != typical)
            .then(|| Rough::new(problem, strip))
            .transpose()?;
        let rough = own.as_ref().unwrap_or(&first);
        let zeros = match (rough.zeros(strip, goal), &rough.source) {
            (Err(error), Source::Doubles(_)) if error.needs_more_bits() => {
                Rough::in_balls(problem, strip)?.zeros(strip, goal)
            }
            (zeros, _) => zeros,
        }?;
        let (mut own, overlap) = (strip, Complex64::I * 0.1);
        (own.lo, own.hi) = (own.lo + overlap, own.hi - overlap);
        early(&zeros, own);
        control.report(
            "finding the zeros",
            (done.fetch_add(1, Relaxed) + 1) as f64 / count as f64,
        )?;
        Ok(zeros)
    };
    let strips = (0..count)
        .into_par_iter()
        .with_max_len(1)
        .map(search)
        .collect::<Result<_>>()?;
    let mut all = Guess::joined(Guess::merged(strips), 0.0);
    all.sort_by(|a, b| a.centre.im.total_cmp(&b.centre.im));
    Ok(all)
}
