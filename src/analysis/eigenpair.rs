//! Eigenvalues of any rank, with their eigenfunctions f(x) = |φ′(x)|^s g(φ(x)).

use super::Transfer;
use super::site::{Mode, SpectralProblem};
use super::transfer::target_bits;
use crate::certify::Claim;
use crate::collocation::chebyshev;
use crate::model::Mobius;
use crate::number::{Ball, Jet, JetOrders, Linear, Mag, MultiIndex};
use crate::operator::Point;
use crate::solve::Errors;
use crate::{Error, IntoExact, Result, Value, limits};
use rug::Rational;
use std::ops::{Range, RangeInclusive};

/// The bits by which an eigenfunction may fall below its largest value and still give all its digits.
const DEPTH_BITS: i64 = 32;

/// An eigenvalue, its rank, and its eigenfunction.
///
/// The eigenfunction is 1 at 0, or at the left end if 0 is outside the interval. Where it nearly
/// vanishes there, it is 1 at the right end, or failing that at the middle.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let h = Transfer::new(System::standard(), Cost::steps());
/// let wirsing = h.eigenpair(1, 0, 2, 10)?;
/// assert_eq!(wirsing.value().to_string(), "-0.3036630029");
/// // The first eigenfunction is 1/(1 + x).
/// assert_eq!(h.eigenfunction(1, 0, 5)?.at("1/4")?.to_string(), "0.80000");
/// # Ok::<(), ruelle::Error>(())
/// ```
///
/// Serde writes the eigenvalue and its ranks, without the eigenfunction.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Eigenpair {
    value: Value,
    rank: usize,
    #[cfg_attr(feature = "serde", serde(rename = "tied_ranks"))]
    tied: RangeInclusive<usize>,
    #[cfg_attr(feature = "serde", serde(skip))]
    function: Series,
    /// What the series is divided by.
    #[cfg_attr(feature = "serde", serde(skip))]
    divisor: Ball,
    #[cfg_attr(feature = "serde", serde(skip))]
    interval: [Rational; 2],
}

/// An eigenfunction before it is normalised.
#[derive(Clone, Debug)]
struct Series {
    coefficients: Vec<Ball>,
    error: Mag,
    s: Ball,
    to_t: Mobius,
}

/// φ(x) and the jet of |φ′(x)|^s, for an x of the interval.
pub(crate) fn chart(to_t: &Mobius, x: &Rational, s: &Ball, orders: JetOrders) -> (Ball, Jet) {
    let [t, slope] =
        [to_t.at(x), to_t.slope(x)].map(|y| Ball::new(s.precision(), y.unwrap_or_default()));
    (t, Linear::s(s).scaled(&slope.abs().ln()).exp(orders))
}

impl Series {
    fn new(site: &SpectralProblem, mode: &Mode) -> Self {
        let (function, precision) = (&mode.eigenjet.function, mode.value().precision());
        Self {
            coefficients: function
                .vectors
                .vector(MultiIndex::ZERO)
                .to_balls(precision),
            error: function.error(MultiIndex::ZERO),
            s: site.point.s.ball(precision),
            to_t: site.transfer.conjugate.to_t.clone(),
        }
    }

    fn at(&self, x: &Rational) -> Ball {
        let (t, factor) = chart(&self.to_t, x, &self.s, JetOrders::POINT);
        chebyshev::evaluate(&self.coefficients, &t)
            .to_disc()
            .widened(self.error)
            * factor.value()
    }

    /// About the distance from the nearest multiple of `other`.
    fn approx_distance(&self, other: &Self) -> Mag {
        let zero = Ball::zero(2);
        let pair =
            |k: usize| [self, other].map(|series| series.coefficients.get(k).unwrap_or(&zero));
        let pairs = (0..self.coefficients.len().max(other.coefficients.len())).map(pair);
        let largest = pairs.clone().max_by_key(|[own, _]| own.size().exponent());
        largest.map_or(Mag::INFINITY, |[own, theirs]| {
            let ratio = own / theirs;
            pairs
                .map(|[own, theirs]| (own - theirs * &ratio).above())
                .sum()
        })
    }
}

impl Eigenpair {
    /// The eigenvalue.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The place of the eigenvalue by falling modulus, from 1.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The ranks of all eigenvalues whose modulus cannot be told from this one's, such as a complex
    /// conjugate. Among them, the order is by falling imaginary part and then real part.
    pub fn tied_ranks(&self) -> RangeInclusive<usize> {
        self.tied.clone()
    }

    /// The eigenfunction at a point of the interval. Very near a zero, the digits may not be reached.
    pub fn at(&self, x: impl IntoExact) -> Result<Value> {
        let (x, [lo, hi]) = (x.into_exact()?.into_real()?, &self.interval);
        if x < *lo || x > *hi {
            return Err(Error::Limit(format!(
                "the point lies outside the interval; choose it from {lo} to {hi}"
            )));
        }
        let y = self.function.at(&x) / &self.divisor;
        let y = if self.value.is_real() {
            y.real_part()
        } else {
            y
        };
        Value::new(y, self.value.digits(), self.value.status().clone())
    }

    /// The ends of the interval on which the eigenfunction can be evaluated.
    pub fn interval(&self) -> [Rational; 2] {
        self.interval.clone()
    }
}

impl Transfer {
    /// The dominant eigenvalue with its eigenfunction.
    pub fn eigenfunction(
        &self,
        s: impl IntoExact,
        w: impl IntoExact,
        digits: u32,
    ) -> Result<Eigenpair> {
        let pair = self.eigenpair(s, w, 1, digits)?;
        if *pair.tied.end() > 1 {
            return Err(Error::Tie("no eigenvalue is dominant, as the largest tie in modulus; ask for the spectrum, or move s or w".into()));
        }
        Ok(pair)
    }

    /// The eigenpair of one rank, counted from 1 by falling modulus. The rank is proved with the value.
    pub fn eigenpair(
        &self,
        s: impl IntoExact,
        w: impl IntoExact,
        rank: usize,
        digits: u32,
    ) -> Result<Eigenpair> {
        limits::check("the rank", rank, 1..=limits::EIGENVALUES)?;
        Ok(self
            .eigenpairs(self.point(s, w)?, rank - 1..rank, digits)?
            .swap_remove(0))
    }

    /// The first `count` eigenpairs, by falling modulus. Eigenvalues that cannot be split are
    /// reported as a cluster, in an [`Error::Tie`].
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let pairs = Transfer::new(System::standard(), Cost::steps()).spectrum(1, 0, 3, 4)?;
    /// assert_eq!(pairs[2].value().to_string(), "0.1009");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn spectrum(
        &self,
        s: impl IntoExact,
        w: impl IntoExact,
        count: usize,
        digits: u32,
    ) -> Result<Vec<Eigenpair>> {
        limits::check("the number of eigenvalues", count, 1..=limits::EIGENVALUES)?;
        self.eigenpairs(self.point(s, w)?, 0..count, digits)
    }

    /// The eigenfunction at (1, 0), scaled to have integral 1: the invariant density of a system
    /// whose branches tile the interval.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let gauss = Transfer::new(System::standard(), Cost::steps()).invariant_density(10)?;
    /// assert_eq!(gauss.at(0)?.to_string(), "1.442695041");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn invariant_density(&self, digits: u32) -> Result<Eigenpair> {
        let mut pair = self.eigenfunction(1, 0, digits)?;
        let Series {
            coefficients,
            error,
            s,
            ..
        } = &pair.function;
        pair.divisor = self.lebesgue(s.precision()).integral(coefficients, *error);
        Ok(pair)
    }

    fn eigenpairs(
        &self,
        point: Point,
        places: Range<usize>,
        digits: u32,
    ) -> Result<Vec<Eigenpair>> {
        self.run(|| {
            let site = SpectralProblem::new(
                self,
                point,
                JetOrders::POINT,
                Claim::Places(places.clone()),
                target_bits(digits)?,
            )?;
            let mut found: Vec<(Series, Range<usize>)> = Vec::new();
            let mut goal = site.goal(digits)?;
            goal.loss += DEPTH_BITS as u32;
            let balls = goal.reach(|bits| {
                let (first, modes) = site.modes(&site.discretise(bits)?)?;
                let wanted = &modes[places.start - first..places.end - first];
                let before = std::mem::take(&mut found);
                found = wanted
                    .iter()
                    .map(|mode| (Series::new(&site, mode), mode.places.clone()))
                    .collect();
                if goal.errors == Errors::Unknown {
                    for ((series, _), (rough, _)) in found.iter_mut().zip(&before) {
                        series.error += series.approx_distance(rough).shifted(2);
                    }
                }
                // The error of each function is made to meet the goal too, on a value of size 1.
                let gauge =
                    |series: &Series| Ball::new(2, 1).widened(series.error.shifted(DEPTH_BITS));
                Ok(wanted
                    .iter()
                    .zip(&found)
                    .flat_map(|(mode, (series, _))| [mode.value().clone(), gauge(series)])
                    .collect())
            })?;
            let pair = |((place, found), balls): ((usize, _), &[Ball])| {
                let (mut function, tied): (Series, Range<usize>) = found;
                function.error = balls[1].radius().shifted(-DEPTH_BITS);
                let (value, interval) = (
                    Value::new(balls[0].clone(), digits, self.status())?,
                    self.system().interval().clone(),
                );
                let divisor = anchor(&function, &interval);
                Ok(Eigenpair {
                    value,
                    rank: place + 1,
                    tied: tied.start + 1..=tied.end,
                    function,
                    divisor,
                    interval,
                })
            };
            places
                .clone()
                .zip(found)
                .zip(balls.chunks(2))
                .map(pair)
                .collect()
        })
    }
}

/// The value of an eigenfunction at the point where it is to be 1.
fn anchor(series: &Series, [lo, hi]: &[Rational; 2]) -> Ball {
    let origin = if *lo <= 0 && *hi >= 0 {
        Rational::new()
    } else {
        lo.clone()
    };
    let values = [origin, hi.clone(), (lo.clone() + hi) / 2].map(|x| series.at(&x));
    // The coefficients have norm about 1, so this compares g at the point with its largest value.
    let sound =
        |value: &&Ball| value.radius() * Mag::two_to(-DEPTH_BITS / 2) < value.size() * series.error;
    values.iter().find(sound).unwrap_or(&values[0]).clone()
}
