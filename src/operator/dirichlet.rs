//! The Dirichlet series of a cost over the tail of a family, which is all that the tail needs to
//! know of the cost: D_N = Σ_{m ≥ from} exp(w c(m)) (m + θ)^(−2s − N).

use super::{Costs, Family, quadrature};
use crate::model::Digit;
use crate::number::{Ball, Jet, JetOrders, Linear};
use crate::plan::TailSizes;
use crate::zeta::{Demand, ZetaSum};
use rug::Integer;

/// The jets of D_N for N below `sizes.terms`, each to about `bits` bits of the whole tail.
pub(crate) fn dirichlet(
    family: &Family,
    sizes: &TailSizes,
    costs: &Costs,
    [s, w]: [&Ball; 2],
    orders: JetOrders,
    bits: u32,
) -> Vec<Jet> {
    assert!(
        family.contains(&Digit::new(sizes.from, family.sign)),
        "a tail starts at a member of its family"
    );
    let precision = s.precision();
    let weighted = !Linear::w(w).is_zero(orders);
    let in_w = |cost: Ball| {
        Linear::w(w).scaled(&if weighted {
            cost
        } else {
            Ball::zero(precision)
        })
    };
    let two_s = Linear::s(s).scaled(&Ball::new(precision, 2));
    let zero = in_w(Ball::zero(precision));
    let plain = ZetaSum {
        first: sizes.from,
        step: family.step,
        offset: sizes.offset,
        exponent: two_s.clone(),
        factor: zero.clone(),
        per_bit: zero,
        orders,
    };
    let actual = |m: &Integer, precision: u32| {
        let cost = costs.at(&Digit::new(m.clone(), family.sign), precision);
        ZetaSum {
            factor: in_w(cost),
            ..plain.clone()
        }
        .term(m, precision)
    };
    let demand = Demand {
        count: sizes.terms,
        bits,
        growth: sizes.growth,
    };
    if weighted && costs.unbounded().is_some() {
        return quadrature::approx_sums(sizes.from, family.step, demand, |m| actual(m, precision));
    }
    assert!(
        sizes.offset == 0 || !weighted || (*costs.per_bit() == 0 && *costs.per_log() == 0),
        "a cost that grows is summed in powers of m itself"
    );
    let formula = ZetaSum {
        exponent: two_s.plus(
            &in_w(Ball::new(precision, costs.per_log())),
            &Ball::new(precision, -1),
        ),
        factor: in_w(costs.constant(family.sign, precision)),
        per_bit: in_w(Ball::new(precision, costs.per_bit())),
        ..plain.clone()
    };
    let mut sums = formula.values(demand);
    for digit in costs.exceptions(family, sizes.from).filter(|_| weighted) {
        let m = digit.quotient();
        let change = &actual(m, precision) - &formula.term(m, precision);
        add_powers(
            &mut sums,
            change,
            &Ball::new(precision, m.clone() + sizes.offset),
        );
    }
    sums
}

/// Adds term / base^N to each sums[N].
pub(crate) fn add_powers(sums: &mut [Jet], mut term: Jet, base: &Ball) {
    let inverse = base.recip();
    let mut negligible = false;
    for sum in sums {
        if negligible {
            let radius = inverse.above();
            term = term.map(|x| Ball::zero(2).widened(x.above() * radius));
        }
        *sum = &*sum + &term;
        if !negligible {
            // A term below the radius of the sum is only bounded from here on.
            negligible = term
                .terms()
                .iter()
                .zip(sum.terms())
                .all(|(x, sum)| x.above().shifted(24) <= sum.radius());
            if !negligible {
                term = term.scaled(&inverse);
            }
        }
    }
}
