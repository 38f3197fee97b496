//! The leading eigenpairs in double precision, each with the factors of its bordered system.

use super::decompose::eigenvalues;
use super::dense::eigenvector;
use super::{band, isolation};
use crate::kernel::{LANES, Vector};
use crate::number::{Ball, Mag};
use crate::operator::{Collocator, Columns, OperatorSpec};
use nalgebra::{DMatrix, DVector, Dyn, LU};
use num_complex::Complex64;
use std::ops::Range;
use std::sync::Arc;

/// For more eigenpairs than this, one Krylov space that holds them all is cheaper.
const MOST_PLACES: usize = 4;
/// The most coefficients that an eigenfunction may need in double precision.
const MOST_NODES: usize = 64;
/// The bits of double precision that may go to a small eigenvalue, or to the edge of convergence.
const MOST_LOSS: i64 = 12;

pub(crate) struct Seed {
    pub value: Ball,
    pub vector: Vector,
    /// The distance to the other eigenvalues.
    pub isolation: Mag,
    /// The factors of [(λ − H)/2^scale, g; g*, 0], on the first coefficients.
    factors: LU<Complex64, Dyn, Dyn>,
    packs: usize,
    scale: i64,
}

impl Seed {
    /// The eigenpairs in `places`, if double precision sets each well apart from all others.
    pub fn all(spec: &OperatorSpec, places: Range<usize>) -> Option<Vec<Arc<Self>>> {
        let OperatorSpec {
            system,
            costs,
            point,
            control,
            ..
        } = *spec;
        // A small matrix may miss an eigenfunction that follows a user's code.
        if costs.has_observable() || !system.analytic.is_empty() {
            return None;
        }
        let [s, w] = [&point.s, &point.w].map(|x| x.ball(64).to_complex64());
        let of = Collocator {
            system,
            costs,
            control,
            s,
            w,
            signed: false,
            columns: Columns::All,
        };
        let (nodes, gap) = (of.approx_nodes(), point.gap(system, costs).ok()?);
        if places.end > MOST_PLACES.min(nodes) || nodes > MOST_NODES || gap.exponent() < -MOST_LOSS
        {
            return None;
        }
        // Rounding leaves residuals rougher than eigenfunctions, so they need a larger matrix.
        let matrix = (of.on((2 * nodes).next_multiple_of(LANES)).ok()?).on_coefficients();
        let scale = Mag::new(matrix.camax()).exponent();
        let matrix = matrix.unscale((scale as f64).exp2());
        let section = matrix.view((0, 0), (nodes, nodes)).into_owned();
        let values = eigenvalues(&section)?;
        let balls: Vec<Ball> = values.iter().map(|&z| scaled(z, scale)).collect();
        let seed = |place: usize| {
            let (mut value, isolation) = (values[place], isolation(&balls, place));
            if point.is_real() && value.im.abs() < 1e-9 * value.re.abs() {
                value.im = 0.0;
            }
            let g = eigenvector(&section, value)?.resize_vertically(matrix.nrows(), 0.0.into());
            (isolation.exponent() > scale - MOST_LOSS)
                .then(|| Self {
                    value: scaled(value, scale),
                    vector: vector(&g.as_slice()[..nodes], 0),
                    isolation,
                    factors: bordered(&matrix, value, &g).lu(),
                    packs: matrix.nrows() / LANES,
                    scale,
                })
                .map(Arc::new)
        };
        (band(&balls, &places)? == places).then(|| places.map(seed).collect())?
    }

    /// The first coefficients of x, and a, in (λ − H) x + a g = b.
    pub(super) fn solve(&self, b: &Vector) -> Option<(Vector, Ball)> {
        let (size, n) = (b.size().exponent(), self.packs * LANES);
        let first = b.iter().take(self.packs).flat_map(|pack| pack.approx(size));
        let zeros = std::iter::repeat(Complex64::ZERO);
        let mut x = DVector::from_iterator(n + 1, first.chain(zeros).take(n + 1));
        (self.factors.solve_mut(&mut x) && x.iter().all(|z| z.is_finite())).then(|| {
            (
                vector(&x.as_slice()[..n], size - self.scale),
                scaled(x[n], size),
            )
        })
    }
}

fn bordered(
    h: &DMatrix<Complex64>,
    value: Complex64,
    g: &DVector<Complex64>,
) -> DMatrix<Complex64> {
    let n = h.nrows();
    DMatrix::from_fn(n + 1, n + 1, |i, j| match (i < n, j < n) {
        (true, true) if i == j => value - h[(i, j)],
        (true, true) => -h[(i, j)],
        (true, false) => g[i],
        (false, true) => g[j].conj(),
        (false, false) => Complex64::ZERO,
    })
}

/// z · 2^scale.
fn scaled(z: Complex64, scale: i64) -> Ball {
    Ball::from_complex64(53, z).shifted(scale as i32)
}

/// Entries of about 1 or less, times 2^scale.
fn vector(entries: &[Complex64], scale: i64) -> Vector {
    let balls: Vec<Ball> = entries.iter().map(|&z| scaled(z, scale)).collect();
    Vector::from_balls(&balls, scale - 64).mid()
}
