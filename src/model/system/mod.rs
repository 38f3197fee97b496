//! An interval with the inverse branches of an expanding map on it.

mod analytic;
mod branches;
mod builder;
mod draft;
mod graph;
mod hypotheses;
mod inspect;
mod mobius;
mod quotients;
mod recognise;
mod separation;
mod sequence;
mod sketch;
mod subsystems;
mod surd;
#[cfg(test)]
mod tests;
mod tiling;
mod words;

pub use analytic::AnalyticBranch;
pub use builder::SystemBuilder;
pub(crate) use graph::{Edge, Graph, Rule, State};
pub(super) use hypotheses::Part;
pub(crate) use mobius::{Branch, Family, Mobius, gcd};
pub use quotients::Quotients;
pub(crate) use sequence::{Sequence, Shape};
pub use sketch::Sketch;
pub(crate) use surd::Surd;
pub(crate) use tiling::Tiling;
pub use words::Words;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};
use std::{fmt, str::FromStr};

use rug::Rational;

use self::branches::Branches;
use crate::formula::text::choose;
use crate::{Algorithm, Error, Result, Sign, limits};

/// An interval, or a graph of them, and the inverse branches that map it into itself.
/// Clones share their data.
///
/// ```
/// use ruelle::System;
///
/// let system: System = "Centred".parse()?;
/// assert_eq!(system.name(), "centered");
/// let cantor = System::standard().restrict(&"1,2".parse()?)?;
/// assert_eq!(cantor.name(), "standard with quotients 1,2");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone)]
pub struct System(Arc<Parts>);

pub(crate) struct Runs {
    /// The members of a family that are below a quotient.
    pub long: Vec<(Family, u64)>,
    pub others: Vec<Branch>,
}

#[derive(Default)]
struct Parts {
    name: String,
    branches: Branches,
    /// Where this is given, it has all the branches, and `branches` only the hull of its intervals.
    graph: Option<Graph>,
    /// The system that this graph is a part of.
    whole: Option<System>,
    separated: OnceLock<bool>,
    /// The true ends, where they are not those of the interval.
    ends: Option<[Surd; 2]>,
    algorithm: Option<Algorithm>,
    /// The single branches once more, with long runs of them gathered, if there are any.
    runs: Option<Runs>,
    tiling: OnceLock<Tiling>,
    /// A hypothesis that a built-in system breaks. The builder refuses any other such system.
    flaw: Option<Error>,
}

impl System {
    /// The Gauss map: the branches 1/(m + x) on [0, 1], for m ≥ 1. It is its own dual.
    pub fn standard() -> Self {
        Algorithm::Standard.into()
    }

    /// The branches 1/(m + εx) on [0, 1/2], for m ≥ 2 and ε = ±1, but not (2, −1).
    pub fn centered() -> Self {
        Algorithm::Centered.into()
    }

    /// The branches 1/(m + εx) on [0, 1], for odd m and ε = ±1, but not (1, −1).
    pub fn odd() -> Self {
        Algorithm::Odd.into()
    }

    /// The branches ε/(m + x) on [φ − 2, φ − 1], with the digits of [`centered`](Self::centered).
    pub fn centered_dual() -> Self {
        Self::dual(Algorithm::Centered, -1, (34, 55))
    }

    /// The branches ε/(m + x) on [φ − 2, φ], with the digits of [`odd`](Self::odd).
    pub fn odd_dual() -> Self {
        Self::dual(Algorithm::Odd, 1, (34, 21))
    }

    /// The dual on [φ − 2, (top + √5)/2], which lies inside [−13/34, hi].
    fn dual(algorithm: Algorithm, top: i32, hi: (i32, i32)) -> Self {
        let end = |twice: i32| Surd {
            rational: (twice, 2).into(),
            root5: (1, 2).into(),
        };
        let mut branches = Self::from(algorithm).0.branches.clone();
        branches.interval = [(-13, 34).into(), hi.into()];
        for family in &mut branches.families {
            family.scale = std::mem::replace(&mut family.shift, Mobius::identity()).a;
        }
        let ends = [end(-3), end(top)];
        Self::built_in(Parts {
            name: format!("{algorithm}-dual"),
            tiling: tiling::decide_between(&branches, &ends).into(),
            branches,
            ends: Some(ends),
            ..Parts::default()
        })
    }

    /// Puts the branches through the checks of [`SystemBuilder::build`].
    fn built_in(mut parts: Parts) -> Self {
        let name = |_| format!("a branch of the system {}", parts.name);
        let flaw = |(part, why)| Error::Hypothesis(format!("{} {why}", name(part)));
        parts.flaw = hypotheses::check(&parts.branches, &name).err().map(flaw);
        Self(Arc::new(parts))
    }

    /// Refuses a system whose branches do not map the interval into itself and contract it.
    pub(crate) fn require_hypotheses(&self) -> Result<()> {
        self.0.flaw.clone().map_or(Ok(()), Err)
    }

    /// The name that results are labelled with.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The algorithm whose divisions this system extends: only the three unrestricted ones have one.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.0.algorithm
    }

    pub(crate) fn require_algorithm(&self) -> Result<Algorithm> {
        self.algorithm().ok_or_else(|| {
            Error::Unsupported("this needs an algorithm on integers; choose the standard, centered or odd system, with all its quotients".into())
        })
    }

    /// A rational interval that holds the true one, and that every branch maps into itself. For a
    /// graph, or for ends that are not rational, it only holds the true intervals.
    ///
    /// ```
    /// let system = ruelle::System::centered();
    /// assert_eq!(system.interval()[1].to_string(), "1/2");
    /// ```
    pub fn interval(&self) -> &[Rational; 2] {
        &self.0.branches.interval
    }

    /// Whether the images of the branches are known to fill the interval without overlap. Then
    /// λ(1, 0) = 1, and the eigenfunction there is an invariant density.
    ///
    /// ```
    /// let gauss = ruelle::System::standard();
    /// assert!(gauss.tiles() && !gauss.restrict(&"even".parse()?)?.tiles());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn tiles(&self) -> bool {
        self.tiling() == Tiling::Full
    }

    /// The ends of the true interval.
    pub(crate) fn ends(&self) -> [Surd; 2] {
        let rational = || self.interval().clone().map(Surd::from);
        self.0.ends.clone().unwrap_or_else(rational)
    }

    /// What the meaning of results rests on but could not be proved, if anything. A dimension is then
    /// estimated. The numbers of the operator are proved without it.
    ///
    /// ```
    /// use ruelle::System;
    ///
    /// let lueroth = System::builder(0, 1).family("1/(m+1) + x/(m (m+1))", 1, 1);
    /// assert!(lueroth.build()?.caveat().is_none());
    /// let halves = System::builder(0, 1).branch("x log(2)/log(4)").branch("(x + 1)/2");
    /// assert!(halves.build()?.caveat().is_some());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn caveat(&self) -> Option<&'static str> {
        const CAVEAT: &str = "A dimension or a limit law also needs images that stay in their intervals and do not overlap, which was seen for the first members of each family, to 90 digits, but not proved.";
        let is_seen = self.is_general() && self.tiling() == Tiling::Apart;
        (is_seen && !self.is_separated()).then_some(CAVEAT)
    }

    /// Whether the images of this graph, or of one that it is a part of, are proved not to overlap.
    fn is_separated(&self) -> bool {
        *self.0.separated.get_or_init(|| {
            self.graph().is_separated() || self.0.whole.as_ref().is_some_and(Self::is_separated)
        })
    }

    /// Whether this is a clone of the other.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether the system is more than rational Möbius branches and families on one interval.
    pub(crate) fn is_general(&self) -> bool {
        self.0.graph.is_some()
    }

    pub(crate) fn states(&self) -> Cow<'_, [State]> {
        let state = || State {
            name: String::new(),
            ends: self.ends().map(|end| end.formula()),
            interval: self.interval().clone(),
        };
        self.0
            .graph
            .as_ref()
            .map_or_else(|| vec![state()].into(), |graph| graph.states[..].into())
    }

    /// Refuses a system whose branches cannot all be written as rules.
    pub(crate) fn require_formulas(&self) -> Result<()> {
        if self.analytic().is_empty()
            && self
                .branches()
                .iter()
                .all(|branch| *branch.digit.quotient() <= limits::QUOTIENT)
        {
            return Ok(());
        }
        Err(Error::Unsupported("analytic branches given as code, and quotients above 1e18, cannot be restricted or take a formula as their cost; build the system from formulas".into()))
    }

    /// All the branches, if they are [formulas](Self::require_formulas).
    pub(crate) fn graph(&self) -> Cow<'_, Graph> {
        let plain = || {
            let rules = self
                .branches()
                .iter()
                .map(Rule::of_branch)
                .chain(self.families().iter().map(Rule::of_family));
            Cow::Owned(Graph {
                states: self.states().into_owned(),
                bundles: vec![rules.collect()],
                edges: vec![Edge {
                    from: 0,
                    to: 0,
                    bundle: 0,
                }],
            })
        };
        self.0.graph.as_ref().map_or_else(plain, Cow::Borrowed)
    }

    pub(crate) fn branches(&self) -> &[Branch] {
        &self.0.branches.singles
    }

    pub(crate) fn runs(&self) -> Option<&Runs> {
        self.0.runs.as_ref()
    }

    pub(crate) fn families(&self) -> &[Family] {
        &self.0.branches.families
    }

    pub(crate) fn analytic(&self) -> &[Arc<dyn AnalyticBranch>] {
        &self.0.branches.analytic
    }

    /// How the images of the true interval lie in it.
    pub(crate) fn tiling(&self) -> Tiling {
        let decide = || tiling::decide(&self.0.branches);
        self.0.tiling.get_or_init(decide).clone()
    }
}

impl From<Algorithm> for System {
    fn from(algorithm: Algorithm) -> Self {
        let family = |&(first, step, sign)| Family {
            limit: 0.into(),
            scale: 1.into(),
            shift: Mobius::new(if sign == Sign::Plus { 1 } else { -1 }, 0, 0, 1),
            first,
            step,
            sign,
        };
        let (hi, families): (_, &[_]) = match algorithm {
            Algorithm::Standard => ((1, 1), &[(1, 1, Sign::Plus)]),
            Algorithm::Centered => ((1, 2), &[(2, 1, Sign::Plus), (3, 1, Sign::Minus)]),
            Algorithm::Odd => ((1, 1), &[(1, 2, Sign::Plus), (3, 2, Sign::Minus)]),
        };
        Self::built_in(Parts {
            name: algorithm.to_string(),
            branches: Branches {
                interval: [0.into(), hi.into()],
                families: families.iter().map(family).collect(),
                ..Branches::default()
            },
            algorithm: Some(algorithm),
            ..Parts::default()
        })
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        type Named = (&'static str, fn() -> System);
        const NAMES: [Named; 5] = [
            ("standard", System::standard),
            ("centered", System::centered),
            ("odd", System::odd),
            ("centered-dual", System::centered_dual),
            ("odd-dual", System::odd_dual),
        ];
        const ALIASES: [Named; 3] = [
            ("standard-dual", System::standard),
            ("gauss-dual", System::standard),
            ("nearest-integer-dual", System::centered_dual),
        ];
        match text.parse::<Algorithm>() {
            Ok(algorithm) => Ok(algorithm.into()),
            Err(_) => choose("system", text, &NAMES, &ALIASES).map(|make| make()),
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("System").field(&self.name()).finish()
    }
}
