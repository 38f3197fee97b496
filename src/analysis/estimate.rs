//! Guesses in the place of the verifier's bounds, for results without proof.

use crate::Result;
use crate::certify::Bounds;
use crate::collocation::Collocation;
use crate::kernel::Vector;
use crate::number::{Mag, MultiIndex};
use crate::operator::{Ellipse, JetImage, Polydisc};

pub(crate) struct Guesses {
    mass: Mag,
    polydisc: Polydisc,
}

impl Guesses {
    pub fn new(operator: &Collocation, polydisc: Polydisc) -> Self {
        Self {
            mass: operator.mass(),
            polydisc,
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

    fn operator_norm(&self, order: MultiIndex) -> Mag {
        self.mass * self.polydisc.cauchy(order)
    }

    fn aliasing(&self, g: &JetImage, order: MultiIndex) -> Mag {
        last_coefficients(g.image(order))
    }

    fn interpolation(
        &self,
        u: &Vector,
        _: MultiIndex,
        _: &dyn Fn(&Ellipse, &Polydisc) -> Result<Mag>,
    ) -> Result<Mag> {
        Ok(last_coefficients(u))
    }
}
