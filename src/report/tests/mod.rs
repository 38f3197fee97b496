//! Printed and stored values, against exact rationals.

mod decimal;
#[cfg(feature = "serde")]
mod value_serde;

use crate::number::tests::*;
use crate::number::{Ball, Mag};
use rand::RngExt;
use rand_chacha::ChaCha8Rng as Random;
