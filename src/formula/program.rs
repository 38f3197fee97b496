//! A formula of m and x with its constants worked out, to be evaluated many times.

use super::expr::Expr;
use super::text::refuse_unknown;
use crate::number::{Ball, Function, Germ};
use crate::{Error, Result};
use rug::Rational;

/// What a program computes with: balls, or germs at m = ∞.
pub(crate) trait Analytic: Clone {
    /// A constant of the same kind as this.
    fn constant(&self, value: &Ball) -> Self;
    fn scaled(&self, factor: &Ball) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn apply(&self, function: &Function) -> Self;
}

impl Analytic for Ball {
    fn constant(&self, value: &Ball) -> Self {
        value.clone()
    }

    fn scaled(&self, factor: &Ball) -> Self {
        self * factor
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn apply(&self, function: &Function) -> Self {
        function.at(self)
    }
}

impl Analytic for Germ {
    fn constant(&self, value: &Ball) -> Self {
        self.like(value)
    }

    fn scaled(&self, factor: &Ball) -> Self {
        self.multiple(factor)
    }

    fn plus(&self, other: &Self) -> Self {
        self.sum(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.product(other)
    }

    fn apply(&self, function: &Function) -> Self {
        self.through(function)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Program {
    Constant(Ball),
    M,
    X,
    Scaled(Ball, Box<Self>),
    Sum(Box<Self>, Box<Self>),
    Product(Box<Self>, Box<Self>),
    Apply(Function, Box<Self>),
}

impl Program {
    pub fn new(formula: &Expr, precision: u32) -> Result<Self> {
        if !formula.mentions("m") && !formula.mentions("x") {
            return formula.ball(precision, None).map(Self::Constant);
        }
        let part = |a: &Expr| Self::new(a, precision);
        let minus_one = || Self::Constant(-Ball::one());
        let power = |exponent: Rational| Function::Power(exponent);
        Ok(match formula {
            Expr::Name(name) if name == "m" => Self::M,
            Expr::Name(_) | Expr::Number(_) => Self::X,
            Expr::Neg(a) => minus_one().times(part(a)?),
            Expr::Add(a, b) => Self::Sum(part(a)?.into(), part(b)?.into()),
            Expr::Sub(a, b) => Self::Sum(part(a)?.into(), minus_one().times(part(b)?).into()),
            Expr::Mul(a, b) => part(a)?.times(part(b)?),
            Expr::Div(a, b) => part(a)?.times(part(b)?.then(power((-1).into()))),
            Expr::Mod(..) => {
                return Err(Error::Unsupported(format!(
                    "`{formula}` is not analytic; take the remainder of a polynomial in m with whole coefficients, by a number"
                )));
            }
            Expr::Pow(a, b) => match b.rational() {
                Some(exponent) => part(a)?.then(power(exponent)),
                None => part(b)?
                    .times(part(a)?.then(Function::Ln))
                    .then(Function::Exp),
            },
            Expr::Call(name, a) => match (name.as_str(), part(a)?) {
                ("sqrt", a) => a.then(power((1, 2).into())),
                ("log" | "ln", a) => a.then(Function::Ln),
                ("log2", a) => {
                    Self::Constant(Ball::ln2(precision).recip()).times(a.then(Function::Ln))
                }
                ("exp", a) => a.then(Function::Exp),
                ("sin", a) => a.then(Function::Sin),
                ("cos", a) => a.then(Function::Cos),
                ("tan", a) => (a.clone().then(Function::Sin))
                    .times(a.then(Function::Cos).then(power((-1).into()))),
                _ => refuse_unknown(
                    "function",
                    name,
                    &["sqrt", "log", "log2", "exp", "sin", "cos", "tan"],
                )?,
            },
        })
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Constant(factor), a) | (a, Self::Constant(factor)) => match a {
                Self::Constant(value) => Self::Constant(factor * value),
                a => Self::Scaled(factor, a.into()),
            },
            (a, b) => Self::Product(a.into(), b.into()),
        }
    }

    fn then(self, function: Function) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(function.at(&value)),
            a => Self::Apply(function, a.into()),
        }
    }

    /// Functions are principal, and unbounded on their cuts. So a finite result shows that the formula
    /// is analytic all over the arguments.
    pub fn at<T: Analytic>(&self, m: &T, x: &T) -> T {
        match self {
            Self::Constant(value) => m.constant(value),
            Self::M => m.clone(),
            Self::X => x.clone(),
            Self::Scaled(factor, a) => a.at(m, x).scaled(factor),
            Self::Sum(a, b) => a.at(m, x).plus(&b.at(m, x)),
            Self::Product(a, b) => a.at(m, x).times(&b.at(m, x)),
            Self::Apply(function, a) => a.at(m, x).apply(function),
        }
    }
}
