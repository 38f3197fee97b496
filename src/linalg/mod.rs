//! Small dense matrices, in double precision or in guesses of any precision. Nothing is bounded.

mod double;
mod eigenvectors;
mod field;
mod fixed;
mod schur;
#[cfg(test)]
mod tests;

pub(crate) use double::{eigenvalues, eigenvector, generic_vector, solve_dense};
pub(crate) use eigenvectors::triangular_eigenvectors;
pub(crate) use schur::Schur;
