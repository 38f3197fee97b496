//! The verifier against guesses that are poor or spoiled, and each of its bounds against the truth.

mod estimated;
mod geometry;
mod recursion;
mod section;
mod starved;

use super::Plan;
use crate::control::Control;
use crate::number::{Ball, Mag, Shape};
use crate::operator::{Conjugate, Costs, Point, Problem, Region, Skeleton};
use crate::{Exact, System};
use rug::Float;

/// An operator H_{s,w}.
struct Case {
    system: Conjugate,
    costs: Costs,
    point: Point,
    control: Control,
}

impl Case {
    fn new(system: &System, cost: &str, s: &str, w: &str) -> Self {
        let [s, w] = [s, w].map(|z| z.parse::<Exact>().unwrap());
        Self {
            system: Conjugate::new(system),
            costs: Costs::new(&cost.parse().unwrap()).unwrap(),
            point: Point::new(s, w),
            control: Control::default(),
        }
    }

    fn gauss() -> Self {
        Self::new(&System::standard(), "steps", "1", "0")
    }

    /// H g(t) = 2^−s g(t/2), which multiplies t^k by 2^(−s−k).
    fn halving(s: &str) -> Self {
        Self::new(&system(-1, &["x/2"]), "steps", s, "0")
    }

    fn problem(&self, shape: Shape) -> Problem<'_> {
        Problem {
            system: &self.system,
            costs: &self.costs,
            point: &self.point,
            shape,
            budget: 1 << 28,
            control: &self.control,
        }
    }

    fn region(&self) -> Region {
        self.problem(Shape::POINT).region().unwrap()
    }

    fn skeleton(&self) -> Skeleton {
        Skeleton::new(&self.system, &self.costs)
    }

    fn plan(&self, bits: u32) -> Plan {
        Plan::new(&self.skeleton(), self.system.decay, &self.region(), bits).unwrap()
    }
}

/// Single branches on [lo, 1].
fn system(lo: i32, branches: &[&str]) -> System {
    let add = |builder: crate::SystemBuilder, branch: &&str| builder.branch(branch);
    let builder = branches.iter().fold(System::builder(lo, 1), add);
    builder.build().unwrap()
}

fn number(text: &str) -> Ball {
    Ball::new(200, Float::parse(text).unwrap()).mid()
}

/// Whether an enclosure holds a reference value that is known to 38 digits.
fn holds(enclosure: &Ball, reference: &Ball) -> bool {
    (reference - enclosure).below() <= reference.size() * Mag::new(1e-38)
}
