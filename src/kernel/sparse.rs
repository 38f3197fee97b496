//! Products of a sparse matrix of doubles with a block of vectors, which are the rows of a dense matrix.
//!
//! With u = 2^-53, a sum has a relative error of at most u, and a product 3u. So an entry of Av that is a sum
//! of n terms is within (n + 3) u · 1.01 times that of |A||v|, but for underflow.

use super::{LANES, Vector};
use crate::number::{Ball, Mag};
use nalgebra::{ComplexField, DMatrix};
use num_complex::Complex64;

/// A real or a complex double.
pub(crate) trait Double: ComplexField<RealField = f64> + Copy {
    /// The nearest number of this type.
    fn nearest(z: Complex64) -> Self;

    fn complex(self) -> Complex64 {
        Complex64::new(self.real(), self.imaginary())
    }
}

impl Double for f64 {
    fn nearest(z: Complex64) -> Self {
        z.re
    }
}

impl Double for Complex64 {
    fn nearest(z: Complex64) -> Self {
        z
    }
}

pub(crate) struct Sparse<T> {
    rows: usize,
    /// The entries of each column that are not 0, with their rows.
    columns: Vec<Vec<(usize, T)>>,
}

impl<T: Double> Sparse<T> {
    /// The square matrix of these columns divided by 2^scale, which must exceed their entries. Those that
    /// were below `floor` before that are left out. Also returns a bound on the ℓ¹ norm of what each column has lost.
    pub fn of_columns(columns: &[Vector], scale: i64, floor: Mag) -> (Self, Vec<Mag>) {
        let rows = (columns.iter().map(Vector::len)).fold(columns.len(), usize::max);
        let rounded = |column: &Vector| {
            let (mut entries, mut lost) = (Vec::new(), Mag::ZERO);
            for (first, pack) in (0..).step_by(LANES).zip(column.iter()) {
                let rounding = pack.size().mul_2exp(-49) + Mag::two_to(scale - 900);
                lost += (pack.radius() + rounding) * Mag::new(LANES as f64);
                for (row, z) in (first..)
                    .zip(pack.approx(scale))
                    .filter(|(_, z)| *z != Complex64::ZERO)
                {
                    let is_kept = Mag::new(z.l1_norm()).mul_2exp(scale) > floor;
                    let kept = if is_kept { T::nearest(z) } else { T::zero() };
                    let dropped = z - kept.complex();
                    lost += (Mag::new(dropped.re) + Mag::new(dropped.im)).mul_2exp(scale);
                    entries.extend(is_kept.then_some((row, kept)));
                }
            }
            (entries, lost)
        };
        let (mut columns, lost): (Vec<_>, _) = columns.iter().map(rounded).unzip();
        columns.resize(rows, Vec::new());
        (Self { rows, columns }, lost)
    }

    pub fn of_dense(matrix: &DMatrix<Complex64>) -> Self {
        let column = |j: usize| {
            let entries = (0..matrix.nrows()).map(|i| (i, T::nearest(matrix[(i, j)])));
            entries.filter(|(_, x)| !x.is_zero()).collect()
        };
        let columns = (0..matrix.ncols()).map(column).collect();
        Self {
            rows: matrix.nrows(),
            columns,
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn transposed(&self) -> Self {
        let mut columns = vec![Vec::new(); self.rows];
        for (j, column) in self.columns.iter().enumerate() {
            column.iter().for_each(|&(i, x)| columns[i].push((j, x)));
        }
        Self {
            rows: self.columns.len(),
            columns,
        }
    }

    /// The columns times 2^scale, as balls with an error of about 2^accuracy.
    pub fn to_vectors(&self, scale: i64, accuracy: i64) -> Vec<Vector> {
        let vector = |column: &Vec<(usize, T)>| {
            let mut balls = vec![Ball::zero(2); self.rows];
            for &(i, x) in column {
                balls[i] = Ball::from_complex64(53, x.complex()).mul_2exp(scale as i32);
            }
            Vector::from_balls(&balls, accuracy)
        };
        self.columns.iter().map(vector).collect()
    }

    /// For each column, the sum of the moduli of its entries times the `weights` of their rows. A modulus is
    /// taken as |re| + |im|.
    pub fn column_sums(&self, weights: impl Fn(usize) -> f64) -> Vec<f64> {
        let sum =
            |column: &Vec<(usize, T)>| column.iter().map(|&(i, x)| x.norm1() * weights(i)).sum();
        self.columns.iter().map(sum).collect()
    }

    /// The images of the rows of a block.
    pub fn images(&self, block: &DMatrix<T>) -> DMatrix<T> {
        let mut images = DMatrix::zeros(block.nrows(), self.rows);
        let (width, sums) = (block.nrows(), images.as_mut_slice());
        for (column, inputs) in self.columns.iter().zip(block.as_slice().chunks(width)) {
            if inputs.iter().all(|x| x.is_zero()) {
                continue;
            }
            for &(row, factor) in column {
                let sums = sums[row * width..][..width].iter_mut();
                sums.zip(inputs).for_each(|(sum, &x)| *sum += factor * x);
            }
        }
        images
    }
}
