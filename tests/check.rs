//! The check of the paper's claims.

use ruelle::{Cancellation, Cost, Error, Reading, System, Transfer, Verdict, check, check_with};
use rug::Float;
use std::collections::HashSet;
use std::sync::{Arc, Mutex};

fn published(name: &str) -> Float {
    let mut lines = include_str!("data/published.csv").lines();
    let line = lines
        .find(|line| line.starts_with(&format!("{name},")))
        .unwrap();
    let value = line.split(',').find_map(|field| Float::parse(field).ok());
    Float::with_val(400, value.unwrap())
}

fn settings() -> Transfer {
    Transfer::new(System::odd(), Cost::log())
}

#[test]
fn every_claim_holds_to_100_digits() {
    let check = check(100).unwrap();
    for row in check.rows() {
        let (verdict, digits) = match row.reading() {
            Reading::Printed => (Verdict::Refuted, 0),
            _ => (Verdict::Confirmed, 100),
        };
        assert_eq!(
            (row.verdict(), row.agreeing_digits()),
            (verdict, digits),
            "{}",
            row.name()
        );
        // A label alone shows nothing: both sides must be narrow enough to tell the digits.
        for value in [row.computed(), row.expected()] {
            let radius = value.enclosure().unwrap().radius();
            assert!(radius < value.to_float().abs() * 1e-99, "{}", row.name());
        }
    }
    for (name, source) in [
        ("porter", "porter"),
        ("norton", "norton"),
        ("khinchin", "khinchin"),
        ("mu_bits_standard", "mu_bits"),
    ] {
        let row = check.row(name).unwrap();
        for value in [row.computed(), row.expected()] {
            let gap: Float = value.to_float() / published(source) - 1;
            assert!(gap.abs() < 1e-100, "{name}");
        }
    }
}

#[test]
fn the_identities_are_borne_out_by_the_roots() {
    let check = check(5).unwrap();
    for (name, source) in [
        ("delta2_standard", "hensley"),
        ("mu_bits_standard", "mu_bits"),
    ] {
        let evidence = check.row(name).unwrap().evidence().unwrap();
        assert!(
            evidence.ends_with(&format!("{:.5}", published(source).to_f64())),
            "{evidence}"
        );
    }
}

#[test]
fn misprints_stand_beside_their_corrections_even_at_one_digit() {
    let check = check(1).unwrap();
    assert!(check.passed());
    let rows = check.rows();
    assert_eq!(
        rows.iter()
            .map(|row| row.name())
            .collect::<HashSet<_>>()
            .len(),
        rows.len()
    );
    let mut misprints = Vec::new();
    for two in rows
        .windows(2)
        .filter(|two| two[0].reading() == Reading::Printed)
    {
        assert_eq!(two[1].reading(), Reading::Corrected);
        assert!(two.iter().all(|row| row.evidence().is_some()));
        misprints.push(two[0].name().trim_end_matches("_printed"));
    }
    misprints.sort_unstable();
    let expected = [
        "density_odd",
        "local_law_standard",
        "series_centered",
        "series_odd",
        "size_centered",
    ];
    assert_eq!(misprints, expected);
    for (name, eta) in [
        ("series_centered_printed", "0.1864"),
        ("series_odd_printed", "0.8217"),
    ] {
        assert!(check.row(name).unwrap().evidence().unwrap().contains(eta));
    }
}

#[test]
fn a_wrong_closed_form_fails_the_check() {
    let check = check(30).unwrap();
    let with = |name, formula| check.clone().with_closed_form(name, formula);
    assert!(with("entropy_odd", "pi*pi/(3*ln(phi^3))").unwrap().passed());
    assert!(!with("entropy_odd", "pi^2/(6*ln(phi))").unwrap().passed());

    let slip = with("entropy_odd", "pi^2/(9*ln(phi))+1e-28").unwrap();
    let row = slip.row("entropy_odd").unwrap();
    assert_eq!(
        (slip.passed(), row.verdict(), row.agreeing_digits()),
        (false, Verdict::Failed, 28)
    );

    // A supposed misprint that turns out right is a failure too.
    assert!(
        !with("size_centered_printed", "3/(2*pi^2)")
            .unwrap()
            .passed()
    );
    for (name, formula) in [
        ("nothing", "1"),
        ("porter", "1+"),
        ("porter", "x"),
        ("porter", "1/0"),
    ] {
        assert!(with(name, formula).is_err(), "{name} {formula}");
    }
}

#[test]
fn the_settings_are_taken_from_the_template() {
    let fractions = Arc::new(Mutex::new(Vec::new()));
    let seen = fractions.clone();
    let template = settings()
        .without_proof()
        .with_progress(move |p| seen.lock().unwrap().push(p.fraction()));
    let check = check_with(&template.with_threads(1).unwrap(), 20).unwrap();
    assert!(check.passed());
    // Only the contraction ratios owe nothing to the operator.
    let mut from_operator = check
        .rows()
        .iter()
        .filter(|row| !row.name().starts_with("contraction"));
    assert!(from_operator.all(|row| !row.computed().is_proved()));
    let is_proved = |name| check.row(name).unwrap().expected().is_proved();
    assert!(is_proved("porter") && !is_proved("delta2_bits_odd"));
    let fractions = fractions.lock().unwrap();
    assert!(fractions.is_sorted() && fractions.last() == Some(&1.0));

    let switch = Cancellation::new();
    switch.cancel();
    assert_eq!(
        check_with(&settings().with_cancellation(switch), 20).unwrap_err(),
        Error::Cancelled
    );
    for digits in [0, u32::MAX] {
        assert!(matches!(ruelle::check(digits), Err(Error::Limit(_))));
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_check_survives_serialisation() {
    let json = serde_json::to_string(&check(5).unwrap()).unwrap();
    let back: ruelle::Check = serde_json::from_str(&json).unwrap();
    assert_eq!(back.row("porter").unwrap().computed().to_string(), "1.4671");
}
