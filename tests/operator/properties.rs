//! Seeded identities at random systems, costs, parameters and precisions.

use crate::data::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ruelle::{Constant, Exact};
use rug::{Complex, Rational};

fn system() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["standard", "centered", "odd", "centered-dual"][..])
}

fn cost() -> impl Strategy<Value = String> {
    (-2..=2, -2..=2, -2..=2, 1..40).prop_map(|(a, b, c, m)| {
        format!("({a})*bits/4 + ({b})*log/4 + ({c})*negative/2 + digit:{m}")
    })
}

/// re + i·im, in 64ths.
fn number(re: std::ops::Range<i32>, im: i32) -> impl Strategy<Value = Exact> {
    (re, prop_oneof![Just(0), -im..im])
        .prop_map(|(re, im)| Exact::new(Rational::from((re, 64)), Rational::from((im, 64))))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn fewer_digits_and_estimates_hold_the_finer_proved_value(
        system in system(), cost in cost(), s in number(56..200, 64), w in number(-32..32, 32), digits in 1..40u32,
    ) {
        let h = transfer(system, &cost);
        let fine = h.eigenvalue_derivatives(&s, &w, 1, digits + 15).unwrap();
        for h in [h.clone(), h.without_proof()] {
            for (i, j, value) in h.eigenvalue_derivatives(&s, &w, 1, digits).unwrap().iter() {
                assert_agree(value, fine.get(i, j).unwrap());
            }
        }
    }

    #[test]
    fn a_constant_in_the_cost_multiplies_lambda_and_conjugation_commutes(
        system in system(), cost in cost(), s in number(56..200, 64), w in number(-32..32, 32),
    ) {
        let conjugate = |z: &Exact| Exact::new(z.re().clone(), -z.im().clone());
        let plain = transfer(system, &cost).eigenvalue(conjugate(&s), conjugate(&w), 35).unwrap();
        let factor = (Complex::with_val(PRECISION, (w.re(), w.im())) * float(2).sqrt()).exp();
        let shifted = transfer(system, &format!("{cost} + sqrt(2)")).eigenvalue(&s, &w, 25).unwrap();
        assert_within(&shifted, complex(&plain).conj() * factor, &(plain.error() * 3));
    }

    /// Theorem 3(c): δ²(c) = μ̂² δ² + μ δ̂² + μ² μ̂ χ, with μ and δ² those of the steps.
    #[test]
    fn the_variance_follows_from_the_real_trajectories(system in system(), cost in cost()) {
        let steps = transfer(system, "steps").constants_of(&[Constant::Mu, Constant::Delta2], 35).unwrap();
        let c = transfer(system, &cost).constants(35).unwrap();
        let [mu, delta2, mean, variance, chi] = [&steps[0], &steps[1], c.mu_hat(), c.delta2_hat(), c.chi()].map(|x| float(x.to_float()));
        let formula = mean.clone().square() * delta2 + mu.clone() * variance + mu.square() * mean * chi;
        assert_within(c.delta2(), formula, &parse("1e-33"));
    }
}
