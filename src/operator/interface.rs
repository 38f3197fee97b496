//! The seam between a discretisation and all that uses it.
//!
//! A function is a [`Vector`] of coefficients. Solvers and certificates never learn of which basis,
//! nor of how many intervals.

use super::ellipse::Ellipse;
use super::inclusion::EllipseInclusion;
use super::spec::OperatorSpec;
use crate::kernel::Vector;
use crate::number::{Ball, JetOrders, Mag};
use crate::{Result, Sign};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What coefficients mean.
pub(crate) trait FunctionSpace: Debug + Send + Sync + RefUnwindSafe {
    /// An upper bound on |g| over the ellipse.
    fn sup(&self, g: &Vector, on: &Ellipse) -> Mag;

    /// A lower bound on the largest |g| over [−1, 1].
    fn least_sup(&self, g: &Vector) -> Mag;

    /// g(t), for a real t in [−1, 1].
    fn evaluate(&self, g: &Vector, t: &Ball) -> Ball;

    /// ∫ g dt, between two points of [−1, 1].
    fn integral(&self, g: &Vector, ends: &[Ball; 2]) -> Ball;

    /// A lower bound on a real g, all over the real axis of the ellipse.
    fn least_value(&self, _g: &Vector, _on: &Ellipse) -> Mag {
        Mag::ZERO
    }

    /// The function that is, on the first interval, what g is on that of `state`.
    fn on_state(&self, g: &Vector, _state: usize) -> Vector {
        g.clone()
    }

    /// A function that is some multiple of the first interval's g on each interval. Each `variant`
    /// has other multiples.
    fn approx_on_all(&self, g: Vector, _variant: usize) -> Vector {
        g
    }
}

/// A bound on a function over an ellipse. It is finite only if the function is analytic there.
pub(crate) type Majorant<'a> = &'a dyn Fn(&Ellipse) -> Mag;

/// H, followed by a projection Π on finitely many coefficients.
pub(crate) trait Operator: Send + Sync {
    fn spec(&self) -> &OperatorSpec;

    fn space(&self) -> Arc<dyn FunctionSpace>;

    /// The accuracy of H g relative to |H| |g|.
    fn bits(&self) -> i64;

    /// The precision of the scalars that go with it.
    fn precision(&self) -> u32;

    /// About the norm of H.
    fn approx_norm(&self) -> Mag;

    /// The number of coefficients of an eigenfunction, and about the ratio of each to the next.
    fn approx_profile(&self) -> (usize, f64);

    /// Π H g to about `bits` bits, with no radii.
    fn approx_apply(&self, g: &Vector, bits: i64) -> Vector;

    /// Encloses Π H_α g for an exact g, for each α of `orders`. Each radius is that of a disc.
    fn images(&self, g: &Vector, orders: JetOrders) -> Vec<Vector>;

    /// A bound on (I − Π) H g, over the ellipse and over the polydisc of the spec.
    fn truncation(&self, g: &Vector, on: &Ellipse) -> Mag;

    /// Encloses Π f, given enclosures of the values of f.
    fn expand(&self, f: &dyn Fn(&Ball) -> Result<Ball>) -> Result<Vector>;

    /// A bound on (I − Π) f over the ellipse.
    fn expansion_error(&self, f: Majorant, on: &Ellipse) -> Mag;

    /// The branches whose digit has that sign, on the same space, for a few applications.
    fn with_sign(&self, sign: Sign) -> Result<Arc<dyn Operator>>;
}

/// The first columns of H, in a basis e_k of norm 1 where the norm of a function is the sum of the
/// moduli of its coefficients. The norm of an operator is then the largest norm of a column.
pub(crate) struct Section {
    pub spec: OperatorSpec,
    pub columns: Vec<Vector>,
    /// For each column, its distance from the true one.
    pub errors: Vec<Mag>,
    /// A bound on the norms of all later columns.
    pub rest: Mag,
    /// A bound on the sum of those norms, all over the balls of s and w.
    pub later: Mag,
    /// How far H moves as s and w range over their balls.
    pub drift: Mag,
    /// The norm is at least the largest modulus on the inner ellipse, and at most `embedding` times
    /// that on the outer one.
    pub inclusion: EllipseInclusion,
    pub embedding: Mag,
    pub approx_norm: Mag,
}
