//! The scalars of the QR iteration.

use crate::number::{Approx, Ball, Mag};
use num_complex::Complex64;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) trait Field:
    nalgebra::Scalar
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// A real number, at the precision of this one.
    fn real(&self, x: f64) -> Self;
    fn bits(&self) -> u32;
    /// About the modulus.
    fn magnitude(&self) -> Mag;
    fn conjugate(&self) -> Self;
    /// Either square root.
    fn root(&self) -> Self;
    /// ax + by.
    fn dot(factors: [&Self; 2], terms: [&Self; 2]) -> Self;
}

impl Field for Complex64 {
    fn real(&self, x: f64) -> Self {
        x.into()
    }

    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    fn magnitude(&self) -> Mag {
        Mag::new(self.l1_norm())
    }

    fn conjugate(&self) -> Self {
        self.conj()
    }

    fn root(&self) -> Self {
        self.sqrt()
    }

    fn dot([a, b]: [&Self; 2], [x, y]: [&Self; 2]) -> Self {
        a * x + b * y
    }
}

impl Field for Approx {
    fn real(&self, x: f64) -> Self {
        Ball::new(self.precision(), x).into()
    }

    fn bits(&self) -> u32 {
        self.precision()
    }

    fn magnitude(&self) -> Mag {
        self.size()
    }

    fn conjugate(&self) -> Self {
        self.conj().into()
    }

    /// Balls have no root on the negative axis.
    fn root(&self) -> Self {
        match self.re().is_sign_negative() {
            true => ((-&**self).sqrt() * Ball::i(2)).into(),
            false => self.sqrt().into(),
        }
    }

    fn dot([a, b]: [&Self; 2], [x, y]: [&Self; 2]) -> Self {
        let mut sum = a * x;
        sum.add_product(b, y);
        sum
    }
}
