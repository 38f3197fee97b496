//! Transfer operators of the Euclidean algorithms.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod analysis;
mod census;
mod certify;
mod control;
mod error;
#[allow(unsafe_code)]
mod kernel;
pub mod limits;
mod model;
mod number;
mod operator;
#[cfg(feature = "probe")]
#[doc(hidden)]
pub mod probe;
mod solve;

pub use analysis::{Check, CheckRow, Reading, Verdict, check, check_with};
pub use analysis::{Constant, Constants, Density, Derivatives, Eigenpair, Transfer};
pub use analysis::{Cumulant, Distribution, Law, Tail, Trajectories};
pub use analysis::{ResolventNorm, TransferMatrix};
pub use census::{Bin, Census, Histogram, Run, Sample};
pub use control::{Cancellation, Progress};
pub use error::{Error, Result};
pub use kernel::Kernel;
pub use model::{
    Algorithm, AnalyticBranch, Cost, Digit, DigitCost, Lattice, Observable, Pairs, Quotients, Sign,
    System, SystemBuilder, SystemFile,
};
pub use number::{Enclosure, Exact, IntoExact, Status, Value};

// Their types are in the API, so users need the same versions.
pub use {nalgebra, num_complex, rug};
