//! An interval with the inverse branches of an expanding map on it.

use std::sync::{Arc, OnceLock};
use std::{fmt, str::FromStr};

use rug::Rational;

use super::{
    Algorithm, AnalyticBranch, Branch, Family, Mobius, Quotients, Sign, SystemBuilder, Tiling,
    tiling,
};
use crate::formula::text::{choose, excerpt};
use crate::{Error, IntoExact, Result, limits};

/// The number `rational + root5·√5`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Surd {
    pub rational: Rational,
    pub root5: Rational,
}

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

#[derive(Clone, Default)]
pub(super) struct Parts {
    pub name: String,
    pub interval: [Rational; 2],
    /// The true ends, where they are not those of `interval`.
    pub ends: Option<[Surd; 2]>,
    pub branches: Vec<Branch>,
    pub families: Vec<Family>,
    pub analytic: Vec<Arc<dyn AnalyticBranch>>,
    pub algorithm: Option<Algorithm>,
    pub tiling: OnceLock<Tiling>,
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
        let mut families = Self::from(algorithm).families().to_vec();
        for family in &mut families {
            family.scale = std::mem::replace(&mut family.shift, Mobius::identity()).a;
        }
        Self::from_parts(Parts {
            name: format!("{algorithm}-dual"),
            interval: [(-13, 34).into(), hi.into()],
            ends: Some([end(-3), end(top)]),
            families,
            tiling: Tiling::Full.into(),
            ..Parts::default()
        })
    }

    /// Starts a system of your own on the interval [lo, hi].
    pub fn builder(lo: impl IntoExact, hi: impl IntoExact) -> SystemBuilder {
        SystemBuilder::new(lo, hi)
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
        let mut branches = self.branches().to_vec();
        branches.retain(|b| quotients.contains(b.digit.quotient()));
        let mut whole = branches.len() == self.branches().len();
        let mut families = Vec::new();
        for family in self.families() {
            let room = limits::BRANCHES.saturating_sub(branches.len());
            let (singles, tail) = quotients.select(family, room)?;
            whole &= tail.as_ref().is_some_and(|tail| tail == family);
            branches.extend(singles.into_iter().map(|m| family.branch(m)));
            families.extend(tail);
        }
        if whole {
            return Ok(self.clone());
        }
        if branches.is_empty() && families.is_empty() {
            return Err(Error::Hypothesis(format!(
                "no branch of the system {} has a quotient in {}; choose quotients that it has",
                excerpt(self.name()),
                excerpt(&quotients.to_string())
            )));
        }
        branches.sort_by(|a, b| a.digit.cmp(&b.digit));
        Ok(Self::from_parts(Parts {
            name: format!("{self} with quotients {quotients}"),
            interval: self.interval().clone(),
            ends: self.0.ends.clone(),
            branches,
            families,
            tiling: match self.tiling() {
                Tiling::Full | Tiling::Gaps => Tiling::Gaps.into(),
                Tiling::Overlap(_) | Tiling::Unknown => OnceLock::new(),
            },
            ..Parts::default()
        }))
    }

    /// The algorithm whose divisions this system extends: only the three unrestricted ones have one.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.0.algorithm
    }

    pub(super) fn from_parts(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }

    /// A rational interval that holds the true one, and that every branch maps into itself.
    ///
    /// ```
    /// let system = ruelle::System::centered();
    /// assert_eq!(system.interval()[1].to_string(), "1/2");
    /// ```
    pub fn interval(&self) -> &[Rational; 2] {
        &self.0.interval
    }

    /// The ends of the true interval.
    pub(crate) fn ends(&self) -> [Surd; 2] {
        self.0.ends.clone().unwrap_or_else(|| {
            self.interval().clone().map(|rational| Surd {
                rational,
                root5: Rational::new(),
            })
        })
    }

    pub(crate) fn branches(&self) -> &[Branch] {
        &self.0.branches
    }

    pub(crate) fn families(&self) -> &[Family] {
        &self.0.families
    }

    pub(crate) fn analytic(&self) -> &[Arc<dyn AnalyticBranch>] {
        &self.0.analytic
    }

    /// How the images of the true interval lie in it.
    pub(crate) fn tiling(&self) -> Tiling {
        self.0.tiling.get_or_init(|| tiling::decide(self)).clone()
    }
}

impl From<Algorithm> for System {
    fn from(algorithm: Algorithm) -> Self {
        let family = |first, step, sign| Family {
            limit: 0.into(),
            scale: 1.into(),
            shift: Mobius::new(if sign == Sign::Plus { 1 } else { -1 }, 0, 0, 1),
            first,
            step,
            sign,
        };
        let both = |first, step| {
            vec![
                family(first, step, Sign::Plus),
                family(3, step, Sign::Minus),
            ]
        };
        let (hi, families) = match algorithm {
            Algorithm::Standard => ((1, 1), vec![family(1, 1, Sign::Plus)]),
            Algorithm::Centered => ((1, 2), both(2, 1)),
            Algorithm::Odd => ((1, 1), both(1, 2)),
        };
        Self::from_parts(Parts {
            name: algorithm.to_string(),
            interval: [0.into(), hi.into()],
            families,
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
    use crate::model::hypotheses;

    #[test]
    fn built_in_systems_meet_the_hypotheses() {
        for name in ["standard", "centered", "odd", "centered-dual", "odd-dual"] {
            let system: System = name.parse().unwrap();
            assert_eq!(hypotheses::check(&system, &|_| String::new()), Ok(()));
            let [lo, hi] = system
                .ends()
                .map(|x| x.rational.to_f64() + x.root5.to_f64() * 5f64.sqrt());
            let [below, above] = system.interval().clone().map(|x| x.to_f64());
            assert!((0.0..2e-3).contains(&(lo - below)) && (0.0..2e-3).contains(&(above - hi)));
        }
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
