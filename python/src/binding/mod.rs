//! What Python sees. `python/ruelle/_native.pyi` has the types.

mod data;
mod fault;
mod integers;
mod laws;
mod operator;
mod read;
mod series;
mod spectral;
mod sweep;
mod worker;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use super::{
        fault::{Foreseen, Unreached},
        integers::{census, check, run, sample},
        laws::{Distribution, constants, covariance, cumulants, distribution, rate, rate_curve},
        operator::{Operator, is_built_in},
        read::decimal,
        series::{
            determinant, dirichlet, periodic_orbits, resolvent, trace, zero, zeros, zeros_f64,
        },
        spectral::{Eigenpair, convergence, derivatives, dimension, eigenfunction},
        spectral::{matrix, sigma, spectrum},
        sweep::{points, sweep},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const TEXT_BYTES: usize = ruelle::limits::TEXT_BYTES;
    #[pymodule_export]
    const MOST_POINTS: usize = crate::args::Range::MOST;

    /// Runs the command, once in a process, and returns its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| crate::entry::main(words.into_iter()))
    }
}
