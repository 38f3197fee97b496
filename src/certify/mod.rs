//! Bounds that turn a guess into an enclosure of the true operator's quantity. Only this folder
//! can make a proved value.
//!
//! The argument is written out in `docs/proof.md`, with the function that checks each step:
//!
//! 1. `low_rank`: H is within ε of a product XY of small rank, whose resolvent can be bounded.
//! 2. `certificate`: so circles hold known numbers of eigenvalues, with a bounded resolvent.
//!    For affine branches, `affine` gives the first circle without a section.
//! 3. `eigenjet`: a small residual then puts a guess, and its jet, near the truth, with its
//!    errors kept in a `scale` of spaces.
//!    `cluster` does so for several eigenvalues in one circle.
//! 4. `mode`: the enclosures account for all eigenvalues of their size, which gives the ranks.
//! 5. `quantities`: all other results follow from those.
//!
//! `determinant` and `trace` start from a `matrix` instead. `regular`, `winding` and `rouche` count and
//! enclose the zeros of the determinant (`docs/proof-determinants.md`).
//!
//! Guesses come from `solve` and `plan`, and none is trusted.

mod affine;
mod bounded;
mod bounds;
mod certificate;
mod cluster;
mod determinant;
mod eigenjet;
mod function;
mod low_rank;
mod matrix;
mod mode;
mod perron;
mod quantities;
mod regular;
mod rouche;
mod scale;
#[cfg(test)]
mod tests;
mod trace;
mod verifier;
mod winding;

pub(crate) use bounded::Bounded;
pub(crate) use certificate::Certificate;
pub(crate) use low_rank::LowRank;
pub(crate) use matrix::Matrix;
pub(crate) use mode::{Dominant, Mode};
pub(crate) use quantities::{
    Eigenfunction, Pricer, contraction_ratio, khinchin, mean_binary_length, moment_polynomial,
    peak, porter_and_norton, quasi_power_floor,
};
pub(crate) use regular::Regular;
pub(crate) use rouche::{Zero, are_all};
pub(crate) use trace::trace;
pub(crate) use verifier::{Evidence, Verifier};
pub(crate) use winding::{POINT_BITS, Quadrants, Segment, winding_number};
