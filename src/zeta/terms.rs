//! Zeta sums, as jets in (s, w), for all N below a count at once:
//!
//! ```text
//! D_N = Σ exp(A + B ℓ(m)) (m + θ)^(−Z − N),   m = first, first + q, …
//! ```
//!
//! Here A, B and Z are linear in (s, w) and ℓ is the binary length.

use crate::number::{Ball, Jet, JetOrders, Linear};
use rug::Integer;

#[derive(Clone)]
pub(crate) struct ZetaSum {
    pub first: u64,
    pub step: u64,
    /// θ, with first + θ ≥ 1. It is 0 unless B is.
    pub offset: i64,
    /// Z.
    pub exponent: Linear,
    /// A.
    pub factor: Linear,
    /// B.
    pub per_bit: Linear,
    pub orders: JetOrders,
}

impl ZetaSum {
    /// The term of D_0 at m.
    pub fn term(&self, m: &Integer, precision: u32) -> Jet {
        let weight = self
            .factor
            .plus(&self.per_bit, &Ball::new(precision, m.significant_bits()));
        power(
            &Ball::new(precision, Integer::from(m + self.offset)),
            &self.exponent,
            &weight,
            self.orders,
        )
    }
}

pub(super) fn binary_length(m: u64) -> i64 {
    i64::from(u64::BITS - m.leading_zeros())
}

/// exp(weight) · base^(−exponent).
pub(super) fn power(base: &Ball, exponent: &Linear, weight: &Linear, orders: JetOrders) -> Jet {
    let whole = exponent
        .value
        .to_small_integer()
        .filter(|n| (0..64).contains(n));
    let Some(n) = whole else {
        return weight.plus(exponent, &-base.ln()).exp(orders);
    };
    // A small whole exponent needs no exponential, and its value alone no logarithm.
    let logarithm = if orders.total == 0 {
        Ball::zero(base.precision())
    } else {
        -base.ln()
    };
    let rates = weight.plus(exponent, &logarithm);
    Jet::exponential(
        orders,
        weight.value.exp() / base.powi(n as u32),
        &rates.in_s,
        &rates.in_w,
    )
}
