//! Hooks for the benchmarks: counts of the steps of the kernel's four main loops, and a way to time
//! each loop alone.

use super::choice::AvailableKernel;
use super::convolution::convolve;
use super::elimination::Pattern;
use super::pack::Pack;
use super::residues::Residues;
use super::row::{NO_CARRY, Row, STEPS, STEPS_TAKEN};
use super::sum::Sum;
use crate::number::Ball;
use num_complex::Complex64;
use std::hint::black_box;
use std::sync::atomic::Ordering;

/// The name of the step that is counted in each loop.
pub const LOOPS: [&str; 4] = [
    "limb products",
    "limb additions",
    "butterflies",
    "products of doubles",
];

/// The number of steps that each loop has taken so far, in all threads.
pub fn steps() -> [u64; 4] {
    STEPS_TAKEN
        .each_ref()
        .map(|steps| steps.load(Ordering::Relaxed))
}

/// Runs the loop with that index in [`LOOPS`] for a moment, on data that stay in the cache.
pub fn run_alone(which: usize) {
    let kernel = AvailableKernel::current();
    match which {
        0 => {
            let (x, mut sum) = (Pack::constant(&Ball::ln2(6000)).mid(), Sum::new(-6000));
            (0..1000).for_each(|_| sum.add_product(&x, &x));
            black_box(sum.finish());
        }
        1 => {
            let (mut rows, mut carries) = ([Row([1; 8]); 256], [NO_CARRY; 256]);
            (0..5000).for_each(|_| {
                kernel.sweep(
                    black_box(&mut rows),
                    &mut [Row::default(); STEPS],
                    &mut carries,
                )
            });
        }
        2 => {
            let [mut a, mut b] = [(); 2].map(|()| vec![Residues::default(); 1 << 10]);
            (0..300).for_each(|_| convolve(kernel, black_box(&mut a), &mut b));
        }
        _ => {
            let mut sum = Pattern::new((0..16).map(|_| 0..16)).zeros();
            let (terms, factors) = (vec![sum.clone(); 4], [Complex64::I; 4]);
            (0..20_000).for_each(|_| black_box(&mut sum).add_combination(&factors, &terms));
        }
    }
}
