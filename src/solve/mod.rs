//! Fast guesses at eigenpairs, their jets, and solutions of linear systems.
//!
//! Nothing here is trusted: `certify` turns a guess into an enclosure, or refuses it.

mod anderson;
mod basis;
mod brent;
mod correction;
mod eigenpair;
mod factors;
mod interpolant;
mod jets;
mod krylov;
mod leading;
mod multiple;
mod polynomial;
mod power;
mod ritz;
mod search;
mod secant;
mod seed;
#[cfg(test)]
mod tests;

pub(crate) use brent::Sweep;
pub(crate) use eigenpair::ApproxEigenpair;
pub(crate) use factors::{Factors, approx_factors, approx_leading_factors};
pub(crate) use jets::{ApproxEigenjet, ApproxJet};
pub(crate) use krylov::approx_solve;
pub(crate) use leading::Leading;
pub(crate) use polynomial::approx_roots;
pub(crate) use power::{
    DOUBLE_BITS, approx_perron, double_perron, extrapolated, normalised, power_method,
};
pub(crate) use ritz::Ritz;
pub(crate) use search::{CELL_NODES, Guess, approx_zeros};
pub(crate) use secant::{no_zero, secant};
pub(crate) use seed::Seed;
