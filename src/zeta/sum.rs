//! The zeta sums: the first terms one by one, and the rest by the formula in `maclaurin`, which also
//! continues D_N in Z.

use super::maclaurin::Maclaurin;
use super::terms::{ZetaSum, binary_length};
use crate::number::{Ball, Jet, JetOrders, Linear, Mag};
use rayon::prelude::*;
use rug::Integer;

/// How closely the D_N are wanted: D_0 to `bits` bits of its first term, and each further one
/// `growth` times more closely in absolute terms.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub count: usize,
    pub bits: u32,
    pub growth: f64,
}

/// Past these, a sum would exhaust time or memory, and is left unbounded.
const MOST_DIRECT_TERMS: f64 = 1e7;
const LEAST_REAL_EXPONENT: f64 = -4000.0;

impl ZetaSum {
    /// Riemann's ζ(Z).
    pub fn riemann(exponent: Linear, orders: JetOrders) -> Jet {
        let bits = exponent.value.precision();
        let zero = Linear::constant(Ball::zero(bits));
        let sum = Self {
            first: 1,
            step: 1,
            offset: 0,
            exponent,
            factor: zero.clone(),
            per_bit: zero,
            orders,
        };
        sum.values(Demand {
            count: 1,
            bits,
            growth: 1.0,
        })
        .swap_remove(0)
    }

    pub fn values(&self, demand: Demand) -> Vec<Jet> {
        let z = self.exponent.value.to_complex64();
        // The Euler–Maclaurin terms fall to about exp(−2π m/q) before they grow; the rest of the
        // rule is empirical.
        let reach = f64::from(demand.bits) / 5.0
            + z.norm() / 2.0
            + 2.0 * demand.growth.min(16.0)
            + self.orders.total as f64;
        if !(0.0..=MOST_DIRECT_TERMS).contains(&reach) || z.re < LEAST_REAL_EXPONENT {
            let unbounded = Jet::from_fn(self.orders, |_| Ball::unbounded(demand.bits.max(2)));
            return vec![unbounded; demand.count];
        }
        let base = |m: u64| m.saturating_add_signed(self.offset);
        let direct = (reach as u64 + 4).saturating_sub(base(self.first) / self.step);
        let rest = self.first + direct * self.step;
        // Past the edge of convergence the terms grow, and cancel.
        let swell = (1.0 - z.re).max(0.0) * (base(rest) as f64 / base(self.first) as f64).log2();
        // Each order of a jet divides once more by numbers as small as 1/4.
        let guard = 24 + 2 * self.orders.total as u32;
        let precision = demand.bits + guard + swell.min(1e6) as u32;
        let fine = Self {
            exponent: self.exponent.refined(precision),
            factor: self.factor.refined(precision),
            per_bit: self.per_bit.refined(precision),
            ..*self
        };
        let scale = self.term(&self.first.into(), 64).value().size().exponent();
        let tolerance =
            |n: usize| scale - i64::from(demand.bits) - (n as f64 * demand.growth.log2()) as i64;
        // Each direct term may be off by four units.
        let spare = (binary_length(direct) + 4).max(16);
        let unit = tolerance(0).min(tolerance(demand.count)) - spare;
        let head = || fine.direct(direct, demand.count, unit, precision);
        let tail = || Maclaurin::new(&fine, rest, precision).values(demand.count, tolerance);
        // In double precision, waking a thread takes longer than the sums.
        let (mut sums, tails) = if demand.bits <= 64 {
            (head(), tail())
        } else {
            rayon::join(head, tail)
        };
        sums.iter_mut()
            .zip(&tails)
            .for_each(|(sum, tail)| *sum = &*sum + tail);
        sums
    }

    /// The first `terms` terms of each sum, in integer multiples of 2^unit. A term is rounded to
    /// within 1 in each part; each division adds at most 1 to half of its error, or is exact.
    fn direct(&self, terms: u64, count: usize, unit: i64, precision: u32) -> Vec<Jet> {
        let ms: Vec<u64> = (0..terms).map(|k| self.first + k * self.step).collect();
        let jets: Vec<Jet> = ms
            .par_iter()
            .with_min_len(32)
            .map(|&m| self.term(&m.into(), precision))
            .collect();
        let largest = jets
            .iter()
            .flat_map(Jet::terms)
            .map(|x| x.size().exponent())
            .max()
            .unwrap_or(unit);
        let unit = unit
            .max(largest - 16 * i64::from(precision))
            .clamp(-1 << 29, 1 << 29);
        let bases: Vec<u64> = ms
            .iter()
            .map(|m| m.saturating_add_signed(self.offset))
            .collect();
        let column = |index: usize| {
            let starts: Vec<&Ball> = jets.iter().map(|jet| &jet.terms()[index]).collect();
            power_sums(&starts, &bases, count, unit as i32, precision)
        };
        let columns: Vec<Vec<Ball>> = (0..self.orders.len()).into_par_iter().map(column).collect();
        (0..count)
            .map(|n| {
                Jet::from_fn(self.orders, |order| {
                    columns[self.orders.index(order)][n].clone()
                })
            })
            .collect()
    }
}

/// Σ_k starts[k] / bases[k]^N for N < count.
fn power_sums(
    starts: &[&Ball],
    bases: &[u64],
    count: usize,
    unit: i32,
    precision: u32,
) -> Vec<Ball> {
    let part = |of: &dyn Fn(&Ball) -> rug::Float| {
        let mut sums = vec![Integer::new(); count];
        for (start, &base) in starts.iter().zip(bases) {
            let mut term = (of(start) >> unit).to_integer().unwrap_or_default();
            for sum in &mut sums {
                if term.is_zero() {
                    break;
                }
                *sum += &term;
                term /= base;
            }
        }
        sums.into_iter()
            .map(|sum| Ball::new(precision, sum).shifted(unit))
    };
    let mut sums: Vec<Ball> = part(&|z| z.re().clone()).collect();
    if starts.iter().any(|z| !z.is_real()) {
        let imaginary = part(&|z| z.imaginary_part().re().clone());
        sums.iter_mut()
            .zip(imaginary)
            .for_each(|(sum, im)| *sum += &(im * Ball::i(precision)));
    }
    let inexact = starts.iter().filter(|z| !z.is_zero()).count();
    let rounding = Mag::new(4.0 * inexact as f64).shifted(unit.into());
    let shrink = Mag::ONE / Ball::new(64, bases.first().copied().unwrap_or(1)).below();
    let mut radius: Mag = starts.iter().map(|z| z.radius()).sum();
    let widen = |sum: Ball| {
        let sum = sum.widened(radius + rounding);
        radius = radius * shrink;
        sum
    };
    sums.into_iter().map(widen).collect()
}
