//! Circles in the complex plane.

use super::{Ball, Mag};

/// The circle |z − centre| = radius.
#[derive(Clone, Debug)]
pub(crate) struct Circle {
    pub centre: Ball,
    pub radius: Mag,
}

impl Circle {
    /// A lower bound on the distance of z from the circle, and whether z is inside.
    pub fn clearance(&self, z: &Ball) -> (Mag, bool) {
        let offset = z - &self.centre;
        let inside = self.radius.sub_down(offset.above());
        (
            inside.max(offset.below().sub_down(self.radius)),
            !inside.is_zero(),
        )
    }

    /// A lower bound on |z| over the circle.
    pub fn least_modulus(&self) -> Mag {
        self.clearance(&Ball::zero(2)).0
    }
}
