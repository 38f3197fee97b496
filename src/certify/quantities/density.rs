//! The constant terms that a start density f gives: the derivatives of V(w) = log ∫ P_{1,w} f.

use crate::certify::bounded::Bounded;
use crate::certify::mode::Dominant;
use crate::formula::Expr;
use crate::number::{Jet, JetOrders};
use crate::operator::{Point, StartFunction};
use crate::{Error, Result};

impl Dominant {
    /// The jet of V(w) at the `root` (1, 0), up to its constant term.
    pub fn real_intercept(
        &self,
        root: &Bounded<Point>,
        formula: &Expr,
        order: usize,
    ) -> Result<Bounded<Jet>> {
        let spec = self.spec();
        assert!(spec.point == Point::new(1, 0) && spec.point == **root);
        let density = StartFunction::new(formula, spec)?;
        let orders = spec.needed(JetOrders::in_w(order));
        if !density.is_analytic() {
            return Err(Error::Hypothesis(format!(
                "the density {formula} has a singularity on or very near the interval; choose an analytic one"
            )));
        }
        let amplitude = self.amplitude(&self.verifier.expand(&density, 0)?, orders)?;
        let mass = &amplitude
            * &self
                .eigenjet
                .function
                .enclosure(orders)
                .integral(self.verifier.operator.precision());
        let jet = mass.real_part().ln().with_orders(JetOrders::in_w(order));
        Ok(self.verifier.derived(jet).given(root.doubt()))
    }
}
