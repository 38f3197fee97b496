//! Results as users get them: rounded to digits, with their errors.

mod decimal;
#[cfg(test)]
mod tests;
mod value;
#[cfg(feature = "serde")]
mod value_serde;

pub use value::{Enclosure, Status, Value};
