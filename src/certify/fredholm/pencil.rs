//! Enclosures of det(I − zH_s) in doubles, at any s of a small region, from a few sections.
//!
//! The determinant has only huge bounds off the region, but H_s has modest ones. So it is H_s that is
//! interpolated. Let Q have the poles of H as its roots, and ω the nodes s_k. By Hermite's formula
//!
//! ```text
//! H_s = Σ_k c_k H_{s_k} + ω(s)/Q(s) · (1/2πi) ∮ Q(ζ) H_ζ dζ/(ω(ζ) (ζ − s)),
//! c_k = ω(s) Q(s_k)/(Q(s) ω′(s_k) (s − s_k)).
//! ```
//!
//! The sum is factored in doubles. If T is the product of the factors and E holds all errors, then
//! |det(T + E)/det T − 1| ≤ exp(x) − 1, where x is the sum of the norms of the columns of T⁻¹E.

use super::matrix::Matrix;
use super::regular::poles_of;
use crate::Result;
use crate::certify::bounded::Bounded;
use crate::collocation::sections;
use crate::kernel::{Entries, Factors, LANES, Pattern, par_map};
use crate::number::{Ball, Interval, Mag, Oval, Rectangle};
use crate::operator::{OperatorSpec, Parameter, Pole, embedding};
use crate::plan::SectionPlan;
use num_complex::Complex64;
use rayon::prelude::*;

/// The unit roundoff u.
const UNIT: f64 = f64::EPSILON / 2.0;
/// Bounds are worked out in doubles, with far fewer than 10¹² roundings each. This factor covers them.
pub(super) const SLACK: f64 = 1.01;
/// Products stay in this range, and each row is given its lower end as an error, against underflow.
const RANGE: std::ops::Range<f64> = 1e-140..1e140;
/// The discs that cover the contour have at most this share of its margin as their diameter.
const STEP: f64 = 1.0 / 6.0;
const PRECISION: u32 = 128;

/// A rectangular contour around an ellipse, with bounds on H along it.
#[derive(Clone)]
pub(crate) struct Contour {
    spec: OperatorSpec,
    plan: SectionPlan,
    oval: Oval,
    margin: f64,
    poles: Vec<Ball>,
    /// Each disc by its offset from the centre and its radius, with a bound on the nuclear norm of QH there.
    discs: Vec<(Complex64, f64, Mag)>,
}

/// The nearest double, and a bound on its distance from every point of the ball.
pub(super) fn rounded(z: &Ball) -> (Complex64, f64) {
    match z.to_complex64() {
        near if near.is_finite() => (
            near,
            (z - Ball::from_complex64(53, near)).abs_upper().to_f64(),
        ),
        _ => (Complex64::ZERO, f64::INFINITY),
    }
}

fn exact(z: Complex64) -> Ball {
    Ball::from_complex64(PRECISION, z)
}

fn product_of_differences<'a>(s: &Ball, roots: impl IntoIterator<Item = &'a Ball>) -> Ball {
    (roots.into_iter()).fold(Ball::one(), |product, root| product * (s - root))
}

/// A bound on the sum of the norms of all columns of H in L(ν), over a ball of s.
pub(crate) fn nuclear_norm(spec: &OperatorSpec, plan: &SectionPlan, s: Ball) -> Mag {
    let (Ok(bounds), Ok(polydisc)) = (spec.bounds(), spec.at_s(s).polydisc()) else {
        return Mag::INFINITY;
    };
    let fall = Mag::new((Interval::point(plan.smoothing.inner()) / plan.nu).hi);
    bounds.norm_of(&plan.smoothing, &polydisc)
        * embedding(plan.nu, plan.smoothing.outer())
        * Mag::new(spec.pieces() as f64).pow(2)
        / Mag::ONE.sub_down(fall)
}

impl Contour {
    /// The contour at that margin from the box around the ellipse, if H has bounds all along it.
    pub fn new(spec: &OperatorSpec, plan: &SectionPlan, oval: Oval, margin: f64) -> Option<Self> {
        let (lo, hi) = (-oval.axes(), oval.axes());
        let outline = Rectangle { lo, hi }.widened(margin);
        (margin > 1e-6 * outline.modulus()).then_some(())?;
        let (lo, hi) = (oval.centre + outline.lo, oval.centre + outline.hi);
        let poles = poles_of(spec, Rectangle { lo, hi }).ok()?;
        let poles = Vec::from_iter(poles.iter().map(|pole: &Pole| pole.ball(PRECISION)));
        let corners = outline.corners();
        let side = |k: usize| {
            let span = corners[(k + 1) % 4] - corners[k];
            let count = (span.norm() / (STEP * margin)).ceil();
            let middle = move |j: usize| corners[k] + span * ((j as f64 + 0.5) / count);
            (0..count as usize).map(move |j| (middle(j), SLACK * span.norm() / (2.0 * count)))
        };
        let disc = |(offset, radius): (Complex64, f64)| {
            let s = (exact(oval.centre) + exact(offset))
                .to_disc()
                .widened(Mag::new(radius));
            let bound = product_of_differences(&s, &poles).abs_upper()
                * nuclear_norm(spec, plan, s.with_precision(64));
            bound.is_finite().then_some((offset, radius, bound))
        };
        let discs = Vec::from_iter((0..4).rev().flat_map(side));
        Some(Self {
            discs: discs.into_par_iter().map(disc).collect::<Option<_>>()?,
            spec: spec.clone(),
            plan: *plan,
            oval,
            margin,
            poles,
        })
    }

    /// A bound on the integral of Hermite's formula with these nodes, for every s in the box.
    fn integral(&self, nodes: &[Complex64]) -> Mag {
        let part = |&(offset, radius, bound): &(Complex64, f64, Mag)| {
            let distance =
                |node: &Complex64| Mag::new(((offset - node).norm_sqr().sqrt() - radius).max(0.0));
            (nodes.iter().map(distance)).fold(bound * Mag::new(2.0 * radius), |all, d| all / d)
        };
        self.discs.iter().map(part).sum::<Mag>()
            * Mag::new(SLACK / (std::f64::consts::TAU * self.margin))
    }

    /// About the error that so many nodes leave on the ellipse.
    pub fn approx_error(&self, count: usize) -> Mag {
        let nodes = Vec::from_iter(self.oval.offsets(count));
        let tip = self.oval.centre + self.oval.axes();
        self.integral(&nodes) * Mag::new(self.oval.scale).pow(count).mul_2exp(2)
            / product_of_differences(&exact(tip), &self.poles).size()
    }
}

/// What is known of H at one node, beside the entries that are kept.
struct Node {
    offset: Complex64,
    /// z Q(s_k)/ω′(s_k), to within 2u of its modulus.
    weight: Complex64,
    /// The sum of the norms of the columns of all that was left out.
    error: f64,
    /// The sum of the moduli in each row that is kept.
    rows: Vec<f64>,
    /// The greatest sum of the moduli of a column in the other rows.
    below: f64,
}

pub(crate) struct Pencil {
    oval: Oval,
    poles: Vec<Ball>,
    /// |z| times the bound on the integral.
    integral: Mag,
    pattern: Pattern,
    nodes: Vec<Node>,
    matrices: Vec<Entries>,
}

/// For each column its entries above `least`, with their rows, and the sum of all errors.
type Columns = (Vec<Vec<(usize, Complex64)>>, Mag);

pub(super) fn in_doubles(matrix: &Matrix, least: Mag) -> Columns {
    let mut error = matrix.later + matrix.errors.iter().copied().sum();
    let mut columns = vec![Vec::new(); matrix.columns.len()];
    for (column, kept) in matrix.columns.iter().zip(&mut columns) {
        for (place, pack) in column
            .iter()
            .enumerate()
            .filter(|(_, pack)| !pack.size().is_zero())
        {
            for lane in 0..LANES {
                if pack.size_at(lane) <= least {
                    error += pack.size_at(lane);
                } else {
                    let (entry, rounding) = rounded(&pack.lane(lane, PRECISION));
                    kept.push((place * LANES + lane, entry));
                    error += Mag::new(rounding);
                }
            }
        }
    }
    (columns, error)
}

impl Pencil {
    /// From sections at `count` nodes. Entries are left out if they come to about `tolerance` in all.
    /// The pieces are eliminated in the order of their `ranks`.
    pub fn new(
        contour: &Contour,
        z: &Parameter,
        count: usize,
        tolerance: Mag,
        ranks: &[usize],
    ) -> Result<Option<Self>> {
        let Contour {
            spec,
            plan,
            oval,
            poles,
            ..
        } = contour;
        let (offsets, z) = (Vec::from_iter(oval.offsets(count)), z.ball(PRECISION));
        let points = Vec::from_iter(
            offsets
                .iter()
                .map(|&offset| exact(oval.centre) + exact(offset)),
        );
        let section = |k: usize| {
            let here = spec.at_s(points[k].clone());
            let [smoothing, wide] =
                [plan.smoothing, plan.wide].map(|step| here.smoothing(step.outer()));
            let Some((smoothing, wide)) = smoothing.zip(wide) else {
                return Ok(None);
            };
            let section = sections(
                &here,
                &SectionPlan {
                    smoothing,
                    wide,
                    ..*plan
                },
            )?
            .swap_remove(0);
            let least = tolerance / Mag::new(8.0 * section.columns.len() as f64);
            Ok(Some(in_doubles(&Bounded::of_section(section), least)))
        };
        let Some(all): Option<Vec<Columns>> = par_map(count, usize::MAX, section)
            .into_iter()
            .collect::<Result<_>>()?
        else {
            return Ok(None);
        };
        // A column that is 0 at all nodes needs no elimination, and nor does its row.
        let size = all
            .iter()
            .fold(0, |most, (columns, _)| columns.len().max(most));
        let entries = |j: usize| {
            all.iter()
                .filter_map(move |(columns, _)| columns.get(j))
                .flatten()
        };
        let mut kept = Vec::from_iter((0..size).filter(|&j| entries(j).next().is_some()));
        kept.sort_by_key(|j| ranks[j / LANES % ranks.len()]);
        let mut places = vec![None; size];
        (kept.iter().enumerate()).for_each(|(place, &j)| places[j] = Some(place));
        let pattern = Pattern::new(
            kept.iter()
                .map(|&j| entries(j).filter_map(|&(row, _)| places[row])),
        );
        let (mut nodes, mut matrices) = (Vec::new(), Vec::new());
        for (k, (columns, error)) in all.iter().enumerate() {
            let (mut matrix, mut rows, mut below) = (pattern.zeros(), vec![0.0; kept.len()], 0.0);
            for (place, &j) in kept.iter().enumerate() {
                let mut outside = 0.0;
                for &(row, entry) in columns.get(j).into_iter().flatten() {
                    if let Some(row) = places[row] {
                        matrix.add(pattern.slot(row, place), entry);
                        rows[row] += entry.l1_norm();
                    } else {
                        outside += entry.l1_norm();
                    }
                }
                below = outside.max(below);
            }
            let others = points[..k].iter().chain(&points[k + 1..]);
            let (weight, rounding) = rounded(
                &(&z * product_of_differences(&points[k], poles)
                    / product_of_differences(&points[k], others)),
            );
            if !(RANGE.contains(&weight.norm())
                && rounding <= 1.9 * UNIT * weight.norm_sqr().sqrt())
            {
                return Ok(None);
            }
            let (offset, error) = (offsets[k], error.to_f64());
            nodes.push(Node {
                offset,
                weight,
                error,
                rows,
                below,
            });
            matrices.push(matrix);
        }
        Ok(Some(Self {
            oval: *oval,
            poles: poles.clone(),
            integral: contour.integral(&offsets) * z.abs_upper(),
            pattern,
            nodes,
            matrices,
        }))
    }

    /// The z c_k over a ball of s, a bound on their relative errors, and a bound on |ω/Q|.
    fn coefficients(&self, s: &Ball) -> Option<(Vec<Complex64>, f64, f64)> {
        let (offset, spread) = rounded(&(s - exact(self.oval.centre)));
        let axes = self.oval.axes();
        (offset.re.abs() + spread <= axes.re && offset.im.abs() + spread <= axes.im)
            .then_some(())?;
        let (mut product, error) =
            rounded(&product_of_differences(&s.with_precision(PRECISION), &self.poles).recip());
        // Each difference and its product add 4u, and the last two products and the reciprocal the rest.
        let mut relative =
            error / product.norm_sqr().sqrt() + (4 * self.nodes.len() + 16) as f64 * UNIT;
        for node in &self.nodes {
            let (difference, size) = (offset - node.offset, product.norm_sqr().sqrt());
            (RANGE.contains(&size) && difference.norm_sqr() > 1e-24).then_some(())?;
            product *= difference;
            relative += 2.0 * spread / difference.norm_sqr().sqrt();
        }
        let coefficient = |node: &Node| product * (offset - node.offset).inv() * node.weight;
        let coefficients = Vec::from_iter(self.nodes.iter().map(coefficient));
        let is_accurate =
            relative < 1e-3 && coefficients.iter().all(|c| RANGE.contains(&c.l1_norm()));
        is_accurate.then(|| (coefficients, SLACK * relative, SLACK * product.l1_norm()))
    }

    /// det(I − zH_s), unless s lies outside the ellipse's box or the errors are as large as the value. A
    /// sharper bound on the inverse is worked out unless the value with the cheap one `is_narrow`.
    pub fn determinant(&self, s: &Ball, is_narrow: impl Fn(&Bounded) -> bool) -> Option<Bounded> {
        let (coefficients, relative, front) = self.coefficients(s)?;
        let mut entries = self.pattern.zeros();
        entries.add_combination(&coefficients, &self.matrices);
        let factors = Factors::of_identity_minus(&self.pattern, &entries)?;
        let (gamma, sums) = (factors.gamma(), factors.row_sums());
        let combined = |of: &dyn Fn(&Node) -> f64| {
            let terms = coefficients.iter().zip(&self.nodes);
            terms.map(|(c, node)| c.l1_norm() * of(node)).sum::<f64>()
        };
        // A bound on the sum of the rounding errors in each row.
        let mut rows = Vec::from_iter(sums.iter().map(|sum| gamma * sum + RANGE.start));
        for (c, node) in coefficients.iter().zip(&self.nodes) {
            let share = c.l1_norm() * (relative + (self.nodes.len() + 4) as f64 * UNIT);
            (rows.iter_mut().zip(&node.rows)).for_each(|(sum, row)| *sum += share * row);
        }
        let left_out = combined(&|node| node.error) + (self.integral * Mag::new(front)).to_f64();
        let (below, (mantissa, exponent)) = (combined(&|node| node.below), factors.determinant());
        let with = |norms: Vec<f64>| {
            let rounding = SLACK
                * rows
                    .iter()
                    .zip(&norms)
                    .map(|(row, norm)| row * norm)
                    .sum::<f64>();
            let inverse = norms.iter().fold(1.0, |most: f64, &norm| norm.max(most));
            let resolvent = SLACK * (1.0 + below) * inverse / (1.0 - rounding);
            let x = SLACK * (rounding + resolvent * left_out) + 4.0 * gamma;
            let value = Ball::from_complex64(64, mantissa)
                .to_disc()
                .mul_2exp(exponent);
            let radius = value.abs_upper() * Mag::new(SLACK * x / (1.0 - x));
            (rounding < 0.5 && x < 0.5).then(|| Bounded::new(value.widened(radius), None))
        };
        with(factors.comparison_norms())
            .filter(is_narrow)
            .or_else(|| with(factors.inverse_norms()?))
    }
}
