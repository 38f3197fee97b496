//! Numbers on their way to Python, with nothing rounded.

use num_complex::Complex64;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use ruelle::{Status, Value};
use rug::{Float, Integer, Rational};

/// Becomes an `int`.
pub struct Whole(pub Integer);

/// Becomes a `Fraction`.
pub struct Ratio(pub Rational);

impl<'py> IntoPyObject<'py> for Whole {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        // Python refuses long decimals, but not long hexadecimals.
        py.get_type::<PyInt>()
            .call1((self.0.to_string_radix(16), 16))
    }
}

impl<'py> IntoPyObject<'py> for Ratio {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (p, q) = self.0.into_numer_denom();
        py.import("fractions")?
            .call_method1("Fraction", (Whole(p), Whole(q)))
    }
}

/// m and e, for m · 2^e.
type Dyadic = (Whole, i32);

fn dyadic(x: &Float) -> Dyadic {
    let (mantissa, exponent) = x.to_integer_exp().expect("a value is finite");
    let zeros = mantissa.find_one(0);
    let exponent = zeros.map_or(0, |zeros| exponent + zeros as i32);
    (Whole(mantissa >> zeros.unwrap_or(0)), exponent)
}

/// All that Python keeps of a [`Value`].
#[derive(IntoPyObject)]
pub struct Parts {
    real: String,
    imag: Option<String>,
    error: String,
    digits: u32,
    reason: Option<String>,
    center: (Dyadic, Dyadic),
    radius: Dyadic,
    rounded: Complex64,
}

impl From<&Value> for Parts {
    fn from(value: &Value) -> Self {
        let center = value.to_complex();
        Self {
            real: value.real_text().into(),
            imag: value.imag_text().map(Into::into),
            error: value.error_text().into(),
            digits: value.digits(),
            reason: doubt(value.status()),
            center: (dyadic(center.real()), dyadic(center.imag())),
            radius: dyadic(&value.error()),
            rounded: value.to_complex64(),
        }
    }
}

impl From<Value> for Parts {
    fn from(value: Value) -> Self {
        Self::from(&value)
    }
}

pub fn all(values: &[Value]) -> Vec<Parts> {
    values.iter().map(Parts::from).collect()
}

/// Why a result is only estimated, if it is.
pub fn doubt(status: &Status) -> Option<String> {
    crate::report::doubt(status)
}
