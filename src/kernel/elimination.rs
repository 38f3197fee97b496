//! Gaussian elimination on a sparse complex matrix of doubles, four rows at a time.
//!
//! Each column is reduced by the earlier columns of L, and a multiplier that is 0 costs nothing. So the
//! block-sparse matrix of a graph costs little more than the dense block that is left once its cycles
//! have been contracted. No product is fused with a sum, so that all kernels give the same bits.
//!
//! With u = 2^-53, a complex sum has a relative error of at most u, a product 3u, and a product with a
//! reciprocal 7u. An entry of the factors is a sum of at most n terms, so that
//!
//! ```text
//! |I − A − PLU| ≤ γ P|L||U|,   γ = (n + 16) u · 1.01,
//! ```
//!
//! entry by entry, and each triangular solve is exact for a factor within γ times its moduli.

use super::choice::AvailableKernel;
use super::doubles::{Doubles, DoublesLoop};
use num_complex::Complex64;

/// The diagonal entry is the pivot unless the square of its modulus is below this share of the largest.
const THRESHOLD: f64 = 1.0 / 16.0;
/// The squared moduli of the pivots stay in this range, which keeps their reciprocals accurate.
const PIVOTS: std::ops::Range<f64> = 1e-200..1e200;

/// Four consecutive entries of a column.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Quad {
    re: [f64; 4],
    im: [f64; 4],
}

impl Quad {
    #[inline(always)]
    fn add_product<D: Doubles>(&mut self, [re, im]: [D; 2], other: &Self) {
        let (a, b) = (D::load(other.re), D::load(other.im));
        self.re = (D::load(self.re) + (re * a - im * b)).lanes();
        self.im = (D::load(self.im) + (re * b + im * a)).lanes();
    }

    #[inline(always)]
    fn masked<D: Doubles>(&self, mask: D) -> Self {
        let [re, im] = [D::load(self.re) * mask, D::load(self.im) * mask];
        let (re, im) = (re.lanes(), im.lanes());
        Self { re, im }
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        (0..4).fold(0, |bits, l| {
            bits | self.re[l].to_bits() | self.im[l].to_bits()
        }) << 1
            == 0
    }

    /// Upper bounds on the moduli, but for one rounding.
    fn sizes(&self) -> [f64; 4] {
        std::array::from_fn(|l| self.re[l].abs() + self.im[l].abs())
    }
}

#[inline(always)]
fn entry(column: &[Quad], row: usize) -> Complex64 {
    Complex64::new(column[row / 4].re[row % 4], column[row / 4].im[row % 4])
}

#[inline(always)]
fn splat<D: Doubles>(z: Complex64) -> [D; 2] {
    [D::splat(z.re), D::splat(z.im)]
}

/// Which quads of each column of a square matrix are stored.
pub(crate) struct Pattern {
    starts: Vec<usize>,
    /// The first row of each quad, divided by 4. These rise within a column.
    places: Vec<u32>,
}

/// The entries of a matrix, in the slots of a [`Pattern`].
#[derive(Clone, Default)]
pub(crate) struct Entries(Vec<Quad>);

impl Pattern {
    /// The pattern that holds the given rows of each column.
    pub fn new(columns: impl IntoIterator<Item = impl IntoIterator<Item = usize>>) -> Self {
        let (mut starts, mut places) = (vec![0], Vec::new());
        for rows in columns {
            let mut own = Vec::from_iter(rows.into_iter().map(|row| (row / 4) as u32));
            own.sort();
            own.dedup();
            places.extend(own);
            starts.push(places.len());
        }
        Self { starts, places }
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// The slot of an entry. Consecutive rows of a column have consecutive slots.
    pub fn slot(&self, row: usize, column: usize) -> usize {
        let own = &self.places[self.starts[column]..self.starts[column + 1]];
        let place = own.binary_search(&((row / 4) as u32));
        4 * (self.starts[column] + place.expect("the pattern holds the entry")) + row % 4
    }

    pub fn zeros(&self) -> Entries {
        Entries(vec![Quad::default(); self.places.len()])
    }
}

impl Entries {
    #[inline]
    pub fn add(&mut self, slot: usize, z: Complex64) {
        self.0[slot / 4].re[slot % 4] += z.re;
        self.0[slot / 4].im[slot % 4] += z.im;
    }

    /// Adds Σ factor · matrix, term by term, for matrices of the same pattern.
    pub fn add_combination(&mut self, factors: &[Complex64], matrices: &[Self]) {
        struct Combination<'a>(&'a mut [Quad], &'a [Complex64], &'a [Entries]);
        impl DoublesLoop for Combination<'_> {
            #[inline(always)]
            fn run<D: Doubles>(self) {
                for (&factor, matrix) in self.1.iter().zip(self.2) {
                    for (sum, term) in self.0.iter_mut().zip(&matrix.0) {
                        sum.add_product(splat::<D>(factor), term);
                    }
                }
            }
        }
        #[cfg(feature = "probe")]
        super::take_steps(3, 16 * self.0.len() * factors.len());
        AvailableKernel::current().run(Combination(&mut self.0, factors, matrices));
    }
}

/// A triangular factor without its diagonal. Its rows keep the order that they have in the matrix.
struct Triangle {
    pattern: Pattern,
    quads: Vec<Quad>,
}

impl Triangle {
    fn new(capacity: usize) -> Self {
        let (starts, places) = (vec![0], Vec::with_capacity(capacity));
        Self {
            pattern: Pattern { starts, places },
            quads: Vec::with_capacity(capacity),
        }
    }

    #[inline(always)]
    fn push(&mut self, place: usize, quad: Quad) {
        if !quad.is_zero() {
            self.pattern.places.push(place as u32);
            self.quads.push(quad);
        }
    }

    #[inline(always)]
    fn column(&self, k: usize) -> impl Iterator<Item = (&u32, &Quad)> {
        let own = self.pattern.starts[k]..self.pattern.starts[k + 1];
        (self.pattern.places[own.clone()].iter()).zip(&self.quads[own])
    }

    /// Subtracts a multiple of the column k from x.
    #[inline(always)]
    fn subtract<D: Doubles>(&self, k: usize, multiplier: Complex64, x: &mut [Quad]) {
        let factor = splat::<D>(-multiplier);
        for (&place, quad) in self.column(k) {
            x[place as usize].add_product(factor, quad);
        }
    }
}

/// The factors PLU of I − A, where L has 1 on its diagonal.
pub(crate) struct Factors {
    lower: Triangle,
    upper: Triangle,
    /// The row and the value of each pivot.
    rows: Vec<usize>,
    pivots: Vec<Complex64>,
    reciprocals: Vec<Complex64>,
}

struct Elimination<'a>(&'a mut Factors, &'a Pattern, &'a Entries);

impl DoublesLoop for Elimination<'_> {
    #[inline(always)]
    fn run<D: Doubles>(self) {
        let Self(factors, pattern, entries) = self;
        let size = pattern.size();
        let mut x = vec![Quad::default(); size.div_ceil(4)];
        // It is 1 in the rows that have no pivot yet, and 0 in the others.
        let (mut open, mut used) = (vec![[1.0; 4]; x.len()], Vec::new());
        for j in 0..size {
            for k in pattern.starts[j]..pattern.starts[j + 1] {
                x[pattern.places[k] as usize] = entries.0[k].masked(D::splat(-1.0));
            }
            x[j / 4].re[j % 4] += 1.0;
            factors.forward::<D>(&mut x);
            used.clear();
            let (mut row, mut most) = (j, 0.0);
            for (place, quad) in x.iter().enumerate().filter(|(_, quad)| !quad.is_zero()) {
                used.push(place);
                let (re, im) = (D::load(quad.re), D::load(quad.im));
                let squares = ((re * re + im * im) * D::load(open[place])).lanes();
                if squares
                    .iter()
                    .fold(false, |is, &square| is | (square > most))
                {
                    for (lane, square) in squares.into_iter().enumerate() {
                        if square > most {
                            (row, most) = (4 * place + lane, square);
                        }
                    }
                }
            }
            if entry(&x, j).norm_sqr() * open[j / 4][j % 4] >= THRESHOLD * most {
                row = j;
            }
            let pivot = entry(&x, row);
            if !PIVOTS.contains(&(pivot.norm_sqr() * open[row / 4][row % 4])) {
                return;
            }
            let (quad, reciprocal) = (&mut x[row / 4], splat::<D>(pivot.inv()));
            (quad.re[row % 4], quad.im[row % 4], open[row / 4][row % 4]) = (0.0, 0.0, 0.0);
            for &place in &used {
                let (quad, mask) = (std::mem::take(&mut x[place]), D::load(open[place]));
                let mut below = Quad::default();
                below.add_product(reciprocal, &quad.masked(mask));
                factors.lower.push(place, below);
                factors.upper.push(place, quad.masked(D::splat(1.0) - mask));
            }
            for triangle in [&mut factors.lower, &mut factors.upper] {
                triangle.pattern.starts.push(triangle.quads.len());
            }
            factors.rows.push(row);
            factors.pivots.push(pivot);
            factors.reciprocals.push(pivot.inv());
        }
    }
}

/// Overwrites a right-hand side, and gives the solution.
struct Solve<'a>(&'a Factors, &'a mut [Quad], &'a mut [Complex64]);

impl DoublesLoop for Solve<'_> {
    #[inline(always)]
    fn run<D: Doubles>(self) {
        let Self(factors, x, solution) = self;
        factors.forward::<D>(x);
        for (k, &row) in factors.rows.iter().enumerate().rev() {
            solution[k] = entry(x, row) * factors.reciprocals[k];
            if solution[k] != Complex64::ZERO {
                factors.upper.subtract::<D>(k, solution[k], x);
            }
        }
    }
}

impl Factors {
    /// It is `None` if a pivot is nearly 0, huge or not a number.
    pub fn of_identity_minus(pattern: &Pattern, entries: &Entries) -> Option<Self> {
        let mut factors = Self {
            lower: Triangle::new(2 * entries.0.len()),
            upper: Triangle::new(2 * entries.0.len()),
            rows: Vec::with_capacity(pattern.size()),
            pivots: Vec::with_capacity(pattern.size()),
            reciprocals: Vec::with_capacity(pattern.size()),
        };
        AvailableKernel::current().run(Elimination(&mut factors, pattern, entries));
        let factors = (factors.rows.len() == pattern.size()).then_some(factors)?;
        #[cfg(feature = "probe")]
        super::take_steps(3, 4 * factors.products() as usize);
        Some(factors)
    }

    /// Solves by the columns of L that are known so far.
    #[inline(always)]
    fn forward<D: Doubles>(&self, x: &mut [Quad]) {
        for (k, &row) in self.rows.iter().enumerate() {
            let multiplier = entry(x, row);
            if (multiplier.re.to_bits() | multiplier.im.to_bits()) << 1 != 0 {
                self.lower.subtract::<D>(k, multiplier, x);
            }
        }
    }

    /// det PLU as m · 2^e, with a relative error of at most 3γ.
    pub fn determinant(&self) -> (Complex64, i32) {
        let (mut rows, mut product, mut exponent) = (self.rows.clone(), Complex64::ONE, 0);
        for (k, pivot) in self.pivots.iter().enumerate() {
            while rows[k] != k {
                let other = rows[k];
                rows.swap(k, other);
                product = -product;
            }
            product *= pivot;
            let biased = product.l1_norm().to_bits() >> 52;
            product *= f64::from_bits((2046 - biased) << 52);
            exponent += biased as i32 - 1023;
        }
        (product, exponent)
    }

    /// The sum of each row of P|L||U|, with a relative error of at most 4γ.
    pub fn row_sums(&self) -> Vec<f64> {
        let add = |triangle: &Triangle, k: usize, factor: f64, sums: &mut [[f64; 4]]| {
            for (&place, quad) in triangle.column(k) {
                let (sum, sizes) = (&mut sums[place as usize], quad.sizes());
                (0..4).for_each(|l| sum[l] += factor * sizes[l]);
            }
        };
        let mut upper = vec![[0.0; 4]; self.rows.len().div_ceil(4)];
        for (k, &row) in self.rows.iter().enumerate() {
            upper[row / 4][row % 4] += self.pivots[k].l1_norm();
            add(&self.upper, k, 1.0, &mut upper);
        }
        let mut sums = upper.clone();
        for (k, &row) in self.rows.iter().enumerate() {
            add(&self.lower, k, upper[row / 4][row % 4], &mut sums);
        }
        sums.as_flattened()[..self.rows.len()].to_vec()
    }

    /// The solution of PLUx = b, for the entries of b with their rows.
    pub fn solve(&self, b: impl IntoIterator<Item = (usize, Complex64)>) -> Vec<Complex64> {
        let mut x = Entries(vec![Quad::default(); self.rows.len().div_ceil(4)]);
        b.into_iter().for_each(|(row, entry)| x.add(row, entry));
        let mut solution = vec![Complex64::ZERO; self.rows.len()];
        AvailableKernel::current().run(Solve(self, &mut x.0, &mut solution));
        solution
    }

    pub fn inverse_column(&self, j: usize) -> Vec<Complex64> {
        self.solve([(j, Complex64::ONE)])
    }

    /// The γ of the rounding bounds.
    pub fn gamma(&self) -> f64 {
        1.01 * (self.rows.len() + 16) as f64 * f64::EPSILON / 2.0
    }

    /// For each column of (PLU)⁻¹, a bound on the sum of its moduli, but for a relative error of 2γ. The two
    /// triangular solves leave a residual of at most 3γ ‖|L||U|‖ times the norm of their result, and the
    /// bounds are `None` unless that is below 1/2.
    pub fn inverse_norms(&self) -> Option<Vec<f64>> {
        let norm = |j: usize| {
            self.inverse_column(j)
                .iter()
                .map(|x| x.l1_norm())
                .sum::<f64>()
        };
        let norms = Vec::from_iter((0..self.rows.len()).map(norm));
        let most = norms.iter().fold(1.0, |most: f64, &norm| norm.max(most));
        let residual = 3.0 * self.gamma() * self.row_sums().iter().sum::<f64>() * most;
        let is_sound = residual < 0.5 && norms.iter().all(|norm| norm.is_finite());
        is_sound.then(|| norms.iter().map(|norm| norm / (1.0 - residual)).collect())
    }

    /// Bounds on the same sums for the exact inverse, from the moduli of the factors alone. They cost far
    /// less, and may be far too large. Their own relative error is at most 2nγ.
    pub fn comparison_norms(&self) -> Vec<f64> {
        let mut norms = vec![[0.0; 4]; self.rows.len().div_ceil(4)];
        let sum = |triangle: &Triangle, k: usize, norms: &[[f64; 4]]| {
            let mut sums = [0.0; 4];
            for (&place, Quad { re, im }) in triangle.column(k) {
                // The least term covers squares that underflow.
                let size = |l: usize| (re[l] * re[l] + im[l] * im[l] + 1e-300).sqrt();
                (0..4).for_each(|l| sums[l] += norms[place as usize][l] * size(l));
            }
            sums.iter().sum::<f64>()
        };
        for (k, &row) in self.rows.iter().enumerate() {
            norms[row / 4][row % 4] =
                (1.0 + sum(&self.upper, k, &norms)) / self.pivots[k].norm_sqr().sqrt();
        }
        for (k, &row) in self.rows.iter().enumerate().rev() {
            norms[row / 4][row % 4] += sum(&self.lower, k, &norms);
        }
        norms.as_flattened()[..self.rows.len()].to_vec()
    }

    /// The complex products that the elimination took.
    pub fn products(&self) -> f64 {
        let mut lengths = vec![0; self.rows.len().next_multiple_of(4)];
        for (k, &row) in self.rows.iter().enumerate() {
            lengths[row] = 4 * self.lower.column(k).count();
        }
        let quads = self.upper.pattern.places.iter().zip(&self.upper.quads);
        let lanes = quads.flat_map(|(&place, quad)| (4 * place as usize..).zip(quad.sizes()));
        lanes
            .filter(|lane| lane.1 > 0.0)
            .map(|lane| lengths[lane.0] as f64)
            .sum()
    }
}
