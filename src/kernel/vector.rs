//! Vectors of packs, and the sharing of work among threads.

use super::{pack::Pack, row::LANES, scalar::Scalar, sum::Sum};
use crate::number::{Approx, Ball, Mag};
use nalgebra::DVector;
use num_complex::Complex64;
use rayon::prelude::*;
use std::ops::Deref;

/// Maps `f` over `0..count`, on all threads if the job is large enough to be worth waking them. `work`
/// is a rough count of the limb products in the whole job.
pub(crate) fn par_map<T: Send>(
    count: usize,
    work: usize,
    f: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    const WORTH_SHARING: usize = 1 << 13;
    let f = |k| {
        crate::control::unwind_if_abandoned();
        f(k)
    };
    if work < WORTH_SHARING || rayon::current_num_threads() == 1 {
        (0..count).map(f).collect()
    } else {
        (0..count).into_par_iter().with_max_len(1).map(f).collect()
    }
}

/// For each k, the pack of the entries k to k + 7, each kept to `bits` bits. These are the columns of
/// a Hankel matrix.
pub(crate) fn windows(entries: &[Ball], bits: i64) -> Vec<Pack> {
    let single = |x: &Ball| {
        let accuracy = (x.size().exponent() - bits).max(x.radius().exponent());
        Pack::from_balls(std::slice::from_ref(x), accuracy)
    };
    let (entries, none): (Vec<Pack>, _) = (entries.iter().map(single).collect(), Pack::default());
    (0..entries.len())
        .map(|k| Pack::gather(|lane| (entries.get(k + lane).unwrap_or(&none), 0, false)))
        .collect()
}

/// A sequence of numbers in packs of eight. Entries past the end count as exact zeros.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Vector(Vec<Pack>);

impl Vector {
    /// Balls rounded to about 2^accuracy.
    pub fn from_balls(balls: &[Ball], accuracy: i64) -> Self {
        balls
            .chunks(LANES)
            .map(|chunk| Pack::from_balls(chunk, accuracy))
            .collect()
    }

    /// Approximate numbers rounded to about 2^accuracy. The rounded values are taken as exact, with no
    /// radius.
    pub fn from_guesses(guesses: impl IntoIterator<Item = Approx>, accuracy: i64) -> Self {
        let balls: Vec<Ball> = guesses.into_iter().map(Ball::from).collect();
        Self::from_balls(&balls, accuracy).chopped(Mag::ZERO)
    }

    /// The k-th standard basis vector.
    pub fn unit(k: usize) -> Self {
        let entries = Vec::from_iter((0..=k).map(|j| Ball::new(2, u8::from(j == k))));
        Self::from_balls(&entries, 0)
    }

    /// Balls in which each pack has its own accuracy: `bits` bits of its smallest entry that is not 0,
    /// but no more than twice that many bits of its largest.
    pub fn floating(balls: &[Ball], bits: i64) -> Self {
        let pack = |chunk: &[Ball]| {
            let sizes = chunk.iter().map(Ball::size).filter(|size| !size.is_zero());
            let exponents = sizes.map(Mag::exponent);
            let floor = exponents.clone().max().unwrap_or(0) - bits;
            let least = exponents.min().unwrap_or(0).max(floor);
            Pack::from_balls(chunk, least - bits)
        };
        balls.chunks(LANES).map(pack).collect()
    }

    /// Σ factor · vector, to within about 2^accuracy.
    pub fn combination(terms: &[(&Ball, &Self)], accuracy: i64) -> Self {
        let scalar = |(factor, vector): &(&Ball, &Self)| {
            // A factor is rounded as far as its vector allows, but never above its own size, which a
            // vector of zeros would otherwise allow.
            let unit = (accuracy - vector.abs_upper().exponent()).min(factor.size().exponent());
            Pack::from_balls(std::slice::from_ref(factor), unit)
        };
        let scalars: Vec<Pack> = terms.iter().map(scalar).collect();
        let factors: Vec<Scalar> = scalars.iter().map(|pack| pack.scalar(0)).collect();
        let packs = terms.iter().map(|(_, v)| v.packs()).max().unwrap_or(0);
        let limbs = |pack: &Pack| pack.re.limbs.len();
        let work = terms
            .iter()
            .zip(&scalars)
            .map(|((_, v), scalar)| limbs(scalar) * v.iter().map(limbs).sum::<usize>());
        Self(par_map(packs, work.sum(), |p| {
            let mut sum = Sum::new(accuracy);
            for ((_, vector), factor) in terms.iter().zip(&factors) {
                if let Some(pack) = vector.get(p) {
                    sum.add_scaled(pack, factor);
                }
            }
            sum.finish()
        }))
    }

    /// self + factor · other, to within about 2^accuracy.
    pub fn plus(&self, factor: &Ball, other: &Self, accuracy: i64) -> Self {
        Self::combination(&[(&Ball::one(), self), (factor, other)], accuracy)
    }

    /// The product of a matrix and a vector, Σ_k coefficients[k] · columns[k], to within about
    /// 2^accuracy. Coefficients past the last column are ignored.
    pub fn mix(columns: &[Self], coefficients: &Self, accuracy: i64) -> Self {
        let columns = &columns[..columns.len().min(coefficients.len())];
        let packs = columns.iter().map(Self::packs).max().unwrap_or(0);
        let coefficients = coefficients.scalars();
        Self(par_map(packs, packs * columns.len() * 16, |p| {
            let mut sum = Sum::new(accuracy);
            for (column, coefficient) in columns.iter().zip(&coefficients) {
                if let Some(pack) = column.get(p) {
                    sum.add_scaled(pack, coefficient);
                }
            }
            sum.finish()
        }))
    }

    /// Each entry, prepared as a factor for whole packs.
    pub fn scalars(&self) -> Vec<Scalar<'_>> {
        (0..self.len())
            .map(|k| self[k / LANES].scalar(k % LANES))
            .collect()
    }

    pub fn entry(&self, k: usize, precision: u32) -> Ball {
        self.get(k / LANES).map_or_else(
            || Ball::zero(precision),
            |pack| pack.lane(k % LANES, precision),
        )
    }

    /// The number of entries, which is always a multiple of eight.
    pub fn len(&self) -> usize {
        self.0.len() * LANES
    }

    /// The number of packs.
    pub fn packs(&self) -> usize {
        self.0.len()
    }

    pub fn into_packs(self) -> Vec<Pack> {
        self.0
    }

    pub fn to_balls(&self, precision: u32) -> Vec<Ball> {
        (0..self.len()).map(|k| self.entry(k, precision)).collect()
    }

    /// The midpoints divided by 2^scale, in double precision.
    pub fn approx(&self, scale: i64) -> Vec<Complex64> {
        self.iter().flat_map(|pack| pack.approx(scale)).collect()
    }

    /// The real parts of the same.
    pub fn approx_real(&self, scale: i64) -> DVector<f64> {
        DVector::from_vec(self.approx(scale).iter().map(|z| z.re).collect())
    }

    /// The exact vector with about these entries times 2^scale, for entries of at most about 1.
    pub fn from_doubles(entries: &DVector<f64>, scale: i64) -> Self {
        let entries = entries.iter().map(|&x| Approx::scaled(x.into(), scale));
        Self::from_guesses(entries, scale - 52)
    }

    /// The place of the entry whose real part is about the largest in modulus.
    pub fn approx_largest(&self) -> usize {
        self.approx_real(self.size().exponent()).iamax()
    }

    /// An upper bound on the moduli of the midpoints.
    pub fn size(&self) -> Mag {
        Mag::largest(self.iter().map(Pack::size))
    }

    /// An upper bound on the moduli of the entries.
    pub fn abs_upper(&self) -> Mag {
        Mag::largest(self.iter().map(Pack::abs_upper))
    }

    /// An upper bound on Σ |entry_k| ν^k, for ν ≥ 1.
    pub fn norm(&self, nu: Mag) -> Mag {
        self.bounds()
            .rev()
            .fold(Mag::ZERO, |norm, bound| norm * nu + bound)
    }

    /// An upper bound on the modulus of each entry.
    pub fn bounds(&self) -> impl DoubleEndedIterator<Item = Mag> {
        (0..self.len()).map(|k| self[k / LANES].size_at(k % LANES) + self[k / LANES].radius())
    }

    /// The midpoints as exact numbers, without the packs at the end whose size is at most `noise`.
    pub fn chopped(mut self, noise: Mag) -> Self {
        while self.0.last().is_some_and(|pack| pack.size() <= noise) {
            self.0.pop();
        }
        self.mid()
    }

    /// The midpoints as exact numbers.
    pub fn mid(self) -> Self {
        self.0.into_iter().map(Pack::mid).collect()
    }

    /// The same vector, with zeros appended until it has at least `length` entries.
    pub fn padded(mut self, length: usize) -> Self {
        self.0
            .resize(self.0.len().max(length.div_ceil(LANES)), Pack::default());
        self
    }

    /// The vector with `error` added to the radius of every entry.
    pub fn widened(self, error: Mag) -> Self {
        self.0.into_iter().map(|pack| pack.widened(error)).collect()
    }

    /// The number of entries up to the last whose midpoint is not 0.
    pub fn used(&self) -> usize {
        (0..self.len())
            .rfind(|k| !self[k / LANES].size_at(k % LANES).is_zero())
            .map_or(0, |k| k + 1)
    }

    /// Whether no entry has a radius.
    pub fn is_exact(&self) -> bool {
        self.iter().all(|pack| pack.radius().is_zero())
    }
}

impl Deref for Vector {
    type Target = [Pack];
    fn deref(&self) -> &[Pack] {
        &self.0
    }
}

impl From<Vec<Pack>> for Vector {
    fn from(packs: Vec<Pack>) -> Self {
        Self(packs)
    }
}

impl FromIterator<Pack> for Vector {
    fn from_iter<I: IntoIterator<Item = Pack>>(packs: I) -> Self {
        Self(packs.into_iter().collect())
    }
}
