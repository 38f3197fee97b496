//! Systems in the plane, against closed forms, systems on the line and plain sums in doubles.

use crate::data::*;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ruelle::{Cost, SystemFile, Transfer};
use std::f64::consts::TAU;

const UNIT_DISC: &str = "disc = { centre = 0, radius = 1 }";
const HALF_DISC: &str = "disc = { centre = '1/2', radius = '1/2' }";

/// The file with that first line and a branch for each map. A map of m is a family from m = 1.
fn text(top: &str, maps: &[impl AsRef<str>]) -> String {
    let table = |map: &str| match map.contains('m') {
        true => format!("[[family]]\nmap = '{map}'\nfirst = 1\n"),
        false => format!("[[branch]]\nmap = '{map}'\n"),
    };
    let tables = String::from_iter(maps.iter().map(|map| table(map.as_ref())));
    format!("{top}\n{tables}")
}

fn read(text: &str) -> Transfer {
    let file: SystemFile = text.parse().unwrap();
    Transfer::new(file.system().clone(), Cost::steps())
}

fn draws(few: u64) -> impl Iterator<Item = ChaCha8Rng> {
    let count = std::env::var("RUELLE_DRAWS").map_or(few, |count| count.parse().unwrap());
    (0..count).map(ChaCha8Rng::seed_from_u64)
}

/// Möbius maps, a family or formulas, by turns. Some are written in conj(z), which is z on the line.
#[test]
fn a_real_system_has_the_same_dimension_on_a_disc() {
    for (k, mut random) in draws(6).enumerate() {
        let (a, b) = (random.random_range(1..5), random.random_range(5..9));
        let maps = match k % 3 {
            0 => [format!("1/({a} + X)"), format!("1/({b} + X)")],
            1 => [format!("1/({a} + X)"), format!("1/({a} m + {b} + X)")],
            _ => [format!("(X + X^2/{b})/4"), format!("1 - sin(X)/({a} + 2)")],
        };
        let variable = ["z", "conj(z)"][k / 3 % 2];
        let on_disc = [maps[0].replace('X', variable), maps[1].replace('X', "z")];
        let on_line = maps.map(|map| map.replace('X', "x"));
        let [plane, line] = [
            text(HALF_DISC, &on_disc),
            text("interval = [0, 1]", &on_line),
        ]
        .map(|file| read(&file).dimension(15).unwrap());
        assert!(plane.is_proved(), "{on_disc:?}");
        assert_agree(&plane, &line);
    }
}

#[test]
fn the_gauss_map_on_a_disc_has_its_eigenvalues() {
    let h = read(&text(HALF_DISC, &["1/(m + z)"]));
    assert_equals(&h.dimension(15).unwrap(), float(1));
    assert_matches(&h.eigenvalue(2, 0, 15).unwrap(), &published("vallee"));
}

#[test]
fn a_large_s_gives_the_eigenvalue_of_the_line() {
    let plane = transfer("gaussian:1,2", "steps")
        .eigenvalue(15, 0, 8)
        .unwrap();
    assert!(plane.is_proved());
    assert_agree(&plane, &restricted("1,2").eigenvalue(15, 0, 12).unwrap());
}

/// The ratio of two consecutive sums of |(fⁿ)′|^−s over the preimages of a fixed point, by Aitken's extrapolation.
fn ratio_of_preimages(c: Complex64, s: f64) -> f64 {
    let (mut points, mut sums) = (vec![(0.5 + (0.25 - c).sqrt(), 1.0)], Vec::new());
    for _ in 0..19 {
        let preimages = |&(z, weight): &(Complex64, f64)| {
            let root = (z - c).sqrt();
            [root, -root].map(|z| (z, weight * (2.0 * root.norm()).powf(-s)))
        };
        points = points.iter().flat_map(preimages).collect();
        sums.push(points.iter().map(|point| point.1).sum::<f64>());
    }
    let [a, b, c] = [16, 17, 18].map(|n| sums[n] / sums[n - 1]);
    match (c - b).abs() < 1e-10 {
        true => c,
        false => c - (c - b).powi(2) / (a - 2.0 * b + c),
    }
}

#[test]
fn the_eigenvalue_of_a_julia_set_is_the_growth_of_its_preimages() {
    for (k, mut random) in draws(4).enumerate() {
        let size = random.random_range([0.0..0.15, 1.5..4.0][k % 2].clone());
        // Near the negative axis, a c of that size may lie in the Mandelbrot set.
        let c = Complex64::from_polar(size, TAU * random.random_range(-0.4..0.4));
        let h = transfer(&format!("julia:{:.15}{:+.15}i", c.re, c.im), "steps");
        let lambda = h.eigenvalue("5/4", 0, 8).unwrap();
        let gap = complex(&lambda).real().to_f64() - ratio_of_preimages(c, 1.25);
        assert!(lambda.is_proved() && gap.abs() < 1e-6, "{c}: {gap}");
    }
}

#[test]
fn similarities_have_their_closed_forms() {
    let file = text(UNIT_DISC, &["(i z + 2)/3", "(conj(z) - 2)/3", "(z + 2i)/3"]);
    let h = read(&format!("{file}weight = '1/2'"));
    let ln3 = float(3).ln();
    assert_equals(&h.dimension(20).unwrap(), float(1));
    assert_equals(&h.escape(20).unwrap(), (float(18) / 5u32).ln());
    assert_equals(&h.sigma(1, 20).unwrap(), (float(2.5).ln() + 1) / &ln3);
    let pressure = float(2.5).ln() + ln3 * 40 + 1;
    assert_equals(&h.pressure(-40, 1, 20).unwrap(), pressure);
    assert_equals(
        &transfer("julia:0", "steps").dimension(8).unwrap(),
        float(1),
    );
}

/// The words without two b in a row grow like φⁿ.
#[test]
fn a_graph_of_discs_counts_its_paths() {
    let states = format!("[[state]]\nname = 'a'\n{UNIT_DISC}\n[[state]]\nname = 'b'\n{UNIT_DISC}");
    let edges = [("a", "a", "2"), ("b", "a", "2i"), ("a", "b", "0")];
    let edges = edges.map(|(from, to, shift)| {
        format!("\n[[branch]]\nfrom = '{from}'\nto = '{to}'\nmap = '(z + {shift})/3'")
    });
    let dimension = read(&(states + &edges.concat())).dimension(20).unwrap();
    assert!(dimension.is_proved());
    assert_equals(&dimension, golden().ln() / float(3).ln());
}

#[test]
fn a_root_is_a_proved_dimension_only_if_the_images_are_apart() {
    let is_proved = |maps: &[&str]| {
        read(&text(UNIT_DISC, maps))
            .dimension(8)
            .unwrap()
            .is_proved()
    };
    // The discs touch; they overlap around disjoint sets; the sets share a part; the maps are the same.
    assert!(is_proved(&["(z + 1)/2", "(z - 1)/2"]));
    assert!(is_proved(&["z/3", "(z + 1/10)/3"]));
    assert!(!is_proved(&["z/3", "(z + 1/3)/3", "(z + 1)/3"]));
    assert!(!is_proved(&["sin(z)/3", "sin(z)/3"]));
    let h = read(&text(UNIT_DISC, &["z/3", "z/3"]));
    assert!(!h.escape(8).unwrap().is_proved() && h.sigma(0, 8).unwrap().is_proved());
}

#[test]
fn a_branch_that_is_not_conformal_on_its_disc_is_refused_with_its_line() {
    for (map, cause) in [
        ("1/(9z - 3i)", "a pole"),
        ("z^2/3", "a critical point"),
        ("sqrt(z + 1/2)/3", "a branch cut"),
        ("z/2 + i", "outside its disc"),
        ("(z + conj(z))/5", "conj(z) alone"),
        ("z/m^2", "Möbius"),
    ] {
        let error = text(UNIT_DISC, &[map]).parse::<SystemFile>().unwrap_err();
        let message = error.to_string();
        assert!(
            message.contains(cause) && message.contains("line 3"),
            "{message}"
        );
    }
}

/// A constant of the file hides the golden ratio, in the cost as in the maps.
#[test]
fn a_cost_sees_the_real_constants_of_its_file() {
    let parse = |value: &str| {
        let top = format!("cost = 'phi'\n{UNIT_DISC}\n[let]\nphi = '{value}'");
        text(&top, &["(z + 2)/3", "(z - 2)/3"]).parse::<SystemFile>()
    };
    let file = parse("3").unwrap();
    let h = Transfer::new(file.system().clone(), file.cost().unwrap().clone());
    assert_equals(&h.pressure(0, 1, 15).unwrap(), float(2).ln() + 3);
    assert!(parse("3 + i").is_err_and(|error| error.to_string().contains("use real constants")));
}

/// The weights then vary so much over the disc that corrections in doubles lead astray.
#[test]
fn a_very_large_s_gives_the_eigenvalue_of_the_line() {
    let line = restricted("1,3").eigenvalue(20, 0, 15).unwrap();
    let plane = transfer("gaussian:1,3", "steps")
        .eigenvalue(20, 0, 15)
        .unwrap();
    assert!(plane.is_proved());
    crate::large::assert_same(&plane, &line);
}
