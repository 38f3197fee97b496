//! Each bound of the plane, on sizes so small that it alone covers the error.

use super::lattice::Moments;
use super::network::{Action, Step};
use super::tail::Tail;
use super::{Cover, Degrees, Network, PlaneOperator, Table};
use crate::System;
use crate::control::Control;
use crate::kernel::Vector;
use crate::model::plane::{Piece, Plane};
use crate::number::{Ball, Disc, Mag};
use num_complex::Complex64;
use rug::{Float, float::Constant};
use std::sync::Arc;

/// Systems with their dimensions, from Vytnova and Wormell and from `tests/data/plane.csv`. There λ = 1.
const GASKET: [&str; 2] = ["apollonian", "1.30568672804987718464598620685"];
const FRACTIONS: [&str; 2] = ["gaussian:1+i,1-i,2", "0.830011071503544358900718"];

fn plane(name: &str) -> Arc<Plane> {
    name.parse::<System>().unwrap().plane().unwrap().clone()
}

/// Asserts that the bound of Collatz and Wielandt holds for the eigenfunction of a truncation whose own λ is
/// off by at least `error`. `degrees` is given a node and the place of a step, and g has at most
/// the degree `of_g`.
#[track_caller]
fn assert_covered(
    [name, dimension]: [&str; 2],
    bits: u32,
    error: f64,
    of_g: usize,
    degrees: impl Fn(usize, usize) -> [usize; 2],
) {
    let plane = plane(name);
    let pieces = crate::plan::cover(&plane, &Control::default()).unwrap();
    let network = Network::new(Cover::new(plane.clone(), pieces).unwrap()).unwrap();
    let mut sizes = Degrees::uniform(&network, of_g, bits);
    for (node, steps) in sizes.steps.iter_mut().enumerate() {
        (steps.iter_mut().enumerate()).for_each(|(k, step)| *step = degrees(node, k));
    }
    let s = Ball::new(200, Float::parse(dimension).unwrap()).mid();
    let operator = PlaneOperator::new(&network, &s, &vec![Ball::one(); plane.rules.len()], sizes);
    let (mut lambda, mut g) = (Ball::one(), operator.flattened(&[Table::one()]));
    for _ in 0..24 {
        let image = operator.approx_apply(&g);
        lambda = image.entry(0, 200).real_part().mid();
        g = Vector::combination(&[(&lambda.recip().mid(), &image)], -100).mid();
    }
    let ([residual, least], gap) = (operator.residuals(&lambda, &g)[0], (&lambda + -1).size());
    let bound = residual / least;
    assert!(
        Mag::new(error) < gap && gap < bound && bound.is_finite(),
        "{gap:?}, {bound:?}"
    );
}

#[test]
fn terms_that_are_not_written_are_bounded() {
    assert_covered(FRACTIONS, 40, 1e-5, 64, |_, _| [4, 4]);
}

#[test]
fn terms_of_the_image_past_those_of_g_are_bounded() {
    assert_covered(FRACTIONS, 40, 1e-5, 2, |_, _| [2, 24]);
}

#[test]
fn terms_that_are_not_read_are_bounded() {
    assert_covered(FRACTIONS, 40, 1e-5, 64, |_, _| [2, 24]);
}

/// The node 1 holds the outer maps of the gasket's families, and the node 2 their sum over m.
#[test]
fn the_errors_of_a_tail_reach_the_pieces() {
    for (starved, degrees) in [(1, [14, 1]), (2, [14, 1]), (2, [1, 14])] {
        let degrees = |node, _| if node == starved { degrees } else { [14; 2] };
        assert_covered(GASKET, 24, 1e-5, 64, degrees);
    }
}

#[test]
fn the_rounding_of_the_powers_of_a_map_is_bounded() {
    let map = plane("gaussian:2+i").rules[0].branches.first_members(1);
    let disc = Disc::new(0.5.into(), 0.5);
    let step = Step::branch(map[0].clone(), [disc; 2], 0, None, 1.0);
    let Action::Branch(arrow, ..) = step.unwrap().action else {
        panic!("it is a branch")
    };
    let columns = |bits| {
        let one = |_: &Ball| Ball::one();
        (arrow.composition(&Ball::new(64, 1.25), one, [12, 8], (Mag::ONE, bits))).columns
    };
    for (rough, fine) in columns(40)[0].iter().zip(&columns(200)[0]) {
        let (rough, fine) = (rough.lane(3, 300).to_disc(), fine.lane(3, 300));
        assert!(rough.contains(&fine) && !(rough.mid() - fine).may_be_zero());
    }
}

/// The Gaussian integers y with Re y ≥ 1 and |y| ≥ 2.
fn lattice_moments(s: i32, [columns, height]: [usize; 2], bits: u32) -> Vec<Vec<Ball>> {
    let moments = Moments {
        tail: &Tail::new(1.0, 0.1, 1, true).unwrap(),
        s: Ball::new(200, s),
        count: 5,
        columns,
        height,
        bits,
    };
    moments.values()
}

/// Over all Gaussian integers but 0, the sum of |y|^−4 is 4 ζ(2) times Catalan's constant.
#[test]
fn the_parts_of_a_lattice_outside_its_box_are_bounded() {
    let zeta = |n| Ball::new(200, Float::zeta_u(n));
    let half = (zeta(2) * Ball::new(200, Constant::Catalan)).mul_2exp(1) - zeta(4);
    let truth = (half - Ball::new(64, 1.5)).mul_2exp(4);
    // The first box starves the trapezoidal rule, and the second the series above the box.
    for (sizes, bits, error) in [([2, 9], 80, 1e-8), ([12, 60], 1, 1e-4)] {
        let sum = lattice_moments(2, sizes, bits)
            .swap_remove(0)
            .swap_remove(0);
        assert!(sum.contains(&truth), "{sum:?}");
        assert!((sum.mid() - &truth).size() > Mag::new(error));
    }
}

#[test]
fn the_moments_of_a_lattice_are_its_sums() {
    let points =
        (1..150).flat_map(|x| (-150..=150).map(move |y| Complex64::new(x.into(), y.into())));
    let points = Vec::from_iter(points.filter(|y| y.norm() >= 2.0).map(|y| 2.0 / y));
    for (q, row) in (0..).zip(lattice_moments(4, [9, 30], 50)) {
        for (d, moment) in (0..).zip(row) {
            let terms = points
                .iter()
                .map(|u| u.norm_sqr().powi(4 + q) * u.powi(d).re);
            assert!((moment.to_complex64().re - terms.sum::<f64>()).abs() < 1e-10);
        }
    }
}

#[test]
fn an_outline_holds_the_image_of_the_rim_and_its_slopes() {
    let file = "disc = { centre = 0, radius = 1 }\n[[branch]]\nmap = 'exp(conj(z) i)/3'";
    let formula = file.parse::<crate::SystemFile>().unwrap();
    let formula = formula.system().plane().unwrap().clone();
    for plane in [plane("gaussian:1+i"), plane("julia:-1-i"), formula] {
        let map = plane.rules[0].branches.first_members(1).swap_remove(0);
        let (centre, radius) = (Complex64::new(0.1, 0.2), 1.5);
        let outline = map.outline(Disc::new(centre, radius)).unwrap();
        let slope = |z: Complex64| (map.approx_at(z + 1e-6) - map.approx_at(z - 1e-6)).norm();
        for k in 0..1000 {
            let z = centre + Complex64::from_polar(0.9999 * radius, k.into());
            let holds =
                |disc: &Disc| (map.approx_at(z) - disc.centre()).norm() <= 1.001 * disc.radius();
            let distortion = (slope(z) / slope(centre)).ln();
            assert!(outline.discs.iter().any(holds), "{z}");
            assert!(outline.distortion.lo <= distortion && distortion <= outline.distortion.hi);
        }
    }
}

/// The least value of Re(t + t²/2) on the unit disc is −3/4.
#[test]
fn a_function_is_called_positive_only_if_it_is() {
    let least = |constant: f64| {
        let row = Vector::from_balls(&[constant, 1.0, 0.5].map(|x| Ball::new(64, x)), -100);
        let rows = vec![row, Vector::default().padded(2)];
        Table { rows, degree: 3 }.least_value().to_f64()
    };
    assert!(0.0 < least(0.875) && least(0.875) <= 0.125);
    assert!(0.0 < least(2.0) && least(2.0) <= 1.25);
    assert_eq!(least(0.7421875), 0.0);
}

/// 1/(2 + z) takes the disc of radius r about 0 into itself if r (2 − r) > 1, which never holds, and that about 0.4
/// for all small r above 0.021.
#[test]
fn a_cover_must_be_mapped_into_itself() {
    let cover = |centre: f64, radius| {
        let (disc, targets) = (Disc::new(centre.into(), radius), vec![(0, 0)]);
        let state = 0;
        Cover::new(
            plane("gaussian:2"),
            vec![Piece {
                state,
                disc,
                targets,
            }],
        )
        .is_ok()
    };
    assert!(cover(0.4, 0.03) && !cover(0.4, 0.02) && !cover(0.0, 1.0) && !cover(0.0, 2.5));
}
