//! Hooks for the benchmarks of this repository. They may change in any release.

use crate::Result;
use crate::collocation::Collocation;
use crate::control::Control;
use crate::kernel::{PRODUCTS, Pack, Sum, Vector};
use crate::model::{Cost, System};
use crate::number::{Ball, JetOrders, bits_for};
use crate::operator::{ConjugateSystem, Costs, OperatorSpec, Point};
use std::sync::atomic::Ordering;

/// The products of eight pairs of limbs that the kernel has formed so far.
pub fn products() -> u64 {
    PRODUCTS.load(Ordering::Relaxed)
}

/// Forms the high half of one product of that many digits, `times` times.
pub fn multiply(digits: u32, times: usize) {
    let bits = bits_for(digits);
    let (x, mut sum) = (
        Pack::constant(&Ball::ln2(bits)).mid(),
        Sum::new(-i64::from(bits)),
    );
    (0..times).for_each(|_| sum.add_product(&x, &x));
    std::hint::black_box(sum.finish());
}

/// The Gauss operator at s = 1, and the Gauss density to apply it to.
pub struct Application {
    operator: Collocation,
    density: Vector,
}

impl Application {
    /// Matrix-free if the matrices would take more than `budget` bytes.
    pub fn new(digits: u32, budget: usize) -> Result<Self> {
        let (system, costs) = (
            &ConjugateSystem::new(&System::standard()),
            &Costs::new(&Cost::steps())?,
        );
        let problem = OperatorSpec {
            system,
            costs,
            point: &Point::new(1, 0),
            orders: JetOrders::POINT,
            budget,
            control: &Control::default(),
        };
        let operator = Collocation::new(
            &problem,
            problem.load().for_eigenfunctions(bits_for(digits), 1.0),
        )?;
        let below = |t: &Ball| &(t * Ball::new(t.precision(), &system.to_x.c)) + 1;
        let density =
            operator.sample(|t| Ok(((&system.to_x.at_ball(t) + 1) * below(t).powi(2)).recip()))?;
        let noise = density.size().shifted(4 - operator.bits());
        Ok(Self {
            operator,
            density: density.chopped(noise),
        })
    }

    /// The nodes, and whether the matrices are stored.
    pub fn sizes(&self) -> (usize, bool) {
        (self.operator.sizes().nodes, self.operator.sizes().stored)
    }

    /// Applies H once, and returns the digits to which the density came back.
    pub fn run(&self) -> f64 {
        let image = self
            .operator
            .approx_apply(&self.density, self.operator.bits());
        let [one, minus_one] = [1, -1].map(|sign| Ball::new(2, sign));
        let change = Vector::combination(
            &[(&one, &image), (&minus_one, &self.density)],
            -self.operator.bits(),
        );
        -change.size().approx_log2() * std::f64::consts::LOG10_2
    }
}
