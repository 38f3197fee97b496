//! The digit (m, ε) of one division v = m·u + ε·r.

use std::{fmt, str::FromStr};

use rug::Integer;

use crate::formula::text::refuse_unknown;
use crate::{Error, Result};

/// The sign ε of a remainder.
///
/// ```
/// assert_eq!("-".parse(), Ok(ruelle::Sign::Minus));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Sign {
    /// ε = +1, also for a remainder of zero.
    Plus,
    /// ε = −1.
    Minus,
}

impl fmt::Display for Sign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Plus { "+" } else { "-" })
    }
}

impl FromStr for Sign {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().replace('−', "-").as_str() {
            "+" | "+1" | "1" | "plus" => Ok(Self::Plus),
            "-" | "-1" | "minus" => Ok(Self::Minus),
            _ => refuse_unknown("sign", text, &["+", "-"]),
        }
    }
}

/// A quotient m with a sign ε: the label of a branch, and what a cost depends on.
///
/// ```
/// use ruelle::{Digit, Sign};
///
/// assert_eq!(Digit::new(3, Sign::Minus).to_string(), "(3, -)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Digit {
    #[cfg_attr(feature = "serde", serde(with = "crate::formula::text::as_text"))]
    quotient: Integer,
    sign: Sign,
}

impl Digit {
    /// The digit (m, ε). Systems and costs refuse one with m < 1.
    pub fn new(m: impl Into<Integer>, sign: Sign) -> Self {
        let quotient = m.into();
        Self { quotient, sign }
    }

    /// The quotient m.
    pub fn quotient(&self) -> &Integer {
        &self.quotient
    }

    /// The sign ε.
    pub fn sign(&self) -> Sign {
        self.sign
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.quotient >= 1 {
            return Ok(());
        }
        Err(Error::Parse(
            "no digit has a quotient below 1; choose a quotient of 1 or more".into(),
        ))
    }
}

impl fmt::Display for Digit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.quotient, self.sign)
    }
}
