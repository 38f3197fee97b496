//! The chance that Euclid's algorithm takes more than 1250 steps on numbers of 2048 bits.

use ruelle::{Cost, Pairs, System, Transfer};

pub fn main() -> ruelle::Result<()> {
    let euclid = Transfer::new(System::standard(), Cost::steps());
    let steps = euclid.distribution("2^2048", Pairs::All, 10)?;
    println!("asymptotic in N, for 0 < u < v <= N = 2^2048:");
    println!("mean {}, variance {}", steps.mean(), steps.variance());
    for most in [1250, 1400, 2400] {
        let gaussian = 1.0 - steps.gaussian().cdf(most.into());
        let tail = steps.above(most)?;
        println!("more than {most} steps: {tail} (Gaussian law: {gaussian:.2e})");
    }
    Ok(())
}
