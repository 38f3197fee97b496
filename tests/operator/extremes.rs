//! Numbers, systems and densities of extreme sizes, and results that must not print as 0.

use crate::data::*;
use ruelle::{ClosedForm, Constant, Cost, Error, Pairs, System, SystemBuilder, Transfer};
use rug::{Complex, Float, float::Constant::Pi, ops::Pow};

fn on_unit(build: impl FnOnce(SystemBuilder) -> SystemBuilder) -> Transfer {
    Transfer::new(build(System::builder(0, 1)).build().unwrap(), Cost::steps())
}

fn with_cost(quotients: &str, cost: &str) -> Transfer {
    Transfer::new(
        restricted(quotients).system().clone(),
        cost.parse().unwrap(),
    )
}

fn form(text: &str) -> ClosedForm {
    text.parse().unwrap()
}

/// The fixed point of 1/(m + x).
fn fixed_point(m: impl Into<rug::Integer>) -> Float {
    let m = float(m.into());
    2 / ((m.clone().square() + 4u32).sqrt() + m)
}

#[test]
fn a_density_may_have_a_term_that_underflows() {
    let eta_hat = |density: &str| {
        let h = transfer("standard", "log").with_density(density.parse().unwrap());
        h.constant(Constant::EtaHat, 12)
    };
    let value = eta_hat("1+(x/4)^1000000000").unwrap();
    assert_matches(&value, "-0.13860");
    assert_agree(&value, &eta_hat("1").unwrap());
    for (density, words) in [
        ("(x-0.3)^2-1e-8", "below 0 near x = 0."),
        ("exp(x+4e8)^2", "too large"),
    ] {
        let refusal = eta_hat(density).unwrap_err();
        assert!(refusal.is_refusal() && refusal.to_string().contains(words));
    }
}

#[test]
fn the_pressure_of_one_huge_weight_is_linear() {
    let h = with_cost("1000000000000000000", "bits");
    for w in ["1000000", "1000000+1e-400i"] {
        let jet = h.pressure_derivatives(1, w, 14, 10).unwrap();
        let slope = fixed_point(10u64.pow(18)).ln() * 2;
        assert_equals(jet.get(1, 0).unwrap(), slope);
        assert_equals(jet.get(0, 1).unwrap(), float(60));
        (jet.iter().skip(3)).for_each(|(_, _, value)| assert_equals(value, float(0)));
    }
}

/// Up to a relative 2^-50 or less, H takes 1 to a Hurwitz zeta function.
#[test]
fn families_with_huge_and_tiny_coefficients() {
    let within = |value: &ruelle::Value, truth: Float| {
        assert!(value.is_proved() && value.real_text() != "0");
        assert_within(value, truth.clone(), &(truth >> 48));
    };
    let far = on_unit(|b| b.family("1/(m+2^52+x)", 1, 1));
    within(&far.eigenvalue(1, 0, 12).unwrap(), float(1) >> 52);
    within(&far.eigenvalue(3, 0, 12).unwrap(), (float(1) >> 260) / 5);
    let tiny = on_unit(|b| b.family("2^-120/(m+2^-120*x)", 1, 1));
    let zeta = (float(8) / 5u32).zeta();
    within(&tiny.eigenvalue("0.8", 0, 30).unwrap(), zeta >> 192);
    let beyond = on_unit(|b| b.family("1/(m+2^70+x)", 1, 1)).eigenvalue(1, 0, 5);
    assert!(matches!(beyond, Err(Error::Limit(_))));
}

/// The density of N/(m + x) is 1/(N + x), so that the entropy is ln N + 2 + O(1/N).
#[test]
fn a_family_may_start_far_out() {
    let h = on_unit(|b| b.family("100000000/(m+x)", 100_000_000, 1));
    let entropy = h.constant(Constant::Entropy, 20).unwrap();
    assert_within(&entropy, float(100_000_000).ln() + 2, &parse("1e-8"));
    let ratio = float(100_000_000) / 100_000_001;
    assert_equals(&h.eigenfunction(1, 0, 20).unwrap().at(1).unwrap(), ratio);
    let system = System::builder(0, 1).family("70000/(m+x)", 70_000, 1);
    let h = Transfer::new(system.build().unwrap(), Cost::digit(70_000).unwrap());
    let measure = |width: u32| (float(1) / 70_000u32 / width).ln_1p();
    let frequency = h.constant(Constant::MuHat, 10).unwrap();
    assert_equals(&frequency, measure(70_002) / measure(1));
}

#[test]
fn affine_branches_may_contract_slowly() {
    let h = on_unit(|b| b.branch("999x/1000").branch("(x+999)/1000"));
    let slopes = [999, 1].map(|n| float(n) / 1000u32);
    let entropy = -slopes
        .iter()
        .map(|p| p.clone().ln() * p)
        .fold(float(0), |a, b| a + b);
    let s = Complex::with_val(PRECISION, (1.5, 2));
    let lambda = slopes.map(|p| Complex::from(p).pow(&s));
    let [first, second] = lambda;
    assert_equals(&h.eigenvalue("1.5+2i", 0, 20).unwrap(), first + second);
    for (h, is_proved) in [(h.clone(), true), (h.without_proof(), false)] {
        let value = h.constant(Constant::Entropy, 40).unwrap();
        assert_eq!(value.is_proved(), is_proved);
        assert_equals(&value, entropy.clone());
        let power = |n: u32| (float(n) / 1000u32).pow(643);
        assert_equals(&h.eigenvalue(643, 0, 20).unwrap(), power(999) + power(1));
        // The cost is constant, so that λ(s, w) = e^w λ(s, 0).
        let sigma = complex(&h.sigma("0.001i", 20).unwrap());
        let weight = |n: u32| Complex::from(float(n) / 1000u32).pow(&sigma);
        let lambda =
            (weight(999) + weight(1)) * Complex::from((float(0), float(1) / 1000u32)).exp();
        assert!(float((lambda - 1u32).abs().real()) < 1e-20);
    }
}

#[test]
fn a_positive_eigenfunction_is_one_at_zero_and_has_digits_everywhere() {
    let pair = with_cost("1,5", "digit:5")
        .eigenfunction(30, 150, 8)
        .unwrap();
    assert_equals(&pair.at(0).unwrap(), float(1));
    assert_matches(&pair.at(1).unwrap(), "2.5745194e-5");
    // One branch 1/(1 + x) has the eigenfunction (1 + x/φ)^(−2s).
    let steep = restricted("1").eigenfunction(100, 0, 10).unwrap();
    let value = steep.at(1).unwrap();
    assert!(value.real_text() != "0");
    assert_equals(&value, golden().pow(-200));
}

#[test]
fn an_eigenfunction_that_is_tiny_is_told_from_its_zero() {
    // The eigenfunction of rank k + 1 is x^k.
    let pair = on_unit(|b| b.branch("x/2")).eigenpair(0, 0, 13, 5).unwrap();
    assert_eq!(pair.anchor(), Some(&1.into()));
    let [zero, tiny] = ["0", "0.01"].map(|x| pair.at(x).unwrap().to_string());
    assert_eq!([zero, tiny], ["0", "1.0000e-24"]);
}

#[test]
fn an_eigenfunction_has_one_scale_with_and_without_proof() {
    let h = on_unit(|b| b.branch("x/(3/2+4x/33)").branch("1/(45+x)"));
    let [proved, estimated] =
        [h.clone(), h.without_proof()].map(|h| h.eigenpair("1741/6", 0, 23, 8).unwrap());
    assert_eq!(proved.anchor(), estimated.anchor());
    assert_agree(&estimated.at("3/4").unwrap(), &proved.at("3/4").unwrap());
}

#[test]
fn tiny_results_keep_their_digits() {
    let h = transfer("standard", "steps");
    let large = h.clone().without_proof().eigenvalue(200, 0, 20).unwrap();
    assert_eq!(large.to_string(), format!("{:.20e}", golden().pow(-400)));
    // Σ (v − 1)/v^120.
    let sum = h.clone().without_proof().dirichlet(60, 0, Pairs::All, 5);
    assert_eq!(sum.unwrap().to_string(), format!("{:.5e}", float(1) >> 120));
    for h in [h.clone(), h.without_proof()] {
        // Λ_s(1, 0) = −π²/(6 ln 2).
        let near = h.pressure("1+1e-100", 0, 5).unwrap();
        assert_eq!(near.to_string(), "-2.3731e-100");
    }
    // The slopes are constant, so that λ = 2^−s + e^w 2^−500s.
    let system = System::builder(0, 1).branch("x/2").branch("1-x/2^500");
    let rare = Transfer::new(system.build().unwrap(), Cost::digit(2).unwrap());
    for (w, order) in [(0, 1), (-200, 2)] {
        let jet = rare.eigenvalue_derivatives(1, w, order, 5).unwrap();
        let value = jet.get(0, order).unwrap();
        assert!(value.real_text() != "0");
        assert_equals(value, float(w).exp() >> 500);
    }
}

#[test]
fn parameters_may_be_closed_forms() {
    let h = transfer("standard", "steps");
    assert_equals(&h.eigenvalue(1, form("log(2)"), 200).unwrap(), float(2));
    assert_equals(&h.eigenvalue(1, form("pi*i"), 60).unwrap(), float(-1));
    // λ = 2·3^−s e^w, and so σ(w) = (w + ln 2)/ln 3.
    let cantor = on_unit(|b| b.branch("x/3").branch("(x+2)/3"));
    assert_equals(
        &cantor.eigenvalue(form("log(2)/log(3)"), 0, 60).unwrap(),
        float(1),
    );
    let sigma = Complex::from((float(6).ln(), float(Pi) / 8u32)) / float(3).ln();
    assert_equals(&cantor.sigma(form("log(3)+pi*i/8"), 60).unwrap(), sigma);
    let s = float(8).sqrt() * 2u32;
    let series = (s.clone() - 1u32).zeta() - s.zeta();
    assert_equals(
        &h.dirichlet(form("sqrt(8)"), 0, Pairs::All, 40).unwrap(),
        series,
    );
    let pole = h.determinant(form("cos(pi/3)"), 0, 1, 5);
    assert!(matches!(pole, Err(Error::Pole(_))));
    let edge = transfer("standard", "bits").eigenvalue(1, form("log(2)"), 5);
    assert!(matches!(edge, Err(Error::Diverges(_))));
}

#[test]
fn limit_laws_name_an_overlap() {
    let h = on_unit(|b| b.branch("0.618x").branch("0.618x+0.382"));
    let refusal = h.constant(Constant::Mu, 10).unwrap_err().to_string();
    assert!(refusal.contains(" overlap and it is 1.236"), "{refusal}");
}
