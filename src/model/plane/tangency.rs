//! The open set condition for Möbius maps, decided exactly, so that the images may touch.

use super::complex::{ComplexMobius, ExactDisc};
use super::rule::{Branches, Rule};
use crate::model::Real;

/// The members of each family that are taken one by one at the second try.
const MEMBERS: u32 = 16;

fn is_not_negative(x: &Real) -> bool {
    x.sign().is_some_and(|sign| sign.is_ge())
}

fn is_inside(inner: &ExactDisc, outer: &ExactDisc) -> bool {
    let room = &outer.radius - &inner.radius;
    is_not_negative(&room)
        && is_not_negative(&(&room * &room - (&inner.centre - &outer.centre).norm()))
}

fn are_apart(a: &ExactDisc, b: &ExactDisc) -> bool {
    let sum = &a.radius + &b.radius;
    is_not_negative(&((&a.centre - &b.centre).norm() - &sum * &sum))
}

/// The image of a disc under a branch. For a family, these are the images under its first `members`, and one
/// disc that holds all later ones, which are proved not to overlap each other.
fn images(branches: &Branches, disc: &ExactDisc, members: u32) -> Option<Vec<ExactDisc>> {
    let domain = |is_mirrored| ExactDisc {
        centre: if is_mirrored {
            disc.centre.conj()
        } else {
            disc.centre.clone()
        },
        radius: disc.radius.clone(),
    };
    let family = match branches {
        Branches::Single(map, exact) => {
            return Some(vec![exact.as_ref()?.image(&domain(map.is_mirrored()))?]);
        }
        Branches::Family(family) => family,
    };
    let ([outer, shift], members) = (&family.exact, if family.is_lattice { 0 } else { members });
    let shifted = shift.image(&domain(family.shift.is_mirrored()))?;
    let half = Real::from((1, 2));
    let edge = &shifted.centre.re - &shifted.radius + Real::from(members);
    (is_not_negative(&(&half - &shifted.radius)) && edge.is_positive()).then_some(())?;
    let radius = half / edge;
    let centre = radius.clone().into();
    let member = |m| {
        let inner = ComplexMobius::inversion().after(&ComplexMobius::affine(1, m));
        outer.after(&inner).image(&shifted)
    };
    let rest = outer.image(&ExactDisc { centre, radius });
    (0..members).map(member).chain([rest]).collect()
}

/// Whether the branches are proved to take the open discs into the discs, with images that do not meet.
pub(super) fn are_disjoint(discs: &[ExactDisc], rules: &[Rule]) -> bool {
    let holds_with = |members| {
        let mut earlier = vec![Vec::<(ExactDisc, crate::number::Disc)>::new(); discs.len()];
        for rule in rules {
            for image in images(&rule.branches, &discs[rule.from], members)? {
                let rough = image.rough();
                let is_clear = |(other, around): &(_, _)| {
                    (rough - *around).least_modulus() > 0.0 || are_apart(&image, other)
                };
                (is_inside(&image, &discs[rule.to]) && earlier[rule.to].iter().all(is_clear))
                    .then_some(())?;
                earlier[rule.to].push((image, rough));
            }
        }
        Some(())
    };
    holds_with(0).or_else(|| holds_with(MEMBERS)).is_some()
}
