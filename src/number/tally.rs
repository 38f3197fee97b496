//! A sum of many error bounds, at the cost of a few `f64` operations each.

use super::Mag;
use super::mag::two_to;

/// Terms within 2^±this of the unit are added as `f64`.
const WINDOW: i64 = 400;

pub(crate) struct Tally {
    unit: i64,
    /// The terms in the window, in units.
    near: f64,
    far: Mag,
}

impl Tally {
    /// An empty sum, whose terms are expected to be near 2^unit.
    pub fn new(unit: i64) -> Self {
        Self {
            unit,
            near: 0.0,
            far: Mag::ZERO,
        }
    }

    /// Adds a · b.
    #[inline(always)]
    pub fn add(&mut self, a: Mag, b: Mag) {
        let exponent = a.exponent + b.exponent - self.unit;
        if (-WINDOW..WINDOW).contains(&exponent) && a.is_finite() && b.is_finite() {
            self.near += a.mantissa * b.mantissa * two_to(exponent);
        } else {
            self.add_far(a, b);
        }
    }

    /// The same, but a term far below the unit is rounded up to 2^-400 units, which is quicker.
    #[inline(always)]
    pub fn add_small(&mut self, a: Mag, b: Mag) {
        match a.exponent + b.exponent - self.unit < -WINDOW && a.is_finite() && b.is_finite() {
            true => self.near += two_to(-WINDOW),
            false => self.add(a, b),
        }
    }

    #[inline(never)]
    fn add_far(&mut self, a: Mag, b: Mag) {
        self.far += a * b;
    }

    /// An upper bound on the sum plus that many units. The factor covers the roundings of 2^30 terms.
    #[inline]
    pub fn total(&self, units: f64) -> Mag {
        match (self.near + units) * (1.0 + two_to(-20)) {
            0.0 => self.far,
            sum if sum.is_finite() => self.far + Mag::normal(sum, self.unit),
            _ => Mag::INFINITY,
        }
    }
}
