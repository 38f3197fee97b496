//! The cost of a digit, for the algorithms on integers.

use crate::certify::bounded::Bounded;
use crate::number::Ball;
use crate::operator::{cost_at, expression_at};
use crate::{Cost, Digit, Error, Result};

/// The largest cost of a digit in double precision; fourth powers of totals must stay finite.
const LARGEST: f64 = 1e60;

/// A cost made ready for evaluation at one precision.
pub(crate) struct Pricer<'a> {
    cost: &'a Cost,
    precision: u32,
    irrational: Ball,
    doubt: Option<String>,
}

impl<'a> Pricer<'a> {
    pub fn new(cost: &'a Cost, precision: u32) -> Result<Self> {
        let irrational = match &cost.irrational {
            Some(expr) => expr.ball(precision, None)?.with_precision(precision),
            None => Ball::zero(precision),
        };
        let mut customs = cost.custom.iter().map(|(_, custom)| custom);
        let unbounded = customs.find(|custom| custom.beyond().is_none());
        let doubt =
            unbounded.map(|c| format!("the cost `{}` gives no bound on its error", c.name()));
        Ok(Self {
            cost,
            precision,
            irrational,
            doubt,
        })
    }

    pub fn number(&self, n: u64) -> Bounded {
        Bounded::exact(self.precision, n).given(self.doubt.as_deref())
    }

    pub fn price(&self, digit: &Digit) -> Result<Bounded> {
        let value = cost_at(self.cost, digit, &self.irrational)
            + expression_at(self.cost, digit, self.precision);
        for (_, custom) in self.cost.custom.iter().filter(|_| !value.is_finite()) {
            let x = custom.cost(digit, self.precision);
            if !x.is_finite() {
                return Err(Error::Hypothesis(format!(
                    "the cost `{}` is {x} at the digit {digit}; make it finite on every digit",
                    custom.name()
                )));
            }
        }
        Ok(Bounded::new(value, self.doubt.as_deref()))
    }

    pub fn approx(&self, digit: &Digit) -> Result<f64> {
        let ball = self.price(digit)?;
        let value = ball.re().to_f64();
        if ball.is_finite() && value.abs() <= LARGEST {
            return Ok(value);
        }
        Err(Error::Limit(format!(
            "the cost of a digit is not a number below {LARGEST:e}; scale the cost down"
        )))
    }
}
