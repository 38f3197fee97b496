//! The weighted transfer operator, collocated on Chebyshev nodes:
//!
//! ```text
//! H_{s,w} g(t) = Σ_h exp(w c(h)) |h′(t)|^s g(h(t)).
//! ```
//!
//! It acts on Chebyshev coefficients. The first branches form the head; the infinitely many others
//! form the tails, which are kept as three factors and never multiplied out.

mod applied;
#[cfg(test)]
pub(crate) mod case;
pub(crate) mod chebyshev;
mod collocation;
mod coordinate;
mod costs;
mod dense;
mod dirichlet;
mod head;
mod lebesgue;
mod mass;
mod parameters;
mod problem;
mod quadrature;
mod sizes;
mod tail;
mod taylor;
mod weights;

pub(crate) use applied::Applied;
pub(crate) use collocation::Operator;
pub(crate) use coordinate::{Conjugate, Map, Run};
pub(crate) use costs::Costs;
pub(crate) use dense::{Collocator, Columns, Dense, Grid, RoundedMap, mixed_product};
pub(crate) use dirichlet::dirichlet;
pub(crate) use lebesgue::Lebesgue;
pub(crate) use mass::{Ellipse, Outline, Rest, Skeleton};
pub(crate) use parameters::{Parameter, Point, Region};
pub(crate) use problem::Problem;
pub(crate) use sizes::{Load, Sizes};
