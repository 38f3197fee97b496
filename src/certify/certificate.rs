//! Circles that hold known numbers of eigenvalues, and on which the resolvent is bounded.
//!
//! If ε ‖(z − XY)⁻¹‖ < 1 on a circle, no eigenvalue crosses it as XY moves to H.

use super::affine;
use super::bounds::{ProvedBounds, Separation};
use super::low_rank::LowRank;
use crate::Result;
use crate::number::{Ball, Circle, Mag};
use crate::operator::{Ellipse, EllipseInclusion, OperatorSpec};
use crate::plan::Contours;
use std::ops::Range;

/// The most steps down to a thinner ellipse.
const MOST_STEPS: usize = 200;

pub(crate) struct Certificate {
    /// The operators that it speaks of.
    spec: OperatorSpec,
    contours: Contours,
    /// H takes the functions on the thinnest ellipse to those on the one before it.
    last_step: EllipseInclusion,
    /// For each circle, a bound on the resolvent for functions on the thinnest ellipse.
    resolvents: Vec<Mag>,
}

impl Certificate {
    /// Checks the contours, or returns the largest ε ‖(z − XY)⁻¹‖ on them. The bounds are then
    /// carried down to thinner ellipses, for as long as a step `pays`.
    pub fn new(
        model: &LowRank,
        contours: &Contours,
        pays: impl Fn(&EllipseInclusion) -> bool,
    ) -> Result<Self, Mag> {
        let (spec, inclusion) = (&model.section.spec, &model.section.inclusion);
        let excess = excess(model, contours);
        if excess > Mag::two_to(-1) {
            return Err(excess);
        }
        let known = spec.bounds().ok().zip(spec.polydisc().ok());
        let (bounds, polydisc) = known.ok_or(Mag::INFINITY)?;
        let next = |last: &EllipseInclusion| {
            let step = EllipseInclusion::new(bounds, last.inner, &polydisc)?;
            (step.inner < step.outer && pays(&step)).then_some(step)
        };
        let steps: Vec<_> = std::iter::successors(Some(*inclusion), next)
            .take(MOST_STEPS)
            .collect();
        let resolvent = |circle| descend(model, &steps, circle);
        Ok(Self {
            spec: spec.clone(),
            contours: contours.clone(),
            last_step: steps[steps.len() - 1],
            resolvents: contours.circles.iter().map(resolvent).collect(),
        })
    }

    /// For the dominant eigenvalue, if all branches are affine.
    pub fn of_affine(spec: &OperatorSpec) -> Option<Self> {
        let (contours, last_step, resolvent) = affine::dominant(spec)?;
        Some(Self {
            spec: spec.clone(),
            contours,
            last_step,
            resolvents: vec![resolvent],
        })
    }

    /// The places of the eigenvalues that are isolated.
    pub fn places(&self) -> Range<usize> {
        self.contours.places.clone()
    }

    /// The least radius of a circle.
    pub fn radius(&self) -> Mag {
        let radii = self.contours.circles.iter().map(|circle| circle.radius);
        radii.fold(Mag::INFINITY, Mag::min)
    }

    /// The circles around those eigenvalues, each with the number that it holds.
    pub fn circles(&self) -> Vec<(Circle, usize)> {
        self.contours
            .circles
            .iter()
            .cloned()
            .zip(self.contours.counts.iter().copied())
            .collect()
    }

    /// The ν of the thinnest ellipse.
    pub fn nu(&self) -> f64 {
        self.last_step.inner
    }

    /// ‖H‖ times the largest resolvent.
    pub fn condition(&self) -> Mag {
        self.last_step.weight * Mag::largest(self.resolvents.iter().copied())
    }

    pub(super) fn bounds(&self, spec: &OperatorSpec) -> Result<ProvedBounds> {
        assert!(
            self.spec.covers(spec),
            "the certificate is for this operator"
        );
        let polydisc = spec.polydisc()?;
        let weight = self.last_step.weight_over(spec.bounds()?, &polydisc);
        let ellipse = Ellipse::new(self.nu());
        Ok(ProvedBounds {
            ellipse,
            weight,
            polydisc,
        })
    }

    /// A bound on ‖(I − H)⁻¹‖, which is infinite unless the point 1 is among the contours.
    pub(super) fn inverse(&self) -> Mag {
        let is_one = |circle: &Circle| circle.radius.is_zero() && circle.centre == Ball::one();
        let index = self.contours.circles.iter().position(is_one);
        index.map_or(Mag::INFINITY, |index| self.resolvents[index])
    }

    /// The circle that `guess` is inside, and what follows for its eigenvalue.
    pub(super) fn separation(&self, guess: &Ball) -> Option<(usize, Separation)> {
        let circles = &self.contours.circles[..self.contours.counts.len()];
        let mut isolating = circles.iter().enumerate();
        let (index, circle) = isolating.find(|(_, circle)| circle.clearance(guess).1)?;
        Some((index, Separation::on_circle(circle, self.resolvents[index])))
    }

    /// Whether these enclosures, each with its circle, are the eigenvalues of the annulus, by multiplicity.
    pub(super) fn accounts_for(&self, found: &[(usize, &Ball)]) -> bool {
        let [inner, outer] = self.contours.annulus;
        let is_full = |(index, &count): (usize, &usize)| {
            found.iter().filter(|(circle, _)| *circle == index).count() == count
        };
        let within = |(_, z): &(usize, &Ball)| inner < z.below() && z.above() < outer;
        found.len() == self.places().len()
            && self.contours.counts.iter().enumerate().all(is_full)
            && found.iter().all(within)
    }
}

/// The largest ε ‖(z − XY)⁻¹‖ over all circles, or infinity if one holds the wrong count.
fn excess(model: &LowRank, contours: &Contours) -> Mag {
    let Contours {
        places,
        circles,
        counts,
        ..
    } = contours;
    let values = model.diagonal();
    let inside = |circle: &Circle| values.iter().filter(|z| circle.clearance(z).1).count();
    let rims = contours.annulus.map(|radius| Circle {
        centre: Ball::zero(2),
        radius,
    });
    let beyond = |rim: &Circle| match rim.radius.is_finite() {
        true => values.len() - inside(rim),
        false => 0,
    };
    // The discs are disjoint, and miss the point 0, where the eigenvalues accumulate.
    let isolates = |(k, a): (usize, &Circle)| {
        let apart = |b: &Circle| (&a.centre - &b.centre).below() > a.radius + b.radius;
        inside(a) == counts[k] && a.centre.below() > a.radius && circles[..k].iter().all(apart)
    };
    let counted = rims.each_ref().map(beyond) == [places.end, places.start]
        && counts.iter().sum::<usize>() == places.len();
    if !(counted && circles.iter().take(counts.len()).enumerate().all(isolates)) {
        return Mag::INFINITY;
    }
    let rims = rims.iter().filter(|rim| rim.radius.is_finite());
    let all = circles.iter().chain(rims);
    Mag::largest(all.map(|circle| model.resolvent(circle))) * model.distance
}

/// The resolvent on the thinnest ellipse, from that of the section. With J steps,
/// (z − H)⁻¹ = Σ_{j<J} H^j / z^(j+1) + (z − H)⁻¹ H^J / z^J, and H^J climbs back to the widest.
fn descend(model: &LowRank, steps: &[EllipseInclusion], circle: &Circle) -> Mag {
    let (finite, modulus) = (model.resolvent(circle), circle.least_modulus());
    let wide = finite / Mag::ONE.sub_down(finite * model.distance) * model.section.embedding;
    steps
        .iter()
        .fold(wide, |rest, step| (Mag::ONE + rest * step.weight) / modulus)
}
