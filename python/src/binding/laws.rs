//! The constants of the limit laws, cumulants, rates and the asymptotic distribution.

use super::data::{Parts, Ratio, all};
use super::operator::Call;
use super::{fault::exception, read, worker::Watch};
use crate::args::values;
use crate::commands::distribution::MOST_ORDER;
use pyo3::prelude::*;
use ruelle::{Constant, Cumulant, Error, Law, Result, Trajectories, Transfer, limits};
use std::sync::Arc;

type Curve = Vec<(f64, f64)>;

fn starting_from(h: &Transfer, density: Option<&str>) -> Result<Transfer> {
    let density = read::optional("density", density)?;
    Ok(h.clone().with_density(density.unwrap_or_default()))
}

/// The name, the value and the convention of a constant.
type Named = (String, Parts, Option<&'static str>);

/// The constants, and whether the branches tile the interval, as far as that bears on them.
#[pyfunction]
pub fn constants(
    call: Call,
    names: Vec<String>,
    pairs: String,
    density: Option<String>,
    digits: String,
) -> PyResult<(Vec<Named>, bool)> {
    use Constant::{Chi, Delta2Hat, Entropy, MuHat};
    /// The leading constants that exist without a tiling, but then mean something else.
    const OF_THE_PRESSURE: [Constant; 4] = [Chi, MuHat, Delta2Hat, Entropy];
    call.run(move |h| {
        let (h, digits) = (
            starting_from(h, density.as_deref())?,
            read::digits(&digits)?,
        );
        let pairs = read::parse("pairs", &pairs)?;
        let constant = |name: &String| Ok(name.parse::<Constant>()?.on(pairs));
        let mut wanted: Vec<_> = names.iter().map(constant).collect::<Result<_>>()?;
        if names.is_empty() {
            wanted = Constant::LEADING.into();
        }
        let values = match h.constants_of(&wanted, digits) {
            Err(Error::Hypothesis(_)) if names.is_empty() && !h.system().tiles() => {
                wanted = OF_THE_PRESSURE.into();
                h.constants_of(&wanted, digits)?
            }
            values => values?,
        };
        let matters = wanted.iter().any(|c| OF_THE_PRESSURE.contains(c));
        let tiles = !matters || h.tiles(digits.min(12))?;
        let named = |(c, value): (&Constant, _)| (c.to_string(), value, c.convention());
        Ok((wanted.iter().zip(all(&values)).map(named).collect(), tiles))
    })
}

/// The pairs, unless the trajectories are real, and the start density of those.
type Over = (Option<String>, Option<String>);

fn over(h: &Transfer, (pairs, density): &Over) -> Result<(Transfer, Trajectories)> {
    let pairs = read::optional("pairs", pairs.as_deref())?;
    let on = pairs.map_or(Trajectories::Real, Trajectories::Rational);
    Ok((starting_from(h, density.as_deref())?, on))
}

/// The slope, and either the constant term or why there is none.
type Line = (Parts, Option<Parts>, Option<String>);

fn line(cumulant: &Cumulant) -> Line {
    let constant = cumulant.constant();
    let why = constant.as_ref().err().map(Error::to_string);
    (cumulant.slope().into(), constant.ok().map(Into::into), why)
}

/// The cumulants, and the moment polynomials if they are asked for.
#[pyfunction]
pub fn cumulants(
    call: Call,
    order: String,
    moments: bool,
    on: Over,
    digits: String,
) -> PyResult<(Vec<Line>, Vec<Vec<Parts>>)> {
    call.run(move |h| {
        let ((h, on), digits) = (over(h, &on)?, read::digits(&digits)?);
        let order = read::whole("order", &order, 1..=limits::ORDER)?;
        let polynomial = |k| Ok(all(&h.moment_polynomial(k, on, digits)?));
        let polynomials = (1..=order).filter(|_| moments).map(polynomial);
        let polynomials = polynomials.collect::<Result<_>>()?;
        let cumulants = h.cumulants(order, on, digits)?;
        Ok((cumulants.iter().map(line).collect(), polynomials))
    })
}

#[pyfunction]
pub fn covariance(call: Call, other: String, on: Over, digits: String) -> PyResult<Line> {
    call.run(move |h| {
        let ((h, on), other) = (over(h, &on)?, read::parse("other", &other)?);
        Ok(line(&h.covariance(&other, on, read::digits(&digits)?)?))
    })
}

#[pyfunction]
pub fn rate(call: Call, y: String, pairs: String, digits: String) -> PyResult<Parts> {
    call.run(move |h| {
        let y = read::named("y", values::real(&y))?;
        let pairs = read::parse("pairs", &pairs)?;
        Ok(h.rate(y, pairs, read::digits(&digits)?)?.into())
    })
}

#[pyfunction]
pub fn rate_curve(call: Call, pairs: String, points: String) -> PyResult<Curve> {
    call.run(move |h| {
        let points = read::whole("points", &points, 3..=limits::CURVE_POINTS)?;
        h.rate_curve(read::parse("pairs", &pairs)?, points)
    })
}

#[pyclass(frozen, module = "ruelle._native")]
pub struct Distribution {
    whole: Arc<ruelle::Distribution>,
    law: Law,
    watch: Watch,
}

#[pymethods]
impl Distribution {
    #[getter]
    fn spent(&self) -> bool {
        self.watch.switch.is_cancelled()
    }

    #[getter]
    fn mean(&self) -> Parts {
        self.whole.mean().into()
    }

    #[getter]
    fn variance(&self) -> Parts {
        self.whole.variance().into()
    }

    #[getter]
    fn span(&self) -> Option<Ratio> {
        self.whole.lattice().span().map(Ratio)
    }

    fn cdf(&self, py: Python<'_>, totals: Vec<f64>) -> Vec<f64> {
        py.detach(|| totals.iter().map(|&x| self.law.cdf(x)).collect())
    }

    fn density(&self, py: Python<'_>, totals: Vec<f64>) -> Vec<f64> {
        py.detach(|| totals.iter().map(|&x| self.law.density(x)).collect())
    }

    fn probabilities(&self, py: Python<'_>) -> PyResult<Curve> {
        py.detach(|| self.law.probabilities()).map_err(exception)
    }

    /// The probability, its logarithm and the tilt.
    fn tail(&self, call: Call, above: bool, x: String) -> PyResult<(f64, f64, f64)> {
        let whole = self.whole.clone();
        call.resume(&self.watch, move || {
            let x = read::named("x", values::real(&x))?;
            let tail = match above {
                true => whole.above(x)?,
                false => whole.at_most(x)?,
            };
            Ok((tail.probability(), tail.ln_probability(), tail.tilt()))
        })
    }
}

#[pyfunction]
pub fn distribution(
    call: Call,
    max: String,
    pairs: String,
    order: String,
    unshifted: bool,
    digits: String,
) -> PyResult<Distribution> {
    call.watch(move |h, watch| {
        let (max, pairs) = (read::integer("max", &max)?, read::parse("pairs", &pairs)?);
        let order = read::whole("order", &order, 0..=MOST_ORDER)?;
        let mut whole = h.distribution(max, pairs, read::digits(&digits)?)?;
        if unshifted {
            whole = whole.unshifted()?;
        }
        Ok(Distribution {
            law: whole.edgeworth(order)?,
            whole: Arc::new(whole),
            watch: watch.clone(),
        })
    })
}
