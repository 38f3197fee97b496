//! Checks the closed forms of Baladi and Vallée's paper to 30 digits.

use std::process::ExitCode;

pub fn main() -> ruelle::Result<ExitCode> {
    let check = ruelle::check(30)?;
    for row in check.rows() {
        let (verdict, digits) = (row.verdict(), row.agreeing_digits());
        println!("{verdict:9} {digits:2} digits  {}", row.claim());
        println!(
            "    {}: {} = {}",
            row.reading(),
            row.closed_form(),
            row.expected()
        );
        println!("    operator: {}", row.computed());
        if let Some(evidence) = row.evidence() {
            println!("    {evidence}");
        }
    }
    Ok(ExitCode::from(u8::from(!check.passed())))
}
