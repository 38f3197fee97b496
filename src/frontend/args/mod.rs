//! The reading of words into options.

mod call;
mod groups;
mod range;
mod spelling;
mod values;

pub use call::{Call, parse, parse_with};
pub use groups::{Derivative, OptionalPoint, Point, Population, Region, Weight};
pub use range::Range;
pub use values::{
    assignment, bytes, exponent, integer, level, one_value_each, real, refuse, whole,
};

/// The heading in the help of the options that every command takes.
pub const COMMON: &str = "Common options";

/// The end of a command's help. The tests run every example.
macro_rules! examples {
    ($($line:literal),+) => { concat!("Examples:" $(, "\n  ruelle ", $line)+) };
}
pub(crate) use examples;
