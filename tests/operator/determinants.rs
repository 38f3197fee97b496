//! Determinants and traces, against products over known spectra and sums over periodic points.

use crate::data::*;
use rand::{RngExt, SeedableRng};
use ruelle::{Cost, Error, System, Transfer};
use rug::{Complex, Float, Rational, ops::Pow};

/// The trace of the standard H_s is Σ τ^−2s/(1 + τ^−2), τ = (m + √(m² + 4))/2. The term is
/// Σ_k (−1)^k C(2s + 2k − 1, k) m^(−2s−2k), which sums over m ≥ 3 to zeta values, for any s.
pub fn gauss_trace(s: &Float) -> Float {
    let power = s.clone() * 2u32;
    let term = |m: u32| {
        let tau = (float(m * m + 4).sqrt() + m) / 2u32;
        tau.clone().pow(-power.clone()) / (tau.pow(-2i32) + 1u32)
    };
    let late = |k: u32| {
        let binomial = (0..k).fold(float(1), |c, j| {
            c * (power.clone() + k + j) / -(j as i32 + 1)
        });
        let exponent = Float::with_val(700, &power + 2 * k);
        binomial * (exponent.clone().zeta() - 1u32 - Float::with_val(700, 2).pow(-exponent))
    };
    (0..150).fold(term(1) + term(2), |sum, k| sum + late(k))
}

#[track_caller]
fn assert_proved(value: &ruelle::Value, truth: impl Into<Complex>) {
    assert!(value.is_proved(), "{value} is not proved");
    assert_within(value, truth, &parse("1e-45"));
}

/// One branch has the eigenvalues |slope|^s slope^k, for every s.
#[test]
fn the_determinant_is_the_product_over_the_spectrum() {
    let (mut random, slope) = (
        rand_chacha::ChaCha8Rng::seed_from_u64(15),
        -golden().pow(-2i32),
    );
    for _ in 0..12 {
        let [a, b, c, d] = [5, 30, 9, 3].map(|most| random.random_range(-most..=most));
        let (s, z) = (
            Complex::from((float(a), float(b))) / 2u32,
            Complex::from((float(c), float(d))),
        );
        let weight = (s * golden().ln() * -2i32).exp() * z;
        let product = (0..400u32).fold(Complex::from(float(1)), |product, k| {
            product * (1 - weight.clone() * slope.clone().pow(k))
        });
        let [s, z] = [format!("({a} + ({b})i)/2"), format!("{c} + ({d})i")]
            .map(|text| text.parse::<ruelle::ClosedForm>().unwrap());
        assert_proved(
            &restricted("1").determinant(&s, 0, &z, 20).unwrap(),
            product.clone(),
        );
        let rough = restricted("1")
            .without_proof()
            .determinant(&s, 0, &z, 8)
            .unwrap();
        assert!(!rough.is_proved());
        assert_within(&rough, product, &parse("1e-45"));
    }
}

/// det(I − zH) = 1 − z · trace + O(z²).
#[test]
fn the_continued_trace_is_a_sum_of_zeta_values() {
    let h = transfer("standard", "steps");
    for quarters in [4, 1, -3, -9] {
        let (s, z) = (
            Rational::from((quarters, 4)),
            Rational::from((1, 1u64 << 40)),
        );
        let truth = gauss_trace(&float(&s));
        assert_proved(&h.trace(s.clone(), 0, 1, 15).unwrap(), truth.clone());
        let small = h.determinant(s, 0, z.clone(), 20).unwrap();
        assert_within(&small, 1 - truth * z, &parse("1e-22"));
    }
}

fn affine_family(quotients: &str, cost: &str) -> Transfer {
    let system = System::builder(0, 1)
        .family("1/m + x/m^2", 2, 1)
        .build()
        .unwrap();
    Transfer::new(
        system.restrict(&quotients.parse().unwrap()).unwrap(),
        cost.parse().unwrap(),
    )
}

/// Affine branches of slopes p have the eigenvalues Σ e^(wc) p^(s+k).
#[test]
fn families_of_formulas_are_continued() {
    let product = |sum: &dyn Fn(Float) -> Float| {
        (0..84).fold(float(1), |product, k| {
            product * (1u32 - sum(float(2 * k) - 0.75))
        })
    };
    let zeta = |x: Float| Float::with_val(180, x).zeta() - 1u32;
    let all = affine_family("2..", "log").determinant("-1/4", "1/4", 1, 12);
    assert_proved(&all.unwrap(), product(&zeta));
    let powers = affine_family("2^m", "steps").determinant("-3/8", 0, 1, 12);
    assert_proved(&powers.unwrap(), product(&|x| (x.exp2() - 1u32).recip()));
    let error = |quotients, s| {
        affine_family(quotients, "steps")
            .determinant(s, 0, 1, 5)
            .unwrap_err()
    };
    assert!(matches!(error("m^2", "1/4"), Error::Pole(_)));
    let height: ruelle::ClosedForm = "pi i/log(2)".parse().unwrap();
    let high = affine_family("2^m", "steps").determinant(&height, 0, 1, 5);
    assert!(matches!(high, Err(Error::Pole(_))));
    assert!(matches!(error("primes", "1/4"), Error::Diverges(_)));
}

/// A weight of 1 sends the same system down the path of formulas.
#[test]
fn the_two_continuations_agree() {
    let formulas = System::builder(0, 1)
        .family("1/(m + x)", 1, 1)
        .weight("1")
        .build()
        .unwrap();
    let [exact, general] = [System::standard(), formulas].map(|system| {
        Transfer::new(system, Cost::binary_length())
            .determinant("0.1+2i", "0.1", -1, 8)
            .unwrap()
    });
    assert!(exact.is_proved() && general.is_proved());
    assert_agree(&exact, &general);
}

/// The fixed point of a word has the multiplier ±τ^−2, where τ is the larger eigenvalue of its matrix.
#[test]
fn traces_and_moments_are_sums_over_periodic_points() {
    let h = Transfer::new(restricted("1..3").system().clone(), Cost::binary_length());
    for period in [1, 2, 5u32] {
        let (sign, mut sums) = (
            if period % 2 == 0 { 1i32 } else { -1 },
            [float(0), float(0), float(0)],
        );
        for index in 0..3u32.pow(period) {
            let word = (0..period).map(|k| index / 3u32.pow(k) % 3 + 1);
            let [a, _, _, d] = word.clone().fold([1u32, 0, 0, 1], |[a, b, c, d], m| {
                [b, a + m * b, d, c + m * d]
            });
            let tau: Float = ((float(a + d).square() - 4 * sign).sqrt() + (a + d)) / 2u32;
            let cost: u32 = word.map(|m| m.ilog2() + 1).sum();
            let weight: Float = (float(cost) / -3i32).exp() * tau.clone().pow(-1.5)
                / (1u32 - tau.pow(-2i32) * sign);
            (0..3).for_each(|k: usize| sums[k] += weight.clone() * cost.pow(k as u32));
        }
        let (orbits, [total, first, second]) =
            (h.periodic_orbits("3/4", "-1/3", period, 20).unwrap(), sums);
        let mean = first / &total;
        assert_proved(
            orbits.variance().unwrap(),
            second / &total - mean.clone().square(),
        );
        assert_proved(orbits.mean().unwrap(), mean);
        assert_proved(orbits.trace(), total.clone());
        assert_within(
            &h.clone()
                .without_proof()
                .trace("3/4", "-1/3", period, 10)
                .unwrap(),
            total,
            &parse("1e-45"),
        );
    }
}

/// Only 1 2 1 2 … is left, whose multiplier is (2 − √3)².
#[test]
fn a_graph_of_period_two_has_no_odd_traces() {
    let system = restricted("1,2")
        .system()
        .forbid(&"1 1, 2 2".parse().unwrap())
        .unwrap();
    let (h, slope) = (
        Transfer::new(system, Cost::steps()),
        (2u32 - float(3).sqrt()).square(),
    );
    let odd = h.periodic_orbits(1, 0, 3, 8).unwrap();
    assert!(odd.trace().to_string() == "0" && odd.mean().is_none());
    let even = h.periodic_orbits(1, 0, 2, 15).unwrap();
    assert_proved(even.trace(), slope.clone() * 2u32 / (1u32 - slope));
    assert_proved(even.mean().unwrap(), float(2));
    assert!(matches!(h.trace(1, 0, 0, 8), Err(Error::Limit(_))));
}

/// The other eigenvalues count for less than 0.31^1000.
#[test]
fn a_high_power_has_the_trace_of_the_first_eigenvalue() {
    assert_proved(
        &transfer("standard", "steps").trace(1, 0, 1000, 10).unwrap(),
        float(1),
    );
}
