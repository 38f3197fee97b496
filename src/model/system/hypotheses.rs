//! Checks that each branch is monotone and maps its interval into the next.
//!
//! Möbius maps are checked exactly, and other maps in balls, on the first members of each family. The
//! checks only refuse early: the proof of a result shows for itself that all branches are analytic and
//! contract, and `separation` that their images do not overlap.

use super::graph::{Graph, State};
use super::rule::{BranchMap, MapProgram, Rule, at_member};
use crate::formula::Program;
use crate::model::{Mobius, MobiusFamily, Real};
use crate::number::{Ball, Mag};
use crate::{Result, limits};
use rug::Integer;

pub(super) const PRECISION: u32 = 320;
/// The members of a family of formulas that are looked at, beside a far one.
const MEMBERS: usize = 48;
/// The most parts of an interval on which a function is evaluated to show that it keeps its sign.
const MOST_PARTS: usize = 4000;
/// Code is evaluated at this many steps across its interval.
const CODE_STEPS: i64 = 64;
/// Values from code that agree to this many bits count as equal.
pub(super) const CODE_BITS: i64 = 80;

/// The first members of a rule, and for a long family one that is far out.
pub(super) fn sampled_members(rule: &Rule) -> impl Iterator<Item = Integer> {
    let far = (rule.quotients.after(MEMBERS)).and_then(|rest| rest.between(1 << 20, None));
    let first = rule.quotients.members().take(MEMBERS);
    first.chain(far.map(|far| far.least()))
}

/// The rule between two states, checked. The members of a Möbius family that lie on the other side of
/// its limit are set apart as single branches.
pub(super) fn checked(rule: &Rule, [from, to]: [&State; 2]) -> Result<Vec<Rule>> {
    let mut rules = vec![rule.clone()];
    match &rule.map {
        BranchMap::Mobius(map) => {
            check_mobius(map, from, to).map_err(|why| rule.label.refusal(&why))?
        }
        BranchMap::Family(family) => rules = checked_family(rule, family, from, to)?,
        _ => sampled_members(rule).try_for_each(|m| check_member(rule, &m, from, to))?,
    }
    if let Some(weight) = &rule.weight {
        let members = rule.quotients.members();
        for m in members.take(if weight.mentions("m") { MEMBERS } else { 1 }) {
            let (precision, weight) = (PRECISION + from.cancelled_bits(), at_member(weight, &m));
            let program = Program::compile([&weight], precision, &[("i", &Ball::i(precision))])?;
            if let Some(x) = failing_point(from, |x| program.at(x, x).is_finite()) {
                let complaint =
                    format!("has a weight that is not analytic at x = {x:.6}; change the weight");
                return Err(rule.refusal_at(&m, &complaint));
            }
        }
    }
    Ok(rules)
}

const DEGENERATE: &str = "is degenerate: it does not depend on x; give it a nonzero slope";

fn leaves(image: &str) -> String {
    format!("leaves the interval: its image is {image}; change the branch or widen the interval")
}

fn check_mobius(map: &Mobius, from: &State, to: &State) -> Result<(), String> {
    if map.determinant().sign().is_none_or(|sign| sign.is_eq()) {
        return Err(DEGENERATE.into());
    }
    let Some([lo, hi]) = map.image(&from.ends) else {
        let pole = map.pole();
        return Err(format!(
            "has a pole on the interval, at {pole}; change the branch or the interval"
        ));
    };
    match (&to.ends[0] - &lo).is_positive() || (&hi - &to.ends[1]).is_positive() {
        true => Err(leaves(&format!("[{lo}, {hi}]"))),
        false => Ok(()),
    }
}

/// Once m + shift(x) is positive, the images move monotonically towards the limit. So the first of
/// those members and the last one, or the limit, stand for all.
fn checked_family(
    rule: &Rule,
    family: &MobiusFamily,
    from: &State,
    to: &State,
) -> Result<Vec<Rule>> {
    let check = |m: &Integer| {
        check_mobius(&family.member(m), from, to).map_err(|why| rule.refusal_at(m, &why))
    };
    let least_shift = family.shift.image(&from.ends).map(|[least, _]| least);
    let (mut rules, mut rest) = (Vec::new(), Some(rule.quotients));
    while let Some(quotients) = rest {
        let m = quotients.least();
        check(&m)?;
        if (least_shift.as_ref()).is_some_and(|shift| (shift + Real::from(&m)).is_positive()) {
            break;
        } else if least_shift.is_none() && rule.is_infinite() {
            return Err(rule.label.refusal(&format!(
                "has poles that gather at {} as m grows; keep that point off the interval",
                family.shift.pole()
            )));
        } else if rules.len() == limits::BRANCHES {
            return Err(rule
                .label
                .refusal("jumps across its limit at a very large m; start it past that point"));
        }
        rules.push(Rule {
            map: BranchMap::Mobius(family.member(&m)),
            quotients: super::Sequence::single(m.to_u64_wrapping()),
            ..rule.clone()
        });
        rest = quotients.after(1);
    }
    if let Some(quotients) = rest.filter(|_| !rule.is_infinite()) {
        check(&last_quotient(quotients))?;
    } else if (&to.ends[0] - &family.limit).is_positive()
        || (&family.limit - &to.ends[1]).is_positive()
    {
        rest.map_or(Ok(()), |_| Err(rule.label.refusal(&format!(
            "leaves the interval for large m: it tends to {}; widen the interval to hold that point",
            family.limit
        ))))?;
    }
    rules.extend(rule.on(rest));
    Ok(rules)
}

fn last_quotient(quotients: super::Sequence) -> Integer {
    let steps = (quotients.end).map_or(0, |end| (end - 1 - quotients.first) / quotients.step);
    let first = quotients.first + steps * quotients.step;
    let last = super::Sequence { first, ..quotients };
    last.least().max(quotients.least())
}

/// Whether all branches are Möbius maps that are proved to take their states into the next ones. A branch is
/// refused only if it is proved not to, and a comparison of closed forms may be undecided.
pub(super) fn keeps_states(graph: &Graph) -> bool {
    graph.arrows().all(|(edge, rule)| {
        let (from, [lo, hi]) = (&graph.states[edge.from], &graph.states[edge.to].ends);
        let is_within = |y: &Real| lo.is_at_most(y) && y.is_at_most(hi);
        let stays = |m: Integer| {
            let image = rule.map.mobius(&m).and_then(|map| map.image(&from.ends));
            image.is_some_and(|ends| ends.iter().all(is_within))
        };
        stays(rule.quotients.least())
            && match &rule.map {
                BranchMap::Family(family) if rule.is_infinite() => is_within(&family.limit),
                BranchMap::Family(_) => stays(last_quotient(rule.quotients)),
                _ => true,
            }
    })
}

/// A point of the state's interval near which `holds` cannot be shown, on ever smaller balls.
fn failing_point(state: &State, holds: impl Fn(&Ball) -> bool) -> Option<f64> {
    let precision = 128 + state.cancelled_bits();
    let mut parts = vec![(state.ends.each_ref().map(|x| x.ball(precision)), 0)];
    for count in 0.. {
        let ([lo, hi], depth) = parts.pop()?;
        let middle = (&lo + &hi).mul_2exp(-1).mid();
        let radius = (&hi - &middle).abs_upper().max((&lo - &middle).abs_upper());
        if holds(&middle.clone().widened(radius)) {
            continue;
        } else if count > MOST_PARTS || depth > 100 || !holds(&middle) {
            return Some(middle.re().to_f64());
        }
        parts.extend([([middle.clone(), hi], depth + 1), ([lo, middle], depth + 1)]);
    }
    None
}

/// The values of a member at the two ends of its interval, and its slopes there.
pub(super) fn at_ends(rule: &Rule, m: &Integer, from: &State) -> Result<[[Ball; 2]; 2]> {
    let precision = PRECISION + from.cancelled_bits();
    let map = rule.map.program(m, precision)?;
    let slack = match map {
        MapProgram::Code(_) => (&from.ends[1] - &from.ends[0])
            .abs_upper()
            .mul_2exp(-CODE_BITS),
        _ => Mag::ZERO,
    };
    Ok(from.ends.each_ref().map(|x| {
        let [y, slope] = map.at(&Ball::one(), &x.ball(precision));
        [y.widened(slack), slope]
    }))
}

fn check_member(rule: &Rule, m: &Integer, from: &State, to: &State) -> Result<()> {
    let fault = |why: &str| Err(rule.refusal_at(m, why));
    let precision = PRECISION + from.cancelled_bits().max(to.cancelled_bits());
    if rule
        .map
        .formula()
        .is_some_and(|formula| !formula.mentions("x"))
    {
        return fault(DEGENERATE);
    }
    let (map, one) = (rule.map.program(m, precision)?, Ball::one());
    let [[left, slope], [right, _]] = at_ends(rule, m, from)?;
    let singular = |x: f64| {
        fault(&format!(
            "has a singularity at x = {x:.6}; change the branch, or keep that point off the interval"
        ))
    };
    if let Some(k) = [&left, &right].iter().position(|y| !y.is_finite()) {
        return singular(from.ends[k].to_f64());
    }
    // Far out in a family, the slope may be too small to be told from 0 in a formula that cancels.
    if m.significant_bits() <= 20 || !slope.may_be_zero() {
        if let Some(x) = failing_point(from, |x| map.at(&one, x).iter().all(Ball::is_finite)) {
            return singular(x);
        }
        let keeps_sign = |x: &Ball| (&map.at(&one, x)[1] * &slope).is_positive();
        if let Some(x) = failing_point(from, keeps_sign) {
            return fault(&format!(
                "is not monotone: it has a critical point at or before x = {x:.6}; change the branch or the interval"
            ));
        }
    }
    if let MapProgram::Code(_) = map {
        check_code(&map, from).or_else(|why| fault(&why))?;
    }
    let [lo, hi] = if slope.is_positive() {
        [left, right]
    } else {
        [right, left]
    };
    let target = to.ends.each_ref().map(|x| x.ball(precision));
    if (&target[0] - &lo).is_positive() || (&hi - &target[1]).is_positive() {
        let [lo, hi] = [lo, hi].map(|y| y.re().to_f64());
        return fault(&leaves(&format!("about [{lo:.9}, {hi:.9}]")));
    }
    Ok(())
}

/// Code has no enclosures, so its derivative is compared with difference quotients on a grid.
fn check_code(map: &MapProgram, state: &State) -> Result<(), String> {
    let [lo, hi] = state
        .ends
        .each_ref()
        .map(|x| x.ball(PRECISION + state.cancelled_bits()));
    let (length, at) = (hi - &lo, |x: &Ball| map.at(x, &x.clone().mid()));
    let first_slope = &at(&lo)[1];
    for k in 0..=CODE_STEPS {
        let x = &lo + &(&length * k) / CODE_STEPS;
        let step = &length.mul_2exp(-48) * if k == CODE_STEPS { -1 } else { 1 };
        let ([y, slope], shown) = (at(&x), x.re().to_f64());
        let secant = (&at(&(x + &step))[0] - &y) / step;
        if !y.is_finite() || !slope.is_finite() {
            return Err(format!(
                "is not finite at {shown}; shrink the interval to avoid that point"
            ));
        } else if !(&slope * first_slope).is_positive() {
            return Err(format!(
                "is degenerate: its slope vanishes near {shown}; make it monotone"
            ));
        } else if (&(secant / slope) + -1).size() > Mag::new(1e-6) {
            return Err(format!(
                "has a derivative that does not match its map at {shown}; \
                 check both, and compute them to the precision of x"
            ));
        }
    }
    Ok(())
}
