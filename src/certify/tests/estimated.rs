//! Errors that are only estimated, against proved results.

use crate::pipeline::case::finite;
use crate::{Cost, System, Transfer, Value};

#[track_caller]
fn assert_covers(estimated: &Value, proved: &Value) {
    assert!(proved.is_proved() && !estimated.is_proved());
    let gap = estimated.number() - proved.number();
    assert!(gap.may_be_zero(), "{estimated} is not within its error");
}

/// Each further eigenvalue is worse conditioned, and more so on more nodes.
#[test]
fn estimates_cover_later_eigenvalues() {
    for (system, s, w, count, digits) in [
        (System::centered_dual(), "14", "0.2i", 4, 12),
        (finite(0, &["x/3", "(x+2)/3"]), "1", "0", 12, 35),
    ] {
        let h = Transfer::new(system, Cost::steps());
        let proved = h.spectrum(s, w, count, digits + 45).unwrap();
        let estimated = h.without_proof().spectrum(s, w, count, digits).unwrap();
        for (estimated, proved) in estimated.iter().zip(&proved) {
            assert_covers(estimated.value(), proved.value());
        }
    }
}

#[test]
fn estimates_cover_later_eigenfunctions() {
    let h = Transfer::new(System::centered_dual(), Cost::steps());
    let proved = h.eigenpair(14, "0.2i", 6, 50).unwrap();
    let estimated = h.without_proof().eigenpair(14, "0.2i", 6, 12).unwrap();
    for x in ["-1/3", "1/4", "3/5"] {
        assert_covers(&estimated.at(x).unwrap(), &proved.at(x).unwrap());
    }
}

#[test]
fn estimates_cover_the_first_eigenvalue_at_large_s() {
    let cost = "log/3-bits+sqrt(2)".parse().unwrap();
    let h = Transfer::new(System::centered_dual(), cost);
    let proved = h.eigenvalue(40, -6, 45).unwrap();
    assert_covers(&h.without_proof().eigenvalue(40, -6, 2).unwrap(), &proved);
}
