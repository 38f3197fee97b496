//! Branches x ↦ (ax + b)/(cx + d) with rational coefficients, alone and in families.

use crate::formula::Expr;
use crate::number::Ball;
use std::fmt;

use rug::{Integer, Rational};

use crate::{Digit, Result, Sign, limits};

/// The largest number of which all the `numbers` are whole multiples, or 0 if they are all 0.
pub(crate) fn gcd(numbers: impl IntoIterator<Item = Rational>) -> Rational {
    numbers.into_iter().fold(Rational::new(), |a, b| {
        let ((p, q), (r, s)) = (a.into_numer_denom(), b.into_numer_denom());
        (p.gcd(&r), q.lcm(&s)).into()
    })
}

/// The map (ax + b)/(cx + d). Equality compares the coefficients, not the maps.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mobius {
    pub a: Rational,
    pub b: Rational,
    pub c: Rational,
    pub d: Rational,
}

impl Mobius {
    pub fn new(
        a: impl Into<Rational>,
        b: impl Into<Rational>,
        c: impl Into<Rational>,
        d: impl Into<Rational>,
    ) -> Self {
        let (a, b, c, d) = (a.into(), b.into(), c.into(), d.into());
        Self { a, b, c, d }
    }

    pub fn identity() -> Self {
        Self::new(1, 0, 0, 1)
    }

    /// x ↦ self(inner(x)).
    pub fn compose(&self, inner: &Self) -> Self {
        let dot = |p: &Rational, q, r: &Rational, s| p.clone() * q + r.clone() * s;
        Self {
            a: dot(&self.a, &inner.a, &self.b, &inner.c),
            b: dot(&self.a, &inner.b, &self.b, &inner.d),
            c: dot(&self.c, &inner.a, &self.d, &inner.c),
            d: dot(&self.c, &inner.b, &self.d, &inner.d),
        }
    }

    /// The inverse map, with the same determinant.
    pub fn inverse(&self) -> Self {
        Self::new(&self.d, -&self.b, -&self.c, &self.a)
    }

    pub fn determinant(&self) -> Rational {
        self.a.clone() * &self.d - self.b.clone() * &self.c
    }

    /// The value at `x`; none at the pole.
    pub fn at(&self, x: &Rational) -> Option<Rational> {
        let below = self.c.clone() * x + &self.d;
        (!below.is_zero()).then(|| (self.a.clone() * x + &self.b) / below)
    }

    /// The derivative at `x`; none at the pole.
    pub fn slope(&self, x: &Rational) -> Option<Rational> {
        let below = self.c.clone() * x + &self.d;
        (!below.is_zero()).then(|| self.determinant() / below.square())
    }

    pub fn pole(&self) -> Option<Rational> {
        (!self.c.is_zero()).then(|| -(self.d.clone() / &self.c))
    }

    /// The image of an interval, lower end first; none if the pole lies on it.
    pub fn image(&self, [lo, hi]: &[Rational; 2]) -> Option<[Rational; 2]> {
        if self.pole().is_some_and(|pole| *lo <= pole && pole <= *hi) {
            return None;
        }
        let mut ends = [self.at(lo)?, self.at(hi)?];
        ends.sort();
        Some(ends)
    }

    pub fn coefficients(&self) -> [&Rational; 4] {
        [&self.a, &self.b, &self.c, &self.d]
    }

    /// The same map with coprime integer coefficients, the first nonzero of c and d positive.
    pub fn reduced(&self) -> Self {
        let unit = gcd(self.coefficients().map(Rational::clone));
        if unit.is_zero() {
            return self.clone();
        }
        let negative = self.c < 0 || (self.c.is_zero() && self.d < 0);
        let unit = if negative { -unit } else { unit };
        let [a, b, c, d] = self.coefficients().map(|x| x.clone() / &unit);
        Self { a, b, c, d }
    }
}

impl Mobius {
    pub fn at_ball(&self, x: &Ball) -> Ball {
        let [a, b, c, d] = self.coefficients().map(|k| Ball::new(x.precision(), k));
        (a * x + b) / (c * x + d)
    }

    /// The map with x in it only once, which is best for balls.
    pub fn formula(&self) -> Expr {
        let x = Expr::Name("x".into());
        if self.c.is_zero() {
            let slope = self.a.clone() / &self.d;
            let product = if slope == 1 {
                x
            } else {
                Expr::number(slope).join(Expr::Mul, x)
            };
            return plus(product, self.b.clone() / &self.d);
        }
        let scale = Expr::number(-self.determinant() / self.c.clone().square());
        plus(
            scale.join(Expr::Div, plus(x, self.d.clone() / &self.c)),
            self.a.clone() / &self.c,
        )
    }
}

fn plus(formula: Expr, constant: Rational) -> Expr {
    if constant.is_zero() {
        formula
    } else {
        formula.join(Expr::Add, Expr::number(constant))
    }
}

impl fmt::Display for Mobius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let linear = |slope: &Rational, constant: &Rational| {
            let term = match slope.to_string().as_str() {
                "1" => "x".to_owned(),
                "-1" => "-x".to_owned(),
                other => format!("{other}x"),
            };
            match (slope.is_zero(), constant.is_zero()) {
                (true, _) => constant.to_string(),
                (_, true) if *slope == 1 => term,
                (_, true) => format!("({term})"),
                _ => format!("({term}{constant:+})"),
            }
        };
        let Self { a, b, c, d } = self.reduced();
        write!(f, "{}/{}", linear(&a, &b), linear(&c, &d))
    }
}

/// One inverse branch.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Branch {
    pub map: Mobius,
    pub digit: Digit,
}

/// The branches `limit + scale/(m + shift(x))`, of digit (m, sign), for m = first, first + step, …
///
/// In a [`System`](super::System), `shift` has no pole on the interval and `first + shift(x) > 0`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Family {
    pub limit: Rational,
    pub scale: Rational,
    pub shift: Mobius,
    pub first: u64,
    pub step: u64,
    pub sign: Sign,
}

impl Family {
    /// The map, as a formula of m and x.
    pub fn formula(&self) -> Expr {
        let below = Expr::Name("m".into()).join(Expr::Add, self.shift.formula());
        plus(
            Expr::number(&self.scale).join(Expr::Div, below),
            self.limit.clone(),
        )
    }

    pub fn branch(&self, m: u64) -> Branch {
        Branch {
            map: self.map(&m.into()),
            digit: Digit::new(m, self.sign),
        }
    }

    /// The map for any m, whether of the family or not.
    pub fn map(&self, m: &Integer) -> Mobius {
        let constant = self.limit.clone() * m + &self.scale;
        Mobius::new(&self.limit, constant, 1, m).compose(&self.shift)
    }

    pub fn contains(&self, digit: &Digit) -> bool {
        let m = digit.quotient();
        digit.sign() == self.sign && self.next_from(&m.into()) == *m
    }

    /// Refuses the first quotient or the step of a progression that is past its limit.
    pub fn check_limits(first: u64, step: u64) -> Result<()> {
        limits::check("the first quotient", first, 1..=limits::FAMILY_FIRST)?;
        limits::check("the step", step, 1..=limits::FAMILY_STEP)
    }

    /// The least quotient of the family that is at least `bound`.
    pub fn next_from(&self, bound: &Rational) -> Integer {
        let steps = ((bound.clone() - self.first) / self.step).ceil();
        steps.numer().clone().max(Integer::ZERO) * self.step + self.first
    }
}
