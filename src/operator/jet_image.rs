//! A jet of exact vectors, together with the jet of H applied to it.
//!
//! A solver can only add vectors; their images are computed here. So whatever a solver does, the
//! images are enclosures, and the verifier can build residuals from them.

use super::interface::Operator;
use crate::kernel::Vector;
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use std::borrow::Borrow;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct JetImage {
    operator: Arc<dyn Operator>,
    orders: JetOrders,
    /// The orders g_β that have been added so far.
    vectors: Vec<Vector>,
    /// For each α, the sum of Π H_{α−β} g_β over those β.
    images: Vec<Vector>,
}

impl JetImage {
    pub fn new(operator: &Arc<dyn Operator>, orders: JetOrders) -> Self {
        assert!(operator.spec().orders.covers(orders), "H has these orders");
        Self {
            operator: operator.clone(),
            orders,
            vectors: Vec::new(),
            images: vec![Vector::default(); orders.len()],
        }
    }

    /// Adds the midpoints of `vector` as the next order.
    pub fn push(&mut self, vector: Vector) {
        let beta = (self.orders.iter().nth(self.vectors.len())).expect("the jet has room");
        let vector = vector.chopped(Mag::ZERO);
        let rest = self.orders.after(beta);
        let one = Ball::one();
        for (gamma, image) in rest.iter().zip(self.operator.images(&vector, rest)) {
            let place = self.orders.index(beta + gamma);
            self.images[place] = self.combine([(&one, &self.images[place]), (&one, &image)]);
        }
        self.vectors.push(vector);
    }

    pub fn operator(&self) -> &Arc<dyn Operator> {
        &self.operator
    }

    pub fn orders(&self) -> JetOrders {
        self.orders
    }

    pub fn vector(&self, alpha: MultiIndex) -> &Vector {
        &self.vectors[self.orders.index(alpha)]
    }

    pub fn image(&self, alpha: MultiIndex) -> &Vector {
        &self.images[self.orders.index(alpha)]
    }

    /// The terms factor_β · g_{α−β} of a product of jets, as far as both are known. `factors` is
    /// listed by `orders`.
    pub fn times<'a>(
        &'a self,
        factors: &'a [impl Borrow<Ball>],
        orders: JetOrders,
        alpha: MultiIndex,
    ) -> impl Iterator<Item = (&'a Ball, &'a Vector)> {
        alpha.splits().filter_map(move |(beta, rest)| {
            factors
                .get(orders.index(beta))
                .map(Borrow::borrow)
                .zip(self.vectors.get(self.orders.index(rest)))
        })
    }

    /// Σ factor · vector, to the bits of the operator in the largest term.
    pub fn combine<'a>(&self, terms: impl IntoIterator<Item = (&'a Ball, &'a Vector)>) -> Vector {
        let terms: Vec<_> = terms.into_iter().collect();
        let largest = Mag::largest(terms.iter().map(|(x, g)| x.above() * g.above()));
        if largest.is_zero() {
            return Vector::default();
        }
        Vector::combination(&terms, largest.exponent() - self.operator.bits() - 8)
    }
}
