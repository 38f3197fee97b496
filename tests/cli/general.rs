//! General systems, against an independent dense solver and against publications.

use crate::{assert_holds, data, json, published, rows, run, stdout};
use std::collections::BTreeMap;

#[test]
fn every_reference_value_is_proved() {
    let mut results = BTreeMap::new();
    for row in [data("general.csv"), data("ordinary.csv")].concat() {
        let digits = (row[2].len() as i32 - 6).min(20);
        let result = results
            .entry(row[0].clone())
            .or_insert_with(|| json(&format!("{} --digits {digits}", row[0])));
        let entry = &result["values"][&row[1]];
        assert_holds(entry, [&row[2], "0"], digits);
        assert_eq!(entry["proved"], true, "{row:?}");
    }
}

#[test]
fn every_zero_of_each_box_is_found() {
    for rows in data("zeros.csv").chunk_by(|a, b| a[0] == b[0]) {
        // The count on the boxes of the standard system takes a minute; `scripts/compare zeros` proves it.
        let proof = rows[0][0].contains("--system");
        let line = format!(
            "{} --digits 25 {}",
            rows[0][0],
            if proof { "" } else { "--no-proof" }
        );
        let values = &json(&line)["values"];
        assert_eq!(values["count"]["value"], rows.len().to_string());
        assert_eq!(values["count"]["proved"], proof);
        for (k, row) in (1..).zip(rows) {
            assert_holds(&values[format!("s_{k}")], [&row[1], &row[2]], 25);
            assert_eq!(values[format!("s_{k}")]["proved"], proof);
        }
    }
}

#[test]
fn lanfords_map_has_its_published_constants_and_needs_no_note() {
    let result = json("constants entropy delta2_hat --system examples/systems/lanford.toml -d 20");
    assert_holds(
        &result["values"]["entropy"],
        [&published("lanford_lyapunov"), "0"],
        20,
    );
    let notes = result["notes"].to_string();
    assert!(
        !notes.contains("overlap") && !notes.contains("do not tile"),
        "{notes}"
    );
}

/// These weights make the digits Bernoulli(1/4, 3/4), whose entropy is not log 2.
#[test]
fn weights_are_noted_where_they_change_a_meaning() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("bernoulli.toml");
    let branch = |map, weight| format!("[[branch]]\nmap = '{map}'\nweight = '{weight}'\n");
    let branches = branch("x/2", "1/2") + &branch("(x + 1)/2", "3/2");
    std::fs::write(&path, format!("format = 2\ninterval = [0, 1]\n{branches}")).unwrap();
    for command in ["constants entropy mu", "eigenfunction --invariant --at 0"] {
        let result = json(&format!("{command} -d 8 --system {}", path.display()));
        assert!(result["notes"].to_string().contains("have weights"));
    }
}

/// The weights make the first digit come with probability 1/3, and on the map's own orbits it is 1/2.
#[test]
fn a_statistic_names_its_measure_unless_that_is_the_maps_own() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("weighted.toml");
    let branches = "[{map = 'x/2', weight = 'p'}, {map = '(x + 1)/2', weight = '2 - p'}]";
    std::fs::write(
        &path,
        format!("interval = [0, 1]\nbranch = {branches}\n[let]\np = '2/3'"),
    )
    .unwrap();
    let options = format!("--cost digit:1 -d 10 --system '{}'", path.display());
    let mean = &json(&format!("cumulants --real {options}"))["values"]["kappa_1_slope"];
    assert_holds(mean, ["0.33333333333333", "0"], 10);
    for (line, name, measure) in [
        ("cumulants --real", "kappa_1_slope", "Gibbs"),
        (
            "cumulants --real --moments --order 1",
            "moment_1_0",
            "paths",
        ),
        (
            "covariance --with log --real",
            "covariance_constant",
            "paths",
        ),
        ("covariance --with log", "covariance_slope", "Gibbs"),
        ("constants eta_hat", "eta_hat", "paths"),
        ("constants mu_hat", "mu_hat", "Gibbs"),
    ] {
        let result = json(&format!("{line} {options}"));
        let label = result["values"][name]["measure"].as_str().expect(line);
        let text = stdout(&format!("{line} {options}"));
        assert!(label.contains(measure) && text.contains(&format!("proved, for {label}")));
        assert!(!text.contains("real trajectory"), "{text}");
        assert_eq!(
            json(&format!("{line} -d 5"))["values"][name].get("measure"),
            None
        );
    }
}

#[test]
fn a_gap_that_shows_in_the_printed_digits_is_no_tiling() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("gap.toml");
    let branches = "[{map = 'x/2*(1-pi*1e-40)'}, {map = '(x + 1)/2'}]";
    std::fs::write(&path, format!("interval = [0, 1]\nbranch = {branches}")).unwrap();
    let text = stdout(&format!(
        "constants entropy -d 60 --system '{}'",
        path.display()
    ));
    assert!(
        text.lines()
            .nth(1)
            .unwrap()
            .ends_with("as its Lyapunov exponent"),
        "{text}"
    );
}

/// The states of the reflections are |x| ≤ tan 15° and 1 ≤ |x| ≤ tan 75°. Rosen's ends at 1/√2.
#[test]
fn the_default_points_of_an_eigenfunction_lie_in_the_states() {
    let points = |file: &str| -> Vec<f64> {
        let result = json(&format!(
            "eigenfunction -d 5 --system examples/systems/{file}.toml"
        ));
        let names = result["values"].as_object().unwrap().keys();
        let exact = names.map(|name| name[2..name.len() - 1].parse::<ruelle::Exact>().unwrap());
        exact.map(|x| x.re().to_f64()).collect()
    };
    let all = points("three-reflections");
    let inside = [-3.74..=-1.0, -0.27..=0.27, 1.0..=3.74];
    let counts = inside.map(|state| all.iter().filter(|x| state.contains(*x)).count());
    assert!(counts.iter().all(|&count| count >= 3) && counts.iter().sum::<usize>() == all.len());
    assert!(points("rosen-4").len() >= 4);
}

fn cantor(directory: &tempfile::TempDir) -> String {
    let path = directory.path().join("cantor.toml");
    let text = "format = 2\ninterval = [0, 1]\n[let]\nk = 2\nr = \"2^-k\"\n[[branch]]\nmap = \"r x\"\n[[branch]]\nmap = \"1 - r x\"";
    std::fs::write(&path, text).unwrap();
    format!("--system '{}' --digits 12", path.display())
}

/// Two branches of ratio 2^−k have the dimension 1/k.
#[test]
fn a_name_is_set_and_swept() {
    let directory = tempfile::tempdir().unwrap();
    let file = cantor(&directory);
    let result = json(&format!("dimension {file} --set k=sqrt(2)"));
    assert_holds(
        &result["values"]["dimension"],
        ["0.70710678118654752440", "0"],
        12,
    );
    let table = rows(&stdout(&format!("sweep dimension {file} --set k=0..4:3")));
    let columns = |k: usize| Vec::from_iter(table.iter().map(|row| row[k].as_str()));
    assert_eq!(columns(11), ["0", "2", "4"]);
    assert_eq!(columns(7), ["refused", "proved", "proved"]);
    assert_eq!(columns(4)[1..], ["0.500000000000", "0.250000000000"]);
}

#[test]
fn what_makes_no_sense_is_refused_with_its_cause() {
    let directory = tempfile::tempdir().unwrap();
    let (file, julia) = (cantor(&directory), "--system examples/systems/julia.toml");
    for (line, cause) in [
        (format!("dimension {file} --set q=1"), "unknown name `q`"),
        (
            format!("sweep dimension {file} --set q=1..2"),
            "unknown name `q`",
        ),
        (format!("dimension {file} --set k=2..3"), "only `sweep`"),
        (format!("dimension {file} --set k"), "a name and a value"),
        ("dimension --set k=2".into(), "needs a system file"),
        ("dimension --forbid '1 x'".into(), "not a quotient"),
        (
            format!("dimension --forbid '{}'", "1 ".repeat(65)),
            "length of a word",
        ),
        ("constants --cost m^2".into(), "moderate"),
        (format!("census --max 10 {julia}"), "algorithm on integers"),
        (format!("dimension {julia} --method series"), "collocation"),
    ] {
        let ran = run(&line);
        assert!(
            ran.code == Some(2) && ran.stderr.contains(cause),
            "{line}: {}",
            ran.stderr
        );
    }
}

/// The dimension is the first zero, and has no other to its right.
#[test]
fn resonances_of_a_reflection_group_are_plotted() {
    let system = "--system examples/systems/three-reflections.toml";
    let count = |re: &str, im: &str| {
        let svg = stdout(&format!("plot zeros {system} --re {re} --im {im}"));
        let count = svg
            .lines()
            .find_map(|line| line.strip_prefix("zeros found: "));
        count.unwrap().parse::<usize>().unwrap()
    };
    assert_eq!(count("0.29..0.3", "-0.1..0.1"), 1);
    assert_eq!(count("0.3..0.5", "95..100"), 0);
}

#[test]
fn a_constant_that_the_system_redefines_is_ambiguous() {
    let directory = tempfile::tempdir().unwrap();
    let file = |value: &str| {
        let path = directory.path().join("system.toml");
        let text = format!("interval = [0, 1]\n[let]\nphi = '{value}'\n[[branch]]\nmap = 'x/phi'");
        std::fs::write(&path, text).unwrap();
        format!("--system '{}'", path.display())
    };
    let (own, map) = (file("3"), "--map 'e x mod 1' --set e=3");
    for line in [
        format!("eigenvalue {own} --w 1 --cost phi"),
        format!("eigenvalue {own} --s 2phi"),
        format!("sweep lambda {own} --s 1..phi:3"),
        format!("integrate 'e x' {map}"),
        format!("escape {map} --hole 0..1/e"),
    ] {
        let ran = run(&line);
        assert!(
            ran.code == Some(2) && ran.stderr.contains("built-in constant"),
            "{line}: {}",
            ran.stderr
        );
    }
    // An exponent is no constant, and neither does the usual value make a name ambiguous.
    let lambda =
        |line: String| json(&format!("eigenvalue {line} -d 6"))["values"]["lambda"].clone();
    assert_holds(&lambda(format!("{map} --s 20e-1")), ["0.333333333", "0"], 6);
    let golden = file("(1 + sqrt(5))/2");
    assert_holds(&lambda(format!("{golden} --w 'log(phi)'")), ["1", "0"], 6);
}
