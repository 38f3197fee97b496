//! Checks that no fixed point of a branch, and no round trip through the ends of the intervals, fails to
//! attract. Like those of `hypotheses`, these checks only refuse early.

use super::graph::{Edge, Graph, State};
use super::hypotheses::{CODE_BITS, PRECISION, at_ends};
use super::rule::{BranchMap, Rule};
use crate::Result;
use crate::model::{Mobius, Real};
use crate::number::{Ball, Mag};
use std::collections::BTreeMap;

/// A branch that takes an end of one interval to an end of another. An end is a state and a side.
struct Contact<'a> {
    rule: &'a Rule,
    from: (usize, usize),
    to: (usize, usize),
    /// |h′| at that end.
    slope: Ball,
}

/// The contacts of the first member. The later members of a family lie further inside.
fn contacts<'a>(graph: &Graph, edge: &Edge, rule: &'a Rule) -> Result<Vec<Contact<'a>>> {
    let [from, to] = [edge.from, edge.to].map(|k| &graph.states[k]);
    let m = rule.quotients.least();
    let exact = rule.map.mobius(&m);
    let balls = exact
        .is_none()
        .then(|| at_ends(rule, &m, from))
        .transpose()?;
    let contact = |[side, target]: [usize; 2]| {
        let slope = match (&exact, &balls) {
            (Some(map), _) => {
                let x = &from.ends[side];
                let touches = map
                    .at(x)
                    .compare(&to.ends[target])
                    .is_none_or(|order| order.is_eq());
                touches.then(|| map.slope(x).ball(8 * PRECISION))?
            }
            (None, balls) => {
                let [y, slope] = &balls.as_ref()?[side];
                let touches = (y - to.ends[target].ball(y.precision())).may_be_zero();
                touches.then(|| slope.clone().widened(Mag::two_to(-CODE_BITS)))?
            }
        };
        Some(Contact {
            rule,
            from: (edge.from, side),
            to: (edge.to, target),
            slope: slope.abs(),
        })
    };
    Ok([[0, 0], [0, 1], [1, 0], [1, 1]]
        .into_iter()
        .filter_map(contact)
        .collect())
}

/// "neutral" or "repelling", for a multiplier that is not proved to be below 1.
fn failure_to_attract(multiplier: &Ball) -> Option<&'static str> {
    let excess = multiplier + -1;
    (!(-&excess).is_positive()).then(|| {
        if excess.is_positive() {
            "repelling"
        } else {
            "neutral"
        }
    })
}

const INDUCE: &str = "make the map expand there, or induce it away from there yourself: only \
    the neutral fixed point of a Möbius branch is induced on, and none of Manneville–Pomeau type";

/// The side of its state at which the first member of a rule has a neutral fixed point, and that member,
/// if it is a Möbius map with no weight. The system can be induced on such a branch.
pub(super) fn parabolic_end(graph: &Graph, edge: &Edge, rule: &Rule) -> Option<(usize, Mobius)> {
    let is_mobius = matches!(rule.map, BranchMap::Mobius(_) | BranchMap::Family(_));
    (is_mobius && edge.from == edge.to && rule.weight.is_none()).then_some(())?;
    let map = rule.map.mobius(&rule.quotients.least())?;
    let is_neutral = |x: &Real| map.at(x).equals(x) && map.slope(x).equals(&1.into());
    let side = graph.states[edge.from].ends.iter().position(is_neutral)?;
    (!map.c.is_zero()).then_some((side, map))
}

/// Refuses a fixed point, or a cycle through the ends of the states, that does not attract and cannot be induced
/// on. A Möbius map of an interval into itself contracts its hyperbolic metric, so that its neutral
/// points lie at the ends.
pub(super) fn check_cycles(graph: &Graph) -> Result<()> {
    let mut all = Vec::new();
    for (edge, rule) in graph.arrows() {
        let parabolic = parabolic_end(graph, edge, rule).map(|(side, _)| (edge.from, side));
        let contacts = contacts(graph, edge, rule)?.into_iter();
        all.extend(contacts.filter(|contact| Some(contact.from) != parabolic));
    }
    all.sort_by_key(|contact| contact.from);
    for out in &all {
        let end = &graph.states[out.from.0].ends[out.from.1];
        if out.from == out.to
            && let Some(kind) = failure_to_attract(&out.slope)
        {
            return Err(out
                .rule
                .label
                .refusal(&format!("has a {kind} fixed point at {end}; {INDUCE}")));
        }
    }
    // Unless images overlap, one contact leads to each end. So the map takes the ends along single paths.
    let mut steepest = BTreeMap::new();
    for contact in all.iter().filter(|contact| contact.from != contact.to) {
        let best = steepest.entry(contact.to).or_insert(contact);
        if contact.slope.re() > best.slope.re() {
            *best = contact;
        }
    }
    while let Some((_, mut contact)) = steepest.pop_first() {
        let mut path = vec![contact];
        while let Some(next) = steepest.remove(&contact.from) {
            path.push(next);
            contact = next;
        }
        let Some(first) = path.iter().position(|step| step.to == contact.from) else {
            continue;
        };
        let cycle = &path[first..];
        let slope = cycle
            .iter()
            .fold(Ball::one(), |product, step| product * &step.slope);
        if let Some(kind) = failure_to_attract(&slope) {
            return Err(contact.rule.label.refusal(&format!(
                "followed by {} has a {kind} cycle through the ends of the interval; {INDUCE}",
                cycle[0].rule.label.name
            )));
        }
    }
    let mut loops = graph.arrows().filter(|(edge, _)| edge.from == edge.to);
    loops.try_for_each(|(edge, rule)| check_fixed_point(rule, &graph.states[edge.from]))
}

/// h(x) − x changes sign on the interval, so bisection finds a fixed point of the first member. If
/// it rises through 0 between two samples, then that fixed point is taken, as it cannot attract.
fn check_fixed_point(rule: &Rule, state: &State) -> Result<()> {
    const SAMPLES: i64 = 31;
    if matches!(rule.map, BranchMap::Mobius(_) | BranchMap::Family(_)) {
        return Ok(());
    }
    let (m, precision) = (rule.quotients.least(), PRECISION + state.cancelled_bits());
    let map = rule.map.program(&m, precision)?;
    let [mut x, hi] = state.ends.each_ref().map(|x| x.ball(precision).mid());
    let mut length = hi - &x;
    let is_above = |x: &Ball| map.at(x, x)[0].re() > x.re();
    let samples = Vec::from_iter((1..SAMPLES).map(|k| (&x + &(&length * k) / SAMPLES).mid()));
    let signs = Vec::from_iter(samples.iter().map(is_above));
    let rise = signs.windows(2).position(|pair| pair == [false, true]);
    if let Some(k) = rise {
        (x, length) = (samples[k].clone(), &length / SAMPLES);
    }
    for k in 1..60 {
        let middle = (&x + length.mul_2exp(-k)).mid();
        if is_above(&middle) == rise.is_none() {
            x = middle;
        }
    }
    match failure_to_attract(&map.at(&x, &x)[1].abs().widened(Mag::new(1e-12))) {
        Some(kind) => {
            let complaint = format!(
                "has a {kind} fixed point at {:.6}; {INDUCE}",
                x.re().to_f64()
            );
            Err(rule.refusal_at(&m, &complaint))
        }
        None => Ok(()),
    }
}
