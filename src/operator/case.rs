//! Operators for the tests of the solvers and of the proof.

use super::{ConjugateSystem, Costs, OperatorSpec, Point};
use crate::control::Control;
use crate::number::JetOrders;
use crate::{Exact, System};

/// An operator H_{s,w}.
pub(crate) struct Case {
    pub system: ConjugateSystem,
    pub costs: Costs,
    pub point: Point,
    pub control: Control,
}

impl Case {
    pub fn new(system: &System, cost: &str, s: &str, w: &str) -> Self {
        let [s, w] = [s, w].map(|z| z.parse::<Exact>().unwrap());
        Self {
            system: ConjugateSystem::new(system),
            costs: Costs::new(&cost.parse().unwrap()).unwrap(),
            point: Point::new(s, w),
            control: Control::default(),
        }
    }

    pub fn gauss() -> Self {
        Self::new(&System::standard(), "steps", "1", "0")
    }

    /// H g(t) = 2^−s g(t/2), which multiplies t^k by 2^(−s−k).
    pub fn halving(s: &str) -> Self {
        Self::new(&system(-1, &["x/2"]), "steps", s, "0")
    }

    pub fn spec(&self, orders: JetOrders) -> OperatorSpec<'_> {
        OperatorSpec {
            system: &self.system,
            costs: &self.costs,
            point: &self.point,
            orders,
            budget: 1 << 28,
            control: &self.control,
        }
    }
}

/// Single branches on [lo, 1].
pub(crate) fn system(lo: i32, branches: &[&str]) -> System {
    let add = |builder: crate::SystemBuilder, branch: &&str| builder.branch(branch);
    let builder = branches.iter().fold(System::builder(lo, 1), add);
    builder.build().unwrap()
}
