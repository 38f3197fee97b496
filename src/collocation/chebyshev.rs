//! Chebyshev nodes t_i = cos θ_i, θ_i = π (i + ½)/n, and Chebyshev series.
//!
//! The interpolant of values f_i has the coefficients c_k = (2/n) Σ f_i cos kθ_i, with c_0 halved.
//! For n = AB and k = aB + b,
//!
//! ```text
//! cos kθ = cos aBθ cos bθ − sin aBθ sin bθ,
//! ```
//!
//! and Bθ_i takes only A values up to sign. Summing first over each of those classes, and then
//! over the classes, takes about n (A + B) products in the place of n².

use crate::kernel::{LANES, Pack, Scalar, Sum, Vector, spread};
use crate::number::{Ball, Mag};

/// B, for about `n` nodes. It stops growing where the table would take too much memory.
fn block(n: usize) -> usize {
    LANES * ((n as f64).sqrt() / 14.0).round().clamp(1.0, 4.0) as usize
}

/// The least number of nodes from `n` on that the transform accepts.
pub(crate) fn size_from(n: usize) -> usize {
    (n.max(1)..)
        .find(|&n| n.is_multiple_of(block(n)))
        .unwrap_or(n)
}

pub(crate) struct Grid {
    nodes: Vector,
    /// For each pack of b, cos bθ_i and the sine with the sign of its class, class after class.
    inner: Vec<[Vec<Pack>; 2]>,
    /// For each a and each pack of classes, cos aBθ and −sin aBθ.
    outer: Vec<Vec<[Pack; 2]>>,
    /// 2/n, and the same with lane 0 halved.
    factors: [Pack; 2],
    bits: i64,
}

impl Grid {
    pub fn new(n: usize, bits: i64) -> Self {
        assert_eq!(n, size_from(n), "the nodes fill whole blocks");
        let (block, table) = (block(n), quarter_circle(n, bits));
        let classes = n / block;
        // cos(πq/2n), negated on request.
        let cos = |q: usize, negate: bool| {
            let q = (q % (4 * n)).min(4 * n - q % (4 * n));
            let (q, negate) = if q > n {
                (2 * n - q, !negate)
            } else {
                (q, negate)
            };
            (&table[q / LANES], q % LANES, negate)
        };
        let turn = |q: &dyn Fn(usize) -> usize, negate: bool| {
            [
                Pack::gather(|lane| cos(q(lane), false)),
                Pack::gather(|lane| cos(q(lane) + 3 * n, negate)),
            ]
        };
        let inner = |p: usize| {
            let turns = (0..n).map(|k| {
                let i = member(k, block, classes);
                turn(&|lane| (p * LANES + lane) * (2 * i + 1), k % 2 == 1).into()
            });
            turns.unzip().into()
        };
        let outer = |a: usize| {
            (0..classes.div_ceil(LANES))
                .map(|p| turn(&|lane| a * block * (2 * (p * LANES + lane) + 1), true))
                .collect()
        };
        let factor = |halve: bool| {
            let lane =
                |lane| &Ball::new(bits as u32 + 32, 2 - i32::from(halve && lane == 0)) / n as i64;
            Pack::from_balls(&(0..LANES).map(lane).collect::<Vec<_>>(), -bits - 16)
        };
        Self {
            nodes: (0..n / LANES)
                .map(|p| Pack::gather(|lane| cos(2 * (p * LANES + lane) + 1, false)))
                .collect(),
            inner: (0..block / LANES).map(inner).collect(),
            outer: (0..classes).map(outer).collect(),
            factors: [factor(false), factor(true)],
            bits,
        }
    }

    pub fn nodes(&self) -> &Vector {
        &self.nodes
    }

    /// The coefficients of the interpolant of `values`, to within about 2^accuracy.
    pub fn interpolate(&self, values: &Vector, accuracy: i64) -> Vector {
        let (n, classes, packs) = (self.nodes.len(), self.outer.len(), self.inner.len());
        let accuracy = accuracy.max(values.size().exponent() - self.bits);
        let work =
            n * (classes + packs * LANES) / 8 * limb_products(values.size().exponent() - accuracy);
        let (values, laps) = (values.scalars(), n / classes);
        let values: Vec<Scalar> = (0..n).map(|k| values[member(k, laps, classes)]).collect();
        let partial = spread(classes * packs, work, |job| {
            let (p, class) = (job / classes, job % classes);
            self.inner[p].each_ref().map(|turns| {
                let mut sum = Sum::new(accuracy);
                sum.add_dot(&turns[class * laps..][..laps], &values[class * laps..]);
                sum.finish()
            })
        });
        let partial = partial.into_flattened();
        let coefficients = spread(classes * packs, work, |job| {
            let (a, p) = (job / packs, job % packs);
            let turns = |class: usize| {
                let turns = self.outer[a][class / LANES].each_ref();
                turns.map(|turn| turn.scalar(class % LANES))
            };
            let turns: Vec<[Scalar; 2]> = (0..classes).map(turns).collect();
            let mut sum = Sum::new(accuracy);
            sum.add_dot(&partial[2 * classes * p..], turns.as_flattened());
            sum.finish()
                .product(&self.factors[usize::from(job == 0)], accuracy)
        });
        coefficients.into()
    }
}

/// The node in place k, when the nodes are listed by class. They meet the classes back and forth.
fn member(k: usize, laps: usize, classes: usize) -> usize {
    let (class, lap) = (k / laps, k % laps);
    lap * classes
        + if lap % 2 == 0 {
            class
        } else {
            classes - 1 - class
        }
}

/// The limb products in one truncated product of that many bits, with its overhead.
pub(crate) fn limb_products(bits: i64) -> usize {
    let limbs = (bits.clamp(0, 1 << 20) / crate::kernel::LIMB_BITS) as usize + 2;
    limbs * limbs / 2 + 32
}

/// cos(πq/2n) for q = 0 to n. An error δ in a step of c_{q+1} = 2 c_1 c_q − c_{q−1} grows to at
/// most (n + 1) δ.
fn quarter_circle(n: usize, bits: i64) -> Vector {
    let precision = bits as u32 + 2 * n.ilog2() + 16;
    let first = (&Ball::pi(precision) / (2 * n) as i64).cos();
    let (twice, mut errors) = (first.shifted(1), first.radius());
    let mut table = vec![Ball::new(precision, 1), first.mid()];
    for q in 1..n {
        let next = &twice * &table[q] - &table[q - 1];
        errors += next.radius();
        table.push(next.mid());
    }
    let error = errors * Mag::new((n + 1) as f64);
    Vector::from_balls(&table, -bits)
        .iter()
        .map(|pack| pack.clone().widened(error))
        .collect()
}

/// Σ c_k T_k(t) for a real t that is known to lie in [−1, 1], by Clenshaw's recurrence. An error
/// in a step acts as an error in c_k, and |T_k| ≤ 1.
pub(crate) fn evaluate(coefficients: &[Ball], t: &Ball) -> Ball {
    let (mut next, mut after) = (Ball::zero(t.precision()), Ball::zero(t.precision()));
    let (twice, mut errors) = (t.shifted(1), Mag::ZERO);
    for (k, c) in coefficients.iter().enumerate().rev() {
        let step = (if k == 0 { t } else { &twice }) * &next - &after + c;
        errors += step.radius();
        after = std::mem::replace(&mut next, step.mid());
    }
    next.widened(errors)
}

/// The coefficients of an antiderivative: 2 ∫ T_k = T_{k+1}/(k + 1) − T_{k−1}/(k − 1).
pub(crate) fn antiderivative(coefficients: &[Ball], precision: u32) -> Vec<Ball> {
    let zero = Ball::zero(precision);
    let c = |k: usize| coefficients.get(k).unwrap_or(&zero);
    let term = |k: usize| match k {
        0 => zero.clone(),
        1 => c(0) - c(2).shifted(-1),
        _ => &(c(k - 1) - c(k + 1)) / (2 * k) as i64,
    };
    (0..=coefficients.len()).map(term).collect()
}
