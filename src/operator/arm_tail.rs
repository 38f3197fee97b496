//! The total weight of the late members of an arm.

use super::arm::Arm;
use super::costs::Costs;
use super::cover::Reach;
use super::parameters::Polydisc;
use super::power_sums::relative_power_sum;
use crate::model::{Sequence, Shape};
use crate::number::{Interval, Mag};

/// A bound on the sum of the weights of `rest`, whose analytic factors have that `reach`.
pub(crate) fn tail_weight(
    arm: &Arm,
    rest: Sequence,
    reach: &Reach,
    costs: &Costs,
    polydisc: &Polydisc,
) -> Mag {
    reach.weight(costs.intercept(arm.sign), polydisc) * power_bound(arm, rest, costs, polydisc)
}

/// A bound on Σ |m^−z| over `rest`, where z includes the growth of the plain cost.
pub(super) fn power_bound(arm: &Arm, rest: Sequence, costs: &Costs, polydisc: &Polydisc) -> Mag {
    let Some(decay) = &arm.decay else {
        return Mag::INFINITY;
    };
    let growth = Interval::real_part(&(arm.growth(64) + costs.growth(64)));
    let power = polydisc.re_s * Interval::rational(&decay.a)
        - polydisc.re_w * growth
        - Interval::rational(&decay.b);
    let first = (-power * Interval::ln_rational(&rest.least().into())).exp_above();
    let k = f64::from(rest.exponent());
    let series = match rest.shape {
        // 1/(1 − e^−x) ≤ 1 + 1/x, and ln b > 1/2.
        Shape::Exponential(_) => Mag::ONE + Mag::new(2.0) / polydisc.gap,
        _ => relative_power_sum(
            [rest.first as f64, rest.step as f64],
            rest.end,
            power * k,
            polydisc.gap,
        ),
    };
    first * series
}
