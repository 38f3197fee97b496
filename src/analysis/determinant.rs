//! The Fredholm determinant det(I − z H_{s,w}), continued in s. It is estimated.

use super::Transfer;
use crate::certify::Plan;
use crate::collocation::Collocation;
use crate::kernel::{Vector, spread};
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::{Parameter, Point, SystemBounds};
use crate::solve::{AccuracyTarget, Errors, approx_determinant};
use crate::{Error, Exact, IntoExact, Result, Status, Value};

/// The largest matrix whose determinant is taken.
const MOST_COLUMNS: usize = 4096;

impl Transfer {
    /// det(I − z H_{s,w}), with H continued past the edge of convergence. Its poles are refused.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // 1 is an eigenvalue at s = 1.
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.determinant(1, 0, 1, 5)?.to_string(), "0");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn determinant(
        &self,
        s: impl IntoExact,
        w: impl IntoExact,
        z: impl IntoExact,
        digits: u32,
    ) -> Result<Value> {
        let (s, w, z) = (s.into_exact()?, w.into_exact()?, self.multiplier(z)?);
        let point = self.point(&s, &w)?;
        self.refuse_pole(&s, &w)?;
        self.run(|| self.compared(digits, |bits| self.approx_determinant(&point, &z, bits)))
    }

    pub(crate) fn multiplier(&self, z: impl IntoExact) -> Result<Parameter> {
        let z = Parameter::Exact(z.into_exact()?);
        if z.ball(64).size() > Mag::two_to(100) {
            return Err(Error::Limit(
                "|z| is limited to 1e30; choose a smaller z".into(),
            ));
        }
        Ok(z)
    }

    /// The zeta sums have poles where 2s − γw is an integer up to 1, unless a binary length moves them.
    pub(crate) fn refuse_pole(&self, s: &Exact, w: &Exact) -> Result<()> {
        let costs = self.costs()?;
        let exponent =
            |s: &rug::Rational, w: &rug::Rational| s.clone() * 2u32 - w.clone() * costs.per_log();
        let (re, im) = (exponent(s.re(), w.re()), exponent(s.im(), w.im()));
        if !self.conjugate.families.is_empty()
            && (w.is_zero() || *costs.per_bit() == 0)
            && im == 0
            && re.is_integer()
            && re <= 1
        {
            return Err(Error::Pole(format!(
                "s = {s} is a pole of the continued operator, as are all points 1/2 apart below the edge of convergence; move s off it"
            )));
        }
        Ok(())
    }

    /// A result whose error is estimated from two sizes.
    pub(crate) fn compared(
        &self,
        digits: u32,
        mut attempt: impl FnMut(u32) -> Result<Ball>,
    ) -> Result<Value> {
        let goal = AccuracyTarget {
            errors: Errors::Unknown,
            ..self.goal(digits)?
        };
        let ball = goal.reach(|bits| Ok(vec![attempt(bits)?]))?.swap_remove(0);
        Value::new(
            ball,
            digits,
            Status::Estimated("determinants are compared at two sizes, not bounded".into()),
        )
    }

    /// The trace of the matrix on n nodes is off by about (r/R)^n, if the branches map E_R into E_r.
    fn determinant_size(&self, point: &Point, bits: u32) -> Result<usize> {
        if !self.conjugate.analytic.is_empty() {
            return Ok(3 * bits as usize / 2);
        }
        // The geometry is the same where the series converges.
        let s = point.s.ball(64).to_complex64();
        let stand_in = Point::new(
            Exact::try_from(num_complex::Complex64::new(s.re.abs().max(1.0), s.im))?,
            0,
        );
        let problem = self.problem(&stand_in, JetOrders::POINT)?;
        let plan = Plan::new(
            &SystemBounds::new(problem.system, problem.costs),
            problem.system.decay,
            &problem.polydisc()?,
            bits,
        )?;
        Ok((0.85 * plan.columns_per_bit() * f64::from(bits)) as usize)
    }

    pub(crate) fn approx_determinant(
        &self,
        point: &Point,
        z: &Parameter,
        bits: u32,
    ) -> Result<Ball> {
        let bits = bits + z.ball(64).size().exponent().max(0) as u32;
        let size = self.determinant_size(point, bits)?.next_multiple_of(8);
        if size > MOST_COLUMNS {
            return Err(Error::Limit(format!(
                "the determinant needs a matrix of size {size}, and {MOST_COLUMNS} is the most; ask for fewer digits"
            )));
        }
        let problem = self.problem(point, JetOrders::POINT)?;
        let operator = Collocation::new(&problem, problem.load().for_determinant(bits, size))?;
        let (size, precision) = (operator.sizes().nodes, operator.sizes().precision());
        let (one, minus_z, accuracy) = (Ball::new(2, 1), -z.ball(precision), -i64::from(bits) - 24);
        let column = |k: usize| {
            self.control.check()?;
            let image = operator.approx_apply(&Vector::unit(k), operator.bits());
            Ok(
                Vector::combination(&[(&one, &Vector::unit(k)), (&minus_z, &image)], accuracy)
                    .padded(size),
            )
        };
        let columns = spread(size, usize::MAX, column)
            .into_iter()
            .collect::<Result<_>>()?;
        let determinant = approx_determinant(columns, accuracy, bits + 64, &self.control)?;
        let real = point.is_real() && minus_z.is_real();
        Ok(if real {
            determinant
        } else {
            determinant.to_disc()
        }
        .widened(Mag::two_to(-i64::from(bits))))
    }
}
