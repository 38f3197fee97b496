//! The system carried to t ∈ [−1, 1] by a Möbius map φ.
//!
//! With f(x) = |φ′(x)|^s g(φ(x)), the operator on g has the branches φ h φ⁻¹ and the same spectrum.
//! Eigenfunctions are singular at the poles of the iterated branches. φ places the hull of those
//! points symmetrically, which makes Chebyshev series converge fastest and every branch contract.

use crate::model::{AnalyticBranch, Digit, Mobius, Sign, System};
use crate::number::{Ball, Interval};
use rug::Rational;
use std::sync::Arc;

/// No faster decay is counted on, even for entire eigenfunctions.
const FASTEST_DECAY: f64 = 64.0;
/// A first guess for branches given as code, whose singularities are not known.
const UNKNOWN_DECAY: f64 = 5.0;

/// The map (at + b)/(1 + ct), with |c| < 1.
#[derive(Clone, Debug)]
pub(crate) struct UnitMobius {
    pub a: Rational,
    pub b: Rational,
    pub c: Rational,
    /// |a − bc|, the slope at 0.
    pub slope: Rational,
}

impl UnitMobius {
    /// `map` must have no pole on [−1, 1].
    fn new(map: &Mobius) -> Self {
        let [a, b, c] = [&map.a, &map.b, &map.c].map(|x| x.clone() / &map.d);
        Self {
            slope: (a.clone() - b.clone() * &c).abs(),
            a,
            b,
            c,
        }
    }

    pub fn at(&self, t: &Rational) -> Rational {
        (self.a.clone() * t + &self.b) / (self.c.clone() * t + 1)
    }

    pub fn at_ball(&self, t: &Ball) -> Ball {
        let [a, b, c] = [&self.a, &self.b, &self.c].map(|x| Ball::new(t.precision(), x));
        (a * t + b) / (&(c * t) + 1)
    }
}

/// The branches t ↦ limit + kappa/(m + ξ(t)) of a family.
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
    pub fn member(&self, m: u64) -> (UnitMobius, Digit) {
        let UnitMobius { a, b, c, .. } = &self.xi;
        let outer = Mobius::new(&self.limit, self.limit.clone() * m + &self.kappa, 1, m);
        (
            UnitMobius::new(&outer.compose(&Mobius::new(a, b, c, 1))),
            Digit::new(m, self.sign),
        )
    }

    /// The members before `end`.
    pub fn members(&self, end: u64) -> impl Iterator<Item = (UnitMobius, Digit)> {
        (self.first..end)
            .step_by(self.step as usize)
            .map(|m| self.member(m))
    }

    pub fn contains(&self, digit: &Digit) -> bool {
        let past_first = digit.quotient().clone() - self.first;
        digit.sign() == self.sign && past_first >= 0 && past_first.is_divisible(&self.step.into())
    }

    /// The values of ξ on [−1, 1].
    pub fn xi_range(&self) -> Interval {
        let [left, right] = [-1, 1].map(|t| Interval::rational(&self.xi.at(&t.into())));
        left.hull(right)
    }
}

/// A system in the coordinate t.
#[derive(Clone)]
pub(crate) struct ConjugateSystem {
    /// φ.
    pub to_t: Mobius,
    /// φ⁻¹.
    pub to_x: UnitMobius,
    pub branches: Vec<(UnitMobius, Digit)>,
    pub families: Vec<Family>,
    pub analytic: Vec<Arc<dyn AnalyticBranch>>,
    /// A guess at the ρ for which the Chebyshev coefficients of eigenfunctions fall like ρ^−k.
    pub decay: f64,
}

impl ConjugateSystem {
    pub fn new(system: &System) -> Self {
        let [lo, hi] = system.interval();
        let affine = Mobius::new(2, -(lo.clone() + hi), 0, hi.clone() - lo);
        let plain = Self::in_coordinate(system, affine.clone(), UNKNOWN_DECAY);
        if !plain.analytic.is_empty() {
            return plain;
        }
        // t ↦ (t − p)/(1 − pt) keeps ±1, and shifts atanh(1/t) by atanh p.
        let [left, right] = plain.approx_singular_hull().map(f64::atanh);
        let centre = ((left + right) / 2.0).tanh();
        let scale = (64.0 / (1.0 - centre.abs())).log2().ceil().exp2();
        let p = Rational::from_f64((-centre * scale).round() / scale).unwrap_or_default();
        let shift = p.to_f64().atanh();
        let nearest = 1.0 / (left + shift).abs().max((right + shift).abs()).tanh();
        let decay = (nearest + (nearest * nearest - 1.0).sqrt()).clamp(1.0 + 1e-9, FASTEST_DECAY);
        Self::in_coordinate(system, Mobius::new(1, &p, &p, 1).compose(&affine), decay)
    }

    fn in_coordinate(system: &System, to_t: Mobius, decay: f64) -> Self {
        let to_x = to_t.inverse();
        let branch = |map: &Mobius| UnitMobius::new(&to_t.compose(map).compose(&to_x));
        // φ(limit + u) = φ(limit) + αu/(1 + βu). The limit lies in the interval, away from the pole.
        let run = |family: &crate::model::Family| {
            let below = to_t.c.clone() * &family.limit + &to_t.d;
            let alpha = to_t.determinant() / below.clone().square();
            let beta = to_t.c.clone() / &below;
            Family {
                limit: (to_t.a.clone() * &family.limit + &to_t.b) / below,
                kappa: alpha * &family.scale,
                xi: UnitMobius::new(
                    &Mobius::new(1, beta * &family.scale, 0, 1)
                        .compose(&family.shift)
                        .compose(&to_x),
                ),
                first: family.first,
                step: family.step,
                sign: family.sign,
            }
        };
        Self {
            branches: system
                .branches()
                .iter()
                .map(|b| (branch(&b.map), b.digit.clone()))
                .collect(),
            families: system.families().iter().map(run).collect(),
            analytic: system.analytic().to_vec(),
            to_x: UnitMobius::new(&to_x),
            to_t,
            decay,
        }
    }

    /// The hull of the singular points, in v = 1/t. It starts from the poles, v = −c, and grows
    /// under the inverse branches v ↦ (av − c)/(1 − bv).
    fn approx_singular_hull(&self) -> [f64; 2] {
        const ROUNDS: usize = 24;
        const EDGE: f64 = 1.0 - 1e-12;
        // Members of a family move monotonically with m, so the first and a far one span them all.
        let members = self
            .families
            .iter()
            .flat_map(|run| [run.first, run.first + (1 << 30)].map(|m| run.member(m)));
        let maps = self.branches.iter().cloned().chain(members);
        let maps: Vec<[f64; 3]> = maps
            .map(|(map, _)| [map.a, map.b, map.c].map(|x| x.to_f64()))
            .collect();
        let widen = |[lo, hi]: [f64; 2], v: f64| [lo.min(v).max(-EDGE), hi.max(v).min(EDGE)];
        let poles = maps.iter().map(|[_, _, c]| -c).fold([EDGE, -EDGE], widen);
        (0..ROUNDS).fold(poles, |hull, _| {
            maps.iter()
                .flat_map(|[a, b, c]| hull.map(|v| (a * v - c) / (1.0 - b * v)))
                .fold(hull, widen)
        })
    }

    /// The branches whose digit has that sign, in the same coordinate.
    pub fn with_sign(&self, sign: Sign) -> Self {
        let mut part = self.clone();
        part.branches.retain(|(_, digit)| digit.sign() == sign);
        part.families.retain(|run| run.sign == sign);
        part
    }
}
