//! Checks that the branches map the interval into itself and, composed, contract it.
//!
//! A Möbius map of the interval into itself does not expand its hyperbolic metric, and contracts
//! it unless the map is onto. So a cycle that fails to attract must run through the two ends
//! alone, and it is enough to look at the loops at each end and at the round trips between them.

use rug::Rational;

use super::analytic::{self, probe, tolerance};
use super::branches::Branches;
use super::mobius::{Family, Mobius};
use crate::formula::rational_text;
use crate::formula::text::excerpt;

/// A part of a system, by its place among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Branch(usize),
    Family(usize),
    Analytic(usize),
}

/// A broken hypothesis. The complaint continues a sentence that starts by naming the part.
pub(super) type Fault = (Part, String);

/// A branch that sends one end of the interval to an end.
struct Edge {
    part: Part,
    from: usize,
    to: usize,
    /// |h′| there, rounded up if it is not exact.
    slope: Rational,
}

pub(super) fn check(system: &Branches, name: &dyn Fn(Part) -> String) -> Result<(), Fault> {
    let interval = &system.interval;
    let mut edges = Vec::new();
    for (k, branch) in system.singles.iter().enumerate() {
        let part = Part::Branch(k);
        check_map(&branch.map, interval).map_err(|why| (part, why))?;
        edges.extend(map_edges(part, &branch.map, interval));
    }
    for (k, family) in system.families.iter().enumerate() {
        let part = Part::Family(k);
        check_family(family, interval).map_err(|why| (part, why))?;
        // The images move towards the limit and never reach it, so only the first can touch an end.
        edges.extend(map_edges(part, &family.branch(family.first).map, interval));
    }
    for (k, branch) in system.analytic.iter().enumerate() {
        let part = Part::Analytic(k);
        analytic::inspect(branch.as_ref(), interval).map_err(|why| (part, why))?;
        let at = |x: &Rational| probe(branch.as_ref(), x);
        edges.extend(find_edges(part, at, interval, &tolerance()));
    }
    check_cycles(&edges, interval, name)
}

fn shown(x: &Rational) -> String {
    excerpt(&rational_text(x))
}

fn check_map(map: &Mobius, interval: &[Rational; 2]) -> Result<(), String> {
    if map.determinant().is_zero() {
        return Err("is degenerate: it does not depend on x; give it a nonzero slope".into());
    }
    let Some([lo, hi]) = map.image(interval) else {
        let pole = shown(&map.pole().unwrap_or_default());
        return Err(format!(
            "has a pole on the interval, at {pole}; change the branch or the interval"
        ));
    };
    if lo < interval[0] || hi > interval[1] {
        return Err(format!(
            "leaves the interval: its image is [{}, {}]; change the branch or widen the interval",
            shown(&lo),
            shown(&hi)
        ));
    }
    Ok(())
}

fn check_family(family: &Family, interval: &[Rational; 2]) -> Result<(), String> {
    let check_member = |m: &rug::Integer| {
        check_map(&family.map(m), interval)
            .map_err(|why| format!("at m = {} {why}", shown(&m.into())))
    };
    check_member(&family.first.into())?;
    let Some([least, most]) = family.shift.image(interval) else {
        return Err(format!(
            "has poles that gather at {} as m grows; keep that point off the interval",
            shown(&family.shift.pole().unwrap_or_default())
        ));
    };
    if least.clone() + family.first <= 0 {
        check_member(&family.next_from(&-most))?;
        return Err(format!(
            "jumps across its limit as m grows; start it above m = {} and list the rest singly",
            shown(&-least)
        ));
    }
    // From here the images move monotonically from the first one to the limit.
    if family.limit < interval[0] || family.limit > interval[1] {
        return Err(format!(
            "leaves the interval for large m: it tends to {}; widen the interval to hold that point",
            shown(&family.limit)
        ));
    }
    Ok(())
}

fn map_edges(part: Part, map: &Mobius, interval: &[Rational; 2]) -> Vec<Edge> {
    let at = |x: &Rational| map.at(x).zip(map.slope(x));
    find_edges(part, at, interval, &Rational::new())
}

/// The edges of a branch whose value and slope are given by `at`, up to `tolerance`.
fn find_edges(
    part: Part,
    at: impl Fn(&Rational) -> Option<(Rational, Rational)>,
    interval: &[Rational; 2],
    tolerance: &Rational,
) -> Vec<Edge> {
    let slack = (interval[1].clone() - &interval[0]) * tolerance;
    let edge = |from: usize| {
        let (y, slope) = at(&interval[from])?;
        let to = interval
            .iter()
            .position(|end| (y.clone() - end).abs() <= slack)?;
        let slope = slope.abs() * (tolerance.clone() + 1u32);
        Some(Edge {
            part,
            from,
            to,
            slope,
        })
    };
    (0..2).filter_map(edge).collect()
}

fn check_cycles(
    edges: &[Edge],
    interval: &[Rational; 2],
    name: &dyn Fn(Part) -> String,
) -> Result<(), Fault> {
    const REMEDY: &str = "induce the map away from there, as the Gauss map does for the Farey map";
    let kind = |slope: &Rational| match slope.to_f64() > 1.0 + 1e-12 {
        true => "repelling",
        false => "neutral",
    };
    if let Some(edge) = edges.iter().find(|e| e.from == e.to && e.slope >= 1) {
        let (kind, end) = (kind(&edge.slope), shown(&interval[edge.from]));
        return Err((
            edge.part,
            format!("has a {kind} fixed point at {end}; {REMEDY}"),
        ));
    }
    let steepest = |from| {
        let across = edges.iter().filter(|e| e.from == from && e.to != from);
        across.max_by_key(|e| &e.slope)
    };
    if let (Some(out), Some(back)) = (steepest(0), steepest(1)) {
        let slope = out.slope.clone() * &back.slope;
        if slope >= 1 {
            let (kind, partner) = (kind(&slope), name(back.part));
            let cycle = format!("a {kind} cycle through the ends of the interval");
            return Err((
                out.part,
                format!("followed by {partner} has {cycle}; {REMEDY}"),
            ));
        }
    }
    Ok(())
}
