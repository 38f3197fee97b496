//! Hooks for the benchmarks of this repository. They may change in any release.

use crate::collocation::Collocation;
use crate::kernel::{PRODUCTS, Pack, Sum, Vector};
use crate::number::{Ball, bits_for};
use crate::operator::Operator;
use crate::plan::Sizes;
use crate::{Cost, Result, System, Transfer};
use std::sync::atomic::Ordering;

/// The products of eight pairs of limbs that the kernel has formed so far.
pub fn products() -> u64 {
    PRODUCTS.load(Ordering::Relaxed)
}

/// Forms the high half of one product of that many digits, `times` times.
pub fn multiply(digits: u32, times: usize) {
    let bits = bits_for(digits);
    let x = Pack::constant(&Ball::ln2(bits)).mid();
    let mut sum = Sum::new(-i64::from(bits));
    (0..times).for_each(|_| sum.add_product(&x, &x));
    std::hint::black_box(sum.finish());
}

/// The Gauss operator at s = 1, and the Gauss density to apply it to.
pub struct Application {
    operator: Collocation,
    sizes: Sizes,
    density: Vector,
}

impl Application {
    /// Matrix-free if the matrices would take more than `budget` bytes.
    pub fn new(digits: u32, budget: usize) -> Result<Self> {
        let h = Transfer::new(System::standard(), Cost::steps());
        let spec = h.with_memory_budget(budget).request()?.spec;
        let sizes = Sizes::for_eigenfunctions(&spec, bits_for(digits), 1.0);
        let operator = Collocation::new(&spec, sizes.clone())?;
        let to_x = spec.system.to_x.balls(sizes.precision());
        let density =
            operator.expand(&|t| Ok(to_x.derivative(t.clone()) / (&to_x.at(t.clone()) + 1)))?;
        let noise = density.size().shifted(4 - operator.bits());
        let density = density.chopped(noise);
        Ok(Self {
            operator,
            sizes,
            density,
        })
    }

    /// The nodes, and whether the matrices are stored.
    pub fn sizes(&self) -> (usize, bool) {
        (self.sizes.nodes, self.sizes.stored)
    }

    /// Applies H once, and returns the digits to which the density came back.
    pub fn run(&self) -> f64 {
        let image = self
            .operator
            .approx_apply(&self.density, self.operator.bits());
        let change = image.plus(&-Ball::one(), &self.density, -self.operator.bits());
        -change.size().approx_log2() * std::f64::consts::LOG10_2
    }
}
