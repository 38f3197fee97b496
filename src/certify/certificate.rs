//! Circles that hold known numbers of eigenvalues, and on which the resolvent is bounded.
//!
//! If ε ‖(z − XY)⁻¹‖ < 1 on a circle, no eigenvalue crosses it as XY moves to H.

use super::geometry::{EllipseInclusion, embedding};
use super::section::{Circle, Section};
use super::{Plan, Separation, Space};
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{Ellipse, OperatorSpec, Polydisc, SystemBounds};
use crate::solve::{band, by_falling_modulus, isolation};
use crate::{Error, Result};
use std::ops::Range;

const ATTEMPTS: usize = 6;
/// Eigenvalues that a section does not split with this many more bits are reported as a cluster.
const CLUSTER_BITS: u32 = 80;

/// What a certificate is to show.
#[derive(Clone)]
pub(crate) enum Claim {
    /// The eigenvalues in these places, by falling modulus from 0, are simple.
    Places(Range<usize>),
    /// 1 is not an eigenvalue.
    Invertible,
}

pub(crate) struct Certificate {
    bounds: SystemBounds,
    /// H takes functions on the inner ellipse of each inclusion to the outer one, which is the inner
    /// one of the inclusion before.
    ladder: Vec<EllipseInclusion>,
    /// The places of the eigenvalues in the annulus: those claimed, and any of nearly their modulus.
    places: Range<usize>,
    annulus: [Mag; 2],
    /// Circles around one simple eigenvalue each, with disjoint discs, and a bound on the resolvent
    /// there for functions on the thinnest ellipse.
    circles: Vec<(Circle, Mag)>,
}

/// The circles of a claim, before they are checked.
struct Contours {
    places: Range<usize>,
    annulus: [Mag; 2],
    circles: Vec<Circle>,
}

impl Certificate {
    /// `bits` is about the accuracy that will be wanted, which decides how thin an ellipse pays.
    pub fn new(spec: &OperatorSpec, claim: &Claim, bits: u32) -> Result<Self> {
        let quiet = spec.control.quiet();
        let at_point = OperatorSpec {
            orders: JetOrders::POINT,
            control: &quiet,
            ..*spec
        };
        let (bounds, polydisc) = (
            SystemBounds::new(spec.system, spec.costs),
            at_point.polydisc()?,
        );
        let count = if let Claim::Places(places) = claim {
            places.end
        } else {
            1
        };
        let first_bits =
            5 + 3 * count as u32 + (0.6 * (2.0 * polydisc.re_s.sup() + polydisc.im_s - 4.0)) as u32;
        let (mut section_bits, mut failure) = (first_bits, None);
        for attempt in 0..ATTEMPTS {
            spec.control.report(
                "isolating the eigenvalues",
                attempt as f64 / ATTEMPTS as f64,
            )?;
            let plan = Plan::new(&bounds, spec.system.decay, &polydisc, section_bits)?;
            let section = match (Section::new(&at_point, &bounds, plan), failure.take()) {
                (Err(Error::Unreached(_)), Some(cluster @ Error::Tie(_))) => return Err(cluster),
                (section, _) => section?,
            };
            let layout = Contours::new(&section, claim, spec.point.is_real());
            let excess = layout
                .as_ref()
                .map_or(Mag::INFINITY, |layout| layout.excess(&section));
            if let Some(layout) = layout.as_ref().filter(|_| excess <= Mag::two_to(-1)) {
                let nodes = f64::from(bits) / spec.system.decay.log2();
                let ladder = ladder(
                    &bounds,
                    &polydisc,
                    &section,
                    layout,
                    nodes / (spec.orders.total + 1) as f64,
                );
                let bounded =
                    |circle: &Circle| (circle.clone(), descend(&section, &ladder, circle));
                let circles = layout.circles.iter().map(bounded).collect();
                return Ok(Self {
                    bounds,
                    ladder,
                    places: layout.places.clone(),
                    annulus: layout.annulus,
                    circles,
                });
            }
            failure = layout.and_then(|layout| layout.cluster());
            if failure.is_some() && section_bits >= first_bits + CLUSTER_BITS {
                break;
            }
            section_bits += if excess.is_finite() {
                (excess.exponent() + 6).min(2 * i64::from(section_bits) + 32) as u32
            } else {
                section_bits + 16
            };
        }
        Err(failure.unwrap_or_else(|| {
            Error::Unreached(
                "the proof could not separate the eigenvalues; go without proof".into(),
            )
        }))
    }

    pub fn places(&self) -> Range<usize> {
        self.places.clone()
    }

    /// The ν of the thinnest ellipse.
    pub fn nu(&self) -> f64 {
        self.ladder[self.ladder.len() - 1].inner
    }

    /// The bounds for an operator on `nodes` nodes, with derivatives of the orders of the spec.
    pub fn space(&self, spec: &OperatorSpec, nodes: usize) -> Result<Space> {
        let polydisc = spec.polydisc()?;
        let last = self.ladder[self.ladder.len() - 1];
        // Aliasing is least on an ellipse just inside the singularities.
        let outer = |k: f64| {
            spec.system.decay
                / (1.0 + (k * (polydisc.modulus() + 1.0) / nodes as f64).max(0.004 * k))
        };
        let wide =
            [1.0, 2.5, 6.0].map(|k| EllipseInclusion::new(&self.bounds, outer(k), &polydisc));
        let weighed = |inclusion: EllipseInclusion| EllipseInclusion {
            mass: self.bounds.mass(&Ellipse::new(inclusion.outer), &polydisc),
            ..inclusion
        };
        let inclusions = wide
            .into_iter()
            .flatten()
            .chain([weighed(self.ladder[0])])
            .collect();
        Ok(Space::new(
            last.inner,
            weighed(last).mass,
            inclusions,
            nodes,
            polydisc,
        ))
    }

    /// About the bits that the bounds will lose, for choosing sizes.
    pub fn approx_loss(&self, spec: &OperatorSpec) -> u32 {
        let mass = self.ladder[self.ladder.len() - 1].mass;
        let worst = self
            .circles
            .iter()
            .map(|(_, resolvent)| (*resolvent * mass).exponent())
            .max()
            .unwrap_or(0);
        let orders = spec.orders;
        let cauchy = spec.polydisc().map_or(0, |polydisc| {
            polydisc
                .cauchy(MultiIndex::in_s(orders.most.s()))
                .exponent()
                .min(4 * orders.total as i64)
        });
        (worst.max(0) * (orders.total as i64 + 1) + cauchy.max(0)) as u32 + 12
    }

    /// The bound on ‖(I − H)⁻¹‖, if that was the claim.
    pub fn inverse(&self) -> Option<Mag> {
        self.circles
            .first()
            .filter(|_| self.places.is_empty())
            .map(|circle| circle.1)
    }

    /// The circle that `guess` is well inside, and what follows for its eigenvalue.
    pub fn separation(&self, guess: &Ball) -> Option<(usize, Separation)> {
        let holds = |(circle, _): &(Circle, Mag)| circle.clearance(guess).1;
        let index = self.circles.iter().position(holds)?;
        let (circle, resolvent) = &self.circles[index];
        Some((
            index,
            Separation::on_circle(circle.centre.clone(), circle.radius, *resolvent),
        ))
    }

    /// Whether these enclosures, each with its circle, are all the eigenvalues of the annulus.
    pub fn accounts_for<'a>(&self, found: impl Iterator<Item = (usize, &'a Ball)>) -> bool {
        let inside = |(index, z): (usize, &Ball)| {
            (self.annulus[0] < z.below() && z.above() < self.annulus[1]).then_some(index)
        };
        let circles: std::collections::BTreeSet<usize> = found.filter_map(inside).collect();
        circles.len() == self.places.len()
    }
}

/// Rungs down from the ellipse of the section, as long as they pay: a thinner ellipse saves a little
/// at each node, and a inclusion costs a factor W/|z|.
fn ladder(
    bounds: &SystemBounds,
    polydisc: &Polydisc,
    section: &Section,
    layout: &Contours,
    nodes: f64,
) -> Vec<EllipseInclusion> {
    const MOST_RUNGS: usize = 200;
    let least = layout
        .circles
        .iter()
        .map(|circle| circle.clearance(&Ball::zero(2)).0)
        .fold(Mag::INFINITY, Mag::min);
    let pays = |inclusion: &EllipseInclusion| {
        let saved = nodes * (inclusion.outer / inclusion.inner).log2();
        let too_wide = inclusion.outer * inclusion.outer > section.plan.inclusion.outer;
        inclusion.inner < inclusion.outer
            && (too_wide || saved > (inclusion.mass / least).approx_log2().max(0.5))
    };
    let next =
        |last: &EllipseInclusion| EllipseInclusion::new(bounds, last.inner, polydisc).filter(pays);
    std::iter::successors(Some(section.plan.inclusion), next)
        .take(MOST_RUNGS)
        .collect()
}

/// The resolvent on the thinnest ellipse, from that of the section. With J inclusions,
/// (z − H)⁻¹ = Σ_{j<J} H^j / z^(j+1) + (z − H)⁻¹ H^J / z^J, and H^J climbs the ladder.
fn descend(section: &Section, ladder: &[EllipseInclusion], circle: &Circle) -> Mag {
    let (finite, modulus) = (
        section.resolvent(circle),
        circle.clearance(&Ball::zero(2)).0,
    );
    let wide = finite / Mag::ONE.sub_down(finite * section.distance)
        * embedding(section.plan.nu, ladder[0].outer);
    ladder.iter().fold(wide, |rest, inclusion| {
        (Mag::ONE + rest * inclusion.mass) / modulus
    })
}

impl Contours {
    fn new(section: &Section, claim: &Claim, real: bool) -> Option<Self> {
        let Claim::Places(wanted) = claim else {
            let one = Circle {
                centre: Ball::new(2, 1),
                radius: Mag::ZERO,
            };
            return Some(Self {
                places: 0..0,
                annulus: [Mag::INFINITY; 2],
                circles: vec![one],
            });
        };
        let mut values: Vec<Ball> = section.diagonal.iter().map(|z| z.clone().mid()).collect();
        by_falling_modulus(&mut values);
        let modulus = |k: usize| values.get(k).map_or(Mag::ZERO, Ball::size);
        let places = band(&values, wanted)?;
        let between = |k: usize| {
            if k == 0 {
                Mag::INFINITY
            } else {
                (modulus(k - 1) + modulus(k)).shifted(-1)
            }
        };
        let circle = |k: usize| {
            let radius = isolation(&values, k) * Mag::new(0.4);
            // A circle on the real axis, around one eigenvalue of a real operator, shows that it is real.
            let on_axis = real && values[k].imaginary_part().size().shifted(3) < radius;
            Circle {
                centre: if on_axis {
                    values[k].clone().real_part()
                } else {
                    values[k].clone()
                },
                radius,
            }
        };
        Some(Self {
            annulus: [between(places.end), between(places.start)],
            circles: places.clone().map(circle).collect(),
            places,
        })
    }

    /// The largest ε ‖(z − XY)⁻¹‖ over all circles, or infinity if one holds the wrong count.
    fn excess(&self, section: &Section) -> Mag {
        let inside = |circle: &Circle| {
            section
                .diagonal
                .iter()
                .filter(|z| circle.clearance(z).1)
                .count()
        };
        let rims = self
            .annulus
            .iter()
            .zip([self.places.end, self.places.start])
            .filter(|(radius, _)| radius.is_finite());
        let rims: Vec<_> = rims
            .map(|(&radius, beyond)| {
                (
                    Circle {
                        centre: Ball::zero(2),
                        radius,
                    },
                    beyond,
                )
            })
            .collect();
        let apart = |k: usize, a: &Circle| {
            self.circles[..k]
                .iter()
                .all(|b| (&a.centre - &b.centre).below() > a.radius + b.radius)
        };
        let isolates = |(k, circle): (usize, &Circle)| {
            inside(circle) == 1 && circle.centre.below() > circle.radius && apart(k, circle)
        };
        let counts = rims
            .iter()
            .all(|(rim, beyond)| inside(rim) + beyond == section.diagonal.len());
        if !(counts && (self.places.is_empty() || self.circles.iter().enumerate().all(isolates))) {
            return Mag::INFINITY;
        }
        let circles = self.circles.iter().chain(rims.iter().map(|rim| &rim.0));
        circles
            .map(|circle| section.resolvent(circle))
            .fold(Mag::ZERO, Mag::max)
            * section.distance
    }

    /// The report of eigenvalues that lie too close together, if that is why the claim failed.
    fn cluster(&self) -> Option<Error> {
        let crowded =
            |(_, circle): &(usize, &Circle)| circle.radius < circle.centre.size().shifted(-16);
        let members: Vec<_> = self
            .places
            .clone()
            .zip(&self.circles)
            .filter(crowded)
            .collect();
        let ((first, circle), (last, _)) = (members.first()?, members.last()?);
        Some(Error::Tie(format!(
            "eigenvalues {} to {} form a cluster near {:.4e} that could not be split; ask for other ranks, or move s or w",
            first + 1,
            last + 1,
            circle.centre.to_complex64()
        )))
    }
}
