//! The spectral radius of a positive operator, with no bound on an inverse.
//!
//! If H is positive and g > 0, then inf Hg/g ≤ λ ≤ sup Hg/g (Collatz and Wielandt). The pressure
//! log λ is then convex in s and w, so its slopes lie between difference quotients.

use super::bounded::Bounded;
use crate::kernel::Vector;
use crate::number::{Approx, Ball, Mag};
use crate::operator::{Parameter, Point, PositiveOperator};

impl Bounded {
    /// λ, from guesses at it and at its eigenfunction. It is unbounded unless H and g are proved to be positive.
    pub fn spectral_radius(operator: &dyn PositiveOperator, lambda: &Approx, g: &Vector) -> Self {
        let lambda = Ball::clone(lambda).real_part().mid();
        let error = operator.relative_residual(&lambda, &g.clone().mid());
        Self::new(lambda.widened(error), None)
    }

    /// The derivative of a convex function, from its values at x − δ, x and x + δ.
    pub fn convex_slope([left, middle, right]: [&Self; 3], delta: &Ball) -> Self {
        let [lower, upper] =
            [middle - left, right - middle].map(|rise| rise.map(|rise| rise / delta));
        let radius = (&*upper - &*lower).abs_upper();
        lower.widened(radius).given(upper.doubt())
    }

    /// The root of a falling convex function, from its values at x − δ, x and x + δ, if it is proved to lie within δ of x.
    /// The chord from x to any point in that range has a slope between those of the two chords to its ends.
    pub fn convex_root(values: [&Self; 3], x: &Ball, delta: &Ball) -> Option<Self> {
        let slope = Self::convex_slope(values, delta);
        let step = values[1].map(|value| value / &*slope).given(slope.doubt());
        let is_near = (-&*slope).is_positive() && step.abs_upper() < delta.abs_lower();
        is_near.then(|| step.map(|step| x - step))
    }

    /// The point (s, w) that has this s.
    pub fn with_weight(&self, w: Parameter) -> Bounded<Point> {
        self.map(|s| Point::new(s.clone(), w))
    }

    /// The larger of two real numbers.
    pub fn max(&self, other: &Self) -> Self {
        let [low, high] = if self.re() < other.re() {
            [self, other]
        } else {
            [other, self]
        };
        let spare = if (&**high - &**low).is_positive() {
            Mag::ZERO
        } else {
            low.radius()
        };
        high.widened(spare).given(low.doubt())
    }
}
