//! The verifier against guesses that are poor or spoiled, and each of its bounds against the truth.

mod estimated;
mod geometry;
mod recursion;
mod section;
mod starved;

use super::Plan;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::case::{Case, system};
use crate::operator::{Polydisc, SystemBounds};
use rug::Float;

impl Case {
    fn polydisc(&self) -> Polydisc {
        self.spec(JetOrders::POINT).polydisc().unwrap()
    }

    fn bounds(&self) -> SystemBounds {
        SystemBounds::new(&self.system, &self.costs)
    }

    fn plan(&self, bits: u32) -> Plan {
        Plan::new(&self.bounds(), self.system.decay, &self.polydisc(), bits).unwrap()
    }
}

fn number(text: &str) -> Ball {
    Ball::new(200, Float::parse(text).unwrap()).mid()
}

/// Whether an enclosure holds a reference value that is known to 38 digits.
fn holds(enclosure: &Ball, reference: &Ball) -> bool {
    (reference - enclosure).below() <= reference.size() * Mag::new(1e-38)
}
