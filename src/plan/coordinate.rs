//! The choice of the coordinate t.
//!
//! Eigenfunctions are singular at the poles of the iterated branches. Placing the hull of those
//! points symmetrically makes series converge fastest, and every branch contract.

use crate::System;
use crate::operator::{ConjugateSystem, Family, UnitMobius};
use rug::Rational;

/// No faster decay is counted on, even for entire eigenfunctions.
const FASTEST_DECAY: f64 = 64.0;
/// A first guess for branches given as code, whose singularities are not known.
const UNKNOWN_DECAY: f64 = 5.0;

/// The system in the coordinate that balances its singularities.
pub(crate) fn balanced(system: &System) -> ConjugateSystem {
    let plain = ConjugateSystem::new(system, &Rational::new(), UNKNOWN_DECAY);
    if !plain.analytic.is_empty() {
        return plain;
    }
    // t ↦ (t + p)/(1 + pt) keeps ±1, and shifts atanh(1/t) by atanh p.
    let [left, right] = singular_hull(&plain).map(f64::atanh);
    let centre = ((left + right) / 2.0).tanh();
    let scale = (64.0 / (1.0 - centre.abs())).log2().ceil().exp2();
    let p = Rational::from_f64((-centre * scale).round() / scale).unwrap_or_default();
    let shift = p.to_f64().atanh();
    let nearest = 1.0 / (left + shift).abs().max((right + shift).abs()).tanh();
    let decay = (nearest + (nearest * nearest - 1.0).sqrt()).clamp(1.0 + 1e-9, FASTEST_DECAY);
    ConjugateSystem::new(system, &p, decay)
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
