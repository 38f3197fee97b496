//! One application of H at high precision, and the kernel's multiply rate.
//!
//!     cargo bench --features probe --bench application -- rate 1000 kernel 3000 products 3000

mod products;

use ruelle::probe::{self, Application};
use ruelle::{Constant, Cost, Kernel, System, Transfer};
use std::time::Instant;

const BUDGET: usize = 12 << 30;

fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (job(), start.elapsed().as_secs_f64())
}

/// Limb products a second, eight to a count.
fn rate(job: impl FnOnce()) -> f64 {
    let before = probe::products();
    let ((), seconds) = timed(job);
    8.0 * (probe::products() - before) as f64 / seconds
}

fn rates(digits: u32) -> ruelle::Result<()> {
    for kernel in Kernel::available().into_iter().rev() {
        kernel.select()?;
        let times = 200_000_000_000 / (u64::from(digits) + 300).pow(2) as usize;
        println!(
            "{kernel}, {digits} digits: {:.2e} limb products a second",
            rate(|| probe::multiply(digits, times))
        );
    }
    let h = Transfer::new(System::standard(), Cost::steps())
        .without_proof()
        .with_threads(1)?;
    let whole = rate(|| assert!(h.constant(Constant::Delta2, digits).is_ok()));
    println!("all of Hensley's constant, on one thread: {whole:.2e}");
    Ok(())
}

fn kernel(digits: u32) -> ruelle::Result<()> {
    let (application, building) = timed(|| Application::new(digits, BUDGET));
    let application = application?;
    let (nodes, stored) = application.sizes();
    println!("kernel, {digits} digits, {nodes} nodes, stored: {stored}; built in {building:.1} s");
    let (correct, seconds) = timed(|| application.run());
    println!(
        "applied in {seconds:.2} s on {} threads; right to {correct:.0} digits",
        rayon::current_num_threads()
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    if words.is_empty() {
        words = ["rate", "300", "kernel", "300", "products", "300"]
            .map(String::from)
            .into();
    }
    for job in words.chunks_exact(2) {
        match (job[0].as_str(), job[1].parse()?) {
            ("rate", digits) => rates(digits)?,
            ("kernel", digits) => kernel(digits)?,
            ("products", digits) => {
                let trial = products::Trial::new(digits);
                let (image, seconds) = timed(|| trial.apply());
                println!(
                    "polynomial products, {digits} digits: applied in {seconds:.2} s on 1 thread; right to {:.0} digits",
                    trial.correct_digits(&image)
                );
            }
            (other, _) => {
                return Err(
                    format!("there is no job `{other}`; choose rate, kernel or products").into(),
                );
            }
        }
    }
    Ok(())
}
