//! Graphs of intervals and forbidden words. At s = 0, λ is the growth rate of the words.

use crate::general::{assert_holds, float};
use crate::large::assert_same;
use rand::{RngExt, SeedableRng};
use ruelle::nalgebra::DMatrix;
use ruelle::{Constant, Cost, Error, System, Transfer, Words};

fn avoiding(quotients: &str, words: &str) -> ruelle::Result<System> {
    System::standard()
        .restrict(&quotients.parse()?)?
        .forbid(&words.parse()?)
}

fn steps(system: System) -> Transfer {
    Transfer::new(system, Cost::steps())
}

#[test]
fn random_words_grow_as_their_de_bruijn_graph_does() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(14);
    for _ in 0..8 {
        let word = |_| {
            Vec::from_iter((0..random.random_range(2..=3)).map(|_| random.random_range(1..=3u64)))
        };
        let words: Vec<Vec<u64>> = (0..3).map(word).collect();
        let allowed = |i: usize, j: usize| {
            let triple = [i / 3, i % 3, j % 3].map(|m| m as u64 + 1);
            let has = |word: &Vec<u64>| triple.windows(word.len()).any(|part| part == word);
            f64::from(i % 3 == j / 3 && !words.iter().any(has))
        };
        let mut power = DMatrix::from_fn(9, 9, allowed);
        let matrix = power.clone();
        for _ in 0..40 {
            power = (&power * &power).normalize();
        }
        let truth = ((&matrix * &matrix * &power).sum() / power.sum()).sqrt();
        let system = System::standard()
            .restrict(&"1..3".parse().unwrap())
            .unwrap();
        let lambda = steps(system.forbid(&Words::new(words.clone()).unwrap()).unwrap())
            .eigenvalue(0, 0, 12)
            .unwrap();
        assert!(
            lambda.is_proved() && (lambda.to_f64() - truth).abs() < 1e-9,
            "{words:?}"
        );
    }
}

/// Only 1 2 1 2 … is left, whose multiplier is (2 − √3)².
#[test]
fn a_periodic_graph_has_the_positive_eigenvalue() {
    let h = steps(avoiding("1,2", "1 1, 2 2").unwrap());
    let truth = 2u32 - float(3).sqrt();
    assert_holds(&h.eigenvalue(1, 0, 15).unwrap(), &truth);
    let jet = h.eigenvalue_derivatives(1, 0, 1, 15).unwrap();
    assert_holds(jet.get(1, 0).unwrap(), &(truth.clone().ln() * &truth));
    let estimated = h
        .without_proof()
        .eigenvalue_derivatives(1, 0, 1, 15)
        .unwrap();
    assert_same(estimated.value(), jet.value());
}

/// Once a 3 or a 4 has come, no 1 or 2 follows.
#[test]
fn a_reducible_graph_has_its_largest_component() {
    let h = steps(avoiding("1..4", "3 1, 3 2, 4 1, 4 2").unwrap());
    let part = steps(
        System::standard()
            .restrict(&"1,2".parse().unwrap())
            .unwrap(),
    );
    assert_same(&h.dimension(15).unwrap(), &part.dimension(15).unwrap());
    // Both components have two letters.
    assert_holds(&h.eigenvalue(0, 0, 15).unwrap(), &float(2));
    let slope = |h: &Transfer| {
        h.eigenvalue_derivatives(1, 0, 1, 10)
            .unwrap()
            .get(1, 0)
            .unwrap()
            .clone()
    };
    assert_same(&slope(&h), &slope(&part));
}

#[test]
fn a_word_of_one_letter_restricts_an_infinite_alphabet() {
    let without = steps(System::standard().forbid(&"2".parse().unwrap()).unwrap());
    let restricted = steps(
        System::standard()
            .restrict(&"1,3..".parse().unwrap())
            .unwrap(),
    );
    assert_same(
        &without.eigenvalue("1+i", 0, 10).unwrap(),
        &restricted.eigenvalue("1+i", 0, 10).unwrap(),
    );
}

#[test]
fn an_empty_limit_set_is_refused_by_name() {
    let error = avoiding("1,2", "1 1, 2 2, 1 2").unwrap_err();
    assert!(error.to_string().contains("limit set") && error.to_string().contains("empty"));
}

/// x ↦ φx mod 1 has Parry's density: (5 + 3√5)/10 below 1/φ, and (5 + √5)/10 above.
#[test]
fn the_golden_beta_map_has_parrys_density() {
    let builder = System::graph_builder()
        .state("low", "0", "1/phi")
        .state("high", "1/phi", "1");
    let builder = builder
        .branch("x/phi")
        .between(&["low"], "low")
        .branch("x/phi")
        .between(&["high"], "low");
    let h = steps(
        builder
            .branch("(x + 1)/phi")
            .between(&["low"], "high")
            .build()
            .unwrap(),
    );
    let (density, root) = (h.invariant_density(12).unwrap(), float(5).sqrt());
    assert_holds(
        &density.at("1/4").unwrap(),
        &((root.clone() * 3u32 + 5u32) / 10u32),
    );
    assert_holds(
        &density.at("3/4").unwrap(),
        &((root.clone() + 5u32) / 10u32),
    );
    assert_holds(
        &h.constant(Constant::Entropy, 12).unwrap(),
        &((root + 1u32) / 2u32).ln(),
    );
}

/// 1/φ is 0.618033988749894848204586834…, and the eigenfunction falls there by that factor.
#[test]
fn a_point_just_past_an_irrational_end_has_the_next_state() {
    let builder = System::graph_builder()
        .state("low", "0", "1/phi")
        .state("high", "1/phi", "1");
    let builder = builder.branch("x/phi").between(&["low", "high"], "low");
    let system = builder
        .branch("(x + 1)/phi")
        .between(&["low"], "high")
        .build();
    let f = steps(system.unwrap()).eigenfunction(1, 0, 10).unwrap();
    assert_holds(&f.at("0.6180339887498948482045868").unwrap(), &float(1));
    let after = f.at("0.6180339887498948482045869").unwrap();
    assert_holds(&after, &((float(5).sqrt() - 1u32) / 2u32));
}

#[test]
fn states_that_overlap_have_no_density() {
    let builder = System::graph_builder()
        .state("a", "0", "1")
        .state("b", "0", "1/2");
    let builder = builder
        .branch("x/2")
        .between(&["a"], "b")
        .branch("x/2 + 1/2")
        .between(&["a"], "a");
    let h = steps(builder.branch("x").between(&["b"], "a").build().unwrap());
    assert!(
        h.invariant_density(5)
            .unwrap_err()
            .to_string()
            .contains("overlap")
    );
}

/// Doubling maps in a cycle of three intervals keep the uniform density, 1/3.
#[test]
fn a_periodic_graph_has_an_invariant_density_unless_its_intervals_overlap() {
    let cycle = |stride: usize| {
        let mut builder = System::graph_builder();
        for k in 0..3 {
            let [lo, hi] = [0, 1].map(|end| (stride * k + end).to_string());
            builder = builder.state(&k.to_string(), &lo, &hi);
        }
        for (k, digit) in (0..3).flat_map(|k| [(k, 0), (k, 1)]) {
            let next = (k + 1) % 3;
            let map = format!("(x - {} + {digit})/2 + {}", stride * k, stride * next);
            builder = builder
                .branch(&map)
                .between(&[&k.to_string()], &next.to_string());
        }
        Transfer::new(builder.build().unwrap(), Cost::steps()).invariant_density(12)
    };
    assert_holds(&cycle(2).unwrap().at("5/2").unwrap(), &(float(1) / 3u32));
    assert!(matches!(cycle(0), Err(Error::Unsupported(_))));
}

/// At s = 0 the first eigenvalues of equal affine branches are those of the graph. Without n ones in a row they are
/// the roots of x^(n+1) − 2x^n + 1, and all but the first crowd near the unit circle.
#[test]
fn the_crowded_eigenvalues_of_a_graph_are_proved() {
    let thirds = System::builder(0, 1).branch("x/3").branch("(x + 2)/3");
    let word = Words::new(vec![vec![1; 12]]).unwrap();
    let h = steps(thirds.build().unwrap().forbid(&word).unwrap());
    let spectrum = h.spectrum(0, 0, 5, 20).unwrap();
    for value in spectrum.iter().map(|pair| pair.value()) {
        let x = value.to_complex();
        let power = ruelle::rug::ops::Pow::pow(x.clone(), 12u32);
        let residual = (power * (x - 2u32) + 1u32).abs().real().to_f64();
        assert!(value.is_proved() && residual < 1e-15, "{value}");
    }
    assert!(spectrum.len() >= 5 && spectrum[0].value().to_f64() > 1.99);
}

/// A cycle and its reversal have one multiplier, so words and their reversals give one λ from two graphs.
#[test]
fn a_graph_of_many_states_has_the_jet_of_its_reversal() {
    let words = "1 1 2 2 1 2 1 1, 2 1 2 2 2 1 1 2, 1 2 1 2 1 1 1 1, 2 2 2 1 2 1 2";
    let [forwards, backwards] = [words.to_owned(), words.chars().rev().collect()].map(|words| {
        let h = steps(avoiding("1,2", &words).unwrap());
        h.eigenvalue_derivatives("1+i", 0, 2, 15).unwrap()
    });
    for order in 0..=2 {
        let [a, b] = [&forwards, &backwards].map(|jet| jet.get(order, 0).unwrap());
        assert!(a.is_proved() && b.is_proved());
        assert_same(a, b);
    }
}

/// Without 50 ones in a row, the words grow like the largest root of x^51 − 2x^50 + 1, and each step has the weight e^w.
#[test]
fn a_large_graph_has_second_derivatives() {
    let h = steps(avoiding("1,2", &"1 ".repeat(50)).unwrap());
    let growth = (0..5).fold(float(2), |x, _| 2u32 - ruelle::rug::ops::Pow::pow(x, -50));
    let jet = h.eigenvalue_derivatives(0, 0, 2, 20).unwrap();
    assert_holds(jet.get(0, 2).unwrap(), &growth);
}
