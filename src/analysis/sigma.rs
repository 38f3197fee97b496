//! σ(w) and its derivatives, and the Hausdorff dimension σ(0).

use super::Transfer;
use super::root::Root;
use super::site::SpectralProblem;
use super::transfer::target_bits;
use crate::model::Tiling;
use crate::number::{Ball, JetOrders, MultiIndex};
use crate::operator::Point;
use crate::{Cost, Error, IntoExact, Result, Status, Value, limits};

impl Transfer {
    /// σ(w), the s at which λ(s, w) = 1.
    ///
    /// For real w there is one such s. For complex w the result is proved to be a root, with a
    /// dominant eigenvalue; it is the one reached by following σ from Re w along a vertical line.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.sigma(-20, 10)?.to_string(), "0.5000000010");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn sigma(&self, w: impl IntoExact, digits: u32) -> Result<Value> {
        Ok(self.sigma_derivatives(w, 0, digits)?.swap_remove(0))
    }

    /// σ(w), σ′(w), … up to the derivative of that `order`.
    pub fn sigma_derivatives(
        &self,
        w: impl IntoExact,
        order: usize,
        digits: u32,
    ) -> Result<Vec<Value>> {
        limits::check("the order", order, 0..=limits::ORDER)?;
        let (w, _) = (self.weight(w)?, target_bits(digits)?);
        self.run(|| {
            let mut root = Root::new(self, w.clone())?;
            self.values(digits, |bits| {
                // The derivatives are taken over the whole enclosure of σ, which must be narrower.
                let s = root.enclose(
                    bits + if order > 0 {
                        32 + (16 + root.approx_loss()) * (order as u32 + 1)
                    } else {
                        0
                    },
                )?;
                let mut values: Vec<Ball> = vec![s.ball(2 * bits + 64)];
                if order > 0 {
                    let site = SpectralProblem::dominant(
                        self,
                        Point { s, w: (&w).into() },
                        JetOrders::full(order),
                        bits,
                    )?;
                    let path = site.pressure(&site.solve(bits)?.1).level_curve();
                    values.extend((1..=order).map(|k| path.derivative(MultiIndex::in_w(k))));
                }
                Ok(values)
            })
        })
    }

    /// The Hausdorff dimension of the limit set of the system. Overlapping branches are refused.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let system = System::standard().restrict(&"1,2".parse()?)?;
    /// let dimension = Transfer::new(system, Cost::steps()).dimension(10)?;
    /// assert_eq!(dimension.to_string(), "0.5312805063");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn dimension(&self, digits: u32) -> Result<Value> {
        let root = || self.with_cost(Cost::steps()).sigma(0, digits);
        match self.system().tiling() {
            Tiling::Overlap(which) => Err(Error::Hypothesis(format!(
                "{which}, so the root of λ(s) = 1 need not be the dimension; remove the overlap, or ask for σ(0)"
            ))),
            Tiling::Unknown => {
                let reason = "it was not decided whether branches overlap".to_owned();
                Value::new(root()?.ball().clone(), digits, Status::Estimated(reason))
            }
            Tiling::Full | Tiling::Gaps => root(),
        }
    }
}
