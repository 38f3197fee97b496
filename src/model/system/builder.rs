//! Puts a user's system together, and checks it.

use std::{fmt, sync::Arc};

use rug::Rational;

use super::branches::Branches;
use super::hypotheses::{self, Part};
use super::{AnalyticBranch, Branch, Family, Mobius, Parts, System, recognise};
use crate::formula::text::excerpt;
use crate::formula::{Budget, height};
use crate::{Digit, Error, IntoExact, Result, Sign, limits};

/// A system in the making, from [`System::builder`]. [`build`](Self::build) reports any mistake.
///
/// ```
/// use ruelle::System;
///
/// let system = System::builder(0, 1).name("2-continued").family("2/(m+x)", 2, 1).build()?;
///
/// let farey = System::builder(0, 1).branch("x/(1+x)").branch("1/(1+x)").build();
/// assert!(farey.unwrap_err().to_string().contains("x/(1+x)` has a neutral fixed point"));
/// # Ok::<(), ruelle::Error>(())
/// ```
#[must_use = "call `build` to get the system"]
pub struct SystemBuilder {
    name: String,
    branches: Branches,
    /// The formulas as they were typed, to name the parts by.
    branch_texts: Vec<String>,
    family_texts: Vec<String>,
    budget: Budget,
    /// The first mistake.
    mistake: Option<Error>,
}

impl System {
    /// Starts a system of your own on the interval [lo, hi].
    pub fn builder(lo: impl IntoExact, hi: impl IntoExact) -> SystemBuilder {
        let empty = SystemBuilder {
            name: "custom".into(),
            branches: Branches::default(),
            branch_texts: Vec::new(),
            family_texts: Vec::new(),
            budget: Budget::for_system(),
            mistake: None,
        };
        empty.attempt(|this| {
            this.branches.interval = [coefficient(lo)?, coefficient(hi)?];
            let complaint = "the interval is empty or a point; give its lower end first";
            require(
                this.branches.interval[0] < this.branches.interval[1],
                complaint,
            )
        })
    }
}

impl SystemBuilder {
    /// Names the system; the default is `custom`.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Adds a Möbius branch, such as `1/(1+x)`. The k-th single branch has the digit (k, +).
    pub fn branch(self, formula: &str) -> Self {
        let digit = self.next_digit();
        self.branch_with_digit(formula, digit)
    }

    /// Adds a Möbius branch with the digit that costs are to see.
    pub fn branch_with_digit(self, formula: &str, digit: Digit) -> Self {
        self.attempt(|this| {
            let map = recognise::branch(formula, &mut this.budget)?;
            this.push(formula, Branch { map, digit })
        })
    }

    /// Adds the branch (ax + b)/(cx + d), numbered like those of [`branch`](Self::branch).
    pub fn branch_from_coefficients(self, coefficients: [impl IntoExact; 4]) -> Self {
        let digit = self.next_digit();
        self.coefficients_with_digit(coefficients, digit)
    }

    pub(crate) fn coefficients_with_digit(
        self,
        coefficients: [impl IntoExact; 4],
        digit: Digit,
    ) -> Self {
        self.attempt(|this| {
            let [a, b, c, d] = coefficients.map(coefficient);
            let map = Mobius::new(a?, b?, c?, d?);
            this.push(&map.to_string(), Branch { map, digit })
        })
    }

    /// Adds a branch of digit (m, +) for each m = first, first + step, ….
    ///
    /// The formula must equal p + q/(m + g(x)) for a Möbius map g, as `2/(m+x)` and `1/(2m-x)` do.
    pub fn family(self, formula: &str, first: u64, step: u64) -> Self {
        self.family_with_sign(formula, first, step, Sign::Plus)
    }

    /// Adds a [`family`](Self::family) whose digits are (m, sign).
    pub fn family_with_sign(self, formula: &str, first: u64, step: u64, sign: Sign) -> Self {
        self.attempt(|this| {
            let count = this.branches.families.len() + 1;
            limits::check("the number of families", count, 1..=limits::FAMILIES)?;
            Family::check_limits(first, step)?;
            let shape = recognise::family(formula, &mut this.budget)?;
            check_sizes(shape.shift.coefficients())?;
            check_sizes([&shape.limit, &shape.scale])?;
            this.branches.families.push(Family {
                first,
                step,
                sign,
                ..shape
            });
            this.family_texts.push(excerpt(formula));
            Ok(())
        })
    }

    /// Adds a branch given as code. The k-th of these has the digit (k, +).
    pub fn analytic(self, branch: impl AnalyticBranch + 'static) -> Self {
        self.attempt(|this| {
            this.branches.analytic.push(Arc::new(branch));
            this.check_count()
        })
    }

    /// The system, unless a branch is degenerate, has a pole on the interval, leaves it, or has a
    /// fixed point or a cycle that does not attract. Images may overlap and may leave gaps.
    ///
    /// The checks are exact for Möbius branches and families, and numerical for analytic branches.
    pub fn build(self) -> Result<System> {
        self.build_or_blame().map_err(|(_, error)| error)
    }

    /// As `build`, with the part that breaks a hypothesis.
    pub(crate) fn build_or_blame(self) -> Result<System, (Option<Part>, Error)> {
        let this = self.attempt(|Self { branches: all, .. }| {
            let count = all.singles.len() + all.families.len() + all.analytic.len();
            require(
                count > 0,
                "the system has no branches; add a branch or a family",
            )
        });
        let this = this.checked().map_err(|error| (None, error))?;
        let name = |part| match part {
            Part::Branch(k) => format!("the branch `{}`", this.branch_texts[k]),
            Part::Family(k) => format!("the family `{}`", this.family_texts[k]),
            Part::Analytic(k) => format!("analytic branch {}", k + 1),
        };
        if let Err((part, why)) = hypotheses::check(&this.branches, &name) {
            let message = format!("{} {why}", name(part));
            return Err((Some(part), Error::Hypothesis(message)));
        }
        Ok(System(Arc::new(Parts {
            name: this.name,
            branches: this.branches,
            ..Parts::default()
        })))
    }

    /// Reports a mistake now, without waiting for `build`.
    pub(crate) fn checked(mut self) -> Result<Self> {
        self.mistake.take().map_or(Ok(self), Err)
    }

    fn attempt(mut self, change: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        if self.mistake.is_none() {
            self.mistake = change(&mut self).err();
        }
        self
    }

    fn next_digit(&self) -> Digit {
        Digit::new(self.branches.singles.len() + 1, Sign::Plus)
    }

    fn push(&mut self, text: &str, branch: Branch) -> Result<()> {
        branch.digit.check()?;
        check_sizes([&branch.digit.quotient().into()])?;
        check_sizes(branch.map.coefficients())?;
        self.branches.singles.push(branch);
        self.branch_texts.push(excerpt(text));
        self.check_count()
    }

    fn check_count(&self) -> Result<()> {
        let count = self.branches.singles.len() + self.branches.analytic.len();
        limits::check("the number of single branches", count, 1..=limits::BRANCHES)
    }
}

fn require(holds: bool, complaint: &str) -> Result<()> {
    let broken = || Error::Hypothesis(complaint.into());
    holds.then_some(()).ok_or_else(broken)
}

fn check_sizes<const N: usize>(numbers: [&Rational; N]) -> Result<()> {
    let what = "the size in bits of a number in the system";
    let check = |x| limits::check(what, height(x), 1..=limits::COEFFICIENT_BITS);
    numbers.into_iter().try_for_each(check)
}

fn coefficient(x: impl IntoExact) -> Result<Rational> {
    let x = x.into_exact()?.into_real()?;
    check_sizes([&x]).map(|()| x)
}

impl fmt::Debug for SystemBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SystemBuilder")
            .field("name", &self.name)
            .field("branches", &self.branch_texts)
            .field("families", &self.family_texts)
            .finish_non_exhaustive()
    }
}
