//! What comes from H as a whole, and not from its first eigenvalues: determinants, traces and zeros.
//!
//! `determinant` and `trace` start from a `finite_matrix`. For the `zeros` in a box, a `survey` in doubles
//! finds them roughly, the `boundary` counts them, and `zero`, `reduced_zero` or `simple_zero` encloses each. The
//! `problem` gives each part of the box its atlas, and each `tile` has its proved values in doubles.

mod boundary;
mod cluster;
mod determinant;
mod entire;
mod finite_matrix;
mod problem;
mod reduced_zero;
mod simple_zero;
mod survey;
mod tile;
mod trace;
mod zero;
mod zeros;

pub(crate) use determinant::determinant;
pub(crate) use trace::traces;
pub(crate) use zeros::{Sides, approx_zeros_within, zero_near, zeros_within};
