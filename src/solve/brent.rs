//! Guesses at the eigenfunction of Brent's operator, and at its derivatives.
//!
//! Both are fixed points of the sweep, which Newton's method finds at a doubling accuracy. A correction is
//! made of two that are half as long, down to those that the sweep's matrix of doubles can give. So only a
//! few sweeps have the full accuracy.

use super::anderson::fixed_point;
use crate::Result;
use crate::control::Control;
use crate::dyadic::{Brent, Pieces};
use crate::error::Shortfall;
use crate::kernel::Vector;
use crate::number::{Ball, Mag};
use nalgebra::{DMatrix, DVector, Dyn, LU};

/// The bits that a correction in doubles is expected to gain.
const CORRECTION_BITS: i64 = 42;
/// A sweep has this many bits more than are wanted of it.
const SWEEP_GUARD: i64 = 4;

/// The sweep of one operator for one λ, with its dominant eigenpair in doubles.
pub(crate) struct Sweep<'a> {
    operator: &'a Brent,
    lambda: &'a Ball,
    control: &'a Control,
    /// The eigenvalue. It falls as s or λ rises, and is 1 if λ is the eigenvalue of H.
    pub growth: f64,
    state: DVector<f64>,
    /// The factors of the map c ↦ c − (Sc − (Sc)₀ · state)/growth, where S is the sweep.
    newton: LU<f64, Dyn, Dyn>,
}

/// That eigenpair to more bits.
pub(crate) struct SweepMode {
    /// Its first entry is 1.
    state: Vector,
    pub growth: Ball,
    pub function: Pieces,
}

impl<'a> Sweep<'a> {
    pub fn new(operator: &'a Brent, lambda: &'a Ball, control: &'a Control) -> Result<Self> {
        let matrix = operator.approx_matrix(lambda, control)?;
        let size = matrix.nrows();
        let step = |x: &DVector<f64>| {
            let image = &matrix * x;
            let image = image.unscale(image[0]);
            image.iter().all(|x| x.is_finite()).then_some(image)
        };
        let unit = DVector::from_fn(size, |k, _| f64::from(k == 0));
        let state = fixed_point(unit, 1e-14, step).ok_or(Shortfall::Corrections)?;
        let growth = (&matrix * &state)[0];
        let deflated = (&matrix - &state * matrix.row(0)) / growth;
        Ok(Self {
            newton: (DMatrix::identity(size, size) - deflated).lu(),
            operator,
            lambda,
            control,
            growth,
            state,
        })
    }

    /// Finds the mode, from an `earlier` one on the same grid if that is near. If the eigenvalue is not 1,
    /// it is found only about as closely as the square of its logarithm.
    pub fn mode(&self, earlier: Option<&SweepMode>) -> Result<SweepMode> {
        let near = earlier.filter(|mode| (&mode.growth + -1).size().exponent() < -CORRECTION_BITS);
        let state = near.map_or_else(
            || Vector::from_doubles(&self.state, 0),
            |mode| mode.state.clone(),
        );
        self.refine(state, None, self.operator.plan.bits)
    }

    /// A solution of (I − H) g = source to that many bits, where H has the eigenvalue 1 with that `mode`, and
    /// the source has the integral 0.
    pub fn solve(&self, mode: &SweepMode, source: &[Vector], bits: i64) -> Result<Pieces> {
        let bits = bits.clamp(CORRECTION_BITS / 2, self.operator.plan.bits);
        Ok((self.refine(Vector::default(), Some((source, &mode.state)), bits)?).function)
    }

    /// Corrects a state until its residual has the `most` bits. A `forcing` is a source, with the state of
    /// the eigenfunction. No correction changes the first entry.
    fn refine(
        &self,
        mut state: Vector,
        forcing: Option<(&[Vector], &Vector)>,
        most: i64,
    ) -> Result<SweepMode> {
        let (one, accuracy, precision) = (Ball::one(), -most - 16, self.operator.precision());
        let source = forcing.map_or(&[][..], |forcing| forcing.0);
        // The accuracies are halves of the last one, so that none falls just short of it.
        let above = |known: i64| {
            let halves = std::iter::successors(Some(most), |bits| Some(bits / 2 + 4));
            halves
                .take_while(|&bits| bits > known.max(CORRECTION_BITS) + 8)
                .last()
                .unwrap_or(most)
        };
        let (mut bits, mut before) = (above(0), Mag::INFINITY);
        loop {
            (self.control).report("finding the eigenfunction", bits as f64 / most as f64)?;
            let (image, function) = self
                .operator
                .approx_sweep(&state, self.lambda, source, bits);
            let first = image.entry(0, precision).mid();
            let (growth, border, image) = match forcing {
                None => {
                    let scaled = Vector::combination(&[(&first.recip().mid(), &image)], accuracy);
                    (first, &state, scaled)
                }
                Some((_, null)) => (one.clone(), null, image.plus(&-first, null, accuracy)),
            };
            if !growth.is_positive() {
                return Err(Shortfall::Corrections.into());
            }
            let residual = image.plus(&-&one, &state, accuracy).mid();
            let size = residual.size();
            let known = (-size.exponent()).min(bits);
            let wanted = (20 - 2 * (&growth + -1).size().exponent().clamp(-most, 0)).min(most);
            if known >= wanted || (bits == most && size > before.mul_2exp(-2)) {
                return Ok(SweepMode {
                    state,
                    growth,
                    function,
                });
            }
            before = if bits == most { size } else { Mag::INFINITY };
            // A residual that is only the error of a short sweep would spoil a good state.
            if bits == most || known < bits - 8 {
                let gain = (wanted.min(bits) + 4 - known).max(8);
                let correction = self.correction(&residual, border, &growth, gain)?;
                state = state.plus(&one, &correction, accuracy).mid();
            }
            bits = above(bits);
        }
    }

    /// The c with c = r + (Sc − (Sc)₀ · border)/growth, to about `bits` bits.
    fn correction(&self, r: &Vector, border: &Vector, growth: &Ball, bits: i64) -> Result<Vector> {
        self.control.check()?;
        let exponent = r.size().exponent();
        if bits <= CORRECTION_BITS {
            let correction = self.newton.solve(&r.approx_real(exponent));
            let correction = correction.filter(|c| c.iter().all(|x| x.is_finite()));
            return Ok(Vector::from_doubles(
                &correction.ok_or(Shortfall::Corrections)?,
                exponent,
            ));
        }
        let (one, half) = (Ball::one(), bits / 2 + 2);
        let (accuracy, precision) = (exponent - bits - 16, bits as u32 + 64);
        let first = self.correction(r, border, growth, half)?;
        // A sweep has an absolute accuracy, so it is given a state of about the size 1.
        let scale = Ball::one().mul_2exp(-exponent as i32);
        let state = Vector::combination(&[(&scale, &first)], -bits - 16).mid();
        let (image, _) = (self.operator).approx_sweep(&state, self.lambda, &[], bits + SWEEP_GUARD);
        let factor = (growth.with_precision(precision) * scale).recip();
        let lead = -(&factor * image.entry(0, precision));
        let terms = [
            (&one, r),
            (&-&one, &first),
            (&factor, &image),
            (&lead, border),
        ];
        let rest = Vector::combination(&terms, accuracy).mid();
        let lacking = (rest.size().exponent() - exponent + bits).min(half + 8);
        if lacking <= 0 {
            return Ok(first);
        }
        let second = self.correction(&rest, border, growth, lacking)?;
        Ok(first.plus(&one, &second, accuracy).mid())
    }
}
