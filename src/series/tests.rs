//! The enclosures against exact algebra and against collocation, at ample and at starved sizes.

use super::SeriesOperator;
use crate::collocation::Collocation;
use crate::formula::Expr;
use crate::kernel::{LANES, Vector};
use crate::number::tests::seeded;
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{Ellipse, Operator, OperatorSpec, Point, StartFunction};
use crate::pipeline::case::{case, finite, gauss, site};
use crate::plan::{SeriesSizes, Sizes};
use crate::{Sign, System};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

const FINE: u32 = 900;

/// Every kind of term: both signs, steps, shifted limits, affine branches, a branch through 0, and
/// an s at which the binomials pass through 0.
fn cases() -> Vec<OperatorSpec> {
    let named = |name: &str| name.parse::<System>().unwrap();
    let sparse = System::builder(0, 1)
        .family("1 - 2/(m + x/(x+3))", 2, 3)
        .build()
        .unwrap();
    let cases = [
        (named("standard"), "steps", "1", "0", JetOrders::in_s(2)),
        (
            named("standard"),
            "bits",
            "0.8+2i",
            "-0.1+0.3i",
            JetOrders::full(1),
        ),
        (
            named("centered"),
            "log+digit:40",
            "3/2",
            "1/4",
            JetOrders::full(2),
        ),
        (
            named("odd"),
            "bits-negative",
            "7",
            "0.5",
            JetOrders::in_w(2),
        ),
        (named("odd-dual"), "digit:3", "0.51", "1i", JetOrders::POINT),
        (sparse, "bits", "1", "0", JetOrders::full(1)),
        (
            finite(-1, &["x/3", "(x-4)/5", "(x+7)/(x+9)"]),
            "log",
            "-1",
            "2",
            JetOrders::full(2),
        ),
        (
            finite(0, &["1/(1+x)", "1/(2+x)"]),
            "steps",
            "0",
            "0",
            JetOrders::in_s(1),
        ),
        (
            finite(-1, &["x/(x+4)", "(x+5)/7"]),
            "steps",
            "-2.4+0.2i",
            "0",
            JetOrders::in_s(1),
        ),
    ];
    cases
        .map(|(system, cost, s, w, orders)| case(&system, cost, s, w).with_orders(orders))
        .into()
}

fn series(spec: &OperatorSpec, bits: u32) -> SeriesOperator {
    SeriesOperator::new(spec, SeriesSizes::new(spec, bits, 1.0)).unwrap()
}

/// Random coefficients that fall by 2^`fall` each.
fn coefficients(random: &mut ChaCha8Rng, length: usize, fall: i32, complex: bool) -> Vec<Ball> {
    let mut part = || Ball::new(FINE, random.random_range(-1.0..1.0));
    let mut entry = || {
        if complex {
            part() + part() * Ball::i(FINE)
        } else {
            part()
        }
    };
    (0..length as i32)
        .map(|k| entry().mul_2exp(-fall * k))
        .collect()
}

fn exactly(balls: &[Ball]) -> Vector {
    Vector::from_balls(balls, -2000).mid()
}

/// The Taylor coefficients of Σ c_k T_k, by Clenshaw's recurrence.
fn in_powers(c: &[Ball]) -> Vec<Ball> {
    let [mut next, mut after] = [(); 2].map(|()| vec![Ball::zero(FINE); c.len()]);
    for (k, c) in c.iter().enumerate().rev() {
        let raised = |j: usize| {
            j.checked_sub(1)
                .map_or(c.clone(), |j| next[j].mul_2exp(i32::from(k > 0)))
        };
        let step = (0..next.len()).map(|j| raised(j) - &after[j]).collect();
        after = std::mem::replace(&mut next, step);
    }
    next
}

/// Encloses each order of the true H g at t.
fn values(operator: &dyn Operator, g: &Vector, t: f64) -> Vec<Ball> {
    let (spec, t) = (operator.spec(), Ball::new(FINE, t));
    let rest = |alpha| operator.truncation(g, 1.0) * spec.polydisc().unwrap().cauchy(alpha);
    let value = |(image, alpha): (&Vector, MultiIndex)| {
        operator
            .space()
            .value(image, &site(&t))
            .to_disc()
            .widened(rest(alpha))
    };
    operator
        .images(g, spec.orders)
        .iter()
        .zip(spec.orders.iter())
        .map(value)
        .collect()
}

#[test]
fn both_engines_enclose_the_same_images() {
    let random = &mut seeded(31);
    for (k, spec) in cases().iter().enumerate() {
        let c = coefficients(random, 24, 5, k % 2 == 1);
        let collocation =
            Collocation::new(spec, Sizes::for_eigenfunctions(spec, 200, 1.01)).unwrap();
        let (series, g) = (series(spec, 130), exactly(&in_powers(&c)));
        let parts = |operator: &dyn Operator| operator.with_sign(Sign::Plus).unwrap();
        let (part, their_part) = (parts(&series), parts(&collocation));
        for (t, ours, theirs) in [
            (
                -1.0,
                &series as &dyn Operator,
                &collocation as &dyn Operator,
            ),
            (0.7, &series, &collocation),
            (1.0, &*part, &*their_part),
        ] {
            for (ours, theirs) in values(ours, &g, t)
                .iter()
                .zip(values(theirs, &exactly(&c), t))
            {
                assert!(
                    ours.contains(&theirs),
                    "case {k} at {t}: {ours:?}, {theirs:?}"
                );
                assert!(
                    ours.radius() < series.approx_norm().mul_2exp(-100),
                    "case {k} at {t}"
                );
            }
        }
    }
}

/// With few bits, the roundings are the error. With a short tail its cut is, and with few terms the
/// truncation. The reference is the operator that the test above compares with collocation.
#[test]
fn starved_sizes_still_enclose_every_coefficient() {
    let (random, mut sharpest) = (&mut seeded(32), [Mag::ZERO; 3]);
    for (k, spec) in cases().iter().enumerate() {
        let fine = series(spec, 260);
        for round in 0..9 {
            let mut sizes = SeriesSizes::new(spec, random.random_range(30..110), 1.0);
            match round % 3 {
                0 => {
                    (sizes.bits, sizes.guard, sizes.swell) =
                        (random.random_range(2..sizes.bits - 20), 0, 0)
                }
                1 => sizes
                    .tails
                    .iter_mut()
                    .for_each(|tail| tail.terms = LANES * random.random_range(1..3)),
                _ => sizes.terms = LANES * random.random_range(1..3),
            }
            let (n, fall) = (sizes.terms, random.random_range(0..5));
            let g = exactly(&coefficients(random, n.min(40), fall, round > 5));
            let starved = SeriesOperator::new(spec, sizes).unwrap();
            let pairs = starved
                .images(&g, spec.orders)
                .into_iter()
                .zip(fine.images(&g, spec.orders));
            for ((image, truth), alpha) in pairs.zip(spec.orders.iter()) {
                let context = format!("case {k}, round {round}, {alpha:?}");
                let mut record = |kind: usize, error: Mag, bound: Mag| {
                    assert!(
                        error <= bound && bound.is_finite(),
                        "{context}: {error:?} > {bound:?}"
                    );
                    sharpest[kind] = sharpest[kind].max(error / bound);
                };
                for j in 0..n {
                    let entry = image.entry(j, FINE);
                    record(
                        usize::from(round % 3 == 1),
                        (truth.entry(j, FINE) - entry.clone().mid()).abs_lower(),
                        entry.radius(),
                    );
                }
                let (on, cauchy) = (Ellipse::new(1.2), spec.polydisc().unwrap().cauchy(alpha));
                let left_out = |j| truth.entry(j, 64).abs_lower() * Mag::new(on.major.lo).pow(j);
                record(
                    2,
                    (n..truth.len()).map(left_out).sum(),
                    starved.truncation(&g, on.rho) * cauchy,
                );
            }
        }
    }
    // Each kind of bound has been approached, so that a wrong one would show.
    assert!(
        sharpest.iter().all(|&ratio| ratio > Mag::two_to(-8)),
        "{sharpest:?}"
    );
}

#[test]
fn images_over_a_ball_of_s_hold_those_at_its_edge_and_are_little_wider() {
    let (random, radius) = (&mut seeded(33), Mag::two_to(-60));
    for (k, spec) in cases().into_iter().enumerate() {
        let [s, w] = spec.parameters(FINE).map(Ball::mid);
        let at = |s: Ball| OperatorSpec {
            point: Point::new(s, w.clone()),
            ..spec.clone()
        };
        let wide = series(&at(s.clone().widened(radius)), 100);
        let edge = series(&at(s + Ball::new(2, radius.to_float())), 130);
        let g = exactly(&coefficients(random, 24, 2, false));
        let [images, truths] = [&wide, &edge].map(|operator| operator.images(&g, spec.orders));
        for ((image, truth), alpha) in images.iter().zip(&truths).zip(spec.orders.iter()) {
            assert!(
                (0..24).all(|j| image
                    .entry(j, FINE)
                    .to_disc()
                    .contains(&truth.entry(j, FINE))),
                "case {k}"
            );
            let natural = radius
                * wide.approx_norm()
                * spec.polydisc().unwrap().cauchy(alpha + MultiIndex::S);
            assert!(image[0].radius() < natural.mul_2exp(16), "case {k}");
        }
    }
}

/// Long enough for the Hankel product to be a convolution.
#[test]
fn the_gauss_density_is_left_fixed() {
    let (spec, bits) = (gauss(), 4000);
    let (operator, to_x) = (series(&spec, bits), &spec.atlas.chart(0).to_x);
    // 1/((1 + ct)(1 + b + (a + c)t)) has the coefficients ±(u^(k+1) − c^(k+1)), up to a factor.
    let [a, b, c] = [&to_x.a, &to_x.b, &to_x.c].map(|x| x.ball(bits + 99));
    let (u, c) = (-(a + &c) / (&b + 1), -c);
    let term = |k: usize| u.powi(k as u32 + 1) - c.powi(k as u32 + 1);
    let terms: Vec<Ball> = (0..operator.approx_profile().0).map(term).collect();
    let g = Vector::from_balls(&terms, -i64::from(bits) - 60).mid();
    for image in [
        operator.images(&g, JetOrders::POINT).remove(0),
        operator.approx_apply(&g, bits.into()),
    ] {
        let change = image.plus(&-Ball::one(), &g, -5000);
        assert!(change.abs_upper() < Mag::two_to(4 - i64::from(bits)));
    }
}

#[test]
fn expansions_are_within_their_bounds() {
    let spec = case(&System::standard(), "log", "0", "-3");
    for (bits, pole) in [(20, 3.0), (20, -9.0), (150, 2.5), (150, -30.0)] {
        let formula = Expr::parse(&format!("1/(x - ({pole}))")).unwrap();
        let f = StartFunction::new(&formula, &spec).unwrap();
        let (operator, pole) = (series(&spec, bits), Ball::new(FINE, pole));
        let u = operator.expand(&f, MultiIndex::ZERO).unwrap();
        let error = operator.expansion_error(&f, 1.1);
        assert!(error < Mag::two_to(-2));
        for t in [-1.0, 0.3, 1.0].map(|t| Ball::new(FINE, t)) {
            assert!(
                operator
                    .space()
                    .value(&u, &site(&t))
                    .to_disc()
                    .widened(error)
                    .contains(
                        &(spec.atlas.chart(0).to_x.balls(FINE).at(t.clone()) - &pole).recip()
                    )
            );
        }
    }
}

#[test]
fn what_cannot_be_applied_gets_no_bound() {
    let (spec, orders) = (gauss(), JetOrders::POINT);
    let operator = series(&spec, 30);
    let long = Vector::unit(operator.approx_profile().0);
    assert!(!operator.images(&long, orders)[0].abs_upper().is_finite());
    assert!(!operator.truncation(&Vector::unit(0), 30.0).is_finite());
    spec.control.cancellation.cancel();
    assert!(
        !operator.images(&Vector::unit(0), orders)[0]
            .abs_upper()
            .is_finite()
    );
}
