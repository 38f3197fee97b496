//! The gcd algorithms, and the pairs that they run on.

use std::{fmt, str::FromStr};

use crate::formula::text::choose;
use crate::{Error, Result};

/// A gcd algorithm. Most are a way to divide: v = m·u + s, with the remainder s in a set range.
///
/// ```
/// assert_eq!("nearest integer".parse(), Ok(ruelle::Algorithm::Centered));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Algorithm {
    /// s in [0, u), on the pairs with 0 < u < v.
    Standard,
    /// s in [−u/2, u/2), on the pairs with 0 < u ≤ v/2.
    Centered,
    /// m odd and s in [−u, u), on the pairs with 0 < u ≤ v.
    Odd,
    /// v becomes the odd part (v − u)/2^k of v − u, until u = v; on the odd pairs with 0 < u < v.
    Binary,
    /// The smaller number is taken from the larger, until u = v; on the pairs with 0 < u < v.
    Subtractive,
    /// s in (−u, 0], on the pairs with 0 < u < v.
    #[cfg_attr(feature = "serde", serde(rename = "by-excess"))]
    ByExcess,
}

impl Algorithm {
    /// Whether its steps are the branches of an expanding map, as for the three algorithms of the paper.
    pub(crate) fn has_branches(self) -> bool {
        matches!(self, Self::Standard | Self::Centered | Self::Odd)
    }

    /// The least v of a pair.
    pub(crate) fn least_denominator(self) -> u32 {
        match self {
            Self::Odd => 1,
            Self::Binary => 3,
            _ => 2,
        }
    }

    /// The quotient m of the division that ends a run after a tie: 2 for the centered algorithm, and 1
    /// for the odd one. A tie is rounded to the sign −, so the digit (m, +) can be last only after a
    /// digit with that sign.
    pub(crate) fn tie(self) -> u32 {
        1 + u32::from(self == Self::Centered)
    }

    pub(crate) const NAMES: [(&str, Self); 6] = [
        ("standard", Self::Standard),
        ("centered", Self::Centered),
        ("odd", Self::Odd),
        ("binary", Self::Binary),
        ("subtractive", Self::Subtractive),
        ("by-excess", Self::ByExcess),
    ];
    const ALIASES: [(&str, Self); 5] = [
        ("gauss", Self::Standard),
        ("classical", Self::Standard),
        ("regular", Self::Standard),
        ("nearest-integer", Self::Centered),
        ("nearest", Self::Centered),
    ];
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].0)
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose("algorithm", text, &Self::NAMES, &Self::ALIASES)
    }
}

/// Which pairs (u, v) are counted.
///
/// ```
/// assert_eq!("all".parse(), Ok(ruelle::Pairs::All));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Pairs {
    /// Those with gcd(u, v) = 1.
    #[default]
    Coprime,
    /// All of them.
    All,
}

impl Pairs {
    const NAMES: [(&str, Self); 2] = [("coprime", Self::Coprime), ("all", Self::All)];
}

impl fmt::Display for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].0)
    }
}

impl FromStr for Pairs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let aliases = [("co-prime", Self::Coprime)];
        choose("kind of pairs", text, &Self::NAMES, &aliases)
    }
}
