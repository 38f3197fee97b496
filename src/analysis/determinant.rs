//! The Fredholm determinant det(I − z H_{s,w}), continued in s. It is estimated.

use super::transfer::Transfer;
use crate::formula::height;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::Parameter;
use crate::pipeline::{determinant, determinant_zero};
use crate::{ClosedForm, Error, IntoClosedForm, Result, Value};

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
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        z: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        let (s, w, z) = (s.into_closed_form()?, w.into_closed_form()?, multiplier(z)?);
        let point = self.point(&s, &w)?;
        self.refuse_pole(&s, &w)?;
        let request = self.request()?.at(point, JetOrders::POINT);
        self.run(|| determinant(&request, &z, digits))
    }

    /// The zero in s of det(I − z H_{s,0}) that the secant method finds from `near`.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // The first Maass cusp form of the modular group.
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.zero("0.5+9.5i", -1, 6)?.to_string(), "0.50000 + 9.53370i");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zero(
        &self,
        near: impl IntoClosedForm,
        z: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        let (near, z) = (near.into_closed_form()?, multiplier(z)?);
        let request = self.request()?.at(self.point(&near, 0)?, JetOrders::POINT);
        self.refuse_pole(&near, &0.into_closed_form()?)?;
        self.run(|| determinant_zero(&request, &z, digits))
    }

    /// The zeta sums have poles where 2s − γw is an integer up to 1, unless a binary length moves them.
    fn refuse_pole(&self, s: &ClosedForm, w: &ClosedForm) -> Result<()> {
        let costs = &self.weighted()?.costs;
        // Enough bits to tell a rational exponent from an integer.
        let precision = 256 + 4 * (s.height() + w.height() + height(costs.per_log())) as u32;
        let w = w.ball(precision);
        let exponent = s.ball(precision).shifted(1) - &w * Ball::new(precision, costs.per_log());
        let nearest = Ball::new(precision, exponent.re().round_ref());
        if !self.system().families().is_empty()
            && (w.may_be_zero() || *costs.per_bit() == 0)
            && *nearest.re() <= 1
            && (exponent - nearest).may_be_zero()
        {
            return Err(Error::Pole(format!(
                "s = {s} is a pole of the continued operator, as are all points 1/2 apart below the edge of convergence; move s off it"
            )));
        }
        Ok(())
    }
}

fn multiplier(z: impl IntoClosedForm) -> Result<Parameter> {
    let z = Parameter::Exact(z.into_closed_form()?);
    if z.ball(64).size() > Mag::two_to(100) {
        return Err(Error::Limit(
            "|z| is limited to 1e30; choose a smaller z".into(),
        ));
    }
    Ok(z)
}
