//! Traces of powers of H, which are sums over periodic points.

use super::transfer::Transfer;
use crate::certify::Bounded;
use crate::number::{JetOrders, bits_for};
use crate::pipeline::traces;
use crate::{IntoClosedForm, Result, Value, limits};

/// The periodic points of one period, each weighted as in the trace, from
/// [`Transfer::periodic_orbits`].
#[derive(Clone, Debug)]
pub struct PeriodicOrbits {
    /// The trace, and then any moments.
    values: Vec<Value>,
}

impl PeriodicOrbits {
    /// The sum of the weights, which is Tr H^N.
    pub fn trace(&self) -> &Value {
        &self.values[0]
    }

    /// The mean of the total cost of a period, unless the trace cannot be told from 0.
    pub fn mean(&self) -> Option<&Value> {
        self.values.get(1)
    }

    /// Its variance, unless the trace cannot be told from 0.
    pub fn variance(&self) -> Option<&Value> {
        self.values.get(2)
    }
}

impl Transfer {
    /// Tr H_{s,w}^N, continued in s. It sums exp(w C) |h′|^s / (1 − h′) over the fixed points of all
    /// compositions h of N branches, with C their total cost.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.trace(1, 0, 1, 10)?.to_string(), "0.7711255237");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn trace(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        power: u32,
        digits: u32,
    ) -> Result<Value> {
        Ok(self.traces(s, w, (power, 0), digits)?.swap_remove(0))
    }

    /// That trace, with the mean and the variance of C under its weights.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // Each of four steps takes the first branch with probability 1/2.
    /// let doubling = System::builder(0, 1).branch("x/2").branch("(x + 1)/2").build()?;
    /// let orbits = Transfer::new(doubling, "digit:1".parse()?).periodic_orbits(1, 0, 4, 5)?;
    /// assert_eq!(orbits.mean().unwrap().to_string(), "2.0000");
    /// assert_eq!(orbits.variance().unwrap().to_string(), "1.0000");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn periodic_orbits(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        power: u32,
        digits: u32,
    ) -> Result<PeriodicOrbits> {
        let mut values = self.traces(s, w, (power, 2), digits)?;
        let uniform = Bounded::uniform_cost(&self.weighted()?.costs, bits_for(digits) + 64);
        if let Some(cost) = uniform.filter(|_| !values[0].number().may_be_zero()) {
            let moments = vec![cost * Bounded::exact(32, power), Bounded::from(0)];
            values.extend(Value::all(moments, digits)?);
        }
        Ok(PeriodicOrbits { values })
    }

    fn traces(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        (power, order): (u32, usize),
        digits: u32,
    ) -> Result<Vec<Value>> {
        limits::check("the power", power, 1..=limits::POWER)?;
        let request = self
            .request()?
            .at(self.point(s, w)?, JetOrders::in_w(order));
        self.run(|| traces(&request, power, digits))
    }
}
