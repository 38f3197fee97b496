//! What the error analysis needs to know of the true operator, on the functions that are analytic
//! in one ellipse, with the largest modulus there as the norm.

use crate::kernel::Vector;
use crate::number::{Ball, Circle, Mag, MultiIndex};
use crate::operator::{Ellipse, JetImage, Majorant, Operator, Polydisc};

pub(super) trait Bounds: Send + Sync {
    fn ellipse(&self) -> Ellipse;

    /// The norm of the Taylor coefficient H_α.
    fn operator_norm(&self, alpha: MultiIndex) -> Mag;

    /// The distance of the true Σ_β H_β g_{α−β} from its image in `g`.
    fn truncation(&self, g: &JetImage, alpha: MultiIndex) -> Mag;

    /// The distance of a function from its expansion `u`.
    fn expansion_error(&self, operator: &dyn Operator, u: &Vector, f: Majorant) -> Mag;
}

impl dyn Bounds + '_ {
    /// The norm of a function in the space of `of`.
    pub fn norm(&self, of: &JetImage, g: &Vector) -> Mag {
        of.operator().space().sup(g, &self.ellipse())
    }
}

pub(super) struct ProvedBounds {
    pub ellipse: Ellipse,
    /// A bound on ‖H‖ over the polydisc.
    pub weight: Mag,
    pub polydisc: Polydisc,
}

impl Bounds for ProvedBounds {
    fn ellipse(&self) -> Ellipse {
        self.ellipse
    }

    fn operator_norm(&self, alpha: MultiIndex) -> Mag {
        self.weight * self.polydisc.cauchy(alpha)
    }

    /// Cauchy's estimates, on the polydisc of the operator that made the images.
    fn truncation(&self, g: &JetImage, alpha: MultiIndex) -> Mag {
        let Ok(polydisc) = g.operator().spec().polydisc() else {
            return Mag::INFINITY;
        };
        let cut = |beta| g.operator().truncation(g.vector(beta), &self.ellipse);
        alpha.sum_over_splits(|beta, rest| cut(beta) * polydisc.cauchy(rest))
    }

    fn expansion_error(&self, operator: &dyn Operator, _: &Vector, f: Majorant) -> Mag {
        operator.expansion_error(f, &self.ellipse)
    }
}

/// Guesses in the place of bounds, so that estimated results come from the same analysis.
pub(super) struct EstimatedBounds {
    pub approx_norm: Mag,
    pub polydisc: Polydisc,
}

/// The coefficients past the last are taken to sum to no more than the last two.
fn last_coefficients(g: &Vector) -> Mag {
    g.bounds().rev().take(2).sum()
}

impl Bounds for EstimatedBounds {
    fn ellipse(&self) -> Ellipse {
        Ellipse::new(1.0)
    }

    fn operator_norm(&self, alpha: MultiIndex) -> Mag {
        self.approx_norm * self.polydisc.cauchy(alpha)
    }

    fn truncation(&self, g: &JetImage, alpha: MultiIndex) -> Mag {
        last_coefficients(g.image(alpha))
    }

    fn expansion_error(&self, _: &dyn Operator, u: &Vector, _: Majorant) -> Mag {
        last_coefficients(u)
    }
}

/// Bounds on the norms of the projection P on the eigenvalues in a circle, and of the inverse S of
/// λ − H on its kernel. They hold if λ is within `reach` of `centre`.
#[derive(Clone)]
pub(super) struct Separation {
    pub centre: Ball,
    pub reach: Mag,
    pub projection: Mag,
    pub reduced: Mag,
}

impl Separation {
    /// P and S are Cauchy integrals over the circle, of the resolvent and of it over z − λ.
    pub fn on_circle(Circle { centre, radius }: &Circle, resolvent: Mag) -> Self {
        Self {
            centre: centre.clone(),
            reach: radius.sub_down(radius.shifted(-1)),
            projection: *radius * resolvent,
            reduced: resolvent.shifted(1),
        }
    }

    /// What would hold for a normal operator whose next eigenvalue is `gap` away.
    pub fn estimated(centre: &Ball, gap: Mag) -> Self {
        Self {
            centre: centre.clone(),
            reach: gap,
            projection: Mag::ONE,
            reduced: Mag::ONE / gap,
        }
    }
}
