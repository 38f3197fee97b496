//! Arguments, through the command's readers. A refusal starts with the name of the argument.

use crate::args::values;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ruelle::{ClosedForm, Error, Result, limits};
use rug::Integer;
use std::{fmt::Display, ops::RangeInclusive, str::FromStr};

pub fn named<T>(name: &str, result: Result<T, impl Display>) -> Result<T> {
    result.map_err(|cause| Error::Parse(format!("{name}: {cause}")))
}

pub fn parse<T: FromStr<Err: Display>>(name: &str, text: &str) -> Result<T> {
    named(name, text.trim().parse())
}

pub fn optional<T: FromStr<Err: Display>>(name: &str, text: Option<&str>) -> Result<Option<T>> {
    text.map(|text| parse(name, text)).transpose()
}

pub fn whole<T>(name: &str, text: &str, range: RangeInclusive<T>) -> Result<T>
where
    T: TryFrom<u64> + PartialOrd + Display + Clone,
{
    named(name, values::whole(range)(text))
}

pub fn integer(name: &str, text: &str) -> Result<Integer> {
    named(name, values::integer(text))
}

pub fn digits(text: &str) -> Result<u32> {
    whole("digits", text, 1..=limits::DIGITS)
}

pub fn point((s, w): &(String, String)) -> Result<[ClosedForm; 2]> {
    Ok([parse("s", s)?, parse("w", w)?])
}

/// An integer in decimal, which Python refuses to write past 4300 digits.
#[pyfunction]
pub fn decimal(hexadecimal: &str) -> PyResult<String> {
    let n = Integer::from_str_radix(hexadecimal, 16)
        .map_err(|error| PyValueError::new_err(error.to_string()))?;
    if u64::from(n.significant_bits()) > limits::NUMBER_BITS {
        return Err(PyValueError::new_err(format!(
            "a number is limited to {} bits; choose a shorter one",
            limits::NUMBER_BITS
        )));
    }
    Ok(n.to_string())
}
