//! A jet of exact vectors, together with the jet of H applied to it.
//!
//! A solver can only add vectors; their images are computed here. So whatever a solver does, the
//! images are enclosures, and the verifier can build residuals from them.

use super::Operator;
use crate::kernel::Vector;
use crate::number::{Ball, Mag, Order, Shape};

#[derive(Clone)]
pub(crate) struct Applied {
    shape: Shape,
    bits: i64,
    nodes: usize,
    /// The orders that have been added so far.
    vectors: Vec<Vector>,
    /// For each α, the sum of the interpolants of H_{α−β} g_β over those orders β.
    images: Vec<Vector>,
}

impl Applied {
    pub fn new(operator: &Operator, shape: Shape) -> Self {
        Self {
            shape,
            bits: operator.bits(),
            nodes: operator.sizes().nodes,
            vectors: Vec::new(),
            images: vec![Vector::default(); shape.len()],
        }
    }

    /// Adds the midpoints of `vector` as the next order.
    pub fn push(&mut self, operator: &Operator, vector: Vector) {
        let (i, j) = self
            .shape
            .orders()
            .nth(self.vectors.len())
            .expect("the jet has room");
        let (vector, rest, one) = (
            vector.chopped(Mag::ZERO),
            self.shape.after((i, j)),
            Ball::new(2, 1),
        );
        for ((a, b), image) in rest.orders().zip(operator.images(&vector, rest)) {
            let sum = &mut self.images[self.shape.index((i + a, j + b))];
            *sum = convolve(&[(&one, sum), (&one, &image)], self.bits);
        }
        self.vectors.push(vector);
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn vector(&self, order: Order) -> &Vector {
        &self.vectors[self.shape.index(order)]
    }

    pub fn image(&self, order: Order) -> &Vector {
        &self.images[self.shape.index(order)]
    }

    /// The terms factors[β] · g_{α−β} of a product of jets, as far as both are known. `factors` is
    /// in the order of `shape`.
    pub fn times<'a>(
        &'a self,
        factors: &'a [Ball],
        shape: Shape,
        (i, j): Order,
    ) -> impl Iterator<Item = (&'a Ball, &'a Vector)> {
        let splits = Shape::new(i, j, i + j).orders();
        splits.filter_map(move |(a, b)| {
            factors
                .get(shape.index((a, b)))
                .zip(self.vectors.get(self.shape.index((i - a, j - b))))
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
