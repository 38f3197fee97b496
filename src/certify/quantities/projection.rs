//! Given functions as enclosures, and their parts along the dominant eigenfunction.

use crate::Result;
use crate::certify::mode::Dominant;
use crate::certify::verifier::Verifier;
use crate::number::{Ball, Jet, JetOrders, MultiIndex};
use crate::operator::{FunctionJet, Majorant};

impl Verifier {
    /// A function of t and s, from the values of each of its `orders` in s, and a bound on it over
    /// ellipses and the polydisc.
    pub(in crate::certify) fn expand(
        &self,
        orders: JetOrders,
        values: impl Fn(&Ball, MultiIndex) -> Result<Ball>,
        majorant: Majorant,
    ) -> Result<FunctionJet> {
        let (operator, polydisc) = (&*self.operator, self.operator.spec().polydisc()?);
        let term = |alpha| {
            let u = operator.expand(&|t| values(t, alpha))?;
            let error = self
                .bounds
                .expansion_error(operator, &u, &|on| majorant(on) * polydisc.cauchy(alpha));
            Ok((u, error))
        };
        let space = operator.space();
        let terms = orders.iter().map(term).collect::<Result<_>>()?;
        Ok(FunctionJet {
            space,
            orders,
            terms,
        })
    }
}

impl Dominant {
    /// The jet of the a with P u = a g. The orders that u lacks are 0.
    pub(super) fn amplitude(&self, u: &FunctionJet, orders: JetOrders) -> Result<Jet> {
        let guess = self.guess.projection(u, self.spec().needed(orders))?;
        Ok(self
            .eigenjet
            .projection(&*self.verifier.bounds, &guess, u)
            .with_orders(orders))
    }
}
