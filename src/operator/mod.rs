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
mod coordinate;
mod costs;
mod dense;
mod dirichlet;
mod lebesgue;
mod mass;
mod parameters;
mod quadrature;
mod spec;

pub(crate) use applied::JetImage;
pub(crate) use coordinate::{ConjugateSystem, Family, UnitMobius};
pub(crate) use costs::{Costs, to_one_ulp};
pub(crate) use dense::{Collocator, Columns, Dense, Grid, RoundedMap, mixed_product};
pub(crate) use dirichlet::dirichlet;
pub(crate) use lebesgue::Lebesgue;
pub(crate) use mass::{Ellipse, FamilyBounds, IntervalMobius, SystemBounds};
pub(crate) use parameters::{Parameter, Point, Polydisc};
pub(crate) use spec::OperatorSpec;
