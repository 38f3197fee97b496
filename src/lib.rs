//! Transfer operators of the Euclidean algorithms.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod error;
pub mod limits;
mod number;

pub use error::{Error, Result};
