//! Circles that hold known numbers of eigenvalues, and on which the resolvent is bounded.
//!
//! Let H be within ε of a model whose resolvent is at most R on a circle. If εR < 1, no eigenvalue crosses that circle
//! as the model moves to H.

use super::affine;
use super::bounds::{ProvedBounds, Separation};
use super::low_rank::LowRank;
use super::scale::Resolvent;
use crate::Result;
use crate::number::{Ball, Circle, Mag};
use crate::operator::{ConstantWeights, Level, OperatorSpec, Smoothing};
use crate::plan::Contours;
use crate::plan::tuning::Condition;
use std::ops::Range;

/// The most steps down to a lower level.
const MOST_STEPS: usize = 200;

pub(crate) struct Certificate {
    /// The operators that it speaks of.
    spec: OperatorSpec,
    contours: Contours,
    /// From the lowest level up. Each ends where the next one starts.
    steps: Vec<Smoothing>,
    /// One for each circle.
    resolvents: Vec<Resolvent>,
}

impl Certificate {
    /// Checks the contours, or returns the largest εR on them. The bounds are then
    /// carried down to lower levels, for as long as a step `pays`.
    pub fn new(
        model: &LowRank,
        contours: &Contours,
        pays: impl Fn(&Smoothing) -> bool,
    ) -> Result<Self, Mag> {
        let (spec, smoothing) = (&model.section.spec, &model.section.smoothing);
        let excess = excess(model, contours);
        if excess > Mag::two_to(-1) {
            return Err(excess);
        }
        let next = |last: &Smoothing| {
            spec.smoothing(last.inner())
                .filter(|step| step.gains() && pays(step))
        };
        let mut steps: Vec<_> = std::iter::successors(Some(*smoothing), next)
            .take(MOST_STEPS)
            .collect();
        steps.reverse();
        let resolvent = |circle| resolvent(model, &steps, circle);
        Ok(Self {
            spec: spec.clone(),
            contours: contours.clone(),
            resolvents: contours.circles.iter().map(resolvent).collect(),
            steps,
        })
    }

    /// The certificate of the dominant eigenvalue of an operator with constant weights.
    pub fn of_constant_weights(spec: &OperatorSpec, weights: &ConstantWeights) -> Option<Self> {
        let (step, (contours, resolvent)) = (weights.step, affine::dominant(spec, weights)?);
        Some(Self {
            spec: spec.clone(),
            contours,
            steps: vec![step],
            resolvents: vec![Resolvent::of_norm(resolvent)],
        })
    }

    /// The places of the eigenvalues that are isolated.
    pub fn places(&self) -> Range<usize> {
        self.contours.places.clone()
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

    /// The lowest level, on which results are certified.
    pub fn level(&self) -> Level {
        self.steps[0].inner()
    }

    /// ‖H‖ times the largest resolvent, on the lowest level and on the highest.
    pub fn condition(&self) -> Condition {
        let largest = |norm: fn(&Resolvent) -> Mag| Mag::largest(self.resolvents.iter().map(norm));
        Condition {
            thin: self.steps[0].norm() * largest(Resolvent::norm),
            wide: self.steps[self.steps.len() - 1].norm() * largest(|r| r.widest),
        }
    }

    pub(super) fn bounds(&self, spec: &OperatorSpec) -> Result<ProvedBounds> {
        assert!(
            self.spec.covers(spec),
            "the certificate is for this operator"
        );
        let (bounds, polydisc) = (spec.bounds()?, spec.polydisc()?);
        let weight = |step: &Smoothing| bounds.norm_of(step, &polydisc);
        // Only derivatives meet the levels past the first.
        let steps = &self.steps[..if spec.orders.total == 0 {
            1
        } else {
            self.steps.len()
        }];
        let levels = [self.level()]
            .into_iter()
            .chain(steps.iter().map(|step| step.outer()));
        Ok(ProvedBounds {
            levels: levels.collect(),
            weights: steps.iter().map(weight).collect(),
            polydisc,
        })
    }

    /// A bound on ‖(I − H)⁻¹‖, which is infinite unless the point 1 is among the contours.
    pub(super) fn inverse(&self) -> Mag {
        let is_one = |circle: &Circle| circle.radius.is_zero() && circle.centre == Ball::one();
        let index = self.contours.circles.iter().position(is_one);
        index.map_or(Mag::INFINITY, |index| self.resolvents[index].norm())
    }

    /// The circle that `guess` is inside, and what follows for its eigenvalue.
    pub(super) fn separation(&self, guess: &Ball) -> Option<(usize, Separation)> {
        // Circles past the counts isolate nothing, and only carry a bound on the resolvent.
        let circles = &self.contours.circles[..self.contours.counts.len()];
        let mut isolating = circles.iter().enumerate();
        let (index, circle) = isolating.find(|(_, circle)| circle.clearance(guess).1)?;
        Some((
            index,
            Separation::on_circle(circle, self.resolvents[index].clone()),
        ))
    }

    /// Whether these enclosures, each with its circle, are the eigenvalues of the annulus, by multiplicity.
    pub(super) fn accounts_for(&self, found: &[(usize, &Ball)]) -> bool {
        let [inner, outer] = self.contours.annulus;
        let is_full = |(index, &count): (usize, &usize)| {
            found.iter().filter(|(circle, _)| *circle == index).count() == count
        };
        let within = |(_, z): &(usize, &Ball)| inner < z.abs_lower() && z.abs_upper() < outer;
        found.len() == self.places().len()
            && self.contours.counts.iter().enumerate().all(is_full)
            && found.iter().all(within)
    }
}

/// The largest εR over all circles, or infinity if one holds the wrong count.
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
        let apart = |b: &Circle| (&a.centre - &b.centre).abs_lower() > a.radius + b.radius;
        inside(a) == counts[k] && a.centre.abs_lower() > a.radius && circles[..k].iter().all(apart)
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

/// The resolvent on all levels, from that of the section on the highest.
fn resolvent(model: &LowRank, steps: &[Smoothing], circle: &Circle) -> Resolvent {
    let finite = model.resolvent(circle);
    Resolvent {
        modulus: circle.least_modulus(),
        weights: steps.iter().map(|step| step.norm()).collect(),
        widest: finite / Mag::ONE.sub_down(finite * model.distance) * model.section.embedding,
    }
}
