//! The kernel is chosen for the whole process, so the tests that depend on it take turns.

use ruelle::Kernel;
use std::sync::{Mutex, PoisonError};

/// Runs `job` on each kernel, with its place from the slowest. The fastest stays selected.
pub fn on_each_kernel<T>(job: impl Fn(usize) -> T) -> Vec<T> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let run = |(place, kernel): (usize, Kernel)| {
        println!("on the {kernel} kernel");
        kernel.select().unwrap();
        job(place)
    };
    let kernels = Kernel::available().into_iter().rev();
    kernels.enumerate().map(run).collect()
}
