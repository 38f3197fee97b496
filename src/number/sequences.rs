//! Bernoulli numbers and rising factorials.

use super::{Ball, Jet};
use rug::{Integer, Rational};
use std::ops::Range;

/// B_i / i! for i < count, from the tangent numbers: B_2k = (−1)^(k−1) 2k T_k / (4^k (4^k − 1)).
/// The recurrence for T_k is that of Brent and Harvey (2011).
pub(crate) fn bernoulli(count: usize, precision: u32) -> Vec<Ball> {
    let half = count / 2;
    let mut tangent = vec![Integer::from(1); half + 1];
    for k in 2..=half {
        tangent[k] = Integer::from(&tangent[k - 1] * (k - 1));
    }
    for k in 2..=half {
        for j in k..=half {
            let (before, rest) = tangent.split_at_mut(j);
            rest[0] *= j - k + 2;
            rest[0] += &before[j - 1] * (j - k);
        }
    }
    let mut factorial = Integer::from(1);
    let term = |i: usize| {
        factorial *= i.saturating_sub(1).max(1);
        match i {
            0 => Ball::new(precision, 1),
            1 => Ball::new(precision, -0.5),
            _ if i % 2 == 1 => Ball::zero(precision),
            _ => {
                let divisor = ((Integer::from(1) << i) - 1u32) * &factorial;
                let size = (Ball::new(precision, &tangent[i / 2]) / Ball::new(precision, divisor))
                    .shifted(-(i as i32));
                if i % 4 == 2 { size } else { -size }
            }
        }
    };
    (0..count).map(term).collect()
}

/// B_i(u) / i! = Σ_k (B_k / k!) u^(i−k) / (i − k)!.
pub(crate) fn bernoulli_at(numbers: &[Ball], u: &Rational) -> Vec<Ball> {
    if *u == 0 {
        return numbers.to_vec();
    }
    let precision = numbers[0].precision();
    let u = Ball::new(precision, u);
    let mut powers = vec![Ball::new(precision, 1)];
    for k in 1..numbers.len() {
        powers.push(&(&powers[k - 1] * &u) / k as i64);
    }
    let polynomial = |i: usize| {
        let mut sum = Ball::zero(precision);
        (0..=i)
            .filter(|&k| !numbers[k].is_zero())
            .for_each(|k| sum.add_product(&numbers[k], &powers[i - k]));
        sum
    };
    (0..numbers.len()).map(polynomial).collect()
}

/// Rising factorials as quotients: (z + k)_j = at(k + j) / at(k) for every k in `range`.
pub(crate) struct Rising {
    pub range: Range<usize>,
    /// Products of z + i from i = `range.start` on.
    products: Vec<Jet>,
}

impl Rising {
    /// Covers k + j < count. Where some z + k is close to 0 a second run starts, so that no
    /// quotient divides by it.
    pub fn runs(z: &Jet, count: usize) -> Vec<Self> {
        let value = z.value().to_complex64();
        let nearest = (-value.re).round();
        let close = nearest >= 0.0 && value.im.abs() < 0.5;
        let split = if close {
            (nearest as usize).saturating_add(1).min(count)
        } else {
            count
        };
        let run = |range: Range<usize>| {
            let mut products = vec![Jet::constant(z.orders(), Ball::new(z.precision(), 1))];
            for i in range.start..count - 1 {
                products.push(&products[i - range.start] * &z.plus(i as i64));
            }
            Self { range, products }
        };
        [0..split, split..count]
            .into_iter()
            .filter(|range| !range.is_empty())
            .map(run)
            .collect()
    }

    pub fn at(&self, k: usize) -> &Jet {
        &self.products[k - self.range.start]
    }
}
