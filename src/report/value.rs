//! Results: a number, its error, and whether that error is proved.

use super::decimal::Decimal;
use crate::certify::Bounded;
use crate::error::Shortfall;
use crate::number::{Ball, Mag, bits_for};
use crate::{ClosedForm, Error, IntoClosedForm, Result};
use num_complex::Complex64;
use rug::float::Round;
use rug::{Complex, Float, Rational};
use std::fmt;

/// The reason that marks a deserialised number as estimated, so that no proof builds on it.
pub(super) const RESTORED: &str = "the value was read back, not computed";

/// Whether the error of a result is proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Every truncation and rounding is bounded, and every hypothesis was checked.
    Proved,
    /// The error is an estimate, for the reason given.
    Estimated(String),
}

#[cfg(feature = "serde")]
impl Status {
    /// Why the value is only estimated, if it is.
    pub(crate) fn reason(&self) -> Option<String> {
        match self {
            Self::Proved => None,
            Self::Estimated(reason) => Some(reason.clone()),
        }
    }
}

/// A real or complex result with its error. It prints only the digits that were reached.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let lambda = Transfer::new(System::standard(), Cost::steps()).eigenvalue(2, 0, 10)?;
/// assert_eq!(lambda.to_string(), "0.1994588183");
/// assert!(lambda.enclosure().is_some_and(|proved| proved.radius() < 1e-10));
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Value {
    pub(super) number: Bounded,
    pub(super) decimal: Decimal,
    pub(super) digits: u32,
    /// The status of `number`. For a value that was read back, this is the status that was saved.
    pub(super) status: Status,
}

/// A disc that is proved to hold a result. Only proved values give one.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let h = Transfer::new(System::standard(), Cost::steps());
/// let [lo, hi] = h.eigenvalue(1, 0, 20)?.enclosure().unwrap().real_bounds_f64();
/// assert!(lo <= 1.0 && 1.0 <= hi);
/// assert!(h.without_proof().eigenvalue(1, 0, 20)?.enclosure().is_none());
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Enclosure(Ball);

impl Value {
    /// Rounds a ball to `digits`, or reports that it is too wide for them.
    pub(crate) fn new(number: Bounded, digits: u32) -> Result<Self> {
        crate::limits::check("the number of digits", digits, 1..=crate::limits::DIGITS)?;
        let decimal =
            Decimal::new(&number, digits).ok_or_else(|| Error::from(Shortfall::Wide(digits)))?;
        let status = match &number {
            Bounded::Proved(_) => Status::Proved,
            Bounded::Estimated(_, reason) => Status::Estimated(reason.clone()),
        };
        Ok(Self {
            number,
            decimal,
            digits,
            status,
        })
    }

    pub(crate) fn all(numbers: Vec<Bounded>, digits: u32) -> Result<Vec<Self>> {
        numbers
            .into_iter()
            .map(|number| Self::new(number, digits))
            .collect()
    }

    pub(crate) fn exact(x: &Rational, digits: u32) -> Result<Self> {
        let precision = bits_for(digits.min(crate::limits::DIGITS)) + 32;
        Self::new(Bounded::exact(precision, x), digits)
    }

    pub(crate) fn number(&self) -> &Bounded {
        &self.number
    }

    /// The significant digits that were asked for, and reached.
    pub fn digits(&self) -> u32 {
        self.digits
    }

    /// Whether the error is proved, and if not, why not.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Whether the error is proved.
    pub fn is_proved(&self) -> bool {
        self.status == Status::Proved
    }

    /// Whether the value was read back through serde. Its [status](Self::status) and its
    /// [enclosure](Self::enclosure) are then only as trustworthy as the text that it came from, and
    /// the library never takes it for a proved bound.
    pub fn is_restored(&self) -> bool {
        self.number.doubt() == Some(RESTORED)
    }

    /// Whether the value has no imaginary part.
    pub fn is_real(&self) -> bool {
        self.number.is_real()
    }

    /// The proved enclosure, or `None` for an estimated value.
    pub fn enclosure(&self) -> Option<Enclosure> {
        self.is_proved()
            .then(|| Enclosure(Ball::clone(&self.number)))
    }

    /// The real part. The true value is within [`error`](Self::error) of it.
    pub fn to_float(&self) -> Float {
        self.number.re().clone()
    }

    /// The value as a multiprecision complex number.
    pub fn to_complex(&self) -> Complex {
        centre(&self.number)
    }

    /// The real part, rounded to the nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.number.re().to_f64()
    }

    /// The value, rounded to double precision.
    pub fn to_complex64(&self) -> Complex64 {
        self.number.to_complex64()
    }

    /// The distance from [`to_complex`](Self::to_complex) within which the true value lies.
    pub fn error(&self) -> Float {
        self.number.radius().to_float()
    }

    /// The real part in decimal.
    pub fn real_text(&self) -> &str {
        &self.decimal.re
    }

    /// The imaginary part in decimal, unless the value is real.
    pub fn imag_text(&self) -> Option<&str> {
        self.decimal.im.as_deref()
    }

    /// The distance from the printed number within which the true value lies: at most one unit in
    /// the last place.
    pub fn error_text(&self) -> &str {
        &self.decimal.error
    }
}

/// A proved value can stand for s or w. Results then hold for every number that it may be, and so have
/// fewer digits than it has.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let h = Transfer::new(System::standard().restrict(&"1,2".parse()?)?, Cost::steps());
/// let lambda = h.eigenvalue(&h.dimension(20)?, 0, 10)?;
/// assert!(lambda.is_proved() && lambda.to_string() == "1.000000000");
/// # Ok::<(), ruelle::Error>(())
/// ```
impl IntoClosedForm for &Value {
    fn into_closed_form(self) -> Result<ClosedForm> {
        match self.number.doubt() {
            None => Ok(ClosedForm::computed(&self.number, self.to_string())),
            Some(doubt) => Err(Error::Unsupported(format!(
                "a value that is not proved cannot stand for a parameter ({doubt}); pass its digits as a number"
            ))),
        }
    }
}

fn centre(ball: &Ball) -> Complex {
    Complex::from((ball.re().clone(), ball.imaginary_part().re().clone()))
}

impl Enclosure {
    /// The centre of the disc.
    pub fn center(&self) -> Complex {
        centre(&self.0)
    }

    /// The radius of the disc.
    pub fn radius(&self) -> Float {
        self.0.radius().to_float()
    }

    /// A lower and an upper bound on the real part.
    pub fn real_bounds(&self) -> [Float; 2] {
        self.0.ends(self.0.precision())
    }

    /// A lower and an upper bound on the real part, rounded outward to `f64`.
    pub fn real_bounds_f64(&self) -> [f64; 2] {
        let [lo, hi] = self.real_bounds();
        [lo.to_f64_round(Round::Down), hi.to_f64_round(Round::Up)]
    }

    /// Whether the disc certainly holds the real number `x`.
    pub fn contains(&self, x: &Float) -> bool {
        self.0
            .contains(&Ball::from_parts(x.clone(), None, Mag::ZERO))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let re = self.real_text();
        match self.imag_text().map(|im| (im, im.strip_prefix('-'))) {
            None => f.write_str(re),
            Some((_, Some(im))) => write!(f, "{re} - {im}i"),
            Some((im, None)) => write!(f, "{re} + {im}i"),
        }
    }
}
