//! An operator on the line as a positive one, on real intervals that its branches keep.

use super::ellipse::Level;
use super::interface::{Operator, PositiveOperator};
use crate::kernel::Vector;
use crate::number::{Ball, JetOrders, Mag};

/// H maps some lower level into the level `outer`, and the intervals are then the real axes of the lower level's
/// ellipses. If no level is given, they are the parts of the states that lie in the charts.
pub(crate) struct OnIntervals<'a> {
    pub operator: &'a dyn Operator,
    pub outer: Option<Level>,
}

impl OnIntervals<'_> {
    /// The level whose norm bounds a function on the intervals, if the branches are proved to keep them.
    fn level(&self) -> Option<Level> {
        let spec = self.operator.spec();
        match self.outer {
            Some(outer) => Some(spec.smoothing(outer).filter(|step| step.gains())?.inner()),
            None => spec.keeps_intervals().then_some(1.0),
        }
    }
}

impl PositiveOperator for OnIntervals<'_> {
    fn approx_image(&self, g: &Vector, bits: i64) -> Vector {
        (self.operator).approx_apply(g, self.operator.bits().min(bits))
    }

    fn approx_anchor(&self, g: &Vector) -> usize {
        g.approx_largest()
    }

    fn relative_residual(&self, lambda: &Ball, g: &Vector) -> Mag {
        let (operator, spec, space) = (self.operator, self.operator.spec(), self.operator.space());
        let is_real = spec.is_real() && g.iter().all(|pack| pack.is_real());
        let is_positive =
            |level: &Level| is_real && spec.bounds().is_ok_and(|bounds| bounds.is_positive(*level));
        let Some(level) = self.level().filter(is_positive) else {
            return Mag::INFINITY;
        };
        let image = &operator.images(g, JetOrders::POINT)[0];
        let residual = image.plus(&-lambda, g, image.size().exponent() - operator.bits());
        (space.norm(&residual, level) + operator.truncation(g, level)) / space.least_value(g, level)
    }
}
