//! The bounds that rest on positivity and convexity, where each is starved or lied to.

use crate::System;
use crate::certify::{Bounded, Tangent, least_value, root_of_least};
use crate::model::{Refinement, Share};
use crate::number::{Ball, Mag};
use crate::operator::{Atlas, Chart, ConjugateSystem, Costs};
use crate::pipeline::case::finite;
use rug::Rational;

fn number(x: f64) -> Ball {
    Ball::new(100, x)
}

fn proved(x: Ball) -> Bounded {
    Bounded::new(x, None)
}

/// The slope of max(x, 5x) at 0 may be any number from 1 to 5, and that of exp is 1.
#[test]
fn a_long_step_widens_a_convex_slope() {
    let slope =
        |values: [Ball; 3]| Bounded::convex_slope(values.map(proved).each_ref(), &number(0.5));
    let kinked = slope([-0.5, 0.0, 2.5].map(number));
    assert!(kinked.contains(&number(1.0)) && kinked.contains(&number(5.0)));
    assert!(slope([-0.5, 0.0, 0.5].map(|x| number(x).exp())).contains(&number(1.0)));
}

/// The function is exp(−x) − 1, and its values are exact, so all the error is that of the slope.
#[test]
fn a_root_is_enclosed_only_between_its_three_points() {
    let root = |x: f64, delta: f64| {
        let values = [x - delta, x, x + delta].map(|x| proved(&number(-x).exp() + -1));
        Bounded::convex_root(values.each_ref(), &number(x), &number(delta))
    };
    for x in [-0.125, 0.125] {
        let enclosure = root(x, 0.25).unwrap();
        assert!(enclosure.may_be_zero() && enclosure.size() > Mag::new(1e-3));
        assert!(root(x, 0.0625).is_none());
    }
}

/// The least value of x² is 0.
#[test]
fn distant_tangents_widen_a_least_value() {
    let tangent = |x: f64| Tangent {
        at: number(x),
        value: proved(number(x * x)),
        slope: proved(number(2.0 * x)),
    };
    assert!(
        least_value(&[-3.0, 0.125].map(tangent))
            .unwrap()
            .contains(&number(0.0))
    );
    assert!(least_value(&[-3.0, -0.125].map(tangent)).is_none());
    assert!(least_value(&[0.125, 3.0].map(tangent)).is_none());
    let root = |signs: [f64; 2]| {
        let [least, value] = signs.map(number).map(proved);
        root_of_least(&[1.0, 2.0].map(number), &least, &value)
    };
    assert!(
        root([1.0, -1.0]).is_some() && root([1.0, 1.0]).is_none() && root([-1.0, -1.0]).is_none()
    );
}

/// Whether the branch 2x/3 keeps two charts, when its whole image is given to the one on [0, `end`].
fn keeps(end: (i32, i32)) -> bool {
    let mut refinement = Refinement::new(&finite(0, &["2x/3"]));
    let share = Share {
        turn: None,
        starts_left: true,
    };
    assert!(refinement.split(0, &(1, 2).into(), &[share]));
    let charts = [[0.into(), end.into()], [(1, 2).into(), 1.into()]];
    let charts = charts.map(|interval| Chart::new(&interval, &Rational::new()));
    let atlas = Atlas::new(refinement, charts.into(), vec![0, 1]);
    let costs = Costs::new(&crate::Cost::steps()).unwrap();
    ConjugateSystem::new(atlas.into(), costs).is_ok_and(|system| system.keeps_intervals())
}

#[test]
fn an_image_must_stay_in_its_chart() {
    assert!(keeps((2, 3)) && !keeps((665, 1000)));
}

/// Balls cannot tell whether log 4/log 2 exceeds 2.
#[test]
fn an_undecided_end_is_not_taken_to_be_kept() {
    let keeps = |branch| {
        System::builder(0, 1)
            .branch(branch)
            .build()
            .unwrap()
            .keeps_states()
    };
    assert!(keeps("(x + 1)/2") && !keeps("(x + log(4)/log(2) - 1)/2"));
}
