//! The elementary functions by name, with their Taylor coefficients.

use super::Ball;
use rug::Rational;

#[derive(Clone, Debug)]
pub(crate) enum Function {
    Power(Rational),
    Ln,
    Exp,
    Sin,
    Cos,
}

impl Function {
    pub fn at(&self, z: &Ball) -> Ball {
        match self {
            Self::Power(p) => match (p.numer().to_i32(), p.denom().to_u32()) {
                (Some(n @ 0..), Some(1)) => z.powi(n.unsigned_abs()),
                (Some(n), Some(1)) => z.recip().powi(n.unsigned_abs()),
                (Some(n), Some(2)) => Self::Power(n.into()).at(&z.sqrt()),
                _ => (z.ln() * Ball::new(z.precision(), p)).exp(),
            },
            Self::Ln => z.ln(),
            Self::Exp => z.exp(),
            Self::Sin => z.sin(),
            Self::Cos => z.cos(),
        }
    }

    /// The derivative of order k over k!.
    pub fn coefficient(&self, k: usize, z: &Ball) -> Ball {
        let over_factorial = |x: Ball| (2..=k as i64).fold(x, |x, j| &x / j);
        let wave = |quarters: usize| {
            over_factorial([z.sin(), z.cos(), -z.sin(), -z.cos()][quarters % 4].clone())
        };
        match self {
            _ if k == 0 => self.at(z),
            Self::Power(p) => {
                let binomial = (0..k).fold(Rational::from(1), |x, j| x * (p.clone() - j) / (j + 1));
                match binomial == 0 {
                    true => Ball::zero(z.precision()),
                    false => Self::Power(p.clone() - k).at(z) * Ball::new(z.precision(), binomial),
                }
            }
            // The logarithm itself must be finite, or the ball meets its cut.
            Self::Ln if !z.ln().is_finite() => Ball::unbounded(z.precision()),
            Self::Ln => &(-z.recip()).powi(k as u32) / -(k as i64),
            Self::Exp => over_factorial(z.exp()),
            Self::Sin => wave(k),
            Self::Cos => wave(k + 1),
        }
    }
}
