//! H for a system in the plane, on power series in z and its conjugate.
//!
//! A `cover` is a set of discs that the branches map into each other. A function on each is a `table` of
//! coefficients. The `network` lists the steps that make up H: a `composition` for each branch, and a sum
//! over the `tail` of each family, which may be a `lattice`. `cauchy` bounds what a step leaves out, and the
//! `operator` runs them all, at some `degrees`; `rough` is its copy in doubles. `positivity` and `separation` check the
//! hypotheses of a proof, which is written out in `docs/proof-plane.md`.

mod cauchy;
mod composition;
mod cover;
mod degrees;
mod lattice;
mod network;
mod operator;
mod positivity;
mod rough;
mod separation;
mod table;
mod tail;
#[cfg(test)]
mod tests;

pub(crate) use cover::Cover;
pub(crate) use degrees::Degrees;
pub(crate) use network::Network;
pub(crate) use operator::PlaneOperator;
pub(crate) use rough::RoughOperator;
pub(crate) use table::Table;
