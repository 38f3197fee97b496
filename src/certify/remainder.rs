//! What is left of a section A once its leading part is taken out: B = A − UZ, for any exact U and Z.
//!
//! Its resolvent is bounded from its powers, in doubles. Let v₀ be a basis vector, and v_(k+1) = Bv_k/r + e_k, where
//! e_k is the rounding. For |ω| ≤ 1,
//!
//! ```text
//! (I − ωB/r) Σ_(k<K) ω^k v_k = v₀ − ω^K v_K + Σ_(k<K) ω^(k+1) e_k.
//! ```
//!
//! Let S bound Σ ‖v_k‖, and let q < 1 bound ‖v_K‖ + Σ ‖e_k‖, for every v₀ with a K of its own. Then
//! ‖(z − tB)⁻¹‖ ≤ S/((1 − q)|z|) for all |z| ≥ r and 0 ≤ t ≤ 1.

use crate::kernel::{Double, Sparse, par_map};
use crate::number::Mag;
use crate::operator::Section;
use crate::solve::{Factors, Leading};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// The basis vectors that are iterated together.
const WIDTH: usize = 16;
/// The iteration ends when all their norms are below this.
const SETTLED: f64 = 0.125;
/// It is given up when one is above this, or after this many times the steps in which the gap alone would halve them.
const HOPELESS: f64 = 1e12;
const MOST_HALVINGS: f64 = 80.0;
/// r lies this far up the gap, and so just below every circle that `Contours` draws.
const PLACE_IN_GAP: f64 = 0.47;
/// This factor covers the rounding of norms, which are sums of far fewer than 2^40 terms that are not negative.
const SLACK: f64 = 1.001;

pub(super) struct Remainder {
    /// U and Z, with radii.
    pub leading: Factors,
    /// For each column, a bound on the distance of A from the section.
    pub lost: Vec<Mag>,
    /// An upper bound on r.
    pub radius: Mag,
    /// S/(1 − q), which is infinite if the powers do not fall.
    pub powers: Mag,
    /// A bound on ‖B‖.
    pub norm: Mag,
    /// A bound on ‖UZB‖ and ‖BUZ‖.
    pub coupling: Mag,
}

/// A, U and Z, where A and Z are divided by a power of 2.
struct Deflated<T>([Sparse<T>; 3]);

impl<T: Double> Deflated<T> {
    /// UZ on the rows of a block.
    fn leading(&self, block: &DMatrix<T>) -> DMatrix<T> {
        self.0[1].images(&self.0[2].images(block))
    }

    /// B on the rows of a block.
    fn rest(&self, block: &DMatrix<T>) -> DMatrix<T> {
        self.0[0].images(block) - self.leading(block)
    }

    /// For each column, that of |A| + |U||Z| summed.
    fn weights(&self) -> Vec<f64> {
        let [own, basis] = [0, 1].map(|k| self.0[k].column_sums(|_| 1.0));
        let leading = self.0[2].column_sums(|i| basis[i]);
        own.iter().zip(leading).map(|(a, b)| a + b).collect()
    }

    /// For the rows of a block as v₀, the largest Σ ‖v_k‖ and ‖v_K‖, where `inverse` is 1/r.
    fn powers(
        &self,
        mut block: DMatrix<T>,
        inverse: f64,
        mut goes_on: impl FnMut() -> bool,
    ) -> [f64; 2] {
        let mut sums = vec![0.0; block.nrows()];
        loop {
            let norms = norms(&block);
            if largest(&norms) <= SETTLED {
                return [largest(&sums), largest(&norms)];
            } else if largest(&norms) > HOPELESS || !goes_on() {
                return [f64::INFINITY; 2];
            }
            sums.iter_mut()
                .zip(norms)
                .for_each(|(sum, norm)| *sum += norm);
            block = self.rest(&block);
            block.scale_mut(inverse);
        }
    }
}

/// The ℓ¹ norm of each row, with |re| + |im| for a modulus.
fn norms<T: Double>(block: &DMatrix<T>) -> Vec<f64> {
    let mut norms = vec![0.0; block.nrows()];
    for entries in block.as_slice().chunks(block.nrows()) {
        norms
            .iter_mut()
            .zip(entries)
            .for_each(|(norm, x)| *norm += x.norm1());
    }
    norms
}

/// It is infinite if any is not a number.
fn largest(all: &[f64]) -> f64 {
    let number = |x: &f64| if x.is_nan() { f64::INFINITY } else { *x };
    all.iter().map(number).fold(0.0, f64::max)
}

impl Remainder {
    /// U and Z are kept to the `accuracy` of the section's products.
    pub fn new(section: &Section, leading: &Leading, bits: u32, accuracy: i64) -> Self {
        match leading.is_real {
            true => Self::of::<f64>(section, leading, bits, accuracy),
            false => Self::of::<Complex64>(section, leading, bits, accuracy),
        }
    }

    fn of<T: Double>(section: &Section, leading: &Leading, bits: u32, accuracy: i64) -> Self {
        let (matrix, scale, lost) = section.in_doubles::<T>(bits);
        let (size, rank) = (matrix.rows(), leading.basis.ncols());
        // Like A, Z is 0 past the columns of the section.
        let coordinates =
            (leading.coordinates.clone()).resize(rank, section.columns.len(), Complex64::ZERO);
        let [basis, coordinates] = [
            (leading.basis.clone(), size, rank),
            (coordinates, rank, size),
        ]
        .map(|(matrix, rows, columns)| {
            Sparse::of_dense(&matrix.resize(rows, columns, Complex64::ZERO))
        });
        let factors = Factors {
            x: basis.to_vectors(0, accuracy - scale - 16),
            y: coordinates.to_vectors(scale, accuracy - 16),
        };
        let (deflated, [below, above]) = (Deflated([matrix, basis, coordinates]), leading.gap);
        let inverse = (below + PLACE_IN_GAP * (above - below))
            .recip()
            .clamp(1e-20, 1e20);
        let most_steps = (MOST_HALVINGS / -(below * inverse).log2()).min(1e4) as usize + 64;
        // Columns of about one size take about as many steps.
        let (weights, mut order) = (deflated.weights(), Vec::from_iter(0..size));
        order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        let of_block = |k: usize| {
            let places = &order[k * WIDTH..size.min((k + 1) * WIDTH)];
            let units = DMatrix::from_fn(places.len(), size, |i, j| {
                T::from_real(f64::from(u8::from(places[i] == j)))
            });
            let products = [
                deflated.leading(&deflated.rest(&units)),
                deflated.rest(&deflated.leading(&units)),
            ];
            let mut steps = 0..most_steps;
            let goes_on = || steps.next().is_some() && section.spec.control.check().is_ok();
            let [sum, last] = deflated.powers(units, inverse, goes_on);
            [
                sum,
                last,
                largest(&products.map(|product| largest(&norms(&product)))),
            ]
        };
        let blocks = par_map(size.div_ceil(WIDTH), usize::MAX, of_block);
        let bound = |all: &[f64]| Mag::new(largest(all)) * Mag::new(SLACK);
        let [sum, last, coupling] =
            [0, 1, 2].map(|k| bound(&Vec::from_iter(blocks.iter().map(|block| block[k]))));
        // B or UZ on v is off by at most γ · norm · ‖v‖, with its scaling. The floor covers underflow.
        let norm = bound(&weights).max(Mag::two_to(-200));
        let gamma = Mag::new(2.0 * (size + rank + 16) as f64).mul_2exp(-53);
        let missed = last + gamma * norm * Mag::new(inverse) * sum;
        Self {
            leading: factors,
            lost,
            radius: (Mag::ONE / Mag::new(inverse)).mul_2exp(scale),
            powers: sum / Mag::ONE.sub_down(missed),
            norm: norm.mul_2exp(scale),
            coupling: (coupling + gamma * norm * norm * Mag::new(3.0)).mul_2exp(2 * scale),
        }
    }
}
