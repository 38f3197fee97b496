//! λ and its root for a system in the plane, at real s and w.

use super::guess::{Guess, SpectralRadius};
use super::refine::{AccuracyTarget, Errors};
use super::request::target_bits;
use crate::certify::Bounded;
use crate::control::Control;
use crate::error::Shortfall;
use crate::kernel::Vector;
use crate::model::plane::Rule;
use crate::number::{Approx, Ball, Mag};
use crate::operator::{Costs, DoubleModel};
use crate::plane::{Degrees, Network, PlaneOperator, RoughOperator, Table};
use crate::solve::{extrapolated, normalised, power_method};
use crate::{ClosedForm, Digit, Error, Result, Sign, Value};

/// The bits and the degree of the first solve, from which the degrees of all others follow.
const PILOT: (u32, usize) = (16, 12);
/// The eigenfunction and the truncation get this many bits more than λ, at first and at most.
const SPARE_BITS: [u32; 2] = [4, 128];
/// With more spare bits than this, a solve takes no corrections in doubles.
const MOST_SPARE_IN_DOUBLES: u32 = 16;
/// The most solves at one point and one number of bits, while the degrees settle.
const MOST_ROUNDS: usize = 5;

pub(crate) struct PlaneProblem<'a> {
    network: &'a Network,
    /// It is `None` if weights and costs are to be left out.
    costs: Option<(&'a Costs, &'a ClosedForm)>,
    control: &'a Control,
    degrees: Degrees,
    spare_bits: u32,
    /// The last two eigenfunctions, each with its s.
    recent: Vec<(Ball, Vec<Table>)>,
}

impl<'a> PlaneProblem<'a> {
    pub fn new(
        network: &'a Network,
        costs: Option<(&'a Costs, &'a ClosedForm)>,
        control: &'a Control,
    ) -> Self {
        Self {
            network,
            costs,
            control,
            degrees: Degrees::uniform(network, PILOT.1, PILOT.0),
            spare_bits: SPARE_BITS[0],
            recent: Vec::new(),
        }
    }

    fn target(&self, digits: u32, may_stall: bool) -> Result<AccuracyTarget> {
        let is_computed = self.costs.is_some_and(|(_, w)| w.computed_bits().is_some());
        Ok(AccuracyTarget {
            digits,
            bits: target_bits(digits)? + crate::plan::tuning::DIGIT_GUARD,
            errors: Errors::Proved,
            loss: 3,
            faintness: 0,
            depth: 0,
            is_nonzero: false,
            may_stall: may_stall || is_computed,
        })
    }

    /// λ(s, w), or its logarithm.
    pub fn value(mut self, s: &ClosedForm, is_logarithm: bool, digits: u32) -> Result<Value> {
        let target = self.target(digits, s.computed_bits().is_some())?;
        self.pilot(&s.ball(1024), target.bits, 0.6)?;
        let mut lambda = |bits: u32| self.at(&s.ball(4 * bits + 1024), bits);
        match is_logarithm {
            true => target.value(|bits| Ok(lambda(bits)?.ln())),
            false => target.for_nonzero().value(lambda),
        }
    }

    /// The s at which λ(s, w) = 1.
    pub fn root(mut self, digits: u32) -> Result<Value> {
        let target = self.target(digits, false)?;
        let edge = self.network.cover.plane().edge();
        // Most limit sets of interest have a dimension a little above 1.
        let distance = if edge.is_some() { 0.75 } else { 1.125 };
        self.pilot(
            &Ball::new(64, edge.unwrap_or(0.125) + distance),
            target.bits,
            1.5,
        )?;
        let mut guess = Guess::new(
            Box::new(move |precision| Some(Ball::new(precision, edge?))),
            self.costs.is_none_or(|(_, w)| w.ball(64).is_zero()),
        );
        guess.search(distance, |guess, bits| guess.secant(&mut self, bits))?;
        target.value(|bits| guess.enclose(&mut self, bits))
    }

    /// Finds the degrees that a few bits need, and from them the cost of that many solves to all `bits`.
    fn pilot(&mut self, s: &Ball, bits: u32, solves: f64) -> Result<()> {
        self.control.announce(self.degrees.effort(self.network))?;
        for _ in 0..MOST_ROUNDS {
            let (operator, _, g) = self.solve(s, PILOT.0)?;
            if self.learn_degrees(&operator, &g)? {
                break;
            }
        }
        let whole = self.degrees.scaled(bits).effort(self.network);
        self.control.announce(whole.times(solves))
    }

    /// Takes the degrees that g is seen to need, and tells whether the operator had them.
    fn learn_degrees(&mut self, operator: &PlaneOperator, g: &Vector) -> Result<bool> {
        let (degrees, has_them) = operator.approx_degrees(g)?;
        self.degrees = degrees;
        Ok(has_them)
    }

    /// The weight of each rule, times exp(w c).
    fn factors(&self, precision: u32) -> Vec<Ball> {
        let factor = |rule: &Rule| {
            let Some((costs, w)) = self.costs else {
                return Ball::one();
            };
            let cost = costs.at(
                &Digit::new(rule.quotient.unwrap_or(1), Sign::Plus),
                precision,
            );
            let weight = rule
                .weight
                .as_ref()
                .map_or(Ball::one(), |weight| weight.ball(precision));
            (cost * w.ball(precision)).exp() * weight
        };
        self.network
            .cover
            .plane()
            .rules
            .iter()
            .map(factor)
            .collect()
    }

    /// The operator for that many bits, with guesses at λ and g. The bits are at most doubled at a time, so that each
    /// solve starts from a good guess and knows its degrees.
    fn solve(&mut self, s: &Ball, bits: u32) -> Result<(PlaneOperator<'a>, Approx, Vector)> {
        let (network, control) = (self.network, self.control);
        if let Some(edge) = network.cover.plane().edge()
            && !(s - Ball::new(64, edge)).is_positive()
        {
            return Err(Error::Diverges(format!(
                "the sum over the branches needs s > {edge}; choose a larger s"
            )));
        }
        loop {
            // Degrees are found in proportion to the bits, and so are their errors.
            let fine = bits + self.spare_bits + bits / 64;
            let working = (0..)
                .map(|k| (fine >> k) + u32::from(k > 0))
                .find(|&bits| bits <= 2 * self.degrees.bits() + 16)
                .unwrap_or(fine);
            let degrees = self.degrees.scaled(working);
            control.announce(degrees.effort(network).times(0.1))?;
            let operator = PlaneOperator::new(network, s, &self.factors(working + 128), degrees);
            // Weights that vary enough to need many spare bits are also beyond doubles.
            let model = (self.spare_bits <= MOST_SPARE_IN_DOUBLES)
                .then(|| RoughOperator::new(&operator, control));
            let model = model.as_ref().map(|model| model as &dyn DoubleModel);
            let start = self.start(&operator, s, working);
            let end = power_method(&operator, model, start, working.into(), control)?;
            if !end.lambda.is_positive() {
                if self.spare_bits >= SPARE_BITS[1] {
                    return Err(Shortfall::SmallEigenvalue.into());
                }
                // At a large |s| the weights vary so much that a short series has no positive eigenvalue.
                self.degrees = self.degrees.scaled(working + self.spare_bits);
                self.spare_bits *= 2;
                self.recent.clear();
                continue;
            }
            self.recent.retain(|(earlier, _)| earlier != s);
            self.recent.drain(..self.recent.len().saturating_sub(1));
            self.recent.push((s.clone(), operator.tables(&end.g)));
            if working == fine {
                return Ok((operator, end.lambda, end.g));
            }
            self.learn_degrees(&operator, &end.g)?;
        }
    }

    /// A guess at the eigenfunction: on the line through the last two, if they are near s.
    fn start(&self, operator: &PlaneOperator, s: &Ball, bits: u32) -> Vector {
        let bits = i64::from(bits) + 32;
        if let [(first, g), (second, h)] = &self.recent[..] {
            let t = ((s - second) / (second - first)).mid();
            if (second - first).size() < Mag::two_to(-2) && t.abs_upper() < Mag::new(3.0) {
                let [g, h] = [g, h].map(|g| operator.flattened(g));
                return normalised(&extrapolated([&g, &h], &t, bits), 0, -bits);
            }
        }
        match self.recent.last() {
            Some((_, g)) => operator.flattened(g),
            None => operator.flattened(&vec![Table::one(); self.network.pieces()]),
        }
    }
}

impl SpectralRadius for PlaneProblem<'_> {
    fn approx_at(&mut self, s: &Ball, bits: u32) -> Result<Approx> {
        let (operator, lambda, g) = self.solve(s, bits)?;
        self.learn_degrees(&operator, &g)?;
        Ok(lambda)
    }

    /// An enclosure that is too wide is made again, while it is the degrees that fall short.
    fn at(&mut self, s: &Ball, bits: u32) -> Result<Bounded> {
        let mut round = 1;
        loop {
            let (operator, lambda, g) = self.solve(s, bits)?;
            self.control.report("proving the bounds", 0.0)?;
            let lambda = Bounded::spectral_radius(&operator, &lambda, &g);
            let is_narrow = lambda.radius() <= lambda.size().mul_2exp(-i64::from(bits));
            if is_narrow || round == MOST_ROUNDS || self.learn_degrees(&operator, &g)? {
                return Ok(lambda);
            }
            round += 1;
        }
    }
}
