//! Infinite zeta sums. The first terms are added one by one, and the rest by the Euler–Maclaurin
//! formula, which also continues D_N analytically in Z.

use super::euler_maclaurin::EulerMaclaurin;
use super::terms::ZetaSum;
use crate::number::{Ball, Jet, JetOrders, Linear};
use std::f64::consts::LN_2;

/// Which sums D_N are wanted, and how accurately.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// The sums with N below this are wanted.
    pub count: usize,
    /// The error of D_0 may be about 2^-bits times its first term.
    pub bits: u32,
    /// The error of each further sum must be smaller than that of the one before by this factor.
    pub growth: f64,
}

impl Demand {
    /// The binary exponent of the error that D_N may have, if the first term of D_0 is about 2^scale.
    pub(super) fn tolerance(&self, scale: i64, n: usize) -> i64 {
        scale - i64::from(self.bits) - (n as f64 * self.growth.log2()) as i64
    }
}

/// A sum that needs more direct terms than this, or whose Re Z is below the next constant, would
/// exhaust time or memory. It is left unbounded.
const MOST_DIRECT_TERMS: f64 = 1e7;
const LEAST_REAL_EXPONENT: f64 = -4000.0;

impl ZetaSum {
    /// Riemann's ζ(Z).
    pub fn riemann(exponent: Linear, orders: JetOrders) -> Jet {
        let bits = exponent.value.precision();
        Self::riemann_shifts(exponent, orders, 1, bits).swap_remove(0)
    }

    /// Riemann's ζ(Z + N) for N below `count`, each to `bits` bits.
    pub(super) fn riemann_shifts(
        exponent: Linear,
        orders: JetOrders,
        count: usize,
        bits: u32,
    ) -> Vec<Jet> {
        let zero = Linear::constant(Ball::zero(bits));
        let sum = Self {
            first: 1,
            step: 1,
            offset: 0,
            exponent,
            factor: zero.clone(),
            per_bit: zero,
            orders,
        };
        let growth = 1.0;
        sum.values(Demand {
            count,
            bits,
            growth,
        })
    }

    /// The approximate value of (m + θ)/q from which the Euler–Maclaurin formula takes over from the
    /// direct sum.
    pub(super) fn switch_point(&self, demand: Demand) -> f64 {
        let (z, bits) = (self.exponent.value.to_complex64(), f64::from(demand.bits));
        let total = self.orders.total as f64;
        // The Euler–Maclaurin terms fall to about exp(−2π m/q) before they grow; the rest of the
        // rule is empirical.
        let settled = bits / 5.0 + z.norm() / 2.0 + 2.0 * demand.growth.min(16.0) + total;
        // If Re Z is large, the terms themselves are negligible long before that.
        let per_bit = self.per_bit.value.re().to_f64().max(0.0) / LN_2;
        let first = self.first.saturating_add_signed(self.offset) as f64;
        let fall = z.re - 3.0 - per_bit;
        let depth = bits + 32.0 * total + 16.0 + 2.0 * per_bit + first.log2();
        let negligible = (first * (depth / fall).exp2()).max(demand.growth) / self.step as f64;
        if fall > 8.0 && negligible < settled {
            negligible
        } else {
            settled
        }
    }

    /// The bits of working precision beyond those demanded. Each order of a jet divides once more by
    /// numbers as small as 1/5.
    pub(super) fn guard(&self) -> u32 {
        24 + 2 * self.orders.total as u32
    }

    /// The binary exponent of the term of D_0 at m.
    pub(super) fn scale(&self, m: u64) -> i64 {
        self.term(&m.into(), 64).value().size().exponent()
    }

    /// The same sum, with A, B and Z stored at `precision` bits or more.
    pub(super) fn refined(&self, precision: u32) -> Self {
        Self {
            exponent: self.exponent.refined(precision),
            factor: self.factor.refined(precision),
            per_bit: self.per_bit.refined(precision),
            ..*self
        }
    }

    /// The jets of the infinite sums D_N.
    pub fn values(&self, demand: Demand) -> Vec<Jet> {
        self.values_without_pole(demand, None)
    }

    /// The infinite sums. For the N that is given as `pole`, the term exp(A)/(q (Z + N − 1)) is
    /// subtracted from D_N.
    pub(super) fn values_without_pole(&self, demand: Demand, pole: Option<usize>) -> Vec<Jet> {
        let z = self.exponent.value.to_complex64();
        let switch_point = self.switch_point(demand);
        if !(0.0..=MOST_DIRECT_TERMS).contains(&switch_point) || z.re < LEAST_REAL_EXPONENT {
            let unbounded = Jet::from_fn(self.orders, |_| Ball::unbounded(demand.bits.max(2)));
            return vec![unbounded; demand.count];
        }
        let base = |m: u64| m.saturating_add_signed(self.offset);
        let direct = (switch_point as u64 + 4).saturating_sub(base(self.first) / self.step);
        let rest = self.first + direct * self.step;
        // Where Re Z < 1, the direct sum and the formula are larger than their total by this many
        // bits.
        let cancellation =
            (1.0 - z.re).max(0.0) * (base(rest) as f64 / base(self.first) as f64).log2();
        let precision = demand.bits + self.guard() + cancellation.min(1e6) as u32;
        let (fine, scale) = (self.refined(precision), self.scale(self.first));
        let tolerance = |n| demand.tolerance(scale, n);
        let formula = EulerMaclaurin::new(&fine, rest, precision, pole);
        let (mut sums, tails) = formula.join_if_worthwhile(
            || fine.direct(direct, demand.count, tolerance, precision),
            || formula.values(demand.count, tolerance),
        );
        sums.iter_mut()
            .zip(&tails)
            .for_each(|(sum, tail)| *sum = &*sum + tail);
        sums
    }
}
