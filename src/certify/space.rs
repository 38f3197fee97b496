//! The space of functions analytic in the ellipse E_ν, with the largest modulus there as the norm.

use super::geometry::{Rung, aliasing};
use crate::Result;
use crate::kernel::Vector;
use crate::number::{Mag, Order, Shape};
use crate::operator::{Applied, Ellipse, Region};

/// What the error analysis needs to know of the true operator. Only `Space` proves it; estimated
/// results come from the same analysis with guesses in its place.
pub(crate) trait Bounds: Send + Sync {
    fn nu(&self) -> f64;

    /// The norm of the Taylor coefficient H_α.
    fn operator_norm(&self, order: Order) -> Mag;

    /// The distance of the true Σ_β H_β g_{α−β} from its interpolant in `g`.
    fn aliasing(&self, g: &Applied, order: Order) -> Mag;

    /// The distance of a function from its interpolant `u`, given bounds on it over ellipses.
    fn interpolation(
        &self,
        u: &Vector,
        order: Order,
        sup: &dyn Fn(&Ellipse, &Region) -> Result<Mag>,
    ) -> Result<Mag>;

    /// |T_k| ≤ ν^k on E_ν.
    fn norm(&self, g: &Vector) -> Mag {
        g.norm(Mag::new(self.nu()))
    }
}

pub(crate) struct Space {
    nu: f64,
    /// A bound on ‖H‖ over the region.
    mass: Mag,
    /// Wider ellipses, each with the factor of its aliasing.
    rungs: Vec<(Rung, Mag)>,
    nodes: usize,
    region: Region,
}

impl Space {
    pub(super) fn new(nu: f64, mass: Mag, rungs: Vec<Rung>, nodes: usize, region: Region) -> Self {
        let rungs = rungs
            .into_iter()
            .map(|rung| (rung, aliasing(nu, rung.outer, nodes)))
            .collect();
        Self {
            nu,
            mass,
            rungs,
            nodes,
            region,
        }
    }
}

impl Bounds for Space {
    fn nu(&self) -> f64 {
        self.nu
    }

    fn operator_norm(&self, order: Order) -> Mag {
        self.mass * self.region.cauchy(order)
    }

    /// |H_β g| ≤ W cauchy(β) Σ |c_k| r^k on E_R.
    fn aliasing(&self, g: &Applied, (i, j): Order) -> Mag {
        assert_eq!(g.nodes(), self.nodes, "the bounds are for another operator");
        let on = |(rung, factor): &(Rung, Mag)| {
            let term = |(a, b): Order| {
                self.region.cauchy((i - a, j - b)) * g.vector((a, b)).norm(Mag::new(rung.inner))
            };
            rung.mass * *factor * Shape::new(i, j, i + j).orders().map(term).sum()
        };
        self.rungs.iter().map(on).fold(Mag::INFINITY, Mag::min)
    }

    fn interpolation(
        &self,
        _: &Vector,
        order: Order,
        sup: &dyn Fn(&Ellipse, &Region) -> Result<Mag>,
    ) -> Result<Mag> {
        let widest = self
            .rungs
            .iter()
            .map(|(rung, _)| rung.outer)
            .fold(self.nu, f64::max);
        // The function may be singular well inside the widest ellipse.
        for fraction in [1.0, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.05] {
            let outer = self.nu + (widest - self.nu) * fraction;
            let size = sup(&Ellipse::new(outer), &self.region)?;
            if size.is_finite() {
                return Ok(size * self.region.cauchy(order) * aliasing(self.nu, outer, self.nodes));
            }
        }
        Ok(Mag::INFINITY)
    }
}
