//! Any system, as a graph of intervals:
//!
//! ```text
//! (H f)_from(x) = Σ weight(m, x) exp(w c) |h′(x)|^s f_to(h(x)).
//! ```

use super::mobius::{Branch, Family};
use super::sequence::Sequence;
use crate::formula::Expr;
use crate::{Result, Sign, limits};
use petgraph::{algo::kosaraju_scc, graph::DiGraph};
use rug::Rational;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    pub name: String,
    pub ends: [Expr; 2],
    /// A rational interval that holds the true one.
    pub interval: [Rational; 2],
}

/// One branch for each of some quotients. The formulas are of m and x.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub map: Expr,
    pub weight: Option<Expr>,
    pub quotients: Sequence,
    pub sign: Sign,
}

/// The branches of a bundle take the interval of `from` into that of `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub bundle: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Graph {
    pub states: Vec<State>,
    /// Edges may share their rules, which are then worked out once.
    pub bundles: Vec<Vec<Rule>>,
    pub edges: Vec<Edge>,
}

impl Rule {
    pub fn of_branch(branch: &Branch) -> Self {
        let quotients = Sequence::single(
            branch
                .digit
                .quotient()
                .to_u64()
                .unwrap_or(limits::QUOTIENT)
                .min(limits::QUOTIENT),
        );
        Self {
            map: branch.map.formula(),
            weight: None,
            quotients,
            sign: branch.digit.sign(),
        }
    }

    pub fn of_family(family: &Family) -> Self {
        let quotients = Sequence::progression(family.first, family.step, None);
        Self {
            map: family.formula(),
            weight: None,
            quotients,
            sign: family.sign,
        }
    }

    /// The same rule on each of these parts of its quotients.
    pub fn on(&self, parts: impl IntoIterator<Item = Sequence>) -> impl Iterator<Item = Self> {
        parts.into_iter().map(|quotients| Self {
            quotients,
            ..self.clone()
        })
    }
}

impl Graph {
    /// The rules that some edge uses.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        let mut used = vec![false; self.bundles.len()];
        self.edges.iter().for_each(|edge| used[edge.bundle] = true);
        let bundles = self.bundles.iter().zip(used);
        bundles
            .filter_map(|(bundle, used)| used.then_some(bundle))
            .flatten()
    }

    /// With each rule replaced by some others. Edges that are left with none are dropped.
    pub fn changed(&self, change: impl Fn(&Rule) -> Result<Vec<Rule>>) -> Result<Self> {
        let mut graph = self.clone();
        for bundle in &mut graph.bundles {
            *bundle = bundle
                .iter()
                .map(&change)
                .collect::<Result<Vec<_>>>()?
                .concat();
        }
        graph
            .edges
            .retain(|edge| !graph.bundles[edge.bundle].is_empty());
        Ok(graph)
    }

    /// The strongly connected sets of states, each before all that lead to it.
    fn classes(&self) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), (), usize>::default();
        self.states.iter().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(self.edges.iter().map(|edge| (edge.from, edge.to)));
        let indices = |class: Vec<petgraph::graph::NodeIndex<usize>>| {
            class.iter().map(|node| node.index()).collect()
        };
        kosaraju_scc(&graph).into_iter().map(indices).collect()
    }

    /// The strongly connected components that have a cycle. They carry all eigenvalues but 0.
    pub fn components(&self) -> Vec<Self> {
        let parts = self.classes().into_iter().map(|class| self.on(class));
        parts.filter(|part| !part.edges.is_empty()).collect()
    }

    /// Without the states from which no path goes on for ever, on which eigenfunctions vanish.
    pub fn pruned(&self) -> Self {
        let mut alive = vec![true; self.states.len()];
        loop {
            let mut next = vec![false; alive.len()];
            self.edges
                .iter()
                .for_each(|edge| next[edge.from] |= alive[edge.to]);
            if next == alive {
                return self.on((0..alive.len()).filter(|&state| alive[state]).collect());
            }
            alive = next;
        }
    }

    fn on(&self, mut states: Vec<usize>) -> Self {
        states.sort_unstable();
        let place = |state: usize| states.binary_search(&state).ok();
        let edge = |edge: &Edge| {
            Some(Edge {
                from: place(edge.from)?,
                to: place(edge.to)?,
                ..*edge
            })
        };
        let edges: Vec<Edge> = self.edges.iter().filter_map(edge).collect();
        Self {
            states: states
                .iter()
                .map(|&state| self.states[state].clone())
                .collect(),
            bundles: if edges.is_empty() {
                Vec::new()
            } else {
                self.bundles.clone()
            },
            edges,
        }
    }
}
