//! The limit laws and the check of the paper.

use crate::{assert_holds, data, json, number, rows, run, stdout};
use approx::assert_abs_diff_eq;

fn constant(cost: &str, name: &str) -> String {
    let mut rows = data("constants.csv").into_iter();
    let row = rows.find(|row| row[..3] == ["standard", cost, name]);
    row.unwrap().swap_remove(3)
}

#[test]
fn cumulants_and_covariances_give_the_constants() {
    for (line, pairs) in [
        (
            "cumulants --order 2 --moments",
            "kappa_1_slope=mu kappa_2_constant=delta1 moment_1_0=eta",
        ),
        (
            "cumulants --order 1 --pairs all",
            "kappa_1_constant=eta_all_pairs",
        ),
        (
            "cumulants --order 2 --real",
            "kappa_2_slope=delta2_hat kappa_1_constant=eta_hat",
        ),
        (
            "covariance --with bits",
            "covariance_slope=delta2 covariance_constant=delta1",
        ),
    ] {
        let document = json(&format!("{line} --cost bits --digits 12"));
        for (name, known) in pairs.split(' ').filter_map(|pair| pair.split_once('=')) {
            assert_holds(
                &document["values"][name],
                [&constant("bits", known), "0"],
                12,
            );
        }
    }
}

#[test]
fn the_distribution_is_near_the_census() {
    let row = &data("census.csv")[0];
    let [count, sum, squares] = [4, 5, 6].map(|k| row[k].parse::<f64>().unwrap());
    let mean = sum / count;
    let document = json("distribution --max 20000 --order 2 --digits 10");
    for (name, truth) in [("mean", mean), ("variance", squares / count - mean * mean)] {
        let found = number(&document["values"][name], "value").to_f64();
        assert_abs_diff_eq!(found, truth, epsilon = 1e-3);
    }
    let table = document["probabilities"].as_array().unwrap().iter();
    let total: f64 = table.map(|row| row["probability"].as_f64().unwrap()).sum();
    assert_abs_diff_eq!(total, 1.0, epsilon = 1e-3);
}

#[test]
fn every_format_says_that_the_laws_are_asymptotic() {
    for format in ["text", "json", "csv", "latex"] {
        let ran = run(&format!(
            "distribution --max 1e100 --cost log --digits 5 --format {format}"
        ));
        assert_eq!(ran.code, Some(0));
        assert!(ran.stdout.contains("density"));
        let said = if format == "csv" {
            ran.stderr
        } else {
            ran.stdout
        };
        assert!(said.contains("asymptotic in N"), "{format}");
    }
}

#[test]
fn tails_come_in_pairs() {
    let table = rows(&stdout(
        "distribution --max 2^2048 --tail 1250 --tail 1100 --digits 5 --format csv",
    ));
    let chance = |row: usize, column: usize| table[row][column].parse::<f64>().unwrap();
    assert_abs_diff_eq!(chance(0, 1), 0.022, epsilon = 0.001);
    assert_abs_diff_eq!(chance(1, 2), 0.0, epsilon = 0.001);
    assert_abs_diff_eq!(chance(0, 1) + chance(0, 2), 1.0, epsilon = 0.001);
}

#[test]
fn a_wrong_closed_form_fails_the_check() {
    let ran = run("check --digits 12 --format csv --claim 'Entropy_Standard = pi^2/(7*ln(2))'");
    assert_eq!(ran.code, Some(1));
    let failed = rows(&ran.stdout)
        .into_iter()
        .filter(|row| row[1] == "failed");
    let names: Vec<_> = failed.map(|mut row| row.swap_remove(0)).collect();
    assert_eq!(names, ["entropy_standard"]);
}
