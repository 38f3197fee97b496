//! Rising factorials.

use super::{Ball, Jet};
use std::ops::Range;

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
