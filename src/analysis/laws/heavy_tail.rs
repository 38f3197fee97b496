//! The limit laws of large costs: Fréchet's for the largest quotient, and Landau's for their sum.
//!
//! A run has about b/x quotients above x, where b = τ log N. Their number is nearly Poisson's, so none
//! is above x with the probability exp(−b/x). Under the Gauss measure, one quotient has
//!
//! ```text
//! E exp(itm) = 1 − it (log(−it) + γ)/log 2 + o(t),
//! ```
//!
//! with Euler's γ. So the sum is b (Z + log b − γ), where E exp(itZ) = exp(−π|t|/2 − it log |t|).

use super::coefficients::with_spare;
use super::distribution::require_law_size;
use super::statement::{Regime, Statement};
use crate::analysis::transfer::Transfer;
use crate::certify::Bounded;
use crate::number::Ball;
use crate::{Algorithm, Constant, Error, IntoSize, Result, Value};
use std::f64::consts::PI;

/// The intervals of Simpson's rule for Landau's law.
const INTERVALS: u32 = 600;

/// The law of a total that its largest quotient dominates, from [`Transfer::heavy_tail`].
///
/// It is **asymptotic in N**, with an error that falls only like a power of 1/log N, and comes in double
/// precision. Coprime pairs and all pairs have the same law.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let law = Transfer::new(System::standard(), Cost::largest()).heavy_tail("2^1024", 10)?;
/// let log_size = 1024.0 * 2f64.ln();
/// assert!((law.cdf(2.0 * log_size) - 0.544).abs() < 0.001);
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HeavyTail {
    location: Option<Value>,
    scale: Value,
    statement: Statement,
}

impl Transfer {
    /// The asymptotic law of the largest quotient, of the sum of the quotients, or of the steps of the
    /// subtractive algorithm or that by excess, on the pairs up to `max`.
    pub fn heavy_tail(&self, max: impl IntoSize, digits: u32) -> Result<HeavyTail> {
        let (size, regime) = (max.into_size()?, self.regime()?);
        require_law_size(&size)?;
        let is_sum = regime == Regime::Sum;
        let Some(statement) = self.statement(Constant::TailCoefficient) else {
            return Err(Error::Unsupported(
                "this total has no heavy tail; ask for its distribution, or choose the cost largest or m of an algorithm".into(),
            ));
        };
        if is_sum
            && matches!(
                self.system().algorithm(),
                Some(Algorithm::Centered | Algorithm::Odd)
            )
        {
            return Err(Error::Unsupported(
                "the centre of the stable law is derived only for standard quotients; choose the standard system, or ask for the constants".into(),
            ));
        }
        let tau = self.tail_coefficient(with_spare(digits.max(17))?)?;
        let precision = tau.precision().max(64);
        let scale = tau * Bounded::exact(precision, &size.max).ln();
        let euler = Ball::new(precision, rug::float::Constant::Euler);
        let location = is_sum.then(|| Value::new(scale.ln().plus(&-euler) * &scale, digits));
        Ok(HeavyTail {
            location: location.transpose()?,
            scale: Value::new(scale, digits)?,
            statement: statement.at(&size),
        })
    }
}

impl HeavyTail {
    /// The scale b = τ log N.
    pub fn scale(&self) -> &Value {
        &self.scale
    }

    /// For a sum, the location b (log b − γ) of its stable law.
    pub fn location(&self) -> Option<&Value> {
        self.location.as_ref()
    }

    /// The law in words, as a theorem or a conjecture.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// The probability that the total is at most `x`.
    pub fn cdf(&self, x: f64) -> f64 {
        self.at(x)[0]
    }

    /// The smooth curve that a histogram of the total follows, in probability per unit of cost.
    pub fn density(&self, x: f64) -> f64 {
        self.at(x)[1]
    }

    /// The x at which [`cdf`](Self::cdf) reaches `p`. It is NaN unless 0 < p < 1.
    pub fn quantile(&self, p: f64) -> f64 {
        if !(p > 0.0 && p < 1.0) {
            return f64::NAN;
        }
        let (location, scale) = self.doubles();
        let total = |t: f64| location + scale * t.sinh();
        total(crossing([-40.0, 40.0], |t| self.cdf(total(t)) < p))
    }

    fn doubles(&self) -> (f64, f64) {
        let location = self.location.as_ref().map_or(0.0, Value::to_f64);
        (location, self.scale.to_f64())
    }

    /// The distribution function and the density.
    fn at(&self, x: f64) -> [f64; 2] {
        let (location, scale) = self.doubles();
        let z = (x - location) / scale;
        let [cdf, density] = match self.location {
            _ if z.is_nan() => [z; 2],
            Some(_) => landau(z.clamp(-100.0, 1e12)),
            None if z < 1e-3 => [0.0; 2],
            None => [1.0, z.powi(-2)].map(|factor| factor * (-z.recip()).exp()),
        };
        [cdf, density / scale]
    }
}

/// The point of an interval at which `is_below` turns false, by bisection.
fn crossing([mut lo, mut hi]: [f64; 2], is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..56 {
        let middle = (lo + hi) / 2.0;
        *(if is_below(middle) { &mut lo } else { &mut hi }) = middle;
    }
    hi
}

/// Landau's distribution function and density, from Zolotarev's integral
///
/// ```text
/// F(z) = (1/π) ∫₀^π exp(−V(θ) e^−z) dθ,   V(θ) = (θ/sin θ) exp(−θ cot θ).
/// ```
///
/// V rises with θ. So the integrand is 1 up to some θ and 0 past another, to double precision.
fn landau(z: f64) -> [f64; 2] {
    let exponent = |theta: f64| (theta / theta.sin()).ln() - theta / theta.tan() - z;
    let [lo, hi] = [-36.0, 6.0].map(|level| crossing([0.0, PI], |theta| exponent(theta) < level));
    let (step, mut sums) = ((hi - lo) / f64::from(INTERVALS), [lo, 0.0]);
    for k in 0..=INTERVALS {
        let rate = exponent(lo + step * f64::from(k)).min(6.0).exp();
        let weight = if k % INTERVALS == 0 {
            1
        } else {
            2 + 2 * (k % 2)
        };
        let term = f64::from(weight) * step / 3.0 * (-rate).exp();
        sums = [sums[0] + term, sums[1] + term * rate];
    }
    sums.map(|sum| sum / PI)
}

/// The characteristic function inverts to the density (1/π) ∫₀^∞ exp(−t log t − zt) sin πt dt.
#[test]
fn landau_s_density_is_his_integral() {
    for z in [-2.0, -0.2, 1.0, 7.0, 60.0] {
        let term = |t: f64| (-t * t.ln() - z * t).exp() * (PI * t).sin();
        let integral: f64 = (1..400_000).map(|k| term(f64::from(k) * 1e-4) * 1e-4).sum();
        assert!((landau(z)[1] - integral / PI).abs() < 1e-7, "{z}");
        let slope = (landau(z + 1e-3)[0] - landau(z - 1e-3)[0]) / 2e-3;
        assert!((slope - integral / PI).abs() < 1e-6, "{z}");
    }
    assert!(landau(-10.0)[0] < 1e-15 && (landau(1e6)[0] - (1.0 - 1e-6)).abs() < 1e-9);
}
