//! Each command against the reference data.

use crate::{assert_holds, data, float, json, number, published, run};
use rug::{Float, float::Constant, ops::Pow};

#[test]
fn constants() {
    let rows = data("constants.csv");
    for (system, cost) in [("standard", "log"), ("centered", "bits"), ("odd", "steps")] {
        let options = format!("--system {system} --cost {cost} --digits 20");
        let mut matched = 0;
        for (names, suffix) in [
            ("", ""),
            ("eta delta1 eta_hat delta1_hat", ""),
            ("eta delta1 --pairs all", "_all_pairs"),
        ] {
            let document = json(&format!("constants {names} {options}"));
            for (name, entry) in document["values"].as_object().unwrap() {
                let key = [system, cost, &format!("{name}{suffix}")];
                let row = rows.iter().find(|row| row[..3] == key).expect(name);
                assert_holds(entry, [&row[3], "0"], 20);
                assert_eq!(entry["proved"], true);
                matched += 1;
            }
        }
        assert_eq!(matched, 12);
    }
}

#[test]
fn eigenvalues() {
    for row in data("eigenvalues.csv") {
        let [system, cost, s, w, re, im] = &row[..] else {
            panic!("{row:?}")
        };
        let document = json(&format!(
            "eigenvalue --system {system} --cost {cost} --s {s} --w {w}"
        ));
        let lambda = &document["values"]["lambda"];
        assert_holds(lambda, [re, im], 30);
        assert_eq!(lambda.get("imag").is_some(), im != "0");
    }
}

#[test]
fn the_method_can_be_forced() {
    // Only collocation can serve this density, which has poles near the interval.
    let near_poles = "constants eta_hat --cost log --density 1/(1+4*(x-1/2)^2) --digits 5";
    for (method, code) in [("collocation", 0), ("series", 2)] {
        let document = json(&format!("constants delta2 --digits 17 --method {method}"));
        let delta2 = &document["values"]["delta2"];
        assert_holds(delta2, [&published("hensley"), "0"], 17);
        assert_eq!(delta2["proved"], true);
        let ran = run(&format!("{near_poles} --method {method}"));
        assert_eq!(ran.code, Some(code), "{}", ran.stderr);
    }
}

#[test]
fn published_values() {
    for (line, name, source) in [
        ("constants delta2", "delta2", "hensley"),
        ("constants mu --cost bits", "mu", "mu_bits"),
        ("spectrum --count 4", "lambda_4", "gauss_lambda_4"),
        ("spectrum --index 10", "lambda_10", "gauss_lambda_10"),
        ("dimension --quotients 1,2", "dimension", "dimension_1_2"),
        ("dimension --quotients 1..3", "dimension", "dimension_1_2_3"),
    ] {
        let document = json(&format!("{line} --digits 17"));
        assert_holds(&document["values"][name], [&published(source), "0"], 17);
    }
}

#[track_caller]
fn assert_gives(line: &str, name: &str, truth: Float) {
    let document = json(&format!("{line} --digits 15"));
    assert_holds(&document["values"][name], [&truth.to_string(), "0"], 15);
}

#[test]
fn derived_values() {
    let ln2 = || Float::with_val(200, Constant::Log2);
    let zeta = |n: u32| Float::with_val(200, Float::zeta_u(n));
    let known = |name| float(&published(name));
    assert_gives("pressure --s 2", "pressure", known("vallee").ln());
    assert_gives("pressure --s 1 --order 1", "pressure_s", -zeta(2) / ln2());
    assert_gives("sigma --w 0 --order 2", "sigma_ww", known("hensley") / 2);
    assert_gives("eigenfunction --at 1/4", "f(0.25)", float("0.8"));
    assert_gives("eigenfunction --invariant --at 0", "f(0)", ln2().recip());
    assert_gives("dirichlet --s 3", "dirichlet", zeta(5) / zeta(6) - 1);
    assert_gives(
        "dirichlet --s 3 --pairs all",
        "dirichlet",
        zeta(5) - zeta(6),
    );
    assert_gives("run 3 7 --cost log", "total", float("6").ln());
    // One branch has the eigenvalues λ·(−φ⁻²)ⁿ, with λ = φ⁻².
    let q: Float = ((float("5").sqrt() + 1u32) / 2u32).pow(-2i32);
    let factors = (1..100u32).map(|n| (-q.clone()).pow(n) / 2u32 + 1u32);
    let product = factors.fold(float("1"), |product, factor: Float| product * factor);
    assert_gives(
        "determinant --quotients 1 --s 1 --z 1/2",
        "determinant",
        product,
    );
}

#[test]
fn the_first_maass_form() {
    let zero = &json("zero --near 0.5+9.5i --z -1 --digits 8")["values"]["s"];
    assert_holds(zero, ["0.5", &published("maass_1")], 8);
}

#[test]
fn the_census_is_exact_whatever_the_digits() {
    for row in data("census.csv").iter().step_by(5) {
        let [system, cost, pairs, max, sums @ ..] = &row[..] else {
            panic!("{row:?}")
        };
        let document = json(&format!(
            "census --system {system} --cost {cost} --pairs {pairs} --max {max} --digits 3"
        ));
        for (name, sum) in ["count", "sum", "sum_of_squares"].iter().zip(sums) {
            let exact = serde_json::json!({"value": sum, "error": "0", "proved": true});
            assert_eq!(document["values"][name], exact);
        }
        let bins = document["histogram"].as_array().unwrap().iter();
        let count: u64 = bins.map(|bin| bin["count"].as_u64().unwrap()).sum();
        assert_eq!(count.to_string(), sums[0]);
    }
}

#[test]
fn a_sample_agrees_with_the_census() {
    let census = json("census --max 500 --cost bits");
    let line = "sample --max 500 --cost bits --count 2e4 --level 99.9%";
    let sample = json(line);
    for name in ["mean", "variance"] {
        let drawn = &sample["values"][name];
        let gap = number(drawn, "value") - number(&census["values"][name], "value");
        assert!(gap.abs() < number(drawn, "error"), "{drawn}");
        assert_eq!(drawn["proved"], false);
    }
    assert_eq!(json(line), sample);
    assert_ne!(
        json(&format!("{line} --seed 1"))["values"],
        sample["values"]
    );
}
