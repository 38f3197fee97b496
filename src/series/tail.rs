//! The tail of a family, as a polynomial f in ζ = ξ − θ that is yet to be composed with ζ(t). With
//! z = 2s, a_k the Taylor coefficients of g at the limit, and D_N the Dirichlet series of the cost,
//!
//! ```text
//! f_j = ((−γ)^j / j!) Σ_k u_k Δ_{k+j},   u_k = a_k (κγ)^k / (z)_k,   Δ_N = (z)_N D_N / γ^N,
//! ```
//!
//! cut off at k + j = K. γ makes Δ_0 and Δ_K about equal, so that fixed point loses few bits.

use super::binomials::Binomials;
use super::composition::Composition;
use super::hankel::hankel_product;
use super::parameters::{Parameters, norm};
use super::rounding::Rounding;
use super::shift::{Shift, scale};
use super::table::{Gains, column, geometric_gains, pack};
use crate::kernel::{Hankel, LANES, Pack, Vector, par_map};
use crate::model::Real;
use crate::number::{Ball, ErrorSum, Jet, JetOrders, Mag, MultiIndex};
use crate::operator::Family;
use crate::plan::{TailSizes, Taper};
use rug::Rational;

const LONG_PACKS: usize = 256;

pub(super) struct SeriesTail {
    orders: JetOrders,
    shift: Shift,
    runs: Vec<Run>,
    /// (−γ)^j / j!, with the gains of what it multiplies and of the f_j.
    factors: Vector,
    sum_gains: Gains,
    gains: Gains,
}

/// The Hankel products over one run of k.
struct Run {
    /// For each order in s, the factors from the shift's results to the u_k.
    tables: Vec<Vector>,
    /// For each order, the midpoints of Δ.
    matrices: Vec<Hankel>,
    gains: Gains,
    /// For each k, a bound on the effect of the radii of Δ if |u_k| = 1.
    slips: Vec<Mag>,
    /// For each k, the gain of the shift's result.
    input_gains: Vec<Mag>,
}

/// ratio^k / k!, or ratio^k k! if `rising`.
fn factorials(ratio: &Real, rising: bool, count: usize, taper: Taper) -> Vec<Ball> {
    let ratio = ratio.ball(taper.precision(0));
    let mut terms = vec![Ball::new(taper.precision(0), 1)];
    for k in 1..count {
        let next = terms[k - 1].product(&ratio, taper.precision(k));
        terms.push(if rising {
            &next * k as i64
        } else {
            &next / k as i64
        });
    }
    terms
}

fn packed(gains: &[Mag]) -> Gains {
    gains
        .chunks(LANES)
        .map(|lanes| lanes.iter().copied().sum())
        .collect()
}

impl SeriesTail {
    /// For a g of that length. `sums` are the D_N, and `next` is the composition with ζ(t).
    pub fn new(
        (family, sizes): (&Family, &TailSizes),
        (sums, at): (&[Jet], &Parameters),
        (binomials, next): (&[Binomials], &Composition),
        length: usize,
        [shift_taper, taper]: [Taper; 2],
    ) -> Self {
        let count = sizes.terms;
        assert!(sums.len() == count, "each term before the cut has its sum");
        let gamma = count as f64 / std::f64::consts::E / sizes.base();
        let gamma = Rational::from_f64(f64::from(gamma as f32)).map_or(1.into(), Real::from);
        let limit = Real::from(&family.limit);
        let factors = factorials(&-&gamma, false, count, taper);
        let powers = std::iter::successors(Some(next.gain), |&gain| Some(gain * next.reach));
        let sum_gains: Vec<Mag> = factors
            .iter()
            .zip(powers)
            .map(|(x, gain)| x.abs_upper() * gain)
            .collect();
        let ratio = &gamma * &family.kappa / scale(&limit);
        let scalings = [
            factorials(&ratio, false, count, taper),
            factorials(&gamma.recip(), true, count, taper),
        ];
        let run = |binomials| Run::new(binomials, (sums, at), &scalings, &sum_gains, taper);
        let runs: Vec<Run> = binomials.iter().map(run).collect();
        // Any ratio is sound, as the gain is then taken to cover every k.
        let delta = family.kappa.abs_upper() / Mag::new(sizes.base()).sub_down(next.reach);
        let ratio = Shift::ratio(&limit, delta);
        let falling = std::iter::successors(Some(Mag::ONE), |&x| Some(x / ratio));
        let covering = |(k, x)| runs.iter().map(|run: &Run| run.input_gains[k]).sum::<Mag>() * x;
        let gain = Mag::largest((0..count).zip(falling).map(covering));
        let factors = factors.chunks(LANES).enumerate();
        Self {
            orders: at.orders,
            shift: Shift::new(&limit, (gain, ratio), length, shift_taper),
            runs,
            factors: factors
                .map(|(p, lanes)| pack(lanes, taper.bits(p * LANES)))
                .collect(),
            sum_gains: packed(&sum_gains),
            gains: geometric_gains(next.gain, next.reach, count),
        }
    }

    /// The orders of f.
    pub fn apply(&self, g: &Vector, orders: JetOrders, rounding: &mut Rounding) -> Vec<Vector> {
        let shifted = self.shift.apply(g, rounding);
        let mut inputs = |run: &Run| {
            let input = |table: &Vector| run.input(&shifted, table, rounding);
            run.tables[..=orders.most.s()].iter().map(input).collect()
        };
        let inputs: Vec<Vec<Vector>> = self.runs.iter().map(&mut inputs).collect();
        let jobs: Vec<(MultiIndex, usize, usize)> = (orders.iter())
            .flat_map(|alpha| (0..self.runs.len()).map(move |run| (alpha, run)))
            .flat_map(|(alpha, run)| (0..=alpha.s()).map(move |i| (alpha, run, i)))
            .collect();
        // A long product shares out its own work, and several at once would take much memory.
        let work = if g.packs() < LONG_PACKS {
            g.len() * g.len()
        } else {
            0
        };
        let products = rounding.shared(jobs.len(), work, |job, rounding| {
            let (alpha, run, i) = jobs[job];
            let matrix = &self.runs[run].matrices[self.orders.index(alpha - MultiIndex::in_s(i))];
            hankel_product(matrix, &inputs[run][i], &self.sum_gains, rounding)
        });
        let order = |alpha: MultiIndex| {
            let mine = jobs.iter().zip(&products).filter(|(job, _)| job.0 == alpha);
            let terms: Vec<_> = mine.map(|(_, sums)| (sums, &self.factors)).collect();
            rounding.scaled(&terms, &self.gains)
        };
        orders.iter().map(order).collect()
    }
}

impl Run {
    /// `scalings` are the parts of u_k and of Δ_N that do not depend on s, and `sum_gains` the
    /// gains of the sums over k.
    fn new(
        binomials: &Binomials,
        (sums, at): (&[Jet], &Parameters),
        scalings: &[Vec<Ball>; 2],
        sum_gains: &[Mag],
        taper: Taper,
    ) -> Self {
        let count = sums.len();
        let pair = |k: usize| {
            let rounded = |jet: &Jet| jet.map(|x| x.with_precision(taper.precision(k)));
            let upper = rounded(&binomials.upper[k])
                .scaled(&scalings[1][k])
                .with_orders(at.orders);
            let lower = rounded(&binomials.lower[k]).scaled(&scalings[0][k]);
            (lower, &upper * &rounded(&at.scaled(&sums[k])))
        };
        let pairs = par_map(count / LANES, count * taper.bits(0) as usize, |p| {
            (p * LANES..(p + 1) * LANES).map(pair).collect::<Vec<_>>()
        });
        let (lower, entries): (Vec<Jet>, Vec<Jet>) = pairs.into_iter().flatten().unzip();
        let mut radii = vec![Mag::ZERO; count];
        let matrix = |alpha| Hankel::new(midpoints(&entries, alpha, &mut radii, taper));
        let matrices = at.orders.iter().map(matrix).collect();
        let sizes: Vec<Mag> = entries.iter().map(|jet| norm(jet.terms())).collect();
        let gains = correlation(sum_gains, &sizes);
        Self {
            tables: at
                .in_s()
                .iter()
                .map(|alpha| column(&lower, alpha, taper))
                .collect(),
            matrices,
            slips: correlation(sum_gains, &radii),
            input_gains: lower
                .iter()
                .zip(&gains)
                .map(|(jet, &gain)| norm(jet.terms()) * gain)
                .collect(),
            gains: packed(&gains),
        }
    }

    /// One order of u. What the radii of Δ make of it is counted here.
    fn input(&self, shifted: &Vector, table: &Vector, rounding: &mut Rounding) -> Vector {
        let u = rounding.scaled(&[(shifted, table)], &self.gains);
        rounding.error += u.bounds().zip(&self.slips).map(|(u, &slip)| u * slip).sum();
        u
    }
}

/// The order α of each jet as an exact vector. Adds to `radii` how far each entry may be off.
fn midpoints(jets: &[Jet], alpha: MultiIndex, radii: &mut [Mag], taper: Taper) -> Vector {
    let pack = |(p, (jets, radii)): (usize, (&[Jet], &mut [Mag]))| -> Pack {
        let lanes: Vec<Ball> = jets.iter().map(|jet| jet[alpha].clone().mid()).collect();
        let mut pack = pack(&lanes, taper.bits(p * LANES));
        let cut = pack.take_radius();
        for (radius, jet) in radii.iter_mut().zip(jets) {
            *radius += jet[alpha].radius() + cut;
        }
        pack
    };
    jets.chunks(LANES)
        .zip(radii.chunks_mut(LANES))
        .enumerate()
        .map(pack)
        .collect()
}

/// For each k, a bound on Σ_j weights_j h_{k+j}.
fn correlation(weights: &[Mag], h: &[Mag]) -> Vec<Mag> {
    let sum = |k: usize| {
        let terms = || weights.iter().zip(&h[k..]);
        // Terms far below the largest are counted at 2^-64 of it.
        let size = |(w, h): (&Mag, &Mag)| w.exponent() + h.exponent();
        let largest = terms().map(size).max().unwrap_or(0);
        let mut sum = ErrorSum::new(largest);
        terms()
            .filter(|&term| size(term) > largest - 64)
            .for_each(|(&w, &h)| sum.add(w, h));
        sum.total((h.len() as f64) * 2f64.powi(-64))
    };
    (0..h.len()).map(sum).collect()
}
