//! Numbers: exact parameters, balls, Taylor jets and zeta sums.

mod ball;
mod budget;
mod decimal;
mod elementary;
mod exact;
mod expr;
mod expr_ball;
mod expr_exact;
mod interval;
mod jet;
mod linear;
mod mag;
mod sequences;
mod tally;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod text;
mod token;
mod value;
#[cfg(feature = "serde")]
mod value_serde;

pub(crate) use ball::Ball;
pub(crate) use budget::{Budget, division_by_zero, height};
pub(crate) use exact::rational_text;
pub use exact::{Exact, IntoExact};
pub(crate) use expr::Expr;
pub(crate) use interval::Interval;
pub(crate) use jet::{Jet, Order, Shape};
pub(crate) use linear::Linear;
pub(crate) use mag::Mag;
pub(crate) use sequences::{Rising, bernoulli, bernoulli_at};
pub(crate) use tally::Tally;
pub(crate) use value::bits_for;
pub use value::{Enclosure, Status, Value};
