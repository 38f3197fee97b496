//! A section of H as a product XY of small rank, with YX nearly diagonal.

use super::basis::Basis;
use super::leading::Leading;
use crate::Result;
use crate::effort::Effort;
use crate::kernel::{Vector, par_map};
use crate::linalg::{Schur, triangular_eigenvectors};
use crate::number::{Approx, Ball, Mag};
use crate::operator::Section;
use crate::plan::rates::schur_seconds;
use crate::plan::tuning::SECTION_GUARD;
use nalgebra::{DMatrix, DVectorView};
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Up to these bits, double precision makes YX diagonal enough, and triangular enough.
const DOUBLE_BITS: [u32; 2] = [24, 40];

/// The columns of X and of Y.
pub(crate) struct Factors {
    pub x: Vec<Vector>,
    pub y: Vec<Vector>,
}

/// Factors to within about 2^-bits of the norm of H. If only the `leading` eigenvalues matter, then YX
/// is left triangular on those that are much smaller. A graph has Jordan blocks at 0, and to make
/// them diagonal would cost as many bits as the section has.
pub(crate) fn approx_factors(
    section: &Section,
    bits: u32,
    leading: Option<usize>,
) -> Result<Factors> {
    let [_, accuracy] = accuracies(section, bits);
    diagonalised(
        section,
        orthogonal_factors(section, bits, accuracy)?,
        bits,
        leading,
    )
}

/// Factors of the leading part of a section alone.
pub(crate) fn approx_leading_factors(
    section: &Section,
    part: &Leading,
    bits: u32,
) -> Result<Factors> {
    let vectors = |matrix: &DMatrix<Complex64>, scale: i64| {
        let entries = |column: DVectorView<Complex64>| {
            Vector::from_guesses(column.iter().map(|&z| Approx::scaled(z, scale)), scale - 64)
        };
        matrix.column_iter().map(entries).collect()
    };
    let factors = Factors {
        x: vectors(&part.basis, 0),
        y: vectors(&part.coordinates, part.scale),
    };
    diagonalised(section, factors, bits, Some(part.basis.ncols()))
}

/// The accuracies of X and of Y. Eigenvectors can be as ill-conditioned as the factors are accurate, hence
/// twice the bits.
fn accuracies(section: &Section, bits: u32) -> [i64; 2] {
    let fine = -2 * i64::from(bits) - SECTION_GUARD;
    [fine, section.approx_norm.exponent() + fine]
}

/// Other factors of the same product, in the basis of the eigenvectors of YX.
fn diagonalised(
    section: &Section,
    Factors { x, y }: Factors,
    bits: u32,
    leading: Option<usize>,
) -> Result<Factors> {
    let ([fine, accuracy], control) = (accuracies(section, bits), &section.spec.control);
    let t = product(&y, &x, accuracy);
    let t = DMatrix::from_fn(x.len(), x.len(), |i, j| t[j].entry(i, bits + 48).into());
    let is_coarse = bits <= DOUBLE_BITS[usize::from(leading.is_some())];
    let Schur { triangle, vectors } = if is_coarse {
        Schur::in_double(&t, control)?
    } else {
        // The rank is known only now, and on a graph it may be in the hundreds.
        let seconds = schur_seconds(x.len() as f64, f64::from(bits + 48));
        control.announce(Effort::of(3.0 * seconds))?;
        Schur::normwise(t, bits + 48, true, control)?
    };
    let columns = |matrix: &DMatrix<Approx>| -> Vec<Vector> {
        matrix
            .column_iter()
            .map(|column| Vector::from_guesses(column.iter().cloned(), fine))
            .collect()
    };
    let mut moduli = Vec::from_iter(triangle.diagonal().iter().map(|z| z.size()));
    moduli.sort_by(|a, b| b.approx_log2().total_cmp(&a.approx_log2()));
    let last = leading.and_then(|count| moduli.get(count - 1));
    let floor = last.map_or(Mag::ZERO, |modulus| modulus.mul_2exp(-3));
    let [right, left] = triangular_eigenvectors(&triangle, bits, floor);
    let adjoint = || vectors.transpose().map(|z| z.conj().into());
    let right = || product(&columns(&vectors), &columns(&right), fine);
    let left = || product(&columns(&left), &columns(&adjoint()), fine);
    let (x, y) = rayon::join(
        || product(&x, &right(), fine),
        || product(&left(), &y, accuracy),
    );
    Ok(Factors { x, y })
}

/// A basis of the range, and the coordinates of the columns in it.
fn orthogonal_factors(section: &Section, bits: u32, accuracy: i64) -> Result<Factors> {
    let (columns, control) = (&section.columns, &section.spec.control);
    let least = section.approx_norm.mul_2exp(-i64::from(bits) - 4);
    let (noise, precision) = (least.mul_2exp(-SECTION_GUARD), bits + 48);
    // Random combinations of the columns find their range with few vectors to spare.
    let (mut basis, mut random, mut misses) = (Basis::default(), ChaCha8Rng::seed_from_u64(0), 0);
    while misses < 2 && basis.vectors().len() < columns.len() {
        control.check()?;
        let weight = |_| {
            Ball::new(8, random.random_range(-64..=64))
                .mul_2exp(-5)
                .into()
        };
        let weights = Vector::from_guesses(columns.iter().map(weight), -8);
        let rank = basis.vectors().len();
        let sample = Vector::mix(columns, &weights, accuracy);
        misses += usize::from(basis.absorb(sample, [noise, least], precision).len() == rank);
    }
    let (bounds, range) = ([noise, least.mul_2exp(1)], basis.clone());
    let within = |k: usize| {
        control
            .check()
            .map(|()| range.coordinates(columns[k].clone(), bounds, precision))
    };
    let found = par_map(columns.len(), usize::MAX, within)
        .into_iter()
        .zip(columns);
    let coordinates = |(found, column): (Result<Option<_>>, &Vector)| {
        let absorbed = || basis.absorb(column.clone(), bounds, precision);
        Ok(Vector::from_guesses(
            found?.unwrap_or_else(absorbed),
            accuracy,
        ))
    };
    let y = found.map(coordinates).collect::<Result<_>>()?;
    let x = basis.vectors().to_vec();
    Ok(Factors { x, y })
}

fn product(left: &[Vector], right: &[Vector], accuracy: i64) -> Vec<Vector> {
    let column = |k: usize| Vector::mix(left, &right[k], accuracy).chopped(Mag::ZERO);
    par_map(right.len(), usize::MAX, column)
}
