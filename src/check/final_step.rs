//! By how much the paper's F (I − H)⁻¹[1](0), taken literally, overcounts the pairs.
//!
//! Let (τ, +) be the tie, and g the eigenfunction for the cost `steps` at (σ(w), w). The digits
//! (m, +) and (m, −) agree at 0, and at 1/τ each digit with + agrees with one with −. So the
//! literal last step gives (g(0) + T)/2 with T = e^w τ^(−2s) g(1/τ), and the true one g(0)/2.

use super::bench::Bench;
use crate::analysis::{SpectralProblem, chart, target_bits};
use crate::collocation::chebyshev;
use crate::number::{Ball, Jet, JetOrders, MultiIndex};
use crate::operator::Point;
use crate::{Algorithm, Cost, Result};
use rug::Rational;

impl Bench<'_> {
    /// The ratio R = 1 + T/g(0) of the two residues at w = 0, and (log R)′(0), which it adds to η.
    pub(super) fn overcount(&self) -> Result<[Ball; 2]> {
        let tie = 1 + u32::from(self.algorithm == Algorithm::Centered);
        let (h, orders) = (self.transfer(Cost::steps()), JetOrders::full(1));
        let values = h.run(|| {
            let site =
                SpectralProblem::dominant(&h, Point::new(1, 0), orders, target_bits(self.digits)?)?;
            h.values(self.digits, |bits| {
                let (_, mode) = site.solve(bits)?;
                let (g, precision) = (&mode.eigenjet.function, mode.value().precision());
                let (one, in_s) = (Ball::new(precision, 1), JetOrders::in_s(1));
                let at = |x: Rational| {
                    let (t, factor) = chart(&h.conjugate.to_t, &x, &one, in_s);
                    let series = Jet::from_fn(in_s, |order| {
                        chebyshev::evaluate(&g.vectors.vector(order).to_balls(precision), &t)
                            .widened(g.error(order))
                    });
                    (&series * &factor).with_orders(orders)
                };
                let square = Ball::new(precision, tie * tie);
                let weight = Jet::exponential(orders, square.recip(), &-square.ln(), &one);
                let ratio = (&(&weight * &at((1, tie).into())) * &at(0.into()).recip()).plus(1);
                let ratio = site
                    .real_if_due(&ratio)
                    .along(&site.pressure(&mode).level_curve());
                Ok(vec![
                    ratio.value().clone(),
                    &ratio[MultiIndex::W] / ratio.value(),
                ])
            })
        })?;
        Ok([0, 1].map(|k| values[k].ball().clone()))
    }
}
