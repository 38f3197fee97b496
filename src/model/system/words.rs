//! Forbidden words, and the graph of the expansions that avoid them.

use super::graph::{Edge, Graph, Rule, State};
use crate::formula::text::{excerpt, reading};
use crate::{Error, Result, limits};
use std::collections::{BTreeMap, BTreeSet};
use std::{fmt, str::FromStr};

/// Words of quotients, to [`forbid`](crate::System::forbid) in the expansions of a system.
///
/// As text, spaces part the quotients and commas the words.
///
/// ```
/// use ruelle::Words;
///
/// let words: Words = "1 2 1, 2 1 2".parse()?;
/// assert_eq!(words, Words::new([[1, 2, 1], [2, 1, 2]])?);
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Words(BTreeSet<Vec<u64>>);

impl Words {
    /// Each word is in the order of the expansion.
    pub fn new(words: impl IntoIterator<Item = impl IntoIterator<Item = u64>>) -> Result<Self> {
        let words = words.into_iter().take(limits::WORDS + 1);
        let words: Vec<Vec<u64>> = words
            .map(|word| word.into_iter().take(limits::WORD_LENGTH + 1).collect())
            .collect();
        limits::check(
            "the number of forbidden words",
            words.len(),
            1..=limits::WORDS,
        )?;
        for word in &words {
            limits::check("the length of a word", word.len(), 1..=limits::WORD_LENGTH)?;
            word.iter().try_for_each(|&m| {
                limits::check("a quotient in a word", m, 1..=limits::QUOTIENT)
            })?;
        }
        Ok(Self(words.into_iter().collect()))
    }

    /// A state also remembers the longest start of the expansion of x that ends some word.
    pub(super) fn avoided_in(&self, graph: &Graph) -> Result<Graph> {
        let ends: BTreeSet<&[u64]> = self
            .0
            .iter()
            .flat_map(|word| (1..=word.len()).map(|k| &word[k..]))
            .collect();
        let after = |start: &[u64], m: u64| {
            let longer = [&[m], start].concat();
            let starts = || (0..=longer.len()).rev().map(|k| &longer[..k]);
            let allowed = !starts().any(|start| self.0.contains(start));
            starts()
                .find_map(|start| ends.get(start).copied())
                .filter(|_| allowed)
        };
        let (bundles, parts) = self.by_letter(graph)?;
        let mut states: Vec<(usize, &[u64])> = (0..graph.states.len())
            .map(|state| (state, &[][..]))
            .collect();
        let mut places: BTreeMap<_, usize> = states.iter().copied().zip(0..).collect();
        let (mut edges, mut from) = (Vec::new(), 0);
        while let Some(&(state, start)) = states.get(from) {
            for edge in graph.edges.iter().filter(|edge| edge.from == state) {
                for &(m, bundle) in &parts[edge.bundle] {
                    let Some(target) = after(start, m).map(|next| (edge.to, next)) else {
                        continue;
                    };
                    let to = *places.entry(target).or_insert(states.len());
                    states.extend((to == states.len()).then_some(target));
                    edges.push(Edge { from, to, bundle });
                }
            }
            limits::check("the number of states", states.len(), 1..=limits::STATES)?;
            limits::check("the number of edges", edges.len(), 0..=limits::EDGES)?;
            from += 1;
        }
        let state = |&(state, start): &(usize, &[u64])| State {
            name: format!("{} {}", graph.states[state].name, text(start))
                .trim()
                .into(),
            ..graph.states[state].clone()
        };
        Ok(Graph {
            states: states.iter().map(state).collect(),
            bundles,
            edges,
        })
    }

    /// New bundles: one for each letter of the words, and one, with the letter 0, for all other
    /// quotients. Each old bundle gets the list of its letters and their new bundles.
    #[expect(clippy::type_complexity, reason = "it is returned once")]
    fn by_letter(&self, graph: &Graph) -> Result<(Vec<Vec<Rule>>, Vec<Vec<(u64, usize)>>)> {
        let letters: BTreeSet<u64> = self.0.iter().flatten().copied().collect();
        limits::check(
            "the number of different quotients in the words",
            letters.len(),
            1..=limits::LETTERS,
        )?;
        let (mut bundles, mut parts) = (Vec::new(), Vec::new());
        for bundle in &graph.bundles {
            let mut groups: BTreeMap<u64, Vec<Rule>> = BTreeMap::new();
            for rule in bundle {
                let mut add = |letter, least, end| {
                    let part = rule.quotients.between(least, end);
                    part.inspect(|_| groups.entry(letter).or_default().extend(rule.on(part)))
                        .is_some()
                };
                let mut least = 1;
                for &m in &letters {
                    if add(m, m, Some(m + 1)) {
                        add(0, least, Some(m));
                        least = m + 1;
                    }
                }
                add(0, least, None);
            }
            parts.push(groups.keys().copied().zip(bundles.len()..).collect());
            bundles.extend(groups.into_values());
        }
        Ok((bundles, parts))
    }
}

fn text(word: &[u64]) -> String {
    Vec::from_iter(word.iter().map(u64::to_string)).join(" ")
}

impl FromStr for Words {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let letter = |m: &str| {
            m.parse().map_err(|_| Error::Parse(format!("`{}` is not a quotient; part quotients by spaces and words by commas, as in 1 2 1, 2 1 2", excerpt(m))))
        };
        let word = |word: &str| word.split_whitespace().map(letter).collect();
        reading("a list of words", text, || {
            Self::new(
                text.split([',', ';'])
                    .map(word)
                    .collect::<Result<Vec<Vec<u64>>>>()?,
            )
        })
    }
}

impl fmt::Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Vec::from_iter(self.0.iter().map(|word| text(word))).join(", "))
    }
}
