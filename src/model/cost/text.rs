//! Costs read from text, and written back.

use std::collections::BTreeSet;
use std::{f64::consts, fmt, str::FromStr};

use rug::Rational;

use super::Cost;
use crate::formula::text::{reading, refuse_unknown};
use crate::formula::{Budget, Expr, height, rational_text};
use crate::number::Ball;
use crate::{Digit, Error, Result, Sign, limits};

const NAMES: [&str; 5] = ["steps", "digit:M", "bits", "log", "negative"];

impl Cost {
    /// The text with one word for each name.
    pub(crate) fn spelled(text: &str) -> String {
        let plain = text.to_lowercase().replace("binary-length", "bits");
        plain.replace("binary length", "bits")
    }
}

impl FromStr for Cost {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        reading("a cost", text, || {
            evaluate(&Expr::parse(&Self::spelled(text))?, &mut Budget::new())
        })
    }
}

/// A part that is no combination of the named costs is kept as a formula.
fn evaluate(expr: &Expr, budget: &mut Budget) -> Result<Cost> {
    let is_named = |part: &&Expr| match part {
        Expr::Name(name) => named(name).is_ok_and(|cost| cost.irrational.is_none()),
        Expr::Call(name, _) => name == "digit",
        _ => false,
    };
    match combination(expr, budget) {
        Err(Error::Parse(_))
            if (expr.mentions("m") || expr.mentions("x")) && !expr.parts().iter().any(is_named) =>
        {
            expr.at_quotient(&3.into())
                .ball(53, Some(&Ball::new(53, 0.25)))?;
            Ok(Cost {
                expression: Some(expr.clone()),
                ..Cost::zero()
            })
        }
        cost => cost,
    }
}

fn combination(expr: &Expr, budget: &mut Budget) -> Result<Cost> {
    let cost = match expr {
        Expr::Number(x) => Cost::uniform(x.clone()),
        Expr::Name(name) => named(name)?,
        Expr::Call(name, argument) => call(name, argument, budget)?,
        Expr::Neg(a) => -evaluate(a, budget)?,
        Expr::Mod(..) => Cost::uniform(expr.exact(budget)?.into_real()?),
        Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) | Expr::Div(a, b) | Expr::Pow(a, b) => {
            combine(expr, evaluate(a, budget)?, evaluate(b, budget)?, budget)?
        }
    };
    for coefficient in cost.coefficients() {
        let what = "the size in bits of a coefficient";
        limits::check(what, height(coefficient), 1..=limits::COST_BITS)?;
        budget.spend(height(coefficient), height(coefficient) / 8)?;
    }
    Ok(cost)
}

fn named(name: &str) -> Result<Cost> {
    match name {
        "steps" | "step" => Ok(Cost::steps()),
        "bits" | "binary_length" => Ok(Cost::binary_length()),
        "log" | "ln" => Ok(Cost::log()),
        "negative" => Ok(Cost::negative()),
        "pi" | "e" | "phi" => irrational(Expr::Name(name.into())),
        "digit" => Err(Error::Parse(
            "`digit` needs a quotient; write digit:1".into(),
        )),
        _ => refuse_unknown("cost", name, &NAMES),
    }
}

fn call(name: &str, argument: &Expr, budget: &mut Budget) -> Result<Cost> {
    match name {
        "digit" => return Cost::digit(argument.exact(budget)?.to_integer()?),
        "log" | "ln" if *argument == Expr::Name("m".into()) => return Ok(Cost::log()),
        "sqrt" | "log" | "ln" | "exp" => {}
        _ => return refuse_unknown("function", name, &["digit", "sqrt", "log", "exp"]),
    }
    let argument = evaluate(argument, budget)?;
    // Values that are rational after all are kept so, for the sake of the lattice.
    match (name, rational(&argument)) {
        ("sqrt", Some(x)) if x.numer().is_perfect_square() && x.denom().is_perfect_square() => {
            let root = (x.numer().clone().sqrt(), x.denom().clone().sqrt());
            Ok(Cost::uniform(root.into()))
        }
        ("log" | "ln", Some(x)) if *x == 1 => Ok(Cost::zero()),
        ("exp", Some(x)) if x.is_zero() => Ok(Cost::steps()),
        _ => irrational(Expr::Call(name.into(), constant(argument)?)),
    }
}

/// The operation at the root of `expr`, applied to `a` and `b`.
fn combine(expr: &Expr, a: Cost, b: Cost, budget: &mut Budget) -> Result<Cost> {
    match (expr, rational(&a), rational(&b)) {
        (Expr::Add(..), ..) => Ok(a + b),
        (Expr::Sub(..), ..) => Ok(a - b),
        (Expr::Mul(..), Some(x), _) => Ok(b.times(x)),
        (Expr::Mul(..), _, Some(y)) => Ok(a.times(y)),
        (Expr::Mul(..), ..) if a.is_constant() && b.is_constant() => {
            irrational(Expr::Mul(constant(a)?, constant(b)?))
        }
        (Expr::Mul(..), ..) => masked(&a, &b)
            .or_else(|| masked(&b, &a))
            .ok_or_else(not_linear),
        (Expr::Div(..), _, Some(y)) => Ok(a.times(&budget.div(&1.into(), y)?)),
        (Expr::Div(..), ..) => irrational(Expr::Div(constant(a)?, constant(b)?)),
        (_, Some(x), Some(y)) if y.is_integer() => budget.pow(x, y.numer()).map(Cost::uniform),
        _ => irrational(Expr::Pow(constant(a)?, constant(b)?)),
    }
}

/// The product of a cost that is a table alone with another, unless it has a square of ln m.
fn masked(mask: &Cost, other: &Cost) -> Option<Cost> {
    if !(mask.is_affine() && other.is_affine() && mask.formula().iter().all(|c| c.is_zero())) {
        return None;
    }
    let mut product = Cost::zero();
    for (digit, a) in &mask.table {
        let b = other.affine(digit);
        if !a.log.is_zero() && !b.log.is_zero() {
            return None;
        }
        let log = b.log * &a.constant + b.constant.clone() * &a.log;
        product.adjust(digit.clone(), b.constant * &a.constant, log);
    }
    Some(product)
}

fn rational(cost: &Cost) -> Option<&Rational> {
    (cost.is_constant() && cost.irrational.is_none()).then_some(&cost.constant)
}

/// A constant cost as a formula.
fn constant(cost: Cost) -> Result<Box<Expr>> {
    if !cost.is_constant() {
        return Err(not_linear());
    }
    Ok(Box::new(match cost.irrational {
        None => Expr::Number(cost.constant),
        Some(expr) if cost.constant.is_zero() => expr,
        Some(expr) => Expr::Add(expr.into(), Expr::Number(cost.constant).into()),
    }))
}

fn irrational(expr: Expr) -> Result<Cost> {
    if !approximate(&expr).is_finite() {
        return Err(Error::Parse(
            "a constant in it is not a real number below 1e308; check its roots, logarithms and powers".into(),
        ));
    }
    Ok(Cost {
        irrational: Some(expr),
        ..Cost::zero()
    })
}

/// A guess at a constant, good enough to refuse one that has no value.
fn approximate(expr: &Expr) -> f64 {
    match expr {
        Expr::Number(x) => x.to_f64(),
        Expr::Name(name) if name == "pi" => consts::PI,
        Expr::Name(name) if name == "e" => consts::E,
        Expr::Name(_) => (1.0 + 5f64.sqrt()) / 2.0,
        Expr::Neg(a) => -approximate(a),
        Expr::Add(a, b) => approximate(a) + approximate(b),
        Expr::Sub(a, b) => approximate(a) - approximate(b),
        Expr::Mul(a, b) => approximate(a) * approximate(b),
        Expr::Div(a, b) => approximate(a) / approximate(b),
        Expr::Mod(a, b) => approximate(a).rem_euclid(approximate(b)),
        Expr::Pow(a, b) => approximate(a).powf(approximate(b)),
        Expr::Call(name, a) if name == "sqrt" => approximate(a).sqrt(),
        Expr::Call(name, a) if name == "exp" => approximate(a).exp(),
        Expr::Call(_, a) => approximate(a).ln(),
    }
}

fn not_linear() -> Error {
    Error::Parse(
        "it is not a combination of costs with rational coefficients; write one like \
         2*steps+0.5*bits, where only the constant term may be irrational, or a formula of m and x"
            .into(),
    )
}

/// Reads back as the same cost, unless the cost holds code or is longer than a formula may be.
impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        let mut term = |factor: &Rational, name: &str| {
            if factor.is_zero() {
                return;
            }
            text += if *factor < 0 { "-" } else { "+" };
            if *factor.as_abs() != 1 {
                text += &(rational_text(&factor.as_abs()) + "*");
            }
            text += name;
        };
        for (factor, name) in self
            .formula()
            .into_iter()
            .zip(["steps", "bits", "log", "negative"])
        {
            term(factor, name);
        }
        for m in BTreeSet::from_iter(self.table.keys().map(Digit::quotient)) {
            let entry = |sign| self.table.get(&Digit::new(m, sign)).cloned();
            let [plus, minus] = [Sign::Plus, Sign::Minus].map(|e| entry(e).unwrap_or_default());
            let digit = format!("digit:{}", rational_text(&m.into()));
            let negative = format!("{digit}*negative");
            term(&plus.constant, &digit);
            term(&plus.log, &format!("{digit}*log"));
            term(&(minus.constant - plus.constant), &negative);
            term(&(minus.log - plus.log), &(negative + "*log"));
        }
        for (factor, cost) in &self.custom {
            term(factor, &cost.name());
        }
        for (factor, observable) in &self.observables {
            term(factor, &observable.name());
        }
        for constant in self
            .expression
            .iter()
            .chain(&self.irrational)
            .map(Expr::to_string)
        {
            text += if constant.starts_with('-') { "" } else { "+" };
            text += &constant;
        }
        f.pad(match text.as_str() {
            "" => "0",
            text => text.strip_prefix('+').unwrap_or(text),
        })
    }
}

impl fmt::Debug for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cost").field(&self.to_string()).finish()
    }
}
