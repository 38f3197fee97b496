//! Collects the states and branches of a user's system, which `assembly` then puts together.

use super::assembly::{Entry, assemble};
use super::forward::ForwardMap;
use super::graph::State;
use super::rule::{BranchMap, Label, Rule};
use super::{AnalyticBranch, Quotients, Sequence, System};
use crate::formula::text::{excerpt, refuse_unknown};
use crate::formula::{Definitions, height};
use crate::model::Real;
use crate::{Digit, Error, IntoExact, Result, Sign, limits};
use rug::Rational;
use std::{fmt, sync::Arc};

/// A system in the making, from [`System::builder`]. [`build`](Self::build) reports any mistake.
///
/// ```
/// use ruelle::System;
///
/// let system = System::builder(0, 1).name("2-continued").family("2/(m+x)", 2, 1).build()?;
///
/// let slow = System::builder(0, 1).branch("x - x^2/3").branch("1 - x/3").build();
/// assert!(slow.unwrap_err().to_string().contains("has a neutral fixed point at 0"));
/// # Ok::<(), ruelle::Error>(())
/// ```
#[must_use = "call `build` to get the system"]
#[derive(Default)]
pub struct SystemBuilder {
    name: Option<String>,
    definitions: Definitions,
    states: Vec<State>,
    entries: Vec<Entry>,
    /// The numbers of single branches, of families and of branches given as code, so far.
    branches: usize,
    families: usize,
    coded: usize,
    /// The first mistake. Nothing is added after it.
    mistake: Option<Error>,
}

impl System {
    /// The system of a map of [0, 1] that is given [forwards](SystemBuilder::forward).
    ///
    /// ```
    /// use ruelle::{Cost, System, Transfer};
    ///
    /// let lanford = Transfer::new(System::forward("2x + x(1 - x)/2 mod 1")?, Cost::steps());
    /// assert_eq!(lanford.constants(10)?.entropy().to_string(), "0.6576617800");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn forward(formula: &str) -> Result<Self> {
        Self::builder(0, 1)
            .name(excerpt(formula))
            .forward(formula)
            .build()
    }

    /// Starts a system of your own on the interval [lo, hi].
    pub fn builder(lo: impl IntoExact, hi: impl IntoExact) -> SystemBuilder {
        Self::graph_builder().attempt(|this| {
            this.add_state("", [coefficient(lo)?, coefficient(hi)?].map(Real::from))
        })
    }

    /// Starts a system of your own on one or more [states](SystemBuilder::state), whose ends may be
    /// closed forms.
    ///
    /// ```
    /// use ruelle::{Cost, System, Transfer};
    ///
    /// // x ↦ φx mod 1, whose entropy is ln φ.
    /// let golden = System::graph_builder()
    ///     .state("low", "0", "1/phi")
    ///     .state("high", "1/phi", "1")
    ///     .branch("x/phi")
    ///     .between(&["low", "high"], "low")
    ///     .branch("(x + 1)/phi")
    ///     .between(&["low"], "high")
    ///     .build()?;
    /// let constants = Transfer::new(golden, Cost::steps()).constants(10)?;
    /// assert_eq!(constants.entropy().to_string(), "0.4812118251");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn graph_builder() -> SystemBuilder {
        SystemBuilder::default()
    }
}

impl SystemBuilder {
    /// Gives a constant a name, which later formulas may use.
    pub fn define(self, name: &str, formula: &str) -> Self {
        self.attempt(|this| this.definitions.define(name, formula))
    }

    /// Adds a state with the interval [lo, hi].
    pub fn state(self, name: &str, lo: &str, hi: &str) -> Self {
        self.attempt(|this| {
            let [lo, hi] = [lo, hi].map(|end| this.definitions.formula("an end", end, &[]));
            this.add_state(name, [lo?, hi?].each_ref().map(Real::of))
        })
    }

    /// Says that the last branch or family takes the interval of each state of `from` into that of `to`.
    pub fn between(self, from: &[&str], to: &str) -> Self {
        self.attempt(|this| {
            require(!from.is_empty(), "a branch starts from no state; name one")?;
            let from = from.iter().map(|name| this.state_named(name));
            let states = (from.collect::<Result<_>>()?, this.state_named(to)?);
            this.last().map(|entry| entry.states = Some(states))
        })
    }

    /// Gives the last branch or family a factor: a formula of the same x as its map, and of m.
    pub fn weight(self, formula: &str) -> Self {
        self.attempt(|this| {
            let weight = this
                .definitions
                .formula("a weight", formula, &["x", "m", "i"])?;
            let weight = Some(weight).filter(|weight| weight.rational().is_none_or(|x| x != 1));
            this.last().map(|entry| entry.rule.weight = weight)
        })
    }

    /// Names the system; the default is `custom`.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Adds a branch, such as `1/(1+x)` or `sqrt(x+3)`. The k-th single branch has the digit (k, +).
    pub fn branch(self, formula: &str) -> Self {
        let digit = Digit::new(self.branches + 1, Sign::Plus);
        self.branch_with_digit(formula, digit)
    }

    /// Adds a branch with the digit that costs are to see.
    pub fn branch_with_digit(self, formula: &str, digit: Digit) -> Self {
        self.attempt(|this| {
            let map = BranchMap::of(this.definitions.formula("a branch", formula, &["x"])?);
            this.branches += 1;
            this.add_single(format!("the branch `{}`", excerpt(formula)), map, &digit)
        })
    }

    /// Adds the branch (ax + b)/(cx + d), numbered like those of [`branch`](Self::branch).
    pub fn branch_from_coefficients(self, coefficients: [impl IntoExact; 4]) -> Self {
        match coefficients.map(coefficient) {
            [Ok(a), Ok(b), Ok(c), Ok(d)] => {
                self.branch(&format!("(({a}) x + ({b}))/(({c}) x + ({d}))"))
            }
            all => self.attempt(|_| all.into_iter().try_for_each(|x| x.map(drop))),
        }
    }

    /// Adds a branch of digit (m, +) for each m = first, first + step, ….
    ///
    /// The formula must be analytic in 1/m, with a slope that falls like a power of m, or else
    /// analytic in r^m for some r < 1. One that equals p + q/(m + g(x)) for a Möbius map g, as `2/(m+x)`
    /// and `1/(2m-x)` do, is summed faster.
    pub fn family(self, formula: &str, first: u64, step: u64) -> Self {
        self.family_with_sign(formula, first, step, Sign::Plus)
    }

    /// Adds a [`family`](Self::family) whose digits are (m, sign).
    pub fn family_with_sign(self, formula: &str, first: u64, step: u64, sign: Sign) -> Self {
        self.attempt(|this| {
            this.families += 1;
            limits::check(
                "the number of families",
                this.families,
                1..=limits::FAMILIES,
            )?;
            limits::check("the first quotient", first, 0..=limits::FAMILY_FIRST)?;
            limits::check("the step", step, 1..=limits::FAMILY_STEP)?;
            let map = this.definitions.formula("a family", formula, &["x", "m"])?;
            let name = format!("the family `{}`", excerpt(formula));
            require(
                map.mentions("m"),
                &format!("{name} does not depend on m; write it as a branch"),
            )?;
            this.add(
                name,
                BranchMap::of(map),
                Sequence::progression(first, step, None),
                sign,
            );
            Ok(())
        })
    }

    /// Adds the laps of a map that is given forwards, such as `2x + sin(2 pi x)/10 mod 1` or
    /// `1 - abs(2x - 1)`. Points that leave the interval escape. A last `mod c` applies to the whole
    /// formula, and takes it into [lo, lo + c).
    ///
    /// The laps are numbered like single branches, from left to right. Those that gather at the pole of
    /// a Möbius map, as in `1/x mod 1`, have the multiple of c that is taken off as their quotient.
    /// If some laps are not full, then the orbits of their ends must close up, unless this is a smooth
    /// map of the circle.
    pub fn forward(self, formula: &str) -> Self {
        self.forward_with(formula, None, Sign::Plus)
    }

    /// As [`forward`](Self::forward), with a sign and perhaps one quotient for all laps.
    pub(crate) fn forward_with(self, formula: &str, quotient: Option<u64>, sign: Sign) -> Self {
        self.attempt(|this| {
            let forward = ForwardMap::read(formula, &this.definitions)?;
            let name = format!("the map `{}`", forward.text);
            let map = forward.formula.clone();
            this.branches += 1;
            this.add(
                name,
                BranchMap::Formula(map),
                Sequence::single(quotient.unwrap_or(0)),
                sign,
            );
            this.last().map(|entry| entry.forward = Some(forward))
        })
    }

    /// Says that the formula of the last branch, family or forward map holds only for x in [lo, hi].
    ///
    /// ```
    /// use ruelle::System;
    ///
    /// let tent = System::builder(0, 1).forward("3x").on("0", "1/3").forward("3(1 - x)/2").on("1/3", "1");
    /// assert!(tent.build()?.tiles());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn on(self, lo: &str, hi: &str) -> Self {
        self.attempt(|this| {
            let [lo, hi] = [lo, hi].map(|end| this.definitions.formula("an end", end, &[]));
            let part = State::new(String::new(), [lo?, hi?].each_ref().map(Real::of))?;
            this.last().map(|entry| entry.on = Some(part.ends))
        })
    }

    /// Adds a branch given as code. The k-th of these has the digit (k, +).
    pub fn analytic(self, branch: impl AnalyticBranch + 'static) -> Self {
        self.attempt(|this| {
            this.coded += 1;
            let (name, map) = (format!("analytic branch {}", this.coded), Arc::new(branch));
            this.add_single(
                name,
                BranchMap::Code(map),
                &Digit::new(this.coded, Sign::Plus),
            )
        })
    }

    /// The system, unless a branch is degenerate, has a singularity on the interval, leaves it, or has a
    /// fixed point or a cycle that does not attract. Images may overlap and may leave gaps. A Möbius
    /// branch may have a neutral fixed point; such a system has a dimension and a pressure, and no more.
    ///
    /// The checks are exact for Möbius branches and families. Other formulas are checked in balls, and
    /// in full with each result. Code is only sampled.
    pub fn build(self) -> Result<System> {
        self.build_with(None)
    }

    /// As [`build`](Self::build), with only some quotients kept. The others are not even checked.
    pub(crate) fn build_with(self, quotients: Option<&Quotients>) -> Result<System> {
        let this = self.checked()?;
        require(
            !this.entries.is_empty(),
            "the system has no branches; add a branch or a family",
        )?;
        require(
            !this.states.is_empty(),
            "the system has no interval; add a state",
        )?;
        let name = this.name.unwrap_or("custom".into());
        assemble(name, this.states, &this.entries, quotients)
    }

    /// The constants that have been defined so far.
    pub(crate) fn definitions(&self) -> &Definitions {
        &self.definitions
    }

    /// Says which line of a file gave the last branch or family.
    pub(crate) fn on_line(self, line: usize) -> Self {
        self.attempt(|this| this.last().map(|entry| entry.rule.label.line = Some(line)))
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

    fn add_state(&mut self, name: &str, ends: [Real; 2]) -> Result<()> {
        limits::check(
            "the number of states",
            self.states.len() + 1,
            1..=limits::STATES,
        )?;
        if self.states.iter().any(|state| state.name == name) {
            let name = excerpt(name);
            return Err(Error::Parse(format!(
                "two states are named `{name}`; rename one"
            )));
        }
        State::new(name.into(), ends).map(|state| self.states.push(state))
    }

    fn state_named(&self, name: &str) -> Result<usize> {
        let names = || Vec::from_iter(self.states.iter().take(8).map(|state| state.name.as_str()));
        let place = self.states.iter().position(|state| state.name == name);
        place.map_or_else(|| refuse_unknown("state", name, &names()), Ok)
    }

    fn add_single(&mut self, name: String, map: BranchMap, digit: &Digit) -> Result<()> {
        let count = self.branches + self.coded;
        limits::check("the number of single branches", count, 1..=limits::BRANCHES)?;
        digit.check()?;
        let m = digit.quotient().to_u64().unwrap_or(u64::MAX);
        require(
            m <= limits::QUOTIENT,
            "a quotient is above 1e18; choose a smaller one",
        )?;
        self.add(name, map, Sequence::single(m), digit.sign());
        Ok(())
    }

    fn add(&mut self, name: String, map: BranchMap, quotients: Sequence, sign: Sign) {
        let (name, line, weight) = (name.into(), None, None);
        let rule = Rule {
            map,
            weight,
            quotients,
            sign,
            label: Label { name, line },
        };
        self.entries.push(Entry {
            rule,
            states: None,
            on: None,
            forward: None,
        });
    }

    fn last(&mut self) -> Result<&mut Entry> {
        let none = || Error::Parse("there is no branch yet; add one first".into());
        self.entries.last_mut().ok_or_else(none)
    }
}

fn require(holds: bool, complaint: &str) -> Result<()> {
    let broken = || Error::Hypothesis(complaint.into());
    holds.then_some(()).ok_or_else(broken)
}

fn coefficient(x: impl IntoExact) -> Result<Rational> {
    let x = x.into_exact()?.into_real()?;
    let what = "the size in bits of a number in the system";
    limits::check(what, height(&x), 1..=limits::COEFFICIENT_BITS).map(|()| x)
}

impl fmt::Debug for SystemBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.entries.iter().map(|entry| &entry.rule.label.name);
        f.debug_struct("SystemBuilder")
            .field("name", &self.name)
            .field("rules", &Vec::from_iter(names))
            .finish_non_exhaustive()
    }
}
