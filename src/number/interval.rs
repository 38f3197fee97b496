//! Intervals of `f64`, rounded outward, for the bounds that need few digits.
//!
//! Only the four operations and the square root are taken from the hardware: IEEE 754 rounds
//! those correctly, and promises nothing of `exp` and `ln`.

use super::{Ball, Mag};
use rug::{Float, Rational, float::Round};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

/// The closed interval [lo, hi], which holds the true value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub lo: f64,
    pub hi: f64,
}

impl Interval {
    /// The whole real line, which stands for a value that is unknown or does not exist.
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const LN_2: Self = Self {
        lo: std::f64::consts::LN_2,
        hi: std::f64::consts::LN_2.next_up(),
    };

    const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    pub fn point(x: f64) -> Self {
        if x.is_finite() {
            Self { lo: x, hi: x }
        } else {
            Self::ALL
        }
    }

    /// The interval [−radius, radius].
    pub fn within(radius: f64) -> Self {
        Self::new(-radius, radius)
    }

    /// The hull of correctly rounded values, widened by one unit in the last place at each end.
    fn outward<const N: usize>(values: [f64; N]) -> Self {
        if values.iter().any(|x| x.is_nan()) {
            return Self::ALL;
        }
        let lo = values.into_iter().fold(f64::INFINITY, f64::min);
        let hi = values.into_iter().fold(f64::NEG_INFINITY, f64::max);
        Self::new(lo.next_down(), hi.next_up())
    }

    pub fn rational(x: &Rational) -> Self {
        Self::real_part(&Ball::new(64, x))
    }

    /// An interval that holds the real part of every point of the ball.
    pub fn real_part(z: &Ball) -> Self {
        let [lo, hi] = z.ends(64);
        Self {
            lo: lo.to_f64_round(Round::Down),
            hi: hi.to_f64_round(Round::Up),
        }
    }

    /// The logarithm of a positive rational, which may be far outside the range of doubles.
    pub fn ln_rational(x: &Rational) -> Self {
        let x = Float::with_val(64, x);
        let (mantissa, exponent) = x.to_f64_exp();
        Self::outward([mantissa]).ln() + Self::LN_2 * f64::from(exponent)
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The largest modulus of a point of the interval.
    pub fn sup(self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    pub fn abs(self) -> Self {
        Self::new(self.lo.max(-self.hi).max(0.0), self.sup())
    }

    pub fn mid(self) -> f64 {
        self.lo / 2.0 + self.hi / 2.0
    }

    pub fn square(self) -> Self {
        self.abs() * self.abs()
    }

    /// The square root. A lower end that outward rounding took just below 0, as in a sum of squares,
    /// counts as 0.
    pub fn sqrt(self) -> Self {
        let lo = if self.lo.is_subnormal() {
            self.lo.max(0.0)
        } else {
            self.lo
        };
        Self::outward([lo.sqrt(), self.hi.sqrt()])
    }

    /// The logarithm. It is the whole line unless both ends are positive, normal and finite.
    pub fn ln(self) -> Self {
        if !(self.lo >= f64::MIN_POSITIVE && self.hi.is_finite()) {
            return Self::ALL;
        }
        Self::new(ln(self.lo).lo, ln(self.hi).hi)
    }

    /// An upper bound on e^x over the interval.
    pub fn exp_above(self) -> Mag {
        if self.hi > 1e11 || self.hi.is_nan() {
            return Mag::INFINITY;
        }
        let x = self.hi.max(-1e11);
        let halvings = (x / std::f64::consts::LN_2).floor();
        // x = r + halvings · ln 2 with 0 ≤ r < 0.7. So in the series of e^r, the terms from r¹²/12! on
        // sum to less than twice the first of them.
        let r = (Self::point(x) - Self::LN_2 * halvings).hi.max(0.0);
        let series = (1..=12)
            .rev()
            .fold(Self::point(2.0), |sum, k| sum * r / f64::from(k) + 1.0);
        Mag::new(series.hi).mul_2exp(halvings as i64)
    }
}

/// An enclosure of ln x = e ln 2 + 2 atanh u, where x = 2^e m with m in [1, 2), and u = (m − 1)/(m +
/// 1) lies in [0, 1/3).
fn ln(x: f64) -> Interval {
    static TERMS: LazyLock<[Interval; 14]> =
        LazyLock::new(|| std::array::from_fn(|k| Interval::point(1.0) / (2 * k + 1) as f64));
    let exponent = (x.to_bits() >> 52) as i32 - 1023;
    let m = Interval::point(f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1023 << 52));
    let u = (m - 1.0) / (m + 1.0);
    let square = u * u;
    // The series is Σ u^(2k)/(2k + 1). Its terms from k = 14 on sum to u²⁸ times a number in [0, 1].
    let rest = Interval { lo: 0.0, hi: 1.0 };
    let series = TERMS.iter().rfold(rest, |sum, &term| sum * square + term);
    Interval::LN_2 * f64::from(exponent) + u * series * 2.0
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

/// Implements an operator between intervals, and with an exact `f64` on the right.
macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl $trait for Interval {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self, other);
                $body
            }
        }
        impl $trait<f64> for Interval {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other))
            }
        }
    };
}

operator!(Add, add, |a, b| Self::outward([a.lo + b.lo, a.hi + b.hi]));
operator!(Sub, sub, |a, b| Self::outward([a.lo - b.hi, a.hi - b.lo]));
operator!(Mul, mul, |a, b| Self::outward([
    a.lo * b.lo,
    a.lo * b.hi,
    a.hi * b.lo,
    a.hi * b.hi
]));
operator!(Div, div, |a, b| if b.lo > 0.0 || b.hi < 0.0 {
    Self::outward([a.lo / b.lo, a.lo / b.hi, a.hi / b.lo, a.hi / b.hi])
} else {
    Self::ALL
});
