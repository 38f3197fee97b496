//! The Fredholm determinant, its zeros, the Dirichlet series, and the norm of (I − H)⁻¹.

use super::data::{Parts, doubt};
use super::{operator::Call, read, spectral::Point};
use pyo3::prelude::*;
use ruelle::{ClosedForm, Result};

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
