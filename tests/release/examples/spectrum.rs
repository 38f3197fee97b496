//! The first eigenvalues of the Gauss–Kuzmin–Wirsing operator, and a Hausdorff dimension.

use ruelle::{Cost, System, Transfer};

pub fn main() -> ruelle::Result<()> {
    for pair in Transfer::new(System::standard(), Cost::steps()).spectrum(1, 0, 10, 40)? {
        println!(
            "λ_{} = {}, f(1) = {:.6}",
            pair.rank(),
            pair.value(),
            pair.at(1)?.to_f64()
        );
    }
    let ones_and_twos = System::standard().restrict(&"1,2".parse()?)?;
    println!(
        "dim E_{{1,2}} = {}",
        Transfer::new(ones_and_twos, Cost::steps()).dimension(100)?
    );
    Ok(())
}
