//! The space of functions analytic in the ellipse E_ν, with the largest modulus there as the norm.

use super::geometry::{EllipseInclusion, aliasing};
use crate::Result;
use crate::kernel::Vector;
use crate::number::{JetOrders, Mag, MultiIndex};
use crate::operator::{Ellipse, JetImage, Polydisc};

/// What the error analysis needs to know of the true operator. Only `Space` proves it; estimated
/// results come from the same analysis with guesses in its place.
pub(crate) trait Bounds: Send + Sync {
    fn nu(&self) -> f64;

    /// The norm of the Taylor coefficient H_α.
    fn operator_norm(&self, order: MultiIndex) -> Mag;

    /// The distance of the true Σ_β H_β g_{α−β} from its interpolant in `g`.
    fn aliasing(&self, g: &JetImage, order: MultiIndex) -> Mag;

    /// The distance of a function from its interpolant `u`, given bounds on it over ellipses.
    fn interpolation(
        &self,
        u: &Vector,
        order: MultiIndex,
        sup: &dyn Fn(&Ellipse, &Polydisc) -> Result<Mag>,
    ) -> Result<Mag>;

    /// |T_k| ≤ ν^k on E_ν.
    fn norm(&self, g: &Vector) -> Mag {
        g.norm(Mag::new(self.nu()))
    }
}

pub(crate) struct Space {
    nu: f64,
    /// A bound on ‖H‖ over the polydisc.
    mass: Mag,
    /// Wider ellipses, each with the factor of its aliasing.
    inclusions: Vec<(EllipseInclusion, Mag)>,
    nodes: usize,
    polydisc: Polydisc,
}

impl Space {
    pub(super) fn new(
        nu: f64,
        mass: Mag,
        inclusions: Vec<EllipseInclusion>,
        nodes: usize,
        polydisc: Polydisc,
    ) -> Self {
        let inclusions = inclusions
            .into_iter()
            .map(|inclusion| (inclusion, aliasing(nu, inclusion.outer, nodes)))
            .collect();
        Self {
            nu,
            mass,
            inclusions,
            nodes,
            polydisc,
        }
    }
}

impl Bounds for Space {
    fn nu(&self) -> f64 {
        self.nu
    }

    fn operator_norm(&self, order: MultiIndex) -> Mag {
        self.mass * self.polydisc.cauchy(order)
    }

    /// |H_β g| ≤ W cauchy(β) Σ |c_k| r^k on E_R.
    fn aliasing(&self, g: &JetImage, MultiIndex([i, j]): MultiIndex) -> Mag {
        assert_eq!(g.nodes(), self.nodes, "the bounds are for another operator");
        let on = |(inclusion, factor): &(EllipseInclusion, Mag)| {
            let term = |MultiIndex([a, b]): MultiIndex| {
                self.polydisc.cauchy(MultiIndex([i - a, j - b]))
                    * g.vector(MultiIndex([a, b])).norm(Mag::new(inclusion.inner))
            };
            inclusion.mass * *factor * JetOrders::new([i, j], i + j).iter().map(term).sum()
        };
        self.inclusions.iter().map(on).fold(Mag::INFINITY, Mag::min)
    }

    fn interpolation(
        &self,
        _: &Vector,
        order: MultiIndex,
        sup: &dyn Fn(&Ellipse, &Polydisc) -> Result<Mag>,
    ) -> Result<Mag> {
        let widest = self
            .inclusions
            .iter()
            .map(|(inclusion, _)| inclusion.outer)
            .fold(self.nu, f64::max);
        // The function may be singular well inside the widest ellipse.
        for fraction in [1.0, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.05] {
            let outer = self.nu + (widest - self.nu) * fraction;
            let size = sup(&Ellipse::new(outer), &self.polydisc)?;
            if size.is_finite() {
                return Ok(size
                    * self.polydisc.cauchy(order)
                    * aliasing(self.nu, outer, self.nodes));
            }
        }
        Ok(Mag::INFINITY)
    }
}
