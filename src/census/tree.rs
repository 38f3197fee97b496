//! The tree of coprime pairs: the children of (u, v) are the pairs (v, m·v + ε·u).
//!
//! One division leads from a child back to its parent, so each coprime pair is met once, and its
//! digits are those on its path from the root (0, 1).

use crate::{Algorithm, Digit, Pairs, Sign};

/// The pairs with v up to this are the tasks; the largest has about 1% of the work.
const CROWN: u32 = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tree {
    pub algorithm: Algorithm,
    pub pairs: Pairs,
    pub max: u32,
}

/// A child, which stands also for its later siblings of the same sign.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub u: u32,
    pub v: u32,
    /// The place of its digit, among the digits in order of quotient.
    pub digit: u32,
}

/// A pair near the root, with those of its descendants that belong to no other task.
pub(super) struct Task {
    v: u32,
    /// The digits on its path.
    pub path: Vec<u32>,
    /// How many times the pair itself counts.
    pub weight: u64,
    pub children: Vec<Child>,
}

impl Tree {
    /// How many times a coprime pair counts: among all pairs, it stands for its multiples.
    pub fn weight(self, v: u32) -> u64 {
        match self.pairs {
            Pairs::Coprime => 1,
            Pairs::All => u64::from(self.max / v),
        }
    }

    /// The children of (u, v) with the least quotient for each sign, whatever their size. They are
    /// right for every pair but the root and a tie.
    pub fn eldest(self, u: u32, v: u32) -> impl Iterator<Item = Child> {
        let child = |size, digit| Child {
            u: v,
            v: size,
            digit,
        };
        let (plus, minus) = match self.algorithm {
            Algorithm::Standard => (child(v + u, 1), None),
            Algorithm::Centered => (child(2 * v + u, 4), Some(child(3 * v - u, 7))),
            Algorithm::Odd => (child(v + u, 1), Some(child(3 * v - u, 4))),
        };
        std::iter::once(plus).chain(minus)
    }

    pub fn sibling(self, Child { u, v, digit }: Child) -> Child {
        let (step, stride) = match self.algorithm {
            Algorithm::Standard => (1, 1),
            Algorithm::Centered => (1, 2),
            Algorithm::Odd => (2, 2),
        };
        Child {
            u,
            v: v + step * u,
            digit: digit + stride,
        }
    }

    /// The way back to the parent: the place of the digit of v by u, and the remainder.
    pub fn divide(self, u: u32, v: u32) -> (usize, u32) {
        let (m, r) = (v / u, v % u);
        let (place, up, jump) = match self.algorithm {
            Algorithm::Standard => (m, false, 0),
            Algorithm::Centered => (2 * m, 2 * r >= u, 3),
            Algorithm::Odd => (m, m.is_multiple_of(2), 2),
        };
        let remainder = std::hint::select_unpredictable(up, u - r, r);
        ((place + jump * u32::from(up)) as usize, remainder)
    }

    /// The largest u that makes a pair with v.
    pub fn largest_partner(self, v: u32) -> u32 {
        match self.algorithm {
            Algorithm::Standard => v - 1,
            Algorithm::Centered => v / 2,
            Algorithm::Odd => v,
        }
    }

    /// The digit in a place, unless the place is unused.
    fn digit(self, place: usize) -> Option<Digit> {
        let (m, minus) = match self.algorithm {
            Algorithm::Standard if place > 0 => (place, false),
            Algorithm::Centered if place == 4 || place > 5 => (place / 2, place % 2 == 1),
            Algorithm::Odd if place == 1 || place > 2 => ((place - 1) | 1, place.is_multiple_of(2)),
            _ => return None,
        };
        Some(Digit::new(m, if minus { Sign::Minus } else { Sign::Plus }))
    }

    /// The number of places that hold the digits with quotients up to `most`.
    pub fn places(self, most: u32) -> usize {
        self.digits_per_quotient() * most as usize + 2
    }

    /// The centered algorithm has twice the digits of the others, on half the pairs.
    fn digits_per_quotient(self) -> usize {
        1 + usize::from(self.algorithm == Algorithm::Centered)
    }

    /// The `price` of every digit that can occur, by place, with `unused` in the other places.
    pub fn prices<T: Clone, C: FromIterator<T>>(self, unused: T, price: impl Fn(&Digit) -> T) -> C {
        let digits = (0..self.places(self.max + 1)).map(|place| self.digit(place));
        digits
            .map(|digit| digit.as_ref().map_or_else(|| unused.clone(), &price))
            .collect()
    }

    /// A bound on the length of a path: v at least doubles in two steps.
    pub fn depth(self) -> u32 {
        2 * self.max.ilog2() + 3
    }

    /// About how many coprime pairs there are.
    pub fn approx_size(self) -> f64 {
        3.0 * (f64::from(self.max) / std::f64::consts::PI).powi(2)
            / self.digits_per_quotient() as f64
    }

    /// The tasks, the large ones first.
    pub fn tasks(self) -> Vec<Task> {
        let mut crown = vec![(0, 1, Vec::new())];
        let mut tasks = Vec::new();
        while let Some((u, v, path)) = crown.pop() {
            let mut children = Vec::new();
            for mut child in self.eldest_near_root(u, v) {
                while child.v <= CROWN.min(self.max) {
                    crown.push((child.u, child.v, [&path[..], &[child.digit]].concat()));
                    child = self.sibling(child);
                }
                children.extend((child.v <= self.max).then_some(child));
            }
            let weight = if u == 0 { 0 } else { self.weight(v) };
            tasks.push(Task {
                v,
                path,
                weight,
                children,
            });
        }
        tasks.sort_by_key(|task| task.v);
        tasks
    }

    /// A remainder of 0 has the sign +, and one at the end of its range has the sign −.
    fn eldest_near_root(self, u: u32, v: u32) -> Vec<Child> {
        let mut children: Vec<_> = self.eldest(u, v).collect();
        match (self.algorithm, u, v) {
            (Algorithm::Standard, 0, _) => children[0] = self.sibling(children[0]),
            (_, 0, _) => children.truncate(1),
            (Algorithm::Centered, 1, 2) | (Algorithm::Odd, 1, 1) => {
                children = children.split_off(1)
            }
            _ => {}
        }
        children
    }
}
