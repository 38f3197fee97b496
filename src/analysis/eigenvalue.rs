//! The dominant eigenvalue λ(s, w), the pressure Λ = log λ, and their partial derivatives.

use super::transfer::Transfer;
use crate::certify::{Bounded, Dominant};
use crate::number::JetOrders;
use crate::number::MultiIndex;
use crate::operator::{Costs, Point};
use crate::pipeline::{Perron, SpectralProblem, target_bits};
use crate::{ClosedForm, Cost, Error, IntoClosedForm, Result, Value, limits};

/// A function of (s, w) at a point, with its partial derivatives up to a total order.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let h = Transfer::new(System::standard(), Cost::steps());
/// let lambda = h.eigenvalue_derivatives(1, 0, 2, 6)?;
/// assert_eq!(lambda.get(2, 0).unwrap().to_string(), "9.08037");
/// assert_eq!(lambda.iter().count(), 6);
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Derivatives {
    value: Value,
    /// The order in s, the order in w, and the derivative.
    partials: Vec<(usize, usize, Value)>,
}

impl Derivatives {
    /// All orders up to a total one, as they are listed.
    pub(super) fn orders(most: usize) -> Vec<MultiIndex> {
        let of_total = |total| (0..=total).map(move |j| MultiIndex([total - j, j]));
        (0..=most).flat_map(of_total).collect()
    }

    /// From one value for each of those orders.
    pub(super) fn new(orders: &[MultiIndex], mut values: Vec<Value>) -> Self {
        let partials = orders[1..].iter().zip(values.split_off(1));
        Self {
            partials: partials.map(|(a, value)| (a.s(), a.w(), value)).collect(),
            value: values.swap_remove(0),
        }
    }

    /// The function itself.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The derivative taken `in_s` times in s and `in_w` times in w, if it was asked for.
    pub fn get(&self, in_s: usize, in_w: usize) -> Option<&Value> {
        self.iter()
            .find(|&(i, j, _)| (i, j) == (in_s, in_w))
            .map(|(_, _, value)| value)
    }

    /// The order in s, the order in w and the value of each derivative: f, f_s, f_w, f_ss, f_sw, …
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, &Value)> {
        std::iter::once((0, 0, &self.value))
            .chain(self.partials.iter().map(|(i, j, value)| (*i, *j, value)))
    }
}

#[derive(Clone, Copy)]
enum Quantity {
    Eigenvalue,
    Pressure,
}

impl Transfer {
    /// λ(s, w), the eigenvalue of largest modulus.
    ///
    /// A point where the series diverges is refused, and one where two eigenvalues share the
    /// largest modulus gives [`Error::Tie`](crate::Error::Tie).
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::digit(1)?);
    /// assert!(!h.eigenvalue("1+0.1i", "0.2i", 20)?.is_real());
    /// assert!(h.eigenvalue("1/2", 0, 20).is_err());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn eigenvalue(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        Ok(self.eigenvalue_derivatives(s, w, 0, digits)?.value)
    }

    /// λ(s, w) and all its partial derivatives up to the total `order`.
    pub fn eigenvalue_derivatives(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        order: usize,
        digits: u32,
    ) -> Result<Derivatives> {
        let (s, w) = (s.into_closed_form()?, w.into_closed_form()?);
        if self.system().is_in_plane() {
            return self.without_derivatives([s, w], order, digits, Quantity::Eigenvalue);
        }
        if self.is_binary() {
            let value = self.binary_pressure((&s, &w), order, digits, Bounded::exp)?;
            return Ok(Derivatives::new(&Derivatives::orders(0), vec![value]));
        }
        self.derivatives(self.point(s, w)?, order, digits, Quantity::Eigenvalue)
    }

    /// Λ(s, w), the principal logarithm of λ(s, w).
    ///
    /// If a Möbius branch has a neutral fixed point, this is the topological pressure, for real s and
    /// w = 0. It is exactly 0 past its phase transition.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::odd(), Cost::steps());
    /// assert_eq!(h.pressure(1, "1/4", 5)?.to_string(), "0.25000");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn pressure(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Value> {
        Ok(self.pressure_derivatives(s, w, 0, digits)?.value)
    }

    /// Λ(s, w) and all its partial derivatives up to the total `order`.
    pub fn pressure_derivatives(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        order: usize,
        digits: u32,
    ) -> Result<Derivatives> {
        let (s, w) = (s.into_closed_form()?, w.into_closed_form()?);
        if self.system().is_in_plane() {
            return self.without_derivatives([s, w], order, digits, Quantity::Pressure);
        }
        if self.is_binary() {
            let value = self.binary_pressure((&s, &w), order, digits, Bounded::clone)?;
            return Ok(Derivatives::new(&Derivatives::orders(0), vec![value]));
        }
        if self.system().neutral_point().is_some()
            && order == 0
            && s.is_real()
            && w.ball(64).is_zero()
        {
            let (value, partials) = (self.pressure_by_inducing(&s, digits)?, Vec::new());
            return Ok(Derivatives { value, partials });
        }
        self.derivatives(self.point(s, w)?, order, digits, Quantity::Pressure)
    }

    /// λ or Λ of a system in the plane, which has no derivatives to give.
    fn without_derivatives(
        &self,
        point: [ClosedForm; 2],
        order: usize,
        digits: u32,
        function: Quantity,
    ) -> Result<Derivatives> {
        if order > 0 {
            self.system().require_line("a derivative")?;
        }
        let is_logarithm = matches!(function, Quantity::Pressure);
        let (value, partials) = (
            self.eigenvalue_in_plane(point, is_logarithm, digits)?,
            Vec::new(),
        );
        Ok(Derivatives { value, partials })
    }

    /// λ or Λ, at a real point of a strongly connected graph.
    fn spectral_radius(&self, point: &Point, digits: u32, function: Quantity) -> Result<Value> {
        let request = self.request()?.at(point.clone(), JetOrders::POINT);
        let (perron, target) = (Perron::for_value(&request), request.target(digits)?);
        let lambda = |bits| {
            let by_positivity = perron
                .as_ref()
                .map(|perron| perron.lambda(point.clone(), bits));
            match by_positivity
                .transpose()?
                .filter(|lambda| lambda.is_finite())
            {
                Some(lambda) => Ok(lambda),
                None => Ok(SpectralProblem::dominant(request.clone(), bits)?
                    .solve(bits)?
                    .value()),
            }
        };
        self.run(|| match function {
            Quantity::Eigenvalue => target.for_nonzero().value(lambda),
            Quantity::Pressure => target.value(|bits| Ok(lambda(bits)?.ln())),
        })
    }

    fn derivatives(
        &self,
        point: Point,
        order: usize,
        digits: u32,
        function: Quantity,
    ) -> Result<Derivatives> {
        limits::check("the order", order, 0..=limits::ORDER)?;
        if order == 0 && point.w.ball(64).is_zero() && !self.cost().is_constant() {
            // The cost has no effect, and one that grows like m would only stand in the way.
            Costs::new(self.cost())?;
            return self
                .with_cost(Cost::steps())
                .derivatives(point, 0, digits, function);
        }
        let request = self.request()?.at(point.clone(), JetOrders::full(order));
        request.spec.gap()?;
        if order == 0
            && request.spec.is_positive()
            && (self.is_positive_graph()? || Perron::for_value(&request).is_some())
        {
            let value =
                self.over_components(|part| part.spectral_radius(&point, digits, function))?;
            let partials = Vec::new();
            return Ok(Derivatives { value, partials });
        }
        let orders = Derivatives::orders(order);
        let bits = target_bits(digits)?;
        let read = |mode: &Dominant| {
            let jet = match function {
                Quantity::Eigenvalue => mode.lambda(JetOrders::full(order)),
                Quantity::Pressure if mode.value().is_real() && (-&*mode.value()).is_positive() => {
                    return Err(Error::Hypothesis(
                        "λ is negative here, and so has no real logarithm; ask for the eigenvalue"
                            .into(),
                    ));
                }
                Quantity::Pressure => mode.pressure(JetOrders::full(order)),
            };
            Ok(orders.iter().map(|&alpha| jet.derivative(alpha)).collect())
        };
        let job = || {
            if let Some(perron) = (order == 1)
                .then(|| Perron::for_slopes(&request, digits))
                .flatten()
            {
                let numbers = request.target(digits)?.reach(|bits| {
                    let jet = perron.pressure_and_slopes(&orders[1..], bits)?;
                    Ok(match function {
                        Quantity::Pressure => jet,
                        Quantity::Eigenvalue => {
                            let lambda = jet[0].exp();
                            vec![lambda.clone(), &lambda * &jet[1], &lambda * &jet[2]]
                        }
                    })
                });
                return Value::all(numbers?, digits);
            }
            let problem = SpectralProblem::dominant(request, bits)?.for_eigenvalue(order);
            let target = match function {
                Quantity::Eigenvalue => problem.target(digits)?.for_nonzero(),
                Quantity::Pressure => problem.target(digits)?,
            };
            problem.values_to(target, read)
        };
        Ok(Derivatives::new(&orders, self.run(job)?))
    }
}
