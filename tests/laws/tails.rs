//! Tail probabilities and the rate function.

use crate::{assert_near, census, shares, transfer};
use ruelle::{Error, Pairs};
use rug::Float;

#[test]
fn tails_match_the_census() {
    let cases = [
        ("standard", "steps", Pairs::Coprime, [2, 7, 14]),
        ("centered", "steps", Pairs::All, [2, 5, 7]),
        ("odd", "bits", Pairs::Coprime, [12, 18, 22]),
    ];
    for (algorithm, cost, pairs, thresholds) in cases {
        let shares = shares(&census(algorithm, cost, 8000, pairs));
        let law = transfer(algorithm, cost)
            .distribution(8000, pairs, 10)
            .unwrap();
        for x in thresholds {
            let below = shares.iter().filter(|bin| bin.0 <= f64::from(x));
            let below: f64 = below.map(|bin| bin.1).sum();
            let (tail, seen) = match below < 0.5 {
                true => (law.at_most(x), below),
                false => (law.above(x), 1.0 - below),
            };
            let tail = tail.unwrap();
            assert_near(
                tail.probability() / seen,
                1.0,
                0.05,
                &format!("{algorithm} at {x}"),
            );
        }
    }
}

#[test]
fn a_tail_at_the_mean_agrees_with_edgeworth() {
    let law = transfer("standard", "log")
        .distribution("1e100", Pairs::Coprime, 15)
        .unwrap();
    let (mean, edgeworth) = (law.mean(), law.edgeworth(3).unwrap());
    let tail = law.at_most(mean.to_string().as_str()).unwrap();
    assert_near(
        tail.probability(),
        edgeworth.cdf(mean.to_f64()),
        1e-4,
        "at the mean",
    );
}

/// λ(0, w) = Σ 2^(k−1) e^(kw) is 1 at w = −log 3, so that for small y the rate is 2 − y log 3.
#[test]
fn the_rate_of_few_bits_is_linear() {
    let rate = transfer("standard", "bits")
        .rate(1, Pairs::Coprime, 20)
        .unwrap();
    let exact = 2 - Float::with_val(300, 3).ln();
    assert!(rate.enclosure().unwrap().contains(&exact), "{rate}");
}

/// The line of slope w = −log λ(2) through (0, −2) touches the graph of I, as σ(w) = 2.
#[test]
fn the_rate_has_the_tangent_of_vallees_constant() {
    let h = transfer("standard", "steps");
    let lambda = h.eigenvalue_derivatives(2, 0, 1, 12).unwrap();
    let y = -2.0 * lambda.value().to_f64() / lambda.get(1, 0).unwrap().to_f64();
    let rate = h.rate(y, Pairs::Coprime, 14).unwrap().to_f64();
    assert_near(
        rate,
        -y * 0.199_458_818_343_767_26_f64.ln() - 2.0,
        1e-13,
        "the rate",
    );

    let size = 1e6 * 2f64.ln();
    let law = h.distribution("2^1000000", Pairs::Coprime, 10).unwrap();
    let tail = law.above(y * size).unwrap();
    assert_near(
        -tail.ln_probability() / size,
        rate,
        1e-4,
        "the exponent of the tail",
    );
    assert_near(tail.tilt(), -0.199_458_818_f64.ln(), 1e-4, "the tilt");
}

#[test]
fn the_curve_of_the_rate_is_convex() {
    let curve = transfer("centered", "bits")
        .rate_curve(Pairs::All, 7)
        .unwrap();
    let slopes: Vec<f64> = curve
        .windows(2)
        .map(|two| (two[1].1 - two[0].1) / (two[1].0 - two[0].0))
        .collect();
    assert!(slopes.is_sorted() && curve[0] == (0.0, 1.0), "{curve:?}");
}

#[test]
fn values_outside_the_range_are_refused() {
    let h = transfer("standard", "steps");
    for y in ["-1", "0", "2.1", "1e400"] {
        assert!(
            matches!(h.rate(y, Pairs::Coprime, 5), Err(Error::Limit(_))),
            "{y}"
        );
    }
    let law = h.distribution("2^2048", Pairs::All, 5).unwrap();
    for x in ["-1e400", "3000", "2i"] {
        assert!(law.above(x).unwrap_err().is_refusal(), "{x}");
    }
    let never = transfer("standard", "digit:1").rate(0, Pairs::Coprime, 5);
    assert!(matches!(never, Err(Error::Limit(_))));
    assert!(h.rate_curve(Pairs::All, usize::MAX).is_err());
}
