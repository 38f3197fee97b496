//! Costs read from text, and written back.

use std::collections::BTreeSet;
use std::{fmt, str::FromStr};

use rug::Rational;

use super::Cost;
use crate::formula::text::reading;
use crate::formula::{Budget, Definitions, Expr, height, rational_text};
use crate::number::{Ball, Elementary, Mag};
use crate::{Digit, Error, Result, Sign, limits};

/// The names that a cost may have in it, beside constants and `digit:M`.
const NAMES: [&str; 12] = [
    "steps",
    "bits",
    "log",
    "negative",
    "m",
    "x",
    "step",
    "ln",
    "shifts",
    "swaps",
    "bit_operations",
    "largest",
];

/// The precision at which a constant must have a real value.
const CONSTANT_BITS: u32 = 256;

impl Cost {
    /// Reads a cost that may use the user's constants.
    pub(crate) fn read(text: &str, constants: &Definitions) -> Result<Self> {
        reading("a cost", text, || {
            let spellings = ["binary-length", "binary length", "binary_length"];
            let to_bits = |text: String, spelling| text.replace(spelling, "bits");
            let text = spellings.into_iter().fold(text.to_lowercase(), to_bits);
            let text = text.replace("bit-operations", "bit_operations");
            let formula = constants.parse(&text, &NAMES)?;
            // The constants of a system in the plane may be complex, and its proof needs a real cost.
            if formula.mentions("i") {
                return Err(Error::Parse(
                    "it has i, or a constant that is written with i; use real constants".into(),
                ));
            }
            evaluate(&formula, &mut Budget::new())
        })
    }
}

impl FromStr for Cost {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text, &Definitions::default())
    }
}

/// The cost that a formula stands for. A part in m or x that is no combination of the named costs is
/// kept as a formula.
fn evaluate(expr: &Expr, budget: &mut Budget) -> Result<Cost> {
    let is_named = |part: &&Expr| match part {
        Expr::Name(name) => named(name).is_some(),
        part => matches!(part, Expr::Digit(_)),
    };
    match combination(expr, budget) {
        Err(error) if error == not_linear() && !expr.parts().iter().any(is_named) => {
            // One evaluation refuses what has a value nowhere, such as a remainder of x.
            expr.at_quotient(&3.into())
                .ball(53, Some(&Ball::new(53, 0.25)))?;
            Ok(Cost::of_formula(expr.clone()))
        }
        cost => cost,
    }
}

/// The outermost operation of `expr`, applied to the costs that its operands stand for.
fn combination(expr: &Expr, budget: &mut Budget) -> Result<Cost> {
    let cost = match expr {
        Expr::Number(x) => Cost::uniform(x.clone()),
        Expr::Name(_) | Expr::Mod(..) if expr.mentions("m") || expr.mentions("x") => {
            return Err(not_linear());
        }
        Expr::Name(name) => named(name).map_or_else(|| irrational(expr.clone()), Ok)?,
        Expr::Digit(quotient) => Cost::digit(quotient.exact(budget)?.to_integer()?)?,
        Expr::Call(Elementary::Ln, m) if **m == Expr::Name("m".into()) => Cost::log(),
        Expr::Call(function, argument) => {
            let argument = constant(evaluate(argument, budget)?)?;
            irrational(argument.through(function.clone()))?
        }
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

fn named(name: &str) -> Option<Cost> {
    match name {
        "steps" | "step" => Some(Cost::steps()),
        "bits" => Some(Cost::binary_length()),
        "log" | "ln" => Some(Cost::log()),
        "negative" => Some(Cost::negative()),
        "shifts" => Some(Cost::shifts()),
        "swaps" => Some(Cost::swaps()),
        "bit_operations" => Some(Cost::bit_operations()),
        "largest" => Some(Cost::largest()),
        _ => None,
    }
}

/// The outermost operation of `expr`, which has two operands, applied to the costs `a` and `b`.
fn combine(expr: &Expr, a: Cost, b: Cost, budget: &mut Budget) -> Result<Cost> {
    match (expr, rational(&a), rational(&b)) {
        (Expr::Add(..), ..) => Ok(a + b),
        (Expr::Sub(..), ..) => Ok(a - b),
        (Expr::Mul(..), Some(x), _) => Ok(b.times(x)),
        (Expr::Mul(..), _, Some(y)) => Ok(a.times(y)),
        (Expr::Mul(..), ..) if a.is_constant() && b.is_constant() => {
            irrational(Expr::Mul(constant(a)?, constant(b)?))
        }
        (Expr::Mul(..), ..) => product_with_table(&a, &b)
            .or_else(|| product_with_table(&b, &a))
            .ok_or_else(not_linear),
        (Expr::Div(..), _, Some(y)) => Ok(a.times(&budget.div(&1.into(), y)?)),
        (Expr::Div(..), ..) => irrational(Expr::Div(constant(a)?, constant(b)?)),
        (_, Some(x), Some(y)) if y.is_integer() => budget.pow(x, y.numer()).map(Cost::uniform),
        _ => irrational(Expr::Pow(constant(a)?, constant(b)?)),
    }
}

/// The product of a cost that consists of a table alone, such as `digit:3`, with another cost. It is
/// `None` if either has another form, or if the product would have (ln m)² in it.
fn product_with_table(table: &Cost, other: &Cost) -> Option<Cost> {
    if !(table.is_affine() && other.is_affine() && table.formula().iter().all(|c| c.is_zero())) {
        return None;
    }
    let mut product = Cost::zero();
    for (digit, a) in &table.table {
        let b = other.affine(digit);
        if !a.log.is_zero() && !b.log.is_zero() {
            return None;
        }
        let log = b.log * &a.constant + b.constant.clone() * &a.log;
        product.adjust(digit.clone(), b.constant * &a.constant, log);
    }
    Some(product)
}

/// The value of a cost that is a rational constant.
fn rational(cost: &Cost) -> Option<&Rational> {
    (cost.is_constant() && cost.irrational.is_none()).then_some(&cost.constant)
}

/// A constant cost as a formula. Any other cost is refused.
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

/// The constant cost with that formula. A value that proves to be rational, such as √(4/9) or cos 0,
/// is kept as a rational, so that the cost has a lattice.
fn irrational(expr: Expr) -> Result<Cost> {
    if let Expr::Call(Elementary::Power(_), square) = &expr
        && let Some((p, q)) = square.rational().map(Rational::into_numer_denom)
        && p.is_perfect_square()
        && q.is_perfect_square()
    {
        return Ok(Cost::uniform((p.sqrt(), q.sqrt()).into()));
    }
    let value = expr.ball(CONSTANT_BITS, None)?;
    if let Some(n) = value.to_small_integer() {
        return Ok(Cost::uniform(n.into()));
    }
    if !value.is_real() || value.abs_upper() > Mag::new(1e308) {
        return Err(Error::Parse(
            "a constant in it is not a real number below 1e308; check its roots, logarithms and powers".into(),
        ));
    }
    Ok(Cost {
        irrational: Some(expr),
        ..Cost::zero()
    })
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
        for (of_run, factor) in &self.of_run {
            term(factor, of_run.name());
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
