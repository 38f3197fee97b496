//! What is left of a section M once its leading part is taken out: N = M − UZ, for exact U and Z.
//!
//! Its resolvent is bounded from its powers, in doubles. Let v₀ be a basis vector, and v_(k+1) = Nv_k/ϱ + η_k, where
//! η_k is the rounding. For |ω| ≤ 1,
//!
//! ```text
//! (I − ωN/ϱ) Σ_(k<K) ω^k v_k = v₀ − ω^K v_K + Σ_(k<K) ω^(k+1) η_k.
//! ```
//!
//! Let `sum` bound Σ ‖v_k‖, and let `defect` < 1 bound ‖v_K‖ + Σ ‖η_k‖, for every v₀ with a K of its own. Then
//! |z| ‖(z − tN)⁻¹‖ ≤ sum/(1 − defect) for all |z| ≥ ϱ and 0 ≤ t ≤ 1.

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
/// It is given up when one is above this. So is a U with a column of that norm, which would magnify underflow.
const HOPELESS: f64 = 1e12;
/// It is also given up after the steps in which the largest eigenvalue of N/ϱ is halved this many times.
const MOST_HALVINGS: f64 = 80.0;
/// ϱ lies this far from the largest modulus of an eigenvalue of N to the least of one of UZ. No contour of a
/// certificate goes below the middle of those two.
const PLACE_IN_GAP: f64 = 0.47;
/// This factor covers the rounding of norms, which are sums of far fewer than 2^40 terms that are not negative.
const SLACK: f64 = 1.001;

pub(super) struct Remainder {
    /// U and Z, with radii.
    pub leading: Factors,
    /// For each column, a bound on the distance of M from the section.
    pub lost: Vec<Mag>,
    /// An upper bound on ϱ.
    pub radius: Mag,
    /// A bound on |z| ‖(z − tN)⁻¹‖ for |z| ≥ ϱ, which is infinite if the powers do not fall.
    pub resolvent: Mag,
    /// A bound on ‖N‖.
    pub norm: Mag,
    /// A bound on ‖UZN‖ and ‖NUZ‖, which would be 0 for an exact spectral projector.
    pub leakage: Mag,
}

/// M, U and Z, where M and Z are divided by one power of 2.
struct Deflated<T> {
    matrix: Sparse<T>,
    basis: Sparse<T>,
    coordinates: Sparse<T>,
}

impl<T: Double> Deflated<T> {
    /// UZ on the rows of a block.
    fn leading(&self, block: &DMatrix<T>) -> DMatrix<T> {
        self.basis.images(&self.coordinates.images(block))
    }

    /// N on the rows of a block.
    fn rest(&self, block: &DMatrix<T>) -> DMatrix<T> {
        self.matrix.images(block) - self.leading(block)
    }

    /// The sums of the columns of |M| + |U||Z|.
    fn column_sums(&self) -> Vec<f64> {
        let [own, basis] = [&self.matrix, &self.basis].map(|matrix| matrix.column_sums(|_| 1.0));
        let leading = self.coordinates.column_sums(|i| basis[i]);
        let floor = if largest(&basis) < HOPELESS {
            0.0
        } else {
            f64::INFINITY
        };
        own.iter()
            .zip(leading)
            .map(|(a, b)| a + b + floor)
            .collect()
    }

    /// For the rows of a block as v₀, the largest Σ ‖v_k‖ and ‖v_K‖, where `inverse` is 1/ϱ.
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
            (sums.iter_mut().zip(norms)).for_each(|(sum, norm)| *sum += norm);
            block = self.rest(&block);
            block.scale_mut(inverse);
        }
    }

    /// The largest norm of UZN or of NUZ on a row of a block, as it is computed.
    fn leakage(&self, block: &DMatrix<T>) -> f64 {
        let products = [
            self.leading(&self.rest(block)),
            self.rest(&self.leading(block)),
        ];
        largest(&products.map(|product| largest(&norms(&product))))
    }
}

/// The ℓ¹ norm of each row, with |re| + |im| for a modulus.
fn norms<T: Double>(block: &DMatrix<T>) -> Vec<f64> {
    let mut norms = vec![0.0; block.nrows()];
    for entries in block.as_slice().chunks(block.nrows()) {
        (norms.iter_mut().zip(entries)).for_each(|(norm, x)| *norm += x.norm1());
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
        let resized = |matrix: &DMatrix<Complex64>, rows, columns| {
            matrix.clone().resize(rows, columns, Complex64::ZERO)
        };
        // Like M, Z is 0 past the columns of the section.
        let coordinates = resized(&leading.coordinates, rank, section.columns.len());
        let deflated = Deflated {
            matrix,
            basis: Sparse::of_dense(&resized(&leading.basis, size, rank)),
            coordinates: Sparse::of_dense(&resized(&coordinates, rank, size)),
        };
        let [below, above] = leading.gap;
        let inverse = (below + PLACE_IN_GAP * (above - below)).recip();
        let inverse = inverse.clamp(1e-20, 1e20);
        let most_steps = (MOST_HALVINGS / -(below * inverse).log2()).min(1e4) as usize + 64;
        // Columns of about one size take about as many steps.
        let (sizes, mut order) = (deflated.column_sums(), Vec::from_iter(0..size));
        order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
        let of_block = |k: usize| {
            let places = &order[k * WIDTH..size.min((k + 1) * WIDTH)];
            let unit = |i: usize, j| T::from_real(f64::from(u8::from(places[i] == j)));
            let (units, mut steps) = (DMatrix::from_fn(places.len(), size, unit), 0..most_steps);
            let goes_on = || steps.next().is_some() && section.spec.control.check().is_ok();
            let (leakage, [sum, last]) = (
                deflated.leakage(&units),
                deflated.powers(units, inverse, goes_on),
            );
            [sum, last, leakage]
        };
        let blocks = par_map(size.div_ceil(WIDTH), usize::MAX, of_block);
        let bound = |all: &[f64]| Mag::new(largest(all)) * Mag::new(SLACK);
        let [sum, last, leakage] =
            [0, 1, 2].map(|k| bound(&Vec::from_iter(blocks.iter().map(|block| block[k]))));
        // Nv and UZv are off by at most γ · norm · ‖v‖, even after a product with 1/ϱ. The floor covers underflow.
        let norm = bound(&sizes).max(Mag::two_to(-200));
        let gamma = Mag::new(2.0 * (size + rank + 16) as f64).mul_2exp(-53);
        let defect = last + gamma * norm * Mag::new(inverse) * sum;
        Self {
            leading: Factors {
                x: deflated.basis.to_vectors(0, accuracy - scale - 16),
                y: deflated.coordinates.to_vectors(scale, accuracy - 16),
            },
            lost,
            radius: (Mag::ONE / Mag::new(inverse)).mul_2exp(scale),
            resolvent: sum / Mag::ONE.sub_down(defect),
            norm: norm.mul_2exp(scale),
            leakage: (leakage + gamma * norm * norm * Mag::new(3.0)).mul_2exp(2 * scale),
        }
    }
}
