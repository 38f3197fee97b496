//! The weighted transfer operator, before any basis is chosen:
//!
//! ```text
//! H_{s,w} g(t) = Σ_h weight · exp(w c(h)) |h′(t)|^s g(h(t)).
//! ```
//!
//! An `atlas` gives each piece of the domain a coordinate t ∈ [−1, 1]. In those coordinates a branch
//! is either a `mobius` map, with exact bounds, or is evaluated `pointwise` on balls. Solvers and
//! certificates see none of this: they use only the traits of `interface`.

mod affine;
mod atlas;
mod bounds;
mod conjugate;
mod costs;
mod cylinders;
mod ellipse;
mod function;
mod interface;
mod invariance;
mod jet_image;
mod method;
mod mobius;
mod multiplier;
mod parameters;
mod piecewise;
mod pointwise;
mod poles;
mod positive;
mod power_sums;
mod selection;
mod spec;
mod start;
mod variation;
mod window;

pub(crate) use affine::{ConstantTerm, ConstantWeights};
pub(crate) use atlas::{Atlas, Chart, place_of};
pub(crate) use bounds::{Smoothing, SystemBounds};
pub(crate) use conjugate::{BranchSet, ConjugateSystem, MobiusBranch};
pub(crate) use costs::{Costs, cost_at, expression_at};
pub(crate) use cylinders::Cylinders;
pub(crate) use ellipse::{Ellipse, Level, aliasing, embedding, rho_through, rim};
pub(crate) use function::FunctionJet;
pub(crate) use interface::{
    Calculus, DoubleModel, FunctionSpace, Multiplication, Operator, PositiveOperator, Section,
};
pub(crate) use jet_image::JetImage;
pub use method::Method;
pub(crate) use mobius::{Family, FamilyBounds, UnitMobius, dirichlet};
pub(crate) use multiplier::Multiplier;
pub(crate) use parameters::{Parameter, Point, Polydisc};
pub(crate) use piecewise::{Basis, Piecewise, interleaved, separated};
pub(crate) use pointwise::{
    BranchProgram, CONTINUED_RHO, Pointwise, Summands, VirtualSizes, VirtualTail, is_analytic,
};
pub(crate) use poles::Pole;
pub(crate) use positive::OnIntervals;
pub(crate) use selection::Selection;
pub(crate) use spec::{BoundedSystem, OperatorSpec};
pub(crate) use start::StartFunction;
pub(crate) use variation::Variation;
pub(crate) use window::{Splitter, Window};

#[cfg(test)]
pub(crate) use {
    atlas::Site,
    mobius::{IntervalMobius, maps_into},
};
