//! What an operator is built from.

use super::{ConjugateSystem, Costs, Point, Polydisc};
use crate::Result;
use crate::collocation::Weigher;
use crate::control::Control;
use crate::number::JetOrders;
use crate::plan::{Load, Sizes};

/// An operator before any sizes are chosen.
#[derive(Clone, Copy)]
pub(crate) struct OperatorSpec<'a> {
    pub system: &'a ConjugateSystem,
    pub costs: &'a Costs,
    pub point: &'a Point,
    /// The orders of the jet in (s, w).
    pub orders: JetOrders,
    /// The bytes that stored matrices may take.
    pub budget: usize,
    pub control: &'a Control,
}

impl<'a> OperatorSpec<'a> {
    pub fn load(&self) -> Load<'a> {
        let Self {
            system,
            costs,
            point,
            orders,
            budget,
            ..
        } = *self;
        let modulus = 2.0 * point.s.ball(64).to_complex64().norm();
        Load {
            system,
            costs,
            modulus,
            weighted: orders.most.w() > 0 || !point.w.ball(64).is_zero(),
            orders,
            budget,
        }
    }

    pub fn polydisc(&self) -> Result<Polydisc> {
        Polydisc::new(self.point, self.orders, self.system, self.costs)
    }

    /// The precision that keeps the relative accuracy of 2s − γw − 1, and of the exponents.
    fn precision(&self, sizes: &Sizes) -> u32 {
        let gap = self
            .point
            .gap(self.system, self.costs)
            .map_or(0, |gap| -gap.exponent().min(0));
        sizes.precision() + gap as u32
    }

    pub(crate) fn weigher(&self, sizes: &Sizes, reach: f64) -> Weigher<'a> {
        let parameters = [&self.point.s, &self.point.w].map(|x| x.ball(self.precision(sizes)));
        Weigher::new(
            self.system,
            self.costs,
            parameters,
            self.orders,
            i64::from(sizes.bits) + 24,
            reach,
        )
    }
}
