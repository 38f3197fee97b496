//! Bounds that turn a guess into an enclosure of the true operator's quantity. Only this folder
//! can make a proved value.
//!
//! The argument is written out in `docs/proof.md`, with the function that checks each step:
//!
//! 1. `low_rank`: H is within ε of a product XY of small rank, whose resolvent can be bounded.
//!    A large section keeps a `remainder` beside it, whose powers fall.
//! 2. `certificate`: so circles hold known numbers of eigenvalues, with a bounded resolvent.
//!    For affine branches, `affine` gives the first circle without a section.
//! 3. `eigenjet`: a small residual then puts a guess, and its jet, near the truth, with its
//!    errors kept in a `scale` of spaces.
//!    `cluster` does so for several eigenvalues in one circle.
//! 4. `mode`: the enclosures account for all eigenvalues of their size, which gives the ranks.
//! 5. `quantities`: all other results follow from those.
//!
//! `perron` bounds a positive operator with no certificate, and `fredholm` has the determinants and their zeros.
//! `brent` has the proofs for the binary gcd.
//!
//! Guesses come from `solve` and `plan`, and none is trusted.

mod affine;
mod bounded;
mod bounds;
mod brent;
mod certificate;
mod cluster;
mod eigenjet;
mod fredholm;
mod function;
mod low_rank;
mod mode;
mod perron;
mod quantities;
mod remainder;
mod scale;
#[cfg(test)]
mod tests;
mod verifier;

pub(crate) use bounded::Bounded;
pub(crate) use brent::{BrentDensity, Variable};
pub(crate) use certificate::Certificate;
pub(crate) use fredholm::{
    Contour, Matrix, POINT_BITS, Pencil, Quadrants, Reduced, Reduction, Regular, Segment, Zero,
    are_all, nuclear_norm, trace, winding_number,
};
pub(crate) use low_rank::LowRank;
pub(crate) use mode::{Dominant, Mode};
pub(crate) use quantities::{
    Eigenfunction, Gibbs, Pricer, Signed, Tangent, contraction_ratio, khinchin, least_value,
    mean_binary_length, moment_polynomial, peak, porter_and_norton, quasi_power_floor,
    root_of_least,
};
pub(crate) use verifier::{Evidence, Verifier};
