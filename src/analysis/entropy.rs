//! What follows from the pressure and its slopes: the escape rate, and the entropy, Lyapunov exponent and
//! dimension of a Gibbs measure.

use super::measure::{Measure, require_positive};
use super::transfer::Transfer;
use crate::certify::{Bounded, Dominant};
use crate::model::Tiling;
use crate::number::{JetOrders, MultiIndex};
use crate::pipeline::Factor;
use crate::{Cost, Error, Result, Value};

impl Transfer {
    /// The escape rate −Λ(1, 0): the length of the set of the points that survive n steps falls like
    /// exp(−n · rate). Each weight counts as the part of the mass that survives its branch.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let leaky = System::forward("2x mod 1")?.with_holes(&[["0", "1/4"]])?;
    /// assert_eq!(Transfer::new(leaky, Cost::steps()).escape(10)?.to_string(), "0.2119353555");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn escape(&self, digits: u32) -> Result<Value> {
        if self.system().is_in_plane() {
            return self.escape_in_plane(digits);
        }
        self.system().require_branches()?;
        let plain = self.with_cost(Cost::steps());
        let doubt = match self.system().tiling() {
            Tiling::Overlap(which) => {
                return Err(Error::Hypothesis(format!(
                    "{which}, so the branches are not those of one map; remove the overlap, or ask for the pressure"
                )));
            }
            _ => self.doubt_on_dimensions()?,
        };
        if self.system().tiles() {
            return Value::new(Bounded::from(0), digits);
        } else if self.system().neutral_point().is_none() {
            require_positive(&plain.request()?)?;
        }
        let pressure = plain.pressure(1, 0, digits)?;
        Value::new((Bounded::from(0) - pressure.number()).given(doubt), digits)
    }
}

impl Measure {
    /// The entropy of the measure, which is Λ − sΛ_s − wΛ_w − ∫ log(weight).
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard().restrict(&"1,2".parse()?)?, Cost::steps());
    /// assert_eq!(h.measure_at(0, 0)?.entropy(10)?.to_string(), "0.6931471806");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn entropy(&self, digits: u32) -> Result<Value> {
        self.of_entropy(digits, |entropy, _| entropy)
    }

    /// The Lyapunov exponent −Λ_s of the measure.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let gauss = Transfer::new(System::standard(), Cost::steps()).measure();
    /// assert_eq!(gauss.lyapunov(10)?.to_string(), "2.373138221");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn lyapunov(&self, digits: u32) -> Result<Value> {
        let support = self.support(digits)?;
        let request = self.at_point(&support, support.request()?)?;
        let slope = |bits| {
            Ok(Bounded::from(0) - &request.pressure_and_slopes(&[MultiIndex::S], digits, bits)?[1])
        };
        support.run(|| request.target(digits)?.value(slope))
    }

    /// The Hausdorff dimension of the measure: its entropy over its Lyapunov exponent. Overlapping
    /// branches are refused.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let minkowski = System::builder(0, 1).family("1/(m + x)", 1, 1).weight("2^-m").build()?;
    /// let measure = Transfer::new(minkowski, Cost::steps()).measure_at(0, 0)?;
    /// assert_eq!(measure.dimension(10)?.to_string(), "0.8747163051");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn dimension(&self, digits: u32) -> Result<Value> {
        let doubt = self.transfer.doubt_on_dimensions()?;
        self.of_entropy(digits, |entropy, exponent| {
            (entropy / exponent).given(doubt)
        })
    }

    /// A function of the entropy and the Lyapunov exponent.
    fn of_entropy(
        &self,
        digits: u32,
        formula: impl Fn(Bounded, Bounded) -> Bounded + Sync + Send,
    ) -> Result<Value> {
        let directions = [MultiIndex::S, MultiIndex::W];
        let directions = &directions[..if self.w.ball(64).is_zero() { 1 } else { 2 }];
        // The pressure, and then its slopes.
        let result = |pressure: &[Bounded], log_weight: Bounded| {
            let point = [&self.s, &self.w].map(|z| z.ball(pressure[0].precision()));
            let terms = pressure[1..]
                .iter()
                .zip(&point)
                .map(|(slope, z)| slope.times(z));
            let entropy = terms.fold(&pressure[0] - log_weight, |sum, term| sum - term);
            formula(entropy, Bounded::from(0) - &pressure[1])
        };
        let support = self.support(digits)?;
        if !support.system().has_weights() {
            let request = self.at_point(&support, support.request()?)?;
            let attempt = |bits| {
                Ok(result(
                    &request.pressure_and_slopes(directions, digits, bits)?,
                    0.into(),
                ))
            };
            return support.run(|| request.target(digits)?.value(attempt));
        }
        let orders = JetOrders::new([1, directions.len() - 1], 1);
        let read = |mode: &Dominant, log_weight: &Factor| {
            let jet = mode.pressure(orders);
            let all = [MultiIndex::ZERO].iter().chain(directions);
            let pressure = Vec::from_iter(all.map(|&alpha| jet.derivative(alpha)));
            Ok(vec![result(&pressure, log_weight.integral(&mode.gibbs())?)])
        };
        Ok(self
            .values((digits, 0), orders, Factor::of_log_weights, read)?
            .swap_remove(0))
    }
}
