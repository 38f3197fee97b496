//! The largest requests that are accepted. Past them, a call returns [`Error::Limit`] at once.

use crate::{Error, Result};

/// Significant digits of a result.
pub const DIGITS: u32 = 20_000;
/// Order of a derivative or a cumulant.
pub const ORDER: usize = 40;
/// Number, or rank, of eigenvalues.
pub const EIGENVALUES: usize = 200;
/// |Re s| and |Im s|.
pub const PARAMETER: u32 = 1000;
/// |w| times the largest coefficient of the cost.
pub const WEIGHT: u32 = 1_000_000;
/// Threads.
pub const THREADS: usize = 1024;

/// Refuses `value` unless it lies in `range`.
pub(crate) fn check<T>(what: &str, value: T, range: std::ops::RangeInclusive<T>) -> Result<()>
where
    T: PartialOrd + std::fmt::Display,
{
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = range.into_inner();
    Err(Error::Limit(format!(
        "{what} is {value}; choose it from {least} to {most}"
    )))
}
