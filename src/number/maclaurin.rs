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

use super::sequences::{bernoulli, bernoulli_at};
use super::zeta::{ZetaSum, binary_length, power};
use super::{Ball, Interval, Jet, Linear, Mag, Rising};
use rug::Rational;

pub(super) struct Maclaurin<'a> {
    sum: &'a ZetaSum,
    /// The first m that is summed here.
    from: u64,
    precision: u32,
    dyadic: bool,
}

/// The terms i ≥ 1 of one F, or of one geometric series of them: the term i of D_N is
/// coefficients[i] · (Z + N)_{i−1} · weights[N + i − 1].
struct Expansion {
    coefficients: Vec<Ball>,
    weights: Vec<Jet>,
}

impl<'a> Maclaurin<'a> {
    pub fn new(sum: &'a ZetaSum, from: u64, precision: u32) -> Self {
        let dyadic = !sum.per_bit.is_zero(sum.shape);
        debug_assert!(!dyadic || (sum.offset == 0 && from >= sum.step));
        Self {
            sum,
            from,
            precision,
            dyadic,
        }
    }

    fn base(&self) -> u64 {
        self.from.saturating_add_signed(self.sum.offset)
    }

    fn number(&self, n: i64) -> Ball {
        Ball::new(self.precision, n)
    }

    pub fn values(&self, count: usize, tolerance: impl Fn(usize) -> i64) -> Vec<Jet> {
        let shape = self.sum.shape;
        let remainder = Remainder::new(self);
        let slack = remainder.inverse_radius.pow(shape.total);
        let plans: Vec<_> = (0..count)
            .map(|n| remainder.plan(n, Mag::two_to(tolerance(n)) / slack))
            .collect();
        let used = || plans.iter().enumerate().filter(|(_, plan)| plan.0 > 0);
        let length = used().map(|(n, plan)| n + plan.0).max().unwrap_or(0);
        let mut values = vec![Jet::constant(shape, Ball::zero(self.precision)); count];
        let expansions = self.expansions(used().map(|(_, plan)| plan.0).max().unwrap_or(0), length);
        for run in Rising::runs(&self.sum.exponent.jet(shape), length) {
            let lifted = |expansion: &Expansion| -> Vec<Jet> {
                (run.range.start..length)
                    .map(|k| run.at(k) * &expansion.weights[k])
                    .collect()
            };
            let lifted: Vec<Vec<Jet>> = expansions.iter().map(lifted).collect();
            for (n, plan) in used().filter(|(n, _)| run.range.contains(n)) {
                // Only the bits above the tolerance are worth computing.
                let size = expansions[0].weights[n].value().size().exponent();
                let bits = (size - tolerance(n) + 32 + 4 * shape.total as i64)
                    .max(32)
                    .min(self.precision.into());
                let mut total = Jet::constant(shape, Ball::zero(bits as u32));
                for (expansion, lifted) in expansions.iter().zip(&lifted) {
                    let terms = expansion.coefficients[1..=plan.0]
                        .iter()
                        .zip(&lifted[n - run.range.start..]);
                    terms
                        .filter(|(b, _)| !b.is_zero())
                        .for_each(|(b, term)| total.add_scaled(term, b));
                }
                let divisor = run.at(n).map(|x| x.with_precision(bits as u32));
                values[n] =
                    &self.integral(n, &expansions[0].weights[n]) + &(&total * &divisor.recip());
            }
        }
        let forms = [&self.sum.exponent, &self.sum.factor, &self.sum.per_bit];
        let widen = |(value, plan): (&Jet, &(usize, Mag))| {
            Jet::from_fn(shape, |(i, j)| {
                // The remainder of a complex sum is complex, even if all that was computed is real.
                let term = if forms.iter().all(|form| form.is_real_at((i, j))) {
                    value[(i, j)].clone()
                } else {
                    value[(i, j)].to_disc()
                };
                term.widened(plan.1 * remainder.inverse_radius.pow(i + j))
            })
        };
        values.iter().zip(&plans).map(widen).collect()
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
            shape,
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
            *shape,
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
            .exp(*shape);
        let halved = |jet: &Jet, times: usize| jet.map(|x| x.shifted(-(times as i32)));
        let series: Vec<Jet> = (0..length)
            .map(|l| halved(&ratio, l * period).map(|x| -x).plus(1).recip())
            .collect();
        for (k, residue) in (first..).zip(&residues[..period]) {
            let at_k = weight(k).plus(exponent, &(&minus_ln2 * k)).exp(*shape);
            let start = &per_bit.exp(*shape).plus(-1) * &at_k;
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
        let shape = self.sum.shape;
        let front = weight.map(|x| &(x * self.base() as i64) / self.sum.step as i64);
        let v = self
            .sum
            .exponent
            .shifted(n as i64 - 1)
            .scaled(&self.number(-1));
        if !self.dyadic {
            return &front * &v.jet(shape).recip().map(|x| -x);
        }
        // The rest of the first binary block, then whole blocks, whose ratio is y 2^v.
        let ln2 = Ball::ln2(self.precision);
        let gap = (self.number(1 << binary_length(self.from)) / self.number(self.from as i64)).ln();
        let ratio = self.sum.per_bit.plus(&v, &ln2).exp(shape);
        let first_block = &self.sum.per_bit.plus(&v, &gap).exp(shape) * &self.block(&v, &ln2);
        &front * &(&self.block(&v, &gap) + &(&first_block * &ratio.map(|x| -x).plus(1).recip()))
    }

    /// (e^(vL) − 1)/v for 0 < L ≤ ln 2, also where v is near 0.
    fn block(&self, v: &Linear, length: &Ball) -> Jet {
        let shape = self.sum.shape;
        let x = v.scaled(length);
        if v.value.above() > Mag::two_to(-2) {
            return &x.exp(shape).plus(-1) * &v.jet(shape).recip();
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
        x.jet(shape).compose(coefficient).scaled(length)
    }
}

/// Bounds on R over a polydisc around (s, w), which Cauchy's estimate carries to its jet.
struct Remainder {
    inverse_radius: Mag,
    /// Re Z, and the greatest |Im Z|.
    sigma: Interval,
    height: Mag,
    /// The greatest |exp(A) y^k₀ x^(1−Z)|, times 3 + 2|y| if there are dyadic terms.
    front: Mag,
    /// The least N + I at which the bound holds.
    least_order: f64,
    base: Mag,
    step: Interval,
}

impl Remainder {
    fn new(formula: &Maclaurin) -> Self {
        let ZetaSum {
            exponent,
            factor,
            per_bit,
            shape,
            step,
            ..
        } = formula.sum;
        let weight = factor.plus(per_bit, &formula.number(binary_length(formula.from)));
        let rate = |form: &Linear| {
            let present =
                |order: usize, rate: &Ball| if order > 0 { rate.above() } else { Mag::ZERO };
            present(shape.s, &form.in_s) + present(shape.w, &form.in_w)
        };
        let inverse_radius = [exponent, &weight, per_bit]
            .map(rate)
            .into_iter()
            .fold(Mag::ONE, Mag::max);
        let drift = |form: &Linear| rate(form) / inverse_radius;
        let real = |form: &Linear| {
            Interval::real_part(&form.value) + Interval::within(drift(form).to_f64())
        };
        let base = Interval::real_part(&Ball::new(64, formula.base()));
        let sigma = real(exponent);
        let mut front = (real(&weight) - (sigma - 1.0) * base.ln()).exp_above();
        let mut least_order = (-sigma + 2.0).hi;
        if formula.dyadic {
            // The ratio |y| 2^(1−σ−N−I) of the dyadic remainders is to be at most 1/2.
            front = front * (Mag::new(3.0) + real(per_bit).exp_above().shifted(1));
            least_order = least_order.max((real(per_bit) / Interval::LN_2 - sigma + 2.0).hi);
        }
        let height = exponent.value.imaginary_part().above() + drift(exponent);
        let step = Interval::point(*step as f64);
        Self {
            inverse_radius,
            sigma,
            height,
            front,
            least_order,
            base: Mag::new(base.lo),
            step,
        }
    }

    /// The number I of terms for D_N, and the bound that they leave. With I = 0 nothing is
    /// computed: if σ + N ≥ 2, then |F(x)| ≤ 2 x^(1−σ−N). A sum that diverges too fast to be
    /// continued in reasonable time gets no bound.
    fn plan(&self, n: usize, tolerance: Mag) -> (usize, Mag) {
        const MOST_TERMS: usize = 1 << 16;
        const MOST_BEFORE_VALID: f64 = 5000.0;
        if self.least_order - n as f64 > MOST_BEFORE_VALID {
            return (0, Mag::INFINITY);
        }
        let size = self.front * (Mag::ONE / self.base).pow(n);
        if n as f64 >= self.least_order && size.shifted(1) <= tolerance {
            return (0, size.shifted(1));
        }
        // 0.1592 is above 1/2π.
        let shrink = Mag::new((self.step * 0.1592).hi) / self.base;
        let mut bound = size.shifted(2) / Mag::new(self.step.lo);
        for terms in 1..MOST_TERMS {
            let real = Mag::new((self.sigma + (n + terms - 1) as f64).sup());
            let ratio = shrink * real.hypot(self.height);
            bound = bound * ratio;
            let valid = (n + terms) as f64 >= self.least_order;
            if valid && (bound <= tolerance || ratio >= Mag::ONE || !bound.is_finite()) {
                return (terms, bound);
            }
        }
        (0, Mag::INFINITY)
    }
}
