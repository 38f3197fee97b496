//! Bounds that turn a guess into an enclosure of the true operator's quantity.
//!
//! The argument is written out in `docs/proof.md`, with the function that checks each step:
//!
//! 1. `geometry`: the branches map an ellipse E_R into E_r, with a total weight W.
//! 2. `section`: H is within ε of a product XY of small rank, whose resolvent can be bounded.
//! 3. `certificate`: so circles hold known numbers of eigenvalues, with a bounded resolvent.
//! 4. `space` and `enclose`: a small residual then puts a guess, and its jet, near the truth.
//!
//! Guesses come from `solve`, and none is trusted.

mod certificate;
mod enclose;
mod geometry;
mod plan;
mod section;
mod space;
#[cfg(test)]
mod tests;

pub(crate) use certificate::{Certificate, Claim};
pub(crate) use enclose::{Eigenjet, Function, Separation};
pub(crate) use plan::Plan;
pub(crate) use space::{Bounds, Space};
