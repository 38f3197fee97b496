//! Taylor jets in (s, w): f(s + ds, w + dw) = Σ f_ij ds^i dw^j, cut off at a shape.

use super::{Ball, Mag};
use std::ops::{Add, Index, Mul, Sub};

/// The exponents (i, j) of ds^i dw^j.
pub(crate) type Order = (usize, usize);

/// The orders with i ≤ `s`, j ≤ `w` and i + j ≤ `total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub s: usize,
    pub w: usize,
    pub total: usize,
}

impl Shape {
    pub const POINT: Self = Self::full(0);

    pub const fn full(total: usize) -> Self {
        Self {
            s: total,
            w: total,
            total,
        }
    }

    pub fn new(s: usize, w: usize, total: usize) -> Self {
        Self {
            s: s.min(total),
            w: w.min(total),
            total: total.min(s + w),
        }
    }

    pub fn in_s(order: usize) -> Self {
        Self::new(order, 0, order)
    }

    pub fn in_w(order: usize) -> Self {
        Self::new(0, order, order)
    }

    fn row(self, i: usize) -> usize {
        self.w.min(self.total - i) + 1
    }

    pub fn len(self) -> usize {
        (0..=self.s).map(|i| self.row(i)).sum()
    }

    pub fn holds(self, (i, j): Order) -> bool {
        i <= self.s && j <= self.w && i + j <= self.total
    }

    /// The place of an order in `orders`.
    pub fn index(self, (i, j): Order) -> usize {
        (0..i).map(|i| self.row(i)).sum::<usize>() + j
    }

    /// All orders, each after those that it dominates.
    pub fn orders(self) -> impl Iterator<Item = Order> + Clone {
        (0..=self.s).flat_map(move |i| (0..self.row(i)).map(move |j| (i, j)))
    }

    /// The orders that can be added to `order` within this shape.
    pub fn after(self, (i, j): Order) -> Self {
        Self::new(self.s - i, self.w - j, self.total - i - j)
    }

    /// The places of β and α − β for each β ≤ α, from β = 0 to β = α.
    pub fn splits(self, (i, j): Order) -> impl Iterator<Item = (usize, usize)> {
        (0..=i).flat_map(move |a| {
            let (left, right) = (self.index((a, 0)), self.index((i - a, j)));
            (0..=j).map(move |b| (left + b, right - b))
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Jet {
    shape: Shape,
    terms: Vec<Ball>,
}

impl Jet {
    pub fn from_fn(shape: Shape, term: impl FnMut(Order) -> Ball) -> Self {
        Self {
            shape,
            terms: shape.orders().map(term).collect(),
        }
    }

    pub fn constant(shape: Shape, value: Ball) -> Self {
        let zero = Ball::zero(value.precision());
        Self::linear(shape, value, &zero, &zero)
    }

    /// value + in_s ds + in_w dw.
    pub fn linear(shape: Shape, value: Ball, in_s: &Ball, in_w: &Ball) -> Self {
        Self::from_fn(shape, |order| match order {
            (0, 0) => value.clone(),
            (1, 0) => in_s.clone(),
            (0, 1) => in_w.clone(),
            _ => Ball::zero(value.precision()),
        })
    }

    /// value · exp(in_s ds + in_w dw).
    pub fn exponential(shape: Shape, value: Ball, in_s: &Ball, in_w: &Ball) -> Self {
        let mut terms = vec![value];
        for (i, j) in shape.orders().skip(1) {
            let (before, rate, k) = if j > 0 {
                ((i, j - 1), in_w, j)
            } else {
                ((i - 1, 0), in_s, i)
            };
            terms.push(&(&terms[shape.index(before)] * rate) / k as i64);
        }
        Self { shape, terms }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn terms(&self) -> &[Ball] {
        &self.terms
    }

    pub fn value(&self) -> &Ball {
        &self.terms[0]
    }

    pub fn precision(&self) -> u32 {
        self.value().precision()
    }

    /// The partial derivative i! j! f_ij.
    pub fn derivative(&self, (i, j): Order) -> Ball {
        (2..=i)
            .chain(2..=j)
            .fold(self[(i, j)].clone(), |x, k| &x * k as i64)
    }

    pub fn map(&self, f: impl FnMut(&Ball) -> Ball) -> Self {
        Self {
            shape: self.shape,
            terms: self.terms.iter().map(f).collect(),
        }
    }

    /// The same terms in another shape, with zeros for those that are new.
    pub fn reshaped(&self, shape: Shape) -> Self {
        let zero = || Ball::zero(self.precision());
        Self::from_fn(shape, |order| {
            if self.shape.holds(order) {
                self[order].clone()
            } else {
                zero()
            }
        })
    }

    pub fn scaled(&self, factor: &Ball) -> Self {
        self.map(|x| x * factor)
    }

    /// self + n.
    pub fn plus(&self, n: i64) -> Self {
        let mut sum = self.clone();
        sum.terms[0] = self.value() + n;
        sum
    }

    /// Adds `error(order)` to the radius of each term.
    pub fn widened(&self, error: impl Fn(Order) -> Mag) -> Self {
        Self::from_fn(self.shape, |order| {
            self[order].clone().widened(error(order))
        })
    }

    /// The jet of ∂f/∂s, which has one order less.
    pub fn in_s(&self) -> Self {
        Self::from_fn(self.shape.after((1, 0)), |(i, j)| {
            &self[(i + 1, j)] * (i as i64 + 1)
        })
    }

    /// Σ_k coefficient(k) (self − value)^k.
    pub fn compose(&self, coefficient: impl Fn(usize) -> Ball) -> Self {
        let mut step = self.clone();
        step.terms[0] = Ball::zero(self.precision());
        let last = Self::constant(self.shape, coefficient(self.shape.total));
        (0..self.shape.total).rev().fold(last, |sum, k| {
            let mut sum = &sum * &step;
            sum.terms[0] = coefficient(k);
            sum
        })
    }

    pub fn recip(&self) -> Self {
        let inverse = self.value().recip();
        let mut terms = vec![inverse.clone()];
        for order in self.shape.orders().skip(1) {
            let pairs = self
                .shape
                .splits(order)
                .skip(1)
                .map(|(a, b)| (&self.terms[a], &terms[b]));
            terms.push(-(dot(self.precision(), pairs) * &inverse));
        }
        Self {
            shape: self.shape,
            terms,
        }
    }

    pub fn exp(&self) -> Self {
        let value = self.value().exp();
        self.compose(|k| (2..=k).fold(value.clone(), |x, k| &x / k as i64))
    }

    pub fn ln(&self) -> Self {
        let ratio = -self.value().recip();
        self.compose(|k| {
            if k == 0 {
                self.value().ln()
            } else {
                &ratio.powi(k as u32) / -(k as i64)
            }
        })
    }

    /// The series in dw alone that results from ds = `path`(dw), whose constant term is ignored.
    /// Terms that depend on orders past the shape of self are unbounded.
    pub fn along(&self, path: &Self) -> Self {
        let mut step = path.clone();
        step.terms[0] = Ball::zero(path.precision());
        let zero = || Ball::zero(self.precision());
        let row = |i| {
            Self::from_fn(path.shape, |(_, j)| {
                if self.shape.holds((i, j)) {
                    self[(i, j)].clone()
                } else {
                    zero()
                }
            })
        };
        let series = (0..self.shape.s)
            .rev()
            .fold(row(self.shape.s), |sum, i| &(&sum * &step) + &row(i));
        // The order (i, j) first shows at dw^(i·lowest + j).
        let lowest = step.terms.iter().take_while(|x| x.is_zero()).count();
        let known = (0..=self.shape.s)
            .map(|i| i * lowest + self.shape.row(i))
            .fold((self.shape.s + 1) * lowest, usize::min);
        series.widened(|(_, j)| if j < known { Mag::ZERO } else { Mag::INFINITY })
    }

    /// The series ds(dw) along which self is constant, to the order of the shape in w.
    pub fn level_curve(&self) -> Self {
        let shape = Shape::in_w(self.shape.w);
        let mut path = Self::constant(shape, Ball::zero(self.precision()));
        for k in 1..=shape.w {
            let excess = self.along(&path.reshaped(Shape::in_w(k)));
            path.terms[k] = -(&excess.terms[k] / &self[(1, 0)]);
        }
        path
    }
}

fn dot<'a>(precision: u32, pairs: impl Iterator<Item = (&'a Ball, &'a Ball)>) -> Ball {
    let products = pairs
        .filter(|(a, b)| !a.annuls(b))
        .map(|(a, b)| a.product(b, precision));
    let sum = products.reduce(|mut sum, term| {
        sum += &term;
        sum
    });
    sum.unwrap_or_else(|| Ball::zero(precision))
}

impl Index<Order> for Jet {
    type Output = Ball;
    fn index(&self, order: Order) -> &Ball {
        debug_assert!(self.shape.holds(order));
        &self.terms[self.shape.index(order)]
    }
}

impl Add for &Jet {
    type Output = Jet;
    fn add(self, other: &Jet) -> Jet {
        Jet::from_fn(self.shape, |order| &self[order] + &other[order])
    }
}

impl Sub for &Jet {
    type Output = Jet;
    fn sub(self, other: &Jet) -> Jet {
        Jet::from_fn(self.shape, |order| &self[order] - &other[order])
    }
}

impl Mul for &Jet {
    type Output = Jet;
    fn mul(self, other: &Jet) -> Jet {
        debug_assert_eq!(self.shape.len(), other.shape.len());
        let precision = self.precision().max(other.precision());
        Jet::from_fn(self.shape, |order| {
            dot(
                precision,
                self.shape
                    .splits(order)
                    .map(|(a, b)| (&self.terms[a], &other.terms[b])),
            )
        })
    }
}
