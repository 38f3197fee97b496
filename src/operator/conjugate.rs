//! The system carried to t ∈ [−1, 1] by a Möbius map φ.
//!
//! With f(x) = |φ′(x)|^s g(φ(x)), the operator on g has the branches φ h φ⁻¹ and the same spectrum.

use super::mobius::UnitMobius;
use crate::model::{self, Mobius, Tiling};
use crate::number::{Ball, Interval};
use crate::{AnalyticBranch, Digit, Sign, System};
use rug::Rational;
use std::sync::Arc;

/// The branches t ↦ limit + κ/(m + ξ(t)), for m = first, first + step, … below any end.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub limit: Rational,
    pub kappa: Rational,
    pub xi: UnitMobius,
    pub first: u64,
    pub step: u64,
    pub end: Option<u64>,
    pub sign: Sign,
}

impl Family {
    /// φ(limit + u) = φ(limit) + αu/(1 + βu). The limit lies in the interval, away from the pole.
    fn new(family: &model::Family, end: Option<u64>, to_t: &Mobius) -> Self {
        let below = to_t.c.clone() * &family.limit + &to_t.d;
        let alpha = to_t.determinant() / below.clone().square();
        let beta = to_t.c.clone() / &below;
        let shift = Mobius::new(1, beta * &family.scale, 0, 1).compose(&family.shift);
        Self {
            limit: (to_t.a.clone() * &family.limit + &to_t.b) / below,
            kappa: alpha * &family.scale,
            xi: UnitMobius::new(&shift.compose(&to_t.inverse())),
            first: family.first,
            step: family.step,
            end,
            sign: family.sign,
        }
    }

    pub fn member(&self, m: u64) -> (UnitMobius, Digit) {
        let outer = Mobius::new(&self.limit, self.limit.clone() * m + &self.kappa, 1, m);
        (self.xi.then(&outer), Digit::new(m, self.sign))
    }

    /// The members before `end`.
    pub fn members(&self, end: u64) -> impl Iterator<Item = (UnitMobius, Digit)> {
        self.quotients(end).map(|m| self.member(m))
    }

    pub fn quotients(&self, end: u64) -> impl Iterator<Item = u64> + use<> {
        (self.first..end.min(self.end.unwrap_or(end))).step_by(self.step as usize)
    }

    /// The number of members before `end`.
    pub fn count(&self, end: u64) -> u64 {
        (end.min(self.end.unwrap_or(end)) - self.first).div_ceil(self.step)
    }

    /// Whether there are members from the quotient `from` on, which is one if so.
    pub fn reaches(&self, from: u64) -> bool {
        self.end.is_none_or(|end| from < end)
    }

    pub fn contains(&self, digit: &Digit) -> bool {
        let past_first = digit.quotient().clone() - self.first;
        let before_end = self.end.is_none_or(|end| *digit.quotient() < end);
        digit.sign() == self.sign
            && before_end
            && past_first >= 0
            && past_first.is_divisible(&self.step.into())
    }

    /// ζ = ξ − θ.
    pub fn centred(&self, offset: i64) -> UnitMobius {
        self.xi.then(&Mobius::new(1, -offset, 0, 1))
    }

    /// The values of ξ on [−1, 1].
    pub fn xi_range(&self) -> Interval {
        let [left, right] = [-1, 1].map(|t| Interval::rational(&self.xi.at(t.into())));
        left.hull(right)
    }
}

/// A system in the coordinate t.
#[derive(Clone)]
pub(crate) struct ConjugateSystem {
    /// The system in x.
    pub source: System,
    /// Whether all of its branches are here.
    whole: bool,
    /// φ.
    pub to_t: Mobius,
    /// φ⁻¹.
    pub to_x: UnitMobius,
    pub branches: Vec<(UnitMobius, Digit)>,
    pub families: Vec<Family>,
    pub analytic: Vec<Arc<dyn AnalyticBranch>>,
    /// A guess at the ρ of the largest ellipse in which eigenfunctions are analytic.
    pub decay: f64,
}

impl ConjugateSystem {
    /// φ is the affine map onto [−1, 1], followed by t ↦ (t + p)/(1 + pt). Branches given as code
    /// keep their slopes, and so need p = 0. Long runs of branches become families if they may `gather`.
    pub fn new(system: &System, gather: bool, p: &Rational, decay: f64) -> Self {
        assert!(*p.as_abs() < 1 && (*p == 0 || system.analytic().is_empty()));
        let [lo, hi] = system.interval();
        let affine = Mobius::new(2, -(lo.clone() + hi), 0, hi.clone() - lo);
        let to_t = Mobius::new(1, p, p, 1).compose(&affine);
        let to_x = to_t.inverse();
        let branch = |branch: &model::Branch| {
            let map = to_t.compose(&branch.map).compose(&to_x);
            (UnitMobius::new(&map), branch.digit.clone())
        };
        let endless = system.families().iter().map(|family| (family, None));
        let gathered = system.runs().filter(|_| gather);
        let singles = gathered.map_or(system.branches(), |runs| &runs.others);
        let runs = gathered
            .iter()
            .flat_map(|runs| &runs.long)
            .map(|(family, end)| (family, Some(*end)));
        let family = |(family, end)| Family::new(family, end, &to_t);
        let families = endless.chain(runs).map(family).collect();
        Self {
            source: system.clone(),
            whole: true,
            branches: singles.iter().map(branch).collect(),
            families,
            analytic: system.analytic().to_vec(),
            to_x: UnitMobius::new(&to_x),
            to_t,
            decay,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.families.iter().all(|family| family.end.is_some())
    }

    /// The first chart of a graph, which has the branches.
    pub fn of_graph(system: &System, to_t: Mobius, decay: f64) -> Self {
        Self {
            source: system.clone(),
            whole: true,
            to_x: UnitMobius::new(&to_t.inverse()),
            to_t,
            branches: Vec::new(),
            families: Vec::new(),
            analytic: Vec::new(),
            decay,
        }
    }

    /// The branches whose digit has that sign, in the same coordinate.
    pub fn with_sign(&self, sign: Sign) -> Self {
        let mut part = self.clone();
        part.whole = false;
        part.branches.retain(|(_, digit)| digit.sign() == sign);
        part.families.retain(|family| family.sign == sign);
        part
    }

    /// Whether ∫ H_{1,0} g = ∫ g is proved. It holds if the images tile the interval, and each
    /// branch weighs |h′| and nothing more. The change of coordinate preserves the integral.
    pub fn preserves_integral(&self) -> bool {
        self.whole && self.analytic.is_empty() && self.source.tiling() == Tiling::Full
    }

    /// The ends of the true interval in t, for the first state. They lie in [−1, 1].
    pub fn ends(&self, precision: u32) -> [Ball; 2] {
        self.source.states()[0]
            .balls(precision)
            .map(|x| self.to_t.at_ball(&x))
    }
}
