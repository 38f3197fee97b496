//! The positive eigenfunction of a positive operator.
//!
//! It is a fixed point of F(g) = Hg/λ, where λ is such that one entry stays 1. The iteration of F is the
//! power method, which is slow where the gap is small and fails on a periodic graph. So it is accelerated.
//! Where H has a model in doubles, that also gives what the later steps would add to each image.

use super::anderson::{Convergence, History, fixed_point};
use super::ritz::Ritz;
use crate::Result;
use crate::control::Control;
use crate::double::SparseMatrix;
use crate::kernel::Vector;
use crate::number::{Approx, Ball, Mag};
use crate::operator::{DoubleModel, OnIntervals, Operator, PositiveOperator};
use crate::plan::tuning::STEP_GUARD;
use nalgebra::DVector;

/// The most bits that an iteration in doubles is asked for.
pub(crate) const DOUBLE_BITS: i64 = 46;
/// The least and the most bits to which a correction in doubles is found.
const CORRECTION_BITS: [i64; 2] = [20, 36];
/// A model is given up when this many of its corrections have failed, as they do at a very large |s|.
const MOST_FAILURES: usize = 2;

/// Where the power method has ended.
pub(crate) struct Iterate {
    pub lambda: Approx,
    pub g: Vector,
    /// Whether the residual is as small as was asked for. Otherwise the iteration has stalled.
    has_converged: bool,
    /// Whether a residual was ever so large that the iteration may have gone to another eigenfunction.
    was_far: bool,
}

/// λ and g in doubles, with a residual of about 2^-bits, unless no positive g is found.
pub(crate) fn double_perron(
    matrix: &SparseMatrix,
    start: DVector<f64>,
    bits: i64,
) -> Option<(f64, DVector<f64>)> {
    // The scale of g is the sum of its means on the pieces.
    let (mut lambda, scale) = (0.0, matrix.constant());
    let step = |g: &DVector<f64>| {
        let image = matrix.apply(g)?;
        lambda = image.dot(&scale) / g.dot(&scale);
        Some(image.unscale(image.dot(&scale)))
    };
    let g = fixed_point(start, Mag::two_to(-bits.min(DOUBLE_BITS)).to_f64(), step)?;
    (lambda > 0.0 && matrix.least_value(&g) > -1e-3 * g.amax())
        .then(|| (lambda, g.unscale(g.amax())))
}

/// λ and g, with a residual of about 2^-bits. `start` must not be far from positive. With a `model` of H in
/// the same basis, it must be near the eigenfunction.
pub(crate) fn approx_perron(
    operator: &dyn Operator,
    model: Option<&dyn DoubleModel>,
    start: Vector,
    bits: i64,
) -> Result<(Approx, Vector)> {
    let (outer, control) = (None, &operator.spec().control);
    let end = power_method(
        &OnIntervals { operator, outer },
        model,
        start.clone(),
        bits,
        control,
    )?;
    let g = upright(end.g, bits);
    let is_positive = || {
        let samples = operator.space().samples(&g, 4, 64);
        samples.iter().all(|value| value.re().to_f64() > -1e-3)
    };
    if end.has_converged && end.lambda.is_positive() && (!end.was_far || is_positive()) {
        return Ok((end.lambda, g));
    }
    // In a Krylov space, it is the eigenvalue with the greatest real part.
    let ritz = Ritz::of_function(operator, &start)?;
    let by_real_part = |&a: &usize, &b: &usize| ritz.values[a].re().total_cmp(ritz.values[b].re());
    let (lambda, g) = ritz.pair(ritz.places.clone().max_by(by_real_part).unwrap_or(0));
    let g = normalised(&g, g.approx_largest(), -bits - 2 * STEP_GUARD);
    Ok((lambda, upright(g, bits)))
}

/// Of g and −g, the one whose first entry is positive. The largest entry of a positive function may be negative.
fn upright(g: Vector, bits: i64) -> Vector {
    match g.entry(0, 64).real_part().is_positive() {
        true => g,
        false => Vector::combination(&[(&-Ball::one(), &g)], -bits - 2 * STEP_GUARD).mid(),
    }
}

/// Iterates from g until the residual is about 2^-bits, or no longer falls.
pub(crate) fn power_method(
    operator: &dyn PositiveOperator,
    model: Option<&dyn DoubleModel>,
    mut g: Vector,
    bits: i64,
    control: &Control,
) -> Result<Iterate> {
    let (accuracy, mut place) = (-bits - 2 * STEP_GUARD, operator.approx_anchor(&g));
    let (mut history, mut convergence) = (History::new(), Convergence::new());
    let (mut was_far, mut failures, mut earlier) = (false, 0, Mag::INFINITY);
    loop {
        let done = -convergence.least.approx_log2().min(0.0) / bits as f64;
        control.report("finding the eigenvalue", done)?;
        let image = operator.approx_image(&g, -accuracy);
        let [before, after] = [&g, &image].map(|g| real_entry(g, place, accuracy));
        let (lambda, mut next) = (
            (&after / &before).mid(),
            normalised(&image, place, accuracy),
        );
        let mut residual = next.plus(&-before.recip().mid(), &g, accuracy);
        let size = residual.size();
        let has_converged = size <= Mag::two_to(-bits);
        if has_converged || convergence.stalls_at(size) {
            let (lambda, g) = (lambda.into(), next);
            return Ok(Iterate {
                lambda,
                g,
                has_converged,
                was_far,
            });
        }
        was_far |= size.exponent() > -10;
        if let Some(model) = model.filter(|_| failures < MOST_FAILURES) {
            // A model that is cut short gains only so much, however closely its correction is found.
            let gained = (std::mem::replace(&mut earlier, size) / size).approx_log2();
            let [least, most] = CORRECTION_BITS;
            let wanted = ((gained + 6.0) as i64)
                .clamp(least, most)
                .min(bits + 4 + size.exponent());
            match later_steps(model, (&lambda, &next), &residual, [wanted, accuracy]) {
                Some(more) => {
                    [next, residual] =
                        [next, residual].map(|x| x.plus(&Ball::one(), &more, accuracy).mid())
                }
                None => failures += 1,
            }
        }
        g = next;
        if g.size().exponent() > 3 && operator.approx_anchor(&g) != place {
            (place, history) = (operator.approx_anchor(&g), History::new());
        } else if convergence.is_near() {
            let exponent = residual.size().exponent();
            history.push(g.clone(), residual.approx_real(exponent), exponent);
            g = accelerated(&history, &g, accuracy);
        }
    }
}

/// The combination of the `last` image and the earlier ones that has the least residual.
fn accelerated(history: &History<Vector>, last: &Vector, accuracy: i64) -> Vector {
    let factors = history.factors().into_iter();
    let mut terms = Vec::from_iter(factors.map(|(x, earlier)| (Ball::new(53, x), earlier)));
    let one = Ball::new(128 + accuracy.unsigned_abs() as u32, 1);
    let rest = terms.iter().fold(one, |rest, term| rest - &term.0);
    terms.push((rest.mid(), last));
    let terms = Vec::from_iter(terms.iter().map(|(x, g)| (x, *g)));
    Vector::combination(&terms, accuracy).mid()
}

/// What the later steps would add to `next`, to about `bits` bits. Let next = Hg/λ = g + εr. Then the fixed
/// point is g + εx, where x = r + (Hx − a · next)/(λ + εa), and a makes one entry of the bracket 0.
fn later_steps(
    model: &dyn DoubleModel,
    (lambda, next): (&Ball, &Vector),
    residual: &Vector,
    [bits, accuracy]: [i64; 2],
) -> Option<Vector> {
    let (scale, lambda) = (residual.size().exponent(), lambda.to_complex64().re);
    let (r, next) = (model.read(residual, scale), model.read(next, 0));
    let (place, epsilon) = (next.iamax(), Mag::two_to(scale).to_f64());
    let step = |x: &DVector<f64>| {
        let mut image = model.apply(x)?;
        let a = image[place] / next[place];
        let factor = (lambda + epsilon * a).recip();
        image.axpy(-a * factor, &next, factor);
        Some(image + &r).filter(|x| x.iter().all(|part| part.abs() < 1e100))
    };
    let x = fixed_point(r.clone(), Mag::two_to(-bits).to_f64(), step)?;
    Some(model.write(&(x - r), scale, accuracy))
}

/// The real part of an entry of g, with the bits for products of that accuracy.
fn real_entry(g: &Vector, place: usize, accuracy: i64) -> Ball {
    let precision = 96 + accuracy.unsigned_abs() as u32;
    g.entry(place, precision).real_part().mid()
}

/// The multiple of g whose entry in that place has the real part 1.
pub(crate) fn normalised(g: &Vector, place: usize, accuracy: i64) -> Vector {
    let factor = real_entry(g, place, accuracy).recip().mid();
    Vector::combination(&[(&factor, g)], accuracy).mid()
}

/// The line through two eigenfunctions, at a distance `t` past the second in units of their distance.
pub(crate) fn extrapolated([first, second]: [&Vector; 2], t: &Ball, bits: i64) -> Vector {
    let place = second.approx_largest();
    let [before, after] = [first, second].map(|g| real_entry(g, place, bits));
    let factors = [(-t * after / before).mid(), (t + 1).mid()];
    match factors.iter().all(Ball::is_finite) {
        true => Vector::combination(&[(&factors[0], first), (&factors[1], second)], -bits).mid(),
        false => second.clone(),
    }
}
