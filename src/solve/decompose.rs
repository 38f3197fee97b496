//! Dense decompositions in double precision, through LAPACK if the feature `lapack` is on.

use nalgebra::DMatrix;
use num_complex::Complex64;

type Matrix = DMatrix<Complex64>;

/// The solution X of A X = B, unless A is singular.
pub(crate) fn solve_dense(a: Matrix, mut b: Matrix) -> Option<Matrix> {
    #[cfg(feature = "lapack")]
    let solved = nalgebra_lapack::LU::new(a).solve_mut(&mut b);
    #[cfg(not(feature = "lapack"))]
    let solved = a.lu().solve_mut(&mut b);
    (solved && b.iter().all(|z| z.is_finite())).then_some(b)
}

/// The eigenvalues by falling modulus, unless the QR iteration fails.
pub(super) fn eigenvalues(a: &Matrix) -> Option<Vec<Complex64>> {
    let mut values = if a.iter().all(|z| z.im == 0.0) {
        real_eigenvalues(a.map(|z| z.re))?
    } else {
        // nalgebra-lapack has no complex eigensolver.
        complex_eigenvalues(a.clone())?
    };
    values.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    Some(values)
}

#[cfg(feature = "lapack")]
fn real_eigenvalues(a: DMatrix<f64>) -> Option<Vec<Complex64>> {
    let eigen = nalgebra_lapack::Eigen::new(a, false, false)?;
    let parts = eigen.eigenvalues_re.iter().zip(&eigen.eigenvalues_im);
    Some(parts.map(|(&re, &im)| Complex64::new(re, im)).collect())
}

#[cfg(not(feature = "lapack"))]
fn real_eigenvalues(a: DMatrix<f64>) -> Option<Vec<Complex64>> {
    complex_eigenvalues(a.map(Complex64::from))
}

/// Shifted QR steps on the Hessenberg form. nalgebra's own iteration stalls on these matrices: it
/// deflates only against the diagonal, and most of their eigenvalues are below the rounding.
fn complex_eigenvalues(a: Matrix) -> Option<Vec<Complex64>> {
    const MOST_STEPS: usize = 120;
    let noise = f64::EPSILON / 4.0 * a.camax();
    let mut h = a.hessenberg().unpack_h();
    let (mut end, mut steps) = (h.nrows(), 0);
    while end > 1 {
        let splits = |&i: &usize| h[(i, i - 1)].l1_norm() <= noise;
        let start = (1..end).rev().find(splits).unwrap_or(0);
        if start + 1 == end {
            (end, steps) = (start, 0);
            continue;
        }
        steps += 1;
        if steps > MOST_STEPS {
            return None;
        }
        // Wilkinson's shift, which is thrown off now and then to break a cycle.
        let at = |i: usize, j: usize| h[(end - 2 + i, end - 2 + j)];
        let half = (at(0, 0) - at(1, 1)) / 2.0;
        let root = (half * half + at(0, 1) * at(1, 0)).sqrt();
        let toward = (half * root.conj()).re.signum();
        let nudge = if steps % 12 == 0 { 0.75 } else { 0.0 };
        let shift = at(1, 1) + half - root * toward + at(1, 0) * nudge;
        qr_step(&mut h, start..end, shift);
    }
    Some(h.diagonal().iter().copied().collect())
}

/// Replaces the block H, where H − shift = QR, by RQ + shift.
fn qr_step(h: &mut Matrix, block: std::ops::Range<usize>, shift: Complex64) {
    let mut rotations: Vec<[Complex64; 2]> = Vec::with_capacity(block.len());
    for j in block.clone() {
        h[(j, j)] -= shift;
        for (i, [c, s]) in (block.start..).zip(&rotations) {
            let (x, y) = (h[(i, j)], h[(i + 1, j)]);
            (h[(i, j)], h[(i + 1, j)]) = (c.conj() * x + s.conj() * y, c * y - s * x);
        }
        if j + 1 < block.end {
            let (x, y) = (h[(j, j)], h[(j + 1, j)]);
            let length = x.norm().hypot(y.norm());
            rotations.push([x / length, y / length]);
            (h[(j, j)], h[(j + 1, j)]) = (length.into(), Complex64::ZERO);
        }
    }
    for (j, [c, s]) in (block.start..).zip(&rotations) {
        for i in block.start..j + 2 {
            let (x, y) = (h[(i, j)], h[(i, j + 1)]);
            (h[(i, j)], h[(i, j + 1)]) = (x * c + y * s, y * c.conj() - x * s.conj());
        }
    }
    block.for_each(|j| h[(j, j)] += shift);
}
