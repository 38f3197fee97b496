//! The leading eigenpairs, as Ritz pairs of one Krylov space.

use super::krylov::{Arnoldi, STEP_GUARD, work_done};
use super::{Matrix, Schur};
use crate::collocation::Collocation;
use crate::control::Control;
use crate::kernel::Vector;
use crate::number::{Ball, Mag};
use crate::{Error, Result};
use std::ops::Range;

pub(crate) struct Ritz<'a> {
    arnoldi: Arnoldi<'a>,
    /// Rough Ritz values, by falling modulus.
    seeds: Vec<Ball>,
    real: bool,
}

impl<'a> Ritz<'a> {
    /// A Krylov space that holds the first `count` eigenvectors. `real` is whether H is.
    pub fn new(
        operator: &'a Collocation,
        count: usize,
        real: bool,
        control: &Control,
    ) -> Result<Self> {
        let mut ritz = Self {
            arnoldi: Arnoldi::new(operator),
            seeds: Vec::new(),
            real,
        };
        ritz.arnoldi.absorb(&start(operator, count));
        let (theta, mut residual) = ritz.settle(count, control)?;
        let arnoldi = &mut ritz.arnoldi;
        let floor = operator.mass().shifted(STEP_GUARD - operator.bits());
        while !arnoldi.is_exhausted() && residual > floor {
            let saved = theta.size().exponent() - residual.exponent();
            control.report("finding the eigenvalue", work_done(saved, operator.bits()))?;
            arnoldi.step(saved);
            let m = arnoldi.steps() - 1;
            residual = residual * arnoldi.last().size() / (&theta - arnoldi.entry(m, m)).size();
        }
        Ok(ritz)
    }

    /// Steps at full accuracy until the last wanted Ritz pair has begun to converge. Returns its
    /// value and residual.
    fn settle(&mut self, count: usize, control: &Control) -> Result<(Ball, Mag)> {
        let (mut checkpoint, mut before) = (count + count / 8 + 3, Vec::new());
        loop {
            while !self.arnoldi.is_exhausted() && self.arnoldi.steps() < checkpoint {
                control.report("finding the eigenvalue", 0.0)?;
                self.arnoldi.step(0);
            }
            let precision = (48 + 4 * checkpoint as u32).min(self.arnoldi.precision());
            self.seeds = self.values(count, precision, control)?;
            let Some(seed) = self.seeds.get(count - 1) else {
                return Err(Error::Unreached(format!(
                    "eigenvalue {count} is lost in the rounding; ask for more digits"
                )));
            };
            // Far from normal, a small residual alone does not mark an eigenvalue.
            let steady = before
                .iter()
                .any(|old| (seed - old).size().shifted(8) < seed.size());
            if self.arnoldi.is_exhausted()
                || (steady && self.arnoldi.last().size().shifted(3) < seed.size())
            {
                let theta = self.polish(seed, precision);
                let size = self
                    .arnoldi
                    .right(&theta)
                    .0
                    .iter()
                    .map(Ball::size)
                    .fold(Mag::ZERO, Mag::max);
                return Ok((theta, self.arnoldi.last().size() / size));
            }
            before = std::mem::take(&mut self.seeds);
            checkpoint += checkpoint / 6 + 2;
        }
    }

    fn values(&self, count: usize, precision: u32, control: &Control) -> Result<Vec<Ball>> {
        /// A Krylov space that is no larger is not far enough from normal to defeat double precision.
        const FEW: usize = 12;
        let m = self.arnoldi.steps();
        let entry = |j: usize, i: usize| {
            if j <= i + 1 {
                self.arnoldi.entry(j, i).with_precision(precision).mid()
            } else {
                Ball::zero(precision)
            }
        };
        let matrix = Matrix::from_fn(m, m, entry);
        let double = (m <= FEW)
            .then(|| Schur::in_double(&matrix))
            .flatten()
            .map(|schur| schur.values());
        let mut values = match double
            .filter(|values| well_scaled(values, count, self.arnoldi.operator.mass()))
        {
            Some(values) => values,
            None => Schur::new(matrix, false, control)?.values(),
        };
        by_falling_modulus(&mut values);
        Ok(values)
    }

    /// Newton's iteration on Hyman's f(θ), whose derivative is p · x.
    fn polish(&self, seed: &Ball, precision: u32) -> Ball {
        const MOST_STEPS: usize = 64;
        let arnoldi = &self.arnoldi;
        let mut theta = if self.real && seed.imaginary_part().size() < seed.size().shifted(-30) {
            seed.clone().real_part()
        } else {
            seed.clone()
        };
        let (mut correct, margin) = (32, 32 + 4 * self.seeds.len() as i64);
        for _ in 0..MOST_STEPS {
            let working = (2 * correct + margin).min(precision.into()) as u32;
            theta = theta.with_precision(working).mid();
            let (x, value) = arnoldi.right(&theta);
            let mut p = vec![Ball::new(working, 1)];
            let mut slope = x[0].clone();
            for (i, x) in x.iter().enumerate().skip(1) {
                p.push(
                    (arnoldi.next_left(&theta, &p)
                        / arnoldi.entry(i, i - 1).with_precision(working))
                    .mid(),
                );
                slope.add_product(&p[i], x);
            }
            let step = (value / slope.mid()).mid();
            let before =
                (theta.size().exponent() - step.size().exponent()).clamp(0, working.into());
            theta = (theta - step).mid();
            if working == precision && 2 * before + 16 >= i64::from(precision) {
                break;
            }
            correct = (2 * before).clamp(correct, working.into());
        }
        theta
    }

    /// Rough eigenvalues, by falling modulus.
    pub fn seeds(&self) -> &[Ball] {
        &self.seeds
    }

    /// The eigenvalue in that place of `seeds`, and an eigenvector of norm about 1.
    pub fn pair(&self, index: usize) -> (Ball, Vector) {
        let theta = self.polish(&self.seeds[index], self.arnoldi.precision());
        let (x, _) = self.arnoldi.right(&theta);
        let scale = x.iter().map(|x| x.size().exponent()).max().unwrap_or(0);
        let x: Vec<Ball> = x.iter().map(|x| x.shifted(-scale as i32)).collect();
        (
            theta,
            self.arnoldi
                .basis
                .combine(0, &x, self.arnoldi.operator.bits() - STEP_GUARD),
        )
    }
}

pub(crate) fn by_falling_modulus(values: &mut [Ball]) {
    values.sort_by(|a, b| b.size().approx_log2().total_cmp(&a.size().approx_log2()));
}

/// The least range around `wanted` that has a clear gap in modulus at both ends.
pub(crate) fn band(values: &[Ball], wanted: &Range<usize>) -> Option<Range<usize>> {
    const CLEAR_RATIO: f64 = 1.05;
    let modulus = |k: usize| values.get(k).map_or(Mag::ZERO, Ball::size);
    let is_gap = |&k: &usize| k == 0 || modulus(k - 1) > modulus(k) * Mag::new(CLEAR_RATIO);
    Some((0..=wanted.start).rev().find(is_gap)?..(wanted.end..=values.len()).find(is_gap)?)
}

/// The distance from one of the values to the others and to 0, where the rest accumulate.
pub(crate) fn isolation(values: &[Ball], k: usize) -> Mag {
    let others = values
        .iter()
        .enumerate()
        .filter(|(j, _)| *j != k)
        .map(|(_, z)| (z - &values[k]).below());
    others.fold(values[k].below(), Mag::min)
}

/// Whether the first `count` of some rough eigenvalues stand well above their rounding.
fn well_scaled(values: &[Ball], count: usize, mass: Mag) -> bool {
    values
        .iter()
        .filter(|value| value.size() > mass.shifted(-12))
        .count()
        >= count
}

/// A smooth function with no symmetry that could hide an eigenvector.
fn start(operator: &Collocation, count: usize) -> Vector {
    let sizes = operator.sizes();
    let coefficient = |k: usize| {
        let fall = k as f64 * sizes.decay.log2();
        let wobble = 1.0 + (k * k % 7) as f64 / 8.0;
        Ball::new(8, wobble * (-fall.fract()).exp2())
            .mid()
            .shifted(-(fall as i32))
    };
    let length = (2 * count + 6).min(sizes.inputs);
    Vector::from_balls(
        &(0..length).map(coefficient).collect::<Vec<_>>(),
        -operator.bits(),
    )
}
