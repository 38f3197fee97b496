//! A jet of exact vectors, together with the jet of H applied to it.
//!
//! A solver can only add vectors; their images are computed here. So whatever a solver does, the
//! images are enclosures, and the verifier can build residuals from them.

use crate::collocation::Collocation;
use crate::kernel::Vector;
use crate::number::{Ball, JetOrders, Mag, MultiIndex};

#[derive(Clone)]
pub(crate) struct JetImage {
    orders: JetOrders,
    bits: i64,
    nodes: usize,
    /// The orders that have been added so far.
    vectors: Vec<Vector>,
    /// For each α, the sum of the interpolants of H_{α−β} g_β over those orders β.
    images: Vec<Vector>,
}

impl JetImage {
    pub fn new(operator: &Collocation, orders: JetOrders) -> Self {
        Self {
            orders,
            bits: operator.bits(),
            nodes: operator.sizes().nodes,
            vectors: Vec::new(),
            images: vec![Vector::default(); orders.len()],
        }
    }

    /// Adds the midpoints of `vector` as the next order.
    pub fn push(&mut self, operator: &Collocation, vector: Vector) {
        let alpha = self
            .orders
            .iter()
            .nth(self.vectors.len())
            .expect("the jet has room");
        let (vector, rest, one) = (
            vector.chopped(Mag::ZERO),
            self.orders.after(alpha),
            Ball::new(2, 1),
        );
        for (beta, image) in rest.iter().zip(operator.images(&vector, rest)) {
            let sum = &mut self.images[self.orders.index(alpha + beta)];
            *sum = convolve(&[(&one, sum), (&one, &image)], self.bits);
        }
        self.vectors.push(vector);
    }

    pub fn orders(&self) -> JetOrders {
        self.orders
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn vector(&self, order: MultiIndex) -> &Vector {
        &self.vectors[self.orders.index(order)]
    }

    pub fn image(&self, order: MultiIndex) -> &Vector {
        &self.images[self.orders.index(order)]
    }

    /// The terms factors[β] · g_{α−β} of a product of jets, as far as both are known. `factors` is
    /// in the order of `orders`.
    pub fn times<'a>(
        &'a self,
        factors: &'a [Ball],
        orders: JetOrders,
        alpha: MultiIndex,
    ) -> impl Iterator<Item = (&'a Ball, &'a Vector)> {
        alpha.splits().filter_map(move |(beta, rest)| {
            (factors.get(orders.index(beta))).zip(self.vectors.get(self.orders.index(rest)))
        })
    }

    /// Σ terms, at the accuracy of this jet.
    pub fn combine<'a>(&self, terms: impl IntoIterator<Item = (&'a Ball, &'a Vector)>) -> Vector {
        convolve(&terms.into_iter().collect::<Vec<_>>(), self.bits)
    }
}

/// Σ factor · vector, to about `bits` bits of the largest term.
fn convolve(terms: &[(&Ball, &Vector)], bits: i64) -> Vector {
    let largest = terms
        .iter()
        .map(|(factor, vector)| factor.above() * vector.above())
        .fold(Mag::ZERO, Mag::max);
    if largest.is_zero() {
        Vector::default()
    } else {
        Vector::combination(terms, largest.exponent() - bits - 8)
    }
}
