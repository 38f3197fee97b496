//! Enclosures of functions. As with a ball, each is an exact centre and a radius.

use super::interface::FunctionSpace;
use crate::kernel::Vector;
use crate::model::Mobius;
use crate::number::{Ball, Jet, JetOrders, Linear, Mag, MultiIndex};
use rug::Rational;
use std::sync::Arc;

/// A jet in (s, w) of functions g of t. Each order lies within its radius of its centre, all over
/// [−1, 1] and the ellipse on which it was certified.
#[derive(Clone, Debug)]
pub(crate) struct FunctionJet {
    pub space: Arc<dyn FunctionSpace>,
    pub orders: JetOrders,
    pub terms: Vec<(Vector, Mag)>,
}

impl FunctionJet {
    /// The centre of one order, unless the jet has none such.
    pub fn centre(&self, alpha: MultiIndex) -> Option<&Vector> {
        (self.orders.holds(alpha)).then(|| &self.terms[self.orders.index(alpha)].0)
    }

    /// The orders that the jet lacks are exactly 0.
    pub fn radius(&self, alpha: MultiIndex) -> Mag {
        match self.orders.holds(alpha) {
            true => self.terms[self.orders.index(alpha)].1,
            false => Mag::ZERO,
        }
    }

    /// The same function, with that state as its first.
    pub fn on_state(&self, state: usize) -> Self {
        let term = |(g, radius): &(Vector, Mag)| (self.space.on_state(g, state), *radius);
        Self {
            terms: self.terms.iter().map(term).collect(),
            ..self.clone()
        }
    }

    /// The jet of f(x) = |φ′(x)|^s g(φ(x)), for an x of the interval.
    pub fn at(&self, to_t: &Mobius, x: &Rational, s: &Ball) -> Jet {
        let [t, slope] =
            [to_t.at(x), to_t.slope(x)].map(|y| Ball::new(s.precision(), y.unwrap_or_default()));
        let factor = Linear::s(s).scaled(&slope.abs().ln()).exp(self.orders);
        &self.functional(|g| self.space.evaluate(g, &t), Mag::ONE) * &factor
    }

    /// The jet of ∫ g dt between two points of [−1, 1].
    pub fn integral(&self, ends: &[Ball; 2]) -> Jet {
        self.functional(|g| self.space.integral(g, ends), Mag::new(2.0))
    }

    fn functional(&self, of: impl Fn(&Vector) -> Ball, norm: Mag) -> Jet {
        Jet::from_fn(self.orders, |alpha| {
            let (centre, radius) = &self.terms[self.orders.index(alpha)];
            of(centre).to_disc().widened(norm * *radius)
        })
    }
}
