//! The distribution of the total cost over every pair up to N.
//!
//! A cost whose values are small multiples of one unit gets an exact histogram, from `totals`. Any
//! other gets exact counts of its digits and a binned histogram, from `pair_counts`. What the tree
//! of pairs cannot count is run pair by pair, in `direct`.

use super::direct::Tariff;
use super::histogram::Histogram;
use super::pair_counts::PairCounts;
use super::price;
use super::size::{IntoSize, Size};
use super::totals::IntegerCost;
use super::tree::Tree;
use super::workers::Workers;
use crate::certify::{Bounded, Pricer};
use crate::control::Control;
use crate::effort::Effort;
use crate::{Algorithm, Cost, Error, Pairs, Result, Value, limits};
use rug::{Integer, Rational};
use std::fmt;
use std::sync::Arc;

/// An exact histogram of P pairs takes about this many seconds times P^(3/4). The constant is
/// empirical.
const SWEEP_SECONDS: f64 = 5e-8;
/// A binned histogram takes about this many seconds for each pair.
const PAIR_SECONDS: f64 = 2e-8;
/// A run on one pair takes about this many seconds for each bit.
const RUN_SECONDS: f64 = 6e-9;

/// The law of the total cost over all the pairs (u, v) with v ≤ N.
///
/// The histogram is exact for a rational cost whose values are within some 50,000 spans of 0.
/// For any other cost, such as `log`, it is binned and the time grows like N², not N^(3/2); the
/// sums still come to any number of digits. The variance is that of the whole population.
///
/// The algorithm is run on each pair for a [`Denominator`](crate::Denominator), for the binary, subtractive
/// and by-excess algorithms, and for the costs `bit-operations`, `largest` and `m`. The cost must then be
/// rational, and the histogram is exact.
///
/// ```
/// use ruelle::{Algorithm, Census, Cost, Pairs};
///
/// let census = Census::new(Algorithm::Standard, &Cost::steps(), 4, Pairs::Coprime)?;
/// assert_eq!(census.count(), 5);
/// assert_eq!(census.exact_mean(), Some((7, 5).into()));
/// assert_eq!(census.variance(3)?.to_string(), "0.240");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone)]
pub struct Census {
    tree: Tree,
    is_fixed: bool,
    cost: Cost,
    histogram: Histogram,
    sums: Sums,
}

/// What the sums of the totals C and of their squares are computed from.
#[derive(Clone)]
enum Sums {
    /// Σ C and Σ C² themselves, for a rational cost.
    Exact([Rational; 2]),
    /// The counts of the digits and of pairs of digits, from which both sums follow at any precision.
    Counts(Arc<PairCounts>),
}

impl Census {
    /// Counts the pairs with v ≤ `max`, on all the threads of the current rayon pool.
    pub fn new(
        algorithm: Algorithm,
        cost: &Cost,
        max: impl IntoSize,
        pairs: Pairs,
    ) -> Result<Self> {
        Self::watched(algorithm, cost, max, pairs, &Control::default())
    }

    /// As `new`, but with progress and cancellation.
    pub(crate) fn watched(
        algorithm: Algorithm,
        cost: &Cost,
        max: impl IntoSize,
        pairs: Pairs,
        control: &Control,
    ) -> Result<Self> {
        price::check(cost, algorithm)?;
        let size = max.into_size()?;
        if size.is_fixed || !price::is_of_tree(cost, algorithm) {
            return Self::pair_by_pair(algorithm, cost, &size, pairs, control);
        }
        let max = size.max;
        let checked = |most, what| checked(&max, algorithm, most, what);
        let tree = Tree {
            algorithm,
            pairs,
            max: checked(limits::CENSUS, "a census")?,
        };
        let workers = Workers::new(control, "counting pairs", tree.approx_size());
        let (histogram, sums) = match IntegerCost::new(tree, cost) {
            Some(integer_cost) => {
                control.announce(Effort::of(SWEEP_SECONDS * tree.approx_size().powf(0.75)))?;
                // The exact histogram, and the two sums that follow from it.
                let histogram = integer_cost.histogram(tree, &workers)?;
                let sums = exact_sums(&histogram);
                (histogram, sums)
            }
            None => {
                checked(limits::BINNED_CENSUS, "a census of this cost")?;
                control.announce(Effort::of(PAIR_SECONDS * tree.approx_size()))?;
                count_digits(tree, cost, &workers)?
            }
        };
        Ok(Self {
            tree,
            is_fixed: false,
            cost: cost.clone(),
            histogram,
            sums,
        })
    }

    fn pair_by_pair(
        algorithm: Algorithm,
        cost: &Cost,
        size: &Size,
        pairs: Pairs,
        control: &Control,
    ) -> Result<Self> {
        let is_fixed = size.is_fixed;
        let (most, what) = match is_fixed {
            true => (limits::DENOMINATOR, "a census of one denominator N"),
            false => (limits::BINNED_CENSUS, "a census of this algorithm and cost"),
        };
        let max = checked(&size.max, algorithm, most, what)?;
        size.require_pairs_of(algorithm)?;
        let tree = Tree {
            algorithm,
            pairs,
            max,
        };
        let tariff = Tariff::new(algorithm, cost)?;
        let denominators = if is_fixed { 1.0 } else { f64::from(max) / 2.0 };
        let runs = f64::from(tree.largest_partner(max)) * denominators;
        control.announce(Effort::of(RUN_SECONDS * runs * f64::from(max).log2()))?;
        let histogram = tariff.histogram(
            tree,
            is_fixed,
            &Workers::new(control, "counting pairs", runs),
        )?;
        Ok(Self {
            tree,
            is_fixed,
            cost: cost.clone(),
            sums: exact_sums(&histogram),
            histogram,
        })
    }

    /// The algorithm that was run.
    pub fn algorithm(&self) -> Algorithm {
        self.tree.algorithm
    }

    /// The cost that was added up.
    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// The bound N, or the one denominator.
    pub fn max(&self) -> u64 {
        self.tree.max.into()
    }

    /// The one denominator, if only its pairs were counted.
    pub fn denominator(&self) -> Option<u64> {
        self.is_fixed.then(|| self.max())
    }

    /// Which pairs were counted.
    pub fn pairs(&self) -> Pairs {
        self.tree.pairs
    }

    /// The number of pairs.
    pub fn count(&self) -> u64 {
        self.histogram.count()
    }

    /// The number of pairs at each total.
    pub fn histogram(&self) -> &Histogram {
        &self.histogram
    }

    /// The sum of the totals, for a rational cost.
    pub fn exact_sum(&self) -> Option<Rational> {
        self.exact_sums().map(|[sum, _]| sum)
    }

    /// The sum of the squares of the totals, for a rational cost.
    pub fn exact_sum_of_squares(&self) -> Option<Rational> {
        self.exact_sums().map(|[_, squares]| squares)
    }

    /// The mean of the totals, for a rational cost.
    pub fn exact_mean(&self) -> Option<Rational> {
        Some(self.exact_sum()? / self.count())
    }

    /// The variance of the totals, for a rational cost.
    pub fn exact_variance(&self) -> Option<Rational> {
        Some(self.exact_sum_of_squares()? / self.count() - self.exact_mean()?.square())
    }

    /// The sum of the totals, to `digits` significant digits.
    pub fn sum(&self, digits: u32) -> Result<Value> {
        self.value(self.exact_sum(), digits, |[sum, _], _| sum)
    }

    /// The sum of the squares of the totals, to `digits` significant digits.
    pub fn sum_of_squares(&self, digits: u32) -> Result<Value> {
        self.value(self.exact_sum_of_squares(), digits, |[_, squares], _| {
            squares
        })
    }

    /// The mean of the totals, to `digits` significant digits.
    pub fn mean(&self, digits: u32) -> Result<Value> {
        self.value(self.exact_mean(), digits, |[sum, _], count| sum / count)
    }

    /// The variance of the totals, to `digits` significant digits.
    pub fn variance(&self, digits: u32) -> Result<Value> {
        self.value(self.exact_variance(), digits, |[sum, squares], count| {
            (squares - &sum * &sum / &count) / count
        })
    }

    fn exact_sums(&self) -> Option<[Rational; 2]> {
        match &self.sums {
            Sums::Exact(sums) => Some(sums.clone()),
            Sums::Counts(_) => None,
        }
    }

    /// A statistic to `digits` digits. It is `exact` for a rational cost. Otherwise `statistic`
    /// computes it from enclosures of [Σ C, Σ C²] and of the number of pairs.
    fn value(
        &self,
        exact: Option<Rational>,
        digits: u32,
        statistic: impl Fn([Bounded; 2], Bounded) -> Bounded,
    ) -> Result<Value> {
        let Sums::Counts(counts) = &self.sums else {
            return Value::exact(&exact.unwrap_or_default(), digits);
        };
        price::to_digits(&self.cost, digits, |pricer| {
            let prices: Result<Vec<_>> =
                self.tree.prices(Ok(pricer.number(0)), |d| pricer.price(d));
            let sums = counts.sums(&prices?, |n| pricer.number(n));
            Ok(statistic(sums, pricer.number(self.count())))
        })
    }
}

/// N as a small integer. It is refused if it is above `most`, or so small that there is no pair.
fn checked(max: &Integer, algorithm: Algorithm, most: u64, what: &str) -> Result<u32> {
    let least = u64::from(algorithm.least_denominator());
    max.to_u32().filter(|&max| (least..=most).contains(&u64::from(max))).ok_or_else(|| {
        Error::Limit(format!(
            "{what} needs N from {least} to {most}; for a larger N, take a sample or use the limit laws"
        ))
    })
}

/// The two sums over an exact histogram.
fn exact_sums(histogram: &Histogram) -> Sums {
    let mut sums = [Rational::new(), Rational::new()];
    for bin in histogram.bins() {
        let term = bin.value().clone() * bin.count();
        sums[0] += &term;
        sums[1] += term * bin.value();
    }
    Sums::Exact(sums)
}

/// The binned histogram, and the two sums or the counts that give them.
fn count_digits(tree: Tree, cost: &Cost, workers: &Workers) -> Result<(Histogram, Sums)> {
    let pricer = Pricer::new(cost, 128)?;
    let prices: Result<Vec<_>> = tree.prices(Ok(0.0), |digit| pricer.approx(digit));
    let (counts, histogram) = PairCounts::new(tree, &prices?, workers)?;
    let exact: Option<Vec<_>> = tree.prices(Some(0.into()), |digit| cost.rational(digit));
    let sums = match exact {
        Some(prices) => Sums::Exact(counts.sums(&prices, Rational::from)),
        None => Sums::Counts(counts.into()),
    };
    Ok((histogram, sums))
}

impl fmt::Debug for Census {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Census")
            .field("of", &self.tree)
            .field("cost", &self.cost)
            .field("histogram", &self.histogram)
            .finish_non_exhaustive()
    }
}

/// Writes the parameters, the histogram, and the two sums if they are exact.
#[cfg(feature = "serde")]
impl serde::Serialize for Census {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let text = |x: Option<Rational>| x.map(|x| x.to_string());
        let mut fields = to.serialize_struct("Census", 8)?;
        fields.serialize_field("algorithm", &self.algorithm())?;
        fields.serialize_field("cost", &self.cost.to_string())?;
        fields.serialize_field(
            if self.is_fixed { "denominator" } else { "max" },
            &self.max(),
        )?;
        fields.serialize_field("pairs", &self.pairs())?;
        fields.serialize_field("count", &self.count())?;
        fields.serialize_field("sum", &text(self.exact_sum()))?;
        fields.serialize_field("sum_of_squares", &text(self.exact_sum_of_squares()))?;
        fields.serialize_field("histogram", &self.histogram)?;
        fields.end()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn a_census_reports_progress_and_can_be_cancelled() {
        for cost in [Cost::steps(), Cost::log()] {
            let one_thread = rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .build()
                .unwrap();
            let count = |max: u32, control: &Control| {
                one_thread
                    .install(|| Census::watched(Algorithm::Odd, &cost, max, Pairs::All, control))
            };
            let seen = Arc::new(Mutex::new(Vec::new()));
            let (notes, mut control) = (seen.clone(), Control::default());
            control.callback = Some(Arc::new(move |done| {
                notes.lock().unwrap().push(done.fraction())
            }));
            count(2000, &control).unwrap();
            let seen = seen.lock().unwrap().clone();
            assert!(seen.is_sorted() && seen[seen.len() - 1] > 0.99);
            control.cancellation.cancel();
            assert_eq!(count(100_000, &control).unwrap_err(), Error::Cancelled);
        }
    }
}
