//! Eigenvalues and eigenfunctions, σ(w), the dimension, and the matrix.

use super::data::{Parts, Ratio, all};
use super::{operator::Call, read, worker::Watch};
use crate::args::values;
use num_complex::Complex64;
use pyo3::prelude::*;
use ruelle::{Error, Result, limits};
use std::sync::Arc;

/// The texts of s and w.
pub type Point = (String, String);

fn rank(name: &str, text: &str) -> Result<usize> {
    read::whole(name, text, 1..=limits::EIGENVALUES)
}

/// λ or its logarithm: the orders in s and in w, and the value, of each derivative.
#[pyfunction]
pub fn derivatives(
    call: Call,
    logarithm: bool,
    at: Point,
    order: String,
    digits: String,
) -> PyResult<Vec<(usize, usize, Parts)>> {
    call.run(move |h| {
        let ([s, w], digits) = (read::point(&at)?, read::digits(&digits)?);
        let order = read::whole("order", &order, 0..=limits::ORDER)?;
        let jet = match logarithm {
            true => h.pressure_derivatives(s, w, order, digits)?,
            false => h.eigenvalue_derivatives(s, w, order, digits)?,
        };
        Ok(jet.iter().map(|(i, j, x)| (i, j, x.into())).collect())
    })
}

#[pyfunction]
pub fn sigma(call: Call, w: String, order: String, digits: String) -> PyResult<Vec<Parts>> {
    call.run(move |h| {
        let w: ruelle::ClosedForm = read::parse("w", &w)?;
        let order = read::whole("order", &order, 0..=limits::ORDER)?;
        Ok(all(&h.sigma_derivatives(
            w,
            order,
            read::digits(&digits)?,
        )?))
    })
}

#[pyfunction]
pub fn dimension(call: Call, digits: String) -> PyResult<Parts> {
    call.run(move |h| Ok(h.dimension(read::digits(&digits)?)?.into()))
}

/// The rank, the first and last of the ranks that tie with it, and the eigenvalue.
type Ranked = (usize, (usize, usize), Parts);

fn ranked(pair: &ruelle::Eigenpair) -> Ranked {
    let tied = pair.tied_ranks().into_inner();
    (pair.rank(), tied, pair.value().into())
}

#[pyfunction]
pub fn spectrum(
    call: Call,
    at: Point,
    count: String,
    index: Option<String>,
    digits: String,
) -> PyResult<Vec<Ranked>> {
    call.run(move |h| {
        let ([s, w], digits) = (read::point(&at)?, read::digits(&digits)?);
        let pairs = match index {
            Some(index) => vec![h.eigenpair(s, w, rank("index", &index)?, digits)?],
            None => h.spectrum(s, w, rank("count", &count)?, digits)?,
        };
        Ok(pairs.iter().map(ranked).collect())
    })
}

#[pyclass(frozen, module = "ruelle._native")]
pub struct Eigenpair {
    pair: Arc<ruelle::Eigenpair>,
    /// Whether it was asked for as a density of branches that do not tile the interval.
    #[pyo3(get)]
    untiled: bool,
    watch: Watch,
}

#[pymethods]
impl Eigenpair {
    #[getter]
    fn spent(&self) -> bool {
        self.watch.switch.is_cancelled()
    }

    #[getter]
    fn ranked(&self) -> Ranked {
        ranked(&self.pair)
    }

    #[getter]
    fn anchor(&self) -> Option<Ratio> {
        self.pair.anchor().cloned().map(Ratio)
    }

    fn at(&self, call: Call, points: Vec<String>) -> PyResult<Vec<Parts>> {
        let (pair, watch) = (self.pair.clone(), self.watch.clone());
        call.resume(&self.watch, move || {
            let at = |(done, x): (usize, &String)| {
                watch.show("points", done as f64 / points.len() as f64);
                watch.check()?;
                Ok(pair.at(read::named("x", values::real(x))?)?.into())
            };
            points.iter().enumerate().map(at).collect()
        })
    }
}

#[pyfunction]
pub fn eigenfunction(
    call: Call,
    at: Point,
    index: Option<String>,
    invariant: bool,
    digits: String,
) -> PyResult<Eigenpair> {
    call.watch(move |h, watch| {
        let ([s, w], digits) = (read::point(&at)?, read::digits(&digits)?);
        let at_origin = [s.to_exact(), w.to_exact()] == [Some(&1.into()), Some(&0.into())];
        let pair = match (index, invariant) {
            (None, false) => h.eigenfunction(s, w, digits)?,
            (Some(index), false) => h.eigenpair(s, w, rank("index", &index)?, digits)?,
            (None, true) if at_origin => h.invariant_density(digits)?,
            (_, true) => {
                let cause = "the invariant density is the first eigenfunction at (1, 0); leave out s, w and index";
                return Err(Error::Unsupported(cause.into()));
            }
        };
        Ok(Eigenpair {
            pair: Arc::new(pair),
            untiled: invariant && !h.tiles(digits.min(12))?,
            watch: watch.clone(),
        })
    })
}

/// The nodes, and the entries column by column.
#[pyfunction]
pub fn matrix(
    call: Call,
    at: Point,
    nodes: Option<String>,
) -> PyResult<(Vec<f64>, Vec<Complex64>)> {
    call.run(move |h| {
        let [s, w] = read::point(&at)?.map(|z| z.to_complex64());
        let count = |text| read::whole("nodes", text, 4..=limits::MATRIX_NODES);
        let matrix = match nodes.as_deref() {
            Some(nodes) => h.matrix_with_nodes(s, w, count(nodes)?)?,
            None => h.matrix(s, w)?,
        };
        Ok((matrix.nodes().into(), matrix.as_matrix().as_slice().into()))
    })
}

#[pyfunction]
pub fn convergence(call: Call, at: Point, digits: String) -> PyResult<Vec<(usize, f64)>> {
    call.run(move |h| {
        let [s, w] = read::point(&at)?;
        let rough = h.clone().without_proof();
        rough.convergence(s, w, read::digits(&digits)?)
    })
}
