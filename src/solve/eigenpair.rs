//! The ways to the leading eigenpairs: from seeds in double precision, or from a Krylov space.

use super::correction::{approx_correct, approx_eigenpair};
use super::krylov::approx_solve;
use super::power::approx_perron;
use super::ritz::Ritz;
use super::seed::Seed;
use crate::Result;
use crate::kernel::{Vector, par_map};
use crate::number::{Approx, Mag};
use crate::operator::Operator;
use crate::plan::isolation;
use crate::plan::tuning::STEP_GUARD;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct ApproxEigenpair {
    pub value: Approx,
    pub vector: Vector,
    /// About the place of the eigenvalue by falling modulus, and its distance to the others.
    pub place: usize,
    pub isolation: Mag,
    /// Whether it is known to share its eigenvalue with another.
    pub is_multiple: bool,
    /// The seed that the pair grew from.
    pub seed: Option<Arc<Seed>>,
}

impl ApproxEigenpair {
    /// The first eigenpair, by the power method from a constant. `slowest` is about the ratio of the next
    /// eigenvalue to it.
    pub fn by_powers(operator: &dyn Operator, slowest: Mag) -> Result<Self> {
        let one = operator.space().approx_repeated(&Vector::unit(0), 0);
        let (value, vector) = approx_perron(operator, None, one, operator.bits() - 2 * STEP_GUARD)?;
        Ok(Self {
            isolation: value.size() * Mag::ONE.sub_down(slowest).mul_2exp(-1),
            value,
            vector,
            place: 0,
            is_multiple: false,
            seed: None,
        })
    }

    /// `None` if any of the seeds fails to grow.
    pub fn from_seeds(operator: &dyn Operator, seeds: &[Arc<Seed>]) -> Result<Option<Vec<Self>>> {
        let grow = |seed: &Arc<Seed>| {
            Ok(
                approx_eigenpair(operator, seed)?.map(|(value, vector)| Self {
                    value,
                    vector,
                    place: seed.place,
                    isolation: seed.isolation,
                    is_multiple: false,
                    seed: Some(seed.clone()),
                }),
            )
        };
        seeds.iter().map(grow).collect()
    }

    /// The eigenpairs in `places`. With `widen`, those that may tie with them in modulus come too.
    pub fn from_krylov(
        operator: &dyn Operator,
        places: Range<usize>,
        widen: bool,
    ) -> Result<Vec<Self>> {
        if !widen {
            return Ok(Self::of(&Ritz::new(operator, places.end)?, places, 0));
        }
        let ritz = Ritz::widened(operator, places)?;
        Ok(Self::of(&ritz, ritz.places.clone(), 0))
    }

    /// Some eigenpairs in `places`, from rough values of them.
    pub(super) fn near(
        operator: &dyn Operator,
        places: Range<usize>,
        values: Vec<Approx>,
    ) -> Result<Vec<Self>> {
        let ritz = Ritz::near(operator, places.end, values, 0)?;
        Ok(Self::of(
            &ritz,
            places.start..places.start + ritz.values.len(),
            places.start,
        ))
    }

    /// The values of `ritz` start at the place `first`.
    fn of(ritz: &Ritz, places: Range<usize>, first: usize) -> Vec<Self> {
        let pair = |k: usize| {
            let place = places.start + k;
            let (value, vector) = ritz.pair(place - first);
            Self {
                value,
                vector,
                place,
                isolation: isolation(&ritz.values, place - first),
                is_multiple: false,
                seed: None,
            }
        };
        par_map(places.len(), usize::MAX, pair)
    }

    /// Solves (λ − H) x + a g = b: by corrections if there is a seed, or else in a Krylov space.
    /// Corrections stop `spare` bits short.
    pub(super) fn solve(
        &self,
        operator: &dyn Operator,
        b: &Vector,
        spare: i64,
        report: impl Fn(f64) -> Result<()>,
    ) -> Result<(Vector, Approx)> {
        let (lambda, g) = (&self.value, &self.vector);
        let correct = |seed| approx_correct(operator, seed, (lambda, g), b, spare, &report);
        match self.seed.as_deref().map(correct).transpose()?.flatten() {
            Some(solution) => Ok(solution),
            None => approx_solve(operator, lambda, Some(g), b, report),
        }
    }
}
