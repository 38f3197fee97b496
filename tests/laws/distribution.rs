//! The law at one N: mean, variance, and the Gaussian and Edgeworth approximations.

use crate::{ALGORITHMS, assert_near, census, shares, transfer};
use ruelle::{Algorithm, Error, Law, Pairs, Sample};
use rug::Rational;

/// The algorithm, the cost, and the mean and variance of each reference census at N = 20,000.
fn reference(pairs: Pairs) -> Vec<(&'static str, &'static str, [f64; 2])> {
    let lines = include_str!("../data/census.csv").lines().skip(1);
    let rows = lines.map(|line| line.split(',').collect::<Vec<_>>());
    let moments = |row: Vec<&'static str>| {
        let [count, sum, squares] = [4, 5, 6].map(|k| row[k].parse::<Rational>().unwrap());
        let mean = sum / &count;
        let variance = squares / count - mean.clone().square();
        (row[0], row[1], [mean.to_f64(), variance.to_f64()])
    };
    let found: Vec<_> = rows
        .filter(|row| row[2] == pairs.to_string())
        .map(moments)
        .collect();
    assert_eq!(found.len(), 6);
    found
}

/// How far the predicted mean and variance are from those `seen`.
fn gaps(algorithm: &str, cost: &str, max: u32, pairs: Pairs, seen: [f64; 2]) -> [f64; 2] {
    let law = transfer(algorithm, cost)
        .distribution(max, pairs, 10)
        .unwrap();
    assert!(law.mean().is_proved() && law.variance().is_proved());
    [
        law.mean().to_f64() - seen[0],
        law.variance().to_f64() - seen[1],
    ]
    .map(f64::abs)
}

#[test]
fn mean_and_variance_match_the_census_on_coprime_pairs() {
    for (algorithm, cost, seen) in reference(Pairs::Coprime) {
        let gaps = gaps(algorithm, cost, 20_000, Pairs::Coprime, seen);
        assert!(
            gaps.iter().all(|&gap| gap < 1e-3),
            "{algorithm} {cost}: {gaps:?}"
        );
    }
}

#[test]
fn the_gap_on_all_pairs_shrinks() {
    for (algorithm, cost, seen) in reference(Pairs::All) {
        let small = |max| {
            let census = census(algorithm, cost, max, Pairs::All);
            let seen = [census.exact_mean(), census.exact_variance()].map(|x| x.unwrap().to_f64());
            gaps(algorithm, cost, max, Pairs::All, seen)
        };
        let gaps = [
            small(200),
            small(2000),
            gaps(algorithm, cost, 20_000, Pairs::All, seen),
        ];
        let shrinks = |k: usize| gaps.windows(2).all(|two| two[1][k] < two[0][k] / 2.0);
        assert!(shrinks(0) && shrinks(1), "{algorithm} {cost}: {gaps:?}");
    }
}

/// The largest errors in the probabilities, and in the distribution function.
fn errors(law: &Law, shares: &[(f64, f64)]) -> [f64; 2] {
    let mut below = 0.0;
    shares
        .iter()
        .fold([0.0; 2], |[local, global], &(x, share)| {
            below += share;
            [
                f64::max(local, (law.probability(x).unwrap() - share).abs()),
                f64::max(global, (law.cdf(x) - below).abs()),
            ]
        })
}

#[test]
fn edgeworth_is_closer_to_the_census_than_the_gaussian() {
    for (algorithm, cost) in ALGORITHMS
        .into_iter()
        .flat_map(|a| [(a, "steps"), (a, "bits")])
    {
        let shares = shares(&census(algorithm, cost, 8000, Pairs::Coprime));
        let law = transfer(algorithm, cost)
            .distribution(8000, Pairs::Coprime, 10)
            .unwrap();
        let gaussian = errors(law.gaussian(), &shares);
        for order in [1, 4] {
            let edgeworth = errors(&law.edgeworth(order).unwrap(), &shares);
            assert!(
                edgeworth[0] < gaussian[0] && edgeworth[1] < gaussian[1],
                "{algorithm} {cost} {order}: {edgeworth:?} against {gaussian:?}"
            );
        }
    }
}

#[test]
fn the_distribution_function_sums_the_probabilities() {
    let law = transfer("standard", "steps")
        .distribution("1e30", Pairs::Coprime, 10)
        .unwrap();
    let law = law.edgeworth(6).unwrap();
    let mut below = 0.0;
    for (x, probability) in law.probabilities().unwrap() {
        below += probability;
        // Without the Euler–Maclaurin terms the gap is 3e-4.
        assert_near(law.cdf(x), below, 1e-7, "the distribution function");
    }
}

#[test]
fn the_local_law_has_the_span_of_the_cost() {
    for (cost, span) in [("2*steps", 2.0), ("-steps/10", 0.1), ("2*digit:1+1", 1.0)] {
        let law = transfer("standard", cost)
            .distribution(4000, Pairs::Coprime, 10)
            .unwrap();
        assert_eq!(law.gaussian().span(), Some(span));
        assert_eq!(law.gaussian().probability(7.5 * span), Ok(0.0));
        let [local, _] = errors(
            law.gaussian(),
            &shares(&census("standard", cost, 4000, Pairs::Coprime)),
        );
        assert!(local < 0.02, "{cost}: {local}");
    }
    let irrational = transfer("odd", "sqrt(2)")
        .distribution(4000, Pairs::All, 10)
        .unwrap();
    assert_eq!(irrational.gaussian().span(), Some(2f64.sqrt()));
}

#[test]
fn costs_with_no_span_have_no_local_law() {
    let law = |cost| {
        transfer("standard", cost)
            .distribution("1e50", Pairs::Coprime, 10)
            .unwrap()
    };
    for cost in ["log", "bits+pi", "digit:1000"] {
        assert!(
            matches!(
                law(cost).gaussian().probabilities(),
                Err(Error::Hypothesis(_))
            ),
            "{cost}"
        );
    }
    let unshifted = law("2*bits+1/2-pi").unshifted().unwrap();
    assert_eq!(unshifted.gaussian(), law("2*bits").gaussian());
    assert!(matches!(law("log").unshifted(), Err(Error::Unsupported(_))));
}

#[test]
fn sampling_at_2048_bits_agrees_with_the_prediction() {
    let cases = [
        ("standard", "steps", Pairs::All),
        ("centered", "bits", Pairs::Coprime),
        ("odd", "log", Pairs::All),
    ];
    for (name, cost, pairs) in cases {
        let (h, algorithm) = (transfer(name, cost), name.parse::<Algorithm>().unwrap());
        let sample = Sample::new(algorithm, h.cost(), "2^2048", pairs, 6000, 1).unwrap();
        let law = h.distribution("2^2048", pairs, 10).unwrap();
        assert_near(
            law.mean().to_f64(),
            sample.mean(),
            4.0 * sample.mean_error(),
            name,
        );
        assert_near(
            law.variance().to_f64(),
            sample.variance(),
            4.0 * sample.variance_error(),
            name,
        );
        if cost == "steps" {
            let long = sample
                .histogram()
                .bins()
                .iter()
                .filter(|bin| *bin.value() > 1250);
            let seen = long.map(|bin| bin.count()).sum::<u64>() as f64;
            let expected = law.above(1250).unwrap().probability() * 6000.0;
            assert_near(
                seen,
                expected,
                4.0 * expected.sqrt(),
                "runs of more than 1250 steps",
            );
        }
    }
}

#[test]
fn the_largest_size_works_and_bad_requests_are_refused() {
    let h = transfer("standard", "steps");
    let law = h.distribution("2^1000000", Pairs::Coprime, 9).unwrap();
    // 12 (log 2)² / π² · 10⁶ + η.
    assert_eq!(law.mean().to_string(), "584160.862");
    for max in ["0", "-7", "9", "2^1000000+1", "100.5", "100i", "many"] {
        assert!(
            h.distribution(max, Pairs::All, 10)
                .unwrap_err()
                .is_refusal(),
            "{max}"
        );
    }
    assert!(matches!(
        h.distribution(100, Pairs::All, 0),
        Err(Error::Limit(_))
    ));
    assert!(matches!(law.edgeworth(usize::MAX), Err(Error::Limit(_))));
    for (system, cost) in [("standard", "negative"), ("odd", "digit:2"), ("odd", "0")] {
        let refusal = transfer(system, cost).distribution(1000, Pairs::All, 10);
        assert!(
            matches!(refusal, Err(Error::Hypothesis(_))),
            "{system} {cost}"
        );
    }
    let wide = transfer("standard", "1e9*steps+bits")
        .distribution("1e9", Pairs::All, 5)
        .unwrap();
    assert!(matches!(
        wide.gaussian().probabilities(),
        Err(Error::Limit(_))
    ));
    let gaussian = law.gaussian();
    assert_eq!(
        [f64::NEG_INFINITY, f64::INFINITY].map(|x| gaussian.cdf(x)),
        [0.0, 1.0]
    );
    assert!(gaussian.cdf(f64::NAN).is_nan());
}

#[cfg(feature = "serde")]
#[test]
fn results_serialise() {
    let law = transfer("odd", "steps")
        .distribution(1000, Pairs::All, 5)
        .unwrap();
    let json = serde_json::to_value(&law).unwrap();
    assert_eq!(json["asymptotic_mean"]["value"], law.mean().to_string());
    let gaussian: Law = serde_json::from_value(json["gaussian"].clone()).unwrap();
    assert_eq!(&gaussian, law.gaussian());
}
