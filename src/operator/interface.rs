//! The seam between a discretisation and all that uses it.
//!
//! A function is a [`Vector`] of coefficients, and lies in a scale of Banach spaces. Solvers and
//! certificates never learn what the domain is, which basis is used, or which norms those are.

use super::atlas::Site;
use super::bounds::Smoothing;
use super::ellipse::Level;
use super::multiplier::Multiplier;
use super::spec::OperatorSpec;
use super::start::StartFunction;
use crate::kernel::{Double, Sparse, Vector};
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::{Result, Sign};
use nalgebra::DVector;
use std::fmt::Debug;
use std::sync::Arc;

/// What the coefficients of a function mean.
pub(crate) trait FunctionSpace: Debug + Send + Sync {
    /// An upper bound on the norm of g on that level.
    fn norm(&self, g: &Vector, level: Level) -> Mag;

    /// A lower bound on the norm of g, on every level.
    fn least_norm(&self, g: &Vector) -> Mag;

    /// A lower bound on a real g, at all real points at which the norm of that level bounds it. It is 0
    /// unless g is proved to be positive there.
    fn least_value(&self, g: &Vector, level: Level) -> Mag;

    /// The value of g at a site.
    fn value(&self, g: &Vector, at: &Site) -> Ball;

    /// The values of g at fixed points that are spread over the domain, at least `count` of them.
    fn samples(&self, g: &Vector, count: usize, precision: u32) -> Vec<Ball>;

    /// The integral over the domain, at s = 1, of any function that is within `error` of g.
    fn integral(&self, g: &Vector, error: Mag, precision: u32) -> Ball;

    /// The same over parts of some pieces, each between two points of its coordinate.
    fn integral_over(&self, g: &Vector, error: Mag, parts: &[(usize, [Ball; 2])]) -> Ball;

    /// A guess at the norm of the coefficients that would follow the last ones of g.
    fn approx_truncation(&self, g: &Vector) -> Mag;

    /// A function that has the coefficients `series` on each part of the domain, times a factor of its
    /// own. Each `variant` has other factors, and the variant 0 has none.
    fn approx_repeated(&self, series: &Vector, variant: usize) -> Vector;
}

/// H, followed by a projection Π on finitely many coefficients.
pub(crate) trait Operator: Send + Sync {
    fn spec(&self) -> &OperatorSpec;

    fn space(&self) -> Arc<dyn FunctionSpace>;

    /// The accuracy of H g, in bits, relative to |H| |g|.
    fn bits(&self) -> i64;

    /// The precision that scalars need beside this operator.
    fn precision(&self) -> u32;

    /// A guess at the norm of H.
    fn approx_norm(&self) -> Mag;

    /// The length of the series of an eigenfunction, and about the ratio of each coefficient to the next.
    fn approx_profile(&self) -> (usize, f64);

    /// Π H g to about `bits` bits, with no radii.
    fn approx_apply(&self, g: &Vector, bits: i64) -> Vector;

    /// Encloses Π H_α g for an exact g, for each α of `orders`. Each radius is that of a disc.
    fn images(&self, g: &Vector, orders: JetOrders) -> Vec<Vector>;

    /// A bound on the norm of (I − Π) H g on that level, all over the polydisc of the spec.
    fn truncation(&self, g: &Vector, level: Level) -> Mag;

    /// Encloses Π f_α, for one order α in s of a given function.
    fn expand(&self, f: &StartFunction, alpha: MultiIndex) -> Result<Vector>;

    /// A bound on the norm of (I − Π) f on that level, all over the polydisc of the spec.
    fn expansion_error(&self, f: &StartFunction, level: Level) -> Mag;

    /// The branches whose digit has that sign, on the same space, for a few applications.
    fn with_sign(&self, sign: Sign) -> Result<Arc<dyn Operator>>;

    /// Products and derivatives on the same space, if this discretisation has them.
    fn calculus(&self) -> Option<Box<dyn Calculus<'_> + '_>> {
        None
    }
}

/// For an exact g, it encloses Π(f g), and bounds the norm of (I − Π)(f g).
pub(crate) type Multiplication<'a> = Box<dyn Fn(&Vector) -> (Vector, Mag) + 'a>;

/// What the statistics of a measure need of a discretisation, beside H.
pub(crate) trait Calculus<'a> {
    /// Multiplication by f, with its error on that level.
    fn times(&self, f: &Multiplier, level: Level) -> Result<Multiplication<'a>>;

    /// Encloses the derivative of an exact g in the coordinate of each piece.
    fn derivative(&self, g: &Vector) -> Vector;
}

/// A positive H, followed by a projection Π. This is all that its spectral radius needs.
pub(crate) trait PositiveOperator {
    /// Π H g to about `bits` bits, with no radii.
    fn approx_image(&self, g: &Vector, bits: i64) -> Vector;

    /// The place of the entry that a solver should keep at 1.
    fn approx_anchor(&self, g: &Vector) -> usize;

    /// An upper bound on |Hg − λg|/g, for the true H and an exact real λ, on a set that the branches
    /// keep. It is infinite unless H and g are proved to be positive there.
    fn relative_residual(&self, lambda: &Ball, g: &Vector) -> Mag;
}

/// The first terms of H in doubles, with which a solver finds its corrections. Nothing rests on them.
pub(crate) trait DoubleModel {
    /// The first terms of a function, divided by 2^scale.
    fn read(&self, g: &Vector, scale: i64) -> DVector<f64>;

    /// The function that has these terms times 2^scale, rounded to about 2^accuracy.
    fn write(&self, terms: &DVector<f64>, scale: i64, accuracy: i64) -> Vector;

    /// The terms of the image, unless the job has been cancelled.
    fn apply(&self, terms: &DVector<f64>) -> Option<DVector<f64>>;
}

/// The first columns of H, in a basis e_k of norm 1 where the norm of a function is the sum of the
/// moduli of its coefficients. The norm of an operator is then the largest norm of a column.
pub(crate) struct Section {
    pub spec: OperatorSpec,
    pub columns: Vec<Vector>,
    /// For each column, its distance from the true one.
    pub errors: Vec<Mag>,
    /// A bound on the norm of each later column.
    pub rest: Mag,
    /// A bound on the sum of those norms, all over the balls of s and w.
    pub later: Mag,
    /// How far H moves as s and w range over their balls.
    pub drift: Mag,
    /// The norm of the section is at least that of the inner level of this step, and at most
    /// `embedding` times that of its outer level.
    pub smoothing: Smoothing,
    pub embedding: Mag,
    pub approx_norm: Mag,
}

impl Section {
    /// The columns in doubles, to a little more than `bits` bits and divided by 2^scale; that scale; and a bound
    /// on what each column has lost.
    pub fn in_doubles<T: Double>(&self, bits: u32) -> (Sparse<T>, i64, Vec<Mag>) {
        let largest = Mag::largest(self.columns.iter().map(Vector::size));
        let scale = largest.max(self.approx_norm).exponent();
        let floor = self.approx_norm.mul_2exp(-i64::from(bits) - 10);
        let (matrix, lost) = Sparse::of_columns(&self.columns, scale, floor);
        (matrix, scale, lost)
    }
}
