//! The exact histogram of a cost whose values are small multiples of one unit, in O(N^(3/2)) steps.
//!
//! The tree of pairs is cut at a level T. A run that starts with v > T passes through exactly one pair
//! (u, v) with u ≤ T < v. The digits before that pair form a short word, and the run starts at the
//! size A·v + B·u, where A and B depend only on the word. So for a fixed u, each word gives a start of
//! at most N for all v up to some last one. One sweep over v keeps a running histogram of the totals
//! of the pairs (u, v). When it reaches the last v of a word, it adds a copy of that histogram to the
//! result, shifted by the cost of the word.
//!
//! The sweeps take T·N steps in all, and there are about (N/T)² words for each u. T is near √N.

use rug::Rational;

use super::tree::Tree;
use super::workers::{Workers, merge};
use super::{Histogram, price};
use crate::{Algorithm, Cost, Pairs, Result};

/// The most cells, one for each possible total, that a histogram may have.
const CELLS: u64 = 1 << 22;
/// The words take about as long as the sweeps when (N/T)² = N/this. The constant is empirical.
const BALANCE: u32 = 6;

/// A cost as whole multiples of one unit, with the range of cells that its totals need.
pub(super) struct IntegerCost {
    unit: Rational,
    /// The cost of each digit in units, by the index of the digit.
    prices: Vec<i32>,
    /// The cell of the total 0.
    origin: i32,
    cells: usize,
}

/// The histogram that one thread has counted, and its scratch space.
struct Sweeper<'a> {
    tree: Tree,
    cost: &'a IntegerCost,
    /// The level T at which the tree is cut.
    cut: u32,
    counts: Vec<u64>,
    /// For the present u and each remainder r, the total cost of the pair (r, u), and whether the
    /// sweep counts the runs through that pair.
    row: Vec<(i32, bool)>,
    /// For the present u, the last v and the total cost of each word.
    words: Vec<(u32, i32)>,
    /// The histogram of the pairs (u, v) for the v that have been swept so far.
    running: Vec<u32>,
}

impl IntegerCost {
    /// The cost in units, or `None` if it is not rational or its totals would need too many cells.
    pub fn new(tree: Tree, cost: &Cost) -> Option<Self> {
        let (unit, cost) = price::in_units(cost, tree.algorithm, false)?;
        let depth = tree.depth();
        let most = (CELLS / u64::from(2 * depth)) as u32;
        let small = |price: &i32| price.unsigned_abs() <= most;
        let price = |digit: &_| cost.rational(digit)?.numer().to_i32().filter(small);
        let prices = tree.prices::<_, Option<Vec<_>>>(Some(0), price)?;
        let origin = -prices.iter().min()? * depth as i32;
        let cells = (origin + prices.iter().max()? * depth as i32) as usize + 1;
        Some(Self {
            unit,
            prices,
            origin,
            cells,
        })
    }

    /// The exact histogram. Each u up to T is one task.
    pub fn histogram(&self, tree: Tree, workers: &Workers) -> Result<Histogram> {
        let cut = tree.max / (tree.max / BALANCE).isqrt().max(1);
        let start = || Sweeper {
            tree,
            cost: self,
            cut,
            counts: vec![0; self.cells],
            row: Vec::new(),
            words: Vec::new(),
            running: vec![0; self.cells],
        };
        let share = (tree.approx_size() / f64::from(cut)).ceil() as u64;
        let sweepers = workers.run(cut as usize, start, |sweeper, k| {
            sweeper.fill_row(k as u32 + 1);
            sweeper.sweep(k as u32 + 1);
            workers.advance(share)
        })?;
        let mut counts = vec![0; self.cells];
        for sweeper in sweepers {
            merge(&mut counts, &sweeper.counts);
        }
        let totals = -i64::from(self.origin)..;
        Ok(Histogram::exact(&self.unit, totals.zip(counts)))
    }
}

impl Sweeper<'_> {
    /// Runs the algorithm on all pairs (r, u) to fill `row`. It counts these pairs, and also those
    /// multiples of them that no sweep will meet.
    fn fill_row(&mut self, u: u32) {
        let Self { tree, cost, .. } = *self;
        // A run whose gcd is larger than this ends above the cut, or crosses it at a tie, which not
        // every digit may precede. Such runs are counted here, as multiples of their coprime pairs.
        let largest_gcd = match (tree.pairs, tree.algorithm) {
            (Pairs::Coprime, _) => 1,
            (Pairs::All, Algorithm::Centered) => self.cut / 2,
            (Pairs::All, _) => self.cut,
        };
        let multiples = tree.weight(u).saturating_sub(largest_gcd.into());
        self.row.clear();
        for r in 0..=tree.largest_partner(u) {
            let (mut rest, mut gcd, mut total) = (r, u, 0);
            while rest != 0 {
                let (digit, next) = tree.divide(rest, gcd);
                (rest, gcd, total) = (next, rest, total + cost.prices[digit]);
            }
            self.row.push((total, gcd <= largest_gcd));
            if r > 0 && gcd <= largest_gcd {
                self.counts[(cost.origin + total) as usize] += 1 + u64::from(gcd == 1) * multiples;
            }
        }
    }

    /// Counts the runs that cross the cut at a pair (u, v), for any v.
    fn sweep(&mut self, u: u32) {
        let Self { tree, cost, .. } = *self;
        // Up to this v, the pair (u, v) is a tie or is not admissible.
        let tie = u * tree.algorithm.tie();
        let first = self.cut.max(tie) + 1;
        if first > tree.max {
            return;
        }
        self.words.clear();
        self.list_words(first, (u, first), (0, 1), 0);
        self.words.sort_unstable();

        let (mut next, mut occupied) = (first, Vec::new());
        for &(last, shift) in &self.words {
            for v in next..last + 1 {
                let (digit, r) = tree.divide(u, v);
                let (total, swept) = self.row[r as usize];
                let cell = cost.origin + total + cost.prices[digit];
                let count = &mut self.running[cell as usize];
                if *count < u32::from(swept) {
                    occupied.push(cell);
                }
                *count += u32::from(swept);
            }
            next = last + 1;
            for &cell in &occupied {
                self.counts[(cell + shift) as usize] += u64::from(self.running[cell as usize]);
            }
        }
        for cell in occupied {
            self.running[cell as usize] = 0;
        }
    }

    /// Adds to `words` a word of the cost `total`, and all the longer words that extend it. For v =
    /// `first` the word leads to the starting pair `pair`, which grows by `slope` with each further v.
    /// The steps of the tree are linear maps, so they are applied to the slope too.
    fn list_words(&mut self, first: u32, pair: (u32, u32), slope: (u32, u32), total: i32) {
        let tree = self.tree;
        self.words
            .push((first + (tree.max - pair.1) / slope.1, total));
        for (mut child, mut slope) in tree
            .first_children(pair.0, pair.1)
            .zip(tree.first_children(slope.0, slope.1))
        {
            while child.v <= tree.max {
                let total = total + self.cost.prices[child.digit as usize];
                self.list_words(first, (child.u, child.v), (slope.u, slope.v), total);
                (child, slope) = (tree.next_sibling(child), tree.next_sibling(slope));
            }
        }
    }
}
