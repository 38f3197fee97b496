//! Taylor jets of an eigenpair and of its projection. Every order solves the same bordered system.

use super::eigenpair::ApproxEigenpair;
use crate::Result;
use crate::kernel::Vector;
use crate::number::{Approx, Ball, JetOrders};
use crate::operator::{FunctionJet, JetImage, Operator};
use std::sync::Arc;

/// A guessed jet of scalars and a guessed jet of vectors.
#[derive(Clone)]
pub(crate) struct ApproxJet {
    pub scalars: Vec<Approx>,
    pub vectors: JetImage,
}

/// The jets of λ and g, which are 0 past the total order `solved`.
#[derive(Clone)]
pub(crate) struct ApproxEigenjet {
    pub pair: ApproxEigenpair,
    pub jet: ApproxJet,
    pub solved: usize,
}

impl ApproxJet {
    fn new(operator: &Arc<dyn Operator>, orders: JetOrders) -> Self {
        let (scalars, vectors) = (Vec::new(), JetImage::new(operator, orders));
        Self { scalars, vectors }
    }

    fn push(&mut self, (vector, scalar): (Vector, Approx)) {
        self.scalars.push(scalar);
        self.vectors.push(vector);
    }

    fn negated(&self) -> Vec<Approx> {
        self.scalars.iter().map(|x| -x.clone()).collect()
    }
}

impl ApproxEigenjet {
    /// Order α of (H − λ) g = 0 reads
    /// (λ₀ − H₀) g_α + λ_α g₀ = Σ_{β>0} H_β g_{α−β} − Σ_{0<β<α} λ_β g_{α−β}.
    pub fn new(operator: &Arc<dyn Operator>, pair: ApproxEigenpair, solved: usize) -> Result<Self> {
        let (orders, control) = (&operator.spec().orders, &operator.spec().control);
        let one = Ball::one();
        let mut jet = ApproxJet::new(operator, *orders);
        jet.push((pair.vector.clone(), pair.value.clone()));
        let mut done = 0.0;
        let count = (JetOrders::new(orders.most.0, solved).len() - 1) as f64;
        for alpha in orders.iter().skip(1) {
            if alpha.total() > solved {
                jet.push((Vector::default(), Approx::zero(2)));
                continue;
            }
            let (g, minus_lambda) = (&jet.vectors, jet.negated());
            let b = g.combine(
                g.times(&minus_lambda, *orders, alpha)
                    .chain([(&one, g.image(alpha))]),
            );
            let report = |part| control.report("finding the derivatives", (done + part) / count);
            let spare = operator.spec().loss_per_order * alpha.total() as i64;
            jet.push(pair.solve(&**operator, &b, spare, report)?);
            done += 1.0;
        }
        Ok(Self { pair, jet, solved })
    }

    /// The jets of a and v in (λ − H) v + a g = u, so that a g is the projection of u.
    pub fn projection(&self, u: &FunctionJet, orders: JetOrders) -> Result<ApproxJet> {
        let (g, minus_lambda, one) = (&self.jet.vectors, self.jet.negated(), Ball::one());
        let (operator, count) = (g.operator(), orders.len() as f64);
        let mut jet = ApproxJet::new(operator, orders);
        for (done, alpha) in orders.iter().enumerate() {
            let (v, minus_a) = (&jet.vectors, jet.negated());
            let known = u.centre(alpha).into_iter().chain([v.image(alpha)]);
            let terms =
                known
                    .map(|term| (&one, term))
                    .chain(v.times(&minus_lambda, g.orders(), alpha));
            let b = v.combine(terms.chain(g.times(&minus_a, orders, alpha)));
            let report =
                |part| (operator.spec().control).report("projecting", (done as f64 + part) / count);
            jet.push(self.pair.solve(&**operator, &b, 0, report)?);
        }
        Ok(jet)
    }
}
