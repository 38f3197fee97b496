//! The Fredholm determinant det(I − z H_{s,w}), continued in s, and its zeros. Both are estimated.

use super::forecast::elimination;
use super::refine::{AccuracyTarget, Errors};
use super::request::Request;
use crate::certify::Bounded;
use crate::collocation::Collocation;
use crate::effort::Effort;
use crate::kernel::{LANES, Vector, spread};
use crate::number::{Approx, Ball, JetOrders, Mag};
use crate::operator::Operator;
use crate::operator::{Costs, OperatorSpec, Parameter, Point, WeightedSystem};
use crate::plan::tuning::{APART_BITS, BITS_PER_RANK, SECTION_GUARD};
use crate::plan::{SectionPlan, Sizes};
use crate::solve::{Ritz, approx_determinant, no_zero, secant};
use crate::{Cost, Error, Result, Value, limits};
use num_complex::Complex64;

/// The largest matrix whose determinant is taken.
const MOST_COLUMNS: usize = 4096;
/// A weight below 2^this takes no further bits.
const FREE_WEIGHT_BITS: i64 = 8;
/// The most bits that are spent on telling a determinant from 0.
const MOST_DEPTH: u32 = 256;
/// The accuracy to which the determinant is followed towards a zero.
const ROUGH_BITS: u32 = 28;
/// The steps that a search for a zero is expected to take.
const SECANT_STEPS: f64 = 5.0;

pub(crate) fn determinant(request: &Request, z: &Parameter, digits: u32) -> Result<Value> {
    let (spec, target) = (&request.spec, request.target(digits)?);
    let (rough, fine) = (target.bits + 16, target.bits + 16 + APART_BITS);
    (spec.control).announce(effort(spec, z, rough)? + effort(spec, z, fine)?)?;
    compared(target, |bits| of_matrix(spec, z, bits))
}

/// The determinant locates a zero near the s of the request. The one factor 1 − zλ_k(s) that
/// vanishes there, which costs far less, gives its digits.
pub(crate) fn determinant_zero(request: &Request, z: &Parameter, digits: u32) -> Result<Value> {
    let (spec, target) = (&request.spec, request.target(digits)?);
    let at = |s: &Ball| spec.at(Point::new(s.clone(), 0), JetOrders::POINT);
    let start = spec.point.s.ball(128).mid().widened(Mag::two_to(-10));
    let near = request.at(at(&start.clone().mid()).point, JetOrders::POINT);
    let polish = near.without_proof().effort(&(0..2), target.bits);
    (spec.control)
        .announce((effort(&near.spec, z, ROUGH_BITS + 8)? + polish).times(SECANT_STEPS))?;
    let mut zero = secant(&start, ROUGH_BITS, |s, _| {
        of_matrix(&at(s), z, ROUGH_BITS + 8)
    })?;
    compared(target, |bits| {
        zero = secant(&zero, bits, |s, bits| least_factor(&at(s), z, bits + 16))?;
        Ok(zero.clone())
    })
}

/// A result whose error is estimated from two sizes.
fn compared(target: AccuracyTarget, mut attempt: impl FnMut(u32) -> Result<Ball>) -> Result<Value> {
    let reason = "determinants are compared at two sizes, not bounded";
    let target = AccuracyTarget {
        errors: Errors::Unknown,
        depth: target.depth.min(MOST_DEPTH),
        ..target
    };
    target.value(|bits| Ok(Bounded::Estimated(attempt(bits)?, reason.into())))
}

/// The trace of the matrix on n nodes is off by about (r/R)^n, if the branches map E_R into E_r.
fn matrix_size(spec: &OperatorSpec, bits: u32) -> Result<usize> {
    if !spec.system.analytic.is_empty() {
        return Ok(3 * bits as usize / 2);
    }
    // The geometry is the same where the series converges, and for any cost.
    let [s, _] = spec.point.approx();
    let stand_in = OperatorSpec {
        weighted: WeightedSystem::new(
            spec.system.clone(),
            Costs::new(&Cost::steps())?,
            spec.graph.clone(),
        ),
        point: Point::new(
            Ball::from_complex64(53, Complex64::new(s.re.abs().max(1.0), s.im)),
            0,
        ),
        ..spec.clone()
    };
    Ok((0.85 * SectionPlan::new(&stand_in, bits)?.columns as f64) as usize)
}

fn matrix_sizes(spec: &OperatorSpec, z: &Parameter, bits: u32) -> Result<(u32, Sizes)> {
    // The larger z and e^(wc) are, the more eigenvalues count.
    let families = spec.system.families.iter();
    let firsts = families.map(|family| family.member(family.first).1);
    let digits = firsts.chain(spec.system.branches.iter().map(|(_, digit)| digit.clone()));
    let w = spec.point.w.ball(64);
    let factor = Mag::largest(digits.map(|digit| (&w * spec.costs.at(&digit, 64)).exp().size()));
    let size = z.ball(64).size() * factor.shifted(-FREE_WEIGHT_BITS).max(Mag::ONE);
    let bits = bits + size.exponent().clamp(0, 1 << 20) as u32;
    let size = matrix_size(spec, bits)?.next_multiple_of(LANES);
    if size * spec.states() > MOST_COLUMNS {
        return Err(Error::Limit(format!(
            "the determinant needs a matrix of size {size}, and {MOST_COLUMNS} is the most; ask for fewer digits, or a smaller z or w"
        )));
    }
    Ok((bits, Sizes::for_determinant(spec, bits, size)))
}

fn effort(spec: &OperatorSpec, z: &Parameter, bits: u32) -> Result<Effort> {
    Ok(elimination(spec, &matrix_sizes(spec, z, bits)?.1))
}

fn of_matrix(spec: &OperatorSpec, z: &Parameter, bits: u32) -> Result<Ball> {
    let (bits, sizes) = matrix_sizes(spec, z, bits)?;
    spec.control.announce(elimination(spec, &sizes))?;
    let (size, operator) = (sizes.nodes * spec.states(), Collocation::new(spec, sizes)?);
    let minus_z = -z.ball(operator.precision());
    let accuracy = -i64::from(bits) - SECTION_GUARD;
    let column = |k: usize| {
        spec.control.check()?;
        let image = operator.approx_apply(&Vector::unit(k), operator.bits());
        Ok(Vector::unit(k)
            .plus(&minus_z, &image, accuracy)
            .padded(size))
    };
    let columns = spread(size, usize::MAX, column)
        .into_iter()
        .collect::<Result<_>>()?;
    let determinant = approx_determinant(columns, accuracy, bits + 64, &spec.control)?;
    let real = spec.point.is_real() && minus_z.is_real();
    let determinant = if real {
        determinant.into()
    } else {
        determinant.to_disc()
    };
    Ok(determinant.widened(Mag::two_to(-i64::from(bits))))
}

/// The 1 − zλ_k that is nearest to 0.
fn least_factor(spec: &OperatorSpec, z: &Parameter, bits: u32) -> Result<Ball> {
    let (z, mut count) = (z.ball(bits + 64), 1);
    let factor = |lambda: &Approx| &-(&**lambda * &z) + 1;
    while count <= limits::EIGENVALUES {
        let sizes = Sizes::for_eigenfunctions(spec, bits + BITS_PER_RANK * count as u32, 1.0);
        let operator = Collocation::new(spec, sizes)?;
        let ritz = Ritz::new(&operator, count)?;
        let sizes = Vec::from_iter(ritz.values.iter().map(|lambda| factor(lambda).size()));
        let nearest =
            (0..sizes.len()).fold(0, |best, k| if sizes[k] < sizes[best] { k } else { best });
        if nearest < count && sizes[nearest] < Mag::two_to(-6) {
            return Ok(factor(&ritz.pair(nearest).0));
        }
        if ritz.values[count - 1].size() * z.size() < Mag::two_to(-1) {
            break;
        }
        count = (nearest + 1).max(count + count.div_ceil(2));
    }
    Err(no_zero())
}
