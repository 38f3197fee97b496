//! Cauchy's estimates of what the series engine leaves out, over the polydisc of (s, w).

use crate::kernel::Vector;
use crate::number::{Interval, JetOrders, Mag, MultiIndex};
use crate::operator::{Ellipse, FamilyBounds, OperatorSpec, Polydisc, SystemBounds};
use crate::plan::TailSizes;

/// The branches map the disc |t| ≤ `outer` into |t| ≤ `inner`, with that total weight.
pub(super) struct DiscInclusion {
    outer: f64,
    inner: Mag,
    weight: Mag,
}

impl DiscInclusion {
    /// `None` if the disc may hold a pole.
    pub fn new(bounds: &SystemBounds, outer: f64, polydisc: &Polydisc) -> Option<Self> {
        let (disc, inner) = (Ellipse::disc(outer), bounds.inner_radius(outer)?);
        let weight = bounds.norm([&disc, &Ellipse::disc(inner.to_f64())], polydisc);
        weight.is_finite().then_some(Self {
            outer,
            inner,
            weight,
        })
    }

    /// The terms of H g from the n-th on, for |t| ≤ `radius`. The coefficient N is at most
    /// W Σ |g_k| r^k / R^N. On a graph, the largest of this over the pieces of g is a bound.
    pub fn rest(&self, g: &Vector, n: usize, radius: f64) -> Mag {
        let ratio = Mag::new(radius) / Mag::new(self.outer);
        self.weight * g.norm(self.inner) * ratio.pow(n) / Mag::ONE.sub_down(ratio)
    }
}

/// What the cut of a tail at k + j = K leaves out, for |t| ≤ 1.
///
/// The terms with k + j = N are the Taylor coefficient N in v = 1/(m + θ) of
/// G(v) = (1 + vζ)^−z g(limit + κv/(1 + vζ)). So on |v| = V the rest is at most
/// sup |G| (v/V)^K / (1 − v/V), times the weight of the members.
pub(super) struct Cut {
    /// For each V, a bound on the argument of g, and the factor on the bound of g there.
    circles: Vec<(Mag, Mag)>,
}

impl Cut {
    /// `spread` bounds |ζ|.
    pub fn new(family: &FamilyBounds, sizes: &TailSizes, spread: Mag, polydisc: &Polydisc) -> Self {
        let weight = family.weight_at(sizes.offset, sizes.terms, &Ellipse::disc(1.0), polydisc);
        let largest = Interval::point(1.0) / (family.from + sizes.offset as f64);
        let circle = |radius: f64| {
            let radius = Interval::point(radius);
            let (ratio, least) = (largest / radius, -(radius * spread.to_f64()) + 1.0);
            (ratio.lo > 0.0 && ratio.hi < 1.0 && largest.lo > 0.0 && least.lo > 0.0).then(|| {
                let reach = family.kappa.abs() * radius / least + family.limit.sup();
                let front = (-least.ln() * polydisc.modulus()).exp_above();
                let ratio = Mag::new(ratio.hi);
                let rest = ratio.pow(sizes.terms) / Mag::ONE.sub_down(ratio);
                (Mag::new(reach.hi), weight * front * rest)
            })
        };
        Self {
            circles: sizes.radii().filter_map(circle).collect(),
        }
    }

    pub fn bound(&self, g: &Vector) -> Mag {
        let bounds = self
            .circles
            .iter()
            .map(|&(reach, factor)| g.norm(reach) * factor);
        bounds.fold(Mag::INFINITY, Mag::min)
    }
}

/// How far H moves as s ranges over its ball. Tables that were made from the whole ball would give
/// far wider images, as the lanes of a pack share one radius.
pub(super) struct Drift {
    radius: Mag,
    polydisc: Polydisc,
    unit_disc: DiscInclusion,
}

impl Drift {
    /// From the midpoint of a ball of that radius. `None` if that is 0, or there is no bound.
    pub fn new(spec: &OperatorSpec, radius: Mag) -> Option<Self> {
        if radius.is_zero() {
            return None;
        }
        let orders = spec.orders.union(JetOrders::in_s(1));
        let polydisc = OperatorSpec {
            orders,
            ..spec.clone()
        }
        .polydisc()
        .ok()?;
        let unit_disc = DiscInclusion::new(spec.bounds().ok()?, 1.0, &polydisc)?;
        Some(Self {
            radius,
            polydisc,
            unit_disc,
        })
    }

    /// For H_α g and |t| ≤ 1. The derivative of H_α in s is (α_s + 1) times the next order.
    pub fn bound(&self, g: &Vector, alpha: MultiIndex) -> Mag {
        let size = self.unit_disc.weight * g.norm(self.unit_disc.inner);
        size * self.polydisc.cauchy(alpha + MultiIndex::S)
            * Mag::new(alpha.s() as f64 + 1.0)
            * self.radius
    }
}
