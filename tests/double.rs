//! The double-precision tier and the resolvent norm, against facts from outside them.

use approx::assert_abs_diff_eq;
use ruelle::nalgebra::DVector;
use ruelle::num_complex::Complex64;
use ruelle::rug::Float;
use ruelle::{
    AnalyticBranch, Cancellation, Cost, Digit, DigitCost, Error, Exact, Result, Status, System,
    Transfer,
};
use std::f64::consts::{LN_2, PI};

const SYSTEMS: [&str; 5] = ["standard", "centered", "odd", "centered-dual", "odd-dual"];

fn c(re: f64, im: f64) -> Complex64 {
    Complex64::new(re, im)
}

fn transfer(system: &str, cost: &str) -> Result<Transfer> {
    Ok(Transfer::new(system.parse()?, cost.parse()?))
}

#[track_caller]
fn assert_close(got: Complex64, expected: impl Into<Complex64>, tolerance: f64) {
    let expected = expected.into();
    assert_abs_diff_eq!(
        (got - expected).norm(),
        0.0,
        epsilon = tolerance * expected.norm()
    );
}

#[track_caller]
fn assert_matches_multiprecision(h: &Transfer, s: Complex64, w: Complex64) -> Result<()> {
    let expected = h.clone().without_proof().eigenvalue(s, w, 17)?;
    assert_close(h.eigenvalue_f64(s, w)?, expected.to_complex64(), 1e-13);
    Ok(())
}

/// The inverse branches of the Lanford map 2x + x(1 − x)/2 mod 1.
struct Lanford(u32);

impl Lanford {
    fn root(&self, x: &Float) -> Float {
        Float::with_val(x.prec(), 25 - (x.clone() + self.0) * 8u32).sqrt()
    }

    fn system() -> Result<System> {
        System::builder(0, 1)
            .analytic(Self(0))
            .analytic(Self(1))
            .build()
    }
}

impl AnalyticBranch for Lanford {
    fn map(&self, x: &Float) -> Float {
        (5 - self.root(x)) / 2
    }
    fn derivative(&self, x: &Float) -> Float {
        2 / self.root(x)
    }
}

#[test]
fn the_reference_eigenvalues_are_matched() -> Result<()> {
    for line in include_str!("data/eigenvalues.csv").lines().skip(1) {
        let fields: Vec<&str> = line.split(',').collect();
        let number = |k: usize| fields[k].parse::<Exact>().map(|z| z.to_complex64());
        let (h, s, w) = (transfer(fields[0], fields[1])?, number(2)?, number(3)?);
        let expected = c(number(4)?.re, number(5)?.re);
        let tolerance = if s.re < 10.0 { 1e-14 } else { 1e-11 };
        assert_close(h.eigenvalue_f64(s, w)?, expected, tolerance);
        assert_close(h.matrix(s, w)?.eigenvalue()?, expected, tolerance);
    }
    Ok(())
}

#[test]
fn every_system_and_cost_matches_multiprecision() -> Result<()> {
    let costs = [
        "steps",
        "bits",
        "log",
        "negative",
        "digit:1001",
        "bits/2-log+negative",
    ];
    for system in SYSTEMS {
        for cost in costs {
            assert_matches_multiprecision(&transfer(system, cost)?, c(1.1, 0.3), c(0.2, -0.4))?;
        }
    }
    Ok(())
}

#[test]
fn hard_points_match_multiprecision() -> Result<()> {
    for (cost, s, w) in [
        ("steps", c(0.5f64.next_up(), 0.0), c(0.0, 0.0)),
        ("steps", c(0.6, 30.0), c(0.0, 0.0)),
        ("steps", c(1.0, 0.0), c(-500.0, 0.0)),
        ("log", c(1.0, 0.0), c(0.9999, 0.0)),
        ("bits", c(1.0, 0.0), c(0.693, 0.0)),
        ("bits", c(1.0, 0.0), c(-20.0, 0.0)),
        ("digit:1", c(1.0, 0.0), c(-20.0, 0.0)),
        ("digit:1000000", c(1.0, 0.0), c(30.0, 0.0)),
    ] {
        assert_matches_multiprecision(&transfer("standard", cost)?, s, w)?;
    }
    Ok(())
}

#[test]
fn systems_and_costs_of_users_match_multiprecision() -> Result<()> {
    struct Reciprocal;
    impl DigitCost for Reciprocal {
        fn cost(&self, digit: &Digit, precision: u32) -> Float {
            Float::with_val(precision, digit.quotient()).recip()
        }
    }
    let square = || Cost::observable(|x: &Float| x.clone().square());
    let restricted = |quotients: &str| System::standard().restrict(&quotients.parse()?);
    for (system, cost) in [
        (Lanford::system()?, square()),
        (restricted("1,2")?, square() + Cost::log()),
        (restricted("2,4,..")?, Cost::binary_length()),
        (restricted("1000000..")?, Cost::log()),
        (
            System::builder(0, 1).family("7/(m+x)", 7, 1).build()?,
            Cost::log(),
        ),
        (System::standard(), Cost::custom(Reciprocal)),
    ] {
        assert_matches_multiprecision(&Transfer::new(system, cost), c(1.2, 0.1), c(0.3, 0.1))?;
    }
    Ok(())
}

#[test]
fn far_points_are_right_or_refused() -> Result<()> {
    let h = transfer("centered", "steps")?.without_proof();
    for s in [c(12.0, 0.0), c(15.0, 15.0), c(1.0, 70.0)] {
        assert_close(
            h.eigenvalue_f64(s, 0.0)?,
            h.eigenvalue(s, 0, 14)?.to_complex64(),
            1e-11,
        );
    }
    // At the edge of what double precision can do, either answer will serve.
    for s in [18.0, 25.0] {
        match h.eigenvalue_f64(s, 0.0) {
            Ok(lambda) => assert_close(lambda, h.eigenvalue(s, 0, 14)?.to_complex64(), 1e-11),
            Err(error) => assert!(matches!(error, Error::Unreached(_)), "{error}"),
        }
    }
    for (s, w) in [(100.0, 0.0), (1000.0, 0.0), (1.0, 1000.0), (1.0, -1000.0)] {
        assert!(matches!(h.eigenvalue_f64(s, w), Err(Error::Unreached(_))));
    }
    Ok(())
}

#[test]
fn a_tie_is_reported() -> Result<()> {
    // The slopes 1/2 and −1/4 with weights u and v give the eigenvalues u 2^−k + v (−1/4)^k.
    let system = System::builder(0, 1)
        .branch("x/2")
        .branch("1-x/4")
        .build()?;
    let h = Transfer::new(system, Cost::digit(2)?);
    // u = 1 and v = −2 give −1 and 1.
    let error = h.eigenvalue_f64(0.0, c(LN_2, PI)).unwrap_err();
    assert!(matches!(error, Error::Tie(_)), "{error}");
    assert_close(h.eigenvalue_f64(0.0, c(2.001f64.ln(), PI))?, -1.001, 1e-13);
    assert_close(h.eigenvalue_f64(0.0, c(1.999f64.ln(), PI))?, 0.99975, 1e-13);
    Ok(())
}

#[test]
fn the_matrix_acts_on_values_with_all_the_branches() -> Result<()> {
    // H cos(20x) at s = 3, where 2000 branches leave less than 1e-17.
    let f = |x: f64| (20.0 * x).cos();
    let s = c(3.0, 2.0);
    for nodes in [48, 160] {
        let h = transfer("standard", "log")?.matrix_with_nodes(s, -0.25, nodes)?;
        let values = DVector::from_iterator(nodes, h.nodes().iter().map(|&x| f(x).into()));
        for (x, got) in h.nodes().iter().zip(&(h.as_matrix() * values)) {
            let term = |m: f64| c(m + x, 0.0).powc(-2.0 * s) * m.powf(-0.25) * f(1.0 / (m + x));
            let sum: Complex64 = (1..2000).rev().map(|m| term(m.into())).sum();
            assert_abs_diff_eq!((got - sum).norm(), 0.0, epsilon = 1e-13);
        }
    }
    Ok(())
}

#[test]
fn high_columns_are_right_too() -> Result<()> {
    // A rough function weighs columns whose Taylor series at the limit cancel badly.
    let f = |x: f64| (150.0 * x).cos();
    let h = transfer("standard", "steps")?.matrix_with_nodes(1.0, 0.0, 160)?;
    let values = DVector::from_iterator(160, h.nodes().iter().map(|&x| f(x).into()));
    for (x, got) in h.nodes().iter().zip(&(h.as_matrix() * values)).step_by(20) {
        // Past the last term, the sum is the integral of f up to 1/(m + x + 1/2).
        let last = 100_000;
        let rest = (150.0 / (f64::from(last) + x + 0.5)).sin() / 150.0;
        let points = (1..=last).rev().map(|m| 1.0 / (f64::from(m) + x));
        let sum = points.fold(rest, |sum, y| sum + y * y * f(y));
        assert_abs_diff_eq!((got - sum).norm(), 0.0, epsilon = 1e-11);
    }
    Ok(())
}

#[test]
fn only_true_eigenvalues_are_listed() -> Result<()> {
    let h = transfer("standard", "steps")?;
    for (s, least) in [(c(1.0, 0.0), 5), (c(1.0, 5.0), 4), (c(12.0, 0.0), 1)] {
        let truth = h.clone().without_proof().spectrum(s, 0, 20, 9)?;
        let mut longest = 0;
        for nodes in [6, 12, 20, 32, 48, 100] {
            let listed = h.matrix_with_nodes(s, 0.0, nodes)?.eigenvalues()?;
            longest = longest.max(listed.len());
            for (got, expected) in listed.iter().zip(&truth) {
                assert_close(*got, expected.value().to_complex64(), 1e-6);
            }
        }
        assert!((least..=truth.len()).contains(&longest), "{s} {longest}");
    }
    Ok(())
}

#[test]
fn bad_input_is_refused() -> Result<()> {
    let h = transfer("standard", "log")?;
    for (s, w) in [(0.5, 0.0), (1.0, 1.0), (-3.0, 0.0)] {
        assert_eq!(h.eigenvalue_f64(s, w).err(), h.eigenvalue(s, w, 10).err());
        assert!(matches!(h.matrix(s, w), Err(Error::Diverges(_))));
        assert!(matches!(
            h.resolvent_norm(c(s, 1.0), w),
            Err(Error::Diverges(_))
        ));
    }
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        assert!(h.eigenvalue_f64(bad, 0.0).unwrap_err().is_refusal());
        assert!(h.matrix(1.0, c(0.0, bad)).unwrap_err().is_refusal());
        assert!(h.resolvent_norm(c(1.0, bad), 0.0).unwrap_err().is_refusal());
    }
    for nodes in [0, 3, 1025, usize::MAX] {
        assert!(matches!(
            h.matrix_with_nodes(1.0, 0.0, nodes),
            Err(Error::Limit(_))
        ));
    }
    for s in [c(2.0, 0.0), c(1.0, 1e-300), c(1.0, 1000.0), c(500.0, 1.0)] {
        assert!(matches!(h.resolvent_norm(s, 0.0), Err(Error::Limit(_))));
    }
    // e^2 λ(2) > 1, so 1 lies in the essential spectrum on C¹.
    let essential = transfer("standard", "steps")?.resolvent_norm(c(1.0, 5.0), 2.0);
    assert!(matches!(essential, Err(Error::Hypothesis(_))));
    let switch = Cancellation::new();
    switch.cancel();
    assert_eq!(
        h.with_cancellation(switch).eigenvalue_f64(1.0, 0.0),
        Err(Error::Cancelled)
    );
    Ok(())
}

#[test]
fn the_resolvent_has_the_residue_of_the_gauss_density_at_one() -> Result<()> {
    // R f ≈ ψ ∫f / (1 − λ), with ψ = 1/((1 + x) ln 2) and 1 − λ ≈ it π²/(6 ln 2).
    let h = transfer("standard", "steps")?;
    for t in [1e-2, -1e-4] {
        let norm = h.resolvent_norm(c(1.0, t), 0.0)?;
        let expected = 6.0 / (PI * PI * t.abs()) * (1.0 + 1.0 / t.abs());
        assert_close(norm.lower().into(), expected, 0.01);
        assert_close(norm.upper().into(), expected, 0.01);
        assert!(matches!(norm.status(), Status::Estimated(_)));
    }
    Ok(())
}

#[test]
fn the_resolvent_of_one_affine_branch_is_known() -> Result<()> {
    // R f = Σ q^n f(x/2^n) with q = 2^−s, which is 1/2 here. So sup |f| grows by at most 2, as it
    // does for f = 1, and sup |f′| by at most 4/3.
    let h = Transfer::new(System::builder(0, 1).branch("x/2").build()?, Cost::steps());
    let norm = h.resolvent_norm(c(1.0, 2.0 * PI / LN_2), 0.0)?;
    assert_close(norm.lower().into(), 2.0, 1e-6);
    assert_close(norm.upper().into(), 2.0, 0.01);
    Ok(())
}

#[test]
fn the_resolvent_is_at_least_that_of_an_eigenvalue() -> Result<()> {
    let lanford = Transfer::new(Lanford::system()?, Cost::steps());
    for h in [
        transfer("odd", "bits")?,
        transfer("centered-dual", "log")?,
        lanford,
    ] {
        for t in [0.3, 9.0, 25.0] {
            let (s, w) = (c(0.9, t), c(0.05, 0.2));
            let norm = h.resolvent_norm(s, w)?;
            assert!(norm.upper() < 1.2 * norm.lower(), "{norm:?}");
            let eigenvalues = h.matrix(s, w)?.eigenvalues()?;
            assert!(!eigenvalues.is_empty(), "{h:?} {t}");
            for lambda in eigenvalues {
                assert!(norm.lower() * (1.0 - lambda).norm() > 0.99, "{h:?} {t}");
            }
        }
    }
    Ok(())
}

#[test]
fn the_resolvent_obeys_the_neumann_bound() -> Result<()> {
    // Every denominator is at least 2, so sup |Hf| ≤ W sup |f| with W the sum of the weights, and
    // |(Hf)′| ≤ W (|s| sup |f| + sup |f′|/4).
    let s = c(4.0, 30.0);
    let mass: f64 = (4..1000).map(|k| (f64::from(k) / 2.0).powi(-8)).sum();
    let bound = mass * (1.0 + s.norm() / s.im);
    let norm = transfer("centered", "steps")?.resolvent_norm(s, 0.0)?;
    assert!(
        1.0 <= norm.lower() && norm.upper() <= 1.0 / (1.0 - bound),
        "{norm:?}"
    );
    Ok(())
}

#[test]
fn the_resolvent_grows_slowly_along_the_line() -> Result<()> {
    // Theorem 2 bounds it by a multiple of |t|^ξ, for any ξ below 1/5.
    let h = transfer("standard", "steps")?;
    for t in [5.0, 20.0, 80.0, 200.0] {
        let norm = h.resolvent_norm(c(1.0, t), 0.0)?;
        assert!(
            2.0 < norm.lower() && norm.upper() < 4.0 * t.powf(0.2),
            "{t} {norm:?}"
        );
    }
    Ok(())
}
