//! A smooth map, given by its inverse branches: Lanford's x ↦ 2x + x(1 − x)/2 mod 1.

use ruelle::{AnalyticBranch, Constant, Cost, System, Transfer};
use rug::Float;

/// The inverse of the map on its lap number `.0`.
struct Lap(u32);

impl Lap {
    fn root(&self, x: &Float) -> Float {
        (x.clone() * -8i32 + (25 - 8 * self.0)).sqrt()
    }
}

impl AnalyticBranch for Lap {
    fn map(&self, x: &Float) -> Float {
        (5 - self.root(x)) / 2
    }

    fn derivative(&self, x: &Float) -> Float {
        2 / self.root(x)
    }
}

/// The map, with x² as the observable.
pub fn lanford() -> ruelle::Result<Transfer> {
    let system = System::builder(0, 1)
        .name("Lanford")
        .analytic(Lap(0))
        .analytic(Lap(1))
        .build()?;
    Ok(Transfer::new(
        system,
        Cost::observable(|x: &Float| x.clone().square()),
    ))
}

pub fn main() -> ruelle::Result<()> {
    let values = lanford()?.constants_of(&[Constant::Entropy, Constant::Delta2Hat], 40)?;
    println!("Lyapunov exponent {}", values[0]);
    println!("variance of x^2   {}", values[1]);
    Ok(())
}
