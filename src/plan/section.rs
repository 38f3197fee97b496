//! The ellipses and the sizes of the section from which a certificate is made.

use super::contours::Contours;
use super::rates::pack_seconds;
use super::sizes::{Sizes, size_from};
use super::tuning::is_mild;
use super::weights::{distortion, fall_per_rank};
use crate::number::{Circle, Mag};
use crate::operator::{Ellipse, EllipseInclusion, OperatorSpec, aliasing, embedding};
use crate::{Error, Result};

/// The most columns that are computed.
const MOST_COLUMNS: usize = 1200;
/// The same for a determinant or a trace, which need no eigenvectors.
pub(crate) const MOST_IN_SQUARE: usize = 4096;
/// About the bits that a proof loses at each order of a jet.
const USUAL_LOSS: f64 = 12.0;
/// The ellipses that are tried, as fractions of the way to the singularities.
const WIDTHS: [f64; 7] = [0.75, 0.55, 0.35, 0.22, 0.12, 0.06, 0.02];

#[derive(Clone, Copy)]
pub(crate) struct SectionPlan {
    /// ν lies between these two ellipses, which bound the columns that are left out.
    pub inclusion: EllipseInclusion,
    /// A wider pair, which bounds aliasing.
    pub wide: EllipseInclusion,
    pub nu: f64,
    pub bits: u32,
    pub columns: usize,
    pub nodes: usize,
    /// The most columns, over all states.
    pub most: usize,
}

/// The terms of ratio 1/`ratio` that gain `bits` bits.
fn count(bits: f64, ratio: f64) -> usize {
    (bits.max(1.0) / ratio.log2()).min(1e9) as usize + 1
}

fn no_ellipse() -> Error {
    Error::Unreached("no ellipse was found that the branches map into itself; go without proof, or compose the branches with each other".into())
}

/// About the thinnest ellipse that the branches are seen to shrink.
pub(crate) fn thinnest(spec: &OperatorSpec) -> Result<EllipseInclusion> {
    let (bounds, polydisc) = (spec.bounds()?, spec.polydisc()?);
    let pair = |width: &f64| {
        EllipseInclusion::new(bounds, 1.0 + (spec.system.decay - 1.0) * width, &polydisc)
    };
    let widths = WIDTHS.iter().rev().chain(&[1.0]);
    widths
        .filter_map(pair)
        .find(|pair| pair.inner < pair.outer)
        .ok_or_else(no_ellipse)
}

/// The inclusions that hold among those that are tried, from the widest.
fn inclusions_of(spec: &OperatorSpec, widths: &[f64]) -> Result<Vec<EllipseInclusion>> {
    let (bounds, polydisc) = (spec.bounds()?, spec.polydisc()?);
    let pair = |width: &f64| {
        EllipseInclusion::new(bounds, 1.0 + (spec.system.decay - 1.0) * width, &polydisc)
    };
    Ok(widths.iter().filter_map(pair).collect())
}

pub(crate) fn inclusions(spec: &OperatorSpec) -> Result<Vec<EllipseInclusion>> {
    inclusions_of(spec, &WIDTHS)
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
        5 + ranks as u32 + (share * distortion) as u32
    }

    /// The bits of the next attempt, after that many which left ε ‖(z − XY)⁻¹‖ at `excess`. If one
    /// step was not enough, the resolvent grows with the bits.
    pub fn next_bits(bits: u32, excess: Mag, earlier: usize) -> u32 {
        let lacking = (excess.exponent() + 6) << earlier.min(1);
        bits + match excess.is_finite() {
            true => lacking.min(2 * i64::from(bits) + 32) as u32,
            false => bits + 16,
        }
    }

    /// For a section that is within 2^-bits of H, relative to its weight on the interval.
    pub fn new(spec: &OperatorSpec, bits: u32) -> Result<Self> {
        let (bounds, polydisc) = (spec.bounds()?, spec.polydisc()?);
        let pairs = inclusions(spec)?;
        let weight = bounds.weight(&Ellipse::new(1.0), &polydisc).approx_log2()
            - (spec.states() as f64).log2();
        let excess = |pair: &EllipseInclusion| pair.weight.approx_log2() - weight;
        // A weight that grows on the ellipse also makes the resolvent grow, and a wide ellipse
        // takes more precision. Where |s| is large, a thin one takes a long head instead. The widest
        // is left for the aliasing.
        let dearness = if is_mild(&spec.point) { 0.3 } else { 0.1 };
        let effort = |pair: &&EllipseInclusion| {
            let bits = f64::from(bits) + 4.0 + 2.0 * excess(pair);
            bits / (pair.outer / pair.inner).log2() * (1.0 + pair.outer.log2()).powf(dearness)
        };
        let narrower = pairs.iter().skip(usize::from(pairs.len() > 1));
        let shrinking = narrower.filter(|pair| pair.inner < pair.outer);
        let inclusion = *shrinking
            .min_by(|a, b| effort(a).total_cmp(&effort(b)))
            .ok_or_else(no_ellipse)?;
        let nu = inclusion.outer * (inclusion.inner / inclusion.outer).powf(0.08);
        let factor = embedding(nu, inclusion.outer).approx_log2();
        let columns = count(
            f64::from(bits) + excess(&inclusion) + factor,
            nu / inclusion.inner,
        );
        let nodes = |wide: &EllipseInclusion| {
            let growth = columns as f64 * (wide.inner / nu).log2().max(0.0);
            let factor = aliasing(nu, wide.outer, 0).approx_log2();
            count(
                f64::from(bits + 2) + excess(wide) + growth + factor,
                wide.outer / nu,
            )
        };
        let wider = pairs.iter().filter(|wide| wide.outer > nu);
        let wide = *wider.min_by_key(|wide| nodes(wide)).unwrap_or(&inclusion);
        let nodes = nodes(&wide);
        Ok(Self {
            inclusion,
            wide,
            nu,
            bits,
            columns,
            nodes,
            most: MOST_COLUMNS,
        })
    }

    /// For a square section whose errors, summed over all columns, are about 2^-bits.
    pub fn square(spec: &OperatorSpec, bits: u32) -> Result<Self> {
        let (mut pairs, states) = (inclusions(spec)?, (spec.states() as f64).log2());
        if bits > 64 && spec.graph.is_none() {
            pairs.extend(inclusions_of(spec, &[0.93, 0.85, 0.65, 0.45, 0.28])?);
        }
        let norm = pairs
            .iter()
            .map(|pair| pair.weight)
            .fold(Mag::INFINITY, Mag::min);
        let with = |inclusion: EllipseInclusion, wide: EllipseInclusion, fraction: f64| {
            let nu = inclusion.outer * (inclusion.inner / inclusion.outer).powf(fraction);
            let over = |pair: &EllipseInclusion, factor: Mag| {
                f64::from(bits) + 2.0 * states + 3.0 + (pair.weight * factor).approx_log2()
            };
            let columns = count(
                over(&inclusion, embedding(nu, inclusion.outer)),
                nu / inclusion.inner,
            );
            let nodes = count(
                over(&wide, aliasing(nu, wide.outer, 0)),
                wide.outer / nu.max(wide.inner),
            );
            let size = size_from(columns.max(nodes).min(1 << 20));
            let bits =
                (f64::from(bits) + norm.approx_log2() + (size as f64).log2()).max(8.0) as u32;
            Self {
                inclusion,
                wide,
                nu,
                bits,
                columns: size,
                nodes: size,
                most: MOST_IN_SQUARE,
            }
        };
        let shrinking = || pairs.iter().filter(|pair| pair.inner < pair.outer);
        let both = shrinking().flat_map(|a| {
            shrinking()
                .filter(|b| b.outer >= a.outer)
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
            .ok_or_else(no_ellipse)
    }

    /// About the time of the section, in no unit.
    pub fn effort(&self) -> f64 {
        let nodes = self.nodes.max(self.columns) as f64;
        self.columns as f64 * nodes * (f64::from(self.bits) + nodes * self.nu.log2()).powi(2)
    }

    pub fn sizes(&self, spec: &OperatorSpec) -> Result<Sizes> {
        let needed = self.columns.max(self.nodes / 2) * spec.states();
        if needed > self.most {
            return Err(Error::Unreached(format!(
                "the proof needs a section of {needed} columns, and {} is the most; go without proof",
                self.most
            )));
        }
        Ok(Sizes::for_section(
            spec,
            self.bits + 4,
            self.nodes,
            self.columns,
            [self.nu, self.inclusion.outer],
        ))
    }

    /// Whether one more step down to a thinner ellipse pays, for a result of `bits` bits. It saves a
    /// little at each node, and costs a factor W/|z|.
    pub fn descent(
        &self,
        spec: &OperatorSpec,
        contours: &Contours,
        bits: u32,
    ) -> impl Fn(&EllipseInclusion) -> bool + use<> {
        let bits = f64::from(bits) + USUAL_LOSS * spec.orders.total as f64;
        let nodes = bits / spec.system.decay.log2();
        let moduli = contours.circles.iter().map(Circle::least_modulus);
        let (least, widest) = (moduli.fold(Mag::INFINITY, Mag::min), self.inclusion.outer);
        move |step| {
            let saved = nodes * (step.outer / step.inner).log2();
            let pays = saved > (step.weight / least).approx_log2().max(0.5);
            pays || step.outer * step.outer > widest
        }
    }
}
