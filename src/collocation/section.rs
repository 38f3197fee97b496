//! The first columns of H in the space with the norm Σ |c_k| ν^k and the basis T_k/ν^k.
//!
//! On a graph the norm is summed over the pieces, which multiplies each bound by their number.

use super::operator::Collocation;
use crate::Result;
use crate::kernel::{LANES, Pack, Vector, par_map};
use crate::number::{Ball, Interval, JetOrders, Mag, MultiIndex};
use crate::operator::{
    Ellipse, Operator, OperatorSpec, Section, Smoothing, aliasing, embedding, place_of,
};
use crate::plan::SectionPlan;
use crate::plan::tuning::SECTION_GUARD;

/// A section of each H_α, which serves a whole ball of parameters. Cauchy's estimates carry the bounds of H to them.
pub(crate) fn sections(spec: &OperatorSpec, plan: &SectionPlan) -> Result<Vec<Section>> {
    let (smoothing, wide, nu) = (plan.smoothing, plan.wide, plan.nu);
    let ((point, radii), polydisc) = (spec.point.centre(), spec.polydisc()?);
    let at_centre = OperatorSpec {
        point,
        ..spec.clone()
    };
    let sizes = plan.sizes(&at_centre)?;
    let pieces = Mag::new(spec.pieces() as f64);
    let aliased = pieces * wide.norm() * aliasing(nu, wide.outer(), sizes.nodes);
    let (count, nodes) = (sizes.inputs, sizes.nodes);
    assert!(count <= nodes, "each column has its place among the rows");
    let operator = Collocation::new(&at_centre, sizes)?;
    // |H T_k| ≤ W r^k on E_R bounds the aliasing in a column, and the columns that are left out.
    let fall = |pair: Smoothing| Mag::new((Interval::point(pair.inner()) / nu).hi);
    let embedding = pieces * embedding(nu, smoothing.outer());
    let rest = match fall(smoothing) < Mag::ONE {
        true => smoothing.norm() * embedding * fall(smoothing).pow(count),
        false => Mag::INFINITY,
    };
    // The cuts of the tails are analytic. At the nodes, their bounds would grow by ν^n.
    let outer = Ellipse::new(smoothing.outer());
    let cut = operator.cut(&outer, &polydisc);
    let interpolated = embedding + pieces * aliasing(nu, smoothing.outer(), nodes);
    let error = |k: usize| {
        aliased * fall(wide).pow(k) + interpolated * cut(&|rho| (rho / Mag::new(nu)).pow(k))
    };
    let by_degree: Vec<Mag> = (0..count).map(error).collect();
    let degrees = degrees(count, spec.pieces());
    let errors = Vec::from_iter(
        degrees
            .iter()
            .map(|&k| by_degree.get(k).copied().unwrap_or(rest)),
    );
    let drift = embedding * drift(&at_centre, &smoothing, radii)?;
    let of_order = |(columns, alpha): (Vec<Vector>, MultiIndex)| {
        let factor = polydisc.cauchy(alpha);
        let drift = if alpha.total() == 0 || drift.is_zero() {
            drift
        } else {
            Mag::INFINITY
        };
        Section {
            spec: spec.clone(),
            columns,
            errors: errors.iter().map(|&error| error * factor).collect(),
            rest: rest * factor,
            later: pieces * (rest * factor + drift) / Mag::ONE.sub_down(fall(smoothing)),
            drift,
            smoothing,
            embedding,
            approx_norm: operator.approx_norm(),
        }
    };
    let columns = columns(&operator, &degrees, [count, nodes], nu, plan.bits)?;
    Ok(columns
        .into_iter()
        .zip(spec.orders.iter())
        .map(of_order)
        .collect())
}

/// How far H g moves on the ellipse when s and w move by `radii`. With x the sum of the radii over
/// those of a polydisc, Cauchy's estimates sum to at most 2xW if x ≤ 1/2.
fn drift(spec: &OperatorSpec, smoothing: &Smoothing, radii: [Mag; 2]) -> Result<Mag> {
    let orders = JetOrders::new(radii.map(|radius| usize::from(!radius.is_zero())), 1);
    let polydisc = OperatorSpec {
        orders,
        ..spec.clone()
    }
    .polydisc()?;
    let x = radii[0] * polydisc.cauchy(MultiIndex::S) + radii[1] * polydisc.cauchy(MultiIndex::W);
    Ok(match x <= Mag::two_to(-1) {
        true => spec.bounds()?.norm_of(smoothing, &polydisc) * x.mul_2exp(1),
        false => Mag::INFINITY,
    })
}

/// The degree of the basis function in each place, up to the last that has a degree below `count`.
fn degrees(count: usize, pieces: usize) -> Vec<usize> {
    let places = 0..=place_of(pieces - 1, count - 1, pieces);
    places
        .map(|place| place / (LANES * pieces) * LANES + place % LANES)
        .collect()
}

/// For each order, the interpolants of H T_k/ν^k, with the row of degree j scaled by ν^j. The columns of
/// degree `count` or more are left at 0.
fn columns(
    operator: &Collocation,
    degrees: &[usize],
    [count, nodes]: [usize; 2],
    nu: f64,
    bits: u32,
) -> Result<Vec<Vec<Vector>>> {
    let orders = operator.spec().orders;
    let bits = i64::from(bits) + SECTION_GUARD;
    let (accuracy, bits) = (operator.approx_norm().exponent() - bits, bits + 64);
    let next = |power: &Ball| Some(power * Ball::new(53, nu));
    let powers = std::iter::successors(Some(Ball::new(bits as u32, 1)), next);
    let powers: Vec<Ball> = powers.take(nodes).collect();
    let rows = Vector::floating(&powers, bits);
    let column = |place: usize| {
        let k = degrees[place];
        operator.spec().control.check()?;
        if k >= count {
            return Ok(vec![Vector::default(); orders.len()]);
        }
        let spare = (k as f64 * nu.log2()) as i64;
        let images = operator.images_to(
            &Vector::unit(place),
            orders,
            operator.bits() - spare,
            Mag::ZERO,
        );
        let inverse = Pack::constant(&powers[k].recip());
        let scaled = |(c, power): (&Pack, &Pack)| c.product(&power.times(&inverse, bits), accuracy);
        let column = |image: &Vector| {
            image
                .iter()
                .zip(
                    rows.iter()
                        .flat_map(|row| std::iter::repeat_n(row, operator.spec().pieces())),
                )
                .map(scaled)
                .collect()
        };
        Ok(images.iter().map(column).collect())
    };
    let jets: Vec<Vec<Vector>> = par_map(degrees.len(), usize::MAX, column)
        .into_iter()
        .collect::<Result<_>>()?;
    Ok(orders.by_order(jets).collect())
}
