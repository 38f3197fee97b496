//! A system in the making, as a graph of formulas.

use super::graph::{Edge, Graph, Rule, State};
use super::hypotheses::Part;
use super::inspect::approx_tiling;
use super::tiling::Tiling;
use crate::formula::text::{excerpt, reading, refuse_unknown};
use crate::formula::{Expr, FUNCTIONS};
use crate::number::Ball;
use crate::{Error, Result, limits};
use std::collections::BTreeMap;

/// Names with a meaning of their own in formulas or costs.
const RESERVED: [&str; 10] = [
    "m", "x", "pi", "mod", "step", "steps", "bits", "negative", "i", "j",
];

/// A rule, with the states that x lies in and the state of its image.
pub(super) struct Entry {
    pub rule: Rule,
    pub part: Part,
    pub states: Option<(Vec<usize>, usize)>,
}

#[derive(Default)]
pub(super) struct Draft {
    names: BTreeMap<String, Expr>,
    pub states: Vec<State>,
    pub entries: Vec<Entry>,
}

impl Draft {
    /// The formula with the defined names put in. It may have only those `variables`.
    pub fn formula(&self, what: &str, text: &str, variables: &[&str]) -> Result<Expr> {
        reading(what, text, || {
            let formula = self.resolved(text)?;
            let sample = |formula: Expr, variable: &&str| formula.with(variable, &Expr::number(3));
            variables
                .iter()
                .fold(formula.clone(), sample)
                .ball(53, None)?;
            Ok(formula)
        })
    }

    fn resolved(&self, text: &str) -> Result<Expr> {
        let formula = Expr::parse(text)?;
        let value = |part: &Expr| {
            if let Expr::Name(name) = part {
                self.names.get(name)
            } else {
                None
            }
        };
        let size = |part: &&Expr| value(part).map_or(1, |value| value.parts().len());
        limits::check(
            "its length with the names written out",
            formula.parts().iter().map(size).sum(),
            1..=limits::TOKENS,
        )?;
        Ok(formula.rewritten(&|part| value(part).cloned()))
    }

    /// The text with the defined names put in, if it has any.
    pub fn written_out(&self, text: &str) -> Result<String> {
        let has_names = |formula: Expr| self.names.keys().any(|name| formula.mentions(name));
        if Expr::parse(text).is_ok_and(has_names) {
            Ok(self.resolved(text)?.to_string())
        } else {
            Ok(text.into())
        }
    }

    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        let key = name.to_lowercase();
        let is_free = !RESERVED.contains(&key.as_str())
            && !FUNCTIONS.contains(&key.as_str())
            && !self.names.contains_key(&key);
        if !is_free || Expr::parse(name) != Ok(Expr::Name(key.clone())) {
            return Err(Error::Parse(format!(
                "`{}` is taken, or is not a name; choose another, of letters, digits and _",
                excerpt(name)
            )));
        }
        limits::check(
            "the number of names",
            self.names.len() + 1,
            1..=limits::TOKENS,
        )?;
        let value = self.formula("a constant", text, &[])?;
        if !Ball::is_finite(&value.ball(256, None)?) {
            return Err(Error::Parse(format!(
                "`{}` has no real value; check its roots, logarithms and divisors",
                excerpt(name)
            )));
        }
        self.names
            .insert(key, value.rational().map_or(value, Expr::Number));
        Ok(())
    }

    pub fn add_state(&mut self, name: &str, ends: [Expr; 2]) -> Result<()> {
        limits::check(
            "the number of states",
            self.states.len() + 1,
            1..=limits::STATES,
        )?;
        if self.states.iter().any(|state| state.name == name) {
            return Err(Error::Parse(format!(
                "two states are named `{}`; rename one",
                excerpt(name)
            )));
        }
        self.states.push(State::new(name.into(), ends)?);
        Ok(())
    }

    pub fn state(&self, name: &str) -> Result<usize> {
        let names = || Vec::from_iter(self.states.iter().take(8).map(|state| state.name.as_str()));
        self.states
            .iter()
            .position(|state| state.name == name)
            .map_or_else(|| refuse_unknown("state", name, &names()), Ok)
    }

    pub fn last(&mut self) -> Result<&mut Entry> {
        self.entries
            .last_mut()
            .ok_or_else(|| Error::Parse("there is no branch yet; add one first".into()))
    }

    /// The graph and how its images lie, or the part that breaks a hypothesis.
    pub fn graph(&self) -> Result<(Graph, Tiling), (Option<Part>, Error)> {
        let (mut between, mut images) = (BTreeMap::<_, Vec<Rule>>::new(), Vec::new());
        let mut count = 0;
        for Entry { rule, part, states } in &self.entries {
            let blame = |error| (Some(*part), error);
            let only = (self.states.len() == 1).then(|| (vec![0], 0));
            let missing = || {
                blame(Error::Parse(
                    "a branch does not say between which states it runs; give its `from` and `to`"
                        .into(),
                ))
            };
            if !rule.map.mentions("m") && rule.quotients.end.is_none() {
                return Err(blame(Error::Hypothesis(format!(
                    "the family `{}` does not depend on m; write it as a branch",
                    excerpt(&rule.map.to_string())
                ))));
            }
            let (sources, to) = states.clone().or(only).ok_or_else(missing)?;
            count += sources.len();
            limits::check("the number of edges", count, 0..=limits::EDGES).map_err(blame)?;
            for from in sources {
                images.extend(rule.images(&self.states, [from, to]).map_err(blame)?);
                between.entry((from, to)).or_default().push(rule.clone());
            }
        }
        let edge = |(bundle, &(from, to))| Edge { from, to, bundle };
        let graph = Graph {
            states: self.states.clone(),
            edges: between.keys().enumerate().map(edge).collect(),
            bundles: between.into_values().collect(),
        };
        Ok((graph, approx_tiling(images)))
    }
}
