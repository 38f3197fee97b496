//! The one grammar of numbers, costs and branches.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/" | "mod") signed | power}   so 3/4i is (3/4)·i
//! signed  = ("+" | "-") signed | power
//! power   = atom ["^" signed]
//! atom    = number | name | function "(" sum ")" | name ":" signed | "(" sum ")"
//! ```

use std::{fmt, iter::Peekable, vec};

use rug::Rational;

use super::budget::height;
use super::text::{excerpt, rational_text};
use super::token::{Token, tokenize};
use crate::{Error, Result, limits};

/// Before a parenthesis these names are calls; any other is a factor.
pub(crate) const FUNCTIONS: [&str; 9] = [
    "sqrt", "log", "ln", "log2", "exp", "sin", "cos", "tan", "digit",
];

/// A formula. Names are in lower case, and `digit:3` is the call `digit(3)`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Number(Rational),
    Name(String),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
    Mod(Box<Expr>, Box<Expr>),
    Pow(Box<Expr>, Box<Expr>),
    Call(String, Box<Expr>),
}

impl Expr {
    /// Errors give the cause alone; [`reading`](super::text::reading) adds the text.
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser {
            tokens: tokenize(text)?.into_iter().peekable(),
            depth: 0,
        };
        if parser.tokens.peek().is_none() {
            return Err(mistake("it is empty; give a value"));
        }
        let expr = parser.sum()?;
        match parser.tokens.next() {
            None => Ok(expr),
            Some(token) => Err(misplaced(&token)),
        }
    }

    /// The operands of the outermost operation.
    pub fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Name(_) => Vec::new(),
            Self::Neg(a) | Self::Call(_, a) => vec![a],
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Mod(a, b)
            | Self::Pow(a, b) => vec![a, b],
        }
    }

    /// The formula and all its parts.
    pub fn parts(&self) -> Vec<&Self> {
        let inner = self.operands().into_iter().flat_map(Self::parts);
        inner.chain([self]).collect()
    }

    /// The bits of the longest number in it.
    pub fn height(&self) -> u64 {
        match self {
            Self::Number(x) => height(x),
            _ => self
                .operands()
                .into_iter()
                .map(Self::height)
                .fold(0, u64::max),
        }
    }

    /// How tightly the outermost operation binds.
    fn rank(&self) -> u8 {
        match self {
            Self::Add(..) | Self::Sub(..) | Self::Neg(_) => 0,
            Self::Number(x) if rational_text(x).contains(['-', '/', '^']) => 0,
            Self::Mul(..) | Self::Div(..) | Self::Mod(..) => 1,
            Self::Pow(..) => 2,
            Self::Number(_) | Self::Name(_) | Self::Call(..) => 3,
        }
    }
}

/// Reads back as a formula of the same value.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |expr: &Self, least| match expr.rank() < least {
            true => format!("({expr})"),
            false => expr.to_string(),
        };
        match self {
            Self::Number(x) => f.write_str(&rational_text(x)),
            Self::Name(name) => f.write_str(name),
            // A sign binds to the first factor, which only a remainder minds.
            Self::Neg(a) => {
                let has_remainder = a.parts().iter().any(|part| matches!(part, Self::Mod(..)));
                write!(f, "-{}", operand(a, 1 + u8::from(has_remainder)))
            }
            Self::Add(a, b) => write!(f, "{a}+{}", operand(b, 1)),
            Self::Sub(a, b) => write!(f, "{a}-{}", operand(b, 1)),
            Self::Mul(a, b) => write!(f, "{}*{}", operand(a, 1), operand(b, 2)),
            Self::Div(a, b) => write!(f, "{}/{}", operand(a, 1), operand(b, 2)),
            Self::Mod(a, b) => write!(f, "{} mod {}", operand(a, 1), operand(b, 2)),
            Self::Pow(a, b) => write!(f, "{}^{}", operand(a, 3), operand(b, 3)),
            Self::Call(name, a) if FUNCTIONS.contains(&name.as_str()) => write!(f, "{name}({a})"),
            Self::Call(name, a) => write!(f, "({name}:({a}))"),
        }
    }
}

struct Parser {
    tokens: Peekable<vec::IntoIter<Token>>,
    depth: usize,
}

impl Parser {
    fn eat(&mut self, symbol: char) -> bool {
        self.tokens.next_if_eq(&Token::Symbol(symbol)).is_some()
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut left = self.product()?;
        loop {
            let join = if self.eat('+') {
                Expr::Add
            } else if self.eat('-') {
                Expr::Sub
            } else {
                return Ok(left);
            };
            left = join(left.into(), self.product()?.into());
        }
    }

    fn product(&mut self) -> Result<Expr> {
        let mut left = self.signed()?;
        loop {
            // A number is never an implicit factor: `20 000` must not be read as 0.
            let next = self.tokens.peek();
            let implicit = matches!(next, Some(Token::Name(_) | Token::Symbol('(')));
            let join = if self.tokens.next_if_eq(&Token::Name("mod".into())).is_some() {
                Expr::Mod
            } else if implicit || self.eat('*') {
                Expr::Mul
            } else if self.eat('/') {
                Expr::Div
            } else {
                return Ok(left);
            };
            left = join(left.into(), self.signed()?.into());
        }
    }

    /// Every cycle of the grammar passes through here, so the depth is counted here.
    fn signed(&mut self) -> Result<Expr> {
        if self.depth > limits::NESTING {
            return Err(Error::Limit(format!(
                "it is nested more than {} deep; flatten it",
                limits::NESTING
            )));
        }
        self.depth += 1;
        let expr = if self.eat('-') {
            Expr::Neg(self.signed()?.into())
        } else if self.eat('+') {
            self.signed()?
        } else {
            let base = self.atom()?;
            match self.eat('^') {
                true => Expr::Pow(base.into(), self.signed()?.into()),
                false => base,
            }
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Result<Expr> {
        match self.tokens.next() {
            Some(Token::Number(x)) => Ok(Expr::Number(x)),
            Some(Token::Name(name)) => self.named(name),
            Some(Token::Symbol('(')) => self.parenthesised(),
            Some(token) => Err(misplaced(&token)),
            None => Err(mistake("it ends too early; add the missing value")),
        }
    }

    fn named(&mut self, name: String) -> Result<Expr> {
        let function = FUNCTIONS.contains(&name.as_str());
        let argument = if self.eat(':') {
            self.signed()?
        } else if function && self.eat('(') {
            self.parenthesised()?
        } else if function && self.tokens.next_if_eq(&Token::Name("m".into())).is_some() {
            Expr::Name("m".into())
        } else {
            return Ok(Expr::Name(name));
        };
        Ok(Expr::Call(name, argument.into()))
    }

    fn parenthesised(&mut self) -> Result<Expr> {
        let inner = self.sum()?;
        match self.tokens.next() {
            Some(Token::Symbol(')')) => Ok(inner),
            Some(token) => Err(misplaced(&token)),
            None => Err(mistake("a parenthesis is left open; add `)`")),
        }
    }
}

fn mistake(cause: &str) -> Error {
    Error::Parse(cause.into())
}

fn misplaced(token: &Token) -> Error {
    Error::Parse(match token {
        Token::Number(_) => "a number follows with no sign before it; \
            put + - * or / there, or remove the space"
            .into(),
        Token::Name(name) => format!("`{}` is out of place; remove it", excerpt(name)),
        Token::Symbol(c) => format!("`{c}` is out of place; remove it or add a value before it"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::tests::seeded;
    use rand::{Rng, RngExt};

    fn any(random: &mut impl Rng, depth: u32) -> Expr {
        let kind = random.random_range(0..if depth == 0 { 1 } else { 8 });
        let number = (random.random_range(-9..10), random.random_range(1..4));
        let mut part = || any(random, depth - 1);
        match kind {
            0 => Expr::number(number),
            1 => Expr::Neg(part().into()),
            2 => part().join(Expr::Pow, Expr::number(number.0 % 3)),
            _ => {
                let join = [Expr::Add, Expr::Sub, Expr::Mul, Expr::Div, Expr::Mod][kind - 3];
                part().join(join, part())
            }
        }
    }

    #[test]
    fn a_formula_reads_back_with_its_value() {
        let random = &mut seeded(3);
        for _ in 0..5000 {
            let formula = any(random, 4);
            let read = Expr::parse(&formula.to_string()).unwrap();
            assert_eq!(read.rational(), formula.rational(), "{formula}");
        }
        let unknown = Expr::parse("pi:3").unwrap();
        assert_eq!(Expr::parse(&unknown.to_string()), Ok(unknown));
    }
}
