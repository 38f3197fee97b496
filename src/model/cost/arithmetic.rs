//! Sums, differences and rational multiples of costs.

use super::Cost;
use crate::formula::Expr;
use crate::{IntoExact, Result};
use rug::Rational;
use std::ops::{Add, Neg, Sub};

impl Cost {
    /// The cost times a real rational.
    pub fn scaled(self, factor: impl IntoExact) -> Result<Self> {
        Ok(self.times(&factor.into_exact()?.into_real()?))
    }

    /// The cost multiplied by a rational.
    pub(super) fn times(mut self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::zero();
        }
        let formula = [
            &mut self.constant,
            &mut self.bits,
            &mut self.log,
            &mut self.negative,
        ];
        let table = self.table.values_mut();
        (table.flat_map(|v| [&mut v.constant, &mut v.log]))
            .chain(formula)
            .chain(self.of_run.values_mut())
            .chain(self.custom.iter_mut().map(|(c, _)| c))
            .chain(self.observables.iter_mut().map(|(c, _)| c))
            .for_each(|c| *c *= factor);
        let scaled = |expr| match expr {
            _ if *factor == 1 => expr,
            Expr::Neg(inner) if *factor == -1 => *inner,
            _ if *factor == -1 => Expr::Neg(expr.into()),
            _ => Expr::Mul(Expr::Number(factor.clone()).into(), expr.into()),
        };
        self.irrational = self.irrational.map(scaled);
        self.expression = self.expression.map(scaled);
        self
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.constant += other.constant;
        self.bits += other.bits;
        self.log += other.log;
        self.negative += other.negative;
        for (digit, change) in other.table {
            self.adjust(digit, change.constant, change.log);
        }
        let sum = |a: Option<Expr>, b: Option<Expr>| match (a, b) {
            (Some(a), Some(Expr::Neg(b))) | (Some(Expr::Neg(b)), Some(a)) if a == *b => None,
            (Some(a), Some(Expr::Neg(b))) => Some(Expr::Sub(a.into(), b)),
            (Some(a), Some(b)) => Some(Expr::Add(a.into(), b.into())),
            (a, b) => a.or(b),
        };
        self.irrational = sum(self.irrational, other.irrational);
        self.expression = sum(self.expression, other.expression);
        for (term, factor) in other.of_run {
            *self.of_run.entry(term).or_default() += factor;
        }
        self.of_run.retain(|_, factor| !factor.is_zero());
        self.custom.extend(other.custom);
        self.observables.extend(other.observables);
        self
    }
}

impl Neg for Cost {
    type Output = Self;

    fn neg(self) -> Self {
        self.times(&Rational::from(-1))
    }
}

impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
