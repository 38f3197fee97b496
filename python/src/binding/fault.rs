//! The library's errors as exceptions.

use pyo3::exceptions::{PyArithmeticError, PyException, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    ruelle,
    Unreached,
    PyArithmeticError,
    "The input was accepted, but the digits or their proof were not reached, or eigenvalues tie."
);
create_exception!(
    ruelle._native,
    Foreseen,
    PyException,
    "Ends a dry run, with its seconds, its bytes and whether those fit."
);

pub fn exception(error: ruelle::Error) -> PyErr {
    match error.is_refusal() {
        true => PyValueError::new_err(error.to_string()),
        false => Unreached::new_err(error.to_string()),
    }
}
