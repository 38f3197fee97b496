//! An interval with the inverse branches of an expanding map on it.

mod analytic;
mod branches;
mod builder;
mod hypotheses;
mod mobius;
mod quotients;
mod recognise;
mod surd;
mod tiling;

pub use analytic::AnalyticBranch;
pub use builder::SystemBuilder;
pub(super) use hypotheses::Part;
pub(crate) use mobius::{Branch, Family, Mobius, gcd};
pub use quotients::Quotients;
pub(crate) use surd::Surd;
pub(crate) use tiling::Tiling;

use std::sync::{Arc, OnceLock};
use std::{fmt, str::FromStr};

use rug::Rational;

use self::branches::Branches;
use crate::formula::text::{choose, excerpt};
use crate::{Algorithm, Error, Result, Sign, limits};

/// From this many quotients on, a run is summed as the difference of two tails.
const LONG_RUN: usize = 200;

/// An interval and the inverse branches that map it into itself. Clones share their data.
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

    /// The system with only the branches whose quotient is in `quotients`, of either sign.
    pub fn restrict(&self, quotients: &Quotients) -> Result<Self> {
        if !self.analytic().is_empty() {
            return Err(Error::Unsupported(
                "analytic branches cannot be restricted; build the system from those you want"
                    .into(),
            ));
        }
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
            algorithm: None,
            tiling: match self.tiling() {
                Tiling::Full | Tiling::Gaps => Tiling::Gaps.into(),
                Tiling::Overlap(_) | Tiling::Unknown => OnceLock::new(),
            },
            flaw: self.0.flaw.clone(),
        })))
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

    /// A rational interval that holds the true one, and that every branch maps into itself.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_systems_meet_the_hypotheses() {
        for name in ["standard", "centered", "odd", "centered-dual", "odd-dual"] {
            let system: System = name.parse().unwrap();
            assert!(system.require_hypotheses().is_ok() && system.tiles());
            let [lo, hi] = system
                .ends()
                .map(|x| x.rational.to_f64() + x.root5.to_f64() * 5f64.sqrt());
            let [below, above] = system.interval().clone().map(|x| x.to_f64());
            assert!((0.0..2e-3).contains(&(lo - below)) && (0.0..2e-3).contains(&(above - hi)));
        }
    }

    #[test]
    fn a_mistake_in_a_built_in_system_is_found() {
        let narrow = System::dual(Algorithm::Centered, -1, (21, 34));
        let part = narrow.restrict(&"2..5".parse().unwrap()).unwrap();
        for system in [&narrow, &part] {
            let h = crate::Transfer::new(system.clone(), crate::Cost::steps());
            let refusal = h.eigenvalue(1, 0, 5).unwrap_err().to_string();
            assert!(refusal.contains("leaves the interval"), "{refusal}");
        }
        assert!(!narrow.tiles() && !System::dual(Algorithm::Odd, -1, (34, 21)).tiles());
    }

    #[test]
    fn restriction_keeps_each_digit_once() {
        for set in [
            "1,2",
            "2..",
            "3,6,..",
            "1,3..9,20..",
            "1..9,4,7,..",
            "1,3,..,9",
            "1..",
        ] {
            let quotients: Quotients = set.parse().unwrap();
            for whole in [System::standard(), System::centered(), System::odd_dual()] {
                let part = whole.restrict(&quotients).unwrap();
                for (m, sign) in (1..60).flat_map(|m| [(m, Sign::Plus), (m, Sign::Minus)]) {
                    let digit = crate::Digit::new(m, sign);
                    let count = |s: &System| {
                        s.branches().iter().filter(|b| b.digit == digit).count()
                            + s.families().iter().filter(|f| f.contains(&digit)).count()
                    };
                    let wanted = usize::from(quotients.contains(&m.into())) * count(&whole);
                    assert_eq!(count(&part), wanted, "{part} at {digit}");
                }
            }
        }
    }

    #[test]
    fn a_family_is_found_however_it_is_written() {
        let built = System::builder(0, 1)
            .family("(m+x-1)/(m+x) - 1/(2m+2x)", 2, 1)
            .build();
        let family = built.unwrap().families()[0].clone();
        assert_eq!((family.limit, family.scale), (1.into(), (-3, 2).into()));
        assert_eq!(family.shift, Mobius::identity());
    }
}
