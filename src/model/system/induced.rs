//! Inducing on the neutral fixed points of Möbius branches.
//!
//! A Möbius map P with P(e) = e and P′(e) = 1 adds a constant τ to 1/(x − e). So its powers
//!
//! ```text
//! P^m(x) = e + (1/τ)/(m + 1/(τ (x − e)))
//! ```
//!
//! are a family, on any interval away from e. The state of P is cut into the image of P and the rest. All
//! other branches lead into the rest, and each longest run of P becomes one member of the family, from
//! the rest into the image. The paths of the new graph are those of the old one that do not end in an
//! endless run of P. A state may have such a branch at each of its ends.

use super::graph::{Edge, Graph, State};
use super::rule::{BranchMap, Label, Rule, at_member};
use super::{Origin, Sequence, System, Tiling, cycles, hypotheses};
use crate::formula::Expr;
use crate::model::{Mobius, MobiusFamily, Real};
use crate::number::Elementary;
use crate::{Error, Result, limits};
use rug::Rational;
use std::collections::BTreeMap;

impl System {
    /// A clause that names a neutral fixed point, if a Möbius branch has one.
    pub(crate) fn neutral_point(&self) -> Option<&str> {
        let graph = self.graph();
        let clause = |(edge, rule): (&Edge, &Rule)| {
            let (side, _) = cycles::parabolic_end(graph, edge, rule)?;
            let name = &rule.label.name;
            let member = rule.member_suffix(&rule.quotients.least());
            let end = &graph.states[edge.from].ends[side];
            Some(format!("{name} {member}has a neutral fixed point at {end}"))
        };
        (self.0.neutral_point)
            .get_or_init(|| graph.arrows().find_map(clause))
            .as_deref()
    }

    /// Refuses a system with a neutral fixed point, whose operator has no spectral gap.
    pub(crate) fn require_expansion(&self) -> Result<()> {
        self.require_branches()?;
        self.neutral_point().map_or(Ok(()), |clause| {
            Err(Error::Hypothesis(format!(
                "{clause}, so the operator has no spectral gap; ask for the dimension, or for the \
                 pressure at a real s and w = 0, or induce the map away from there, as the Gauss map \
                 does for the Farey map"
            )))
        })
    }

    /// Whether each quotient of the induced system is the number of steps that its branch stands for.
    /// That fails only if the system has a family of its own.
    pub(crate) fn induces_timed_quotients(&self) -> bool {
        self.graph()
            .rules()
            .all(|rule| rule.quotients.after(1).is_none())
    }

    /// The induced system, in which a branch that stands for n steps has the further weight
    /// exp(−`rate` · n). It is `None` if the neutral points and their preimages are the whole limit set.
    pub(crate) fn induced(&self, rate: &Rational) -> Result<Option<Self>> {
        let clause = self.neutral_point().unwrap_or_default();
        let refusal =
            |why: &str| Error::Hypothesis(format!("{clause}, and cannot be induced on, as {why}"));
        let tiling = self.tiling();
        if let Tiling::Overlap(which) = &tiling {
            return Err(refusal(&format!("{which}; remove the overlap")));
        }
        let graph = induce(self.graph(), rate).map_err(|error| refusal(&error.to_string()))?;
        let graph = graph.pruned();
        if graph.states.is_empty() {
            return Ok(None);
        }
        cycles::check_cycles(&graph)?;
        let system = Self::new(self.name().into(), graph, Origin::Given)?;
        Ok(Some(system.with_tiling(Some(tiling))))
    }
}

/// The powers of a parabolic map that fixes that `side` of the interval.
fn powers(map: &Mobius, ends: &[Real; 2], side: usize) -> MobiusFamily {
    let (fixed, other) = (&ends[side], &ends[1 - side]);
    let step = (map.at(other) - fixed).recip() - (other - fixed).recip();
    MobiusFamily {
        limit: fixed.clone(),
        scale: step.recip(),
        shift: Mobius::new(0, step.recip(), 1, -fixed).normalised(),
    }
}

/// A single branch with the quotient 1, since it is one step. A family is left as it is.
fn as_one_step(mut rule: Rule) -> Rule {
    if rule.quotients.after(1).is_none() {
        let m = rule.quotients.least();
        rule.map = match rule.map {
            BranchMap::Family(family) => BranchMap::Mobius(family.member(&m)),
            BranchMap::Formula(formula) => BranchMap::of(at_member(&formula, &m)),
            other => other,
        };
        rule.weight = rule.weight.map(|weight| at_member(&weight, &m));
        rule.quotients = Sequence::single(1);
    }
    rule
}

/// The rule with the further weight exp(−rate · steps).
fn discounted(mut rule: Rule, rate: &Rational, steps: Expr) -> Rule {
    if *rate != 0 {
        let factor = Expr::number(-rate.clone())
            .join(Expr::Mul, steps)
            .through(Elementary::Exp);
        let weight = rule.weight.take().into_iter();
        rule.weight = Some(weight.fold(factor, |factor, own| factor.join(Expr::Mul, own)));
    }
    rule
}

fn induce(graph: &Graph, rate: &Rational) -> Result<Graph> {
    // The parabolic branches of each state by the side that they fix, and all the other branches.
    let (mut loops, mut others) = (vec![[None, None]; graph.states.len()], Vec::new());
    for (edge, rule) in graph.arrows() {
        let mut rest = Some(rule.quotients);
        if let Some((side, map)) = cycles::parabolic_end(graph, edge, rule) {
            loops[edge.from][side] = Some((rule, map));
            rest = rule.quotients.after(1);
        }
        others.extend(rule.on(rest).map(|rule| (edge, rule)));
    }
    // The pieces of each old state, by their new indices: the two images, and then the rest.
    let (mut states, mut pieces) = (Vec::new(), Vec::new());
    for (k, (state, loops)) in graph.states.iter().zip(&loops).enumerate() {
        let inner = [0, 1].map(|side| match &loops[side] {
            Some((_, map)) => map.simplified_at(&state.ends[1 - side]),
            None => state.ends[side].clone(),
        });
        let mut add = |is_needed: bool, lo: &Real, hi: &Real| {
            let piece = is_needed.then(|| State::new(state.name.clone(), [lo.clone(), hi.clone()]));
            let index = is_needed.then_some(states.len());
            states.extend(piece.transpose()?);
            Ok::<_, Error>(index)
        };
        pieces.push([
            add(loops[0].is_some(), &state.ends[0], &inner[0])?,
            add(loops[1].is_some(), &inner[1], &state.ends[1])?,
            add(
                others.iter().any(|(edge, _)| edge.to == k),
                &inner[0],
                &inner[1],
            )?,
        ]);
    }
    let mut between = BTreeMap::<_, Vec<Rule>>::new();
    let mut join = |from: usize, to: usize, rule: &Rule| {
        let checked = hypotheses::checked(rule, [&states[from], &states[to]]).map_err(|_| {
            Error::Hypothesis("another image meets that of this branch; remove the overlap".into())
        });
        checked.map(|rules| between.entry((from, to)).or_default().extend(rules))
    };
    for (edge, rule) in others {
        let rule = discounted(as_one_step(rule), rate, Expr::number(1));
        for &from in pieces[edge.from].iter().flatten() {
            pieces[edge.to][2].map_or(Ok(()), |to| join(from, to, &rule))?;
        }
    }
    for ((state, loops), pieces) in graph.states.iter().zip(&loops).zip(&pieces) {
        for (side, found) in loops.iter().enumerate() {
            let (Some((rule, map)), Some(to)) = (found, pieces[side]) else {
                continue;
            };
            let family = Rule {
                map: BranchMap::Family(powers(map, &state.ends, side)),
                weight: None,
                quotients: Sequence::progression(1, 1, None),
                sign: rule.sign,
                label: Label {
                    name: format!("a run of {}", rule.label.name).into(),
                    line: None,
                },
            };
            let family = discounted(family, rate, Expr::Name("m".into()));
            let mut sources = pieces.iter().flatten().filter(|&&from| from != to);
            sources.try_for_each(|&from| join(from, to, &family))?;
        }
    }
    limits::check("the number of edges", between.len(), 0..=limits::EDGES)?;
    Ok(Graph::of_routes(states, between))
}
