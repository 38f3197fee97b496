//! The terms of a cost that are no function of a division's digit, and the algorithms that have them.

use super::{Cost, RunTerm};
use crate::formula::Expr;
use crate::{Algorithm, Digit, Error, Result};
use rug::Rational;

impl RunTerm {
    pub const ALL: [Self; 4] = [
        Self::Shifts,
        Self::Swaps,
        Self::BitOperations,
        Self::Largest,
    ];

    pub fn name(self) -> &'static str {
        ["shifts", "swaps", "bit-operations", "largest"][self as usize]
    }

    fn is_of_binary(self) -> bool {
        matches!(self, Self::Shifts | Self::Swaps)
    }

    /// The refusal of this term where it has no meaning.
    fn refusal(self) -> Error {
        let name = self.name();
        Error::Unsupported(match self.is_of_binary() {
            true => format!(
                "the cost `{name}` belongs to the binary gcd; choose the system binary, or another cost"
            ),
            false => format!(
                "the cost `{name}` is no sum over the digits, so it has no operator; take a run, a census or a \
                 sample of an algorithm, or ask for its distribution or its leading coefficients"
            ),
        })
    }
}

impl From<RunTerm> for Cost {
    fn from(term: RunTerm) -> Self {
        Self {
            of_run: [(term, 1.into())].into(),
            ..Self::zero()
        }
    }
}

impl Cost {
    /// For the [binary](Algorithm::Binary) gcd, the number k of halvings in a step.
    pub fn shifts() -> Self {
        RunTerm::Shifts.into()
    }

    /// For the binary gcd, 1 if the new number is below u, and otherwise 0.
    pub fn swaps() -> Self {
        RunTerm::Swaps.into()
    }

    /// The binary length of the quotient times that of the divisor.
    ///
    /// ```
    /// use ruelle::{Algorithm, Cost};
    ///
    /// // 30 = 2·12 + 6 costs 2·4, and 12 = 2·6 costs 2·3.
    /// let run = Algorithm::Standard.run(12, 30)?;
    /// assert_eq!(run.exact_total(&Cost::bit_operations()), Some(14.into()));
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn bit_operations() -> Self {
        RunTerm::BitOperations.into()
    }

    /// The largest quotient of a run, in the place of a sum.
    pub fn largest() -> Self {
        RunTerm::Largest.into()
    }

    /// The quotient itself, which is the formula `m`.
    pub fn quotient() -> Self {
        Self::of_formula(Expr::Name("m".into()))
    }

    /// The coefficient of a term.
    pub(crate) fn of(&self, term: RunTerm) -> Rational {
        self.of_run.get(&term).cloned().unwrap_or_default()
    }

    /// Refuses a cost that is no function of the digit and the point.
    pub(crate) fn require_digits(&self) -> Result<()> {
        self.of_run
            .keys()
            .next()
            .map_or(Ok(()), |term| Err(term.refusal()))
    }

    /// The exact value at a digit, as in `rational`, or with a polynomial in m that has whole coefficients.
    pub(crate) fn exact(&self, digit: &Digit) -> Option<Rational> {
        self.rational(digit).or_else(|| {
            let polynomial = self
                .expression
                .as_ref()
                .filter(|e| e.is_whole_polynomial())?;
            let rest = Self {
                expression: None,
                ..self.clone()
            };
            Some(rest.rational(digit)? + polynomial.at_quotient(digit.quotient()).rational()?)
        })
    }

    /// Refuses a cost that has no meaning on the steps of an algorithm.
    pub(crate) fn require_steps_of(&self, algorithm: Algorithm) -> Result<()> {
        let mut rest = self.clone();
        rest.of_run.retain(|term, _| !term.is_of_binary());
        if let Some(term) = self.of_run.keys().find(|term| term.is_of_binary())
            && algorithm != Algorithm::Binary
        {
            return Err(term.refusal());
        }
        let choice = match algorithm {
            _ if rest.is_constant() && rest.is_affine() => return Ok(()),
            Algorithm::Binary => "steps, shifts, swaps, or a rational combination of them",
            Algorithm::Subtractive => {
                "steps, or the standard system, whose quotients count its subtractions"
            }
            _ => return Ok(()),
        };
        Err(Error::Unsupported(format!(
            "the {algorithm} algorithm makes no divisions, and does not take this cost; choose {choice}"
        )))
    }
}
