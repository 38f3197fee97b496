//! s and w as jets in scaled increments, ds = 2^−a σ and dw = 2^−b ω. Orders of H in σ and ω do not
//! grow, so one bound on the error serves them all.

use crate::number::{Ball, Interval, Jet, JetOrders, Linear, Mag, MultiIndex};
use crate::operator::{OperatorSpec, Polydisc};

pub(super) struct Parameters {
    pub s: Ball,
    pub w: Ball,
    pub orders: JetOrders,
    /// a and b, with a ≥ 2.
    shifts: [i64; 2],
}

impl Parameters {
    pub fn new(spec: &OperatorSpec, polydisc: &Polydisc, precision: u32) -> Self {
        let [s, w] = spec.parameters(precision);
        let shift = |alpha| polydisc.cauchy(alpha).exponent() - 1;
        let shifts = [shift(MultiIndex::S).max(2), shift(MultiIndex::W)];
        Self {
            s,
            w,
            orders: spec.orders,
            shifts,
        }
    }

    pub fn precision(&self) -> u32 {
        self.s.precision()
    }

    /// The orders in s alone.
    pub fn in_s(&self) -> JetOrders {
        JetOrders::in_s(self.orders.most.s())
    }

    /// The bits by which the order α in (s, w) exceeds that in the scaled increments.
    pub fn shift(&self, alpha: MultiIndex) -> i32 {
        (self.shifts[0] * alpha.s() as i64 + self.shifts[1] * alpha.w() as i64) as i32
    }

    /// A jet in (s, w), in the scaled increments.
    pub fn scaled(&self, jet: &Jet) -> Jet {
        Jet::from_fn(jet.orders(), |alpha| {
            jet[alpha].mul_2exp(-self.shift(alpha))
        })
    }

    /// The jet in s of exp(w · cost) slope^s.
    pub fn weight(&self, slope: &Ball, cost: &Ball) -> Jet {
        let factor = (&self.w * cost).exp();
        let whole = self.s.to_small_integer().filter(|n| (0..64).contains(n));
        if let Some(n) = whole.filter(|_| self.orders.most.s() == 0) {
            return Jet::constant(self.in_s(), factor * slope.powi(n as u32));
        }
        let power = Linear::s(&self.s).scaled(&slope.ln()).exp(self.in_s());
        self.scaled(&power.scaled(&factor))
    }

    /// The orders in w of exp(dw · cost).
    pub fn cost_powers(&self, cost: &Ball) -> Vec<Ball> {
        let orders = JetOrders::in_w(self.orders.most.w());
        let one = Ball::new(self.precision(), 1);
        let rate = cost.mul_2exp(-self.shift(MultiIndex::W));
        Jet::exponential(orders, one, &Ball::zero(2), &rate)
            .terms()
            .to_vec()
    }

    /// The norm of the jet of (1 + ct)^(−2s) is at most (1 − |c|)^(−|2s| − 1/2).
    pub fn denominator_norm(&self, c: Mag) -> Mag {
        let exponent = Interval::point(self.s.abs_upper().mul_2exp(1).to_f64()) + 0.5;
        (-(-Interval::point(c.to_f64()) + 1.0).ln() * exponent).exp_above()
    }
}

/// Σ_α |x_α|.
pub(super) fn norm(terms: &[Ball]) -> Mag {
    terms.iter().map(Ball::abs_upper).sum()
}
