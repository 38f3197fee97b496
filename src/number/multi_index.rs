//! The orders of partial derivatives in the parameters (s, w), and sets of them.

use super::Mag;
use std::mem::take;
use std::ops::{Add, Sub};

/// The number of parameters, which are s and w.
pub(crate) const PARAMETERS: usize = 2;

/// A multi-index α = (i, j), which stands for the monomial ds^i dw^j, or for the derivative of those
/// orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MultiIndex(pub [usize; PARAMETERS]);

impl MultiIndex {
    pub const ZERO: Self = Self([0; PARAMETERS]);
    pub const S: Self = Self::in_s(1);
    pub const W: Self = Self::in_w(1);

    pub const fn in_s(order: usize) -> Self {
        Self([order, 0])
    }

    pub const fn in_w(order: usize) -> Self {
        Self([0, order])
    }

    pub fn s(self) -> usize {
        self.0[0]
    }

    pub fn w(self) -> usize {
        self.0[1]
    }

    /// The total order |α| = i + j.
    pub fn total(self) -> usize {
        self.0.iter().sum()
    }

    /// An upper bound on the monomial x^α.
    pub fn power(self, x: [Mag; PARAMETERS]) -> Mag {
        (self.0.iter().zip(x)).fold(Mag::ONE, |product, (&k, x)| product * x.pow(k))
    }

    /// The pairs (β, α − β) for all β ≤ α, from β = 0 to β = α: the terms of Leibniz's rule.
    pub fn splits(self) -> impl Iterator<Item = (Self, Self)> {
        (JetOrders::up_to(self).iter()).map(move |beta| (beta, self - beta))
    }

    /// Σ_{β ≤ α} term(β, α − β).
    pub fn sum_over_splits(self, term: impl Fn(Self, Self) -> Mag) -> Mag {
        self.splits().map(|(beta, rest)| term(beta, rest)).sum()
    }

    fn zip(self, other: Self, f: impl Fn(usize, usize) -> usize) -> Self {
        Self(std::array::from_fn(|k| f(self.0[k], other.0[k])))
    }
}

impl Add for MultiIndex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, usize::add)
    }
}

impl Sub for MultiIndex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, usize::sub)
    }
}

/// The orders at which a jet is cut off: all α ≤ `most` with |α| ≤ `total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct JetOrders {
    pub most: MultiIndex,
    pub total: usize,
}

impl JetOrders {
    /// The orders of a jet that has only its value.
    pub const POINT: Self = Self::full(0);

    /// All α with |α| ≤ `total`.
    pub const fn full(total: usize) -> Self {
        let most = MultiIndex([total; PARAMETERS]);
        Self { most, total }
    }

    /// The α ≤ `most` with |α| ≤ `total`. Each bound is lowered to what the other allows.
    pub fn new(most: [usize; PARAMETERS], total: usize) -> Self {
        let most = MultiIndex(most.map(|k| k.min(total)));
        let total = total.min(most.total());
        Self { most, total }
    }

    /// All β ≤ α.
    pub fn up_to(alpha: MultiIndex) -> Self {
        Self::new(alpha.0, alpha.total())
    }

    pub fn in_s(order: usize) -> Self {
        Self::up_to(MultiIndex::in_s(order))
    }

    pub fn in_w(order: usize) -> Self {
        Self::up_to(MultiIndex::in_w(order))
    }

    /// The least set of this form that holds both sets.
    pub fn union(self, other: Self) -> Self {
        let most = self.most.zip(other.most, usize::max);
        Self::new(most.0, self.total.max(other.total))
    }

    /// The β for which α + β is in the set: the orders that are left after the derivative ∂^α.
    pub fn after(self, alpha: MultiIndex) -> Self {
        Self::new((self.most - alpha).0, self.total - alpha.total())
    }

    /// Whether α is in the set.
    pub fn holds(self, alpha: MultiIndex) -> bool {
        alpha.total() <= self.total && alpha.0.iter().zip(self.most.0).all(|(&k, most)| k <= most)
    }

    /// Whether every order of `other` is in the set.
    pub fn covers(self, other: Self) -> bool {
        other.iter().all(|alpha| self.holds(alpha))
    }

    /// The orders in lexicographic order, so that each α comes after every other β ≤ α.
    pub fn iter(self) -> impl Iterator<Item = MultiIndex> + Clone {
        std::iter::successors(Some(MultiIndex::ZERO), move |&(mut alpha)| {
            for k in (0..PARAMETERS).rev() {
                alpha.0[k] += 1;
                if self.holds(alpha) {
                    return Some(alpha);
                }
                alpha.0[k] = 0;
            }
            None
        })
    }

    pub fn len(self) -> usize {
        (0..=self.most.s()).map(|i| self.row(i)).sum()
    }

    /// The position of α in [`iter`](Self::iter). The orders with one i form a row. Rows have the full
    /// length `most.w() + 1` up to the row `wide`, and each later row is shorter by one.
    pub fn index(self, alpha: MultiIndex) -> usize {
        let wide = alpha.s().min(self.total - self.most.w());
        let cut = alpha.s() - wide;
        alpha.s() * (self.most.w() + 1) - cut * cut.saturating_sub(1) / 2 + alpha.w()
    }

    /// The number of orders in w that go with the order i in s.
    pub fn row(self, i: usize) -> usize {
        self.most.w().min(self.total - i) + 1
    }

    /// Sorts the terms of some jets of these orders by order: each list has one term from every jet.
    pub fn by_order<T: Default>(self, mut jets: Vec<Vec<T>>) -> impl Iterator<Item = Vec<T>> {
        (0..self.len()).map(move |k| jets.iter_mut().map(|jet| take(&mut jet[k])).collect())
    }
}
