//! Linear response: derivatives in the one parameter of a system that is defined as `vary(…)`.

use super::constant::Constant;
use super::eigenvalue::Derivatives;
use super::measure::Measure;
use super::transfer::Transfer;
use crate::certify::{Bounded, Dominant};
use crate::formula::VARIATION;
use crate::model::{BranchMap, Rule};
use crate::number::{Jet, JetOrders, MultiIndex};
use crate::operator::Point;
use crate::pipeline::{Factor, Root, Source, SpectralProblem, target_bits, variations};
use crate::{Cost, Error, Exact, IntoClosedForm, Result, Value, limits};

/// The bits that the derivative of a function loses, on a thin ellipse.
const LOSS: u32 = 16;

/// A jet of the dominant mode, for some orders.
type Reading = fn(&Dominant, JetOrders) -> Result<Bounded<Jet>>;

fn of_pressure(mode: &Dominant, orders: JetOrders) -> Result<Bounded<Jet>> {
    mode.pressure_response(&variations(mode)?, orders)
}

impl Transfer {
    /// The derivative of λ(s, w) in the parameter that is varied, and those of its partial derivatives up
    /// to the total `order`.
    ///
    /// A parameter is varied by defining it as `vary(value)`, in [`define`](crate::SystemBuilder::define)
    /// or in the settings of a [file](crate::SystemFile::read_with), where `vary()` keeps the file's own
    /// value. Such a system is built only if its graph is proved to stay the same for all nearby values.
    ///
    /// ```
    /// use ruelle::{Cost, System, Transfer};
    ///
    /// // Here λ(2, 0) = 2a².
    /// let cantor = System::builder(0, 1).define("a", "vary(1/3)").branch("a x").branch("1 - a x");
    /// let h = Transfer::new(cantor.build()?, Cost::steps());
    /// assert_eq!(h.eigenvalue_response(2, 0, 0, 5)?.value().to_string(), "1.3333");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn eigenvalue_response(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        order: usize,
        digits: u32,
    ) -> Result<Derivatives> {
        self.response(self.point(s, w)?, order, digits, |mode, orders| {
            mode.eigenvalue_response(&variations(mode)?, orders)
        })
    }

    /// The [same](Self::eigenvalue_response) for the pressure.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let cantor = System::builder(0, 1).define("a", "vary(1/3)").branch("a x").branch("1 - a x");
    /// let h = Transfer::new(cantor.build()?, Cost::steps());
    /// assert_eq!(h.pressure_response(2, 0, 0, 5)?.value().to_string(), "6.0000");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn pressure_response(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        order: usize,
        digits: u32,
    ) -> Result<Derivatives> {
        self.response(self.point(s, w)?, order, digits, of_pressure)
    }

    fn response(
        &self,
        point: Point,
        order: usize,
        digits: u32,
        jet: Reading,
    ) -> Result<Derivatives> {
        limits::check("the order", order, 0..=limits::ORDER)?;
        self.require_variation()?;
        let orders = Derivatives::orders(order);
        Ok(Derivatives::new(
            &orders,
            self.responses(point, &orders, digits, jet)?,
        ))
    }

    /// Those derivatives of the jet that is read at a point.
    fn responses(
        &self,
        point: Point,
        wanted: &[MultiIndex],
        digits: u32,
        jet: Reading,
    ) -> Result<Vec<Value>> {
        let each = wanted.iter().map(|&alpha| JetOrders::up_to(alpha));
        let orders = each.fold(JetOrders::POINT, JetOrders::union);
        let bits = target_bits(digits)?;
        let request = self.request_on_nodes()?.at(point, orders);
        self.run(|| {
            let problem = SpectralProblem::dominant(request, bits)?;
            let mut target = problem.target(digits)?;
            target.loss = LOSS;
            problem.values_to(target, |mode| {
                let jet = jet(mode, orders)?;
                Ok(wanted.iter().map(|&alpha| jet.derivative(alpha)).collect())
            })
        })
    }

    /// The derivative of that order in w, at 0, of the response of σ(w).
    fn root_response(&self, order: usize, digits: u32) -> Result<Bounded> {
        let request = self.request_on_nodes()?;
        self.run(|| {
            let mut search = Root::new(&request, &Exact::from(0).into())?;
            let mut target = search.request().target(digits)?;
            target.loss = LOSS;
            let numbers = target.reach(|bits| {
                let root = search.enclose_for(order + 1, bits + LOSS)?;
                let mode =
                    search.mode(&root, JetOrders::new([order + 1, order], order + 1), bits)?;
                Ok(vec![
                    mode.root_response(&variations(&mode)?, &root, order)?
                        .in_w(order),
                ])
            });
            Ok(numbers?.swap_remove(0))
        })
    }

    /// The derivative of the [dimension](Self::dimension) in the parameter that is
    /// [varied](Self::eigenvalue_response).
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // The dimension is log 2/log(1/a).
    /// let cantor = System::builder(0, 1).define("a", "vary(1/4)").branch("a x").branch("1 - a x");
    /// let h = Transfer::new(cantor.build()?, Cost::steps());
    /// assert_eq!(h.dimension_response(10)?.to_string(), "1.442695041");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn dimension_response(&self, digits: u32) -> Result<Value> {
        target_bits(digits)?;
        self.require_variation()?;
        let (doubt, mut system) = (self.doubt_on_dimensions()?, self.system().unweighted()?);
        if system.neutral_point().is_some() {
            system = system.induced(&0.into())?.unwrap_or(system);
        }
        let plain = self.with_model(system, Cost::steps());
        let part = plain.leading_component(digits, Self::dimension)?;
        let response = match part.system().tiles() || part.system().graph().is_one_cycle() {
            true => part
                .request()?
                .require_contraction()
                .map(|()| Bounded::from(0))?,
            false => part.root_response(0, digits)?,
        };
        Value::new(response.given(doubt), digits)
    }

    /// The derivatives of some of the [leading](Constant::LEADING) constants in the parameter that is
    /// [varied](Self::eigenvalue_response).
    ///
    /// ```
    /// # use ruelle::{Constant, Cost, System, Transfer};
    /// // The entropy is −a log a − (1 − a) log(1 − a).
    /// let skew = System::builder(0, 1).define("a", "vary(1/3)").branch("a x").branch("a + (1 - a) x");
    /// let h = Transfer::new(skew.build()?, Cost::steps());
    /// assert_eq!(h.constants_response(&[Constant::Entropy], 10)?[0].to_string(), "0.6931471806");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn constants_response(&self, constants: &[Constant], digits: u32) -> Result<Vec<Value>> {
        self.require_variation()?;
        let mut local = Vec::new();
        for constant in constants {
            match constant.source() {
                Some(Source::Entropy) => local.push(MultiIndex::S),
                Some(Source::Pressure(i, j)) => local.push(MultiIndex([i, j])),
                Some(Source::Slope(_)) => self.require_unit_eigenvalue(digits)?,
                _ => {
                    return Err(Error::Unsupported(format!(
                        "`{constant}` has no derivative here; ask for mu, delta2, chi, mu_hat, delta2_hat, entropy or lyapunov"
                    )));
                }
            }
        }
        self.request()?.spec.require_positive_weights()?;
        let at_origin = (!local.is_empty())
            .then(|| self.responses(Point::new(1, 0), &local, digits, of_pressure));
        let mut at_origin = at_origin.transpose()?.into_iter().flatten();
        let value = |constant: &Constant| match constant.source()? {
            Source::Slope(k) => Some(
                self.root_response(k, digits)
                    .and_then(|x| Value::new(x.mul_2exp(1), digits)),
            ),
            Source::Entropy => Some(Value::new(
                Bounded::from(0) - at_origin.next()?.number(),
                digits,
            )),
            _ => at_origin.next().map(Ok),
        };
        constants.iter().filter_map(value).collect()
    }

    fn require_variation(&self) -> Result<()> {
        let is_varied = |rule: &Rule| {
            let map = match &rule.map {
                BranchMap::Inverse(inverse) => Some(inverse.forward().clone()),
                map => map.formula(),
            };
            map.iter()
                .chain(&rule.weight)
                .any(|formula| formula.mentions(VARIATION))
        };
        let mut costs = self.cost().irrational.iter().chain(&self.cost().expression);
        let depends = self.system().graph().rules().any(is_varied)
            || costs.any(|cost| cost.mentions(VARIATION));
        depends.then_some(()).ok_or_else(|| {
            Error::Unsupported("no branch, weight or cost that counts here depends on a parameter that is varied; vary a name that one of them uses".into())
        })
    }
}

impl Measure {
    /// The integral of an observable, and its derivative in the parameter that is
    /// [varied](Transfer::eigenvalue_response), at fixed s and w.
    ///
    /// ```
    /// use ruelle::{Cost, System, Transfer};
    ///
    /// // The mean of this self-similar measure is 1/(4(1 − a)).
    /// let cantor = System::builder(0, 1).define("a", "vary(1/3)").branch("a x").branch("a x + 1/2");
    /// let measure = Transfer::new(cantor.build()?, Cost::steps()).measure();
    /// let [mean, response] = measure.integral_response("x", 5)?;
    /// assert_eq!(format!("{mean} {response}"), "0.37500 0.56250");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn integral_response(&self, observable: &str, digits: u32) -> Result<[Value; 2]> {
        self.transfer.require_variation()?;
        let f = self.observable(observable)?;
        let prepare = |spec: &_| Factor::new(spec, &f, None);
        let read = |mode: &Dominant, f: &Factor| match f.takes_a_step() {
            true => Ok(Vec::new()),
            false => {
                let gibbs = mode.gibbs();
                Ok(gibbs
                    .integral_response(&variations(mode)?, f.prepared(&gibbs)?)?
                    .into())
            }
        };
        if let Ok(both) = self
            .values((digits, LOSS as usize), JetOrders::POINT, prepare, read)?
            .try_into()
        {
            return Ok(both);
        }
        // As a cost, the observable has the integral Λ_w.
        let weighted = self.as_cost(&f, digits).ok_or_else(|| {
            Error::Unsupported(format!(
                "the observable `{}` is piecewise, or is no analytic formula of x while w is not 0, and so has no derivative here; choose such a formula",
                f.text
            ))
        })??;
        let mut response = weighted.responses(
            weighted.point(&self.s, 0)?,
            &[MultiIndex::W],
            digits,
            of_pressure,
        )?;
        Ok([self.integrate(observable, digits)?, response.swap_remove(0)])
    }
}
