//! The verifier against guesses that are poor or spoiled, and each of its bounds against the truth.

mod estimated;
mod geometry;
mod recursion;
mod section;
mod starved;

use super::Plan;
use crate::number::{Ball, Mag, Shape};
use crate::operator::case::{Case, system};
use crate::operator::{Region, Skeleton};
use rug::Float;

impl Case {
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

fn number(text: &str) -> Ball {
    Ball::new(200, Float::parse(text).unwrap()).mid()
}

/// Whether an enclosure holds a reference value that is known to 38 digits.
fn holds(enclosure: &Ball, reference: &Ball) -> bool {
    (reference - enclosure).below() <= reference.size() * Mag::new(1e-38)
}
