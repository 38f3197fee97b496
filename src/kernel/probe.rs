//! Counts of the steps of the kernel's main loops, and each loop on its own.

use super::choice::Checked;
use super::convolution::convolve;
use super::pack::Pack;
use super::residues::Residues;
use super::row::{NO_CARRY, Row, STEPS, STEPS_TAKEN};
use super::sum::Sum;
use crate::number::Ball;
use std::hint::black_box;
use std::sync::atomic::Ordering;

/// What the steps of each loop are.
pub const LOOPS: [&str; 3] = ["limb products", "limb additions", "butterflies"];

/// The steps of each loop so far.
pub fn steps() -> [u64; 3] {
    STEPS_TAKEN
        .each_ref()
        .map(|steps| steps.load(Ordering::Relaxed))
}

/// Runs one of the loops for a moment, on data that stay in the cache.
pub fn drill(which: usize) {
    let kernel = Checked::current();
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
        _ => {
            let [mut a, mut b] = [(); 2].map(|()| vec![Residues::default(); 1 << 10]);
            (0..300).for_each(|_| convolve(kernel, black_box(&mut a), &mut b));
        }
    }
}
