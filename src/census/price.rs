//! The value of a cost at a digit: exact, enclosed, or in double precision.

use rug::Rational;

use crate::number::{Ball, Mag, bits_for};
use crate::{Algorithm, Cost, Digit, Error, Lattice, Result, Status, Value, limits};

/// The largest cost of a digit in double precision; fourth powers of totals must stay finite.
const LARGEST: f64 = 1e60;

/// Refuses a cost that depends on more than the digit.
pub(super) fn check(cost: &Cost) -> Result<()> {
    if cost.observables.is_empty() {
        return Ok(());
    }
    Err(Error::Unsupported(
        "an observable is not a cost of the digits alone; use a digit cost on integers".into(),
    ))
}

/// Refuses a cost whose squares would leave the range of `f64`.
pub(super) fn check_double(cost: &Cost) -> Result<()> {
    let in_range = |x: &Rational| x.is_zero() || (1e-150..1e150).contains(&x.to_f64().abs());
    if cost.coefficients().all(in_range) {
        return Ok(());
    }
    Err(Error::Limit(
        "a coefficient of the cost is outside 1e-150 to 1e150; rescale the cost".into(),
    ))
}

pub(super) fn exact(cost: &Cost, digit: &Digit) -> Option<Rational> {
    cost.is_affine()
        .then(|| cost.affine(digit).rational(digit))?
}

/// A unit of which the cost of every digit is a multiple, and the cost in that unit.
pub(super) fn in_units(cost: &Cost, algorithm: Algorithm) -> Option<(Rational, Cost)> {
    let unit = match cost.lattice(&algorithm.into()) {
        Lattice::Constant { value } if value.is_affine() && value.constant.is_zero() => 1.into(),
        lattice => lattice.span()?,
    };
    let cost = cost.clone().scaled(unit.clone().recip()).ok()?;
    Some((unit, cost))
}

/// A cost made ready for evaluation at one precision.
pub(super) struct Pricer<'a> {
    cost: &'a Cost,
    precision: u32,
    irrational: Ball,
}

impl<'a> Pricer<'a> {
    pub fn new(cost: &'a Cost, precision: u32) -> Result<Self> {
        let irrational = match &cost.irrational {
            Some(expr) => expr.ball(precision, None)?,
            None => Ball::zero(precision),
        };
        Ok(Self {
            cost,
            precision,
            irrational,
        })
    }

    pub fn number(&self, n: u64) -> Ball {
        Ball::new(self.precision, n)
    }

    pub fn ball(&self, digit: &Digit) -> Result<Ball> {
        let number = |x: &Rational| Ball::new(self.precision, x);
        let affine = self.cost.affine(digit);
        let mut value = number(&affine.constant) + &self.irrational;
        if !affine.log.is_zero() {
            value += &(number(&affine.log) * Ball::new(self.precision, digit.quotient()).ln());
        }
        for (factor, custom) in &self.cost.custom {
            let x = custom.cost(digit, self.precision);
            if !x.is_finite() {
                return Err(Error::Hypothesis(format!(
                    "the cost `{}` is {x} at the digit {digit}; make it finite on every digit",
                    custom.name()
                )));
            }
            let ulp = Mag::above(&x).shifted(1 - i64::from(x.prec()));
            value += &(number(factor) * Ball::from_parts(x, None, ulp));
        }
        Ok(value)
    }

    pub fn approx(&self, digit: &Digit) -> Result<f64> {
        let ball = self.ball(digit)?;
        let value = ball.re().to_f64();
        if ball.is_finite() && value.abs() <= LARGEST {
            return Ok(value);
        }
        Err(Error::Limit(format!(
            "the cost of a digit is not a number below {LARGEST:e}; scale the cost down"
        )))
    }
}

/// What `compute` makes of the cost, at precisions that rise until `digits` are reached.
pub(super) fn to_digits(
    cost: &Cost,
    digits: u32,
    compute: impl Fn(&Pricer) -> Result<Ball>,
) -> Result<Value> {
    limits::check("the number of digits", digits, 1..=limits::DIGITS)?;
    let status = match cost
        .custom
        .iter()
        .find(|(_, custom)| custom.beyond().is_none())
    {
        Some((_, custom)) => Status::Estimated(format!(
            "the cost `{}` gives no bound on its error",
            custom.name()
        )),
        None => Status::Proved,
    };
    let attempt = |guard: u32| {
        let ball = compute(&Pricer::new(cost, bits_for(digits) + guard)?)?;
        Value::new(ball, digits, status.clone())
    };
    attempt(96)
        .or_else(|_| attempt(512))
        .or_else(|_| attempt(4096))
}
