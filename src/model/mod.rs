//! What is studied: systems of inverse branches, their digits, and costs on the digits.

mod algorithm;
mod cost;
mod digit;
mod file;
mod mobius;
mod named;
mod piecewise;
pub(crate) mod plane;
mod real;
mod system;

pub use algorithm::{Algorithm, Pairs};
pub use cost::{Cost, DigitCost, Lattice, Observable};
pub use digit::{Digit, Sign};
pub use file::SystemFile;
pub use named::NamedSystem;
pub use system::{AnalyticBranch, Quotients, Sketch, System, SystemBuilder, Words};

pub(crate) use cost::RunTerm;
pub(crate) use mobius::{Mobius, MobiusFamily, gcd};
pub(crate) use piecewise::{Case, PiecewiseFunction, interval};
pub(crate) use real::Real;
pub(crate) use system::{
    BranchMap, Edge, Graph, MapProgram, Refinement, Rule, Sequence, Shape, Share, State, Tiling,
    at_member, to_one_ulp,
};
#[cfg(feature = "frontend")]
pub(crate) use {file::read_bytes, named::EUCLIDEAN, piecewise::split_interval};
