//! The root s = σ(w) of λ(s, w) = 1 on the line. Unless positivity encloses it, it is found by Newton's method
//! and enclosed by an interval step.

use super::escalate::{Attempt, Escalation};
use super::guess::{Correction, Edge, Guess, MOST_STEPS, SpectralRadius};
use super::perron::Perron;
use super::problem::SpectralProblem;
use super::request::Request;
use crate::certify::{Bounded, Dominant};
use crate::effort::Effort;
use crate::number::{Approx, Ball, Jet, JetOrders, Mag, MultiIndex};
use crate::operator::{Parameter, Point};
use crate::plan::tuning::{SEARCH_BITS, root_guard, spread_loss};
use crate::{ClosedForm, Error, Exact, Result};

/// Up to this many bits, a root is found sooner without a certificate, however cheap that is.
const FEW_BITS: u32 = 128;
/// The corrections that a search is expected to take still.
const SEARCH_STEPS: f64 = 3.0;

pub(crate) struct Root {
    equation: Equation,
    guess: Guess,
}

/// λ(s, w) = 1, at one w.
struct Equation {
    request: Request,
    w: Parameter,
    /// The way to λ that needs no certificate, if w is real and H positive.
    perron: Option<Perron>,
}

/// λ by positivity as a function of s, at one w.
struct AtWeight<'a>(&'a Perron, &'a Parameter);

impl SpectralRadius for AtWeight<'_> {
    fn approx_at(&mut self, s: &Ball, bits: u32) -> Result<Approx> {
        self.0
            .approx_lambda(Point::new(s.clone(), self.1.clone()), bits)
    }

    fn at(&mut self, s: &Ball, bits: u32) -> Result<Bounded> {
        self.0.lambda(Point::new(s.clone(), self.1.clone()), bits)
    }
}

impl Equation {
    fn edge(&self) -> Edge {
        let (spec, w) = (self.request.spec.clone(), self.w.clone());
        Box::new(move |precision| spec.edge(&w.ball(precision)))
    }

    /// The request for λ and λ_s all over `s`.
    fn at(&self, s: &Ball) -> Request {
        let point = Point::new(s.clone(), self.w.clone());
        self.request.at(point, JetOrders::in_s(1))
    }

    /// The correction at a guess, to `bits` bits of its scale.
    fn correction(&self, guess: &mut Guess, bits: u32) -> Result<Correction> {
        if let Some(perron) = &self.perron {
            return guess.secant(&mut AtWeight(perron, &self.w), bits);
        }
        let problem = SpectralProblem::dominant(self.at(&guess.s).without_proof(), bits)?;
        let escalation = Escalation {
            first_bits: bits + guess.loss,
            most_bits: 5 * bits + 4096,
            attempts: u32::MAX,
        };
        let step = escalation.run(|working, _| {
            let pressure = problem.solve(working)?.pressure(JetOrders::in_s(1));
            let step = pressure.value() / &pressure[MultiIndex::S];
            if step.radius() > guess.scale().max(step.size()).mul_2exp(-i64::from(bits)) {
                return Ok(Attempt::Lacks(working - bits + 16, guess.not_found()));
            }
            guess.loss = working - bits;
            Ok(Attempt::Done(step.mid()))
        })?;
        Ok(Correction {
            step,
            slope_bits: bits,
        })
    }

    /// Tells the cost of that many corrections at a guess.
    fn announce_steps(&self, guess: &Guess, count: f64) -> Result<()> {
        let request = self.at(&guess.s).without_proof();
        let step = request.effort(&(0..1), SEARCH_BITS + guess.loss);
        request.spec.control.announce(step.times(count))
    }
}

impl Root {
    /// With the guess s = 1.
    fn unsearched(request: &Request, w: &ClosedForm) -> Self {
        let real = if w.is_real() {
            w.clone()
        } else {
            w.real_part()
        };
        let equation = Equation {
            request: request.clone(),
            w: Parameter::Exact(real),
            perron: Perron::if_positive(request).filter(|_| w.is_real()),
        };
        let guess = Guess::new(equation.edge(), w.ball(64).is_zero());
        Self { equation, guess }
    }

    /// The jet of σ at w = 0, where σ(0) is most likely 1.
    pub fn path_near_one(request: &Request, order: usize, bits: u32) -> Result<Bounded<Jet>> {
        let w = Exact::from(0).into();
        let mut trusting = Self::unsearched(request, &w);
        (trusting.guess.s, trusting.guess.correct_bits) = (Ball::new(2 * bits + 1024, 1), u32::MAX);
        match trusting.path(order, bits) {
            Err(error) if error.needs_more_bits() => Self::new(request, &w)?.path(order, bits),
            found => found,
        }
        .map(|(_, path)| path)
    }

    /// For complex w, this is the root that is followed from Re w along a vertical line.
    pub fn new(request: &Request, w: &ClosedForm) -> Result<Self> {
        request.spec.require_positive_weights()?;
        let mut root = Self::unsearched(request, w);
        if root.is_one() && w.is_real() {
            request.require_contraction()?;
        } else {
            root.guess.search(0.5, |guess, bits| {
                root.equation.announce_steps(guess, SEARCH_STEPS)?;
                root.equation.correction(guess, bits)
            })?;
        }
        if !w.is_real() {
            root.follow(w)?;
        }
        Ok(root)
    }

    /// The request for λ at the current guess.
    pub fn request(&self) -> Request {
        self.equation.at(&self.guess.s)
    }

    /// What the root costs to `bits` bits, with its derivatives up to `order`.
    pub fn effort(&self, order: usize, bits: u32) -> Effort {
        let solve = |orders, bits| {
            let request = self.equation.request.at(self.request().spec.point, orders);
            request.effort(&(0..1), bits)
        };
        let fine = bits + root_guard(&self.guess.s, order);
        let root = || {
            let newton = solve(JetOrders::in_s(1), fine / 2 + SEARCH_BITS);
            newton.times(2.5) + solve(JetOrders::POINT, fine)
        };
        let jet = (order > 0).then(|| solve(JetOrders::full(order), bits));
        (!self.is_one()).then(root).unwrap_or_default() + jet.unwrap_or_default()
    }

    /// Branches that tile the interval preserve the integral at (1, 0), so that σ(0) = 1.
    fn is_one(&self) -> bool {
        self.equation.w.ball(64).is_zero() && self.equation.request.spec.source().tiles()
    }

    /// Raises Im w in steps, each short enough for Newton's method to contract at once.
    fn follow(&mut self, target: &ClosedForm) -> Result<()> {
        let height = (Mag::new(target.to_complex64().im)
            * self.equation.request.spec.costs.scale())
        .to_f64();
        let end = target.ball(128);
        let (mut done, mut stride, mut velocity) = (0.0, (0.125 / height).min(1.0), Ball::zero(64));
        for _ in 0..MOST_STEPS {
            let strides = ((1.0 - done) / stride / 2.0).ln_1p() / 1.5f64.ln();
            self.equation
                .announce_steps(&self.guess, SEARCH_STEPS * strides)?;
            let (before, next) = (self.guess.s.clone(), f64::min(done + stride, 1.0));
            let below = end.imaginary_part() * Ball::new(53, 1.0 - next) * Ball::i(2);
            self.equation.w = match next < 1.0 {
                true => (&end - below).mid().into(),
                false => target.into(),
            };
            self.guess.edge = self.equation.edge();
            self.guess.s = (&before + &velocity * Ball::new(53, next - done)).mid();
            if self.settles()? {
                velocity = ((&self.guess.s - before) / Ball::new(53, next - done)).mid();
                (done, stride) = (next, stride * 1.5);
            } else {
                (self.guess.s, stride) = (before, stride / 3.0);
            }
            if done == 1.0 {
                return Ok(());
            }
            if stride * height < 1e-6 {
                return Err(Error::Diverges(format!(
                    "σ leaves the half-plane of convergence, or its eigenvalue stops being dominant, near Im w = {:.4}; choose a smaller |Im w|",
                    done * target.to_complex64().im
                )));
            }
        }
        Err(self.guess.not_found())
    }

    /// Whether Newton's method contracts at once, to a point where the sum converges.
    fn settles(&mut self) -> Result<bool> {
        let mut allowed = (self.guess.edge)(self.guess.s.precision())
            .map_or(Mag::ONE, |edge| (&self.guess.s - edge).size())
            .mul_2exp(-2);
        loop {
            let step = match self.equation.correction(&mut self.guess, SEARCH_BITS) {
                Ok(Correction { step, .. }) if step.size() <= allowed => step,
                Ok(_) | Err(Error::Diverges(_) | Error::Tie(_)) => return Ok(false),
                Err(error) => return Err(error),
            };
            self.guess.subtract(&step, SEARCH_BITS)?;
            if step.size() <= self.guess.scale().mul_2exp(-i64::from(SEARCH_BITS / 2)) {
                return Ok(self.equation.at(&self.guess.s).spec.gap().is_ok());
            }
            allowed = step.size().mul_2exp(-2);
        }
    }

    /// The point (σ(w), w), to about `bits` bits.
    pub fn enclose(&mut self, bits: u32) -> Result<Bounded<Point>> {
        if self.is_one() {
            return Ok(Bounded::origin(self.equation.request.spec.source())
                .given(self.equation.request.doubt().as_deref()));
        }
        let Self { equation, guess } = self;
        let is_dearer = |perron: &mut Perron| bits > FEW_BITS && !perron.pays();
        if equation.perron.take_if(is_dearer).is_some() {
            guess.last = None;
        }
        if let Some(perron) = &equation.perron {
            match guess.enclose(&mut AtWeight(perron, &equation.w), bits + 2) {
                Err(error) if error.needs_more_bits() => {}
                root => return Ok(root?.with_weight(equation.w.clone())),
            }
        }
        let half = bits / 2 + SEARCH_BITS + 2 * spread_loss(&guess.s);
        guess.polish(half, |guess, bits| equation.correction(guess, bits))?;
        let centre = if self.equation.w.ball(64).is_real() {
            self.guess.s.clone()
        } else {
            self.guess.s.to_disc()
        };
        let disc = centre.widened(self.guess.scale().mul_2exp(8 - i64::from(half)));
        let problem = SpectralProblem::dominant(self.equation.at(&disc), bits)?;
        let over_disc = problem.solve(half + self.guess.loss)?;
        let at_guess = problem
            .narrowed(self.equation.at(&self.guess.s).spec.point)
            .solve(bits + self.guess.loss)?;
        Bounded::root(&over_disc, &at_guess, &Ball::one()).ok_or_else(|| self.guess.not_found())
    }

    /// The same point, narrow enough that derivatives of that order over all of it have `bits` bits.
    pub fn enclose_for(&mut self, order: usize, bits: u32) -> Result<Bounded<Point>> {
        self.enclose(bits + root_guard(&self.guess.s, order))
    }

    /// The root, and the jet of σ to that order.
    pub fn path(&mut self, order: usize, bits: u32) -> Result<(Bounded<Point>, Bounded<Jet>)> {
        let root = self.enclose_for(order, bits)?;
        let path = root.path(&self.mode(&root, JetOrders::full(order), bits)?, order);
        Ok((root, path))
    }

    /// The dominant eigenpair all over a root, with a jet of those orders.
    pub fn mode(&self, root: &Point, orders: JetOrders, bits: u32) -> Result<Dominant> {
        SpectralProblem::dominant(self.equation.request.at(root.clone(), orders), bits)?.solve(bits)
    }
}
