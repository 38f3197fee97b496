//! Rising factorials (z + k)_j = (z + k)(z + k + 1)⋯(z + k + j − 1) of a jet z, for many k and j at
//! once.

use super::{Ball, Jet};
use std::ops::Range;

/// A table of partial products, whose quotients are the rising factorials: (z + k)_j = at(k +
/// j)/at(k), for every k in `range`.
pub(crate) struct Rising {
    pub range: Range<usize>,
    /// Products of z + i from i = `range.start` on.
    products: Vec<Jet>,
}

impl Rising {
    /// Tables whose ranges together cover all k below `count`, for k + j < count. If some z + k is
    /// close to 0, a second table starts just after it, so that no quotient divides by that factor.
    pub fn runs(z: &Jet, count: usize) -> Vec<Self> {
        let run = |range: Range<usize>| {
            let mut products = vec![Jet::constant(z.orders(), Ball::new(z.precision(), 1))];
            for i in range.start..count - 1 {
                products.push(&products[i - range.start] * &z.plus(i as i64));
            }
            Self { range, products }
        };
        Self::ranges(z.value(), count).map(run).collect()
    }

    /// The ranges of those tables.
    pub fn ranges(z: &Ball, count: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let z = z.to_complex64();
        let nearest = (-z.re).round();
        let split = match nearest >= 0.0 && z.im.abs() < 0.5 {
            true => (nearest as usize).saturating_add(1).min(count),
            false => count,
        };
        let ranges = [0..split, split..count].into_iter();
        ranges.filter(|range| !range.is_empty())
    }

    /// The product of z + i over `range.start` ≤ i < k.
    pub fn at(&self, k: usize) -> &Jet {
        &self.products[k - self.range.start]
    }
}
