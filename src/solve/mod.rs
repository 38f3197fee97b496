//! Fast guesses at eigenpairs, their jets, and solutions of linear systems.
//!
//! Nothing here is trusted: `certify` turns a guess into an enclosure, or refuses it.

mod basis;
mod correction;
mod decompose;
mod dense;
mod determinant;
mod eigen;
mod factors;
mod guess;
mod jets;
mod krylov;
mod lipschitz;
mod norm;
mod refine;
mod schur;
mod seed;
#[cfg(test)]
mod tests;

use basis::Basis;
pub(crate) use decompose::solve_dense;
pub(crate) use dense::{DenseSolver, Estimate};
pub(crate) use determinant::approx_determinant;
pub(crate) use eigen::{Ritz, band, by_falling_modulus, isolation};
pub(crate) use factors::{Factors, approx_factors};
pub(crate) use guess::{Guess, from_krylov, from_seeds};
pub(crate) use jets::{Candidate, approx_eigenjet, approx_projection};
pub(crate) use krylov::approx_solve;
pub(crate) use lipschitz::Chain;
pub(crate) use norm::Functionals;
pub(crate) use refine::{AccuracyTarget, Errors};
use schur::{Matrix, Schur};
pub(crate) use seed::Seed;
