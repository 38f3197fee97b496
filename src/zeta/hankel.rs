//! Hankel products of balls, y_N = Σ_i x_i h_{N+i}.
//!
//! The kernel multiplies only the midpoints. The radii are bounded here, for each y_N separately,
//! because the eight y_N of one pack differ too much in size to share one radius.

use crate::kernel::{Hankel, LANES, Vector, par_map};
use crate::number::{Ball, ErrorSum, Mag};

/// How closely one y_N is wanted: to within about 2^accuracy, in a ball of that precision.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub accuracy: i64,
    pub precision: u32,
}

/// A sequence of balls, split into what the kernel multiplies and what bounds the error.
struct MidpointsAndBounds {
    /// The midpoints, scaled as [`new`](Self::new) says.
    midpoints: Vector,
    /// For each ball, a bound on the modulus of its unscaled midpoint, and its radius.
    bounds: Vec<(Mag, Mag)>,
}

impl MidpointsAndBounds {
    /// The k-th midpoint is multiplied by 2^(slope · k), and is kept to `bits` bits.
    fn new<'a>(balls: impl Iterator<Item = &'a Ball>, slope: i32, bits: i64) -> Self {
        let split = |(k, x): (i32, &Ball)| match x.is_finite() {
            true => (x.clone().mid().mul_2exp(slope * k), (x.size(), x.radius())),
            false => (Ball::zero(2), (Mag::ZERO, x.radius())),
        };
        let (midpoints, bounds): (Vec<Ball>, _) = (0..).zip(balls).map(split).unzip();
        Self {
            midpoints: Vector::floating(&midpoints, bits),
            bounds,
        }
    }
}

/// One y_N for each tolerance, where h is 0 past its end. The x_i must fall by a factor of about
/// 2^slope each. That decay is moved from x to h, so that both suit fixed point. Each entry is kept to
/// `bits` bits.
pub(super) fn hankel_sums<'a>(
    (x, slope): (&[Ball], i32),
    h: impl Iterator<Item = &'a Ball>,
    tolerances: &[Tolerance],
    bits: i64,
) -> Vec<Ball> {
    let x = MidpointsAndBounds::new(x.iter(), slope, bits);
    let h = MidpointsAndBounds::new(h, -slope, bits);
    let scaled =
        |(n, tolerance_of): (i64, &Tolerance)| tolerance_of.accuracy - i64::from(slope) * n;
    let accuracies: Vec<i64> = (0..).zip(tolerances).map(scaled).collect();
    let finest = |lanes: &[i64]| lanes.iter().copied().fold(i64::MAX, i64::min);
    let accuracies: Vec<i64> = accuracies.chunks(LANES).map(finest).collect();
    let midpoints = Hankel::new(h.midpoints).product(&x.midpoints, &accuracies, usize::MAX);
    let present = x
        .bounds
        .iter()
        .enumerate()
        .filter(|(_, (x, dx))| !(*x + *dx).is_zero());
    let present: Vec<_> = present.map(|(i, &(x, dx))| (i, x + dx, dx)).collect();
    par_map(
        tolerances.len(),
        tolerances.len() * present.len() / 8,
        |n| {
            let Tolerance {
                accuracy,
                precision,
            } = tolerances[n];
            let mut radius = ErrorSum::new(accuracy);
            for &(i, x, dx) in &present {
                let Some(&(h, dh)) = h.bounds.get(n + i) else {
                    break;
                };
                radius.add_small(x, dh);
                radius.add_small(dx, h);
            }
            let sum = midpoints[n / LANES]
                .lane(n % LANES, precision)
                .mul_2exp(slope * n as i32);
            match radius.total(0.0) {
                radius if radius.is_finite() => sum.widened(radius),
                _ => Ball::unbounded(precision),
            }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::tests::{FINE, ball, holds, point, precision, seeded};
    use rand::RngExt;
    use rug::Complex;

    fn product(x: &[Ball], h: &[Ball], first: usize, accuracy: i64) -> Vec<Ball> {
        let tolerances = vec![
            Tolerance {
                accuracy,
                precision: 600
            };
            first + LANES
        ];
        hankel_sums((x, first as i32 % 5 - 2), h.iter(), &tolerances, 600).split_off(first)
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
