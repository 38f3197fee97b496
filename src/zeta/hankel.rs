//! Hankel products of balls, y_N = Σ_i x_i h_{N+i}, for eight N at a time.
//!
//! The kernel gets only the midpoints. The radii are carried here, lane by lane, because the y_N of
//! one pack differ too much in size to share one.

use crate::kernel::{LANES, Pack, Sum, Vector, windows};
use crate::number::{Ball, Mag, Tally};

/// The midpoints of some balls as the kernel takes them, with the size and the radius of each.
pub(super) struct Split<T> {
    midpoints: T,
    bounds: Vec<(Mag, Mag)>,
}

impl<T> Split<T> {
    fn new<'a>(balls: impl Iterator<Item = &'a Ball>, pack: impl FnOnce(&[Ball]) -> T) -> Self {
        let split = |x: &Ball| {
            let (midpoint, size) = if x.is_finite() {
                (x.clone().mid(), x.size())
            } else {
                (Ball::zero(2), Mag::ZERO)
            };
            (midpoint, (size, x.radius()))
        };
        let (midpoints, bounds): (Vec<Ball>, _) = balls.map(split).unzip();
        Self {
            midpoints: pack(&midpoints),
            bounds,
        }
    }
}

impl Split<Vector> {
    /// The x_i, to `bits` bits each.
    pub fn vector(x: &[Ball], bits: i64) -> Self {
        Self::new(x.iter(), |x| Vector::floating(x, bits))
    }
}

impl Split<Vec<Pack>> {
    /// The h_k, to `bits` bits each.
    pub fn matrix<'a>(h: impl Iterator<Item = &'a Ball>, bits: i64) -> Self {
        Self::new(h, |h| windows(h, bits))
    }

    /// The sums over i < `terms` for eight N from `first` on, to within about 2^accuracy. Past the
    /// end, h is 0.
    pub fn product(
        &self,
        x: &Split<Vector>,
        (first, terms): (usize, usize),
        accuracy: i64,
        precision: u32,
    ) -> [Ball; LANES] {
        let mut sum = Sum::new(accuracy);
        for (i, window) in self.midpoints[first..].iter().take(terms).enumerate() {
            if !x.bounds[i].0.is_zero() {
                sum.add_scaled(window, &x.midpoints[i / LANES].scalar(i % LANES));
            }
        }
        let midpoints = sum.finish();
        std::array::from_fn(|lane| {
            let mut radius = Tally::new(accuracy);
            let pairs = x.bounds[..terms]
                .iter()
                .zip(self.bounds.iter().skip(first + lane));
            for (&(x, dx), &(h, dh)) in pairs.filter(|((x, dx), _)| !(*x + *dx).is_zero()) {
                radius.add(x + dx, dh);
                radius.add(dx, h);
            }
            match radius.total(0.0) {
                radius if radius.is_finite() => midpoints.lane(lane, precision).widened(radius),
                _ => Ball::unbounded(precision),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::tests::{FINE, ball, holds, point, precision, seeded};
    use rand::RngExt;
    use rug::Complex;

    fn product(x: &[Ball], h: &[Ball], first: usize, accuracy: i64) -> [Ball; LANES] {
        let (matrix, vector) = (Split::matrix(h.iter(), 600), Split::vector(x, 600));
        matrix.product(&vector, (first, x.len()), accuracy, 600)
    }

    #[test]
    fn products_hold_those_of_any_points() {
        let random = &mut seeded(1);
        for _ in 0..300 {
            let [x, h] = [random.random_range(1..20), 24].map(|length| {
                let any = |_| {
                    let (precision, top) = (precision(random), random.random_range(-60..60));
                    ball(random, precision, top)
                };
                (0..length).map(any).collect::<Vec<Ball>>()
            });
            let first = random.random_range(0..10);
            let lanes = product(&x, &h, first, random.random_range(-400..100));
            let [x, h] = [x, h].map(|v| v.iter().map(|z| point(random, z)).collect::<Vec<_>>());
            for (lane, y) in lanes.iter().enumerate() {
                let terms = x.iter().zip(&h[first + lane..]);
                let sum = terms.fold(Complex::new(FINE), |sum, (x, h)| sum + x * h);
                assert!(y.is_finite() && holds(y, &sum));
            }
        }
    }

    #[test]
    fn a_pole_spoils_only_the_sums_that_have_it() {
        let mut h: Vec<Ball> = (0..10).map(|k| Ball::new(64, k)).collect();
        h[3] = Ball::unbounded(64);
        let x = [1, 0, 2].map(|k| Ball::new(64, k));
        for (n, y) in product(&x, &h, 0, -100).iter().enumerate() {
            if n == 1 || n == 3 {
                assert!(!y.is_finite());
            } else {
                assert!(y.contains(&Ball::new(64, 3 * n + 4)) && y.radius() < Mag::two_to(-90));
            }
        }
    }
}
