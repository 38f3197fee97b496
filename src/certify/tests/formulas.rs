//! The bounds on branches that are given by formulas, against samples and against ample sizes.

use crate::System;
use crate::certify::Bounded;
use crate::collocation::Collocation;
use crate::formula::{Expr, Program};
use crate::kernel::Vector;
use crate::number::{Analytic, Ball, Germ, JetOrders, Mag};
use crate::operator::{Ellipse, Operator, OperatorSpec, Parameter};
use crate::pipeline::case::{case, finite};
use crate::plan::{Sizes, thinnest};
use num_complex::Complex64;

fn only(quotients: &str) -> System {
    System::standard()
        .restrict(&quotients.parse().unwrap())
        .unwrap()
}

#[test]
fn a_germ_holds_its_formula_at_large_m() {
    for text in [
        "1/(m+x)",
        "sqrt(m^2 + x) - m",
        "log(1 + 1/(m (m+2)))",
        "log(m+x) - 3 log2(m)",
        "m^2 (1 - cos(1/m))",
        "exp(x/m)^3/(m - 1)^(3/2)",
        "(m+x-1)/(m+x) + tan(1/m)",
    ] {
        let program = Program::new(&Expr::parse(text).unwrap(), 200).unwrap();
        let m = Germ::quotient(Ball::zero(200).to_disc().widened(Mag::new(0.1)), 6);
        let germ = program.at(&m, &m.constant(&Ball::new(200, 0.7)));
        assert!(germ.bracket().radius() < Mag::ONE, "{text}");
        for m in [10, 11, 50, 1_000_000].map(|m| Ball::new(200, m)) {
            let power = (m.ln() * Ball::new(200, &germ.power)).exp();
            let bracket = (program.at(&m, &Ball::new(200, 0.7)) - &germ.log * m.ln()) / power;
            assert!(
                germ.bracket()
                    .clone()
                    .widened(Mag::two_to(-100))
                    .contains(&bracket),
                "{text}"
            );
        }
    }
}

#[test]
fn the_weight_and_the_images_cover_their_samples() {
    let spec = case(&System::standard(), "1/m + x", "1+3i", "1-2i");
    let (polydisc, to_x) = (spec.polydisc().unwrap(), spec.atlas.chart(0).to_x.doubles());
    for outer in [1.5, spec.decay] {
        let found = spec.bounds().unwrap().smoothing(outer, &polydisc).unwrap();
        let mut weight = 0.0;
        for m in (1..300).map(f64::from) {
            let sample = |k: u32| {
                let z = Complex64::from_polar(outer, 0.1 * f64::from(k));
                let t = (z + z.inv()) / 2.0;
                let y = ((t * to_x.a + to_x.b) / (t * to_x.c + 1.0) + m).inv();
                let image = (y - to_x.b) / (to_x.a - y * to_x.c);
                assert!(
                    ((image - 1.0).norm() + (image + 1.0).norm()) / 2.0
                        <= Ellipse::new(found.inner()).major.hi
                );
                let ln_slope = (y * (image * to_x.c + 1.0) / (t * to_x.c + 1.0)).ln() * 2.0;
                (Complex64::new(1.0, 3.0) * ln_slope + Complex64::new(1.0, -2.0) * (y + 1.0 / m))
                    .exp()
                    .norm()
            };
            weight += (0..63).map(sample).fold(0.0, f64::max);
        }
        assert!(found.norm().to_f64() >= weight);
    }
}

/// The branch bends the rim so much that the ends of the arcs alone would miss its farthest point.
#[test]
fn the_chord_bound_covers_the_middles_of_the_arcs() {
    let spec = case(&finite(-1, &["x/4 + sin(7x)/400"]), "steps", "1", "0");
    let to_x = spec.atlas.chart(0).to_x.doubles();
    assert_eq!(spec.pieces(), 1);
    for outer in [1.1, spec.decay.sqrt(), spec.decay] {
        let major = |k: u32| {
            let z = Complex64::from_polar(outer, 1e-3 * f64::from(k));
            let t = (z + z.inv()) / 2.0;
            let x = (t * to_x.a + to_x.b) / (t * to_x.c + 1.0);
            let y = x / 4.0 + (x * 7.0).sin() / 400.0;
            let image = (y - to_x.b) / (to_x.a - y * to_x.c);
            ((image - 1.0).norm() + (image + 1.0).norm()) / 2.0
        };
        let (sampled, inner) = (
            (0..3142).map(major).fold(1.0, f64::max),
            spec.smoothing(outer).unwrap().inner(),
        );
        assert!(sampled <= Ellipse::new(inner).major.hi, "{outer}");
    }
}

/// With the weight m^k r^m and s = 0, the norm of H is the sum of the weights. Its largest term may come late.
#[test]
fn the_bound_on_a_geometric_family_covers_its_sum() {
    for (power, ratio) in [(0, 0.5), (0, 0.99), (6, 0.9), (-2, 0.97)] {
        let family = System::builder(0, 1).family("1/(m + x)", 1, 1);
        let system = family
            .weight(&format!("m^({power}) * {ratio}^m"))
            .build()
            .unwrap();
        let spec = case(&system, "steps", "0", "0");
        let sum: f64 = (1..9000)
            .map(|m| f64::from(m).powi(power) * f64::powi(ratio, m))
            .sum();
        assert!(
            thinnest(&spec).unwrap().norm().to_f64() >= sum * (1.0 - 1e-12),
            "{power}, {ratio}"
        );
    }
}

fn images(spec: &OperatorSpec, points: Option<usize>) -> Vec<Ball> {
    let mut sizes = Sizes::for_eigenfunctions(spec, 100, 1.0).with_nodes(8);
    sizes
        .pointwise
        .iter_mut()
        .for_each(|rule| rule.points = points.unwrap_or(rule.points));
    let images = Collocation::new(spec, sizes)
        .unwrap()
        .images(&Vector::unit(3), spec.orders);
    images
        .iter()
        .flat_map(|image| image.to_balls(200))
        .collect()
}

#[test]
fn too_few_virtual_branches_widen_the_enclosure() {
    let tails = ["1..", "primes", "m^2", "2^m", "1..1000000"].map(|set| (set, "log(m + 1)"));
    for (quotients, cost) in tails.into_iter().chain([("20000..40000", "m/1000")]) {
        let spec = case(&only(quotients), cost, "0.9+i", "0.1").with_orders(JetOrders::full(1));
        let ample = images(&spec, None);
        for points in [1, 3, 6] {
            for (starved, ample) in images(&spec, Some(points)).iter().zip(&ample) {
                assert!(
                    starved.is_finite() && starved.contains(ample),
                    "{quotients} on {points}"
                );
            }
        }
    }
}

#[test]
fn virtual_branches_hold_a_whole_ball_of_s() {
    let at = |s: Ball| {
        let mut spec = case(&only("1000.."), "1/m", "1", "0").with_orders(JetOrders::in_s(1));
        spec.point.s = Parameter::Ball(s);
        images(&spec, None)
    };
    let wide = at(Ball::new(64, 1).widened(Mag::two_to(-30)));
    for s in [-1.0, 1.0].map(|end| Ball::new(64, 1.0 + end * 0.99 / f64::from(1 << 30))) {
        for (wide, narrow) in wide.iter().zip(at(s)) {
            assert!(wide.radius() < Mag::two_to(-20) && wide.contains(&narrow));
        }
    }
}

/// The words without 1 1 grow like φ.
#[test]
fn a_poor_eigenfunction_widens_the_spectral_radius() {
    let spec = case(
        &only("1,2").forbid(&"1 1".parse().unwrap()).unwrap(),
        "steps",
        "0",
        "0",
    );
    let step = thinnest(&spec).unwrap();
    let operator =
        Collocation::new(&spec, Sizes::for_eigenfunctions(&spec, 60, step.inner())).unwrap();
    let radius = |first: [f64; 2]| {
        let g = operator.space().approx_repeated(
            &Vector::from_balls(&first.map(|c| Ball::new(53, c)), -60),
            0,
        );
        let (operator, outer) = (&operator, Some(step.outer()));
        let operator = crate::operator::OnIntervals { operator, outer };
        Bounded::spectral_radius(&operator, &Ball::new(53, 1.5).into(), &g)
    };
    let golden = (&Ball::new(200, 5).sqrt() + 1).mul_2exp(-1);
    assert!(radius([1.0, 0.0]).radius() < Mag::ONE && radius([1.0, 0.0]).contains(&golden));
    assert!(!radius([1.0, 1.0]).is_finite() && !radius([-1.0, 0.0]).is_finite());
}
