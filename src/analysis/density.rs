//! The density of the starting point of real trajectories, and the constant terms that it gives:
//! the derivatives of V(w) = log ∫ P_{1,w} f.

use super::site::{Discretised, Mode, SpectralProblem};
use crate::formula::Expr;
use crate::number::{Ball, Jet, JetOrders, Mag, MultiIndex};
use crate::operator::{Ellipse, UnitMobius};
use crate::solve::approx_projection;
use crate::{Error, Result};
use num_complex::Complex64;
use std::{fmt, str::FromStr};

/// A start density, as a formula in x that is analytic on the interval. It need not have integral 1.
///
/// Formulas use `+ - * / ^`, `sqrt`, `ln`, `exp`, `sin`, `cos`, `pi`, `e` and `phi`. The default is
/// the uniform density.
///
/// ```
/// use ruelle::{Constant, Cost, System, Transfer};
///
/// // Started from the invariant density, the mean has no constant term.
/// let h = Transfer::new(System::standard(), Cost::log()).with_density("1/(1+x)".parse()?);
/// assert_eq!(h.constant(Constant::EtaHat, 10)?.to_string(), "0");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Density(Expr);

impl Default for Density {
    fn default() -> Self {
        Self(Expr::Number(1.into()))
    }
}

impl FromStr for Density {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let formula = Expr::parse(text)?;
        formula.ball(53, Some(&Ball::zero(53)))?;
        Ok(Self(formula))
    }
}

impl fmt::Display for Density {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Density {
    /// The density in t, up to a constant: f(x(t)) / (1 + ct)².
    fn at(&self, to_x: &UnitMobius, t: &Ball) -> Result<Ball> {
        let below = &(Ball::new(t.precision(), &to_x.c) * t) + 1;
        Ok(self.0.ball(t.precision(), Some(&to_x.at_ball(t)))? / below.powi(2))
    }

    /// A bound over the part of an ellipse in the square of that centre and half-side. It is finite
    /// only if the formula is analytic on discs that cover it.
    fn sup(
        &self,
        to_x: &UnitMobius,
        ellipse: &Ellipse,
        centre: Complex64,
        half: f64,
        depth: u32,
    ) -> Result<Mag> {
        let nearest = |x: f64| crate::number::Interval::point((x.abs() - half).max(0.0));
        if ((nearest(centre.re) / ellipse.major).square()
            + (nearest(centre.im) / ellipse.minor).square())
        .lo > 1.0
        {
            return Ok(Mag::ZERO);
        }
        let bound = self
            .at(
                to_x,
                &Ball::from_complex64(53, centre)
                    .to_disc()
                    .widened(Mag::new(1.5 * half)),
            )?
            .above();
        if depth == 0 || (bound.is_finite() && half <= ellipse.major.lo / 4.0) {
            return Ok(bound);
        }
        let mut quarters = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
            .into_iter()
            .map(|(x, y)| centre + Complex64::new(x, y) * half / 2.0);
        quarters.try_fold(Mag::ZERO, |most, centre| {
            Ok(if most.is_finite() {
                most.max(self.sup(to_x, ellipse, centre, half / 2.0, depth - 1)?)
            } else {
                most
            })
        })
    }

    /// Refuses a formula that is not analytic on the interval, or is seen to be negative.
    fn check(&self, to_x: &UnitMobius) -> Result<()> {
        const SAMPLES: i32 = 256;
        let samples: Vec<Ball> = (-SAMPLES..=SAMPLES)
            .map(|k| self.at(to_x, &Ball::new(64, f64::from(k) / f64::from(SAMPLES))))
            .collect::<Result<_>>()?;
        if samples.iter().any(|y| (-y).is_positive()) || !samples.iter().any(Ball::is_positive) {
            return Err(Error::Hypothesis(format!(
                "the density {self} is not positive on the interval; choose one that is"
            )));
        }
        if !self
            .sup(to_x, &Ellipse::new(1.01), Complex64::ZERO, 2.0, 12)?
            .is_finite()
        {
            return Err(Error::Hypothesis(format!(
                "the density {self} has a singularity on or very near the interval; choose an analytic one"
            )));
        }
        Ok(())
    }
}

impl SpectralProblem<'_> {
    /// The jet of V(w) at (1, 0), up to its constant term.
    pub fn real_intercept(&self, at: &Discretised, mode: &Mode, order: usize) -> Result<Jet> {
        let (transfer, precision) = (self.transfer, at.operator.sizes().precision());
        let (density, to_x, orders) = (
            &transfer.density,
            &transfer.conjugate.to_x,
            self.computed(JetOrders::in_w(order)),
        );
        density.check(to_x)?;
        let u = at.operator.sample(|t| density.at(to_x, t))?;
        // The sides of the squares are powers of 2, so that their centres are exact.
        let cover = |ellipse: &Ellipse| {
            density.sup(
                to_x,
                ellipse,
                Complex64::ZERO,
                Mag::two_to(Mag::new(ellipse.major.hi).exponent()).to_f64(),
                9,
            )
        };
        let error = at
            .bounds
            .interpolation(&u, MultiIndex::ZERO, &|ellipse, _| cover(ellipse))?;
        let guess = approx_projection(
            &at.operator,
            &mode.guess,
            mode.seed.as_deref(),
            std::slice::from_ref(&u),
            orders,
            &transfer.control,
        )?;
        let amplitude = mode.eigenjet.projection(&*at.bounds, &guess, &[(u, error)]);
        let g = &mode.eigenjet.function;
        let integral = Jet::from_fn(orders, |order| {
            transfer
                .lebesgue(precision)
                .integral(&g.vectors.vector(order).to_balls(precision), g.error(order))
        });
        Ok(self
            .real_if_due(&(&amplitude * &integral))
            .ln()
            .with_orders(JetOrders::in_w(order)))
    }
}
