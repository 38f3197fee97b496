//! Published values, and those of an independent dense solver on Arb.

use crate::data::*;
use ruelle::{Constant, Pairs};
use rug::{Complex, Float, float::Constant::Pi};

#[test]
fn every_eigenvalue_of_the_table() {
    for row in rows(include_str!("../data/eigenvalues.csv")) {
        let h = transfer(&row[0], &row[1]);
        for (h, proved) in [(h.clone(), true), (h.without_proof(), false)] {
            let lambda = h.eigenvalue(&row[2], &row[3], 42).unwrap();
            assert_eq!(
                (lambda.is_proved(), lambda.is_real()),
                (proved, row[5] == "0")
            );
            let truth = Complex::from((parse(&row[4]), parse(&row[5])));
            assert_within(&lambda, truth, &(last_place(&row[4]) + last_place(&row[5])));
        }
    }
}

fn named(name: &str) -> Option<Constant> {
    match name.strip_suffix("_all_pairs") {
        Some(name) => Some(name.parse::<Constant>().unwrap().on(Pairs::All)),
        None => name.parse().ok(),
    }
}

#[test]
fn every_constant_of_the_table_is_proved_to_its_40_digits() {
    let table = rows(include_str!("../data/constants.csv"));
    let cases: Vec<_> = table.chunk_by(|a, b| a[..2] == b[..2]).collect();
    assert_eq!(cases.len(), 12);
    for case in cases {
        let h = transfer(&case[0][0], &case[0][1]);
        let (constants, texts): (Vec<_>, Vec<_>) = case
            .iter()
            .filter_map(|row| Some((named(&row[2])?, &row[3])))
            .unzip();
        assert_eq!(constants.len(), 12);
        let (proved, estimated) = (
            h.constants_of(&constants, 42).unwrap(),
            h.clone()
                .without_proof()
                .constants_of(&constants, 30)
                .unwrap(),
        );
        for ((proved, estimated), text) in proved.iter().zip(&estimated).zip(texts) {
            assert!(proved.is_proved() && !estimated.is_proved());
            assert_matches(proved, text);
            assert_agree(estimated, proved);
        }
        let second = case.iter().find(|row| row[2] == "pressure_ss").unwrap();
        assert_matches(
            h.pressure_derivatives(1, 0, 2, 42)
                .unwrap()
                .get(2, 0)
                .unwrap(),
            &second[3],
        );
    }
}

/// From `benches/arb_baseline.py hensley`, which gives these digits when asked for 110 or 120.
const HENSLEY: &str = "0.516062408899991806818904337465060895163102506051446318387034781772325237147531757677328523981454254886317022";

#[test]
fn constants_are_proved_to_100_digits() {
    let agree = |system: &str, cost, constant, truth| {
        let value = transfer(system, cost).constant(constant, 100).unwrap();
        assert!(value.is_proved() && value.error() < parse("1e-99"));
        assert_within(&value, truth, &parse("1e-108"));
    };
    agree("standard", "steps", Constant::Delta2, parse(HENSLEY));
    // The mass of [0, x] under each invariant density, up to a factor.
    let mass = |system, x: Float| match system {
        "standard" => (x + 1u32).ln(),
        "centered" => ((golden() + &x) / (golden() + 1u32 - &x) * golden()).ln(),
        _ => ((golden() - 1u32 + &x) / (golden() + 1u32 - &x)).ln() + golden().ln() * 3u32,
    };
    // With 2^k + shift for the least 1/x whose quotient has more than k bits.
    for (system, end, shift) in [
        ("standard", 1.0, 0.0),
        ("centered", 0.5, -0.5),
        ("odd", 1.0, 0.0),
    ] {
        let longer = |k: u32| {
            mass(
                system,
                ((float(1) << k) + float(shift)).recip().min(&float(end)),
            )
        };
        let bits = (0..400).map(longer).fold(float(0), |sum, term| sum + term);
        agree(
            system,
            "bits",
            Constant::MuHat,
            bits / mass(system, float(end)),
        );
    }
}

/// A dual has the same λ(s, w), from other branches on another interval.
#[test]
fn the_duals_agree_to_100_digits() {
    for (system, cost) in [("centered", "log"), ("odd", "bits+digit:3")] {
        let [primal, dual] = ["", "-dual"].map(|suffix| {
            let h = transfer(&format!("{system}{suffix}"), cost);
            h.constants_of(&Constant::LEADING, 100).unwrap()
        });
        for (primal, dual) in primal.iter().zip(&dual) {
            assert!(primal.error() < parse("1e-99") && dual.error() < parse("1e-99"));
            assert_agree(primal, dual);
        }
    }
}

#[test]
fn a_constant_alone_is_the_same_as_among_the_others() {
    let h = transfer("centered", "bits");
    let all = [
        "mu",
        "delta2",
        "chi",
        "mu_hat",
        "delta2_hat",
        "entropy",
        "eta",
        "delta1",
        "eta_hat",
        "delta1_hat",
    ]
    .map(|name| named(name).unwrap());
    for (constant, value) in all.iter().zip(h.constants_of(&all, 25).unwrap()) {
        assert_agree(&h.constant(*constant, 25).unwrap(), &value);
    }
}

#[test]
fn published_constants() {
    let gauss = transfer("standard", "steps");
    assert_matches(gauss.constants(25).unwrap().delta2(), &published("hensley"));
    assert_matches(&gauss.eigenvalue(2, 0, 30).unwrap(), &published("vallee"));
    assert_matches(
        &transfer("standard", "bits")
            .constant(Constant::Mu, 110)
            .unwrap(),
        &published("mu_bits"),
    );
    let (mean_log, khinchin) = (
        transfer("standard", "log")
            .constant(Constant::MuHat, 110)
            .unwrap(),
        published("khinchin"),
    );
    assert_within(&mean_log, parse(&khinchin).ln(), &last_place(&khinchin));
}

#[test]
fn entropies_past_the_range_of_f64() {
    let square = float(Pi).square();
    let forms = [
        ("standard", 6, float(2)),
        ("centered", 6, golden()),
        ("odd", 9, golden()),
    ];
    for (system, divisor, base) in forms {
        let entropy = transfer(system, "steps")
            .constant(Constant::Entropy, 330)
            .unwrap();
        assert!(entropy.is_proved() && entropy.error() < parse("1e-329"));
        assert_equals(&entropy, square.clone() / divisor / base.ln());
    }
}
