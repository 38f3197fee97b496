//! Walks up the line Re s = 1 in double precision, and prints |λ| and the resolvent norm as CSV.

use ruelle::{Cost, System, Transfer, num_complex::Complex64};

pub fn main() -> ruelle::Result<()> {
    let h = Transfer::new(System::standard(), Cost::steps());
    println!("t,modulus,norm_lower,norm_upper");
    for t in 1..=40 {
        let s = Complex64::new(1.0, t.into());
        let modulus = h.eigenvalue_f64(s, 0.0)?.norm();
        let norm = h.resolvent_norm(s, 0.0)?;
        println!("{t},{modulus:.10},{:.2},{:.2}", norm.lower(), norm.upper());
    }
    Ok(())
}
