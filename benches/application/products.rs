//! A trial of H_1 by two quasi-linear polynomial products, in Taylor series at x = 1/2.
//!
//! A Taylor shift gives g = Σ b_k x^k, and coefficient j of Hg is then
//! ((−1)^j / j!) Σ_k (b_k / (k + 1)!) (k + j + 1)! Z(k + j + 2), with Z(N) = Σ_m (m + 1/2)^−N.
//! Both are convolutions, which Kronecker substitution hands to GMP's FFT. The time does not depend
//! on how many branches Z sums, so a few stand for all, and the result can be checked directly.

use rug::{Float, Integer, integer::Order};

const BRANCHES: u32 = 4;

pub struct Trial {
    bits: u32,
    /// The Taylor coefficients of 1/(1 + x), the factorials, and (N + 1)! Z(N + 2).
    g: Vec<Float>,
    factorials: Vec<Float>,
    hankel: Vec<Float>,
}

impl Trial {
    pub fn new(digits: u32) -> Self {
        let bits = (f64::from(digits) * std::f64::consts::LOG2_10) as u32 + 32;
        // The series gains a factor of 3 a term on [0, 1].
        let n = (f64::from(bits) / 3f64.log2()) as usize;
        let sequence = |first: f64, length: usize, step: &dyn Fn(Float, u32) -> Float| {
            let mut x = Float::with_val(bits, first);
            (1..=length as u32)
                .map(|k| {
                    x = step(x.clone(), k);
                    x.clone()
                })
                .collect::<Vec<_>>()
        };
        let mut hankel = vec![Float::new(bits); 2 * n];
        for odd in (1..=BRANCHES).map(|m| 2 * m + 1) {
            let terms = sequence(2.0, 2 * n, &|x, k| x * (2 * k) / odd);
            hankel
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term / odd);
        }
        Self {
            bits,
            g: sequence(-1.0, n, &|x, _| x * -2 / 3),
            factorials: sequence(1.0, n + 1, &|x, k| x * (k - 1).max(1)),
            hankel,
        }
    }

    pub fn apply(&self) -> Vec<Float> {
        let (n, f) = (self.g.len(), &self.factorials);
        let tolerance = |j: usize| log2(&f[j]) - f64::from(self.bits);
        let scaled: Vec<Float> = (0..n).rev().map(|k| self.g[k].clone() * &f[k]).collect();
        let shift: Vec<Float> = (0..n)
            .map(|i| signed(f[i].clone().recip() >> i, i))
            .collect();
        let b = convolve(&scaled, &shift, 0..n, |i| tolerance(n - 1 - i));
        let scaled: Vec<Float> = b
            .into_iter()
            .zip((0..n).rev())
            .map(|(b, k)| b / &f[k] / &f[k + 1])
            .collect();
        let c = convolve(&scaled, &self.hankel, n - 1..2 * n - 1, |i| {
            tolerance(i + 1 - n) + (i + 1 - n) as f64
        });
        c.into_iter()
            .enumerate()
            .map(|(j, c)| signed(c / &f[j], j))
            .collect()
    }

    /// At x = 0 the branches give Σ 1/(m (m + 1)) = 1 − 1/(BRANCHES + 1).
    pub fn correct_digits(&self, image: &[Float]) -> f64 {
        let value = image
            .iter()
            .rev()
            .fold(Float::new(self.bits), |sum, c| sum / -2 + c);
        -log2(&(value * (BRANCHES + 1) - BRANCHES)).max(-f64::from(self.bits))
            * std::f64::consts::LOG10_2
    }
}

fn signed(x: Float, k: usize) -> Float {
    if k.is_multiple_of(2) { x } else { -x }
}

fn log2(x: &Float) -> f64 {
    x.get_exp().map_or(f64::NEG_INFINITY, f64::from)
}

/// The coefficients `wanted` of uv, each to within 2^tolerance. The variable is first scaled by the
/// power of 2 that makes the integers shortest.
fn convolve(
    u: &[Float],
    v: &[Float],
    wanted: std::ops::Range<usize>,
    tolerance: impl Fn(usize) -> f64,
) -> Vec<Float> {
    let top = |x: &[Float], r: f64| {
        x.iter()
            .enumerate()
            .map(|(k, x)| log2(x) + r * k as f64)
            .fold(f64::MIN, f64::max)
    };
    let width = |r: f64| {
        top(u, r) + top(v, r)
            - wanted
                .clone()
                .map(|i| tolerance(i) + r * i as f64)
                .fold(f64::MAX, f64::min)
    };
    let r = (-24..=24)
        .min_by_key(|&r| width(r.into()) as i64)
        .unwrap_or(0);
    let bits = width(r.into()) as i32 + 20;
    let words = (2 * bits as usize + 24).div_ceil(64);
    let (slot, units) = (
        64 * words as u32,
        [u, v].map(|x| top(x, r.into()) as i32 - bits),
    );
    // Each slot borrows from the next when its coefficient is negative.
    let pack = |x: &[Float], unit: i32| {
        let (mut all, mut carry) = (vec![0u64; words * x.len()], Integer::new());
        for ((k, x), chunk) in (0..).zip(x).zip(all.chunks_mut(words)) {
            carry += (x.clone() << (r * k - unit))
                .to_integer()
                .unwrap_or_default();
            carry
                .clone()
                .keep_bits(slot)
                .write_digits(chunk, Order::Lsf);
            carry >>= slot;
        }
        Integer::from_digits(&all, Order::Lsf) + (carry << (64 * all.len()))
    };
    let product = pack(u, units[0]) * pack(v, units[1]);
    let (negative, all) = (product < 0, product.to_digits::<u64>(Order::Lsf));
    let coefficient = |i: usize| {
        let chunk = all.chunks(words).nth(i).unwrap_or_default();
        let n = Integer::from_digits(chunk, Order::Lsf).keep_signed_bits(slot);
        signed(
            Float::with_val(u[0].prec(), n) << (units[0] + units[1] - r * i as i32),
            negative.into(),
        )
    };
    wanted.map(coefficient).collect()
}
