//! The weighted transfer operator, before any basis is chosen:
//!
//! ```text
//! H_{s,w} g(t) = Σ_h exp(w c(h)) |h′(t)|^s g(h(t)).
//! ```
//!
//! Here are the system in the coordinate t, the bounds on its branches over ellipses, and the
//! traits through which solvers and certificates see a discretisation.

mod arm;
mod arm_tail;
mod conjugate;
mod continuation;
mod costs;
mod cover;
mod dirichlet;
mod ellipse;
mod function;
mod graph;
mod graph_bounds;
mod inclusion;
mod interface;
mod jet_image;
mod method;
mod mobius;
mod moments;
mod parameters;
mod poles;
mod power_sums;
mod quadrature;
mod sequence_sums;
mod spec;
mod weight;

pub(crate) use arm::{Arm, Chart, Compiled};
pub(crate) use arm_tail::{CONTINUED_RHO, tail_weight};
pub(crate) use conjugate::{ConjugateSystem, Family};
pub(crate) use costs::{Costs, cost_at, expression_at, to_one_ulp};
pub(crate) use cover::{Reach, rim};
pub(crate) use dirichlet::dirichlet;
pub(crate) use ellipse::{Ellipse, aliasing, embedding};
pub(crate) use function::FunctionJet;
pub(crate) use graph::ConjugateGraph;
pub(crate) use graph_bounds::{GraphBounds, reach_at_infinity};
pub(crate) use inclusion::EllipseInclusion;
pub(crate) use interface::{FunctionSpace, Majorant, Operator, Section};
pub(crate) use jet_image::JetImage;
pub use method::Method;
pub(crate) use mobius::{UnitMobius, nearest};
pub(crate) use moments::virtual_branches;
pub(crate) use parameters::{Parameter, Point, Polydisc};
pub(crate) use poles::Pole;
pub(crate) use spec::{OperatorSpec, WeightedSystem};
pub(crate) use weight::{FamilyBounds, IntervalMobius, SystemBounds};

#[cfg(test)]
pub(crate) use inclusion::maps_into;
