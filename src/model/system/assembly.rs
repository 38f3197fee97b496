//! From branches as they were given, forwards or backwards and perhaps on parts of the states, to a system.

use super::forward::ForwardMap;
use super::graph::{Graph, State};
use super::laps::{Lap, Laps};
use super::markov::{Arrow, partition};
use super::rule::{BranchMap, Label, Rule};
use super::{Origin, Quotients, Sequence, System, Tiling, circle, cycles, hypotheses};
use crate::model::Real;
use crate::{Error, Result, limits};
use std::collections::{BTreeMap, BTreeSet};

/// A rule as it was given.
pub(super) struct Entry {
    pub rule: Rule,
    /// The states that x lies in and the state of its image, if those were given.
    pub states: Option<(BTreeSet<usize>, usize)>,
    /// The x for which the formula holds, if that is not the whole state.
    pub on: Option<[Real; 2]>,
    /// The map whose laps stand in the place of the rule's own map. Unless the rule has a quotient
    /// other than 0, they are numbered.
    pub forward: Option<ForwardMap>,
}

impl Entry {
    /// The states from which the rule starts, and the one that it leads to.
    fn route(&self, states: &[State]) -> Result<(BTreeSet<usize>, usize)> {
        let only_state = (states.len() == 1).then(|| ([0].into(), 0));
        let missing = "does not say between which states it runs; give its `from` and `to`";
        (self.states.clone().or(only_state)).ok_or_else(|| self.rule.label.refusal(missing))
    }

    /// The part of a state on which the formula holds.
    fn domain(&self, state: &State) -> Result<[Real; 2]> {
        let Some(on) = &self.on else {
            return Ok(state.ends.clone());
        };
        match state.ends[0].is_at_most(&on[0]) && on[1].is_at_most(&state.ends[1]) {
            true => Ok(on.clone()),
            false => Err(self.rule.label.refusal(&format!(
                "is given on [{}, {}], which is not proved to lie in its interval; shorten `on`",
                on[0], on[1]
            ))),
        }
    }

    /// The rule of a lap of this entry's map, which is the lap of that `number` in the system.
    fn lap(&self, forward: &ForwardMap, lap: &Lap, number: u64) -> Result<Rule> {
        let (rule, text) = (&self.rule, &forward.text);
        let given = rule.quotients.first;
        let (quotients, sign) = match (lap.digit, &lap.map) {
            (Some(_), _) if given > 0 => {
                let complaint =
                    "has infinitely many laps, with quotients of their own; remove `quotient`";
                return Err(rule.label.refusal(complaint));
            }
            (Some((m, sign)), BranchMap::Family(_)) => (Sequence::progression(m, 1, None), sign),
            (Some((m, sign)), _) => (Sequence::single(m), sign),
            (None, _) => (
                Sequence::single(if given > 0 { given } else { number }),
                rule.sign,
            ),
        };
        let name = match lap.map {
            BranchMap::Family(_) => format!("the inverse of `{text}`"),
            _ => format!("the inverse of `{text}` on lap {}", quotients.first),
        };
        // The x of the weight is the x of the formula, which is the image of the inverse branch.
        let weight = match (&rule.weight, lap.map.formula()) {
            (Some(weight), Some(point)) => Some(weight.with("x", &point)),
            (Some(weight), None) if weight.mentions("x") => {
                let complaint = "is no Möbius map, so its weight cannot depend on x; \
                                 give the logarithm of the weight as the cost, with w = 1";
                return Err(rule.label.refusal(complaint));
            }
            (weight, _) => weight.clone(),
        };
        Ok(Rule {
            map: lap.map.clone(),
            weight,
            quotients,
            sign: if rule.sign == crate::Sign::Minus {
                rule.sign
            } else {
                sign
            },
            label: Label {
                name: name.into(),
                line: rule.label.line,
            },
        })
    }
}

/// The checked system of the entries. If `quotients` are given, only those are kept.
pub(super) fn assemble(
    name: String,
    states: Vec<State>,
    entries: &[Entry],
    quotients: Option<&Quotients>,
) -> Result<System> {
    if (entries.iter()).any(|entry| entry.on.is_some() || entry.forward.is_some()) {
        let whole = on_partition(name, &states, entries)?;
        let system = quotients.map_or(Ok(whole.clone()), |kept| whole.restrict(kept))?;
        return cycles::check_cycles(system.graph()).map(|()| system);
    }
    let (mut name, mut graph) = (name, on_whole_states(states, entries)?);
    if let Some(quotients) = quotients
        && let Some(part) = graph.restricted(quotients, &name)?
    {
        (name, graph) = (format!("{name} with quotients {quotients}"), part);
    }
    for edge in &graph.edges {
        let states = [edge.from, edge.to].map(|state| &graph.states[state]);
        let checked = graph.rule_sets[edge.rules]
            .iter()
            .map(|rule| hypotheses::checked(rule, states));
        graph.rule_sets[edge.rules] = checked.collect::<Result<Vec<_>>>()?.concat();
    }
    cycles::check_cycles(&graph)?;
    System::new(name, graph, Origin::Given)
}

/// The graph, with one edge and one set of rules for each pair of states that has branches.
fn on_whole_states(states: Vec<State>, entries: &[Entry]) -> Result<Graph> {
    let (mut between, mut count) = (BTreeMap::<_, Vec<Rule>>::new(), 0);
    for entry in entries {
        let ((sources, to), rule) = (entry.route(&states)?, &entry.rule);
        count += sources.len();
        limits::check("the number of edges", count, 0..=limits::EDGES)?;
        for from in sources {
            between.entry((from, to)).or_default().push(rule.clone());
        }
    }
    Ok(Graph::of_routes(states, between))
}

/// The system of the entries, on the Markov partition of the states.
fn on_partition(name: String, states: &[State], entries: &[Entry]) -> Result<System> {
    let (mut arrows, mut singles, mut has_escape) = (Vec::new(), 0, false);
    for entry in entries {
        let (sources, to) = entry.route(states)?;
        for from in sources {
            let domain = entry.domain(&states[from])?;
            let mut add = |rule, domain| {
                arrows.push(Arrow {
                    rule,
                    from,
                    to,
                    domain,
                })
            };
            let Some(forward) = &entry.forward else {
                let source = State::new(String::new(), domain.clone())?;
                let rules = hypotheses::checked(&entry.rule, [&source, &states[to]])?;
                rules.into_iter().for_each(|rule| add(rule, domain.clone()));
                singles += u64::from(!entry.rule.is_infinite());
                continue;
            };
            if states.len() > 1 {
                let complaint =
                    "is given forwards, so its states are found for it; give one interval";
                return Err(entry.rule.label.refusal(complaint));
            }
            let laps = Laps::of(forward, &domain, &states[to].ends);
            let laps = laps.map_err(|error| entry.rule.label.locate(error))?;
            has_escape |= laps.has_escape;
            for lap in &laps.found {
                singles += u64::from(lap.digit.is_none());
                add(entry.lap(forward, lap, singles)?, lap.domain.clone());
            }
        }
        limits::check("the number of edges", arrows.len(), 0..=limits::EDGES)?;
    }
    if arrows.is_empty() {
        let cause = "the map takes every point out of the interval, but for single ones; choose another interval";
        return Err(Error::Hypothesis(cause.into()));
    }
    let is_covered = covering(&states[0], entries)?;
    let (graph, has_cut_orbit) = match partition(states, &arrows, &[]) {
        Ok(found) => found,
        Err(error) => return of_circle(&name, &states[0], entries)?.ok_or(error),
    };
    // How the images lie is known if all branches are the laps of one map.
    // What escapes from a state that no endless path visits leaves no gap in the limit set.
    let tiling = is_covered.map(|is_covered| match is_covered && !has_escape {
        true => Tiling::Full,
        false if graph.clone().pruned().states.len() == graph.states.len() => Tiling::Gaps,
        false => Tiling::Disjoint,
    });
    let system = System::new(name, graph, Origin::Given)?;
    Ok(system.with_tiling(tiling).with_cut_orbit(has_cut_orbit))
}

/// Whether the domains of the formulas fill the interval, if all entries are given forwards. Domains
/// that overlap are refused.
fn covering(state: &State, entries: &[Entry]) -> Result<Option<bool>> {
    let forwards = entries
        .iter()
        .filter_map(|entry| Some((entry, entry.forward.as_ref()?)));
    let domains = forwards.map(|(entry, map)| Ok((entry.domain(state)?, entry, map)));
    let mut domains = domains.collect::<Result<Vec<_>>>()?;
    domains.sort_by_cached_key(|(ends, ..)| ends[0].approx_rational());
    let (mut reached, mut is_covered) = (&state.ends[0], true);
    for ([lo, hi], entry, map) in &domains {
        let order = map.order(reached, lo)?;
        if order.is_gt() {
            return Err(entry.rule.label.refusal(&format!(
                "and another formula both hold just after x = {lo}; give each its own interval with `on`"
            )));
        }
        (reached, is_covered) = (hi, is_covered && order.is_eq());
    }
    Ok((domains.len() == entries.len()).then(|| is_covered && reached.equals(&state.ends[1])))
}

/// The system of one smooth map of the circle, if the entries are that.
fn of_circle(name: &str, state: &State, entries: &[Entry]) -> Result<Option<System>> {
    let [
        entry @ Entry {
            forward: Some(map),
            on: None,
            ..
        },
    ] = entries
    else {
        return Ok(None);
    };
    let is_smooth =
        matches!(&map.cases(&state.ends)?[..], [(formula, _)] if *formula == map.formula);
    let is_plain = is_smooth && entry.rule.weight.is_none();
    let Some((ends, branches)) = is_plain
        .then(|| circle::cut_open(map, &state.ends))
        .transpose()?
        .flatten()
    else {
        return Ok(None);
    };
    let rule = |(branch, number)| {
        let lap = Lap {
            map: branch,
            domain: ends.clone(),
            digit: None,
        };
        entry.lap(map, &lap, number)
    };
    let rules = branches
        .into_iter()
        .zip(1..)
        .map(rule)
        .collect::<Result<_>>()?;
    let name = format!("{name}, cut at its fixed point {:.6}", ends[0].to_f64());
    let graph = Graph::of_interval(State::new(state.name.clone(), ends)?, rules);
    let origin = Origin::CutCircle(&state.ends[1] - &state.ends[0]);
    let system = System::new(name, graph, origin)?;
    Ok(Some(system.with_tiling(Some(Tiling::Full))))
}
