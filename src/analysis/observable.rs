//! Integrals and correlations of observables under a Gibbs measure.

use super::measure::Measure;
use super::transfer::Transfer;
use crate::certify::Dominant;
use crate::formula::text::refuse_unknown;
use crate::model::{Case, PiecewiseFunction};
use crate::number::{JetOrders, MultiIndex};
use crate::pipeline::{Factor, correlations};
use crate::{Error, Result, Value, limits};
use std::ops::RangeInclusive;

/// A correlation is expected to lose this many bits with each lag, and is sought to twice as many.
const BITS_PER_LAG: usize = 2;

impl Measure {
    pub(super) fn observable(&self, text: &str) -> Result<PiecewiseFunction> {
        let (f, system) = (text.parse::<PiecewiseFunction>()?, self.transfer.system());
        let states = || {
            system
                .graph()
                .states
                .iter()
                .map(|state| state.name.as_str())
        };
        for case in &f.cases {
            if !case.is_everywhere() {
                system.require_given_interval("a piecewise observable")?;
            }
            if system.require_meaning_of(&case.cost).is_err() {
                system.require_given_interval(&format!("the observable `{}`", f.text))?;
            }
            if let Some(name) = case
                .states
                .iter()
                .find(|name| !states().any(|state| Case::names(name, state)))
            {
                let known = Vec::from_iter(states().filter(|state| !state.is_empty()));
                return match known.is_empty() {
                    true => Err(Error::Parse(
                        "the system has no named states; give each case an interval with `on`"
                            .into(),
                    )),
                    false => refuse_unknown("state", name, &known),
                };
            }
        }
        Ok(f)
    }

    /// The integral of an observable.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // This is −π²/(12 log 2).
    /// let gauss = Transfer::new(System::standard(), Cost::steps()).measure();
    /// assert_eq!(gauss.integrate("log(x)", 10)?.to_string(), "-1.186569110");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn integrate(&self, observable: &str, digits: u32) -> Result<Value> {
        let f = self.observable(observable)?;
        let prepare = |spec: &_| Factor::new(spec, &f, None);
        let read = |mode: &Dominant, f: &Factor| Ok(vec![f.integral(&mode.gibbs())?]);
        match (
            self.values((digits, 0), JetOrders::POINT, prepare, read),
            self.as_cost(&f, digits),
        ) {
            // As a cost it gets an atlas of its own, and can do without a section.
            (Err(Error::Unreached(_)), Some(weighted)) => {
                let weighted = weighted?;
                let request = self.at_point(&weighted, weighted.request()?)?;
                let slope = |bits| {
                    Ok(request
                        .pressure_and_slopes(&[MultiIndex::W], digits, bits)?
                        .swap_remove(1))
                };
                weighted.run(|| request.target(digits)?.value(slope))
            }
            (values, _) => Ok(values?.swap_remove(0)),
        }
    }

    /// The operator whose cost is that observable, if w is 0. Its integral is then Λ_w.
    pub(super) fn as_cost(&self, f: &PiecewiseFunction, digits: u32) -> Option<Result<Transfer>> {
        let case = f.whole().filter(|_| self.w.ball(64).is_zero())?;
        Some(
            self.support(digits)
                .map(|support| support.with_cost(case.cost.clone())),
        )
    }

    /// The correlation ∫ f · g∘Tⁿ − ∫ f ∫ g of two observables at each lag n, where T is the map.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // These are 2^-n/12.
    /// let doubling = Transfer::new(System::forward("2x mod 1")?, Cost::steps()).measure();
    /// assert_eq!(doubling.correlation("x", "x", 0..=3, 5)?[2].to_string(), "0.020833");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn correlation(
        &self,
        f: &str,
        g: &str,
        lags: RangeInclusive<usize>,
        digits: u32,
    ) -> Result<Vec<Value>> {
        limits::check("the last lag", *lags.end(), 0..=limits::LAG)?;
        limits::check("the first lag", *lags.start(), 0..=*lags.end())?;
        let (first, second) = (self.observable(f)?, self.observable(g)?);
        let prepare = |spec: &_| {
            let own = Factor::new(spec, &first, None)?;
            let other = (f != g)
                .then(|| Factor::new(spec, &second, None))
                .transpose()?;
            let product = lags
                .contains(&0)
                .then(|| Factor::new(spec, &first, Some(&second)));
            Ok((own, other, product.transpose()?))
        };
        let read = |mode: &Dominant, (f, g, product): &(Factor, Option<Factor>, Option<Factor>)| {
            correlations(
                &mode.gibbs(),
                [f, g.as_ref().unwrap_or(f)],
                product.as_ref(),
                lags.clone(),
            )
        };
        self.values(
            (digits, BITS_PER_LAG * lags.end()),
            JetOrders::POINT,
            prepare,
            read,
        )
    }
}
