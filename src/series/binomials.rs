//! The binomials ρ_N = (z)_N / N!, with z = 2s, as jets in s. They are needed only as quotients
//! ρ_N / ρ_k with N ≥ k. Where some z + k is close to 0 a second run of k starts, so that no
//! quotient divides by it.

use super::parameters::{Parameters, norm};
use crate::number::{Ball, Jet, Mag, MultiIndex, Rising};
use crate::plan::Taper;
use std::ops::Range;

/// One run of k, with ρ scaled to be 1 at its start.
pub(super) struct Binomials {
    /// ρ_N, or 0 before the run.
    pub upper: Vec<Jet>,
    /// 1/ρ_k, or 0 outside the run.
    pub lower: Vec<Jet>,
}

/// The factor z + k of a rising factorial. A whole one multiplies and divides in linear time.
enum Factor {
    Whole(i64),
    Any(Ball),
}

impl Factor {
    fn new(z: &Ball, k: usize, precision: u32) -> Self {
        match z.to_small_integer() {
            Some(z) => Self::Whole(i64::from(z) + k as i64),
            None => Self::Any((z + k as i64).with_precision(precision)),
        }
    }

    fn times(&self, x: &Ball) -> Ball {
        match self {
            Self::Whole(n) => x * *n,
            Self::Any(z) => x * z,
        }
    }

    fn divides(&self, x: &Ball) -> Ball {
        match self {
            Self::Whole(n) => x / *n,
            Self::Any(z) => x / z,
        }
    }
}

/// The orders of the next jet, from those of the last, z + k and k + 1.
type Step<'a> = &'a dyn Fn(&[Ball], &Factor, i64) -> Vec<Ball>;

impl Binomials {
    /// The runs that cover N < count.
    pub fn runs(at: &Parameters, count: usize, taper: Taper) -> Vec<Self> {
        Rising::ranges(&at.s.mul_2exp(1), count)
            .map(|range| Self::new(at, range, count, taper))
            .collect()
    }

    fn new(at: &Parameters, range: Range<usize>, count: usize, taper: Taper) -> Self {
        let (z, orders) = (at.s.mul_2exp(1), at.in_s());
        // dz = 2^rate σ.
        let rate = 1 - at.shift(MultiIndex::S);
        let sequence = |end: usize, next: Step| {
            let zero = Jet::constant(orders, Ball::zero(2));
            let mut jets = vec![zero.clone(); range.start];
            jets.push(Jet::constant(orders, Ball::new(taper.precision(0), 1)));
            for k in range.start..end - 1 {
                let last = jets[k].map(|x| x.with_precision(taper.precision(k)));
                let factor = Factor::new(&z, k, taper.precision(k));
                let mut terms = next(last.terms(), &factor, k as i64 + 1).into_iter();
                jets.push(Jet::from_fn(orders, |_| {
                    terms.next().expect("one for each order")
                }));
            }
            jets.resize(count, zero);
            jets
        };
        let rising = |last: &[Ball], factor: &Factor, k: i64| {
            let term = |i: usize| match i {
                0 => &factor.times(&last[0]) / k,
                _ => &(factor.times(&last[i]) + last[i - 1].mul_2exp(rate)) / k,
            };
            (0..last.len()).map(term).collect()
        };
        let falling = |last: &[Ball], factor: &Factor, k: i64| {
            let mut terms = vec![factor.divides(&(&last[0] * k))];
            for (i, x) in last.iter().enumerate().skip(1) {
                terms.push(factor.divides(&(x * k - terms[i - 1].mul_2exp(rate))));
            }
            terms
        };
        Self {
            upper: sequence(count, &rising),
            lower: sequence(range.end, &falling),
        }
    }

    /// The largest norm of a ρ_N with N < count.
    pub fn largest(&self, count: usize) -> Mag {
        Mag::largest(self.upper[..count].iter().map(|jet| norm(jet.terms())))
    }
}
