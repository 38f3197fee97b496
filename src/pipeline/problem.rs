//! The eigenpairs at one point (s, w): isolated once, then solved and verified at any precision.

use super::engine::{discretise, double_seeds};
use super::forecast::{self, CHEAP_SECTION_BITS, has_constant_weights};
use super::isolate::{Claim, isolate};
use super::refine::{AccuracyTarget, Errors};
use super::request::Request;
use crate::certify::{Bounded, Dominant, Evidence, Mode, Verifier};
use crate::error::Shortfall;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::{OperatorSpec, Point};
use crate::plan::rates::Rates;
use crate::plan::tuning::{BITS_PER_RANK, estimated_loss, loss_per_order, proved_loss, rank_loss};
use crate::plan::{Engine, SectionPlan, adapted};
use crate::solve::{ApproxEigenjet, ApproxEigenpair, Seed};
use crate::{Error, Result, Value};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A graph is large if it has more than this many pieces, and one for each of this many bits that are wanted.
const LEAST_PIECES: i64 = 32;
const BITS_PER_PIECE: i64 = 8;

pub(crate) struct SpectralProblem {
    request: Request,
    engine: Engine,
    evidence: Evidence,
    /// The places of the eigenvalues that are solved for.
    places: Range<usize>,
    /// Whether multiple eigenvalues are to be sought with no certificate. A Krylov space has each once.
    may_repeat: bool,
    /// The highest total order of the eigenfunction that is solved for.
    solved: usize,
    /// Moduli that agree to this many bits count as tied.
    tie_bits: u32,
    /// The work that is done with each operator, in solves.
    pub passes: f64,
    /// The eigenpairs in double precision, if they are to be had.
    seeds: OnceLock<Option<Vec<Arc<Seed>>>>,
}

impl SpectralProblem {
    /// Isolates the eigenvalues of the claim. `bits` is about the accuracy that will be asked for.
    ///
    /// A proved solve loses the condition of its eigenvalue at each order, so its forecast waits for the
    /// certificate, unless that is costly itself.
    pub fn new(mut request: Request, claim: &Claim, bits: u32) -> Result<Self> {
        request.spec.gap()?;
        let count = request.doubt().is_none().then(|| claim.places().end);
        request.spec = adapted(&request.spec, count);
        let is_cheap = |count: usize| {
            SectionPlan::first_bits(&request.spec, count.max(1)) <= CHEAP_SECTION_BITS
        };
        let mut isolated = request.spec.clone();
        match count.is_some_and(is_cheap) {
            true => isolated.control = isolated.control.quiet(),
            false => (request.spec.control).announce(request.effort(&claim.places(), bits))?,
        }
        let (spec, wanted) = (&request.spec, claim.places());
        let (engine, seeds) = (
            forecast::faster_engine(spec, &wanted, bits),
            OnceLock::new(),
        );
        let evidence = match request.doubt() {
            None => {
                // A certificate leaves threads idle, and rarely has other places than those wanted.
                let (certificate, early) = rayon::join(
                    || isolate(&isolated, claim, bits),
                    || double_seeds(engine, spec, wanted.clone()),
                );
                let certificate = certificate?;
                if certificate.places() == wanted {
                    _ = seeds.set(early);
                }
                Ok(Arc::new(certificate))
            }
            Some(reason) => Err(reason),
        };
        let is_free = spec.pieces() > 1
            || !spec.is_mobius()
            || spec.families().all(|family| family.end.is_some());
        Ok(Self {
            may_repeat: evidence.is_err()
                && is_free
                && matches!(claim, Claim::Counted(places) if places.end > 1),
            places: evidence.as_ref().map_or(wanted, |known| known.places()),
            engine,
            solved: spec.orders.total,
            request,
            evidence,
            passes: 1.0,
            tie_bits: bits.max(64),
            seeds,
        })
    }

    pub fn dominant(request: Request, bits: u32) -> Result<Self> {
        Self::new(request, &Claim::Simple(0..1), bits)
    }

    /// For a jet of λ to the total `order`, where that of the eigenfunction is not needed. If H
    /// preserves the integral, that order then takes no solve.
    pub fn for_eigenvalue(mut self, order: usize) -> Self {
        if order > 0 && order == self.solved && self.request.spec.preserves_integral() {
            self.solved -= 1;
        }
        self
    }

    /// The same jet, on a part of the ball that was certified.
    pub fn within(&self, point: Point) -> Self {
        Self {
            request: self.request.at(point, self.request.spec.orders),
            evidence: self.evidence.clone(),
            places: self.places.clone(),
            seeds: OnceLock::new(),
            ..*self
        }
    }

    /// The value alone, at a point inside the ball that was certified.
    pub fn narrowed(&self, point: Point) -> Self {
        Self {
            request: self.request.at(point.clone(), JetOrders::POINT),
            solved: 0,
            ..self.within(point)
        }
    }

    /// The operator, in the chart that was chosen for this point.
    pub fn spec(&self) -> &OperatorSpec {
        &self.request.spec
    }

    pub fn target(&self, digits: u32) -> Result<AccuracyTarget> {
        let mut target = self.request.target(digits)?;
        if self.request.compares_runs(&self.places) {
            target.errors = Errors::Unknown;
        }
        Ok(target)
    }

    /// The bits that a solve is expected to lose.
    pub fn loss(&self) -> u32 {
        let spec = &self.request.spec;
        let loss = self.evidence.as_ref().map_or_else(
            |_| estimated_loss(spec) + rank_loss(spec, self.places.end),
            |known| proved_loss(spec, known.condition()),
        );
        loss + BITS_PER_RANK * self.places.end.saturating_sub(1) as u32
    }

    /// The operator at the sizes that are expected to give `bits` bits, with its bounds.
    pub fn discretise(&self, bits: u32) -> Result<Arc<Verifier>> {
        let mut spec = self.request.spec.clone();
        let bits = bits + self.loss();
        if self.places.end > 1 {
            // A late eigenvalue loses more than twice its depth.
            spec.least_bits = (bits.saturating_sub(self.tie_bits) / 2).into();
        }
        if let Ok(certificate) = &self.evidence {
            spec.loss_per_order = loss_per_order(&spec, certificate.condition());
        }
        let level = (self.evidence.as_ref()).map_or(1.0, |certificate| certificate.level());
        let plan = self.engine.plan(&spec, bits, level);
        let uses = |rates: &Rates| {
            forecast::solving(&spec, rates, &self.places, bits, level).times(self.passes)
        };
        let (operator, _) = rayon::join(|| discretise(&spec, plan, uses), || self.seeds());
        Verifier::new(operator?, self.evidence.clone())
    }

    fn seeds(&self) -> Option<&[Arc<Seed>]> {
        if self.seeds.get().is_none() {
            // Outside the lock: a thread that waits in the pool may take a job that comes back here.
            _ = self.seeds.set(double_seeds(
                self.engine,
                &self.request.spec,
                self.places.clone(),
            ));
        }
        self.seeds.get()?.as_deref()
    }

    /// About the ratio of the second eigenvalue to the first, if the power method is the best way to the first.
    /// It is for constant weights, whose eigenfunction is constant on each piece, and for a large positive graph,
    /// whose crowded spectrum would take a large Krylov space.
    fn rate_of_powers(&self, bits: i64) -> Option<Mag> {
        let spec = &self.request.spec;
        if let Some(weights) = has_constant_weights(spec, &self.places) {
            let slowest = Mag::largest(weights.terms.iter().map(|term| term.slope));
            return (spec.is_positive() || spec.pieces() == 1).then_some(slowest);
        }
        let is_large =
            spec.pieces() as i64 * BITS_PER_PIECE > bits.max(LEAST_PIECES * BITS_PER_PIECE);
        (is_large && self.places == (0..1) && spec.is_positive() && self.seeds().is_none())
            .then_some(())?;
        let (circle, _) = self.evidence.as_ref().ok()?.circles().pop()?;
        Some(Mag::ONE.sub_down(circle.radius.mul_2exp(1) / circle.centre.size()))
    }

    /// The eigenpairs of the claim, and any of nearly their modulus, by rank.
    pub fn modes(&self, verifier: &Arc<Verifier>) -> Result<Vec<Mode>> {
        let operator = verifier.operator();
        let verified = |pairs: Vec<ApproxEigenpair>| {
            let jet = |pair| ApproxEigenjet::new(operator, pair, self.solved);
            verifier.modes(pairs.into_iter().map(jet).collect::<Result<_>>()?)
        };
        if let Some(slowest) = self.rate_of_powers(operator.bits()) {
            match ApproxEigenpair::by_powers(&**operator, slowest)
                .and_then(|pair| verified(vec![pair]))
            {
                Err(error) if error.needs_more_bits() => {}
                modes => return modes,
            }
        }
        let quick = match (self.seeds().filter(|_| !self.may_repeat), &self.evidence) {
            (Some(seeds), _) => ApproxEigenpair::from_seeds(&**operator, seeds)?,
            (None, Ok(known)) if self.places.end > 1 => Some(ApproxEigenpair::within(
                &**operator,
                self.places.clone(),
                &known.circles(),
            )?),
            _ => None,
        };
        match quick.map(verified) {
            None => {}
            Some(Err(error)) if error.needs_more_bits() => {}
            Some(modes) => return modes,
        }
        // The first eigenvalue of a positive operator on one interval ties with none, however near the next is.
        let is_perron = self.places == (0..1)
            && self.request.spec.is_positive()
            && self.request.spec.source().graph().states.len() == 1;
        let (places, widen) = (self.places.clone(), self.evidence.is_err() && !is_perron);
        if self.may_repeat {
            return verified(ApproxEigenpair::with_multiples(&**operator, places.end)?);
        }
        verified(ApproxEigenpair::from_krylov(&**operator, places, widen)?)
    }

    /// The mode whose eigenvalue is nearest to `value`.
    pub fn nearest(&self, value: &Ball, bits: u32) -> Result<Mode> {
        let mut modes = self.modes(&self.discretise(bits)?)?;
        let distance = |mode: &Mode| (&*mode.value() - value).size().approx_log2();
        modes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        Ok(modes.swap_remove(0))
    }

    pub fn solve(&self, bits: u32) -> Result<Dominant> {
        self.dominant_of(&self.discretise(bits)?)
    }

    /// A dominant eigenvalue is not 0, so bits that cannot tell it from 0 are too few.
    fn dominant_of(&self, verifier: &Arc<Verifier>) -> Result<Dominant> {
        let modes = self.modes(verifier)?;
        if modes.iter().take(1).any(|mode| mode.value().may_be_zero()) {
            return Err(Error::from(Shortfall::SmallEigenvalue));
        }
        Dominant::new(modes, self.tie_bits)
    }

    /// What `read` takes from the dominant eigenpair, with more bits until it has `digits` digits.
    pub fn values(
        &self,
        digits: u32,
        read: impl Fn(&Dominant) -> Result<Vec<Bounded>> + Sync,
    ) -> Result<Vec<Value>> {
        self.values_to(self.target(digits)?, read)
    }

    pub fn values_to(
        &self,
        target: AccuracyTarget,
        read: impl Fn(&Dominant) -> Result<Vec<Bounded>> + Sync,
    ) -> Result<Vec<Value>> {
        let solve = |verifier| read(&self.dominant_of(&verifier)?);
        let numbers = target.reach_in_stages(|bits| self.discretise(bits), solve)?;
        Value::all(numbers, target.digits)
    }
}
