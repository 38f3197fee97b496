//! Printed and stored values, against exact rationals.

mod decimal;
#[cfg(feature = "serde")]
mod value_serde;

use crate::certify::Bounded;
use crate::number::Ball;
use crate::number::tests::*;
use crate::{Result, Value};
use rand::RngExt;
use rand_chacha::ChaCha8Rng as Random;

fn proved(ball: Ball, digits: u32) -> Result<Value> {
    Value::new(Bounded::assumed(ball), digits)
}
