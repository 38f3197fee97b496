//! The Euler–Maclaurin formula for the zeta sums. For 0 ≤ u < 1 and σ = Re Z,
//!
//! ```text
//! Σ_{n≥0} (x + (n + u) q)^(−Z) = x^(1−Z) / (q (Z − 1)) + Σ_{i=1..I} b_i(u) (Z)_{i−1} x^(1−Z−i) + R,
//! b_i(u) = (−1)^i q^(i−1) B_i(u) / i!,
//! |R| ≤ (4/q) (q/2π)^I |(Z)_I| x^(1−σ−I),   if σ + I ≥ 2.
//! ```
//!
//! Call that sum, over the members from x on, F(x). With a weight y^ℓ(m) and k₀ = ℓ(x), Abel
//! summation gives y^k₀ F(x) + Σ_{k≥k₀} (y − 1) y^k F(2^k). The u of F(2^k) is periodic in k, so
//! each term of the formula sums over k as a few geometric series.

use super::bernoulli::{bernoulli, bernoulli_at};
use super::hankel::{Tolerance, hankel_sums};
use super::remainder::{Remainder, Truncation};
use super::terms::{ZetaSum, binary_length, power};
use crate::kernel::par_map;
use crate::number::{Ball, Jet, Linear, Mag, Rising};
use rug::Rational;
use std::ops::Range;

/// The part of a zeta sum from one member on, which the formula evaluates.
pub(super) struct EulerMaclaurin<'a> {
    pub sum: &'a ZetaSum,
    /// The first m that is summed here.
    pub from: u64,
    precision: u32,
    /// Whether the terms have a weight y^ℓ(m), so that Abel summation over the powers of 2 is needed.
    pub dyadic: bool,
    /// An N for which the pole term exp(A)/(q (Z + N − 1)) is to be left out of D_N. This needs B = 0.
    pole: Option<usize>,
}

/// The terms i ≥ 1 of one F, or of one geometric series of them: the term i of D_N is
/// coefficients[i] · (Z + N)_{i−1} · weights[N + i − 1].
struct Expansion {
    coefficients: Vec<Ball>,
    weights: Vec<Jet>,
}

impl<'a> EulerMaclaurin<'a> {
    pub fn new(sum: &'a ZetaSum, from: u64, precision: u32, pole: Option<usize>) -> Self {
        let dyadic = !sum.per_bit.is_zero(sum.orders);
        debug_assert!(!dyadic || (sum.offset == 0 && from >= sum.step));
        Self {
            sum,
            from,
            precision,
            dyadic,
            pole,
        }
    }

    /// The x of the formula: the first member plus the offset θ.
    pub fn base(&self) -> u64 {
        self.from.saturating_add_signed(self.sum.offset)
    }

    pub fn number(&self, n: i64) -> Ball {
        Ball::new(self.precision, n)
    }

    /// The jets of the sums for N below `count`, each to within about 2^tolerance(N), with the bound
    /// on R added to their radii.
    pub fn values(&self, count: usize, tolerance: impl Fn(usize) -> i64 + Sync) -> Vec<Jet> {
        let orders = self.sum.orders;
        let remainder = Remainder::new(self.sum, self.from, self.dyadic);
        let slack = Mag::largest(orders.iter().map(|order| remainder.cauchy(order)));
        let allowed = |n: usize| Mag::two_to(tolerance(n)) / slack;
        let (truncations, length) = remainder.truncations(count, allowed);
        let mut values = vec![Jet::constant(orders, Ball::zero(self.precision)); count];
        let (expansions, runs) = self.join_if_worthwhile(
            || self.expansions(length),
            || Rising::runs(&self.sum.exponent.jet(orders), length),
        );
        let end = truncations
            .iter()
            .rposition(|truncation| truncation.summed)
            .map_or(0, |last| last + 1);
        for run in runs {
            let wanted = run.range.start..run.range.end.min(end);
            for (n, value) in wanted
                .clone()
                .zip(self.series(&expansions, &run, wanted, &tolerance))
            {
                if truncations[n].summed {
                    values[n] = value;
                }
            }
        }
        let forms = [&self.sum.exponent, &self.sum.factor, &self.sum.per_bit];
        let widen = |(value, truncation): (&Jet, &Truncation)| {
            Jet::from_fn(orders, |order| {
                // The remainder of a complex sum is complex, even if all that was computed is real.
                let term = if forms.iter().all(|form| form.is_real_at(order)) {
                    value[order].clone()
                } else {
                    value[order].to_disc()
                };
                term.widened(truncation.bound * remainder.cauchy(order))
            })
        };
        values.iter().zip(&truncations).map(widen).collect()
    }

    /// A rough count of the limb products in one product of jets, which decides whether threads are
    /// used.
    fn jet_work(&self) -> usize {
        let terms = self.sum.orders.len();
        terms.pow(2).div_ceil(4).max(terms) * (self.precision as usize).pow(2) / 4096
    }

    /// Runs both jobs, in parallel unless the precision is so low that waking a thread would take
    /// longer than the sums.
    pub fn join_if_worthwhile<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.precision <= 128 {
            (a(), b())
        } else {
            rayon::join(a, b)
        }
    }

    /// The formula without R, for each N that is `wanted`. Its terms i ≥ 1 form Hankel products,
    /// because (Z + N)_{i−1} = (Z)_{N+i−1}/(Z)_N.
    fn series(
        &self,
        expansions: &[Expansion],
        run: &Rising,
        wanted: Range<usize>,
        tolerance: impl Fn(usize) -> i64,
    ) -> Vec<Jet> {
        if wanted.is_empty() {
            return Vec::new();
        }
        let (orders, start) = (self.sum.orders, wanted.start);
        // Only the bits above the tolerance are worth computing.
        let tolerance_of = |n: usize| {
            let size = expansions[0].weights[n].value().size().exponent();
            let bits = (size - tolerance(n) + 32 + 4 * orders.total as i64)
                .max(32)
                .min(self.precision.into());
            Tolerance {
                accuracy: size + run.at(n).value().size().exponent() - bits - 8,
                precision: bits as u32,
            }
        };
        let tolerances: Vec<Tolerance> = wanted.map(tolerance_of).collect();
        let slope = (std::f64::consts::TAU / self.sum.step as f64)
            .log2()
            .floor() as i32;
        let work = self.jet_work();
        let products = |expansion: &Expansion| {
            let (coefficients, weights) = (&expansion.coefficients, &expansion.weights);
            let count = weights.len() - start;
            let entries = par_map(count, count * work, |k| {
                run.at(start + k) * &weights[start + k]
            });
            // The entries keep twice the precision, so that none is rounded: the eight lanes of a pack
            // would share that error, however small some of them are.
            let (x, bits) = ((&coefficients[1..], slope), 2 * i64::from(self.precision));
            let sums =
                |order| hankel_sums(x, entries.iter().map(|jet| &jet[order]), &tolerances, bits);
            orders.iter().map(sums).collect::<Vec<_>>()
        };
        let all = (expansions.len() - 1) * tolerances.len() * work;
        let products = par_map(expansions.len(), all, |k| products(&expansions[k]));
        par_map(tolerances.len(), tolerances.len() * work, |k| {
            let (n, precision) = (start + k, tolerances[k].precision);
            let total = Jet::from_fn(orders, |order| {
                let sums = products.iter().map(|sums| &sums[orders.index(order)][k]);
                sums.fold(Ball::zero(precision), |total, sum| total + sum)
            });
            let rising = run.at(n).map(|x| x.with_precision(precision));
            &self.integral(n, &expansions[0].weights[n]) + &(&total * &rising.recip())
        })
    }

    /// The expansion of y^k₀ F(x). With a weight per bit, there is one more for each residue that 2^k
    /// takes modulo q, which holds the geometric series over the k with that residue.
    fn expansions(&self, length: usize) -> Vec<Expansion> {
        if length == 0 {
            return Vec::new();
        }
        let ZetaSum {
            step,
            exponent,
            factor,
            per_bit,
            orders,
            ..
        } = self.sum;
        let numbers = bernoulli(length + 1, self.precision);
        let coefficients = |u: Rational| {
            let mut scale = &self.number(1) / *step as i64;
            let mut scaled = bernoulli_at(&numbers, &u);
            for b in &mut scaled {
                *b = &*b * &scale;
                scale = &scale * -(*step as i64);
            }
            scaled
        };
        let first = binary_length(self.from);
        let weight = |k: i64| factor.plus(per_bit, &self.number(k));
        let start = power(
            &Ball::new(self.precision, self.base()),
            exponent,
            &weight(first),
            *orders,
        );
        let weights =
            std::iter::successors(Some(start), |jet| Some(jet.map(|x| x / self.base() as i64)));
        let mut expansions = vec![Expansion {
            coefficients: coefficients(Rational::new()),
            weights: weights.take(length).collect(),
        }];
        if !self.dyadic {
            return expansions;
        }
        // 2^k mod q is purely periodic from k₀ on, because 2^k₀ > q.
        let doubled = |residue: &u64| Some(2 * residue % step);
        let residues: Vec<u64> = std::iter::successors(Some((1 << first) % step), doubled)
            .take(*step as usize + 1)
            .collect();
        let period = (1..residues.len())
            .find(|&k| residues[k] == residues[0])
            .unwrap_or(1);
        let minus_ln2 = -Ball::ln2(self.precision);
        let ratio = |l: usize| {
            let fall = &minus_ln2 * l as i64;
            let ratio = per_bit.plus(exponent, &minus_ln2);
            Linear {
                value: &ratio.value + fall,
                ..ratio
            }
            .scaled(&self.number(period as i64))
        };
        let work = length * self.jet_work();
        let series = par_map(length, work, |l| ratio(l).geometric(*orders));
        let jump = per_bit.exp(*orders).plus(-1);
        let expansion = |j: usize| {
            let k = first + j as i64;
            let start = &jump * &weight(k).plus(exponent, &(&minus_ln2 * k)).exp(*orders);
            let u = ((self.from % step + step - residues[j]) % step, *step);
            let weight = |l: usize| &start.map(|x| x.mul_2exp(-(l as i32 * k as i32))) * &series[l];
            Expansion {
                coefficients: coefficients(u.into()),
                weights: par_map(length, work, weight),
            }
        };
        expansions.extend(par_map(period, (period - 1) * length * length, expansion));
        expansions
    }

    /// The terms i = 0 of D_N, which sum to (1/q) ∫ y^ℓ(t) t^(−Z−N) dt from x on. `weight` is the
    /// integrand at x.
    fn integral(&self, n: usize, weight: &Jet) -> Jet {
        let orders = self.sum.orders;
        let front = weight.map(|x| &(x * self.base() as i64) / self.sum.step as i64);
        let v = self
            .sum
            .exponent
            .plus_integer(n as i64 - 1)
            .scaled(&self.number(-1));
        if self.pole == Some(n) {
            let length = Ball::new(self.precision, self.base()).ln();
            return &front
                * &self
                    .exponential_integral(&v.scaled(&self.number(-1)), &length)
                    .map(|x| -x);
        } else if !self.dyadic {
            return &front * &v.jet(orders).recip().map(|x| -x);
        }
        // The integral runs to the next power of 2, and then over whole blocks from 2^k to 2^(k+1),
        // which form a geometric series with the ratio y 2^v.
        let ln2 = Ball::ln2(self.precision);
        let gap = (self.number(1 << binary_length(self.from)) / self.number(self.from as i64)).ln();
        let blocks = self.sum.per_bit.plus(&v, &ln2).geometric(orders);
        let first_block =
            &self.sum.per_bit.plus(&v, &gap).exp(orders) * &self.exponential_integral(&v, &ln2);
        &front * &(&self.exponential_integral(&v, &gap) + &(&first_block * &blocks))
    }

    /// The jet of ∫₀^L e^(vt) dt = (e^(vL) − 1)/v, with L = `length`. Near v = 0 it is summed as a
    /// power series.
    fn exponential_integral(&self, v: &Linear, length: &Ball) -> Jet {
        let orders = self.sum.orders;
        let x = v.scaled(length);
        if v.value.abs_upper() > Mag::two_to(-2) {
            return &x.exp(orders).plus(-1) * &v.jet(orders).recip();
        }
        // The k-th Taylor coefficient of (e^x − 1)/x is (1/k!) Σ_j x^j / (j! (j + k + 1)), and from
        // j ≥ 2|x| on, what is left out is at most twice its first term.
        let least = (2.0 * x.value.abs_upper().to_f64()).ceil() as i64;
        let most = i64::from(self.precision);
        let coefficient = |k: usize| {
            let (mut sum, mut term, mut j) = (self.number(0), self.number(1), 0);
            while j < least || (term.abs_upper() > Mag::two_to(-most) && j <= most) {
                sum += &(&term / (j + k as i64 + 1));
                j += 1;
                term = &(term * &x.value) / j;
            }
            (2..=k as i64).fold(sum.widened(term.abs_upper().mul_2exp(1)), |sum, i| &sum / i)
        };
        x.jet(orders).compose(coefficient).scaled(length)
    }
}
