//! What is studied: systems of inverse branches, their digits, and costs on the digits.

mod algorithm;
mod cost;
mod digit;
mod file;
mod system;

pub use algorithm::{Algorithm, Pairs};
pub use cost::{Cost, DigitCost, Lattice, Observable};
pub use digit::{Digit, Sign};
pub use file::SystemFile;
pub use system::{AnalyticBranch, Quotients, Sketch, System, SystemBuilder, Words};
pub(crate) use system::{
    Branch, Edge, Family, Graph, Mobius, Rule, Sequence, Shape, State, Tiling,
};
