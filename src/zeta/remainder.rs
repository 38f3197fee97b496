//! Bounds on the remainder R of the Euler–Maclaurin formula over a polydisc around (s, w), which
//! Cauchy's estimate carries to its jet.

use super::terms::{ZetaSum, binary_length};
use crate::number::{Ball, Interval, Linear, Mag};
use std::ops::Range;

/// The number I of terms for one D_N, and the bound on R that they leave.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub terms: usize,
    pub bound: Mag,
}

impl Plan {
    const UNBOUNDED: Self = Self {
        terms: 0,
        bound: Mag::INFINITY,
    };
}

pub(super) struct Remainder {
    pub inverse_radius: Mag,
    /// Re Z, and the greatest |Im Z|.
    sigma: Interval,
    height: Mag,
    /// The greatest |exp(A) y^k₀ x^(1−Z)|, times 3 + 2|y| if there are dyadic terms.
    front: Mag,
    /// The least N + I at which the bound holds.
    least_order: f64,
    base: Mag,
    step: Interval,
}

impl Remainder {
    pub fn new(sum: &ZetaSum, from: u64, dyadic: bool) -> Self {
        let ZetaSum {
            exponent,
            factor,
            per_bit,
            orders,
            step,
            ..
        } = sum;
        let weight = factor.plus(per_bit, &Ball::new(64, binary_length(from)));
        let rate = |form: &Linear| {
            let present =
                |order: usize, rate: &Ball| if order > 0 { rate.above() } else { Mag::ZERO };
            present(orders.most.s(), &form.in_s) + present(orders.most.w(), &form.in_w)
        };
        let inverse_radius = [exponent, &weight, per_bit]
            .map(rate)
            .into_iter()
            .fold(Mag::ONE, Mag::max);
        let drift = |form: &Linear| rate(form) / inverse_radius;
        let real = |form: &Linear| {
            Interval::real_part(&form.value) + Interval::within(drift(form).to_f64())
        };
        let base = Interval::real_part(&Ball::new(64, from.saturating_add_signed(sum.offset)));
        let sigma = real(exponent);
        let mut front = (real(&weight) - (sigma - 1.0) * base.ln()).exp_above();
        let mut least_order = (-sigma + 2.0).hi;
        if dyadic {
            // The ratio |y| 2^(1−σ−N−I) of the dyadic remainders is to be at most 1/2.
            front = front * (Mag::new(3.0) + real(per_bit).exp_above().shifted(1));
            least_order = least_order.max((real(per_bit) / Interval::LN_2 - sigma + 2.0).hi);
        }
        let height = exponent.value.imaginary_part().above() + drift(exponent);
        let step = Interval::point(*step as f64);
        Self {
            inverse_radius,
            sigma,
            height,
            front,
            least_order,
            base: Mag::new(base.lo),
            step,
        }
    }

    /// Plans for some N that all have the same number of terms, or none.
    pub fn plans(&self, ns: Range<usize>, tolerance: impl Fn(usize) -> Mag) -> Vec<Plan> {
        let mut least = self.plan(ns.start, tolerance(ns.start), 0).terms;
        loop {
            let plan = |n: usize| self.plan(n, tolerance(n), least);
            let plans: Vec<Plan> = ns.clone().map(plan).collect();
            match plans.iter().map(|plan| plan.terms).max() {
                Some(most) if most > least => least = most,
                _ => return plans,
            }
        }
    }

    /// A plan with `least` terms or more, or with none: if σ + N ≥ 2, then |F(x)| ≤ 2 x^(1−σ−N).
    /// A sum that diverges too fast to be continued in reasonable time gets no bound.
    fn plan(&self, n: usize, tolerance: Mag, least: usize) -> Plan {
        const MOST_TERMS: usize = 1 << 16;
        const MOST_BEFORE_VALID: f64 = 5000.0;
        if self.least_order - n as f64 > MOST_BEFORE_VALID {
            return Plan::UNBOUNDED;
        }
        let size = self.front * (Mag::ONE / self.base).pow(n);
        if n as f64 >= self.least_order && size.shifted(1) <= tolerance {
            return Plan {
                terms: 0,
                bound: size.shifted(1),
            };
        }
        // 0.1592 is above 1/2π.
        let shrink = Mag::new((self.step * 0.1592).hi) / self.base;
        let mut bound = size.shifted(2) / Mag::new(self.step.lo);
        for terms in 1..MOST_TERMS {
            let real = Mag::new((self.sigma + (n + terms - 1) as f64).sup());
            let ratio = shrink * real.hypot(self.height);
            bound = bound * ratio;
            let valid = terms >= least && (n + terms) as f64 >= self.least_order;
            if valid && (bound <= tolerance || ratio >= Mag::ONE || !bound.is_finite()) {
                return Plan { terms, bound };
            }
        }
        Plan::UNBOUNDED
    }
}
