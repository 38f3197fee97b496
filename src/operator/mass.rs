//! The total weight of the branches on an ellipse, over a polydisc of parameters:
//!
//! ```text
//! W = Σ_h sup |exp(w c(h)) h′(t)^s|.
//! ```

use super::{ConjugateSystem, Costs, Family, Polydisc, UnitMobius};
use crate::number::{Interval, Mag};
use rug::Rational;

/// The members of a family that are bounded one by one.
const SINGLES: u64 = 8;

/// The Bernstein ellipse E_ρ, with foci ±1, on which |T_k| ≤ ρ^k.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ellipse {
    pub rho: f64,
    pub major: Interval,
    pub minor: Interval,
}

impl Ellipse {
    pub fn new(rho: f64) -> Self {
        let (radius, inverse) = (Interval::point(rho), Interval::point(1.0) / rho);
        Self {
            rho,
            major: (radius + inverse) / 2.0,
            minor: (radius - inverse) / 2.0,
        }
    }

    /// An ellipse that holds the disc of that radius around a point of [−1, 1]. The semi-major axis
    /// through t is (|t − 1| + |t + 1|)/2, which is at most √(1 + |t|²).
    pub fn around(centre: Interval, radius: Interval) -> Self {
        let radius = Interval::point(radius.sup());
        let major = (radius + 1.0)
            .hi
            .min(((radius + centre.sup()).square() + 1.0).sqrt().hi);
        let major = Interval::point(major);
        Self::new((major + (major.square() - 1.0).abs().sqrt()).hi)
    }
}

/// A `UnitMobius` in intervals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IntervalMobius {
    pub a: Interval,
    pub b: Interval,
    pub c: Interval,
    pub slope: Interval,
    ln_slope: Interval,
}

impl IntervalMobius {
    pub fn new(map: &UnitMobius) -> Self {
        let [a, b, c, slope] = [&map.a, &map.b, &map.c, &map.slope].map(Interval::rational);
        Self {
            a,
            b,
            c,
            slope,
            ln_slope: Interval::ln_rational(&map.slope),
        }
    }

    /// The range of |1 + ct| on the disc around the ellipse; `None` if that holds the pole.
    pub fn denominator(&self, ellipse: &Ellipse) -> Option<Interval> {
        let range = Interval::within((self.c * ellipse.major).sup()) + 1.0;
        (range.lo > 0.0).then_some(range)
    }

    /// The range of the real part on that disc, whose image is a disc with a real diameter.
    pub fn real_range(&self, ellipse: &Ellipse) -> Option<Interval> {
        self.denominator(ellipse)?;
        let [left, right] =
            [-ellipse.major, ellipse.major].map(|t| (self.a * t + self.b) / (self.c * t + 1.0));
        Some(left.hull(right))
    }

    /// A bound on Re(s ln h′) on the ellipse. Seen from the pole, the ellipse lies within an angle
    /// whose tangent is |c| B / √(1 − c²A²).
    pub fn log_weight(&self, ellipse: &Ellipse, polydisc: &Polydisc) -> Interval {
        let Some(denominator) = self.denominator(ellipse) else {
            return Interval::ALL;
        };
        let tangent = self.c * ellipse.minor / (-(self.c * ellipse.major).square() + 1.0).sqrt();
        polydisc.re_s * (self.ln_slope - denominator.ln() * 2.0) + twist(tangent, polydisc)
    }
}

/// A bound on Re(−2s ln z) + 2 Re s ln |z|, where |tan arg z| ≤ `tangent` and Re z > 0.
fn twist(tangent: Interval, polydisc: &Polydisc) -> Interval {
    Interval::point(tangent.sup().min(1.571)) * polydisc.im_s * 2.0
}

/// The members of a family from one quotient on.
#[derive(Clone)]
pub(crate) struct FamilyBounds {
    pub xi: IntervalMobius,
    pub kappa: Interval,
    pub limit: Interval,
    pub from: f64,
    step: f64,
    ln_kappa: Interval,
    /// c(m) − γ ln m lies in this interval, but for the exceptions.
    intercept: Interval,
    growth: Interval,
    /// ln m and c(m) of each exception.
    exceptions: Vec<[Interval; 2]>,
}

impl FamilyBounds {
    pub fn new(family: &Family, from: u64, costs: &Costs) -> Self {
        // ℓ(m) − log₂ m is in (0, 1].
        let fraction = Interval::rational(costs.per_bit()) * Interval { lo: 0.0, hi: 1.0 };
        let exception = |digit: crate::Digit| {
            [
                Interval::ln_rational(&Rational::from(digit.quotient())),
                costs.interval(&digit),
            ]
        };
        Self {
            xi: IntervalMobius::new(&family.xi),
            kappa: Interval::rational(&family.kappa),
            limit: Interval::rational(&family.limit),
            from: from as f64,
            step: family.step as f64,
            ln_kappa: Interval::ln_rational(&family.kappa.clone().abs()),
            intercept: Interval::real_part(&costs.constant(family.sign, 64)) + fraction,
            growth: Interval::real_part(&costs.growth(64)),
            exceptions: costs.exceptions(family, from).map(exception).collect(),
        }
    }

    /// The weight of these members, with h′ = κ ξ′/(m + ξ)².
    fn mass(&self, ellipse: &Ellipse, polydisc: &Polydisc) -> Mag {
        let (Some(range), Some(denominator)) =
            (self.xi.real_range(ellipse), self.xi.denominator(ellipse))
        else {
            return Mag::INFINITY;
        };
        let height = self.xi.slope * ellipse.minor / denominator.square();
        self.sum(ellipse, polydisc, range, height / (range + self.from))
    }

    /// The weight of the same sum with a constant θ in the place of ξ in m + ξ, on [−1, 1].
    pub fn mass_at(&self, offset: i64, polydisc: &Polydisc) -> Mag {
        self.sum(
            &Ellipse::new(1.0),
            polydisc,
            Interval::point(offset as f64),
            Interval::point(0.0),
        )
    }

    /// Σ |e^(wc) (κξ′)^s (m + u)^(−2s)|, for u in a disc on the diameter `range`. With
    /// p = Re(2s − γw), Σ m^−p ≤ m₀^−p (1 + m₀ / (q (p − 1))).
    fn sum(
        &self,
        ellipse: &Ellipse,
        polydisc: &Polydisc,
        range: Interval,
        tangent: Interval,
    ) -> Mag {
        let ratio = range.hull(Interval::point(0.0)) / self.from + 1.0;
        let front = self.xi.log_weight(ellipse, polydisc)
            + polydisc.re_s * (self.ln_kappa - ratio.ln() * 2.0)
            + twist(tangent, polydisc);
        let power = polydisc.re_s * 2.0 - polydisc.re_w * self.growth;
        let first =
            front + polydisc.re_w * self.intercept - power * Interval::point(self.from).ln();
        let series = Mag::ONE + Mag::new(self.from) / Mag::new(self.step) / polydisc.gap;
        let exception = |&[ln_m, cost]: &[Interval; 2]| {
            (front + polydisc.re_w * cost - polydisc.re_s * ln_m * 2.0).exp_above()
        };
        first.exp_above() * series + self.exceptions.iter().map(exception).sum()
    }
}

/// A Möbius system in intervals: single branches with their costs, and the rest of each family.
#[derive(Clone)]
pub(crate) struct SystemBounds {
    pub singles: Vec<(IntervalMobius, Interval)>,
    /// The rest of each family, and its first member.
    pub rests: Vec<(FamilyBounds, IntervalMobius)>,
}

impl SystemBounds {
    pub fn new(system: &ConjugateSystem, costs: &Costs) -> Self {
        let end = |family: &Family| family.first + SINGLES * family.step;
        let members = system
            .families
            .iter()
            .flat_map(|family| family.members(end(family)));
        let singles = system.branches.iter().cloned().chain(members);
        let rest = |family| {
            (
                FamilyBounds::new(family, end(family), costs),
                IntervalMobius::new(&family.member(end(family)).0),
            )
        };
        Self {
            singles: singles
                .map(|(map, digit)| (IntervalMobius::new(&map), costs.interval(&digit)))
                .collect(),
            rests: system.families.iter().map(rest).collect(),
        }
    }

    /// W, which is infinite if the ellipse is too close to a pole.
    pub fn mass(&self, ellipse: &Ellipse, polydisc: &Polydisc) -> Mag {
        let single = |(map, cost): &(IntervalMobius, Interval)| {
            (map.log_weight(ellipse, polydisc) + polydisc.re_w * *cost).exp_above()
        };
        self.singles
            .iter()
            .map(single)
            .chain(
                self.rests
                    .iter()
                    .map(|(rest, _)| rest.mass(ellipse, polydisc)),
            )
            .sum()
    }
}
