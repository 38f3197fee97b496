//! H on Taylor series in t, with no stored matrix. A Möbius branch is two passes of Pascal's
//! triangle between three diagonal scalings, and the tail of a family is one Hankel product.
//!
//! Every stage is linear. It rounds its result to an exact vector, and adds what it lost, times a
//! bound on all later stages, to one sum of errors. That sum is in the norm
//!
//! ```text
//! ‖f‖ = Σ_α Σ_{N<n} |f_{α,N}|,
//! ```
//!
//! where α runs over the orders of a jet, in the scaled increments of [`parameters`].

mod binomials;
mod composition;
mod fourier;
mod hankel;
mod matrix;
mod operator;
mod parameters;
mod rounding;
mod shift;
mod space;
mod table;
mod tail;
mod terms;
#[cfg(test)]
mod tests;
mod truncation;

pub(crate) use matrix::approx_section;
pub(crate) use operator::SeriesOperator;
