//! Eigenvalues of every rank, multiple ones, and eigenfunctions.

use crate::data::*;
use crate::determinants::gauss_trace;
use ruelle::{Cost, Error, System, Transfer, Value};
use rug::{Complex, Float, float::Constant::Pi, ops::Pow};

#[test]
fn the_gauss_spectrum_is_the_published_one_and_sums_to_the_trace() {
    let pairs = transfer("standard", "steps")
        .spectrum(1, 0, 30, 62)
        .unwrap();
    for rank in [2, 3, 4, 5, 10, 25] {
        assert_matches(
            pairs[rank - 1].value(),
            &published(&format!("gauss_lambda_{rank}")),
        );
    }
    assert!(
        pairs
            .iter()
            .zip(1..)
            .all(|(pair, rank)| pair.value().is_proved() && pair.tied_ranks() == (rank..=rank))
    );
    assert!((gauss_trace(&float(1)) - parse("0.77112552365565890931731776")).abs() < 1e-26);
    // The signs alternate and the moduli fall, so the rest is less than the last.
    let sum = pairs
        .iter()
        .fold(float(0), |sum, pair| sum + pair.value().to_float());
    assert!((sum - gauss_trace(&float(1))).abs() < pairs[29].value().to_float().abs() / 2);
}

#[test]
fn one_rank_alone() {
    let (h, wirsing) = (transfer("standard", "steps"), published("gauss_lambda_2"));
    assert_matches(
        h.eigenpair(1, 0, 2, significant_digits(&wirsing) + 2)
            .unwrap()
            .value(),
        &wirsing,
    );
    assert_matches(
        h.without_proof().eigenpair(1, 0, 10, 62).unwrap().value(),
        &published("gauss_lambda_10"),
    );
}

#[test]
fn one_branch_at_s_zero_has_the_powers_of_its_slope() {
    let h = restricted("3");
    let slope = -((float(13).sqrt() - 3u32) / 2u32).square();
    for (power, pair) in (0u32..).zip(h.spectrum(0, 0, 8, 30).unwrap()) {
        assert_equals(pair.value(), slope.clone().pow(power));
    }
    let dimension = h.dimension(30).unwrap();
    assert!(dimension.is_proved() && dimension.to_string() == "0");
}

/// Affine branches have the eigenvalues Σ weight · slope^k.
fn affine(branches: &[&str], cost: &str) -> Transfer {
    let builder = branches
        .iter()
        .fold(System::builder(0, 1), |builder, branch| {
            builder.branch(branch)
        });
    Transfer::new(builder.build().unwrap(), cost.parse().unwrap())
}

#[test]
fn complex_eigenvalues_are_ranked_by_modulus() {
    let h = affine(&["x/2", "1 - x/3"], "digit:2");
    let turn = Complex::from((float(0), float(3))).exp();
    let mut truths: Vec<Complex> = (1..9)
        .map(|k: i32| float(2).pow(-k) - turn.clone() * float(-3).pow(-k))
        .collect();
    truths.sort_by(|a, b| float(b.abs_ref()).total_cmp(&float(a.abs_ref())));
    for (pair, truth) in h.spectrum(1, "3i", 5, 25).unwrap().iter().zip(truths) {
        assert!(pair.value().is_proved());
        assert_equals(pair.value(), truth);
    }
}

/// A system of `up` slopes 1/2 and `down` slopes −1/2. At s = 0 its eigenvalues are (up + down)/2^k
/// for even k, and (up − down)/2^k for odd k.
fn halves(up: u32, down: u32) -> Transfer {
    let rising = (0..up).map(|k| format!("x/2 + {k}/8"));
    let branches: Vec<String> = rising
        .chain((0..down).map(|k| format!("1 - x/2 - {k}/8")))
        .collect();
    affine(
        &branches.iter().map(String::as_str).collect::<Vec<_>>(),
        "steps",
    )
}

#[test]
fn eigenvalues_of_equal_modulus_share_their_ranks() {
    let pairs = halves(1, 3).spectrum(0, 0, 3, 20).unwrap();
    for (pair, (truth, ranks)) in pairs.iter().zip([(4, 1..=1), (1, 2..=3), (-1, 2..=3)]) {
        assert_equals(pair.value(), float(truth));
        assert_eq!(pair.tied_ranks(), ranks);
    }
}

#[test]
fn a_double_eigenvalue_is_listed_twice() {
    let pairs = halves(3, 1).spectrum(0, 0, 4, 20).unwrap();
    assert_eq!(pairs.len(), 4);
    for (pair, truth) in pairs.iter().zip([4.0, 1.0, 1.0, 0.25]) {
        assert!(pair.value().is_proved());
        assert_equals(pair.value(), float(truth));
    }
    assert_eq!(pairs[1].tied_ranks(), 2..=3);
    assert!(matches!(pairs[1].at(0), Err(Error::Tie(_))));
}

/// States with the one branch x/`divisor` each, and a branch from each to the next if `chained`.
fn loops(divisors: &[&str], chained: bool) -> Transfer {
    let names = &["a", "b", "c"][..divisors.len()];
    let mut builder = names
        .iter()
        .fold(System::graph_builder(), |b, name| b.state(name, "0", "1"));
    for (name, divisor) in names.iter().zip(divisors) {
        builder = builder
            .branch(&format!("x/({divisor})"))
            .between(&[name], name);
    }
    for pair in names.windows(2).filter(|_| chained) {
        builder = builder.branch("(x + 4)/5").between(&pair[..1], pair[1]);
    }
    Transfer::new(builder.build().unwrap(), Cost::steps())
}

#[test]
fn a_triple_eigenvalue_and_a_jordan_block() {
    for (h, count) in [(loops(&["3"; 3], false), 3), (loops(&["3"; 2], true), 2)] {
        let pairs = h.spectrum(1, 0, count + 1, 12).unwrap();
        for (pair, divisor) in pairs.iter().zip([vec![3u32; count], vec![9]].concat()) {
            assert!(pair.value().is_proved());
            assert_equals(pair.value(), float(1) / divisor);
        }
    }
    let rough = loops(&["3"; 3], false)
        .without_proof()
        .spectrum(1, 0, 4, 8)
        .unwrap();
    assert_equals(rough[2].value(), float(1) / 3u32);
    assert_equals(rough[3].value(), float(1) / 9u32);
}

/// The second state leads to nothing else, and the first has the constant eigenfunction.
#[test]
fn close_eigenvalues_are_told_apart_and_keep_their_eigenfunctions() {
    let pairs = loops(&["3", "3 + 1e-12"], false)
        .spectrum(1, 0, 2, 20)
        .unwrap();
    assert_equals(pairs[0].value(), float(1) / 3u32);
    assert_equals(pairs[1].value(), (parse("1e-12") + 3u32).recip());
    assert!(pairs[0].value().is_real() && pairs[0].tied_ranks() == (1..=1));
    assert_equals(&pairs[0].at("1/2").unwrap(), float(1));
}

/// The weights 1 and e^w, with slopes ±1/2, give 1 + e^w and (1 − e^w)/2, whose moduli meet where
/// cos Im w = −3/5. A cost of that size puts the tie at w = i.
#[test]
fn no_eigenvalue_is_dominant_at_a_tie() {
    struct Angle;
    impl ruelle::DigitCost for Angle {
        fn cost(&self, digit: &ruelle::Digit, precision: u32) -> Float {
            let angle = (Float::with_val(precision + 16, -3) / 5u32).acos()
                * (digit.quotient().clone() - 1u32);
            Float::with_val(precision, angle)
        }
        fn beyond(&self) -> Option<(u64, Cost)> {
            Some((3, Cost::steps()))
        }
    }
    let h = Transfer::new(halves(1, 1).system().clone(), Cost::custom(Angle));
    for h in [h.clone(), h.without_proof()] {
        assert!(matches!(h.eigenvalue(0, "i", 20), Err(Error::Tie(_))));
        let angle = (float(-3) / 5u32).acos() * parse("0.999");
        assert_equals(
            &h.eigenvalue(0, "0.999i", 20).unwrap(),
            Complex::from((float(0), angle)).exp() + 1,
        );
    }
}

#[test]
fn invariant_densities_anywhere_on_the_interval() {
    let phi = golden();
    for x in ["0", "1/7", "0.49", "1/2"] {
        let at = float(x.parse::<ruelle::Exact>().unwrap().re());
        let far = (phi.clone().square() - &at).recip();
        let forms = [
            ("standard", (at.clone() + 1u32).recip() / float(2).ln()),
            (
                "centered",
                ((phi.clone() + &at).recip() + &far) / phi.clone().ln(),
            ),
            (
                "odd",
                ((phi.clone() - 1u32 + &at).recip() + &far) / phi.clone().ln() / 3,
            ),
        ];
        for (system, truth) in forms {
            assert_equals(
                &transfer(system, "steps")
                    .invariant_density(40)
                    .unwrap()
                    .at(x)
                    .unwrap(),
                truth,
            );
        }
    }
    assert!(
        transfer("centered", "steps")
            .eigenfunction(1, 0, 10)
            .unwrap()
            .at("0.6")
            .unwrap_err()
            .is_refusal()
    );
}

/// λ (f(x) − f(x + 1)) = (1 + x)^(−2s) f(1/(1 + x)), here at x = 0.
#[test]
fn eigenfunctions_of_any_rank_satisfy_the_three_term_equation() {
    for pair in transfer("standard", "steps")
        .spectrum("1.2+0.7i", 0, 4, 30)
        .unwrap()
    {
        let (lambda, at_one) = (complex(pair.value()), pair.at(1).unwrap());
        assert_equals(&pair.at(0).unwrap(), float(1));
        assert_within(&at_one, lambda.clone() / (lambda + 1), &parse("1e-30"));
    }
}

/// The slope is −τ^−2 with τ = (m + √(m² + 4))/2, and each eigenvalue 1e-20 of the one before.
#[test]
fn eigenvalues_far_below_the_first() {
    let m = 6_599_749_030u64;
    let tau = ((float(m).square() + 4u32).sqrt() + m) / 2u32;
    let pair = restricted(&m.to_string()).eigenpair(1, 0, 2, 10).unwrap();
    assert_equals(pair.value(), -tau.clone().pow(-4i32));
    let h = restricted(&m.to_string()).without_proof();
    for (k, pair) in (0u32..).zip(h.spectrum(1, 0, 6, 10).unwrap()) {
        assert_equals(pair.value(), -(-tau.clone().pow(-2i32)).pow(k + 1));
    }
}

/// Alkauskas proved that |λ_n| φ^(2n) = 1 + C/√n + d/n, where C = 5^(1/4) ζ(3/2)/(2√π) and d is
/// bounded. The published λ_25 gives about its size.
fn assert_follows_the_asymptotic_law(value: &Value, rank: u32) {
    let c = float(5).root(4) * float(1.5).zeta() / (2u32 * float(Pi).sqrt());
    let d = |lambda: Float, n: u32| {
        (lambda.abs() * golden().pow(2 * n) - 1u32) * n - &c * float(n).sqrt()
    };
    let late = value.to_float();
    assert_eq!(late < 0, rank.is_multiple_of(2));
    assert!((d(late, rank) - d(parse(&published("gauss_lambda_25")), 25)).abs() < 0.05);
}

#[test]
fn a_late_eigenvalue_without_proof_follows_its_asymptotic_law() {
    let h = transfer("standard", "steps").without_proof();
    assert_follows_the_asymptotic_law(h.eigenpair(1, 0, 60, 8).unwrap().value(), 60);
}

#[test]
#[ignore = "takes minutes"]
fn proofs_reach_rank_200_and_im_s_200() {
    let h = transfer("standard", "steps");
    let (late, far) = (
        h.eigenpair(1, 0, 200, 30).unwrap(),
        h.eigenvalue("1+200i", 0, 30).unwrap(),
    );
    assert!(late.value().is_proved() && far.is_proved());
    assert_follows_the_asymptotic_law(late.value(), 200);
    assert_agree(
        &h.without_proof().eigenvalue("1+200i", 0, 20).unwrap(),
        &far,
    );
}

#[test]
fn eigenvalues_that_fall_fast_are_not_lost_in_the_rounding() {
    let h = restricted("10..");
    let [proved, estimated] =
        [h.clone(), h.without_proof()].map(|h| h.spectrum(1, 0, 20, 5).unwrap());
    assert!(proved[19].value().is_proved() && !estimated[19].value().is_proved());
    proved
        .iter()
        .zip(&estimated)
        .for_each(|(a, b)| assert_agree(a.value(), b.value()));
}
