//! Floating-point numbers with no error bound: what solvers compute with.

use super::Ball;
use num_complex::Complex64;
use std::borrow::Borrow;
use std::ops::{Deref, Neg};

/// A floating-point number with no error bound. It is stored as a ball of radius 0, and has the
/// methods of one, but that ball makes no claim to hold any true value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Approx(Ball);

impl Approx {
    pub fn zero(precision: u32) -> Self {
        Self(Ball::zero(precision))
    }

    /// The number z · 2^scale, at double precision.
    pub fn scaled(z: Complex64, scale: i64) -> Self {
        Ball::from_complex64(53, z).mul_2exp(scale as i32).into()
    }

    /// self += ab, at the precision of self.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        self.0.add_product(a, b);
        self.0.forget_radius();
    }

    /// The same number, rounded to `precision` bits.
    pub fn rounded(&self, precision: u32) -> Self {
        self.with_precision(precision).into()
    }

    /// The mean of some guesses, which are summed to at least that precision.
    pub fn mean(all: &[Self], precision: u32) -> Ball {
        let sum = all.iter().fold(Ball::zero(precision), |sum, x| sum + &x.0);
        &sum / all.len() as i64
    }
}

impl From<Ball> for Approx {
    fn from(ball: Ball) -> Self {
        Self(ball.mid())
    }
}

impl From<Approx> for Ball {
    fn from(guess: Approx) -> Self {
        guess.0
    }
}

impl Deref for Approx {
    type Target = Ball;
    fn deref(&self) -> &Ball {
        &self.0
    }
}

impl Borrow<Ball> for Approx {
    fn borrow(&self) -> &Ball {
        self
    }
}

impl Neg for Approx {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// Implements `+ - * /` for a type that wraps a ball, for values and references alike. `$lift(a, b,
/// f)` must apply the operation f on balls to a and b.
macro_rules! arithmetic {
    ($type:ty, $lift:expr) => {
        $crate::number::arithmetic!($type, $lift, Add add, Sub sub, Mul mul, Div div);
    };
    ($type:ty, $lift:expr, $($trait:ident $method:ident),*) => {$(
        impl<T: std::borrow::Borrow<$type>> std::ops::$trait<T> for &$type {
            type Output = $type;
            fn $method(self, other: T) -> $type {
                $lift(self, other.borrow(), |a: &Ball, b: &Ball| a.$method(b))
            }
        }
        impl<T: std::borrow::Borrow<$type>> std::ops::$trait<T> for $type {
            type Output = $type;
            fn $method(self, other: T) -> $type {
                (&self).$method(other)
            }
        }
    )*};
}
pub(crate) use arithmetic;

impl Approx {
    fn combined(&self, other: &Self, operation: fn(&Ball, &Ball) -> Ball) -> Self {
        operation(self, other).into()
    }
}

arithmetic!(Approx, Approx::combined);
