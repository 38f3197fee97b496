//! What the steps of the pipeline cost, from the rates of their operators. The counts are empirical.

use super::request::Request;
use crate::Method;
use crate::effort::Effort;
use crate::kernel::LANES;
use crate::number::{JetOrders, Mag};
use crate::operator::{ConstantWeights, Level, OperatorSpec};
use crate::plan::rates::{
    Rates, complexity, jet_products, on_this_kernel, pack_seconds, schur_seconds,
};
use crate::plan::tuning::{
    BITS_PER_RANK, Condition, OPERATOR_GUARD, estimated_loss, is_mild, proved_loss, rank_loss,
};
use crate::plan::{Engine, SectionPlan, Sizes, crowd};
use crate::solve::Seed;
use std::ops::Range;

/// The applications of H at full accuracy that one defect correction is worth.
const CORRECTION: f64 = 6.0;
/// With this many eigenvalues near the first, double precision rarely gives a seed.
const CROWDED: f64 = 24.0;
/// By how much the series must promise to be faster where |s| is large, as it then loses more bits.
const HANDICAP: f64 = 4.0;
/// The time of the powers of a remainder, for each entry of the section.
const POWER_SECONDS: f64 = 2e-7;

/// A section for no more bits than this costs little beside any solve that is worth a forecast.
pub(super) const CHEAP_SECTION_BITS: u32 = 24;
/// A section with more columns is avoided where positivity can stand in for it.
pub(super) const MANY_COLUMNS: usize = 400;

/// The engine for the eigenpairs in `places`, to about `bits` bits. Neither the kernel nor the
/// threads bear on it, so they change no result.
pub(super) fn faster_engine(spec: &OperatorSpec, places: &Range<usize>, bits: u32) -> Engine {
    let seconds = |engine| whole_solve(engine, spec, places, bits + OPERATOR_GUARD, 1.02).seconds;
    let handicap = if is_mild(&spec.point) { 1.0 } else { HANDICAP };
    let pays = || handicap * seconds(Engine::Series) < seconds(Engine::Collocation);
    // The series method divides by those coefficients of a branch that are not 0.
    let has_known_signs = || {
        let mut maps = spec
            .singles()
            .map(|branch| &branch.map)
            .chain(spec.families().map(|family| &family.xi));
        maps.all(|map| map.b.sign().is_some() && map.c.sign().is_some())
    };
    match spec.method {
        Method::Series => Engine::Series,
        Method::Auto
            if spec.is_mobius() && spec.obstacle().is_none() && has_known_signs() && pays() =>
        {
            Engine::Series
        }
        _ => Engine::Collocation,
    }
}

/// The cost of building an operator for `bits` bits on that level, and of `solving` on it.
fn whole_solve(
    engine: Engine,
    spec: &OperatorSpec,
    places: &Range<usize>,
    bits: u32,
    level: Level,
) -> Effort {
    let rates = engine.plan(spec, bits, level).rates(spec);
    rates.build + solving(spec, &rates, places, bits, level)
}

/// The cost of the eigenpairs in `places` with their jets, on an operator that has been built.
pub(super) fn solving(
    spec: &OperatorSpec,
    rates: &Rates,
    places: &Range<usize>,
    bits: u32,
    level: Level,
) -> Effort {
    let (pairs, orders) = (places.len().max(1) as f64, spec.orders.len() as f64);
    let is_known = crowd(spec) > 1.0 && has_constant_weights(spec, places).is_some();
    let settled = places.end as f64 + if is_known { 0.0 } else { crowd(spec) };
    let steps = 1.1 * f64::from(bits).sqrt() + settled;
    let krylov = steps * (0.6 * rates.apply + steps * rates.vector);
    let solves = match Seed::are_promising(spec, places) && settled < CROWDED {
        true => pairs * orders * CORRECTION * rates.apply,
        false => {
            // A certificate already has rough values of the later eigenvalues.
            let rounds = if level > 1.0 && places.end > 1 {
                0.0
            } else {
                3.0
            };
            let schur = schur_seconds(1.1 * settled, 48.0 + f64::from(BITS_PER_RANK) * settled);
            orders * krylov
                + rounds * schur * complexity(spec)
                + 12.0 * pairs * steps * steps * rates.scalar
        }
    };
    let jets = 8.0 * jet_products(spec.orders) * rates.scalar;
    Effort::of(solves + pairs * rates.images + jets)
}

/// One attempt at a certificate. A section that is too large is refused, and so costs nothing.
pub(super) fn section(spec: &OperatorSpec, plan: &SectionPlan, is_deflated: bool) -> Effort {
    let Ok(sizes) = plan.sizes(spec) else {
        return Effort::default();
    };
    let (rates, bits) = (Rates::of_collocation(spec, &sizes), f64::from(plan.bits));
    let (columns, packs) = (
        (plan.columns * spec.pieces()) as f64,
        (sizes.nodes * spec.pieces() / LANES) as f64,
    );
    let rank = columns
        .min((spec.pieces() as f64).powf(0.7) * 1.2 * bits / plan.nu.log2().max(1.0) + crowd(spec));
    let products = 6.0 * columns * rank * packs * pack_seconds(2.0 * bits);
    let schur = 2.0 * schur_seconds(rank, bits + 48.0);
    // On a graph, even a real section has complex eigenvectors and a slowly falling range.
    let dearness = if spec.pieces() > 1 { 2.0 } else { 1.0 };
    let model = match is_deflated {
        true => POWER_SECONDS * columns * packs * LANES as f64,
        false => (products + schur) * dearness,
    };
    let images = columns * rates.images / (spec.pieces() as f64).sqrt();
    on_this_kernel(rates.build + Effort::of(images + model * complexity(spec)))
}

/// The bounds from which the sizes of a continued operator are chosen. Each takes zeta sums with as
/// many terms and bits as are continued, and a family of formulas tries more of them.
pub(super) fn continuation(spec: &OperatorSpec) -> Effort {
    let each = if !spec.is_mobius() { 5e-9 } else { 4e-10 };
    let (families, terms) = (spec.convergence(64).len(), spec.continued_terms());
    Effort::of(each * families as f64 * (terms as f64).powi(3))
}

/// A square matrix of those sizes, and that many eliminations or products of it to `bits` bits.
pub(super) fn truncation(spec: &OperatorSpec, sizes: &Sizes, bits: u32, products: f64) -> Effort {
    let (rates, size) = (
        Rates::of_collocation(spec, sizes),
        (sizes.nodes * spec.pieces()) as f64,
    );
    let column = if spec.orders.total == 0 {
        rates.apply
    } else {
        rates.images
    };
    let product = size.powi(3) / 24.0 * pack_seconds(f64::from(bits) / 3.0) * complexity(spec);
    let entry = f64::from(bits) / 6.5 + 48.0;
    on_this_kernel(Effort {
        seconds: rates.build.seconds + size * column / spec.pieces() as f64 + products * product,
        bytes: rates.build.bytes
            + 2.0 * size * size * entry * spec.orders.len() as f64 * complexity(spec).min(2.0),
    })
}

/// The form of an operator with constant weights, where the eigenvalue in `places` is the first and a
/// section would be large: at a slope near 1, or at a large |s|.
pub(super) fn has_constant_weights(
    spec: &OperatorSpec,
    places: &Range<usize>,
) -> Option<ConstantWeights> {
    let weights =
        (*places == (0..1) && spec.obstacle().is_none()).then(|| spec.constant_weights())??;
    let is_slow = weights.terms.iter().any(|term| term.slope > Mag::new(0.8));
    (is_slow || !is_mild(&spec.point)).then_some(weights)
}

/// The cost of the first attempt at a certificate, and the columns of its section.
pub(super) fn isolation(spec: &OperatorSpec, places: &Range<usize>) -> (Effort, usize) {
    if has_constant_weights(spec, places).is_some() {
        return (Effort::default(), 0);
    }
    let at_point = spec.at(spec.point.clone(), JetOrders::POINT);
    match SectionPlan::new(&at_point, SectionPlan::first_bits(spec, places.end.max(1))) {
        Ok(plan) => (
            section(&at_point, &plan, plan.suits_deflation(spec, places)),
            plan.columns * spec.pieces(),
        ),
        Err(_) => (Effort::default(), usize::MAX),
    }
}

impl Request {
    /// The cost of the eigenpairs in `places` to `bits` bits, before anything is known of their condition.
    pub fn effort(&self, places: &Range<usize>, bits: u32) -> Effort {
        let (spec, engine) = (&self.spec, faster_engine(&self.spec, places, bits));
        let bits = bits + BITS_PER_RANK * places.end.saturating_sub(1) as u32;
        if self.doubt().is_some() {
            let runs = if self.compares_runs(places) { 2.4 } else { 1.0 };
            let bits = bits + estimated_loss(spec) + rank_loss(spec, places.end);
            return on_this_kernel(whole_solve(engine, spec, places, bits, 1.0)).times(runs);
        }
        let section_bits = SectionPlan::first_bits(spec, places.end.max(1));
        let [thin, wide] = [2, -2].map(|more| Mag::two_to(i64::from(section_bits) + more));
        let bits = bits + proved_loss(spec, Condition { thin, wide });
        let isolation = (section_bits > CHEAP_SECTION_BITS).then(|| isolation(spec, places).0);
        on_this_kernel(whole_solve(engine, spec, places, bits, 1.02))
            + isolation.unwrap_or_default()
    }
}
