//! Guesses in the place of the verifier's bounds, for results without proof.

use crate::Result;
use crate::certify::Bounds;
use crate::kernel::Vector;
use crate::number::{Mag, Order};
use crate::operator::{Applied, Ellipse, Operator, Region};

pub(super) struct Guesses {
    mass: Mag,
    region: Region,
}

impl Guesses {
    pub fn new(operator: &Operator, region: Region) -> Self {
        Self {
            mass: operator.mass(),
            region,
        }
    }
}

/// The coefficients past the last are taken to sum to no more than the last two.
fn last_coefficients(interpolant: &Vector) -> Mag {
    interpolant.bounds().rev().take(2).sum()
}

impl Bounds for Guesses {
    fn nu(&self) -> f64 {
        1.0
    }

    fn operator_norm(&self, order: Order) -> Mag {
        self.mass * self.region.cauchy(order)
    }

    fn aliasing(&self, g: &Applied, order: Order) -> Mag {
        last_coefficients(g.image(order))
    }

    fn interpolation(
        &self,
        u: &Vector,
        _: Order,
        _: &dyn Fn(&Ellipse, &Region) -> Result<Mag>,
    ) -> Result<Mag> {
        Ok(last_coefficients(u))
    }
}
