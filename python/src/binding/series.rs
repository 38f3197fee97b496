//! The Fredholm determinant, its zeros, traces, the Dirichlet series, and the norm of (I − H)⁻¹.

use super::data::{Parts, all, doubt};
use super::{operator::Call, read, spectral::Point};
use crate::args::Range;
use num_complex::Complex64;
use pyo3::prelude::*;
use ruelle::{ClosedForm, Result, limits};

fn number(name: &str, text: &str) -> Result<ClosedForm> {
    read::parse(name, text)
}

#[pyfunction]
pub fn determinant(call: Call, at: Point, z: String, digits: String) -> PyResult<Parts> {
    call.run(move |h| {
        let ([s, w], z) = (read::point(&at)?, number("z", &z)?);
        Ok(h.determinant(s, w, z, read::digits(&digits)?)?.into())
    })
}

#[pyfunction]
pub fn zero(call: Call, near: String, z: String, digits: String) -> PyResult<Parts> {
    call.run(move |h| {
        let (near, z) = (number("near", &near)?, number("z", &z)?);
        Ok(h.zero(near, z, read::digits(&digits)?)?.into())
    })
}

/// The texts of the real parts, of the imaginary parts and of z.
type Region = (String, String, String);

fn region((re, im, z): &Region) -> Result<(Range, Range, ClosedForm)> {
    Ok((
        read::parse("re", re)?,
        read::parse("im", im)?,
        number("z", z)?,
    ))
}

/// The zeros, why their number is not proved if it is not, and the poles.
#[pyfunction]
pub fn zeros(
    call: Call,
    within: Region,
    digits: String,
) -> PyResult<(Vec<Parts>, Option<String>, Vec<Complex64>)> {
    call.run(move |h| {
        let (re, im, z) = region(&within)?;
        let zeros = h.zeros(re.inclusive(), im.inclusive(), z, read::digits(&digits)?)?;
        Ok((
            all(zeros.values()),
            doubt(zeros.status()),
            zeros.poles().into(),
        ))
    })
}

#[pyfunction]
pub fn zeros_f64(call: Call, within: Region) -> PyResult<Vec<Complex64>> {
    call.run(move |h| {
        let (re, im, z) = region(&within)?;
        h.zeros_f64(re.inclusive(), im.inclusive(), z)
    })
}

fn period(text: &str) -> Result<u32> {
    read::whole("power", text, 1..=limits::POWER)
}

#[pyfunction]
pub fn trace(call: Call, at: Point, power: String, digits: String) -> PyResult<Parts> {
    call.run(move |h| {
        let [s, w] = read::point(&at)?;
        Ok(h.trace(s, w, period(&power)?, read::digits(&digits)?)?
            .into())
    })
}

/// The trace, the mean and the variance.
#[pyfunction]
pub fn periodic_orbits(
    call: Call,
    at: Point,
    power: String,
    digits: String,
) -> PyResult<[Option<Parts>; 3]> {
    call.run(move |h| {
        let [s, w] = read::point(&at)?;
        let orbits = h.periodic_orbits(s, w, period(&power)?, read::digits(&digits)?)?;
        let values = [Some(orbits.trace()), orbits.mean(), orbits.variance()];
        Ok(values.map(|value| value.map(Parts::from)))
    })
}

#[pyfunction]
pub fn dirichlet(call: Call, at: Point, pairs: String, digits: String) -> PyResult<Parts> {
    call.run(move |h| {
        let ([s, w], pairs) = (read::point(&at)?, read::parse("pairs", &pairs)?);
        Ok(h.dirichlet(s, w, pairs, read::digits(&digits)?)?.into())
    })
}

/// The lower and upper estimates, the nodes, and why nothing is proved.
#[pyfunction]
pub fn resolvent(call: Call, at: Point) -> PyResult<(f64, f64, usize, String)> {
    call.run(move |h| {
        let [s, w] = read::point(&at)?.map(|z| z.to_complex64());
        let norm = h.resolvent_norm(s, w)?;
        let reason = doubt(&norm.status()).unwrap_or_default();
        Ok((norm.lower(), norm.upper(), norm.nodes(), reason))
    })
}
