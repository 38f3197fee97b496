//! Möbius maps with no pole on [−1, 1], over exact numbers, balls, intervals or doubles.

use crate::model::Mobius;
use crate::number::Ball;
use rug::{Float, Rational};
use std::ops::{Add, Div, Mul};

/// The map (at + b)/(1 + ct), with |c| < 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitMobius<T = Rational> {
    pub a: T,
    pub b: T,
    pub c: T,
    /// a − bc, the slope at 0.
    pub slope: T,
    one: T,
}

impl UnitMobius {
    /// `map` must have no pole on [−1, 1].
    pub fn new(map: &Mobius) -> Self {
        let [a, b, c] = [&map.a, &map.b, &map.c].map(|x| x.clone() / &map.d);
        let (slope, one) = (a.clone() - b.clone() * &c, 1.into());
        Self {
            a,
            b,
            c,
            slope,
            one,
        }
    }

    /// `outer` after this map.
    pub fn then(&self, outer: &Mobius) -> Self {
        Self::new(&outer.compose(&Mobius::new(&self.a, &self.b, &self.c, 1)))
    }

    pub fn convert<T>(&self, number: impl Fn(&Rational) -> T) -> UnitMobius<T> {
        let [a, b, c, slope, one] = [&self.a, &self.b, &self.c, &self.slope, &self.one].map(number);
        UnitMobius {
            a,
            b,
            c,
            slope,
            one,
        }
    }

    pub fn balls(&self, precision: u32) -> UnitMobius<Ball> {
        self.convert(|x| Ball::new(precision, x))
    }

    pub fn doubles(&self) -> UnitMobius<f64> {
        self.convert(nearest)
    }
}

impl<T: Clone + Add<Output = T> + Mul<Output = T> + Div<Output = T>> UnitMobius<T> {
    /// 1 + ct.
    pub fn denominator(&self, t: T) -> T {
        self.c.clone() * t + self.one.clone()
    }

    pub fn at(&self, t: T) -> T {
        (self.a.clone() * t.clone() + self.b.clone()) / self.denominator(t)
    }

    pub fn derivative(&self, t: T) -> T {
        let below = self.denominator(t);
        self.slope.clone() / (below.clone() * below)
    }
}

/// The nearest double. `Rational::to_f64` truncates, which would bias every weight the same way.
pub(crate) fn nearest(x: &Rational) -> f64 {
    Float::with_val(f64::MANTISSA_DIGITS, x).to_f64()
}
