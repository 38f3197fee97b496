//! The steps of the centered algorithm on every coprime pair up to 10,000, beside the prediction.

use ruelle::{Cost, Pairs, System, Transfer};

pub fn main() -> ruelle::Result<()> {
    let h = Transfer::new(System::centered(), Cost::steps());
    let (census, law) = (
        h.census(10_000, Pairs::Coprime)?,
        h.distribution(10_000, Pairs::Coprime, 8)?,
    );
    println!("mean      {} against {}", census.mean(8)?, law.mean());
    println!(
        "variance  {} against {}",
        census.variance(8)?,
        law.variance()
    );
    Ok(())
}
