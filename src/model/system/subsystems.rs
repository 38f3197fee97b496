//! Parts of a system: some of its quotients, the expansions without some words, its components.

use super::branches::Branches;
use super::graph::{Graph, Rule};
use super::quotients::too_many;
use super::{Family, Parts, Quotients, Runs, System, Tiling, Words};
use crate::formula::text::excerpt;
use crate::{Error, Result, limits};
use std::sync::{Arc, OnceLock};

/// From this many quotients on, a run is summed as the difference of two tails.
const LONG_RUN: usize = 200;

impl System {
    /// The system with only the branches whose quotient is in `quotients`, of either sign.
    pub fn restrict(&self, quotients: &Quotients) -> Result<Self> {
        if !self.analytic().is_empty() {
            self.require_formulas()?;
        }
        let (sequences, name) = (
            quotients.sequences(),
            format!("{self} with quotients {quotients}"),
        );
        match (quotients.is_arithmetic() && !self.is_general()).then(|| self.mobius_part(quotients))
        {
            Some(Err(error)) if error == too_many() => {}
            Some(part) => return part,
            None => {}
        }
        self.require_formulas()?;
        let count = std::cell::Cell::new(0);
        let common = |rule: &Rule| {
            let parts = sequences
                .iter()
                .map(|&sequence| rule.quotients.common(sequence));
            let parts = parts.collect::<Result<Vec<_>>>()?.concat();
            count.set(count.get() + parts.len());
            (count.get() <= limits::BRANCHES)
                .then(|| rule.on(parts).collect())
                .ok_or_else(too_many)
        };
        self.part(name, self.graph().changed(common)?)
    }

    /// The same for progressions, which leave a system of Möbius branches and families.
    fn mobius_part(&self, quotients: &Quotients) -> Result<Self> {
        let mut kept = self.0.branches.clone();
        kept.singles
            .retain(|b| quotients.contains(b.digit.quotient()));
        let (mut long, mut others) = (Vec::new(), kept.singles.clone());
        for family in std::mem::take(&mut kept.families) {
            let room = limits::BRANCHES.saturating_sub(kept.singles.len());
            let tail = quotients.endless_part(&family)?;
            let singles = quotients.singles(&family, tail.as_ref(), room)?;
            for run in singles.chunk_by(|a, b| b - a == family.step) {
                let (first, start) = (run[0], kept.singles.len());
                kept.singles.extend(run.iter().map(|&m| family.branch(m)));
                match run.len() >= LONG_RUN {
                    true => long.push((
                        Family {
                            first,
                            ..family.clone()
                        },
                        run[run.len() - 1] + 1,
                    )),
                    false => others.extend_from_slice(&kept.singles[start..]),
                }
            }
            kept.families.extend(tail);
        }
        if kept.singles == self.branches() && kept.families == self.families() {
            return Ok(self.clone());
        }
        if kept.singles.is_empty() && kept.families.is_empty() {
            return Err(Error::Hypothesis(format!(
                "no branch of the system {} has a quotient in {}; choose quotients that it has",
                excerpt(self.name()),
                excerpt(&quotients.to_string())
            )));
        }
        kept.singles.sort_by(|a, b| a.digit.cmp(&b.digit));
        Ok(Self(Arc::new(Parts {
            name: format!("{self} with quotients {quotients}"),
            branches: kept,
            ends: self.0.ends.clone(),
            runs: (!long.is_empty()).then_some(Runs { long, others }),
            tiling: match self.tiling() {
                Tiling::Full | Tiling::Gaps => Tiling::Gaps.into(),
                _ => OnceLock::new(),
            },
            flaw: self.0.flaw.clone(),
            ..Parts::default()
        })))
    }

    /// The system of the expansions that contain none of the `words`.
    ///
    /// ```
    /// use ruelle::{Cost, System, Transfer};
    ///
    /// let golden = System::standard().restrict(&"1,2".parse()?)?.forbid(&"1 1".parse()?)?;
    /// let count = Transfer::new(golden, Cost::steps()).eigenvalue(0, 0, 10)?;
    /// assert_eq!(count.to_string(), "1.618033989");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn forbid(&self, words: &Words) -> Result<Self> {
        self.require_formulas()?;
        self.part(
            format!("{self} without {}", excerpt(&words.to_string())),
            words.avoided_in(&self.graph())?,
        )
    }

    /// The strongly connected components.
    pub(crate) fn components(&self) -> Result<Vec<Self>> {
        let parts = self.0.graph.as_ref().map_or(Vec::new(), Graph::components);
        match &parts[..] {
            [whole] if whole.states.len() == self.states().len() => Ok(vec![self.clone()]),
            [] => Ok(vec![self.clone()]),
            _ => parts
                .into_iter()
                .map(|part| self.part(self.name().into(), part))
                .collect(),
        }
    }

    pub(crate) fn has_weights(&self) -> bool {
        let mut weights =
            (self.0.graph.iter().flat_map(Graph::rules)).flat_map(|rule| &rule.weight);
        weights.any(|weight| weight.rational().is_none_or(|factor| factor != 1))
    }

    /// The same branches with no weights.
    pub(crate) fn unweighted(&self) -> Result<Self> {
        if !self.has_weights() {
            return Ok(self.clone());
        }
        let plain = |rule: &Rule| {
            Ok(vec![Rule {
                weight: None,
                ..rule.clone()
            }])
        };
        self.part(self.name().into(), self.graph().changed(plain)?)
    }

    fn part(&self, name: String, graph: Graph) -> Result<Self> {
        let tiling = match self.tiling() {
            Tiling::Full => Tiling::Gaps,
            Tiling::Overlap(_) if graph.is_separated() => Tiling::Apart,
            tiling => tiling,
        };
        Self::of_graph(name, graph, tiling, Some(self.clone()))
    }

    pub(super) fn of_graph(
        name: String,
        graph: Graph,
        tiling: Tiling,
        whole: Option<Self>,
    ) -> Result<Self> {
        let graph = graph.pruned();
        let ends = |k: usize| {
            graph
                .states
                .iter()
                .map(move |state| state.interval[k].clone())
        };
        let Some(interval) = ends(0).min().zip(ends(1).max()) else {
            return Err(Error::Hypothesis(format!(
                "the limit set of the system {} is empty: no expansion goes on for ever; allow more quotients or words",
                excerpt(&name)
            )));
        };
        let branches = Branches {
            interval: interval.into(),
            ..Branches::default()
        };
        Ok(Self(Arc::new(Parts {
            name,
            branches,
            graph: Some(graph),
            whole,
            tiling: tiling.into(),
            ..Parts::default()
        })))
    }
}
