//! A simple zero of the determinant, as a root of the one factor 1 − zλ_k(s) that vanishes there.
//! That costs far less than the determinant.

use super::determinant::Fredholm;
use crate::certify::Bounded;
use crate::effort::Effort;
use crate::error::Shortfall;
use crate::number::{Approx, Ball, JetOrders, Mag};
use crate::operator::{OperatorSpec, Point};
use crate::pipeline::engine::discretise;
use crate::pipeline::escalate::{Attempt, Escalation};
use crate::pipeline::forecast::faster_engine;
use crate::pipeline::isolate::Claim;
use crate::pipeline::problem::SpectralProblem;
use crate::plan::tuning::{BITS_PER_RANK, SEARCH_BITS, estimated_loss, spread_loss};
use crate::solve::{Ritz, no_zero, secant};
use crate::{Error, Result, limits};
use std::cell::Cell;

/// The solves at half the bits that a zero is expected to take.
const SECANT_STEPS: f64 = 4.0;
/// The most bits by which the disc of a certificate is narrowed at large |s|.
const MOST_SPREAD: u32 = 160;
const ATTEMPTS: u32 = 3;

/// The 1 − zλ_k that is nearest to 0. `place` is about k, before and after.
fn least_factor(spec: &OperatorSpec, z: &Ball, place: &Cell<usize>, bits: u32) -> Result<Ball> {
    let factor = |lambda: &Approx| &-(&**lambda * z) + 1;
    let mut count = place.get() + 1;
    while count <= limits::EIGENVALUES {
        let bits = bits + estimated_loss(spec) + BITS_PER_RANK * count as u32;
        let operator = discretise(
            spec,
            faster_engine(spec, &(0..count), bits).plan(spec, bits, 1.0),
            |_| Effort::default(),
        )?;
        let ritz = Ritz::new(&*operator, count)?;
        let sizes = Vec::from_iter(ritz.values.iter().map(|lambda| factor(lambda).size()));
        let nearest =
            (0..sizes.len()).fold(0, |best, k| if sizes[k] < sizes[best] { k } else { best });
        if nearest < count && sizes[nearest] < Mag::two_to(-6) {
            place.set(nearest);
            return Ok(factor(&ritz.pair(nearest).0));
        }
        if ritz.values[count - 1].size() * z.size() < Mag::two_to(-1) {
            break;
        }
        count = (nearest + 1).max(count + count.div_ceil(2));
    }
    Err(no_zero())
}

impl Fredholm {
    /// About what a simple zero near the s of this determinant costs.
    pub(super) fn simple_effort(&self, bits: u32) -> Effort {
        let request = &self.matrix.request;
        let search = request.without_proof().effort(&(0..2), bits / 2);
        search.times(SECANT_STEPS) + request.effort(&(0..2), bits)
    }

    /// The zero near a guess, to `bits` bits after the point. The guess is improved on the way.
    pub(super) fn simple_zero(&self, guess: &mut Ball, bits: u32) -> Result<Bounded> {
        let (request, spread) = (&self.matrix.request, spread_loss(guess).min(MOST_SPREAD));
        let point = |s: Ball| Point::new(s, request.spec.point.w.clone());
        let at = |s: &Ball, orders| request.at(point(s.clone()), orders);
        let (doubt, z, place) = (request.doubt(), self.z.ball(2 * bits + 4096), Cell::new(0));
        (request.spec.control).announce(self.at(&guess.clone().mid()).simple_effort(bits))?;
        let mut polish = |bits: u32| {
            if guess.radius().exponent() > 10 - i64::from(bits) {
                *guess = secant(guess, bits, |s, bits| {
                    least_factor(&at(s, JetOrders::POINT).spec, &z, &place, bits + 16)
                })?;
            }
            let disc = if z.is_real() && request.spec.at_s(guess.clone()).is_real() {
                guess.clone()
            } else {
                guess.to_disc()
            };
            Ok::<_, Error>(disc.widened(guess.radius().mul_2exp(4)))
        };
        if let Some(reason) = doubt {
            return Ok(Bounded::Estimated(polish(bits)?, reason));
        }
        let (wide, value) = (polish(2 * SEARCH_BITS + spread)?, z.recip());
        let problem = SpectralProblem::new(
            at(&wide, JetOrders::in_s(1)),
            &Claim::Near(value.clone(), place.get()),
            bits,
        )?;
        // The slope over a disc is known far less well than its centre.
        let loss = 3 * problem.loss() / 2;
        let mut half = ((bits + loss) / 2).max(loss) + SEARCH_BITS;
        Escalation::new(SEARCH_BITS, ATTEMPTS).run(|spare, _| {
            let disc = polish(half)?;
            if wide != disc && !wide.contains(&disc) {
                return Attempt::lacks(0, Shortfall::NoZero);
            }
            let known = -disc.radius().exponent() as u32;
            let precision = disc.precision().max(2 * bits) + 128;
            let centre = disc.with_precision(precision).mid();
            let needed = bits.saturating_sub(known) + 8;
            let over_disc = problem
                .within(point(disc))
                .nearest(&value, needed + spare)?;
            let slope = over_disc.slope().ok_or_else(no_zero)?;
            let lacking =
                ((slope.radius() / slope.size()).exponent() + i64::from(needed)).min(1024);
            if lacking > 0 {
                half = half.max(known) + lacking as u32 + 16;
                return Attempt::lacks(lacking as u32, Shortfall::NoZero);
            }
            let at_centre = problem
                .narrowed(point(centre))
                .nearest(&value, bits.max(known) + 4)?;
            let root =
                Bounded::root(&over_disc, &at_centre, &value).map(|root| root.sigma(precision));
            root.map_or_else(
                || Attempt::lacks(0, Shortfall::NoZero),
                |root| Ok(Attempt::Done(root)),
            )
        })
    }
}
