use super::*;
use crate::number::Interval;
use rug::float::Constant;

fn interval(random: &mut Random, top: i32) -> Interval {
    let [x, y] = [(); 2].map(|()| float(random, 53, top).to_f64());
    Interval::point(x).hull(Interval::point(if random.random() { x } else { y }))
}

fn fine(x: f64) -> Float {
    Float::with_val(FINE, x)
}

/// Asserts that the interval is the hull of the values, but for `slack` of the largest or of
/// `floor`.
#[track_caller]
fn assert_hull(x: Interval, values: &[Float], slack: f64, floor: f64) {
    let lo = values.iter().cloned().reduce(|a, b| a.min(&b)).unwrap();
    let hi = values.iter().cloned().reduce(|a, b| a.max(&b)).unwrap();
    assert!(x.lo <= lo && hi <= x.hi, "{x:?}");
    let slack = slack * lo.to_f64().abs().max(hi.to_f64().abs()).max(floor);
    assert!(lo - x.lo <= slack && x.hi - hi <= slack, "{x:?}");
}

#[test]
fn arithmetic_is_the_hull_of_the_corners() {
    let mut random = seeded(2);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| {
            let top = random.random_range(-40..40);
            interval(&mut random, top)
        });
        let check = |x: Interval, f: fn(Float, f64) -> Float| {
            let corners = [(a.lo, b.lo), (a.lo, b.hi), (a.hi, b.lo), (a.hi, b.hi)];
            assert_hull(x, &corners.map(|(x, y)| f(fine(x), y)), 5e-16, 1e-300);
        };
        check(a + b, |x, y| x + y);
        check(a - b, |x, y| x - y);
        check(a * b, |x, y| x * y);
        check(-a, |x, _| -x);
        if b.lo * b.hi > 0.0 {
            check(a / b, |x, y| x / y);
        } else {
            assert!((a / b).lo.is_infinite() && (a / b).hi.is_infinite());
        }
        let mut moduli = vec![fine(a.lo).abs(), fine(a.hi).abs()];
        moduli.extend((a.lo * a.hi < 0.0).then(|| fine(0.0)));
        let image = |f: fn(Float) -> Float| moduli.iter().cloned().map(f).collect::<Vec<_>>();
        assert_hull(a.abs(), &moduli, 0.0, 0.0);
        assert_hull(a.square(), &image(Float::square), 5e-16, 0.0);
        assert_hull(a.abs().sqrt(), &image(Float::sqrt), 5e-16, 0.0);
    }
}

#[test]
fn logarithms_and_exponentials_hold_those_of_mpfr() {
    let mut random = seeded(3);
    let ln2 = Float::with_val(FINE, Constant::Log2);
    assert_hull(Interval::LN_2, &[ln2], 2e-16, 0.0);
    for case in 0..1500 {
        let top = random.random_range(-1000..1000) >> (case % 11);
        let x = float(&mut random, 53, top).abs();
        let ln = |x: &Float| [Float::with_val(200, x.ln_ref())];
        assert_hull(Interval::point(x.to_f64()).ln(), &ln(&x), 1e-13, 1.0);
        let q = rational(&float(&mut random, 200, 9 * top).abs()) / 3u32;
        let fine_q = Float::with_val(FINE, &q);
        assert_hull(Interval::ln_rational(&q), &ln(&fine_q), 1e-13, 1.0);
        let q = rational(&x) / 3u32;
        let fine_q = Float::with_val(FINE, &q);
        assert_hull(Interval::rational(&q), &[fine_q], 5e-16, 0.0);
        let top = random.random_range(-60..24);
        let x = float(&mut random, 53, top);
        let bound = Interval::point(x.to_f64()).exp_above().to_float();
        let truth = Float::with_val(200, x.exp_ref());
        assert!(truth <= bound && bound <= truth * (1.0 + 1e-10 + x.to_f64().abs() * 1e-15));
    }
}

#[test]
fn what_leaves_the_doubles_is_still_held() {
    let [tiny, huge, zero] = [1e-200, 1e200, 0.0].map(Interval::point);
    assert!((tiny * tiny).hi > 0.0 && (tiny * -tiny).lo < 0.0);
    assert!((huge * huge).lo.is_finite() && (huge * huge).hi.is_infinite());
    for x in [
        zero * Interval::ALL,
        tiny / zero,
        zero.ln(),
        (-tiny).sqrt(),
        Interval::point(f64::NAN),
        Interval::ln_rational(&Rational::from(-1)),
    ] {
        assert!(x.lo == f64::NEG_INFINITY && x.hi == f64::INFINITY);
    }
    assert!(!Interval::ALL.exp_above().is_finite());
    assert!(!(-huge).exp_above().is_zero());
}

#[test]
fn the_exponential_of_nan_has_no_bound() {
    assert!(!Interval::within(f64::NAN).exp_above().is_finite());
}

#[test]
fn a_modulus_that_may_be_zero_is_bounded() {
    let (x, y) = (Interval::within(3.0), Interval::within(4.0));
    let modulus = (x.square() + y.square()).sqrt();
    assert_hull(modulus, &[fine(0.0), fine(5.0)], 1e-15, 0.0);
}
