//! The ellipses and the sizes of the section from which a certificate is made.

use super::contours::Contours;
use super::rates::pack_seconds;
use super::sizes::{Sizes, size_from};
use super::tuning::is_mild;
use super::weights::{distortion, fall_per_rank};
use crate::Result;
use crate::error::Shortfall;
use crate::number::{Circle, Mag};
use crate::operator::{Ellipse, OperatorSpec, Smoothing, aliasing, embedding};
use std::ops::Range;

/// A section with more columns would not fit in the memory of any machine.
const MOST_COLUMNS: usize = 100_000;
/// The most columns of a determinant or a trace, past which it is estimated.
pub(crate) const MOST_IN_TRUNCATION: usize = 4096;
/// A section with no more columns is factored whole.
const FEW_COLUMNS: usize = 64;
/// The most bits of a section whose remainder is bounded in doubles.
const DEFLATED_BITS: u32 = 44;
/// About the bits that a proof loses at each order of a jet.
const USUAL_LOSS: f64 = 12.0;
/// The ellipses that are tried, as fractions of the way to the singularities.
const WIDTHS: [f64; 7] = [0.75, 0.55, 0.35, 0.22, 0.12, 0.06, 0.02];

#[derive(Clone, Copy)]
pub(crate) struct SectionPlan {
    /// ν lies between these two ellipses, which bound the columns that are left out.
    pub smoothing: Smoothing,
    /// A wider pair, which bounds aliasing.
    pub wide: Smoothing,
    pub nu: f64,
    pub bits: u32,
    /// The columns and the nodes of each piece.
    pub columns: usize,
    pub nodes: usize,
    /// The most columns, over all states.
    pub most: usize,
}

/// The terms of ratio 1/`ratio` that gain `bits` bits.
fn count(bits: f64, ratio: f64) -> usize {
    (bits.max(1.0) / ratio.log2()).min(1e9) as usize + 1
}

/// The steps of H up to the ellipses at those fractions of the way to the singularities, where they hold.
fn smoothings_at(
    spec: &OperatorSpec,
    widths: impl IntoIterator<Item = f64>,
) -> Result<impl Iterator<Item = Smoothing>> {
    let (bounds, polydisc) = (spec.bounds()?, spec.polydisc()?);
    let step = move |width: f64| bounds.smoothing(1.0 + (spec.decay - 1.0) * width, &polydisc);
    Ok(widths.into_iter().filter_map(step))
}

/// The steps that are usually tried, from the widest.
pub(crate) fn smoothings(spec: &OperatorSpec) -> Result<Vec<Smoothing>> {
    Ok(smoothings_at(spec, WIDTHS)?.collect())
}

/// About the lowest step at which H is proved to gain smoothness.
pub(crate) fn thinnest(spec: &OperatorSpec) -> Result<Smoothing> {
    let mut steps = smoothings_at(spec, WIDTHS.into_iter().rev().chain([1.0]))?;
    steps
        .find(Smoothing::gains)
        .ok_or(Shortfall::NoEllipse.into())
}

impl SectionPlan {
    /// The bits of a first attempt at the first `count` eigenvalues.
    pub fn first_bits(spec: &OperatorSpec, count: usize) -> u32 {
        let ranks = count.checked_sub(4).map_or(3.0 * count as f64, |more| {
            12.0 + more as f64 * fall_per_rank(spec)
        });
        // Empirical: the resolvent grows faster than the distortion, up to Im s = 200.
        let distortion = distortion(spec) - 2.0;
        let share = (0.8 + distortion / 250.0).clamp(0.9, 1.2);
        // The norm is a sum over the pieces, so the resolvent also grows with their number.
        let of_pieces = 7 + (1.25 * (spec.pieces() as f64).log2()) as u32;
        (5 + ranks as u32).max(of_pieces) + (share * distortion) as u32
    }

    /// The further bits of the next attempt, after that many which left ε ‖(z − XY)⁻¹‖ at `excess`. If one
    /// step was not enough, the resolvent grows with the bits.
    pub fn more_bits(bits: u32, excess: Mag, earlier: u32) -> u32 {
        let lacking = (excess.exponent() + 6) << earlier.min(1);
        match excess.is_finite() {
            true => lacking.min(2 * i64::from(bits) + 32) as u32,
            false => bits + 16,
        }
    }

    /// For a section that is within 2^-bits of H, relative to its weight on the interval.
    pub fn new(spec: &OperatorSpec, bits: u32) -> Result<Self> {
        let (bounds, polydisc) = (spec.bounds()?, spec.polydisc()?);
        let pairs = smoothings(spec)?;
        let weight = bounds.weight(&Ellipse::new(1.0), &polydisc).approx_log2()
            - (spec.pieces() as f64).log2();
        let excess = |pair: &Smoothing| pair.norm().approx_log2() - weight;
        // A weight that grows on the ellipse also makes the resolvent grow, and a wide ellipse
        // takes more precision. Where |s| is large, a thin one takes a long head instead. The widest
        // is left for the aliasing.
        let dearness = if is_mild(&spec.point) { 0.3 } else { 0.1 };
        let effort = |pair: &&Smoothing| {
            let bits = f64::from(bits) + 4.0 + 2.0 * excess(pair);
            bits / (pair.outer() / pair.inner()).log2() * (1.0 + pair.outer().log2()).powf(dearness)
        };
        let narrower = pairs.iter().skip(usize::from(pairs.len() > 1));
        let shrinking = narrower.filter(|pair| pair.gains());
        let smoothing = *shrinking
            .min_by(|a, b| effort(a).total_cmp(&effort(b)))
            .ok_or(Shortfall::NoEllipse)?;
        let nu = smoothing.outer() * (smoothing.inner() / smoothing.outer()).powf(0.08);
        let factor = embedding(nu, smoothing.outer()).approx_log2();
        let columns = count(
            f64::from(bits) + excess(&smoothing) + factor,
            nu / smoothing.inner(),
        );
        let nodes = |wide: &Smoothing| {
            let growth = columns as f64 * (wide.inner() / nu).log2().max(0.0);
            let factor = aliasing(nu, wide.outer(), 0).approx_log2();
            count(
                f64::from(bits + 2) + excess(wide) + growth + factor,
                wide.outer() / nu,
            )
        };
        let wider = pairs.iter().filter(|wide| wide.outer() > nu);
        let wide = *wider.min_by_key(|wide| nodes(wide)).unwrap_or(&smoothing);
        let nodes = nodes(&wide);
        Ok(Self {
            smoothing,
            wide,
            nu,
            bits,
            columns,
            nodes,
            most: MOST_COLUMNS,
        })
    }

    /// For a square section whose errors, summed over all columns, are about 2^-bits.
    pub fn for_truncation(spec: &OperatorSpec, bits: u32) -> Result<Self> {
        let (mut pairs, states) = (smoothings(spec)?, (spec.pieces() as f64).log2());
        if bits > 64 && spec.is_mobius() {
            pairs.extend(smoothings_at(spec, [0.93, 0.85, 0.65, 0.45, 0.28])?);
        }
        let norm = pairs
            .iter()
            .map(|pair| pair.norm())
            .fold(Mag::INFINITY, Mag::min);
        let with = |smoothing: Smoothing, wide: Smoothing, fraction: f64| {
            let nu = smoothing.outer() * (smoothing.inner() / smoothing.outer()).powf(fraction);
            let over = |pair: &Smoothing, factor: Mag| {
                f64::from(bits) + 2.0 * states + 3.0 + (pair.norm() * factor).approx_log2()
            };
            let columns = count(
                over(&smoothing, embedding(nu, smoothing.outer())),
                nu / smoothing.inner(),
            );
            let nodes = count(
                over(&wide, aliasing(nu, wide.outer(), 0)),
                wide.outer() / nu.max(wide.inner()),
            );
            let size = size_from(columns.max(nodes).min(1 << 20));
            let bits =
                (f64::from(bits) + norm.approx_log2() + (size as f64).log2()).max(8.0) as u32;
            Self {
                smoothing,
                wide,
                nu,
                bits,
                columns: size,
                nodes: size,
                most: MOST_IN_TRUNCATION,
            }
        };
        let shrinking = || pairs.iter().filter(|pair| pair.gains());
        let both = shrinking().flat_map(|a| {
            shrinking()
                .filter(|b| b.outer() >= a.outer())
                .map(move |b| (*a, *b))
        });
        let plans = both
            .flat_map(|(a, b)| [0.03, 0.1, 0.2, 0.35, 0.5].map(|fraction| with(a, b, fraction)));
        // Each entry takes some dozens of products at the full precision, and then the elimination.
        let effort = |plan: &Self| {
            let (size, bits) = (plan.nodes as f64, f64::from(plan.bits));
            size * size
                * (150.0 * pack_seconds(0.6 * (bits + size * plan.nu.log2()))
                    + size / 3.0 * pack_seconds(bits / 3.0))
        };
        plans
            .min_by(|a, b| effort(a).total_cmp(&effort(b)))
            .ok_or(Shortfall::NoEllipse.into())
    }

    /// Whether to model only the leading part of the section, for the eigenvalues in those places. That pays if
    /// the section is large, and works if doubles resolve it.
    pub fn suits_deflation(&self, spec: &OperatorSpec, places: &Range<usize>) -> bool {
        self.columns * spec.pieces() > FEW_COLUMNS && self.bits <= DEFLATED_BITS && places.end > 0
    }

    /// About the time of the section, in no unit.
    pub fn effort(&self) -> f64 {
        let nodes = self.nodes.max(self.columns) as f64;
        self.columns as f64 * nodes * (f64::from(self.bits) + nodes * self.nu.log2()).powi(2)
    }

    pub fn sizes(&self, spec: &OperatorSpec) -> Result<Sizes> {
        let needed = self.columns.max(self.nodes / 2) * spec.pieces();
        if needed > self.most {
            return Err(Shortfall::LargeSection {
                needed,
                most: self.most,
            }
            .into());
        }
        Ok(Sizes::for_section(
            spec,
            self.bits + 4,
            self.nodes,
            self.columns,
            [self.nu, self.smoothing.outer()],
        ))
    }

    /// Whether one more step down to a thinner ellipse pays, for a result of `bits` bits. It saves a
    /// little at each node, and costs a factor W/|z|.
    pub fn descent(
        &self,
        spec: &OperatorSpec,
        contours: &Contours,
        bits: u32,
    ) -> impl Fn(&Smoothing) -> bool + use<> {
        let bits = f64::from(bits) + USUAL_LOSS * spec.orders.total as f64;
        let nodes = bits / spec.decay.log2();
        let moduli = contours.circles.iter().map(Circle::least_modulus);
        let (least, widest) = (moduli.fold(Mag::INFINITY, Mag::min), self.smoothing.outer());
        move |step| {
            let saved = nodes * (step.outer() / step.inner()).log2();
            let pays = saved > (step.norm() / least).approx_log2().max(0.5);
            pays || step.outer() * step.outer() > widest
        }
    }
}
