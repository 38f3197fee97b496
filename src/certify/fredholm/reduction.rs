//! Near a zero of multiplicity m, the determinant is reduced to that of an m × m matrix.
//!
//! In the basis e_k of L(ν), let K = Σ_a σ_a e_{i_a} ⊗ e*_{j_a} be m entries ±1 that make T_s = I − zH_s + K
//! invertible. A section in doubles shows that they do, with ‖T_s⁻¹‖ ≤ N all over a small disc. There
//!
//! ```text
//! det(I − zH_s) = det T_s · det S(s),   S_ab = δ_ab − σ_a e*_{j_a}(T_s⁻¹ e_{i_b}),
//! ```
//!
//! so that det S has the same zeros. The same section corrects a guess at T_s⁻¹ e_i by some dozens of bits at
//! each application of H, and N times the residual bounds its error. No other eigenvalue plays any part.

use super::pencil::{SLACK, in_doubles, rounded};
use super::rouche::{Zero, rouche};
use crate::Result;
use crate::certify::bounded::Bounded;
use crate::collocation::{Collocation, sections};
use crate::kernel::{Factors, LANES, Pack, Pattern, Vector, par_map};
use crate::number::{Ball, JetOrders, Mag, MultiIndex, small_determinant};
use crate::operator::{Operator, OperatorSpec, Parameter};
use crate::plan::{SectionPlan, Sizes};
use num_complex::Complex64;

/// The entries of K are chosen on a matrix that is moved this far, relatively, off the zero.
const SHIFT: f64 = 1e-9;
/// While the inverse is larger than this, as it is beside another zero, K takes up to `SPARE` more entries.
const MODERATE: f64 = 1e5;
const SPARE: usize = 2;

pub(crate) struct Reduction {
    /// At the centre of the disc, which is exact.
    spec: OperatorSpec,
    z: Parameter,
    nu: f64,
    /// The place in a vector of each row and column of the factors.
    order: Vec<usize>,
    factors: Factors,
    /// The i, j and σ of each entry of K.
    entries: Vec<(usize, usize, i64)>,
    /// N, and the radius of the disc on which it holds.
    inverse: Mag,
    pub reach: Mag,
}

/// S at one point, with the guesses at the T_s⁻¹ e_i, from which the next point may start.
#[derive(Clone)]
pub(crate) struct Reduced {
    pub s: Ball,
    pub matrix: Bounded<Vec<Vec<Ball>>>,
    pub error: Mag,
    guesses: Vec<Vector>,
}

/// The largest entry of the inverse, as its column, its row and the sign of its real part.
fn largest_of_inverse(
    factors: &Factors,
    columns: impl Iterator<Item = usize>,
) -> Option<(usize, usize, i64)> {
    let of_column = |i: usize| {
        let column = factors.inverse_column(i);
        (column.into_iter().enumerate()).map(move |(j, x)| (x, i, j))
    };
    let (x, i, j) = columns
        .flat_map(of_column)
        .max_by(|a, b| a.0.norm_sqr().total_cmp(&b.0.norm_sqr()))?;
    Some((i, j, x.re.signum() as i64))
}

impl Reduction {
    /// At the s of the spec, with `rank` or more entries in K. The pieces are eliminated in the order of their `ranks`.
    /// It is `None` if double precision cannot bound the inverse.
    pub fn new(
        spec: &OperatorSpec,
        z: &Parameter,
        plan: &SectionPlan,
        rank: usize,
        ranks: &[usize],
    ) -> Result<Option<Self>> {
        assert!(spec.point.centre().1[0].is_zero(), "the centre is exact");
        let section = sections(spec, plan)?.swap_remove(0);
        let (size, embedding, step) = (section.columns.len(), section.embedding, section.smoothing);
        let least = Mag::two_to(-36) / Mag::new(size as f64) / z.ball(64).size().max(Mag::ONE);
        let (columns, error) = in_doubles(&Bounded::of_section(section), least);
        let mut order = Vec::from_iter(0..size);
        order.sort_by_key(|&j| (!columns[j].is_empty(), ranks[j / LANES % ranks.len()]));
        let mut places = vec![0; size];
        (0..size).for_each(|k| places[order[k]] = k);
        let (factor, spread) = rounded(&z.ball(128));
        // The factors of I − factor · A + K, where the entries of K are given by their places in this order.
        let factored = |factor: Complex64, entries: &[(usize, usize, i64)]| {
            let column = |k: usize| {
                let own = columns[order[k]]
                    .iter()
                    .map(|&(row, entry)| (places[row], entry * factor));
                let added = entries.iter().filter(move |entry| entry.1 == k);
                Vec::from_iter(
                    own.chain(added.map(|&(i, _, sign)| (i, Complex64::from(-sign as f64)))),
                )
            };
            let all = Vec::from_iter((0..size).map(column));
            let pattern = Pattern::new(all.iter().map(|column| column.iter().map(|entry| entry.0)));
            let mut matrix = pattern.zeros();
            for (k, column) in all.iter().enumerate() {
                (column.iter()).for_each(|&(row, entry)| matrix.add(pattern.slot(row, k), entry));
            }
            Factors::of_identity_minus(&pattern, &matrix)
        };
        let certified = || {
            let mut entries = Vec::new();
            let (factors, inverse) = loop {
                let used = (0..size).filter(|&k| !columns[order[k]].is_empty());
                entries.push(largest_of_inverse(
                    &factored(factor * (1.0 + SHIFT), &entries)?,
                    used,
                )?);
                let factors = (entries.len() >= rank)
                    .then(|| factored(factor, &entries))
                    .flatten();
                let norms = factors.as_ref().and_then(Factors::inverse_norms);
                match factors.zip(norms.map(|norms| SLACK * norms.into_iter().fold(1.0, f64::max)))
                {
                    Some(found) if found.1 < MODERATE || entries.len() == rank + SPARE => {
                        break found;
                    }
                    _ => (entries.len() < rank + SPARE).then_some(())?,
                }
            };
            let rank = entries.len();
            let total = columns
                .iter()
                .flatten()
                .map(|entry| entry.1.l1_norm())
                .sum::<f64>();
            // An entry takes one product with z, and one sum for each entry of K.
            let of_entries = total * spread
                + (total * factor.l1_norm() + rank as f64) * (rank + 4) as f64 * f64::EPSILON;
            let rounding =
                factors.gamma() * factors.row_sums().iter().sum::<f64>() + of_entries + 1e-140;
            let distance = error * z.ball(64).abs_upper() + Mag::new(SLACK * rounding);
            (rounding.is_finite() && distance * Mag::new(inverse) < Mag::two_to(-2))
                .then_some(())?;
            // By Cauchy's estimates, H moves by at most 2xW where x ≤ 1/2 is the share of the polydisc's radius.
            let polydisc = spec
                .at(spec.point.clone(), JetOrders::in_s(1))
                .polydisc()
                .ok()?;
            let norm =
                embedding * spec.bounds().ok()?.norm_of(&step, &polydisc) * z.ball(64).abs_upper();
            let rate = polydisc.cauchy(MultiIndex::S) * (norm * Mag::new(inverse)).max(Mag::ONE);
            rate.is_finite().then(|| Self {
                spec: spec.clone(),
                z: z.clone(),
                nu: plan.nu,
                entries: entries
                    .iter()
                    .map(|&(i, j, sign)| (order[i], order[j], sign))
                    .collect(),
                order: order.clone(),
                factors,
                inverse: Mag::new(2.0 * inverse),
                reach: Mag::two_to(-4 - rate.exponent()),
            })
        };
        Ok(certified())
    }

    fn degree(&self, place: usize) -> usize {
        place / (LANES * self.spec.pieces()) * LANES + place % LANES
    }

    /// ν to the degree of that place.
    fn weight(&self, place: usize, precision: u32) -> Ball {
        Ball::new(precision, self.nu).powi(self.degree(place) as u32)
    }

    /// The norm in L(ν).
    fn norm(&self, g: &Vector) -> Mag {
        let of_pack = |(place, pack): (usize, &Pack)| {
            let horner = |sum: Mag, lane: usize| {
                sum * Mag::new(self.nu) + pack.size_at(lane) + pack.radius()
            };
            (0..LANES).rev().fold(Mag::ZERO, horner)
                * Mag::new(self.nu).pow(self.degree(place * LANES))
        };
        g.iter().enumerate().map(of_pack).sum()
    }

    /// About T⁻¹r − r, for a residual r of that norm.
    fn approx_correction(&self, residual: &Vector, norm: Mag, accuracy: i64) -> Vector {
        let values = residual.approx(norm.exponent());
        let weights = Vec::from_iter(
            self.order
                .iter()
                .map(|&place| self.nu.powi(self.degree(place) as i32)),
        );
        let scaled =
            |(&place, weight): (&usize, &f64)| values.get(place).map_or(0.0.into(), |x| x * weight);
        let before = Vec::from_iter(self.order.iter().zip(&weights).map(scaled));
        let mut change = vec![Ball::zero(2); self.order.len()];
        for (k, after) in self
            .factors
            .solve(before.iter().copied().enumerate())
            .into_iter()
            .enumerate()
        {
            let entry = Some((after - before[k]) / weights[k]).filter(|entry| entry.is_finite());
            change[self.order[k]] = Ball::from_complex64(53, entry.unwrap_or_default())
                .mul_2exp(norm.exponent() as i32);
        }
        Vector::from_balls(&change, accuracy)
    }

    /// The sizes of the operator that is expected to give S to `bits` bits.
    pub fn sizes(&self, bits: u32) -> Sizes {
        let loss = 2 * self.inverse.exponent().max(0) as u32 + self.spec.pieces().ilog2();
        Sizes::for_eigenfunctions(&self.spec, bits + loss, self.nu)
    }

    /// Whether the disc holds all of a ball, and `margin` around it.
    pub fn holds(&self, s: &Ball, margin: Mag) -> bool {
        (s - self.spec.point.s.ball(s.precision() + 64)).abs_upper() + margin <= self.reach
    }

    /// S at s, with an error of `wanted` if an operator of those sizes allows it.
    pub fn at(
        &self,
        s: &Ball,
        sizes: Sizes,
        wanted: Mag,
        start: Option<&Reduced>,
    ) -> Result<Reduced> {
        let packs = sizes.inputs / LANES * self.spec.pieces();
        let operator = Collocation::new(&self.spec.at_s(s.clone()), sizes)?;
        let (precision, accuracy, one) = (operator.precision(), -operator.bits() - 8, Ball::one());
        let (z, pieces) = (self.z.ball(precision), Mag::new(self.spec.pieces() as f64));
        let coordinates = |x: &Vector| {
            let of = |&(_, j, sign): &(usize, usize, i64)| {
                &(x.entry(j, precision) * self.weight(j, precision)) * sign
            };
            Vec::from_iter(self.entries.iter().map(of))
        };
        let units = Vec::from_iter(self.entries.iter().map(|entry| Vector::unit(entry.0)));
        let solve = |b: usize| {
            let mut x = start
                .and_then(|start| start.guesses.get(b).cloned())
                .unwrap_or_default();
            let mut last = Mag::INFINITY;
            loop {
                self.spec.control.check()?;
                x = x
                    .iter()
                    .take(packs)
                    .cloned()
                    .collect::<Vector>()
                    .mid()
                    .padded(packs * LANES);
                let (image, minus_one) =
                    (operator.images(&x, JetOrders::POINT).swap_remove(0), -&one);
                // The residual is zHx − x + Σ_a (δ_ab − σ_a e*_{j_a}(x)) e_{i_a}.
                let column = (0..)
                    .zip(coordinates(&x))
                    .map(|(a, y)| &-y + i64::from(a == b));
                let column = Vec::from_iter(column);
                let shares = column
                    .iter()
                    .zip(&self.entries)
                    .map(|(y, entry)| y / self.weight(entry.0, precision));
                let shares = Vec::from_iter(shares);
                let terms = [(&z, &image), (&minus_one, &x)]
                    .into_iter()
                    .chain(shares.iter().zip(&units));
                let residual = Vector::combination(&Vec::from_iter(terms), accuracy);
                let norm = self.norm(&residual);
                if norm * self.inverse <= wanted.mul_2exp(-1)
                    || norm.mul_2exp(2) >= last
                    || !norm.is_finite()
                {
                    let error = self.inverse
                        * (norm + pieces * z.abs_upper() * operator.truncation(&x, self.nu));
                    return Ok((
                        Vec::from_iter(column.iter().map(|y| y.to_disc().widened(error))),
                        x,
                    ));
                }
                let change = self.approx_correction(&residual, norm, accuracy);
                (x, last) = (
                    Vector::combination(
                        &[(&one, &x), (&one, &residual), (&one, &change)],
                        accuracy,
                    ),
                    norm,
                );
            }
        };
        let solved = par_map(self.entries.len(), usize::MAX, solve)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let (matrix, guesses): (Vec<Vec<Ball>>, _) = solved.into_iter().unzip();
        let doubt = (!self.holds(s, Mag::ZERO)).then_some("the inverse has no bound at this s");
        Ok(Reduced {
            s: s.clone(),
            error: Mag::largest(matrix.iter().flatten().map(Ball::radius)),
            matrix: Bounded::new(matrix, doubt),
            guesses,
        })
    }

    /// The disc of radius 2^-bits around an exact centre, if it holds that many zeros. `size` is about |det S|
    /// on its rim, and `at` is [`at`](Self::at).
    pub fn disc(
        &self,
        disc: (&Ball, u32),
        multiplicity: usize,
        size: Mag,
        at: &(dyn Fn(&Ball) -> Result<Reduced> + Sync),
    ) -> Result<Option<Zero>> {
        let (outer, rank) = (self.reach.mul_2exp(-1), self.entries.len());
        if !self.holds(disc.0, outer) {
            return Ok(None);
        }
        // Hadamard's inequality, on the columns of S.
        let bound = (Mag::ONE + self.inverse * Mag::new(rank as f64)).pow(rank);
        let is_real = self.spec.at_s(Ball::one()).is_real() && self.z.ball(64).is_real();
        let value = |s: &Ball| Ok(at(s)?.matrix.map(|matrix| small_determinant(matrix)));
        rouche(disc, (multiplicity, is_real), [size, outer, bound], &value)
    }
}
