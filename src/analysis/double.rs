//! The double-precision tier: the collocation matrix, and λ(s, w) from it, for sweeps.

use super::transfer::Transfer;
use crate::control::Control;
use crate::double::{
    Columns, DenseSolver, DoubleMatrix, DoubleSpec, LEADING_TOLERANCE, accepted, resolved_matrix,
    too_coarse,
};
use crate::number::JetOrders;
use crate::operator::OperatorSpec;
use crate::{Error, Result, limits};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// H_{s,w} collocated in double precision. Nothing here is proved.
///
/// The matrix takes the values of f at the [`nodes`](Self::nodes) to those of H f.
///
/// ```
/// use ruelle::{Cost, System, Transfer, nalgebra::DVector, num_complex::Complex64};
///
/// let h = Transfer::new(System::standard(), Cost::steps()).matrix(1.0, 0.0)?;
/// let gauss = h.nodes().iter().map(|x| Complex64::from(1.0 / (1.0 + x)));
/// let gauss = DVector::from_iterator(h.nodes().len(), gauss);
/// assert!((h.as_matrix() * &gauss - &gauss).norm() < 1e-13);
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone)]
pub struct TransferMatrix {
    nodes: Vec<f64>,
    matrix: DMatrix<Complex64>,
    dense: DoubleMatrix,
}

impl std::fmt::Debug for TransferMatrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TransferMatrix")
            .field("nodes", &self.nodes.len())
            .finish_non_exhaustive()
    }
}

impl TransferMatrix {
    /// f = |φ′|^s g, where φ′ at x is the reciprocal of the slope of φ⁻¹ at t.
    fn new(of: &DoubleSpec, dense: DoubleMatrix) -> Result<Self> {
        let (n, falling) = (dense.grid.nodes().len(), dense.on_values());
        // The nodes of each piece are listed backwards, so that they rise.
        let places = Vec::from_iter((0..falling.nrows()).map(|k| k / n * n + n - 1 - k % n));
        let point = |&k: &usize| {
            let to_x = of.spec.atlas.chart(k / n).to_x.doubles();
            let t = dense.grid.nodes()[k % n];
            (to_x.at(t), to_x.derivative(t).ln())
        };
        let (nodes, logs): (Vec<f64>, Vec<f64>) = places.iter().map(point).unzip();
        let entry = |i: usize, j: usize| {
            falling[(places[i], places[j])] * (of.s * (logs[j] - logs[i])).exp()
        };
        let matrix = DMatrix::from_fn(places.len(), places.len(), entry);
        if !matrix.iter().all(|z| z.is_finite()) {
            return Err(too_coarse("the entries of the matrix overflow"));
        }
        Ok(Self {
            nodes,
            matrix,
            dense,
        })
    }

    /// The points x_i, in rising order. A graph has such a run for each of its states, and so has an interval
    /// that was cut into pieces for each of those.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The matrix. Its small eigenvalues are not those of the operator.
    pub fn as_matrix(&self) -> &DMatrix<Complex64> {
        &self.matrix
    }

    /// The matrix, by value.
    pub fn into_matrix(self) -> DMatrix<Complex64> {
        self.matrix
    }

    /// λ(s, w), on the terms of [`Transfer::eigenvalue_f64`]. Too few nodes give an error.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::odd(), Cost::steps());
    /// assert!((h.matrix(1.0, 0.0)?.eigenvalue()? - 1.0).norm() < 1e-13);
    /// assert!(h.matrix_with_nodes(1.0, 0.0, 6)?.eigenvalue().is_err());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn eigenvalue(&self) -> Result<Complex64> {
        accepted(DenseSolver::new(&self.dense).dominant(&Control::default())?)
    }

    /// The leading eigenvalues that are resolved, by falling modulus.
    ///
    /// The list stops before the first whose estimated relative error is above 1e-6, and so may be
    /// empty. It is short with too few nodes, and also with too many, which magnify the rounding.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// let wirsing = h.matrix(1.0, 0.0)?.eigenvalues()?[1];
    /// assert!((wirsing + 0.303_663_002_898_7).norm() < 1e-12);
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn eigenvalues(&self) -> Result<Vec<Complex64>> {
        let solver = DenseSolver::new(&self.dense);
        let resolved = solver
            .all(&Control::default())?
            .take_while(|e| e.is_within(LEADING_TOLERANCE));
        Ok(resolved.map(|estimate| estimate.value).collect())
    }
}

impl Transfer {
    /// λ(s, w) in double precision: about 13 digits in under a millisecond near (1, 0).
    ///
    /// The error is estimated, not proved. Where the estimate is above 1e-11 |λ|, as it is for
    /// large |s|, the result is [`Unreached`](crate::Error::Unreached); where two eigenvalues share the largest
    /// modulus it is [`Tie`](crate::Error::Tie). A point where the series diverges is refused. The parameters
    /// are taken as the exact values of their `f64`, so very near the edge of convergence the
    /// rounding of a decimal s costs digits.
    ///
    /// Where that fails on a graph or on general formulas, as it does for a large or periodic graph, the
    /// value comes from [`eigenvalue`](Self::eigenvalue) instead.
    ///
    /// ```
    /// use ruelle::{Cost, System, Transfer, num_complex::Complex64};
    ///
    /// let h = Transfer::new(System::standard(), Cost::binary_length());
    /// assert!((h.eigenvalue_f64(1.0, 0.1)? - 1.267_489_243_245_666).norm() < 1e-13);
    /// assert!(h.eigenvalue_f64(Complex64::new(1.0, 0.5), 0.0)?.norm() < 1.0);
    /// assert!(h.eigenvalue_f64(1.0, 0.7).is_err());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn eigenvalue_f64(
        &self,
        s: impl Into<Complex64>,
        w: impl Into<Complex64>,
    ) -> Result<Complex64> {
        let (s, w) = (s.into(), w.into());
        let spec = self.double_spec(s, w)?;
        let of = DoubleSpec::new(&spec, Columns::Leading);
        // So short a job is not worth handing to the shared pool.
        let job = || accepted(resolved_matrix(&of)?.1);
        match if self.pool.is_some() {
            self.run(job)
        } else {
            job()
        } {
            Err(Error::Unreached(_) | Error::Tie(_)) if spec.pieces() > 1 || !spec.is_mobius() => {
                Ok(self
                    .clone()
                    .without_proof()
                    .eigenvalue(s, w, 15)?
                    .to_complex64())
            }
            lambda => lambda,
        }
    }

    /// The collocation matrix, on as many nodes as the dominant eigenfunction needs.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer, num_complex::Complex64};
    /// let h = Transfer::new(System::centered(), Cost::log());
    /// let (near, far) = (h.matrix(1.0, 0.0)?, h.matrix(Complex64::new(1.0, 40.0), 0.0)?);
    /// assert!(near.nodes().len() < far.nodes().len());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn matrix(
        &self,
        s: impl Into<Complex64>,
        w: impl Into<Complex64>,
    ) -> Result<TransferMatrix> {
        let spec = self.double_spec(s, w)?;
        let of = DoubleSpec::new(&spec, Columns::All);
        self.run(|| TransferMatrix::new(&of, resolved_matrix(&of)?.0))
    }

    /// The collocation matrix on that many nodes, from 4 to [`limits::MATRIX_NODES`].
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.matrix_with_nodes(2.0, 0.0, 32)?.as_matrix().shape(), (32, 32));
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn matrix_with_nodes(
        &self,
        s: impl Into<Complex64>,
        w: impl Into<Complex64>,
        nodes: usize,
    ) -> Result<TransferMatrix> {
        limits::check("the number of nodes", nodes, 4..=limits::MATRIX_NODES)?;
        let spec = self.double_spec(s, w)?;
        let of = DoubleSpec::new(&spec, Columns::All);
        self.run(|| TransferMatrix::new(&of, DoubleMatrix::new(&of, nodes)?))
    }

    /// Refuses the same points as [`eigenvalue`](Self::eigenvalue).
    pub(super) fn double_spec(
        &self,
        s: impl Into<Complex64>,
        w: impl Into<Complex64>,
    ) -> Result<OperatorSpec> {
        let point = self.point(s.into(), w.into())?;
        let spec = self.request()?.spec.at(point, JetOrders::POINT);
        spec.gap().map(|_| spec)
    }
}
