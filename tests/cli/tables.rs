//! Sweeps, spectra and plots.

use crate::{json, number, rows, run, stdout};

#[test]
fn a_sweep_has_exact_points_in_order() {
    let table = rows(&stdout("sweep --s 1/3..1:3 --w-imag 0..0.1:2 --digits 25"));
    let points: Vec<_> = table.iter().map(|row| row[9..].join(" ")).collect();
    let expected = ["1/3 0", "1/3 0.1i", "2/3 0", "2/3 0.1i", "1 0", "1 0.1i"];
    assert_eq!(points, expected);
    for row in &table[..2] {
        assert_eq!(row[4..8], ["", "", "", "diverges"]);
        assert!(row[8].contains("Re s > 1/2"));
    }
    let alone = &json("eigenvalue --s 2/3 --w 0.1i --digits 25")["values"]["lambda"];
    for (cell, key) in table[3][4..].iter().zip(["value", "imag", "error"]) {
        assert_eq!(alone[key], **cell);
    }
    assert_eq!(table[3][7], "proved");
}

#[test]
fn a_sweep_has_its_three_functions() {
    for (function, expected) in [
        ("lambda", "0.36788"),
        ("pressure", "-1.0000"),
        ("sigma", "0.69798"),
    ] {
        let document = json(&format!("sweep {function} --w -1..0:2 --digits 5"));
        assert_eq!(document["points"][0]["value"], expected);
    }
}

#[test]
fn the_double_tier_agrees_with_the_proved_one() {
    for function in ["lambda", "pressure"] {
        let line =
            format!("sweep {function} --s 1/4..7/4:3 --s-imag 0..2:2 --w -30..0:2 --digits 16");
        let [proved, double] = [line.clone(), line + " --double"].map(|line| json(&line));
        let [proved, double] = [&proved, &double].map(|sweep| sweep["points"].as_array().unwrap());
        for (proved, double) in proved.iter().zip(double) {
            let gap = |key| number(proved, key) - number(double, key);
            assert!(
                gap("value").hypot(&gap("imag")) <= number(double, "error"),
                "{double}"
            );
            let expected = proved["status"]
                .as_str()
                .unwrap()
                .replace("proved", "estimated");
            assert_eq!(double["status"], expected);
        }
    }
}

#[test]
fn the_double_tier_gives_way_where_rounding_would_spoil_it() {
    for (s, lambda) in [
        ("1/2+1e-12", "5.000000000e11"),
        ("1/2+1e-20", "5.000000000e19"),
    ] {
        assert_eq!(
            rows(&stdout(&format!("sweep --s {s} --double")))[0][4],
            lambda
        );
    }
}

#[test]
fn the_resolvent_is_bracketed() {
    let values = &json("resolvent --s 1+5i")["values"];
    assert!(number(&values["lower"], "value") <= number(&values["upper"], "value"));
    assert_eq!(values["upper"]["proved"], false);
}

#[test]
fn tied_eigenvalues_are_reported() {
    // At s = 0, affine branches have the eigenvalues Σ slopeⁿ: here 3, −1/3, 1/3, −1/27, …
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("tie.toml");
    let branches =
        ["x/3", "(2 - x)/3", "1 - x/3"].map(|map| format!("[[branch]]\nmap = \"{map}\"\n"));
    let text = format!("format = 1\ninterval = [0, 1]\n{}", branches.concat());
    std::fs::write(&path, text).unwrap();
    let line = format!(
        "spectrum --s 0 --count 3 --digits 5 --system '{}'",
        path.display()
    );
    let values = &json(&line)["values"];
    assert_eq!(values["lambda_1"].get("tied_ranks"), None);
    assert_eq!(values["lambda_2"]["tied_ranks"], serde_json::json!([2, 3]));
    assert_eq!(values["lambda_3"]["value"], "-0.33333");
    assert_eq!(stdout(&line).matches("Ranks 2 to 3").count(), 1);
}

#[test]
fn a_plot_has_a_gap_where_the_series_diverges() {
    let ran = run("plot pressure --s 0..2:9");
    assert_eq!(ran.code, Some(0));
    assert!(ran.stderr.contains("leaves out 3 of its 9 points"));
    assert!(ran.stdout.contains("Λ(s, w)") && !ran.stdout.contains("NaN"));
}

#[test]
fn flat_and_narrow_plots_are_drawn() {
    for line in [
        "plot pressure --w -1..1:3 --cost negative",
        "plot pressure --s 2..2+1e-40:3",
        "plot spectrum --count 1 --w 600",
        "plot spectrum --count 1 --w -600",
    ] {
        assert!(stdout(line).trim_end().ends_with("</svg>"), "{line}");
    }
}
