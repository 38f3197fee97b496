//! The value of a cost at a digit: exact, enclosed, or in double precision.

use crate::certify::{Bounded, Pricer};
use crate::number::bits_for;
use crate::{Algorithm, Cost, Error, Lattice, Result, Value, limits};
use rug::Rational;

/// Refuses a cost that depends on more than the digit.
pub(super) fn check(cost: &Cost) -> Result<()> {
    if !cost.is_of_point() {
        return Ok(());
    }
    Err(Error::Unsupported(
        "an observable, or a formula of x, is not a cost of the digits alone; use a digit cost on integers".into(),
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

/// A unit of which the cost of every digit is a multiple, and the cost in that unit.
pub(super) fn in_units(cost: &Cost, algorithm: Algorithm) -> Option<(Rational, Cost)> {
    let unit = match cost.lattice(&algorithm.into()) {
        Lattice::Constant { value } if value.is_affine() && value.constant.is_zero() => 1.into(),
        lattice => lattice.span()?,
    };
    let cost = cost.clone().scaled(unit.clone().recip()).ok()?;
    Some((unit, cost))
}

/// What `compute` makes of the cost, at precisions that rise until `digits` are reached.
pub(super) fn to_digits(
    cost: &Cost,
    digits: u32,
    compute: impl Fn(&Pricer) -> Result<Bounded>,
) -> Result<Value> {
    limits::check("the number of digits", digits, 1..=limits::DIGITS)?;

    let attempt = |guard: u32| {
        Value::new(
            compute(&Pricer::new(cost, bits_for(digits) + guard)?)?,
            digits,
        )
    };
    attempt(96)
        .or_else(|_| attempt(512))
        .or_else(|_| attempt(4096))
}
