//! Transfer operators of the Euclidean algorithms.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod error;
pub mod limits;
mod model;
mod number;

pub use error::{Error, Result};
pub use model::{
    Algorithm, AnalyticBranch, Cost, Digit, DigitCost, Observable, Pairs, Quotients, Sign, System,
    SystemBuilder,
};
pub use number::{Exact, IntoExact};
