//! Exact real numbers: rationals, closed forms, and their sums, products and quotients.

use crate::formula::{Expr, rational_text};
use crate::number::{Ball, Interval, Mag};
use rug::{Float, Integer, Rational};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::{Arc, Mutex, PoisonError};

/// Closed forms are evaluated at multiples of this precision, so that most values are reused.
const PRECISION_STEP: u32 = 256;
/// The evaluation of a closed form gives up after it has lost this many bits to cancellation.
const MOST_CANCELLED_BITS: u32 = 4096;
/// No identity is sought in a formula with more numbers, names and signs than this.
const LONGEST_IDENTITY: usize = 2000;

/// A real number that can be enclosed to any precision.
///
/// A sum that is proved to vanish becomes the rational 0, so `is_zero` needs no further work.
#[derive(Clone, Debug)]
pub(crate) enum Real {
    Rational(Rational),
    Closed(Arc<Node>),
}

/// One operation of a closed form. Numbers share their operands, and so the values of those.
#[derive(Debug)]
pub(crate) struct Node {
    operation: Operation,
    /// The length of the formula when it is written out.
    length: usize,
    /// The values that were asked for so far, by precision.
    values: Mutex<BTreeMap<u32, Ball>>,
}

#[derive(Debug)]
enum Operation {
    Formula(Expr),
    Sum(Real, Real),
    Product(Real, Real),
    Reciprocal(Real),
    Enclosed(Enclosures),
}

/// A number with no closed form, as the function from a precision to a ball that holds it.
struct Enclosures(Box<dyn Fn(u32) -> Ball + Send + Sync>);

impl fmt::Debug for Enclosures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(64).fmt(f)
    }
}

impl Real {
    /// The value of a formula that has no variables.
    pub fn of(formula: &Expr) -> Self {
        let closed = || Self::closed(Operation::Formula(formula.clone())).or_zero();
        formula.rational().map_or_else(closed, Self::Rational)
    }

    /// The number that all these balls hold. No identity is sought for it, and its
    /// [`formula`](Self::formula) has no value.
    pub fn enclosed_by(ball: impl Fn(u32) -> Ball + Send + Sync + 'static) -> Self {
        Self::closed(Operation::Enclosed(Enclosures(Box::new(ball))))
    }

    fn closed(operation: Operation) -> Self {
        let length = match &operation {
            Operation::Formula(formula) => formula.parts().len(),
            Operation::Sum(a, b) | Operation::Product(a, b) => {
                a.length().saturating_add(b.length())
            }
            Operation::Reciprocal(a) => a.length(),
            Operation::Enclosed(_) => LONGEST_IDENTITY,
        };
        Self::Closed(Arc::new(Node {
            operation,
            length: length.saturating_add(1),
            values: Mutex::default(),
        }))
    }

    /// The numbers, names and signs in the formula when it is written out.
    pub fn length(&self) -> usize {
        match self {
            Self::Rational(_) => 1,
            Self::Closed(node) => node.length,
        }
    }

    /// The rational 0 if this number is proved to vanish, and otherwise the number itself.
    fn or_zero(self) -> Self {
        // A long formula may lose all the bits of the first ball, and an identity costs far more than a second.
        let may_be_zero = |steps: u32| self.at(steps * PRECISION_STEP).may_be_zero();
        let vanishes = self.length() <= LONGEST_IDENTITY
            && [1, 8].into_iter().all(may_be_zero)
            && self.formula().vanishes();
        if vanishes { 0.into() } else { self }
    }

    /// The value from arithmetic at that precision, which may have lost any number of its bits.
    fn at(&self, precision: u32) -> Ball {
        let node = match self {
            Self::Rational(x) => return Ball::new(precision, x),
            Self::Closed(node) => node,
        };
        let values = || node.values.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = values().get(&precision) {
            return value.clone();
        }
        let value = match &node.operation {
            Operation::Formula(formula) => {
                (formula.ball(precision, None)).unwrap_or_else(|_| Ball::unbounded(precision))
            }
            Operation::Sum(a, b) => a.at(precision) + b.at(precision),
            Operation::Product(a, b) => a.at(precision) * b.at(precision),
            Operation::Reciprocal(a) => a.at(precision).recip(),
            Operation::Enclosed(ball) => ball.0(precision),
        };
        values().entry(precision).or_insert(value).clone()
    }

    /// An enclosure, with about `precision` correct bits unless the number cannot be told from 0.
    pub fn ball(&self, precision: u32) -> Ball {
        if let Self::Rational(x) = self {
            return Ball::new(precision, x);
        }
        let mut working = (precision + 32).next_multiple_of(PRECISION_STEP);
        loop {
            let value = self.at(working);
            let is_accurate = value.radius().mul_2exp(precision.into()) <= value.size();
            if is_accurate || working > precision + MOST_CANCELLED_BITS {
                return value.with_precision(precision);
            }
            working *= 2;
        }
    }

    pub fn formula(&self) -> Expr {
        let node = match self {
            Self::Rational(x) => return Expr::number(x),
            Self::Closed(node) => node,
        };
        match &node.operation {
            Operation::Formula(formula) => formula.clone(),
            Operation::Sum(a, b) => a.formula().join(Expr::Add, b.formula()),
            Operation::Product(a, b) => a.formula().join(Expr::Mul, b.formula()),
            Operation::Reciprocal(a) => Expr::number(1).join(Expr::Div, a.formula()),
            Operation::Enclosed(_) => Expr::Name("a number with no closed form".into()),
        }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        match self {
            Self::Rational(x) => Some(x),
            Self::Closed(_) => None,
        }
    }

    /// Whether the number is proved to be 0.
    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    /// How the number compares with 0, unless that cannot be decided.
    pub fn sign(&self) -> Option<Ordering> {
        if let Self::Rational(x) = self {
            return Some(x.cmp0());
        }
        let value = self.ball(8);
        (value.re().cmp0()).filter(|_| value.is_real() && !value.may_be_zero())
    }

    /// Whether the number is proved to be above 0.
    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    /// The order of two numbers, unless it cannot be decided.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Some(a.cmp(b)),
            _ => (self - other).sign(),
        }
    }

    /// Whether the two are proved to be equal.
    pub fn equals(&self, other: &Self) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }

    /// Whether the number is proved to be at most the other.
    pub fn is_at_most(&self, other: &Self) -> bool {
        self.compare(other).is_some_and(Ordering::is_le)
    }

    /// The greatest integer that is not above the number, unless that cannot be decided.
    pub fn floor(&self) -> Option<Integer> {
        let nearest = self.approx_rational()?.round().into_numer_denom().0;
        let is_below = self.compare(&Rational::from(&nearest).into())?.is_lt();
        Some(nearest - u32::from(is_below))
    }

    /// The number itself if it is rational, and otherwise its first 192 bits.
    pub fn approx_rational(&self) -> Option<Rational> {
        let approx = || self.ball(192).re().to_rational();
        self.as_rational().cloned().or_else(approx)
    }

    /// The reciprocal. That of 0 has unbounded enclosures.
    pub fn recip(&self) -> Self {
        match self {
            Self::Rational(x) if !x.is_zero() => x.clone().recip().into(),
            _ => Self::closed(Operation::Reciprocal(self.clone())),
        }
    }

    /// The nearest double. `Rational::to_f64` truncates, which would bias every weight the same way.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Rational(x) => Float::with_val(f64::MANTISSA_DIGITS, x).to_f64(),
            Self::Closed(_) => self.ball(96).re().to_f64(),
        }
    }

    pub fn abs_upper(&self) -> Mag {
        self.ball(64).abs_upper()
    }

    pub fn interval(&self) -> Interval {
        let closed = || Interval::real_part(&self.ball(64));
        self.as_rational().map_or_else(closed, Interval::rational)
    }

    /// An enclosure of ln |x|, which is finite even where x is too small for a double.
    pub fn ln_abs(&self) -> Interval {
        match self {
            Self::Rational(x) => Interval::ln_rational(&x.as_abs()),
            Self::Closed(_) => Interval::real_part(&self.ball(64).abs().ln()),
        }
    }
}

fn sum(a: &Real, b: &Real) -> Real {
    match (a, b) {
        (Real::Rational(a), Real::Rational(b)) => Real::Rational((a + b).into()),
        (zero, x) | (x, zero) if zero.is_zero() => x.clone(),
        _ => Real::closed(Operation::Sum(a.clone(), b.clone())).or_zero(),
    }
}

fn product(a: &Real, b: &Real) -> Real {
    match (a, b) {
        (Real::Rational(a), Real::Rational(b)) => Real::Rational((a * b).into()),
        (zero, _) | (_, zero) if zero.is_zero() => zero.clone(),
        (Real::Rational(one), x) | (x, Real::Rational(one)) if *one == 1 => x.clone(),
        _ => Real::closed(Operation::Product(a.clone(), b.clone())),
    }
}

fn difference(a: &Real, b: &Real) -> Real {
    match (a, b) {
        (Real::Closed(a), Real::Closed(b)) if Arc::ptr_eq(a, b) => 0.into(),
        _ => sum(a, &-b),
    }
}

fn quotient(a: &Real, b: &Real) -> Real {
    match (a, b) {
        (Real::Closed(a), Real::Closed(b)) if Arc::ptr_eq(a, b) => 1.into(),
        _ => product(a, &b.recip()),
    }
}

/// Implements an operator for values and references on both sides.
macro_rules! operator {
    ($name:ident, $method:ident, $function:ident) => {
        operator!($name, $method, $function, Real, Real);
        operator!($name, $method, $function, Real, &Real);
        operator!($name, $method, $function, &Real, Real);
        operator!($name, $method, $function, &Real, &Real);
    };
    ($name:ident, $method:ident, $function:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Real;
            fn $method(self, other: $right) -> Real {
                $function(&self, &other)
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        match self {
            Real::Rational(x) => Real::Rational((-x).into()),
            Real::Closed(_) => product(&(-1).into(), self),
        }
    }
}

impl<T: Into<Rational>> From<T> for Real {
    fn from(x: T) -> Self {
        Self::Rational(x.into())
    }
}

impl From<&Real> for Real {
    fn from(x: &Real) -> Self {
        x.clone()
    }
}

/// A rational is shown exactly, and a closed form by its first digits.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rational(x) => f.write_str(&crate::formula::text::excerpt(&rational_text(x))),
            Self::Closed(_) => write!(f, "about {:.9}", self.to_f64()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(text: &str) -> Real {
        Real::of(&Expr::parse(text).unwrap())
    }

    #[test]
    fn identities_give_an_exact_zero_and_near_misses_keep_their_sign() {
        let root = real("2 cos(pi/4)");
        let gap = &root * &root - real("2");
        assert!(gap.is_zero());
        assert!((&root * &root - real("2 - 1e-300")).is_positive());
        assert_eq!((real("log(6)") - real("log(2) + log(3)")).sign(), None);
        assert_eq!((&root * &root).floor(), Some(2.into()));
        assert_eq!((&root * &root - real("1e-99")).floor(), Some(1.into()));
    }

    #[test]
    fn cancellation_is_made_up_for() {
        let tiny = (real("sqrt(1 + 1e-200)") - real("1")).ball(100);
        let error =
            &tiny * Ball::new(700, Integer::from(Integer::u_pow_u(10, 200)) * 2u32) - Ball::one();
        assert!(error.abs_upper() < Mag::two_to(-95));
    }
}
