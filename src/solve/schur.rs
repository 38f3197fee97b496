//! Small dense matrices, and their Schur form by shifted QR steps on midpoints.
//!
//! These are the p × p matrices of a few eigenvalues, never the n × n matrix of the operator.

use crate::Result;
use crate::control::Control;
use crate::number::{Ball, Mag};
use std::ops::{Index, IndexMut};

#[derive(Clone)]
pub(crate) struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<Ball>,
}

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Ball) -> Self {
        Self {
            rows,
            columns,
            entries: (0..rows * columns)
                .map(|k| entry(k / columns, k % columns))
                .collect(),
        }
    }

    pub fn column(&self, j: usize) -> Vec<Ball> {
        (0..self.rows).map(|i| self[(i, j)].clone()).collect()
    }

    pub fn adjoint(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].conj())
    }

    fn size(&self) -> Mag {
        self.entries
            .iter()
            .map(Ball::size)
            .fold(Mag::ZERO, Mag::max)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Ball;
    fn index(&self, (i, j): (usize, usize)) -> &Ball {
        &self.entries[i * self.columns + j]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut Ball {
        &mut self.entries[i * self.columns + j]
    }
}

/// A ≈ Q T Q*, with T nearly upper triangular.
pub(crate) struct Schur {
    triangle: Matrix,
    /// Q, or no rows if it is not wanted.
    pub vectors: Matrix,
}

/// The unitary map (x, y) ↦ (c̄x + s̄y, cy − sx).
struct Rotation([Ball; 4]);

impl Rotation {
    /// The rotation that takes (x, y) to (r, 0).
    fn onto_first(x: &Ball, y: &Ball) -> Option<Self> {
        let inverse = (x * x.conj() + y * y.conj())
            .real_part()
            .mid()
            .sqrt()
            .mid()
            .recip()
            .mid();
        let (c, s) = ((x * &inverse).mid(), (y * &inverse).mid());
        (!y.is_zero()).then(|| Self([c.conj(), s.conj(), -s, c]))
    }

    fn apply(&self, matrix: &mut Matrix, first: (usize, usize), second: (usize, usize)) {
        let [x, y] = [0, 2].map(|k| {
            let mut sum = &self.0[k] * &matrix[first];
            sum.add_product(&self.0[k + 1], &matrix[second]);
            sum.mid()
        });
        (matrix[first], matrix[second]) = (x, y);
    }
}

impl Schur {
    /// In double precision, unless that iteration fails.
    pub fn in_double(matrix: &Matrix) -> Option<Self> {
        let (n, scale) = (matrix.rows, i32::try_from(matrix.size().exponent()).ok()?);
        let double =
            nalgebra::DMatrix::from_fn(n, n, |i, j| matrix[(i, j)].shifted(-scale).to_complex64());
        let (q, t) = double.try_schur(f64::EPSILON, 100 * n)?.unpack();
        Some(Self {
            triangle: Matrix::from_fn(n, n, |i, j| {
                Ball::from_complex64(53, t[(i, j)]).shifted(scale)
            }),
            vectors: Matrix::from_fn(n, n, |i, j| Ball::from_complex64(53, q[(i, j)])),
        })
    }

    pub fn new(matrix: Matrix, with_vectors: bool, control: &Control) -> Result<Self> {
        let n = matrix.rows;
        let precision = matrix.entries.first().map_or(2, Ball::precision);
        let vectors = Matrix::from_fn(if with_vectors { n } else { 0 }, n, |i, j| {
            Ball::new(precision, u8::from(i == j))
        });
        let noise = matrix.size().shifted(4 - i64::from(precision));
        let mut schur = Self {
            triangle: matrix,
            vectors,
        };
        for j in 0..n {
            control.check()?;
            (j + 2..n).rev().for_each(|i| schur.clear(i, j, n));
        }
        let (mut end, mut stalled) = (n, 0);
        while end > 1 && stalled < 30 + precision {
            control.check()?;
            let start = (1..end)
                .rev()
                .find(|&i| schur.triangle[(i, i - 1)].size() <= noise)
                .unwrap_or(0);
            if start + 1 == end {
                (end, stalled) = (start, 0);
                continue;
            }
            stalled += 1;
            // A cycle of shifts is broken by one that is off.
            let nudge = if stalled % 12 == 0 {
                schur.triangle[(end - 1, end - 2)].clone()
            } else {
                Ball::zero(2)
            };
            let first = (&schur.triangle[(start, start)] - schur.shift(end) - nudge).mid();
            if let Some(rotation) =
                Rotation::onto_first(&first, &schur.triangle[(start + 1, start)])
            {
                schur.rotate(&rotation, start + 1, start, (start + 3).min(end));
            }
            (start + 2..end).for_each(|i| schur.clear(i, i - 2, (i + 2).min(end)));
        }
        Ok(schur)
    }

    /// Wilkinson's shift: the eigenvalue of the last 2 × 2 block that is nearer its last entry.
    fn shift(&self, end: usize) -> Ball {
        let at = |i: usize, j: usize| &self.triangle[(end - 2 + i, end - 2 + j)];
        let half = (at(0, 0) - at(1, 1)).shifted(-1);
        let root = (&half * &half + at(0, 1) * at(1, 0)).approx_sqrt();
        let [plus, minus] = [&half + &root, &half - &root];
        at(1, 1)
            + if plus.size() < minus.size() {
                plus
            } else {
                minus
            }
    }

    /// Clears the entry (i, j) against the one above it.
    fn clear(&mut self, i: usize, j: usize, rows: usize) {
        if let Some(rotation) =
            Rotation::onto_first(&self.triangle[(i - 1, j)], &self.triangle[(i, j)])
        {
            self.rotate(&rotation, i, j, rows);
            self.triangle[(i, j)] = Ball::zero(self.triangle[(i, j)].precision());
        }
    }

    /// The similarity in the plane (i − 1, i), on the columns from `column` and the first `rows`.
    fn rotate(&mut self, rotation: &Rotation, i: usize, column: usize, rows: usize) {
        let conjugate = Rotation(rotation.0.each_ref().map(Ball::conj));
        (column..self.triangle.columns)
            .for_each(|j| rotation.apply(&mut self.triangle, (i - 1, j), (i, j)));
        (0..rows).for_each(|k| conjugate.apply(&mut self.triangle, (k, i - 1), (k, i)));
        (0..self.vectors.rows).for_each(|k| conjugate.apply(&mut self.vectors, (k, i - 1), (k, i)));
    }

    /// V and its inverse, with V⁻¹TV diagonal and columns of V of size about 1. Entries between
    /// eigenvalues that agree to half of `bits` are left as they are.
    pub fn eigenvectors(&self, bits: u32) -> [Matrix; 2] {
        let (t, n, precision) = (&self.triangle, self.triangle.rows, 2 * bits + 48);
        let gap = |i: usize, j: usize| {
            let gap = t[(j, j)].with_precision(precision) - &t[(i, i)];
            (gap.size().shifted(i64::from(bits / 2)) > t[(j, j)].size()).then_some(gap)
        };
        // Back substitution in column j of a triangular system, from a 1 on the diagonal.
        let solve = |matrix: &Matrix, j: usize, divisor: &dyn Fn(usize) -> Option<Ball>| {
            let mut x = vec![Ball::zero(precision); n];
            x[j] = Ball::new(precision, 1);
            for (i, divisor) in (0..j).rev().filter_map(|i| Some((i, divisor(i)?))) {
                let mut sum = Ball::zero(precision);
                (i + 1..=j).for_each(|k| sum.add_product(&matrix[(i, k)], &x[k]));
                x[i] = (sum.mid() / divisor.mid()).mid();
            }
            x
        };
        let all = |column: &(dyn Fn(usize) -> Vec<Ball> + Sync)| {
            crate::kernel::spread(n, n * n * n, column)
        };
        let v = all(&|j| solve(t, j, &|i| gap(i, j)));
        let unit = Matrix::from_fn(n, n, |i, j| v[j][i].clone());
        let inverse = all(&|j| solve(&unit, j, &|_| Some(Ball::new(2, -1))));
        let scales: Vec<i32> = v
            .iter()
            .map(|column| {
                column
                    .iter()
                    .map(|x| x.size().exponent())
                    .max()
                    .unwrap_or(0) as i32
            })
            .collect();
        [
            Matrix::from_fn(n, n, |i, j| v[j][i].shifted(-scales[j])),
            Matrix::from_fn(n, n, |i, j| inverse[j][i].shifted(scales[i])),
        ]
    }

    pub fn values(&self) -> Vec<Ball> {
        (0..self.triangle.rows)
            .map(|i| self.triangle[(i, i)].clone())
            .collect()
    }
}
