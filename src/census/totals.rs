//! The exact histogram of a cost whose values are small multiples of one unit.
//!
//! The tree is cut at a level T. A run from above T passes through exactly one pair with
//! u ≤ T < v, and the digits before that pair form a short word, which takes v to a size A·v + B·u.
//! For a fixed u, a word therefore fits under N for all v up to some last one. So one sweep over v
//! keeps a running histogram, and each word adds a shifted copy of it on reaching its last v.
//!
//! That takes T·N steps, with about (N/T)² words for each u: O(N^(3/2)) in all, for T near √N.

use rug::Rational;

use super::tree::Tree;
use super::workers::{Workers, merge};
use super::{Histogram, price};
use crate::{Algorithm, Cost, Pairs, Result};

/// The most cells that the possible totals may need.
const CELLS: u64 = 1 << 22;
/// Empirical: the words cost about as much as the sweep when (N/T)² is N over this.
const BALANCE: u32 = 6;

/// A cost in whole units.
pub(super) struct Scale {
    unit: Rational,
    /// The cost of each digit, by place.
    prices: Vec<i32>,
    /// The cell of the total 0.
    origin: i32,
    cells: usize,
}

/// What one thread has counted, and its scratch space.
struct Tally<'a> {
    tree: Tree,
    scale: &'a Scale,
    /// The level T.
    cut: u32,
    counts: Vec<u64>,
    /// For each remainder r, the total of (r, u) and whether runs through it are swept.
    row: Vec<(i32, bool)>,
    /// The last v and the total of each word.
    words: Vec<(u32, i32)>,
    running: Vec<u32>,
}

impl Scale {
    /// None if the cost is not rational, or if its totals are too many units apart.
    pub fn new(tree: Tree, cost: &Cost) -> Option<Self> {
        let (unit, cost) = price::in_units(cost, tree.algorithm)?;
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

    pub fn histogram(&self, tree: Tree, workers: &Workers) -> Result<Histogram> {
        let cut = tree.max / (tree.max / BALANCE).isqrt().max(1);
        let start = || Tally {
            tree,
            scale: self,
            cut,
            counts: vec![0; self.cells],
            row: Vec::new(),
            words: Vec::new(),
            running: vec![0; self.cells],
        };
        let share = (tree.approx_size() / f64::from(cut)).ceil() as u64;
        let tallies = workers.run(cut as usize, start, |tally, k| {
            tally.fill_row(k as u32 + 1);
            tally.sweep(k as u32 + 1);
            workers.advance(share)
        })?;
        let mut counts = vec![0; self.cells];
        for tally in tallies {
            merge(&mut counts, &tally.counts);
        }
        let totals = -i64::from(self.origin)..;
        Ok(Histogram::exact(&self.unit, totals.zip(counts)))
    }
}

impl Tally<'_> {
    /// Runs the pairs (r, u), and counts them with those of their multiples that no sweep meets.
    fn fill_row(&mut self, u: u32) {
        let Self { tree, scale, .. } = *self;
        // A run with a larger gcd ends above the cut, or crosses it at a tie, where not every
        // digit may precede. Such runs are counted as multiples of their coprime pairs.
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
                (rest, gcd, total) = (next, rest, total + scale.prices[digit]);
            }
            self.row.push((total, gcd <= largest_gcd));
            if r > 0 && gcd <= largest_gcd {
                self.counts[(scale.origin + total) as usize] += 1 + u64::from(gcd == 1) * multiples;
            }
        }
    }

    /// Counts the runs that cross the cut at a pair (u, v), for any v.
    fn sweep(&mut self, u: u32) {
        let Self { tree, scale, .. } = *self;
        let tie = u * (1 + u32::from(tree.algorithm == Algorithm::Centered));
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
                let cell = scale.origin + total + scale.prices[digit];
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

    /// Lists a word and its extensions. At v = `first` it leads to `pair`, which grows by `slope`
    /// with each further v; the steps of the tree are linear, so they carry the slope along too.
    fn list_words(&mut self, first: u32, pair: (u32, u32), slope: (u32, u32), total: i32) {
        let tree = self.tree;
        self.words
            .push((first + (tree.max - pair.1) / slope.1, total));
        for (mut child, mut slope) in tree
            .eldest(pair.0, pair.1)
            .zip(tree.eldest(slope.0, slope.1))
        {
            while child.v <= tree.max {
                let total = total + self.scale.prices[child.digit as usize];
                self.list_words(first, (child.u, child.v), (slope.u, slope.v), total);
                (child, slope) = (tree.sibling(child), tree.sibling(slope));
            }
        }
    }
}
