//! The Dirichlet series S(2s, w) = Σ v^(−2s) exp(w C(u, v)) over pairs, and its residue at σ(w).
//!
//! The last digit of an expansion has the sign +, and one digit with that sign, the tie, can be last
//! only after a sign −. With f = (I − H)⁻¹ 1, H₊ the part of H with the sign +, and h the branch of
//! the tie,
//!
//! ```text
//! S = H₊f(0) − exp(w c(h)) |h′(0)|^s H₊f(h(0)).
//! ```
//!
//! The standard algorithm never ends in its tie, not even at once, so there f stands for H₊f.

use super::Transfer;
use super::eigenpair::chart;
use super::site::{Discretised, Mode, SpectralProblem};
use super::transfer::target_bits;
use crate::certify::{Claim, Function};
use crate::collocation::{Collocation, chebyshev};
use crate::kernel::Vector;
use crate::number::{Ball, Jet, JetOrders, Linear, Mag, MultiIndex};
use crate::operator::{IntervalMobius, JetImage, OperatorSpec};
use crate::solve::{approx_projection, approx_solve};
use crate::zeta::ZetaSum;
use crate::{Algorithm, Digit, Error, Exact, IntoExact, Pairs, Result, Sign, Value};
use rug::Rational;

impl Transfer {
    /// The Dirichlet series S(2s, w). It converges for Re s > σ(Re w), and is refused elsewhere.
    ///
    /// ```
    /// # use ruelle::{Cost, Pairs, System, Transfer};
    /// // At w = 0 it is the sum of (v − 1)/v⁴, which is ζ(3) − ζ(4).
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.dirichlet(2, 0, Pairs::All, 8)?.to_string(), "0.11973367");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn dirichlet(
        &self,
        s: impl IntoExact,
        w: impl IntoExact,
        pairs: Pairs,
        digits: u32,
    ) -> Result<Value> {
        let (s, w, bits) = (s.into_exact()?, w.into_exact()?, target_bits(digits)?);
        let point = self.point(&s, &w)?;
        self.algorithm()?;
        let [re_s, re_w] = [&s, &w].map(|z| Exact::from(z.re().clone()));
        let pressure =
            self.pressure(&re_s, re_w, 3)
                .and_then(|rough| match rough.ball().may_be_zero() {
                    true => self.pressure(&re_s, w.re().clone(), digits),
                    false => Ok(rough),
                })?;
        if !(-pressure.ball()).is_positive() || (pairs == Pairs::All && *s.re() <= 0.5) {
            return Err(Error::Diverges(
                "S(2s, w) needs Re s > σ(Re w), and on all pairs Re s > 1/2 too; choose a larger s"
                    .into(),
            ));
        }
        self.run(|| {
            let site =
                SpectralProblem::new(self, point, JetOrders::POINT, Claim::Invertible, bits)?;
            Ok(self
                .values(digits, |bits| Ok(vec![site.series(bits, pairs)?]))?
                .swap_remove(0))
        })
    }

    /// The algorithm on integers that the system comes from.
    pub(crate) fn algorithm(&self) -> Result<Algorithm> {
        self.system().algorithm().ok_or_else(|| {
            Error::Unsupported("this needs an algorithm on integers; choose the standard, centered or odd system, with all its quotients".into())
        })
    }
}

impl SpectralProblem<'_> {
    fn series(&self, bits: u32, pairs: Pairs) -> Result<Ball> {
        let (at, control) = (self.discretise(bits)?, &self.transfer.control);
        let (one, (u, error)) = (
            Ball::new(at.operator.sizes().precision(), 1),
            self.unit(&at)?.swap_remove(0),
        );
        let (f, _) = approx_solve(&at.operator, &one, None, &u, |done| {
            control.report("summing the series", done)
        })?;
        let inverse = self
            .certificate()
            .map_or(Some(Mag::ONE + f.size() / u.size()), |certificate| {
                certificate.inverse()
            });
        let mut guess = JetImage::new(&at.operator, JetOrders::POINT);
        guess.push(&at.operator, f);
        let f = Function::solution(
            &*at.bounds,
            guess,
            (&u, error),
            inverse.unwrap_or(Mag::INFINITY),
        );
        let sum = &self.final_step(&at, &f, JetOrders::POINT)?
            * &self.zeta(pairs, JetOrders::POINT, one.precision());
        Ok(self.real_if_due(&sum).value().clone())
    }

    /// The jet in (s, w) of the residue of S on coprime pairs, to be read on the curve s = σ(w).
    /// There (I − H)⁻¹ has the residue P / (−λ_s).
    pub fn residue(&self, at: &Discretised, mode: &Mode, order: usize) -> Result<Jet> {
        let (orders, unit) = (JetOrders::full(order), self.unit(at)?);
        let interpolants: Vec<Vector> = unit.iter().map(|(u, _)| u.clone()).collect();
        let guess = approx_projection(
            &at.operator,
            &mode.guess,
            mode.seed.as_deref(),
            &interpolants,
            self.computed(orders),
            &self.transfer.control,
        )?;
        let amplitude = mode
            .eigenjet
            .projection(&*at.bounds, &guess, &unit)
            .with_orders(orders);
        let slope = self.lambda(mode).in_s().with_orders(orders).map(|x| -x);
        Ok(self.real_if_due(
            &(&(&amplitude * &self.final_step(at, &mode.eigenjet.function, orders)?)
                * &slope.recip()),
        ))
    }

    /// The jet in w of V = log(E/σ), where E is the residue along `path` = σ(w + dw) − σ(w).
    pub fn intercept(&self, residue: &Jet, path: &Jet, pairs: Pairs) -> Jet {
        let (orders, precision) = (residue.orders(), residue.precision());
        let s = Linear::s(&self.point.s.ball(precision)).jet(orders);
        (&(residue * &self.zeta(pairs, orders, precision)) * &s.recip())
            .along(path)
            .ln()
    }

    /// All pairs are the multiples of the coprime ones, which multiplies S by ζ(2s).
    fn zeta(&self, pairs: Pairs, orders: JetOrders, precision: u32) -> Jet {
        match pairs {
            Pairs::All => ZetaSum::riemann(
                Linear::s(&self.point.s.ball(precision)).scaled(&Ball::new(2, 2)),
                JetOrders::in_s(orders.most.s()),
            )
            .with_orders(orders),
            Pairs::Coprime => Jet::constant(orders, Ball::new(precision, 1)),
        }
    }

    /// A jet of something that is real when s and w are.
    pub fn real_if_due(&self, jet: &Jet) -> Jet {
        if self.point.is_real() {
            jet.map(|x| x.clone().real_part())
        } else {
            jet.clone()
        }
    }

    /// The orders in s of the function 1 of x, each with the error of its interpolant.
    fn unit(&self, at: &Discretised) -> Result<Vec<(Vector, Mag)>> {
        let to_x = IntervalMobius::new(&self.transfer.conjugate.to_x);
        let bounded = |(i, u): (usize, Vector)| {
            let error =
                at.bounds
                    .interpolation(&u, MultiIndex::in_s(i), &|ellipse, polydisc| {
                        Ok(to_x.log_weight(ellipse, polydisc).exp_above())
                    })?;
            Ok((u, error))
        };
        at.operator
            .unit(&self.problem()?)
            .into_iter()
            .enumerate()
            .map(bounded)
            .collect()
    }

    /// The functional that turns f into S.
    fn final_step(&self, at: &Discretised, f: &Function, orders: JetOrders) -> Result<Jet> {
        let (algorithm, computed, precision) = (
            self.transfer.algorithm()?,
            self.computed(orders),
            at.operator.sizes().precision(),
        );
        let restricted;
        let mut positive = f;
        if algorithm != Algorithm::Standard {
            let system = self.transfer.conjugate.with_sign(Sign::Plus);
            let problem = OperatorSpec {
                system: &system,
                ..self.problem()?
            };
            restricted = f.under(
                &Collocation::new(
                    &problem,
                    at.operator
                        .sizes()
                        .for_part(&self.transfer.conjugate, Sign::Plus),
                )?,
                computed,
            );
            positive = &restricted;
        }
        let [s, w] = [&self.point.s, &self.point.w].map(|z| z.ball(precision));
        let evaluate = |x: &Rational, series: &dyn Fn(MultiIndex) -> (Vec<Ball>, Mag)| {
            let (t, factor) = chart(&self.transfer.conjugate.to_t, x, &s, computed);
            let term = |(coefficients, error): (Vec<Ball>, Mag)| {
                chebyshev::evaluate(&coefficients, &t)
                    .to_disc()
                    .widened(error)
            };
            &Jet::from_fn(computed, |order| term(series(order))) * &factor
        };
        let image = |order| {
            (
                positive.vectors.image(order).to_balls(precision),
                positive.image_error(&*at.bounds, order),
            )
        };
        let tie: u32 = if algorithm == Algorithm::Centered {
            2
        } else {
            1
        };
        let before_tie = match algorithm {
            Algorithm::Standard => evaluate(&1.into(), &|order| {
                (f.vectors.vector(order).to_balls(precision), f.error(order))
            })
            .with_orders(orders),
            _ => self.lifted(&evaluate(&(1, tie).into(), &image), orders),
        };
        let cost = self
            .transfer
            .costs()?
            .at(&Digit::new(tie, Sign::Plus), precision);
        let weight = Linear::w(&w)
            .scaled(&cost)
            .plus(&Linear::s(&s), &-Ball::new(precision, tie * tie).ln())
            .exp(orders);
        Ok(&self.lifted(&evaluate(&0.into(), &image), orders) - &(&weight * &before_tie))
    }
}
