//! A system and a cost of one's own: the 2-continued fractions, and the cost √m on small digits.

use ruelle::{Cost, Digit, DigitCost, System, Transfer};
use rug::Float;

struct Root;

impl DigitCost for Root {
    fn cost(&self, digit: &Digit, precision: u32) -> Float {
        Float::with_val(precision, digit.quotient().to_u32().unwrap_or(100).min(100)).sqrt()
    }

    /// Promising a formula for large quotients is what lets the result be proved.
    fn beyond(&self) -> Option<(u64, Cost)> {
        Some((100, Cost::steps().scaled(10).ok()?))
    }
}

pub fn main() -> ruelle::Result<()> {
    let system = System::builder(0, 1).family("2/(m + x)", 2, 1).build()?;
    let c = Transfer::new(system, Cost::custom(Root)).constants(40)?;
    println!(
        "entropy {}\nmean cost {}, {:?}",
        c.entropy(),
        c.mu_hat(),
        c.mu_hat().status()
    );
    Ok(())
}
