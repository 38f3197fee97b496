//! The first two moments of any cost, from integer counts that do not depend on the cost.
//!
//! With n(d) the occurrences of the digit d, and n(d, e) those of d before e in the same run,
//!
//! Σ C = Σ n(d) c(d),  Σ C² = Σ n(d) c(d)² + 2 Σ n(d, e) c(d) c(e).
//!
//! A step of quotient m multiplies v by at least max(1, m − 1), so only O(N log N) of the n(d, e)
//! are not zero. The sums can then be taken exactly, or to any precision, after the walk.

use std::ops::{AddAssign, Mul};

use super::Histogram;
use super::histogram::cell_width;
use super::tree::{Child, Task, Tree};
use super::workers::{Workers, merge};
use crate::Result;

/// Cells of the histogram on each side of 0, before they are joined into bins.
const CELLS: usize = 1 << 16;

#[derive(Clone)]
pub(super) struct PairCounts {
    /// Where the row of each digit starts in `pairs`; the last entry is the end.
    rows: Vec<usize>,
    singles: Vec<u64>,
    pairs: Vec<u64>,
}

/// What one thread has counted.
struct Walk<'a> {
    tree: Tree,
    /// The cost of each digit, in cells.
    prices: &'a [f64],
    counts: PairCounts,
    cells: Vec<u64>,
    /// The rows of the digits above the current pair.
    path: Vec<usize>,
    visited: u64,
}

impl PairCounts {
    /// The counts, and the binned histogram of a cost that is about `prices` on the digits.
    pub fn new(tree: Tree, prices: &[f64], workers: &Workers) -> Result<(Self, Histogram)> {
        let largest = prices.iter().fold(0.0, |most, price| price.abs().max(most));
        let width = cell_width(largest * f64::from(tree.depth()), CELLS);
        let prices: Vec<_> = prices.iter().map(|price| price / width).collect();
        let start = || Walk {
            tree,
            prices: &prices,
            counts: Self::empty(tree),
            cells: vec![0; 2 * CELLS + 1],
            path: Vec::new(),
            visited: 0,
        };
        let tasks = tree.tasks();
        let mut walks = workers.run(tasks.len(), start, |walk, k| walk.task(&tasks[k], workers))?;
        let mut all = walks.pop().unwrap_or_else(start);
        for walk in walks {
            merge(&mut all.counts.singles, &walk.counts.singles);
            merge(&mut all.counts.pairs, &walk.counts.pairs);
            merge(&mut all.cells, &walk.cells);
        }
        let cells = (-(CELLS as i64)..).zip(all.cells);
        Ok((all.counts, Histogram::binned(width, cells)))
    }

    fn empty(tree: Tree) -> Self {
        let lengths: Vec<_> = tree.prices(0, |digit| {
            tree.places(tree.max / (digit.quotient().to_u32_wrapping() - 1).max(1) + 1)
        });
        let (mut rows, mut end) = (vec![0], 0);
        for length in lengths {
            end += length;
            rows.push(end);
        }
        Self {
            singles: vec![0; rows.len() - 1],
            pairs: vec![0; end],
            rows,
        }
    }

    /// Σ C and Σ C², for the cost with the given value at each place.
    pub fn sums<T>(&self, prices: &[T], number: impl Fn(u64) -> T) -> [T; 2]
    where
        T: for<'a> AddAssign<&'a T> + for<'a> Mul<&'a T, Output = T>,
    {
        let (mut sum, mut squares) = (number(0), number(0));
        for ((&count, price), row) in self.singles.iter().zip(prices).zip(self.rows.windows(2)) {
            let mut partners = number(count) * price;
            sum += &partners;
            for (&count, other) in self.pairs[row[0]..row[1]].iter().zip(prices) {
                if count > 0 {
                    partners += &(number(2 * count) * other);
                }
            }
            squares += &(partners * price);
        }
        [sum, squares]
    }
}

impl Walk<'_> {
    fn task(&mut self, task: &Task, workers: &Workers) -> Result<()> {
        let places = task.path.iter().map(|&digit| digit as usize);
        self.path = Vec::from_iter(places.clone().map(|digit| self.counts.rows[digit]));
        let total = places.clone().map(|digit| self.prices[digit]).sum();
        let mut weight = self.place(total, task.weight);
        for mut child in task.children.iter().copied() {
            while child.v <= self.tree.max {
                weight += self.visit(child, total);
                child = self.tree.sibling(child);
                if self.visited >= 1 << 20 {
                    workers.advance(std::mem::take(&mut self.visited))?;
                }
            }
        }
        for digit in places.rev() {
            self.path.pop();
            self.record(digit, weight);
        }
        workers.advance(std::mem::take(&mut self.visited))
    }

    /// Counts a pair and its descendants, and returns their weight.
    fn visit(&mut self, pair: Child, above: f64) -> u64 {
        let (tree, digit) = (self.tree, pair.digit as usize);
        let total = above + self.prices[digit];
        let mut weight = self.place(total, tree.weight(pair.v));
        self.path.push(self.counts.rows[digit]);
        for mut child in tree.eldest(pair.u, pair.v) {
            while child.v <= tree.max {
                weight += self.visit(child, total);
                child = tree.sibling(child);
            }
        }
        self.path.pop();
        self.record(digit, weight);
        self.visited += 1;
        weight
    }

    fn place(&mut self, total: f64, weight: u64) -> u64 {
        self.cells[(total + CELLS as f64) as usize] += weight;
        weight
    }

    /// Notes that `weight` runs have `digit` just below the current path.
    fn record(&mut self, digit: usize, weight: u64) {
        self.counts.singles[digit] += weight;
        for row in &self.path {
            self.counts.pairs[row + digit] += weight;
        }
    }
}
