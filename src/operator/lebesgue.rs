//! The integral over the true interval of a system. At s = 1 the change of coordinate preserves it,
//! and if the branches tile the interval, so does H_{1,0}.

use super::ConjugateSystem;
use crate::collocation::chebyshev;
use crate::model::System;
use crate::number::{Ball, Mag};

#[derive(Clone)]
pub(crate) struct Lebesgue {
    /// In t; they lie in [−1, 1].
    ends: [Ball; 2],
}

impl Lebesgue {
    pub fn new(system: &System, conjugate: &ConjugateSystem, precision: u32) -> Self {
        let [a, b, c, d] = conjugate
            .to_t
            .coefficients()
            .map(|x| Ball::new(precision, x));
        let ends = system.ends().map(|end| {
            let x = Ball::new(precision, &end.rational)
                + Ball::new(precision, &end.root5) * Ball::new(precision, 5).sqrt();
            (&a * &x + &b) / (&c * &x + &d)
        });
        Self { ends }
    }

    pub fn precision(&self) -> u32 {
        self.ends[0].precision()
    }

    /// ∫ g dt, for a g within `error` of a Chebyshev series.
    pub fn integral(&self, coefficients: &[Ball], error: Mag) -> Ball {
        let antiderivative = chebyshev::antiderivative(coefficients, self.precision());
        let [lo, hi] = self
            .ends
            .each_ref()
            .map(|end| chebyshev::evaluate(&antiderivative, end));
        (hi - lo).to_disc().widened(error.shifted(1))
    }
}
