//! Costs on digits (m, ε), where m is the quotient and ε the sign of the remainder:
//!
//! ```text
//! c(m, ε) = constant + bits·ℓ(m) + log·ln m + negative·[ε = −1] + table(m, ε).
//! ```
//!
//! Here ℓ is the binary length and all coefficients are rational. The code calls this the affine part.
//! A cost may also have an irrational constant, a formula of m and x, and parts that are given as
//! code. On integers it may have terms that are no function of the digit; see `run_terms`.

mod arithmetic;
mod lattice;
mod run_terms;
mod text;

pub use lattice::Lattice;

use std::collections::BTreeMap;
use std::sync::Arc;

use rug::{Float, Integer, Rational};

use super::{Digit, Sign};
use crate::formula::Expr;
use crate::{Error, IntoExact, Result};

/// The value `constant + log·ln m` at a digit of quotient m.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Affine {
    pub constant: Rational,
    pub log: Rational,
}

impl Affine {
    /// The value at `digit`, unless it has a logarithm in it.
    pub fn rational(self, digit: &Digit) -> Option<Rational> {
        (self.log.is_zero() || *digit.quotient() == 1).then_some(self.constant)
    }
}

/// A total over a run that is no sum of a function of the digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RunTerm {
    Shifts,
    Swaps,
    BitOperations,
    Largest,
}

/// The price of one division, as a function of its digit.
///
/// Costs add, subtract and scale. As text they are linear combinations of `steps`, `digit:M`,
/// `bits`, `log` and `negative`. The constant term may be irrational, as in `bits + sqrt(2)`, and
/// `digit:M` may multiply another cost, so that `digit:3*negative` picks out the digit (3, −).
/// Any formula of the quotient `m` and the point `x` of the orbit may be added, such as `1/m`,
/// `log(m + 1)`, `m mod 2` or `x^2`. The gcd algorithms also have [`shifts`](Self::shifts),
/// [`swaps`](Self::swaps), [`bit-operations`](Self::bit_operations) and [`largest`](Self::largest).
///
/// ```
/// use ruelle::Cost;
///
/// let cost = Cost::steps().scaled(2)? + Cost::binary_length().scaled("1/2")?;
/// assert_eq!(cost.to_string(), "2*steps+0.5*bits");
/// assert_eq!(cost, "bits/2 + 2".parse()?);
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone)]
pub struct Cost {
    pub(crate) constant: Rational,
    pub(crate) bits: Rational,
    pub(crate) log: Rational,
    pub(crate) negative: Rational,
    /// What is added to the four terms above at single digits. No entry is zero.
    pub(crate) table: BTreeMap<Digit, Affine>,
    /// An irrational constant that is added at every digit.
    pub(crate) irrational: Option<Expr>,
    /// A formula of the quotient m and the point x that is added.
    pub(crate) expression: Option<Expr>,
    /// Costs on digits that are given as code, each with its factor.
    pub(crate) custom: Vec<(Rational, Arc<dyn DigitCost>)>,
    /// Functions of the point that are given as code, each with its factor.
    pub(crate) observables: Vec<(Rational, Arc<dyn Observable>)>,
    /// The factors of the terms that are no function of the digit. None is zero.
    pub(crate) of_run: BTreeMap<RunTerm, Rational>,
}

impl Cost {
    /// 1 for every digit, so that the total is the number of divisions.
    pub fn steps() -> Self {
        Self::uniform(1.into())
    }

    /// 1 for the quotient `m`, with either sign, and 0 for the others. Refuses m < 1.
    pub fn digit(m: impl Into<Integer>) -> Result<Self> {
        let m = m.into();
        let table = [Sign::Plus, Sign::Minus].map(|sign| (Digit::new(m.clone(), sign), 1));
        Self::zero().with_overrides(table)
    }

    /// The number of binary digits of the quotient, ⌊log₂ m⌋ + 1.
    pub fn binary_length() -> Self {
        Self {
            bits: 1.into(),
            ..Self::zero()
        }
    }

    /// The natural logarithm of the quotient.
    pub fn log() -> Self {
        Self {
            log: 1.into(),
            ..Self::zero()
        }
    }

    /// 1 where the sign is −, and 0 where it is +.
    pub fn negative() -> Self {
        Self {
            negative: 1.into(),
            ..Self::zero()
        }
    }

    /// A cost of your own on the digits.
    pub fn custom(cost: impl DigitCost + 'static) -> Self {
        Self {
            custom: vec![(1.into(), Arc::new(cost))],
            ..Self::zero()
        }
    }

    /// The cost f(h(x)) for the branch h at x, so that the total is a Birkhoff sum of f.
    pub fn observable(f: impl Observable + 'static) -> Self {
        Self {
            observables: vec![(1.into(), Arc::new(f))],
            ..Self::zero()
        }
    }

    /// The same cost, but with the given rational values at the given digits.
    ///
    /// ```
    /// use ruelle::{Cost, Digit, Sign};
    ///
    /// let cost = Cost::steps().with_overrides([(Digit::new(3, Sign::Minus), "1/2")])?;
    /// assert_eq!(cost.to_string(), "steps-0.5*digit:3*negative");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn with_overrides<V: IntoExact>(
        mut self,
        table: impl IntoIterator<Item = (Digit, V)>,
    ) -> Result<Self> {
        for (digit, value) in table {
            if !self.is_affine() {
                return Err(Error::Unsupported(
                    "a cost with a formula, an irrational constant or code in it cannot be overridden; \
                     override the rest, and add that part afterwards"
                        .into(),
                ));
            }
            digit.check()?;
            let now = self.affine(&digit);
            let constant = value.into_exact()?.into_real()? - now.constant;
            self.adjust(digit, constant, -now.log);
        }
        Ok(self)
    }

    fn zero() -> Self {
        Self::uniform(Rational::new())
    }

    /// The cost that is this rational on every digit.
    fn uniform(constant: Rational) -> Self {
        Self {
            constant,
            bits: Rational::new(),
            log: Rational::new(),
            negative: Rational::new(),
            table: BTreeMap::new(),
            irrational: None,
            expression: None,
            custom: Vec::new(),
            observables: Vec::new(),
            of_run: BTreeMap::new(),
        }
    }

    /// The cost that is this formula of x and m.
    pub(crate) fn of_formula(formula: Expr) -> Self {
        Self {
            expression: Some(formula),
            ..Self::zero()
        }
    }

    /// The affine part at `digit`. It leaves out any irrational constant, formula of m and x, or code.
    pub(crate) fn affine(&self, digit: &Digit) -> Affine {
        let mut value = self.table.get(digit).cloned().unwrap_or_default();
        value.constant += self.bits.clone() * digit.quotient().significant_bits() + &self.constant;
        if digit.sign() == Sign::Minus {
            value.constant += &self.negative;
        }
        value.log += &self.log;
        value
    }

    /// The coefficients `constant`, `bits`, `log` and `negative`, in that order.
    pub(crate) fn formula(&self) -> [&Rational; 4] {
        [&self.constant, &self.bits, &self.log, &self.negative]
    }

    /// All the rational coefficients of the affine part, with those of the table and of `of_run`.
    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Rational> {
        let table = self.table.values().flat_map(|v| [&v.constant, &v.log]);
        self.formula()
            .into_iter()
            .chain(table)
            .chain(self.of_run.values())
    }

    /// Whether [`affine`](Self::affine) is the whole cost.
    pub(crate) fn is_affine(&self) -> bool {
        self.irrational.is_none()
            && self.expression.is_none()
            && self.custom.is_empty()
            && self.observables.is_empty()
            && self.of_run.is_empty()
    }

    /// Whether the cost depends on the point of the orbit.
    pub(crate) fn is_of_point(&self) -> bool {
        !self.observables.is_empty() || self.expression.as_ref().is_some_and(|e| e.mentions("x"))
    }

    /// The value at m of the cost's formula of m, or 0 if it has none. It is `None` unless the formula
    /// is a rational constant on the residue class of m, as `m mod 2` is.
    pub(crate) fn periodic(&self, m: &Integer) -> Option<Rational> {
        self.expression
            .as_ref()
            .map_or(Some(0.into()), |e| e.on_class(m).rational())
    }

    /// The exact value at a digit. It is `None` if the cost has a logarithm, an irrational constant or
    /// code there, or a formula that is not periodic in m.
    pub(crate) fn rational(&self, digit: &Digit) -> Option<Rational> {
        let plain =
            self.irrational.is_none() && self.custom.is_empty() && self.observables.is_empty();
        Some(
            self.affine(digit).rational(digit).filter(|_| plain)?
                + self.periodic(digit.quotient())?,
        )
    }

    /// Whether the cost is written as a constant, rational or not.
    pub(crate) fn is_constant(&self) -> bool {
        self.formula()[1..].iter().all(|c| c.is_zero())
            && self.table.is_empty()
            && self.expression.is_none()
            && self.custom.is_empty()
            && self.observables.is_empty()
            && self.of_run.is_empty()
    }

    /// Adds `constant + log·ln m` to the table at `digit`.
    fn adjust(&mut self, digit: Digit, constant: Rational, log: Rational) {
        let mut entry = self.table.remove(&digit).unwrap_or_default();
        entry.constant += constant;
        if *digit.quotient() != 1 {
            entry.log += log;
        }
        if entry != Affine::default() {
            self.table.insert(digit, entry);
        }
    }
}

/// The number of steps.
impl Default for Cost {
    fn default() -> Self {
        Self::steps()
    }
}

/// Costs are equal if they are written alike, and hold clones of the same code.
impl PartialEq for Cost {
    fn eq(&self, other: &Self) -> bool {
        fn same<T: ?Sized>(a: &[(Rational, Arc<T>)], b: &[(Rational, Arc<T>)]) -> bool {
            let alike = |(a, b): (&(_, _), &(_, _))| a.0 == b.0 && Arc::ptr_eq(&a.1, &b.1);
            a.len() == b.len() && a.iter().zip(b).all(alike)
        }
        self.formula() == other.formula()
            && self.table == other.table
            && self.of_run == other.of_run
            && self.irrational == other.irrational
            && self.expression == other.expression
            && same(&self.custom, &other.custom)
            && same(&self.observables, &other.observables)
    }
}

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

    /// A promise that makes results provable: from this quotient on the cost equals this sum of
    /// named costs, and [`cost`](Self::cost) is right to one unit in the last place.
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
