//! The system carried to t ∈ [−1, 1] by a Möbius map φ.
//!
//! With f(x) = |φ′(x)|^s g(φ(x)), the operator on g has the branches φ h φ⁻¹ and the same spectrum.

use super::mobius::UnitMobius;
use crate::model::{self, Mobius, Tiling};
use crate::number::{Ball, Interval};
use crate::{AnalyticBranch, Digit, Sign, System};
use rug::Rational;
use std::sync::Arc;

/// The branches t ↦ limit + κ/(m + ξ(t)), for m = first, first + step, …
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub limit: Rational,
    pub kappa: Rational,
    pub xi: UnitMobius,
    pub first: u64,
    pub step: u64,
    pub sign: Sign,
}

impl Family {
    /// φ(limit + u) = φ(limit) + αu/(1 + βu). The limit lies in the interval, away from the pole.
    fn new(family: &model::Family, to_t: &Mobius) -> Self {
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
            sign: family.sign,
        }
    }

    pub fn member(&self, m: u64) -> (UnitMobius, Digit) {
        let outer = Mobius::new(&self.limit, self.limit.clone() * m + &self.kappa, 1, m);
        (self.xi.then(&outer), Digit::new(m, self.sign))
    }

    /// The members before `end`.
    pub fn members(&self, end: u64) -> impl Iterator<Item = (UnitMobius, Digit)> {
        let quotients = (self.first..end).step_by(self.step as usize);
        quotients.map(|m| self.member(m))
    }

    pub fn contains(&self, digit: &Digit) -> bool {
        let past_first = digit.quotient().clone() - self.first;
        digit.sign() == self.sign && past_first >= 0 && past_first.is_divisible(&self.step.into())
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
    /// keep their slopes, and so need p = 0.
    pub fn new(system: &System, p: &Rational, decay: f64) -> Self {
        assert!(*p.as_abs() < 1 && (*p == 0 || system.analytic().is_empty()));
        let [lo, hi] = system.interval();
        let affine = Mobius::new(2, -(lo.clone() + hi), 0, hi.clone() - lo);
        let to_t = Mobius::new(1, p, p, 1).compose(&affine);
        let to_x = to_t.inverse();
        let branch = |branch: &model::Branch| {
            let map = to_t.compose(&branch.map).compose(&to_x);
            (UnitMobius::new(&map), branch.digit.clone())
        };
        let family = |family| Family::new(family, &to_t);
        Self {
            source: system.clone(),
            whole: true,
            branches: system.branches().iter().map(branch).collect(),
            families: system.families().iter().map(family).collect(),
            analytic: system.analytic().to_vec(),
            to_x: UnitMobius::new(&to_x),
            to_t,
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

    /// The ends of the true interval in t. They lie in [−1, 1].
    pub fn ends(&self, precision: u32) -> [Ball; 2] {
        let [a, b, c, d] = self.to_t.coefficients().map(|x| Ball::new(precision, x));
        self.source.ends().map(|end| {
            let x = Ball::new(precision, &end.rational)
                + Ball::new(precision, &end.root5) * Ball::new(precision, 5).sqrt();
            (&a * &x + &b) / (&c * &x + &d)
        })
    }
}
