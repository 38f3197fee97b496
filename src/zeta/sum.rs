//! The zeta sums: the first terms one by one, and the rest by the formula in `maclaurin`, which also
//! continues D_N in Z.

use super::maclaurin::Maclaurin;
use super::terms::ZetaSum;
use crate::number::{Ball, Jet, JetOrders, Linear};
use std::f64::consts::LN_2;

/// How closely the D_N are wanted: D_0 to `bits` bits of its first term, and each further one
/// `growth` times more closely in absolute terms.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub count: usize,
    pub bits: u32,
    pub growth: f64,
}

impl Demand {
    /// The exponent of the error that D_N may have, beside a term of about 2^scale.
    pub(super) fn tolerance(&self, scale: i64, n: usize) -> i64 {
        scale - i64::from(self.bits) - (n as f64 * self.growth.log2()) as i64
    }
}

/// Past these, a sum would exhaust time or memory, and is left unbounded.
const MOST_DIRECT_TERMS: f64 = 1e7;
const LEAST_REAL_EXPONENT: f64 = -4000.0;

impl ZetaSum {
    /// Riemann's ζ(Z).
    pub fn riemann(exponent: Linear, orders: JetOrders) -> Jet {
        let bits = exponent.value.precision();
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
        sum.values(Demand {
            count: 1,
            bits,
            growth: 1.0,
        })
        .swap_remove(0)
    }

    /// About the (m + θ)/q from which the formula takes over.
    pub(super) fn reach(&self, demand: Demand) -> f64 {
        let (z, bits) = (self.exponent.value.to_complex64(), f64::from(demand.bits));
        let total = self.orders.total as f64;
        // The Euler–Maclaurin terms fall to about exp(−2π m/q) before they grow; the rest of the
        // rule is empirical.
        let settled = bits / 5.0 + z.norm() / 2.0 + 2.0 * demand.growth.min(16.0) + total;
        // If Re Z is large, the terms themselves are negligible long before that.
        let per_bit = self.per_bit.value.re().to_f64().max(0.0) / LN_2;
        let (first, fall) = (
            self.first.saturating_add_signed(self.offset) as f64,
            z.re - 3.0 - per_bit,
        );
        let depth = bits + 32.0 * total + 16.0 + 2.0 * per_bit + first.log2();
        let negligible = (first * (depth / fall).exp2()).max(demand.growth) / self.step as f64;
        if fall > 8.0 && negligible < settled {
            negligible
        } else {
            settled
        }
    }

    /// Each order of a jet divides once more by numbers as small as 1/5.
    pub(super) fn guard(&self) -> u32 {
        24 + 2 * self.orders.total as u32
    }

    /// The exponent of the term of D_0 at m.
    pub(super) fn scale(&self, m: u64) -> i64 {
        self.term(&m.into(), 64).value().size().exponent()
    }

    pub(super) fn refined(&self, precision: u32) -> Self {
        Self {
            exponent: self.exponent.refined(precision),
            factor: self.factor.refined(precision),
            per_bit: self.per_bit.refined(precision),
            ..*self
        }
    }

    pub fn values(&self, demand: Demand) -> Vec<Jet> {
        self.deflated(demand, None)
    }

    /// The sums, with exp(A)/(q (Z + N − 1)) taken from the one whose N is the `pole`.
    pub(super) fn deflated(&self, demand: Demand, pole: Option<usize>) -> Vec<Jet> {
        let (z, reach) = (self.exponent.value.to_complex64(), self.reach(demand));
        if !(0.0..=MOST_DIRECT_TERMS).contains(&reach) || z.re < LEAST_REAL_EXPONENT {
            let unbounded = Jet::from_fn(self.orders, |_| Ball::unbounded(demand.bits.max(2)));
            return vec![unbounded; demand.count];
        }
        let base = |m: u64| m.saturating_add_signed(self.offset);
        let direct = (reach as u64 + 4).saturating_sub(base(self.first) / self.step);
        let rest = self.first + direct * self.step;
        // Past the edge of convergence the terms grow, and cancel.
        let swell = (1.0 - z.re).max(0.0) * (base(rest) as f64 / base(self.first) as f64).log2();
        let precision = demand.bits + self.guard() + swell.min(1e6) as u32;
        let (fine, scale) = (self.refined(precision), self.scale(self.first));
        let tolerance = |n| demand.tolerance(scale, n);
        let formula = Maclaurin::new(&fine, rest, precision, pole);
        let (mut sums, tails) = formula.joined(
            || fine.direct(direct, demand.count, tolerance, precision),
            || formula.values(demand.count, tolerance),
        );
        sums.iter_mut()
            .zip(&tails)
            .for_each(|(sum, tail)| *sum = &*sum + tail);
        sums
    }
}
