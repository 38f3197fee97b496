//! Constants that the user has named, as in the `[let]` of a system file.

use super::Expr;
use super::functions::{VARIATION, constant_named};
use super::text::{excerpt, reading};
use crate::number::Ball;
use crate::{Error, Result, limits};
use std::collections::BTreeMap;

/// Names with a meaning of their own in formulas or costs. Others, such as `e`, may be redefined.
const RESERVED: [&str; 13] = [
    "m", "x", "pi", "mod", "i", "j", "step", "steps", "bits", "negative", "digit", "log", "ln",
];

/// Each name, in lower case, with its value as a formula that has no defined names left in it.
#[derive(Clone, Default)]
pub(crate) struct Definitions(BTreeMap<String, Expr>);

impl Definitions {
    /// The definitions of a system in the plane, whose formulas and constants may have `i`.
    pub fn in_plane() -> Self {
        Self([("i".into(), Expr::Name("i".into()))].into())
    }

    /// The built-in constants, such as `e`, that have another value here.
    pub fn redefined(&self) -> Vec<String> {
        let differs = |(name, value): &(&String, &Expr)| {
            let own = value.ball_with(256, &[("i", &Ball::i(256))]);
            let pair = constant_named(name, 256).zip(own.ok());
            pair.is_some_and(|(usual, own)| !(usual - own).may_be_zero())
        };
        Vec::from_iter(self.0.iter().filter(differs).map(|(name, _)| name.clone()))
    }

    /// Reads a formula of the `variables`, and puts in the values of the defined names. An error gives
    /// the cause alone.
    pub fn parse(&self, text: &str, variables: &[&str]) -> Result<Expr> {
        let known = variables
            .iter()
            .copied()
            .chain(self.0.keys().map(|name| &**name));
        let formula = Expr::parse_with_names(text, &Vec::from_iter(known))?;
        let value = |part: &Expr| match part {
            Expr::Name(name) => self.0.get(name),
            _ => None,
        };
        let size = |part: &&Expr| value(part).map_or(0, |value| value.parts().len() - 1);
        let parts = formula.parts();
        let added: usize = parts.iter().map(size).sum();
        if added > 0 {
            let what = "its length with the names written out";
            limits::check(what, parts.len() + added, 1..=limits::TOKENS)?;
        }
        Ok(formula.rewritten(&|part| value(part).cloned()))
    }

    /// As [`parse`](Self::parse), for a formula that can be evaluated: one with no cost in it, and no
    /// remainder of an irrational. An error says that the text was being read as `what`.
    pub fn formula(&self, what: &str, text: &str, variables: &[&str]) -> Result<Expr> {
        reading(what, text, || {
            let formula = self.parse(text, variables)?;
            let at_three =
                |formula: Expr, variable: &&str| formula.with(variable, &Expr::number(3));
            let sample = variables.iter().fold(formula.clone(), at_three);
            sample
                .ball_with(53, &[("i", &Ball::i(53))])
                .and(Ok(formula))
        })
    }

    /// Adds a real constant, whose formula may use the names that are defined already. A formula in
    /// `vary(…)` makes it the parameter in which derivatives are taken.
    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        let inside = |text: &str| {
            Some(
                text.trim()
                    .strip_prefix("vary(")?
                    .strip_suffix(')')?
                    .to_owned(),
            )
        };
        if let Some(value) = inside(text).filter(|value| inside(value).is_none()) {
            if self.0.values().any(|known| known.mentions(VARIATION)) {
                return Err(Error::Parse(
                    "two names are varied; keep `vary` on one".into(),
                ));
            }
            self.define(name, &value)?;
            let change = |value: &mut Expr| {
                *value = value.clone().join(Expr::Add, Expr::Name(VARIATION.into()))
            };
            self.0.entry(name.to_lowercase()).and_modify(change);
            return Ok(());
        }
        let (key, shown) = (name.to_lowercase(), excerpt(name));
        let is_free = !RESERVED.contains(&key.as_str()) && !self.0.contains_key(&key);
        if !is_free || Expr::parse(name) != Ok(Expr::Name(key.clone())) {
            return Err(Error::Parse(format!(
                "`{shown}` is taken, or is not a name; choose another, of letters, digits and _"
            )));
        }
        limits::check("the number of names", self.0.len() + 1, 1..=limits::TOKENS)?;
        let value = self.formula("a constant", text, &[])?;
        if !value.ball_with(256, &[("i", &Ball::i(256))])?.is_finite() {
            return Err(Error::Parse(format!(
                "`{shown}` has no real value; check its roots, logarithms and divisors"
            )));
        }
        self.0
            .insert(key, value.rational().map_or(value, Expr::Number));
        Ok(())
    }
}
