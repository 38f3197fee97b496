//! Eigenvalues of every rank, eigenfunctions, determinants and their zeros.

use crate::data::*;
use ruelle::{Cost, Error, System, Transfer};
use rug::{Complex, Float, Rational, ops::Pow};

/// The trace of the standard H_1 is Σ τ^−2/(1 + τ^−2), τ = (m + √(m² + 4))/2. The term is
/// 1/2 − (1/2)(1 + 4/m²)^(−1/2), whose binomial series sums over m ≥ 3 to zeta values.
fn gauss_trace() -> Float {
    let term = |m: u32| (1 - (float(4) / (m * m) + 1u32).recip_sqrt()) / 2;
    let (mut trace, mut binomial) = (term(1) + term(2), float(1));
    for k in 1..150u32 {
        binomial = binomial * (2 * k - 1) * -2 / k;
        trace -= binomial.clone()
            * (float(Float::with_val(700, Float::zeta_u(2 * k))) - 1 - float(4).pow(-(k as i32)))
            / 2;
    }
    trace
}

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
    assert!((gauss_trace() - parse("0.77112552365565890931731776")).abs() < 1e-26);
    // The signs alternate and the moduli fall, so the rest is less than the last.
    let sum = pairs
        .iter()
        .fold(float(0), |sum, pair| sum + pair.value().to_float());
    assert!((sum - gauss_trace()).abs() < pairs[29].value().to_float().abs() / 2);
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
fn a_double_eigenvalue_is_a_cluster() {
    let error = halves(3, 1).spectrum(0, 0, 2, 10).unwrap_err();
    assert!(
        matches!(&error, Error::Tie(text) if text.contains("eigenvalues 2 to 3 form a cluster")),
        "{error}"
    );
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

#[test]
fn the_determinant_is_the_product_over_the_spectrum() {
    // One branch has the eigenvalues |slope|^s slope^k, for every s.
    let (slope, z) = (-golden().pow(-2i32), Complex::from((float(2), float(-1))));
    let weight = (Complex::from((float(-3), float(2))) * golden().ln() * -2i32).exp();
    let product = (0..400u32).fold(Complex::from(float(1)), |product, k| {
        product * (1 - z.clone() * &weight * slope.clone().pow(k))
    });
    let determinant = restricted("1").determinant("-3+2i", 0, "2-i", 20).unwrap();
    assert!(!determinant.is_proved());
    assert_within(&determinant, product, &parse("1e-100"));
    // det(I − zH) = 1 − z · trace + O(z²).
    let z = Rational::from((1, 1u64 << 50));
    let small = transfer("standard", "steps")
        .determinant(1, 0, z.clone(), 32)
        .unwrap();
    assert_within(&small, 1 - gauss_trace() * z, &parse("1e-30"));
}

#[test]
fn zeros_of_the_continued_determinant() {
    let h = transfer("standard", "steps");
    for (name, near, z, re, factor) in [
        ("maass_1", "0.5+9.5i", -1, 0.5, 1),
        ("zeta_zero_1", "0.25+7i", 1, 0.25, 2),
    ] {
        let text = published(name);
        let truth = Complex::from((float(re), parse(&text) / factor));
        assert_within(&h.zero(near, z, 60).unwrap(), truth, &last_place(&text));
    }
    assert_equals(&h.zero("1.1", 1, 30).unwrap(), float(1));
    assert!(matches!(h.zero(9, 1, 10), Err(Error::Unreached(_))));
}
