//! The part of a large section that belongs to its leading eigenvalues, by subspace iteration in doubles.

use crate::Result;
use crate::control::Control;
use crate::kernel::{Double, Sparse};
use crate::linalg::{eigenvalues, solve_dense};
use crate::number::{Approx, Ball, Mag};
use crate::operator::Section;
use crate::plan::band;
use nalgebra::DMatrix;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The vectors beyond those that are wanted, with which the search for a gap starts.
const SPARE_VECTORS: usize = 10;
const MOST_VECTORS: usize = 128;
/// The steps between two looks at the Ritz values, and the most looks.
const STEPS_PER_LOOK: usize = 12;
const MOST_LOOKS: usize = 40;
/// An invariant subspace is found to about e^-this.
const FOLDS: f64 = 38.0;

/// UZ · 2^scale is about the section times its spectral projector on the eigenvalues above a gap in modulus.
pub(crate) struct Leading {
    /// U, whose columns are orthonormal.
    pub basis: DMatrix<Complex64>,
    /// Z.
    pub coordinates: DMatrix<Complex64>,
    pub is_real: bool,
    /// The moduli of the eigenvalues below and above the gap, divided by 2^scale.
    pub gap: [f64; 2],
    pub scale: i64,
}

impl Leading {
    /// For the first gap after `count` eigenvalues, if one is found.
    pub fn of(section: &Section, count: usize, bits: u32) -> Result<Option<Self>> {
        match section.spec.is_real() {
            true => Self::search::<f64>(section, count, bits),
            false => Self::search::<Complex64>(section, count, bits),
        }
    }

    fn search<T: Double>(section: &Section, count: usize, bits: u32) -> Result<Option<Self>> {
        let (control, (matrix, scale, _)) = (&section.spec.control, section.in_doubles::<T>(bits));
        let Some((rank, gap)) = first_gap(&matrix, count, control)? else {
            return Ok(None);
        };
        let (transposed, steps) = (matrix.transposed(), FOLDS / (gap[1] / gap[0]).ln());
        let subspace = |matrix: &Sparse<T>| {
            let block = random_block(rank, matrix.rows());
            let block = iterated(matrix, block, steps as usize + STEPS_PER_LOOK, control)?;
            // Single steps lose the least to rounding.
            (0..4).try_fold(block, |block, _| iterated(matrix, block, 1, control))
        };
        let (right, left) = rayon::join(|| subspace(&matrix), || subspace(&transposed));
        let (basis, left) = (right?.transpose(), left?);
        let [pairing, images] =
            [&left * &basis, transposed.images(&left)].map(|x| x.map(T::complex));
        Ok(solve_dense(pairing, images).map(|coordinates| Self {
            basis: basis.map(T::complex),
            coordinates,
            is_real: section.spec.is_real(),
            gap,
            scale,
        }))
    }

    /// The worst places for the other eigenvalues: as near to each of these as the gap allows.
    pub fn approx_others(&self, values: &[Ball]) -> Vec<Ball> {
        let modulus = Ball::new(53, Mag::new(self.gap[0]).mul_2exp(self.scale).to_float());
        Vec::from_iter(values.iter().map(|z| (z / z.abs() * &modulus).mid()))
    }
}

/// The number of eigenvalues above the first gap after `count` of them, and the moduli on its two sides.
fn first_gap<T: Double>(
    matrix: &Sparse<T>,
    count: usize,
    control: &Control,
) -> Result<Option<(usize, [f64; 2])>> {
    let mut block = random_block((count + SPARE_VECTORS).min(matrix.rows()), matrix.rows());
    let mut earlier = None::<(usize, [f64; 2])>;
    for look in 0..MOST_LOOKS {
        block = iterated(matrix, block, STEPS_PER_LOOK, control)?;
        let small = block.conjugate() * matrix.images(&block).transpose();
        let values = eigenvalues(&small.map(T::complex), control)?;
        let guesses = Vec::from_iter(values.iter().map(|&z| Approx::scaled(z, 0)));
        // The last Ritz values are the slowest to settle.
        let rank = band(&guesses, &(0..count)).map(|band| band.end);
        let found = rank.filter(|rank| 3 * rank < 2 * values.len()).map(|rank| {
            let above = values[rank - 1].norm();
            (rank, [values[rank].norm().max(above / 4.0), above])
        });
        match (std::mem::replace(&mut earlier, found), found) {
            (Some((rank, [before, _])), Some((same, [below, above])))
                if rank == same && (before - below).abs() < (above - below) / 16.0 =>
            {
                return Ok(found);
            }
            (None, None) if 2 * values.len() > MOST_VECTORS.min(matrix.rows()) => break,
            (None, None) if look > 0 => block = random_block(2 * values.len(), matrix.rows()),
            _ => {}
        }
    }
    Ok(None)
}

fn random_block<T: Double>(width: usize, length: usize) -> DMatrix<T> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    DMatrix::from_fn(width, length, |_, _| {
        T::from_real(random.random_range(-1.0..1.0))
    })
}

/// Orthonormal rows that span the images of a block under about that power of the matrix.
fn iterated<T: Double>(
    matrix: &Sparse<T>,
    mut block: DMatrix<T>,
    steps: usize,
    control: &Control,
) -> Result<DMatrix<T>> {
    let stride = steps.min(4);
    for _ in 0..steps.div_ceil(stride) {
        control.check()?;
        let images = (0..stride).fold(block, |block, _| matrix.images(&block));
        block = images.transpose().qr().q().transpose();
    }
    Ok(block)
}
