//! What is studied: systems of inverse branches, their digits, and costs on the digits.

mod algorithm;
mod analytic;
mod builder;
mod cost;
mod cost_text;
mod custom;
mod decode;
mod digit;
mod document;
mod file;
mod formula;
mod hypotheses;
mod lattice;
mod mobius;
mod quotients;
mod system;
mod tiling;

pub use algorithm::{Algorithm, Pairs};
pub use analytic::AnalyticBranch;
pub use builder::SystemBuilder;
pub(crate) use cost::Affine;
pub use cost::Cost;
pub use custom::{DigitCost, Observable};
pub use digit::{Digit, Sign};
pub use file::SystemFile;
pub use lattice::Lattice;
pub(crate) use mobius::{Branch, Family, Mobius};
pub use quotients::Quotients;

pub use system::System;
pub(crate) use tiling::Tiling;
