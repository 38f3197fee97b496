//! S(2s, w) against a direct sum, with divisions that are written out here.

use crate::{ALGORITHMS, transfer};
use num_complex::Complex64;
use ruelle::Pairs;

/// The terms past it sum to about MAX^(2σ(Re w) − 6)/4, which is below 1e-10 in every case here.
const MAX: i64 = 600;

/// The gcd, and the totals of `steps`, `bits` and `negative`.
fn run(algorithm: &str, mut u: i64, mut v: i64) -> (i64, [f64; 3]) {
    let mut totals = [0.0; 3];
    while u > 0 {
        let m = match algorithm {
            "standard" => v / u,
            "centered" => (2 * v + u) / (2 * u),
            _ => 2 * (v / (2 * u)) + 1,
        };
        let rest = v - m * u;
        totals[0] += 1.0;
        totals[1] += f64::from(m.ilog2() + 1);
        totals[2] += f64::from(rest < 0);
        (u, v) = (rest.abs(), u);
    }
    (v, totals)
}

#[test]
fn the_dirichlet_series_matches_a_direct_sum() {
    for algorithm in ALGORITHMS {
        let largest = |v: i64| match algorithm {
            "standard" => v - 1,
            "centered" => v / 2,
            _ => v,
        };
        let pairs = (1..=MAX)
            .rev()
            .flat_map(|v| (1..=largest(v)).map(move |u| (u, v)));
        let runs: Vec<_> = pairs.map(|(u, v)| (v, run(algorithm, u, v))).collect();
        let cases = [
            (0, "0"),
            (0, "1/4"),
            (1, "-1/2"),
            (1, "0.1+0.7i"),
            (2, "0.3-2i"),
        ];
        for ((place, w), pairs) in cases
            .into_iter()
            .flat_map(|c| [(c, Pairs::Coprime), (c, Pairs::All)])
        {
            let weight: Complex64 = w.parse::<ruelle::Exact>().unwrap().to_complex64();
            let direct: Complex64 = runs
                .iter()
                .filter(|(_, (gcd, _))| pairs == Pairs::All || *gcd == 1)
                .map(|(v, (_, totals))| (weight * totals[place]).exp() / (*v as f64).powi(6))
                .sum();
            let cost = ["steps", "bits", "negative"][place];
            let series = transfer(algorithm, cost)
                .dirichlet(3, w, pairs, 15)
                .unwrap();
            assert!(series.is_proved());
            let gap = (series.to_complex64() - direct).norm();
            assert!(
                gap < 1e-10,
                "{algorithm} {cost} {pairs} at w = {w}: off by {gap}"
            );
        }
    }
}
