//! A matrix as a product XY of small rank, with YX nearly diagonal.

use super::{Basis, Matrix, Schur};
use crate::Result;
use crate::control::Control;
use crate::kernel::Vector;
use crate::number::{Ball, Mag};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Double precision makes YX diagonal enough up to this many bits.
const DOUBLE_BITS: u32 = 24;

/// The columns of X and of Y, which are exact.
pub(crate) struct Factors {
    pub x: Vec<Vector>,
    pub y: Vec<Vector>,
}

/// Factors to within about 2^-bits of `size`.
pub(crate) fn approx_factors(
    columns: &[Vector],
    size: Mag,
    bits: u32,
    control: &Control,
) -> Result<Factors> {
    // Eigenvectors can be as ill-conditioned as the factors are accurate, hence twice the bits.
    let (least, fine, precision) = (
        size.shifted(-i64::from(bits) - 4),
        -2 * i64::from(bits) - 24,
        bits + 48,
    );
    let (accuracy, noise) = (size.exponent() + fine, least.shifted(-24));
    // Random combinations of the columns find their range with few vectors to spare.
    let (mut basis, mut random, mut misses) = (Basis::default(), ChaCha8Rng::seed_from_u64(0), 0);
    while misses < 2 && basis.vectors().len() < columns.len() {
        control.check()?;
        let signs: Vec<Ball> = columns
            .iter()
            .map(|_| Ball::new(8, random.random_range(-64..=64)).shifted(-5))
            .collect();
        let rank = basis.vectors().len();
        let added = basis
            .absorb(
                Vector::mix(columns, &Vector::from_balls(&signs, -8), accuracy),
                [noise, least],
                precision,
            )
            .len()
            > rank;
        misses += usize::from(!added);
    }
    let coordinates = |column: &Vector| {
        control.check()?;
        Ok(exact(Vector::from_balls(
            &basis.absorb(column.clone(), [noise, least.shifted(1)], precision),
            accuracy,
        )))
    };
    let y: Vec<Vector> = columns.iter().map(coordinates).collect::<Result<_>>()?;
    let x = basis.vectors();
    let t: Vec<Vector> = x.iter().map(|x_j| Vector::mix(&y, x_j, accuracy)).collect();
    let t = Matrix::from_fn(x.len(), x.len(), |i, j| t[j].entry(i, precision).mid());
    let schur = match (bits <= DOUBLE_BITS)
        .then(|| Schur::in_double(&t))
        .flatten()
    {
        Some(schur) => schur,
        None => Schur::new(t, true, control)?,
    };
    let columns_of = |matrix: &Matrix| {
        (0..x.len())
            .map(|j| exact(Vector::from_balls(&matrix.column(j), fine)))
            .collect::<Vec<_>>()
    };
    let times = |left: &[Vector], right: &[Vector], accuracy: i64| {
        right
            .iter()
            .map(|column| exact(Vector::mix(left, column, accuracy)))
            .collect::<Vec<_>>()
    };
    let [right, left] = schur.eigenvectors(bits).each_ref().map(columns_of);
    let right = times(&columns_of(&schur.vectors), &right, fine);
    let left = times(&left, &columns_of(&schur.vectors.adjoint()), fine);
    Ok(Factors {
        x: times(x, &right, fine),
        y: times(&left, &y, accuracy),
    })
}

fn exact(vector: Vector) -> Vector {
    vector.chopped(Mag::ZERO)
}
