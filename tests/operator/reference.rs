//! Published values, and those of an independent dense solver on Arb.

use crate::data::*;
use ruelle::{Constant, Pairs};
use rug::{Complex, float::Constant::Pi};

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
fn every_constant_of_the_table_is_proved_to_100_digits() {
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
            h.constants_of(&constants, 100).unwrap(),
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
