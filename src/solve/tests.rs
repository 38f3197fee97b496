//! Defect correction against closed forms and Krylov spaces, and what happens when it fails.

use super::{Guess, Seed, approx_eigenjet, from_krylov, from_seeds};
use crate::System;
use crate::collocation::Collocation;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::case::{Case, system};
use rug::float::Constant;
use std::sync::Arc;

const BITS: u32 = 400;

fn operator(case: &Case, orders: JetOrders) -> Collocation {
    let spec = case.spec(orders);
    Collocation::new(&spec, spec.load().for_eigenfunctions(BITS + 30, 1.0)).unwrap()
}

fn seeds(case: &Case, count: usize) -> Option<Vec<Arc<Seed>>> {
    Seed::all(&case.spec(JetOrders::POINT), 0..count)
}

fn grown(case: &Case, operator: &Collocation, count: usize) -> Vec<Guess> {
    let guesses = from_seeds(operator, &seeds(case, count).unwrap(), &case.control);
    guesses.unwrap().expect("the seeds do not grow")
}

fn agree(a: &Ball, b: &Ball) -> bool {
    (a - b).size() < Mag::two_to(-i64::from(BITS))
}

#[test]
fn seeds_grow_to_the_eigenvalues_of_halving() {
    let case = Case::halving("1");
    let guesses = grown(&case, &operator(&case, JetOrders::POINT), 3);
    assert_eq!(guesses.len(), 3);
    for (guess, k) in guesses.iter().zip(1..) {
        assert!(agree(&guess.pair.0, &Ball::new(2, 1).shifted(-k)));
    }
}

#[test]
fn seeds_and_krylov_spaces_find_the_same_eigenvalues() {
    for case in [
        Case::gauss(),
        Case::new(&System::centered(), "bits", "1.2+0.5i", "0.1"),
        Case::new(&System::odd(), "steps", "2", "0"),
    ] {
        let operator = operator(&case, JetOrders::POINT);
        let krylov = from_krylov(&operator, &case.spec(JetOrders::POINT), 0..2, false);
        let (_, expected) = krylov.unwrap().unwrap();
        for (found, expected) in grown(&case, &operator, 2).iter().zip(&expected) {
            assert!(agree(&found.pair.0, &expected.pair.0));
        }
    }
}

#[test]
fn eigenvalues_that_are_not_apart_get_no_seeds() {
    // H multiplies t^k by (1 + (−1)^k)/1000^(k + 1), so all but the first crowd at 0.
    let case = Case::new(&system(-1, &["x/1000", "-x/1000"]), "steps", "1", "0");
    assert!(seeds(&case, 1).is_some());
    assert!(seeds(&case, 2).is_none());
}

#[test]
fn a_seed_of_another_operator_does_not_grow() {
    let (case, other) = (Case::gauss(), Case::halving("3"));
    let (operator, foreign) = (operator(&case, JetOrders::POINT), seeds(&other, 1).unwrap());
    let guesses = from_seeds(&operator, &foreign, &case.control).unwrap();
    assert!(guesses.is_none());
}

/// λ′(1) is minus the entropy of the Gauss map, π²/(6 ln 2).
#[test]
fn the_derivative_is_the_same_with_a_seed_a_bad_seed_and_none() {
    let (case, orders) = (Case::gauss(), JetOrders::in_s(1));
    let operator = operator(&case, orders);
    let Guess { pair, seed, .. } = grown(&case, &operator, 1).remove(0);
    let pi = Ball::new(2 * BITS, Constant::Pi);
    let expected = &(&pi * &pi / Ball::ln2(2 * BITS)) / -6;
    let bad = seeds(&Case::halving("3"), 1).unwrap();
    for seed in [seed.as_deref(), Some(&*bad[0]), None] {
        let jet = approx_eigenjet(&operator, pair.clone(), seed, orders, 1, &case.control);
        assert!(agree(&jet.unwrap().scalars[1], &expected));
    }
}
