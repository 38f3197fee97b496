//! The choice of the coordinate t.
//!
//! Eigenfunctions are singular at the poles of the iterated branches. Placing the hull of those
//! points symmetrically makes series converge fastest, and every branch contract.
//!
//! At large |Re s| one branch carries nearly all the weight. The coordinate then makes that branch
//! affine, so that its weight is constant and the eigenfunction nearly so. A proof that
//! takes a large section gets the coordinate in which that costs least.

use super::charts::{Charted, charted};
use super::section::SectionPlan;
use super::weights::ApproxWeights;
use crate::number::{JetOrders, Mag};
use crate::operator::{ConjugateSystem, Costs, Family, OperatorSpec, UnitMobius, WeightedSystem};
use crate::{Error, Result, System};
use rug::Rational;
use std::sync::Arc;

/// No faster decay is counted on, even for entire eigenfunctions.
const FASTEST_DECAY: f64 = 64.0;
/// A first guess for branches given as code, whose singularities are not known.
const UNKNOWN_DECAY: f64 = 5.0;

/// The bits of the greatest weight for which the coordinate is changed.
const LEAST_GAIN: f64 = 4.0;
/// The rank from which a section takes longer than the search for its coordinate.
const HIGH_RANK: usize = 8;
/// The same for its columns.
const FEW_COLUMNS: usize = 64;

/// A system with a cost, in its best coordinates. Rational Möbius branches on one interval keep
/// their exact form, unless a formula in the cost stands in the way.
pub(crate) fn weighted(system: &System, mut costs: Costs) -> Result<Arc<WeightedSystem>> {
    let formula_is_listed = system.families().is_empty() && !costs.is_of_point();
    if !system.is_general() && (costs.expression().is_none() || formula_is_listed) {
        let sizes = system
            .branches()
            .iter()
            .filter(|_| costs.expression().is_some());
        costs.scale_up(Mag::largest(
            sizes.map(|branch| costs.at(&branch.digit, 64).size()),
        ));
        return Ok(WeightedSystem::new(balanced(system, &costs), costs, None));
    }
    system.require_formulas()?;
    if costs.has_observable() {
        return Err(Error::Unsupported("an observable given as code needs rational Möbius branches or code; write it as a formula of x".into()));
    }
    let Charted { bounds, decay } = charted(&system.graph(), &costs)?;
    costs.scale_up(Mag::new(bounds.approx_cost()));
    let first = ConjugateSystem::of_graph(system, bounds.charts[0].to_t.clone(), decay);
    Ok(WeightedSystem::new(first, costs, Some(bounds.into())))
}

/// The system in the coordinate that balances its singularities.
fn balanced(system: &System, costs: &Costs) -> ConjugateSystem {
    let gather = costs.has_plain_tails();
    let plain = ConjugateSystem::new(system, gather, &Rational::new(), UNKNOWN_DECAY);
    if !plain.analytic.is_empty() {
        return plain;
    }
    // t ↦ (t + p)/(1 + pt) keeps ±1, and shifts atanh(1/t) by atanh p.
    let [left, right] = singular_hull(&plain).map(f64::atanh);
    let centre = ((left + right) / 2.0).tanh();
    let scale = (64.0 / (1.0 - centre.abs())).log2().ceil().exp2();
    let p = Rational::from_f64((-centre * scale).round() / scale).unwrap_or_default();
    let shift = p.to_f64().atanh();
    let nearest = (left + shift).abs().max((right + shift).abs()).tanh();
    ConjugateSystem::new(system, gather, &p, decay(nearest))
}

/// The ρ of the ellipse through t = 1/v.
fn decay(v: f64) -> f64 {
    ((1.0 + (1.0 - v * v).sqrt()) / v).clamp(1.0 + 1e-9, FASTEST_DECAY)
}

/// The same operator in a coordinate that suits its s, and a proof of `count` eigenvalues.
pub(crate) fn adapted(spec: &OperatorSpec, count: Option<usize>) -> OperatorSpec {
    if !spec.is_mobius() {
        return spec.clone();
    }
    let flat = flattened(spec);
    // Where one branch is affine, a lighter one may hardly shrink an ellipse.
    let is_hard = |&count: &usize| match &flat {
        Some(flat) => !section(flat, count).is_ok_and(|plan| plan.columns <= FEW_COLUMNS),
        None => count >= HIGH_RANK,
    };
    let proof = count
        .filter(is_hard)
        .and_then(|count| for_section(spec, flat.clone(), count));
    proof.or(flat).unwrap_or_else(|| spec.clone())
}

/// The coordinate in which the greatest weight is least, if that gains much.
fn flattened(spec: &OperatorSpec) -> Option<OperatorSpec> {
    let weights =
        (spec.point.approx()[0].re.abs() > LEAST_GAIN).then(|| ApproxWeights::new(spec))?;
    let peak = |p: f64| weights.extremes(p)[0];
    let [mut lo, mut hi] = shifts(spec);
    for _ in 0..40 {
        let [left, right] = [0.4, 0.6].map(|part| lo + (hi - lo) * part);
        (lo, hi) = if peak(left) < peak(right) {
            (lo, right)
        } else {
            (left, hi)
        };
    }
    (peak(0.0) - peak(lo) > LEAST_GAIN).then(|| shifted(spec, lo))?
}

/// The coordinate in which the section costs least: the `flat` one, or one of a range.
fn for_section(
    spec: &OperatorSpec,
    flat: Option<OperatorSpec>,
    count: usize,
) -> Option<OperatorSpec> {
    let [lo, hi] = shifts(spec);
    let others = (0..=8).filter_map(|k| shifted(spec, lo + (hi - lo) * f64::from(k) / 8.0));
    let effort = |spec: OperatorSpec| Some((section(&spec, count).ok()?.effort(), spec));
    let efforts = others.chain([spec.clone()]).chain(flat).filter_map(effort);
    Some(efforts.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// The first attempt at a section for that many eigenvalues.
fn section(spec: &OperatorSpec, count: usize) -> Result<SectionPlan> {
    let at_point = spec.at(spec.point.clone(), JetOrders::POINT);
    SectionPlan::new(&at_point, SectionPlan::first_bits(spec, count.max(1)))
}

/// The range of p for which the point that goes to infinity stays among the singular ones.
fn shifts(spec: &OperatorSpec) -> [f64; 2] {
    let [left, right] = singular_hull(&spec.system);
    [-right, -left]
}

/// After the further change of coordinate t ↦ (t + p)/(1 + pt).
fn shifted(spec: &OperatorSpec, p: f64) -> Option<OperatorSpec> {
    let [lo, hi] = spec.system.source.interval().clone();
    let before = spec.system.to_t.at(&((lo + hi) / 2))?.to_f64();
    let (p, size) = (
        (before + p) / (1.0 + before * p),
        spec.point.approx()[0].re.abs().max(2.0),
    );
    let scale = (32.0 * size / (1.0 - p.abs())).log2().ceil().exp2();
    let p = Rational::from_f64((p * scale).round() / scale).filter(|p| *p.as_abs() < 1)?;
    let mut system =
        ConjugateSystem::new(&spec.system.source, spec.costs.has_plain_tails(), &p, 1.0);
    let [left, right] = singular_hull(&system);
    system.decay = decay(left.abs().max(right.abs()));
    Some(OperatorSpec {
        weighted: WeightedSystem::new(system, spec.costs.clone(), None),
        ..spec.clone()
    })
}

/// The hull of the singular points, in v = 1/t. It starts from the poles, v = −c, and grows under
/// the inverse branches v ↦ (av − c)/(1 − bv).
fn singular_hull(system: &ConjugateSystem) -> [f64; 2] {
    const ROUNDS: usize = 24;
    const EDGE: f64 = 1.0 - 1e-12;
    // Members of a family move monotonically with m, so the first and a far one span them all.
    let ends = |family: &Family| [0, 1 << 30].map(|k| family.member(family.first + k));
    let members = system.families.iter().flat_map(ends);
    let maps = system.branches.iter().cloned().chain(members);
    let maps: Vec<_> = maps.map(|(map, _)| map.doubles()).collect();
    let widen = |[lo, hi]: [f64; 2], v: f64| [lo.min(v).max(-EDGE), hi.max(v).min(EDGE)];
    let poles = maps.iter().map(|h| -h.c).fold([EDGE, -EDGE], widen);
    (0..ROUNDS).fold(poles, |hull, _| {
        let images = |h: &UnitMobius<f64>| hull.map(|v| (h.a * v - h.c) / (1.0 - h.b * v));
        maps.iter().flat_map(images).fold(hull, widen)
    })
}
