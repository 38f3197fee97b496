//! Costs that users bring as code.

use rug::Float;

use super::{Cost, Digit};

/// A cost of your own on the digits, for [`Cost::custom`].
///
/// Results are estimated, unless [`beyond`](Self::beyond) gives the promise that a proof needs.
///
/// ```
/// use rug::Float;
/// use ruelle::{Cost, Digit, DigitCost};
///
/// struct Reciprocal;
///
/// impl DigitCost for Reciprocal {
///     fn cost(&self, digit: &Digit, precision: u32) -> Float {
///         Float::with_val(precision, digit.quotient()).recip()
///     }
/// }
///
/// assert_eq!((Cost::steps() + Cost::custom(Reciprocal)).to_string(), "steps+custom");
/// ```
pub trait DigitCost: Send + Sync {
    /// The cost of `digit`, to `precision` bits.
    fn cost(&self, digit: &Digit, precision: u32) -> Float;

    /// The name that results are labelled with.
    fn name(&self) -> String {
        "custom".into()
    }

    /// A promise that makes results provable: from this quotient on the cost equals this built-in
    /// cost, and [`cost`](Self::cost) is right to one unit in the last place.
    fn beyond(&self) -> Option<(u64, Cost)> {
        None
    }

    /// The limit of c(m)/ln m, which decides where the series over the branches converges.
    fn growth(&self) -> f64 {
        0.0
    }
}

/// A smooth function on the interval, for [`Cost::observable`]. Closures are observables.
///
/// ```
/// let square = ruelle::Cost::observable(|x: &rug::Float| x.clone().square());
/// assert_eq!(square.to_string(), "observable");
/// ```
pub trait Observable: Send + Sync {
    /// The value at `x`, to the precision of `x`.
    fn at(&self, x: &Float) -> Float;

    /// The name that results are labelled with.
    fn name(&self) -> String {
        "observable".into()
    }
}

impl<F: Fn(&Float) -> Float + Send + Sync> Observable for F {
    fn at(&self, x: &Float) -> Float {
        self(x)
    }
}
