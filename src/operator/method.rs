//! The discretisation that a user asks for.

use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// How the operator is discretised. The two methods work in different bases, so each checks the
/// other. Determinants and the double-precision tier always use collocation.
///
/// ```
/// use ruelle::{Cost, Method, System, Transfer};
///
/// let h = Transfer::new(System::odd(), Cost::steps());
/// let by = |method| h.clone().with_method(method).eigenvalue(2, 0, 40);
/// assert_eq!(by(Method::Series)?.to_string(), by(Method::Collocation)?.to_string());
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever is expected to be faster.
    #[default]
    Auto,
    /// Interpolation at Chebyshev nodes. It serves every system and cost.
    Collocation,
    /// Taylor series, with no stored matrix. It needs Möbius branches and a cost with a formula.
    Series,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Collocation => "collocation",
            Self::Series => "series",
        })
    }
}

impl FromStr for Method {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let named = |method: &Self| method.to_string().eq_ignore_ascii_case(text.trim());
        [Self::Auto, Self::Collocation, Self::Series]
            .into_iter()
            .find(named)
            .ok_or_else(|| {
                Error::Parse(format!(
                    "there is no method `{text}`; choose `auto`, `collocation` or `series`"
                ))
            })
    }
}
