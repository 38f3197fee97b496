//! The double-precision tier: the collocation matrix, and λ(s, w) from it, for sweeps.

use super::Transfer;
use crate::operator::{Collocator, Columns, Dense, RoundedMap};
use crate::solve::{DenseSolver, Estimate};
use crate::{Error, Result, limits};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// The largest estimated relative error of λ that is returned.
const DOMINANT_TOLERANCE: f64 = 1e-11;
/// The same for the list of leading eigenvalues.
const LEADING_TOLERANCE: f64 = 1e-6;
/// The nodes grow, at most this often, while they leave a relative error above the goal.
const RETRIES: usize = 6;
const TRUNCATION_GOAL: f64 = 5e-14;
/// The most nodes that are chosen unasked, since the QR iteration takes seconds past them.
const MOST_CHOSEN_NODES: usize = 400;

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
    dense: Dense,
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
    fn new(of: &Collocator, dense: Dense) -> Result<Self> {
        let to_x = RoundedMap::new(&of.system.to_x);
        let nodes = dense.grid.nodes();
        let logs: Vec<f64> = nodes.iter().map(|&t| to_x.slope(t).ln()).collect();
        let matrix = (dense.on_values())
            .map_with_location(|i, j, entry| entry * (of.s * (logs[j] - logs[i])).exp());
        if !matrix.iter().all(|z| z.is_finite()) {
            return Err(too_coarse("the entries of the matrix overflow"));
        }
        Ok(Self {
            nodes: nodes.iter().map(|&t| to_x.at(t)).collect(),
            matrix,
            dense,
        })
    }

    /// The points x_i of the system's interval, in rising order.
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
        accept(DenseSolver::new(&self.dense).dominant()?)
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
        let resolved = solver.all()?.take_while(|e| e.is_within(LEADING_TOLERANCE));
        Ok(resolved.map(|estimate| estimate.value).collect())
    }
}

impl Transfer {
    /// λ(s, w) in double precision: about 13 digits in under a millisecond near (1, 0).
    ///
    /// The error is estimated, not proved. Where the estimate is above 1e-11 |λ|, as it is for
    /// large |s|, the result is [`Error::Unreached`]; where two eigenvalues share the largest
    /// modulus it is [`Error::Tie`]. A point where the series diverges is refused. The parameters
    /// are taken as the exact values of their `f64`, so very near the edge of convergence the
    /// rounding of a decimal s costs digits.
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
        let of = self.collocator(s.into(), w.into(), Columns::Leading)?;
        // So short a job is not worth handing to the shared pool.
        let job = || accept(resolve(&of)?.1);
        if self.pool.is_some() {
            self.run(job)
        } else {
            job()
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
        let of = self.collocator(s.into(), w.into(), Columns::All)?;
        self.run(|| TransferMatrix::new(&of, resolve(&of)?.0))
    }

    /// The collocation matrix on that many nodes, from 4 to [`limits::MATRIX_NODES`].
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.matrix_with_nodes(2.0, 0.0, 32)?.as_matrix().orders(), (32, 32));
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn matrix_with_nodes(
        &self,
        s: impl Into<Complex64>,
        w: impl Into<Complex64>,
        nodes: usize,
    ) -> Result<TransferMatrix> {
        limits::check("the number of nodes", nodes, 4..=limits::MATRIX_NODES)?;
        let of = self.collocator(s.into(), w.into(), Columns::All)?;
        self.run(|| TransferMatrix::new(&of, of.on(nodes)?))
    }

    /// Refuses the same points as [`eigenvalue`](Self::eigenvalue).
    pub(crate) fn collocator(
        &self,
        s: Complex64,
        w: Complex64,
        columns: Columns,
    ) -> Result<Collocator<'_>> {
        let costs = self.costs()?;
        self.point(s, w)?.gap(&self.conjugate, costs)?;
        Ok(Collocator {
            system: &self.conjugate,
            costs,
            control: &self.control,
            s,
            w,
            signed: false,
            columns,
        })
    }
}

type Dominant = (Estimate, Option<Estimate>);

/// The matrix on enough nodes that more would not help, and its largest eigenvalues.
fn resolve(of: &Collocator) -> Result<(Dense, Dominant)> {
    let mut nodes = of.approx_nodes();
    if nodes > MOST_CHOSEN_NODES {
        return Err(too_coarse(&format!(
            "about {nodes} nodes are needed, and at most {MOST_CHOSEN_NODES} are chosen unasked"
        )));
    }
    let mut retries = 0;
    loop {
        let dense = of.on(nodes)?;
        let (first, second) = DenseSolver::new(&dense).dominant()?;
        let goal = (TRUNCATION_GOAL * first.value.norm()).max(4.0 * first.rounding);
        if first.truncation <= goal || retries == RETRIES || nodes == MOST_CHOSEN_NODES {
            return Ok((dense, (first, second)));
        }
        (nodes, retries) = ((nodes * 3 / 2).min(MOST_CHOSEN_NODES), retries + 1);
    }
}

fn accept((first, second): Dominant) -> Result<Complex64> {
    if !first.is_within(DOMINANT_TOLERANCE) {
        let error = first.error() / first.value.norm();
        return Err(too_coarse(&if first.truncation > 4.0 * first.rounding {
            format!("too few nodes leave λ with a relative error of about {error:.0e}")
        } else {
            format!("rounding leaves λ with a relative error of about {error:.0e}")
        }));
    }
    let gap = |second: &Estimate| first.value.norm() - second.value.norm();
    match second.filter(|second| gap(second) <= 4.0 * (first.error() + second.error())) {
        None => Ok(first.value),
        Some(second) if second.is_within(LEADING_TOLERANCE) => Err(Error::Tie(format!(
            "no eigenvalue is dominant in double precision, as {:.6} and {:.6} tie in modulus; ask for the spectrum, or move s or w",
            first.value, second.value
        ))),
        Some(_) => Err(too_coarse(
            "the second eigenvalue cannot be told from the first",
        )),
    }
}

fn too_coarse(cause: &str) -> Error {
    Error::Unreached(format!(
        "{cause} in double precision; use `eigenvalue`, which works at any precision"
    ))
}
