//! Hensley's constant to 300 proved digits.

use ruelle::{Constant, Cost, System, Transfer};

pub fn main() -> ruelle::Result<()> {
    let h = Transfer::new(System::standard(), Cost::steps());
    let delta2 = h.constant(Constant::Delta2, 300)?;
    println!("{delta2} ± {}, {:?}", delta2.error_text(), delta2.status());
    Ok(())
}
