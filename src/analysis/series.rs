//! The Dirichlet series S(2s, w) = Σ v^(−2s) exp(w C(u, v)) over pairs.

use super::transfer::Transfer;
use crate::number::JetOrders;
use crate::pipeline::{Claim, SpectralProblem, target_bits};
use crate::{Error, IntoClosedForm, Pairs, Result, Value};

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
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        pairs: Pairs,
        digits: u32,
    ) -> Result<Value> {
        let s = s.into_closed_form()?;
        let w = w.into_closed_form()?;
        let bits = target_bits(digits)?;
        let point = self.point(&s, &w)?;
        self.system().require_algorithm()?;
        let [re_s, re_w] = [s.real_part(), w.real_part()];
        let mut pressure = self.pressure(&re_s, &re_w, 3)?;
        if pressure.number().may_be_zero() {
            pressure = self.pressure(&re_s, &re_w, digits)?;
        }
        let zeta_converges = (&re_s.ball(2 * bits + 64).mul_2exp(1) + -1).is_positive();
        if !(-&**pressure.number()).is_positive() || (pairs == Pairs::All && !zeta_converges) {
            return Err(Error::Diverges(
                "S(2s, w) needs Re s > σ(Re w), and on all pairs Re s > 1/2 too; choose a larger s"
                    .into(),
            ));
        }
        let request = self.request()?.at(point, JetOrders::POINT);
        let target = request.target(digits)?.for_nonzero();
        self.run(|| {
            let problem = SpectralProblem::new(request, &Claim::Invertible, bits)?;
            target.value(|bits| problem.discretise(bits)?.dirichlet_series(pairs))
        })
    }
}
