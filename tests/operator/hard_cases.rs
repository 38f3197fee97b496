//! Edges of the domain, extreme parameters and refusals.

use crate::data::*;
use ruelle::{Constant, Cost, Error, Result, System, Transfer, Value};
use rug::{Float, Integer, float::Constant::Euler, ops::Pow};

/// At s = 0 the constants are eigenfunctions, so λ is the sum of the weights.
#[test]
fn at_s_zero_lambda_is_a_dirichlet_series_up_to_its_edge() {
    for w in ["-2", "-1.0001", "-20"] {
        let lambda = transfer("standard", "log").eigenvalue(0, w, 40).unwrap();
        assert_equals(&lambda, (-parse(w)).zeta());
    }
    // Σ_k 2^(k−1) e^(wk), whose edge is at w = −0.693147…
    for w in ["-0.6932", "-20"] {
        let y = parse(w).exp();
        assert_equals(
            &transfer("standard", "bits").eigenvalue(0, w, 40).unwrap(),
            y.clone() / (1 - 2 * y),
        );
    }
}

/// There λ = Σ m^w over the quotients, and its terms are soon negligible.
#[test]
fn a_steep_dirichlet_series_is_its_first_terms() {
    let h = Transfer::new(restricted("100..").system().clone(), Cost::log());
    for w in [-60i32, -300, -400_000] {
        let lambda = h.eigenvalue_derivatives(0, w, 1, 30).unwrap();
        for k in 0..2 {
            let term = |m: u32| float(m).pow(w) * float(m).ln().pow(k as u32);
            assert_equals(
                lambda.get(0, k).unwrap(),
                (100..3000).map(term).fold(float(0), |sum, x| sum + x),
            );
        }
    }
}

/// Only the product wc enters the weights, so the orders in s alone are the same.
#[test]
fn a_steep_series_keeps_its_digits_under_a_strong_cost() {
    let [plain, strong] = [("log", "-200"), ("1e140*log", "-200e-140")].map(|(cost, w)| {
        let h = Transfer::new(restricted("100..").system().clone(), cost.parse().unwrap());
        h.eigenvalue_derivatives(1, w, 3, 10)
            .unwrap()
            .get(3, 0)
            .unwrap()
            .clone()
    });
    assert_ne!(strong.to_string(), "0");
    assert_agree(&plain, &strong);
}

/// λ(s) = 1/(2s − 1) + γ + O(2s − 1).
#[test]
fn just_inside_the_edge_in_s() {
    let h = transfer("standard", "steps");
    for (s, gap) in [("0.5001", "2e-4"), ("1/2 + 1e-400", "2e-400")] {
        let lambda = h
            .eigenvalue(s, 0, if gap == "2e-4" { 30 } else { 430 })
            .unwrap();
        assert!(lambda.is_proved());
        assert_within(
            &lambda,
            parse(gap).recip() + float(Euler),
            &(parse(gap) * 2),
        );
    }
    assert_agree(
        &h.clone()
            .without_proof()
            .eigenvalue("0.5001", 0, 30)
            .unwrap(),
        &h.eigenvalue("0.5001", 0, 50).unwrap(),
    );
}

#[test]
fn just_inside_the_edge_in_w() {
    for (cost, w, gap) in [
        ("log", "0.9999", parse("0.0001")),
        ("bits", "0.6931", float(1) - parse("0.6931") / float(2).ln()),
    ] {
        let h = transfer("standard", cost);
        let lambda = h.eigenvalue(1, w, 40).unwrap();
        // Σ m^(−1−gap) is 1/gap + O(1), and Σ_k e^(wk) 2^−k is 1/(gap ln 2) + O(1).
        let pole = if cost == "log" {
            gap.recip()
        } else {
            (gap * float(2).ln()).recip()
        };
        assert_within(&lambda, pole, &float(2));
        assert_agree(&h.without_proof().eigenvalue(1, w, 25).unwrap(), &lambda);
    }
}

/// The fixed point of 1/(1 + x) takes over: the next cycle, of the digits 1 and 2, adds a part of
/// about (φ²/(2 + √3))^(2s).
#[test]
fn large_s() {
    let h = transfer("standard", "steps");
    let lambda = h.eigenvalue(30, 0, 30).unwrap();
    let leading = golden().pow(-60i32);
    assert!(lambda.is_proved() && lambda.to_float() > leading);
    assert_within(&lambda, leading.clone(), &(leading * 1e-8));
    assert_agree(
        &h.clone().without_proof().eigenvalue(30, 0, 20).unwrap(),
        &lambda,
    );
    let leading = golden().pow(-300i32);
    assert_within(
        &h.without_proof().eigenvalue(150, 0, 30).unwrap(),
        leading.clone(),
        &(leading * 1e-44),
    );
}

#[test]
fn very_negative_w() {
    assert_equals(
        &transfer("odd", "steps").eigenvalue(1, -20, 40).unwrap(),
        float(-20).exp(),
    );
    // A digit of weight e^−20 is nearly absent: the change is e^−20 λ_w.
    let faint = transfer("standard", "digit:1")
        .eigenvalue(1, -20, 30)
        .unwrap();
    assert_within(
        &faint,
        restricted("2..").eigenvalue(1, 0, 30).unwrap().to_float(),
        &float(-20).exp(),
    );
}

fn exact(x: &Float) -> rug::Rational {
    x.to_rational().unwrap()
}

#[test]
fn sigma_far_from_zero_is_a_root_with_the_right_slope() {
    let cases = [
        ("standard", "steps", "-20"),
        ("standard", "steps", "8"),
        ("centered", "log", "-20"),
        ("standard", "bits", "0.3+0.9i"),
        ("odd", "digit:1", "2i"),
    ];
    for (system, cost, w) in cases {
        let h = transfer(system, cost);
        let sigma = h.sigma_derivatives(w, 1, 40).unwrap();
        assert!(sigma.iter().all(Value::is_proved));
        let s = sigma[0].to_complex();
        let lambda = h
            .without_proof()
            .eigenvalue_derivatives(
                ruelle::Exact::new(exact(s.real()), exact(s.imag())),
                w,
                1,
                25,
            )
            .unwrap();
        assert_within(lambda.value(), float(1), &parse("1e-28"));
        let slope = -complex(lambda.get(0, 1).unwrap()) / complex(lambda.get(1, 0).unwrap());
        assert_within(&sigma[1], slope.clone(), &(float(slope.abs_ref()) * 1e-24));
    }
}

/// e^w/(2σ − 1) tends to 1.
#[test]
fn sigma_within_1e_100_of_the_edge() {
    let slope = &transfer("standard", "steps")
        .sigma_derivatives(-256, 1, 20)
        .unwrap()[1];
    assert_within(slope, float(-256).exp() / 2, &float(-510).exp());
}

#[test]
fn one_digit() {
    let c = transfer("standard", "steps").constants(1).unwrap();
    assert_eq!(
        [c.mu(), c.delta2(), c.chi(), c.entropy()].map(Value::to_string),
        ["0.8", "0.5", "0", "2"]
    );
}

#[test]
fn the_frequency_of_a_digit_of_any_size() {
    for m in [
        Integer::from(1),
        Integer::from(14),
        Integer::from(100_003),
        Integer::from(10).pow(50),
    ] {
        let h = Transfer::new(System::standard(), Cost::digit(m.clone()).unwrap());
        let frequency = h.constant(Constant::MuHat, 30).unwrap();
        assert_ne!(frequency.to_string(), "0");
        assert_equals(
            &frequency,
            float((m.clone() + 2u32) * m).recip().ln_1p() / float(2).ln(),
        );
    }
}

#[test]
fn a_faint_or_a_strong_cost_keeps_its_digits() {
    let plain = transfer("standard", "bits")
        .constant(Constant::Delta2, 40)
        .unwrap();
    for factor in ["1e-40", "1e40"] {
        let scaled = transfer("standard", &format!("{factor}*bits"))
            .constant(Constant::Delta2, 20)
            .unwrap();
        assert_ne!(scaled.to_string(), "0");
        assert_within(
            &scaled,
            parse(factor).square() * plain.to_float(),
            &(parse(factor).square() * plain.error()),
        );
    }
}

/// With the one branch 1/(1 + x), λ = e^w φ^(−2s).
#[test]
fn derivatives_of_high_order() {
    let h = Transfer::new(restricted("1").system().clone(), "bits".parse().unwrap());
    let lambda = h.eigenvalue_derivatives("3/4", "1/2", 9, 20).unwrap();
    assert_eq!(lambda.iter().count(), 55);
    for (i, _, value) in lambda.iter() {
        assert_equals(
            value,
            float(0.5).exp() * golden().pow(-1.5) * (golden().ln() * -2i32).pow(i as u32),
        );
    }
}

#[test]
fn refusals_name_their_cause() {
    let (steps, log, bits) = (
        transfer("standard", "steps"),
        transfer("standard", "log"),
        transfer("odd", "bits"),
    );
    let cases: [(Result<Value>, &str); 13] = [
        (steps.eigenvalue("1/2", 0, 10), "Re s > 1/2"),
        (steps.eigenvalue("0.3+5i", 0, 10), "Re s > 1/2"),
        (log.eigenvalue(1, 1, 10), "2s - w > 1"),
        (bits.eigenvalue(1, "0.7", 10), "2s - w/log 2 > 1"),
        (steps.eigenvalue(1, 0, 0), "digits"),
        (steps.eigenvalue(1, 0, u32::MAX), "digits"),
        (steps.eigenvalue("1+1e9i", 0, 10), "Im s"),
        (steps.eigenvalue(1, "1e30", 10), "smaller w"),
        (steps.eigenvalue(f64::NAN, 0, 10), "finite"),
        (steps.sigma("3i", 10), "half-plane of convergence"),
        (steps.determinant("-1/2", 0, 1, 10), "pole"),
        (steps.dirichlet(1, 0, ruelle::Pairs::Coprime, 10), "σ(Re w)"),
        (
            transfer("odd-dual", "steps").constant(Constant::Eta(ruelle::Pairs::All), 10),
            "algorithm on integers",
        ),
    ];
    for (outcome, cause) in cases {
        let error = outcome.unwrap_err();
        assert!(
            error.is_refusal() && error.to_string().contains(cause),
            "{error}"
        );
    }
    assert!(matches!(
        steps.eigenvalue_derivatives(1, 0, 1000, 10),
        Err(Error::Limit(_))
    ));
    assert!(matches!(steps.spectrum(1, 0, 0, 10), Err(Error::Limit(_))));
}

/// At s = 0, λ is the sum of the weights. The tails of these runs are at poles, or out of reach.
#[test]
fn a_long_run_has_no_poles() {
    for (last, cost, w) in [
        (300u32, "bits", "-log(2)"),
        (100_000, "bits", "-log(2)"),
        (100_000, "bits", "log(4)"),
        (100_000, "log", "-1"),
        (30_000, "log", "5000"),
    ] {
        let system = restricted(&format!("1..{last}")).system().clone();
        let lambda = Transfer::new(system, cost.parse().unwrap()).eigenvalue(
            0,
            w.parse::<ruelle::ClosedForm>().unwrap(),
            15,
        );
        let weight = |m: u32| match w {
            "-log(2)" => float(1) >> (m.ilog2() + 1),
            "log(4)" => float(1) << (2 * m.ilog2() + 2),
            _ => float(m).pow(w.parse::<i32>().unwrap()),
        };
        assert_equals(
            &lambda.unwrap(),
            (1..=last).map(weight).fold(float(0), |sum, x| sum + x),
        );
    }
}

/// At s = 0, λ is the sum of the weights: 363 quotients of 10 bits, then 2^(k−1) of each k.
#[test]
fn a_steep_weight_per_bit_from_inside_a_block() {
    let h = Transfer::new(restricted("661..").system().clone(), Cost::binary_length());
    for w in [-3i32, -3000, -1_000_000] {
        let y = float(w).exp();
        let later = y.clone().pow(11u32) * 1024u32 / (1u32 - y.clone() * 2u32);
        let truth = y.pow(10u32) * 363u32 + later;
        assert_equals(&h.eigenvalue(0, w, 12).unwrap(), truth.clone());
        assert_equals(
            &h.clone().without_proof().eigenvalue(0, w, 12).unwrap(),
            truth,
        );
    }
}

/// The branches 1/(m + x) carry under e^−90 of the weight, and hardly shrink an ellipse where
/// 1/(3 − x) is affine.
#[test]
fn a_heavy_branch_leaves_the_others_an_ellipse() {
    let negative = System::builder(0, 1).family("1/(m - x)", 3, 2);
    let alone = Transfer::new(negative.build().unwrap(), Cost::steps());
    for (s, w) in [(6, 100), (10, 790_000)] {
        let lambda = transfer("odd", "negative").eigenvalue(s, w, 10).unwrap();
        assert!(lambda.is_proved());
        assert_agree(&lambda, &alone.eigenvalue(s, w, 20).unwrap());
    }
}
