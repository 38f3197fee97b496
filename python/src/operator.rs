//! An operator, and the requests to it. Each method that computes takes a `report` of its progress.

use super::data::{Handle, Ratio, ReportData};
use super::worker::{self, exception};
use super::{code, read, solution};
use num_complex::Complex64;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use ruelle::frontend::{Monitor, Place, Request, Session, Setup, whole};
use ruelle::{ClosedForm, Result, limits};
use std::{ffi::OsString, sync::Arc};

/// The texts of s and w, and of values for names of the system file.
type PlaceText = (String, String, Vec<(String, String)>);

#[pyclass(frozen, module = "ruelle._native")]
pub struct Operator(Arc<Session>);

impl Operator {
    fn run<T: Send + 'static>(
        &self,
        report: &Bound<'_, PyAny>,
        job: impl FnOnce(&Arc<Session>, &Monitor) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (session, monitor) = (self.0.clone(), Monitor::default());
        let shared = monitor.clone();
        let outcome = worker::run(self.0.workers(), &monitor, report, move || {
            job(&session, &shared)
        });
        // The exception that ends a job carries what that had finished, with the indices of its points.
        outcome.inspect_err(|error| {
            let (points, finished) = (monitor.finished_points(), monitor.take_finished());
            if !points.is_empty() || !finished.values.is_empty() {
                let kept = (points, ReportData::from(finished));
                _ = error.value(report.py()).setattr("_kept", kept);
            }
        })
    }
}

#[pymethods]
impl Operator {
    #[new]
    fn new(
        report: &Bound<'_, PyAny>,
        words: Vec<OsString>,
        contents: Option<PyBackedBytes>,
        branches: Option<(Vec<code::Function>, [String; 2])>,
        cost: Option<(code::Function, Option<f64>)>,
    ) -> PyResult<Self> {
        let (mut setup, contents) = (
            Setup::parse(words).map_err(exception)?,
            contents.map(|bytes| bytes.to_vec()),
        );
        let session = worker::run(setup.workers(), &Monitor::default(), report, move || {
            if let Some((branches, ends)) = branches {
                setup = setup.with_system(code::system(branches, &ends)?);
            }
            if let Some(cost) = cost {
                setup = setup.with_cost(code::cost(cost));
            }
            setup.open(contents)
        })?;
        Ok(Self(session.into()))
    }

    #[getter]
    fn system(&self) -> String {
        self.0.transfer().system().to_string()
    }

    #[getter]
    fn cost(&self) -> String {
        self.0.transfer().cost().to_string()
    }

    #[getter]
    fn interval(&self) -> (Ratio, Ratio) {
        self.0
            .transfer()
            .system()
            .interval()
            .clone()
            .map(Ratio)
            .into()
    }

    #[getter]
    fn contents(&self) -> Option<&[u8]> {
        self.0.contents()
    }

    /// Answers a request. A sweep may be given its places, and earlier results may stand for options.
    fn answer(
        &self,
        report: &Bound<'_, PyAny>,
        words: Vec<String>,
        places: Option<Vec<PlaceText>>,
        given: Vec<(String, Py<Handle>)>,
    ) -> PyResult<(ReportData, Option<solution::Kept>)> {
        let given = Vec::from_iter(given.into_iter().map(|(name, x)| (name, x.get().0.clone())));
        self.run(report, move |session, monitor| {
            let place = |(s, w, set): PlaceText| {
                monitor.check()?;
                Ok(Place {
                    s: read::parse("s", &s)?,
                    w: read::parse("w", &w)?,
                    set,
                })
            };
            let mut request = Request::parse(words)?;
            for (option, value) in given {
                request = request.with_value(&option, value);
            }
            if let Some(places) = places {
                request =
                    request.at_places(places.into_iter().map(place).collect::<Result<_>>()?)?;
            }
            let mut answer = request.answer(session, monitor)?;
            let kept = answer
                .solution
                .take()
                .map(|found| solution::keep(found, session, monitor));
            Ok((answer.into(), kept))
        })
    }

    /// The seconds and the bytes that a request would take, and whether those fit in the machine.
    fn forecast(
        &self,
        report: &Bound<'_, PyAny>,
        words: Vec<String>,
    ) -> PyResult<(f64, u64, bool)> {
        let forecast = self.run(report, |session, monitor| {
            Request::parse(words)?.forecast(session, monitor)
        })?;
        Ok((
            forecast.time().as_secs_f64(),
            forecast.bytes(),
            forecast.fits(),
        ))
    }

    /// The nodes, and the entries column by column.
    fn matrix(
        &self,
        report: &Bound<'_, PyAny>,
        s: String,
        w: String,
        nodes: Option<String>,
    ) -> PyResult<(Vec<f64>, Vec<Complex64>)> {
        self.run(report, move |session, monitor| {
            let double = |name, text| read::parse(name, text).map(|z: ClosedForm| z.to_complex64());
            let (h, s, w) = (
                monitor.watch(session.transfer()),
                double("s", &s)?,
                double("w", &w)?,
            );
            let matrix = match nodes.as_deref().map(whole(4..=limits::MATRIX_NODES)) {
                Some(nodes) => h.matrix_with_nodes(s, w, read::named("nodes", nodes)?)?,
                None => h.matrix(s, w)?,
            };
            Ok((matrix.nodes().into(), matrix.as_matrix().as_slice().into()))
        })
    }
}
