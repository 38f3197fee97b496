//! Expressions evaluated in balls: irrational constants, and densities in x.

use super::Expr;
use super::text::refuse_unknown;
use crate::Result;
use crate::number::Ball;

impl Expr {
    /// The value at `x`, or of a constant if there is none. Off the domain of a function, or on
    /// its cut, the ball is unbounded.
    pub fn ball(&self, precision: u32, x: Option<&Ball>) -> Result<Ball> {
        let value = |expr: &Self| expr.ball(precision, x);
        Ok(match self {
            Self::Number(n) => Ball::new(precision, n),
            Self::Name(name) => match (name.as_str(), x) {
                ("x", Some(x)) => x.clone(),
                ("pi", _) => Ball::pi(precision),
                ("e", _) => Ball::new(precision, 1).exp(),
                ("phi", _) => (&Ball::new(precision, 5).sqrt() + 1).shifted(-1),
                _ => refuse_unknown("name", name, &["x", "pi", "e", "phi"])?,
            },
            Self::Neg(a) => -value(a)?,
            Self::Add(a, b) => value(a)? + value(b)?,
            Self::Sub(a, b) => value(a)? - value(b)?,
            Self::Mul(a, b) => value(a)? * value(b)?,
            Self::Div(a, b) => value(a)? / value(b)?,
            Self::Pow(a, b) => {
                let (base, exponent) = (value(a)?, value(b)?);
                match exponent.to_small_integer() {
                    Some(n @ 0..) => base.powi(n.unsigned_abs()),
                    Some(n) => base.powi(n.unsigned_abs()).recip(),
                    None => (exponent * base.ln()).exp(),
                }
            }
            Self::Call(name, a) => match name.as_str() {
                "sqrt" => value(a)?.sqrt(),
                "log" | "ln" => value(a)?.ln(),
                "exp" => value(a)?.exp(),
                "sin" => value(a)?.sin(),
                "cos" => value(a)?.cos(),
                _ => refuse_unknown("function", name, &["sqrt", "ln", "exp", "sin", "cos"])?,
            },
        })
    }
}
