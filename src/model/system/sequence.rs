//! Rising sequences of quotients: progressions, powers, exponentials and primes.

use crate::{Error, Result};
use rug::{Integer, integer::IsPrime, ops::Pow};
use std::fmt;

/// The quotient that goes with an index n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// n^k.
    Power(u32),
    /// b^n.
    Exponential(u64),
    /// n, if it is prime.
    Primes,
}

/// The quotients with the indices first, first + step, … below any end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sequence {
    pub shape: Shape,
    pub first: u64,
    pub step: u64,
    pub end: Option<u64>,
}

impl Sequence {
    pub fn progression(first: u64, step: u64, end: Option<u64>) -> Self {
        Self {
            shape: Shape::Power(1),
            first,
            step,
            end,
        }
    }

    pub fn single(m: u64) -> Self {
        Self::progression(m, 1, Some(m + 1))
    }

    /// All the quotients of a shape.
    pub fn whole(shape: Shape) -> Self {
        Self {
            shape,
            ..Self::progression(1, 1, None)
        }
    }

    pub fn is_progression(&self) -> bool {
        self.shape == Shape::Power(1)
    }

    fn quotient(&self, n: u64) -> Integer {
        match self.shape {
            Shape::Power(k) => Integer::from(n).pow(k),
            Shape::Exponential(base) => Integer::from(base).pow(n as u32),
            Shape::Primes => n.into(),
        }
    }

    /// GMP's test has no exception below 2⁶⁴.
    fn indices(self) -> impl Iterator<Item = u64> {
        let all = (self.first..self.end.unwrap_or(u64::MAX)).step_by(self.step as usize);
        all.filter(move |&n| {
            self.shape != Shape::Primes || Integer::from(n).is_probably_prime(25) != IsPrime::No
        })
    }

    pub fn members(self) -> impl Iterator<Item = Integer> {
        self.indices().map(move |n| self.quotient(n))
    }

    /// The members after the first `count`, if there are any.
    pub fn after(self, count: usize) -> Option<Self> {
        Some(Self {
            first: self.indices().nth(count)?,
            ..self
        })
    }

    /// The first member of a sequence that has one.
    pub fn least(self) -> Integer {
        self.members().next().unwrap_or_default()
    }

    /// The members from `least` on and below any `end`, if there are any.
    pub fn between(self, least: u64, end: Option<u64>) -> Option<Self> {
        let index = |m: u64| {
            let guess = match self.shape {
                Shape::Power(k) => Integer::from(m).root(k).to_u64_wrapping(),
                Shape::Exponential(base) => m.max(1).ilog(base).into(),
                Shape::Primes => m,
            };
            guess + u64::from(self.quotient(guess) < m)
        };
        let first = self.first
            + index(least)
                .saturating_sub(self.first)
                .next_multiple_of(self.step);
        Self {
            first,
            end: self.end.into_iter().chain(end.map(index)).min(),
            ..self
        }
        .after(0)
    }

    pub fn contains(self, m: &Integer) -> bool {
        match m.to_u64().filter(|&m| m < u64::MAX / 2) {
            Some(m) => self.between(m, Some(m + 1)).is_some(),
            None if self.shape == Shape::Primes => {
                self.end.is_none() && m.is_probably_prime(25) != IsPrime::No
            }
            None => {
                let index = match self.shape {
                    Shape::Exponential(base) => m.clone().remove_factor(&base.into()).1.into(),
                    _ => m.clone().root(self.exponent()),
                };
                let is_member = match self.shape {
                    Shape::Exponential(_) => self.quotient(index.to_u64_wrapping()) == *m,
                    _ => index.clone().pow(self.exponent()) == *m,
                };
                is_member
                    && index >= self.first
                    && self.end.is_none_or(|end| index < end)
                    && (index - self.first).is_divisible(&self.step.into())
            }
        }
    }

    /// The k of n^k, or 1.
    pub fn exponent(&self) -> u32 {
        if let Shape::Power(k) = self.shape {
            k
        } else {
            1
        }
    }

    /// The members, in parts on each of which m has one remainder modulo `period`.
    pub fn classes(self, period: u64) -> Result<Vec<Self>> {
        let (early, cycle) = match self.shape {
            _ if period == 1 => return Ok(vec![self]),
            Shape::Power(_) => (
                0,
                period
                    / Integer::from(self.step)
                        .gcd_u(period as u32)
                        .to_u64_wrapping(),
            ),
            Shape::Primes if period == 2 => (1, 1),
            Shape::Primes => {
                return Err(Error::Unsupported(format!(
                    "primes cannot be split by their remainder modulo {period}; list finitely many of them"
                )));
            }
            // The remainders of b^n are purely periodic from n = log₂ period on.
            Shape::Exponential(base) => {
                let residue = |n: u64| Integer::from(base).pow_mod(&n.into(), &period.into());
                let cycle = (1..period).find(|k| residue(64 + k * self.step) == residue(64));
                (period.ilog2() as usize, cycle.unwrap_or(1))
            }
        };
        let singles = self.indices().take(early).map(|n| Self {
            first: n,
            end: Some(n + 1),
            ..self
        });
        let class = |k: u64| {
            Some(Self {
                step: self.step * cycle,
                ..self.after(early + k as usize)?
            })
        };
        let class = |k: u64| match self.is_progression() {
            true => Self {
                first: self.first + k * self.step,
                step: self.step * cycle,
                ..self
            }
            .after(0),
            false => class(k),
        };
        Ok(singles.chain((0..cycle).filter_map(class)).collect())
    }

    /// The members that are also in `other`.
    pub fn common(self, other: Self) -> Result<Vec<Self>> {
        let mut pair = [self, other];
        pair.sort_by_key(|sequence| (!sequence.is_progression(), sequence.step));
        let [progression, sequence] = pair;
        if self == other {
            return Ok(vec![self]);
        }
        if !progression.is_progression() {
            return Err(Error::Unsupported(format!(
                "the quotients {self} cannot be restricted to {other}; keep one of the two"
            )));
        }
        let Some(part) = sequence.between(progression.first, progression.end) else {
            return Ok(Vec::new());
        };
        let mut classes = part.classes(progression.step)?;
        classes.retain(|class| {
            (class.least() - progression.first).is_divisible(&progression.step.into())
        });
        Ok(classes)
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.shape, self.first, self.step) {
            (Shape::Power(1), first, 1) => write!(f, "{first}.."),
            (Shape::Power(1), first, step) => write!(f, "{first},{},..", first + step),
            (Shape::Power(k), ..) => write!(f, "m^{k}"),
            (Shape::Exponential(base), ..) => write!(f, "{base}^m"),
            (Shape::Primes, ..) => f.write_str("primes"),
        }
    }
}
