//! The eigenpairs at one point (s, w): certified once, then solved and verified at any precision.

use super::Transfer;
use super::estimate::Guesses;
use crate::certify::{Bounds, Certificate, Claim, Eigenjet, Separation};
use crate::collocation::Collocation;
use crate::number::{Ball, Jet, JetOrders};
use crate::operator::{OperatorSpec, Parameter, Point};
use crate::solve::{
    AccuracyTarget, Candidate, Errors, Guess, Seed, approx_eigenjet, from_krylov, from_seeds,
};
use crate::{Error, Result};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// About the bits by which each further eigenvalue is harder to resolve.
const BITS_PER_RANK: u32 = 4;
/// Past this |s|, even the first eigenvalue is ill-conditioned.
const MILD_S: f64 = 8.0;

pub(crate) struct SpectralProblem<'a> {
    pub transfer: &'a Transfer,
    pub point: Point,
    /// The orders that are wanted.
    pub orders: JetOrders,
    claim: Claim,
    certificate: Option<Certificate>,
    /// Moduli that agree to this many bits count as tied.
    tie_bits: u32,
    /// Whether the highest order of λ comes from an integral, and that of g is left out.
    integrates: bool,
    /// The wanted eigenpairs in double precision, if they are to be had.
    seeds: OnceLock<Option<Vec<Arc<Seed>>>>,
}

/// The operator of a site at one precision, with the bounds that go with it.
pub(crate) struct Discretised {
    pub operator: Collocation,
    pub bounds: Box<dyn Bounds>,
}

/// An eigenvalue with its jet and eigenfunction.
pub(crate) struct Mode {
    pub eigenjet: Eigenjet,
    pub guess: Candidate,
    pub seed: Option<Arc<Seed>>,
    /// The places of all eigenvalues that cannot be told from this one by modulus.
    pub places: Range<usize>,
}

impl<'a> SpectralProblem<'a> {
    /// `bits` is about the accuracy that will be asked for.
    pub fn new(
        transfer: &'a Transfer,
        point: Point,
        orders: JetOrders,
        claim: Claim,
        bits: u32,
    ) -> Result<Self> {
        let mut site = Self::unproved(transfer, point, orders, claim, bits)?;
        if transfer.is_proving() {
            site.certificate = Some(Certificate::new(&site.problem()?, &site.claim, bits)?);
        }
        Ok(site)
    }

    pub fn dominant(
        transfer: &'a Transfer,
        point: Point,
        orders: JetOrders,
        bits: u32,
    ) -> Result<Self> {
        Self::new(transfer, point, orders, Claim::Places(0..1), bits)
    }

    /// A site whose radii are only guesses, whatever the settings.
    pub fn unproved(
        transfer: &'a Transfer,
        point: Point,
        orders: JetOrders,
        claim: Claim,
        bits: u32,
    ) -> Result<Self> {
        point.gap(&transfer.conjugate, transfer.costs()?)?;
        Ok(Self {
            transfer,
            point,
            orders,
            claim,
            certificate: None,
            tie_bits: bits.max(64),
            integrates: false,
            seeds: OnceLock::new(),
        })
    }

    /// For a dominant site whose eigenfunction is not needed to the highest order. At (1, 0), a
    /// system that tiles its interval then needs no solve for that order.
    pub fn for_eigenvalue(mut self) -> Self {
        let is = |parameter: &Parameter, n: i32| matches!(parameter, Parameter::Exact(z) if *z == n.into());
        self.integrates = self.orders.total > 0
            && is(&self.point.s, 1)
            && is(&self.point.w, 0)
            && self.transfer.tiles();
        self
    }

    /// The same site at an s inside the ball that it was certified for.
    pub fn narrowed(mut self, s: Ball, orders: JetOrders) -> Self {
        assert!(
            matches!(&self.point.s, Parameter::Ball(wide) if wide.contains(&s)),
            "the certificate does not cover this point"
        );
        (self.point.s, self.orders) = (Parameter::Ball(s), orders);
        self.seeds.take();
        self
    }

    /// A cost that is the same on all digits only multiplies H by exp(wc), so its jets in w need no solve.
    pub fn computed(&self, orders: JetOrders) -> JetOrders {
        if self.transfer.cost().is_constant() {
            JetOrders::in_s(orders.most.s())
        } else {
            orders
        }
    }

    /// A computed jet of something proportional to H, with its orders in w restored.
    pub fn lifted(&self, jet: &Jet, orders: JetOrders) -> Jet {
        let precision = jet.precision();
        match self.uniform_cost(precision) {
            Some(cost) => {
                &jet.with_orders(orders)
                    * &Jet::exponential(orders, Ball::new(precision, 1), &Ball::zero(2), &cost)
            }
            None => jet.with_orders(orders),
        }
    }

    fn uniform_cost(&self, precision: u32) -> Option<Ball> {
        self.transfer.costs().ok()?.uniform(precision)
    }

    pub fn problem(&self) -> Result<OperatorSpec<'_>> {
        self.transfer
            .problem(&self.point, self.computed(self.orders))
    }

    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    fn wanted(&self) -> Range<usize> {
        match (&self.certificate, &self.claim) {
            (Some(certificate), _) => certificate.places(),
            (None, Claim::Places(places)) => places.clone(),
            (None, Claim::Invertible) => 0..0,
        }
    }

    fn is_mild(&self) -> bool {
        self.point.s.ball(64).to_complex64().norm() <= MILD_S
    }

    /// An ill-conditioned eigenvalue grows more so with the size, which a small pilot cannot show.
    /// Without proof, its error comes from two full runs.
    pub fn goal(&self, digits: u32) -> Result<AccuracyTarget> {
        let mut goal = self.transfer.goal(digits)?;
        if goal.errors == Errors::Indicative && !(self.wanted().end <= 1 && self.is_mild()) {
            goal.errors = Errors::Unknown;
        }
        Ok(goal)
    }

    pub fn discretise(&self, bits: u32) -> Result<Discretised> {
        let problem = self.problem()?;
        let (loss, nu) = match &self.certificate {
            Some(certificate) => (certificate.approx_loss(&problem), certificate.nu()),
            None => (
                4 * problem.orders.total as u32 + (problem.load().modulus / 2.0) as u32,
                1.0,
            ),
        };
        let bits = bits + loss + BITS_PER_RANK * self.wanted().end.saturating_sub(1) as u32;
        let sizes = problem.load().for_eigenfunctions(bits, nu);
        let operator = rayon::join(
            || Collocation::new(&problem, sizes),
            || self.seeds(&problem),
        )
        .0?;
        let bounds: Box<dyn Bounds> = match &self.certificate {
            Some(certificate) => Box::new(certificate.space(&problem, operator.sizes().nodes)?),
            None => Box::new(Guesses::new(&operator, problem.polydisc()?)),
        };
        Ok(Discretised { operator, bounds })
    }

    fn seeds(&self, problem: &OperatorSpec) -> Option<&[Arc<Seed>]> {
        if self.seeds.get().is_none() {
            // Outside the lock: a thread that waits in the pool may take a job that comes back here.
            let places = self.wanted();
            let promising = self.is_mild() && !places.is_empty();
            _ = self
                .seeds
                .set(promising.then(|| Seed::all(problem, places)).flatten());
        }
        self.seeds.get()?.as_deref()
    }

    /// The wanted eigenpairs, and any of nearly their modulus, with the place of the first.
    pub fn modes(&self, at: &Discretised) -> Result<(usize, Vec<Mode>)> {
        let (problem, places) = (self.problem()?, self.wanted());
        if let Some(seeds) = self.seeds(&problem)
            && let Some(guesses) = from_seeds(&at.operator, seeds, problem.control)?
        {
            match self.verified(at, places.start, guesses) {
                Err(Error::Unreached(_)) => {}
                modes => return Ok((places.start, modes?)),
            }
        }
        let guesses = from_krylov(&at.operator, &problem, places, self.certificate.is_none())?;
        let (first, guesses) = guesses.ok_or_else(too_poor)?;
        Ok((first, self.verified(at, first, guesses)?))
    }

    /// The modes of guesses at the places from `first` on, by rank.
    fn verified(&self, at: &Discretised, first: usize, guesses: Vec<Guess>) -> Result<Vec<Mode>> {
        let (real, control) = (self.point.is_real(), &self.transfer.control);
        let orders = self.computed(self.orders);
        let left = (self.integrates && orders.total == self.orders.total)
            .then(|| self.transfer.lebesgue(at.operator.sizes().precision()));
        let solved = orders.total - usize::from(left.is_some());
        let mode = |(place, guess): (usize, Guess)| {
            let Guess {
                pair,
                isolation,
                seed,
            } = guess;
            let (circle, separation) = match &self.certificate {
                Some(certificate) => certificate.separation(&pair.0).ok_or_else(too_poor)?,
                None => (place, Separation::approx(pair.0.clone(), isolation)),
            };
            let guess =
                approx_eigenjet(&at.operator, pair, seed.as_deref(), orders, solved, control)?;
            let eigenjet = Eigenjet::new(&*at.bounds, &separation, &guess, real, left.as_ref())
                .ok_or_else(too_poor)?;
            Ok((
                circle,
                Mode {
                    eigenjet,
                    guess,
                    seed,
                    places: 0..0,
                },
            ))
        };
        let modes: Vec<(usize, Mode)> = (first..).zip(guesses).map(mode).collect::<Result<_>>()?;
        let found = modes.iter().map(|(circle, mode)| (*circle, mode.value()));
        if self
            .certificate
            .as_ref()
            .is_some_and(|certificate| !certificate.accounts_for(found))
        {
            return Err(too_poor());
        }
        let modes = modes.into_iter().map(|(_, mode)| mode).collect();
        Ok(ranked(modes, first))
    }

    /// The eigenpair that is larger in modulus than every other.
    pub fn solve(&self, bits: u32) -> Result<(Discretised, Mode)> {
        self.solve_on(self.discretise(bits)?)
    }

    /// The `results` of that eigenpair, with more bits until they have `digits` digits.
    pub fn reach(
        &self,
        digits: u32,
        results: impl Fn(&(Discretised, Mode)) -> Result<Vec<Ball>> + Sync,
    ) -> Result<Vec<Ball>> {
        let solve = |at| results(&self.solve_on(at)?);
        self.goal(digits)?
            .reach_in_stages(|bits| self.discretise(bits), solve)
    }

    fn solve_on(&self, at: Discretised) -> Result<(Discretised, Mode)> {
        let (_, mut modes) = self.modes(&at)?;
        let tied = &modes[modes[0].places.clone()];
        if tied.len() == 1 {
            return Ok((at, modes.swap_remove(0)));
        }
        if tied.iter().any(|mode| {
            mode.value().radius() > mode.value().size().shifted(-i64::from(self.tie_bits))
        }) {
            return Err(Error::Unreached(
                "the largest eigenvalues could not be told apart; ask for the spectrum".into(),
            ));
        }
        let values: Vec<String> = tied
            .iter()
            .map(|mode| format!("{:.6e}", mode.value().to_complex64()))
            .collect();
        Err(Error::Tie(format!(
            "no eigenvalue is dominant: {} tie in modulus; ask for the spectrum, or move s or w",
            values.join(" and ")
        )))
    }

    /// The jet of λ.
    pub fn lambda(&self, mode: &Mode) -> Jet {
        self.lifted(&mode.eigenjet.lambda, self.orders)
    }

    /// The jet of Λ = log λ. A uniform cost only adds c dw, so that its zeros are exact.
    pub fn pressure(&self, mode: &Mode) -> Jet {
        let (pressure, zero) = (
            mode.eigenjet.lambda.ln().with_orders(self.orders),
            Ball::zero(2),
        );
        match self.uniform_cost(pressure.precision()) {
            Some(cost) => &pressure + &Jet::linear(self.orders, zero.clone(), &zero, &cost),
            None => pressure,
        }
    }
}

impl Mode {
    pub fn value(&self) -> &Ball {
        self.eigenjet.lambda.value()
    }
}

fn too_poor() -> Error {
    Error::Unreached("the computed eigenvalues did not pass verification; ask for fewer of them, or go without proof".into())
}

/// Sorts by falling modulus. Those that tie go by falling imaginary part, then real part.
fn ranked(mut modes: Vec<Mode>, first: usize) -> Vec<Mode> {
    modes.sort_by(|a, b| b.value().abs().re().total_cmp(a.value().abs().re()));
    let moduli: Vec<Ball> = modes.iter().map(|mode| mode.value().abs()).collect();
    let is_gap = |&k: &usize| {
        moduli[..k].iter().all(|above| {
            moduli[k..]
                .iter()
                .all(|below| (above - below).is_positive())
        })
    };
    let gaps: Vec<usize> = (0..=modes.len()).filter(is_gap).collect();
    for ends in gaps.windows(2) {
        let tied = &mut modes[ends[0]..ends[1]];
        let direction = |mode: &Mode| (mode.value() / mode.value().abs()).to_complex64();
        tied.sort_by_key(|mode| {
            [direction(mode).im, direction(mode).re].map(|x| (-x * 1e9).round() as i64)
        });
        tied.iter_mut()
            .for_each(|mode| mode.places = first + ends[0]..first + ends[1]);
    }
    modes
}
