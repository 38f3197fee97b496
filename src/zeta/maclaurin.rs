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

use super::hankel::Split;
use super::remainder::{Plan, Remainder};
use super::terms::{ZetaSum, binary_length, power};
use crate::kernel::LANES;
use crate::number::{Ball, Jet, Linear, Mag, Rising, bernoulli, bernoulli_at};
use rug::Rational;

pub(super) struct Maclaurin<'a> {
    pub sum: &'a ZetaSum,
    /// The first m that is summed here.
    pub from: u64,
    precision: u32,
    pub dyadic: bool,
}

/// The terms i ≥ 1 of one F, or of one geometric series of them: the term i of D_N is
/// coefficients[i] · (Z + N)_{i−1} · weights[N + i − 1].
struct Expansion {
    coefficients: Vec<Ball>,
    weights: Vec<Jet>,
}

/// Up to eight N whose Hankel products are formed together, and the terms of their jets so far.
struct Lanes<'a> {
    ns: &'a [usize],
    accuracy: i64,
    precision: u32,
    totals: Vec<Vec<Ball>>,
}

impl<'a> Maclaurin<'a> {
    pub fn new(sum: &'a ZetaSum, from: u64, precision: u32) -> Self {
        let dyadic = !sum.per_bit.is_zero(sum.orders);
        debug_assert!(!dyadic || (sum.offset == 0 && from >= sum.step));
        Self {
            sum,
            from,
            precision,
            dyadic,
        }
    }

    pub fn base(&self) -> u64 {
        self.from.saturating_add_signed(self.sum.offset)
    }

    pub fn number(&self, n: i64) -> Ball {
        Ball::new(self.precision, n)
    }

    pub fn values(&self, count: usize, tolerance: impl Fn(usize) -> i64) -> Vec<Jet> {
        let orders = self.sum.orders;
        let remainder = Remainder::new(self.sum, self.from, self.dyadic);
        let slack = remainder.inverse_radius.pow(orders.total);
        let allowed = |n: usize| Mag::two_to(tolerance(n)) / slack;
        let plans: Vec<Plan> = (0..count)
            .step_by(LANES)
            .flat_map(|first| remainder.plans(first..count.min(first + LANES), allowed))
            .collect();
        let used = || (0..count).filter(|&n| plans[n].terms > 0);
        let length = used().map(|n| n + plans[n].terms).max().unwrap_or(0);
        let terms = used().map(|n| plans[n].terms).max().unwrap_or(0);
        let expansions = self.expansions(terms, length);
        let mut values = vec![Jet::constant(orders, Ball::zero(self.precision)); count];
        for run in Rising::runs(&self.sum.exponent.jet(orders), length) {
            let wanted: Vec<usize> = used().filter(|n| run.range.contains(n)).collect();
            for (&n, terms) in
                wanted
                    .iter()
                    .zip(self.series(&expansions, &run, &wanted, &plans, &tolerance))
            {
                values[n] = &self.integral(n, &expansions[0].weights[n]) + &terms;
            }
        }
        let forms = [&self.sum.exponent, &self.sum.factor, &self.sum.per_bit];
        let widen = |(value, plan): (&Jet, &Plan)| {
            Jet::from_fn(orders, |order| {
                // The remainder of a complex sum is complex, even if all that was computed is real.
                let term = if forms.iter().all(|form| form.is_real_at(order)) {
                    value[order].clone()
                } else {
                    value[order].to_disc()
                };
                term.widened(plan.bound * remainder.inverse_radius.pow(order.total()))
            })
        };
        values.iter().zip(&plans).map(widen).collect()
    }

    /// The terms i ≥ 1 of D_N for each N that is `wanted`. They are Hankel products, because
    /// (Z + N)_{i−1} = (Z)_{N+i−1} / (Z)_N.
    fn series(
        &self,
        expansions: &[Expansion],
        run: &Rising,
        wanted: &[usize],
        plans: &[Plan],
        tolerance: impl Fn(usize) -> i64,
    ) -> Vec<Jet> {
        let (orders, start) = (self.sum.orders, run.range.start);
        // Only the bits above the tolerance are worth computing.
        let size = |n: usize| expansions[0].weights[n].value().size().exponent();
        let bits = |n: usize| {
            (size(n) - tolerance(n) + 32 + 4 * orders.total as i64)
                .max(32)
                .min(self.precision.into())
        };
        let accuracy = |&n: &usize| size(n) + run.at(n).value().size().exponent() - bits(n) - 8;
        // The N of one pack have the same number of terms.
        let packs = wanted.chunk_by(|a, b| a / LANES == b / LANES);
        let mut packs: Vec<Lanes> = packs
            .map(|ns| {
                let precision = ns.iter().map(|&n| bits(n)).fold(2, i64::max) as u32;
                Lanes {
                    ns,
                    accuracy: ns.iter().map(accuracy).fold(i64::MAX, i64::min),
                    precision,
                    totals: vec![vec![Ball::zero(precision); orders.len()]; ns.len()],
                }
            })
            .collect();
        // Enough to cut nothing off, as the lanes of a window would share that error.
        let exact = 2 * i64::from(self.precision);
        for expansion in expansions {
            let weights = expansion.weights.iter().enumerate().skip(start);
            let lifted: Vec<Jet> = weights.map(|(k, weight)| run.at(k) * weight).collect();
            let coefficients = Split::vector(&expansion.coefficients[1..], exact);
            // A matrix holds each entry eight times, so only one is alive at once.
            for (index, order) in orders.iter().enumerate() {
                let matrix = Split::matrix(lifted.iter().map(|jet| &jet[order]), exact);
                for pack in &mut packs {
                    let place = (pack.ns[0] - start, plans[pack.ns[0]].terms);
                    let ys = matrix.product(&coefficients, place, pack.accuracy, pack.precision);
                    for (n, total) in pack.ns.iter().zip(&mut pack.totals) {
                        total[index] += &ys[n - pack.ns[0]];
                    }
                }
            }
        }
        let mut values = Vec::new();
        for pack in &packs {
            for (&n, total) in pack.ns.iter().zip(&pack.totals) {
                let total = Jet::from_fn(orders, |order| total[orders.index(order)].clone());
                let rising = run.at(n).map(|x| x.with_precision(pack.precision));
                values.push(&total * &rising.recip());
            }
        }
        values
    }

    fn expansions(&self, terms: usize, length: usize) -> Vec<Expansion> {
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
        let numbers = bernoulli(terms + 1, self.precision);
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
        let ratio = per_bit
            .plus(exponent, &minus_ln2)
            .scaled(&self.number(period as i64))
            .exp(*orders);
        let halved = |jet: &Jet, times: usize| jet.map(|x| x.shifted(-(times as i32)));
        let series: Vec<Jet> = (0..length)
            .map(|l| halved(&ratio, l * period).map(|x| -x).plus(1).recip())
            .collect();
        for (k, residue) in (first..).zip(&residues[..period]) {
            let at_k = weight(k).plus(exponent, &(&minus_ln2 * k)).exp(*orders);
            let start = &per_bit.exp(*orders).plus(-1) * &at_k;
            expansions.push(Expansion {
                coefficients: coefficients(Rational::from((
                    (self.from % step + step - residue) % step,
                    *step,
                ))),
                weights: series
                    .iter()
                    .enumerate()
                    .map(|(l, series)| &halved(&start, l * k as usize) * series)
                    .collect(),
            });
        }
        expansions
    }

    /// The terms i = 0, which sum to (1/q) ∫ y^ℓ(t) t^(−Z−N) dt from x on. `weight` is the
    /// integrand at x.
    fn integral(&self, n: usize, weight: &Jet) -> Jet {
        let orders = self.sum.orders;
        let front = weight.map(|x| &(x * self.base() as i64) / self.sum.step as i64);
        let v = self
            .sum
            .exponent
            .plus_integer(n as i64 - 1)
            .scaled(&self.number(-1));
        if !self.dyadic {
            return &front * &v.jet(orders).recip().map(|x| -x);
        }
        // The rest of the first binary block, then whole blocks, whose ratio is y 2^v.
        let ln2 = Ball::ln2(self.precision);
        let gap = (self.number(1 << binary_length(self.from)) / self.number(self.from as i64)).ln();
        let ratio = self.sum.per_bit.plus(&v, &ln2).exp(orders);
        let first_block = &self.sum.per_bit.plus(&v, &gap).exp(orders) * &self.block(&v, &ln2);
        &front * &(&self.block(&v, &gap) + &(&first_block * &ratio.map(|x| -x).plus(1).recip()))
    }

    /// (e^(vL) − 1)/v for 0 < L ≤ ln 2, also where v is near 0.
    fn block(&self, v: &Linear, length: &Ball) -> Jet {
        let orders = self.sum.orders;
        let x = v.scaled(length);
        if v.value.above() > Mag::two_to(-2) {
            return &x.exp(orders).plus(-1) * &v.jet(orders).recip();
        }
        // The k-th Taylor coefficient of (e^x − 1)/x is (1/k!) Σ_j x^j / (j! (j + k + 1)), and for
        // |x| ≤ 1/2 what is left out is at most twice its first term.
        let coefficient = |k: usize| {
            let (mut sum, mut term, mut j) = (self.number(0), self.number(1), 0);
            while term.above() > Mag::two_to(-i64::from(self.precision))
                && j <= i64::from(self.precision)
            {
                sum += &(&term / (j + k as i64 + 1));
                j += 1;
                term = &(term * &x.value) / j;
            }
            (2..=k as i64).fold(sum.widened(term.above().shifted(1)), |sum, i| &sum / i)
        };
        x.jet(orders).compose(coefficient).scaled(length)
    }
}
