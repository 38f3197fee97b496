//! The jets of λ and of Λ = log λ.
//!
//! A cost c that is the same on all digits only multiplies H by exp(wc). Its orders in w are not
//! solved for, and are restored here.

use crate::certify::bounded::Bounded;
use crate::certify::mode::Dominant;
use crate::number::{Ball, Jet, JetOrders, Linear};
use crate::operator::OperatorSpec;

/// The jet of something proportional to H, from those of its orders that `spec` needs.
pub(super) fn lifted(spec: &OperatorSpec, jet: &Jet, orders: JetOrders) -> Jet {
    let jet = jet.cut(spec.needed(orders)).with_orders(orders);
    match uniform_weight(spec, jet.precision()) {
        Some(exponent) => &jet * &exponent.exp(orders),
        None => jet,
    }
}

/// c dw.
fn uniform_weight(spec: &OperatorSpec, precision: u32) -> Option<Linear> {
    Some(Linear::w(&Ball::zero(precision)).scaled(&spec.costs.uniform(precision)?))
}

impl Dominant {
    pub fn lambda(&self, orders: JetOrders) -> Bounded<Jet> {
        self.verifier
            .derived(lifted(self.spec(), &self.eigenjet.lambda, orders))
    }

    /// A uniform cost is added after the logarithm, so that the zeros that it gives are exact.
    pub fn pressure(&self, orders: JetOrders) -> Bounded<Jet> {
        let spec = self.spec();
        let lambda = self.eigenjet.lambda.cut(spec.needed(orders));
        let jet = lambda.ln().with_orders(orders);
        self.verifier
            .derived(match uniform_weight(spec, jet.precision()) {
                Some(exponent) => &jet + &exponent.jet(orders),
                None => jet,
            })
    }
}
