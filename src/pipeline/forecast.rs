//! What the steps of the pipeline cost, from the rates of their operators. The counts are empirical.

use super::affine::of_affine;
use crate::Method;
use crate::effort::Effort;
use crate::kernel::LANES;
use crate::operator::OperatorSpec;
use crate::plan::rates::{
    Rates, complexity, jet_products, on_this_kernel, pack_seconds, schur_seconds,
};
use crate::plan::tuning::{BITS_PER_RANK, OPERATOR_GUARD, is_mild};
use crate::plan::{Engine, SectionPlan, Sizes, crowd};
use crate::solve::Seed;
use std::ops::Range;

/// The applications of H at full accuracy that one defect correction is worth.
const CORRECTION: f64 = 6.0;
/// With this many eigenvalues near the first, double precision rarely gives a seed.
const CROWDED: f64 = 24.0;
/// By how much the series must promise to be faster where |s| is large, as it then loses more bits.
const HANDICAP: f64 = 4.0;

/// The engine for the eigenpairs in `places`, to about `bits` bits. Neither the kernel nor the
/// threads bear on it, so they change no result.
pub(super) fn faster_engine(spec: &OperatorSpec, places: &Range<usize>, bits: u32) -> Engine {
    let seconds =
        |engine| reference_solve(engine, spec, places, bits + OPERATOR_GUARD, 1.02).seconds;
    let handicap = if is_mild(&spec.point) { 1.0 } else { HANDICAP };
    let pays = || handicap * seconds(Engine::Series) < seconds(Engine::Collocation);
    match spec.method {
        Method::Series => Engine::Series,
        Method::Auto if spec.is_mobius() && spec.obstacle().is_none() && pays() => Engine::Series,
        _ => Engine::Collocation,
    }
}

/// The eigenpairs in `places` with their jets, on an operator for `bits` bits on E_ν.
pub(super) fn solve(
    engine: Engine,
    spec: &OperatorSpec,
    places: &Range<usize>,
    bits: u32,
    nu: f64,
) -> Effort {
    on_this_kernel(reference_solve(engine, spec, places, bits, nu))
}

fn reference_solve(
    engine: Engine,
    spec: &OperatorSpec,
    places: &Range<usize>,
    bits: u32,
    nu: f64,
) -> Effort {
    let rates = engine.rates(spec, bits, nu);
    let (pairs, orders) = (places.len().max(1) as f64, spec.orders.len() as f64);
    let is_known = of_affine(spec, places).is_some();
    let settled = places.end as f64 + if is_known { 0.0 } else { crowd(spec) };
    let steps = 1.1 * f64::from(bits).sqrt() + settled;
    let krylov = steps * (0.6 * rates.apply + steps * rates.vector);
    let solves = match Seed::are_promising(spec, places) && settled < CROWDED {
        true => pairs * orders * CORRECTION * rates.apply,
        false => {
            // A certificate already has rough values of the later eigenvalues.
            let rounds = if nu > 1.0 && places.end > 1 { 0.0 } else { 3.0 };
            let schur = schur_seconds(1.1 * settled, 48.0 + f64::from(BITS_PER_RANK) * settled);
            orders * krylov
                + rounds * schur * complexity(spec)
                + 12.0 * pairs * steps * steps * rates.scalar
        }
    };
    let jets = 8.0 * jet_products(spec.orders) * rates.scalar;
    rates.build + Effort::of(solves + pairs * rates.images + jets)
}

/// One attempt at a certificate. A section that is too large is refused, and so costs nothing.
pub(super) fn section(spec: &OperatorSpec, plan: &SectionPlan) -> Effort {
    let Ok(sizes) = plan.sizes(spec) else {
        return Effort::default();
    };
    let (rates, bits) = (Rates::of_collocation(spec, &sizes), f64::from(plan.bits));
    let (columns, packs) = (plan.columns as f64, (sizes.nodes / LANES) as f64);
    let rank = columns.min(1.2 * bits / plan.nu.log2().max(1.0) + crowd(spec));
    let products = 6.0 * columns * rank * packs * pack_seconds(2.0 * bits);
    let schur = 2.0 * schur_seconds(rank, bits + 48.0);
    on_this_kernel(
        rates.build + Effort::of(columns * rates.images + (products + schur) * complexity(spec)),
    )
}

/// The bounds from which the sizes of a continued operator are chosen. Each takes zeta sums with as
/// many terms and bits as are continued, and a family of formulas tries more of them.
pub(super) fn continuation(spec: &OperatorSpec) -> Effort {
    let each = if spec.graph.is_some() { 5e-9 } else { 4e-10 };
    let (families, terms) = (spec.convergence(64).len(), spec.continued_terms());
    Effort::of(each * families as f64 * (terms as f64).powi(3))
}

/// A square matrix of those sizes, and that many eliminations or products of it to `bits` bits.
pub(super) fn square(spec: &OperatorSpec, sizes: &Sizes, bits: u32, products: f64) -> Effort {
    let (rates, size) = (
        Rates::of_collocation(spec, sizes),
        (sizes.nodes * spec.states()) as f64,
    );
    let column = if spec.orders.total == 0 {
        rates.apply
    } else {
        rates.images
    };
    let product = size.powi(3) / 24.0 * pack_seconds(f64::from(bits) / 3.0) * complexity(spec);
    let entry = f64::from(bits) / 6.5 + 48.0;
    on_this_kernel(Effort {
        seconds: rates.build.seconds + size * column / spec.states() as f64 + products * product,
        bytes: rates.build.bytes
            + 2.0 * size * size * entry * spec.orders.len() as f64 * complexity(spec).min(2.0),
    })
}
