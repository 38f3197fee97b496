//! The first columns of H in the space with the norm Σ |c_k| ν^k and the basis T_k/ν^k.
//!
//! On a graph the norm is summed over the states, which multiplies each bound by their number.

use super::operator::Collocation;
use crate::Result;
use crate::kernel::{Pack, Vector, spread};
use crate::number::{Ball, Interval, JetOrders, Mag, MultiIndex};
use crate::operator::Operator;
use crate::operator::embedding;
use crate::operator::{Ellipse, EllipseInclusion, OperatorSpec, Section, aliasing};
use crate::plan::SectionPlan;
use crate::plan::tuning::SECTION_GUARD;

/// One section serves a whole ball of parameters.
pub(crate) fn section(spec: &OperatorSpec, plan: &SectionPlan) -> Result<Section> {
    let (inclusion, wide, nu) = (plan.inclusion, plan.wide, plan.nu);
    let (centre, radii) = spec.point.centre();
    let at_centre = spec.at(centre, JetOrders::POINT);
    let sizes = plan.sizes(&at_centre)?;
    let states = Mag::new(spec.states() as f64);
    let aliased = states * wide.weight * aliasing(nu, wide.outer, sizes.nodes);
    let (count, nodes) = (sizes.inputs, sizes.nodes);
    assert!(count <= nodes, "each column has its place among the rows");
    let operator = Collocation::new(&at_centre, sizes)?;
    // |H T_k| ≤ W r^k on E_R bounds the aliasing in a column, and the columns that are left out.
    let fall = |pair: EllipseInclusion| Mag::new((Interval::point(pair.inner) / nu).hi);
    let embedding = states * embedding(nu, inclusion.outer);
    let rest = match fall(inclusion) < Mag::ONE {
        true => inclusion.weight * embedding * fall(inclusion).pow(count),
        false => Mag::INFINITY,
    };
    // The columns between those of one state and those of the next are left at 0.
    let degrees = (0..(spec.states() - 1) * nodes + count).map(|k| k % nodes);
    let error = |k: usize| {
        if k < count {
            aliased * fall(wide).pow(k)
        } else {
            rest
        }
    };
    Ok(Section {
        spec: spec.clone(),
        columns: columns(&operator, [count, nodes], nu, plan.bits)?,
        errors: degrees.map(error).collect(),
        rest,
        drift: embedding * drift(&at_centre, inclusion.outer, radii)?,
        inclusion,
        embedding,
        approx_norm: operator.approx_norm(),
    })
}

/// How far H g moves on the ellipse when s and w move by `radii`. With x the sum of the radii over
/// those of a polydisc, Cauchy's estimates sum to at most 2xW if x ≤ 1/2.
fn drift(spec: &OperatorSpec, outer: f64, radii: [Mag; 2]) -> Result<Mag> {
    let orders = JetOrders::new(radii.map(|radius| usize::from(!radius.is_zero())), 1);
    let polydisc = OperatorSpec {
        orders,
        ..spec.clone()
    }
    .polydisc()?;
    let x = radii[0] * polydisc.cauchy(MultiIndex::S) + radii[1] * polydisc.cauchy(MultiIndex::W);
    Ok(match x <= Mag::two_to(-1) {
        true => spec.bounds()?.weight(&Ellipse::new(outer), &polydisc) * x.shifted(1),
        false => Mag::INFINITY,
    })
}

/// The interpolants of H T_k/ν^k, with row j scaled by ν^j.
fn columns(
    operator: &Collocation,
    [count, nodes]: [usize; 2],
    nu: f64,
    bits: u32,
) -> Result<Vec<Vector>> {
    let bits = i64::from(bits) + SECTION_GUARD;
    let (accuracy, bits) = (operator.approx_norm().exponent() - bits, bits + 64);
    let next = |power: &Ball| Some(power * Ball::new(53, nu));
    let powers = std::iter::successors(Some(Ball::new(bits as u32, 1)), next);
    let powers: Vec<Ball> = powers.take(nodes).collect();
    let rows = Vector::floating(&powers, bits);
    let column = |place: usize| {
        let k = place % nodes;
        operator.spec().control.check()?;
        if k >= count {
            return Ok(Vector::default());
        }
        let image = &operator.images(&Vector::unit(place), JetOrders::POINT)[0];
        let inverse = Pack::constant(&powers[k].recip());
        let scaled = |(c, power): (&Pack, &Pack)| c.product(&power.times(&inverse, bits), accuracy);
        Ok(image.iter().zip(rows.iter().cycle()).map(scaled).collect())
    };
    let places = (operator.spec().states() - 1) * nodes + count;
    spread(places, usize::MAX, column).into_iter().collect()
}
