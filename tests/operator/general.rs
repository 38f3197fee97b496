//! Branches, costs and alphabets that are formulas, against closed forms and against the exact
//! Möbius operator.

use crate::large::assert_same;
use ruelle::rug::{Float, float::Constant::Pi, ops::Pow};
use ruelle::{
    Algorithm, Cancellation, Census, Constant, Cost, Error, Lattice, Pairs, System, Transfer, Value,
};
use std::sync::Mutex;

pub fn float(x: u32) -> Float {
    Float::with_val(200, x)
}

#[track_caller]
pub fn assert_holds(value: &Value, truth: &Float) {
    assert!(value.is_proved(), "{value} is not proved");
    assert!(
        (value.to_float() - truth).abs() <= value.error() + 1e-50,
        "{value} is not {truth:.30}"
    );
}

fn transfer(system: System, cost: &str) -> Transfer {
    Transfer::new(system, cost.parse().unwrap())
}

fn only(quotients: &str) -> System {
    System::standard()
        .restrict(&quotients.parse().unwrap())
        .unwrap()
}

fn lueroth() -> System {
    System::builder(0, 1)
        .family("1/(m+1) + x/(m (m+1))", 1, 1)
        .build()
        .unwrap()
}

/// Σ (m (m + 1))^−s is 1 at s = 1, π²/3 − 3 at s = 2, and 10 − π² at s = 3.
#[test]
fn lueroths_eigenvalue_is_the_sum_of_its_slopes() {
    let (h, square) = (
        transfer(lueroth(), "steps"),
        Float::with_val(200, Pi).square(),
    );
    for (s, truth) in [
        (1, float(1)),
        (2, square.clone() / 3u32 - 3u32),
        (3, 10u32 - square),
    ] {
        assert_holds(&h.eigenvalue(s, 0, 20).unwrap(), &truth);
    }
    assert_holds(&h.dimension(15).unwrap(), &float(1));
    assert!(matches!(h.eigenvalue("1/2", 0, 5), Err(Error::Diverges(_))));
}

#[test]
fn rosens_entropy() {
    let builder = System::graph_builder()
        .define("l", "2 cos(pi/4)")
        .state("all", "0", "l/2");
    let system = builder
        .family("1/(l m + x)", 1, 1)
        .family("1/(l m - x)", 2, 1)
        .build()
        .unwrap();
    let truth = Float::with_val(200, Pi).square() / (float(2).sqrt() + 1u32).ln() / 4u32;
    assert_holds(
        &transfer(system, "steps")
            .constant(Constant::Entropy, 15)
            .unwrap(),
        &truth,
    );
}

/// At s = 0 the constants are eigenfunctions, so that λ = Σ m^w.
#[test]
fn each_alphabet_gives_its_dirichlet_series() {
    // The prime zeta function at 2 is from Merrifield (1881).
    let primes = Float::with_val(
        200,
        Float::parse("0.452247420041065498506543364832247934173231343").unwrap(),
    );
    let zeta = |s: u32| float(s).zeta();
    let run = (1..=20_000)
        .map(|m| float(m).pow(-2))
        .fold(float(0), |sum, term| sum + term);
    for (quotients, truth) in [
        ("primes", primes.clone()),
        ("1,2,4..5,primes", primes + 1.0625),
        ("m^3", zeta(6)),
        ("3^m", float(1) / 8u32),
        ("1..20000", run),
    ] {
        let lambda = transfer(only(quotients), "log")
            .eigenvalue(0, -2, 15)
            .unwrap();
        assert!(
            lambda.is_proved() && (lambda.to_float() - truth).abs() <= lambda.error() + 1e-40,
            "{quotients}"
        );
    }
    let odd = System::odd().restrict(&"m^2".parse().unwrap()).unwrap();
    assert_holds(
        &transfer(odd, "log").eigenvalue(0, -1, 15).unwrap(),
        &(zeta(2) * 1.5 - 1u32),
    );
}

/// Each formula is a named cost in disguise, or differs from one by a coboundary.
#[test]
fn a_formula_gives_what_the_same_named_cost_gives() {
    for (formula, named, s, w) in [
        ("log(m^2)/2 + bits", "log + bits", "1.4+i", "0.1"),
        ("log2((m+1)^2 - 2m - 1) log(2)", "2*log", "2", "1/3-0.2i"),
        (
            "(m mod 2) + cos(pi m/2)^2 + digit:30",
            "steps + digit:30",
            "0.8",
            "1",
        ),
    ] {
        let jet = |cost| {
            transfer(System::standard(), cost)
                .eigenvalue_derivatives(s, w, 1, 10)
                .unwrap()
        };
        for ((.., formula), (.., named)) in jet(formula).iter().zip(jet(named).iter()) {
            assert!(formula.is_proved());
            assert_same(formula, named);
        }
    }
    // The cost −2 ln x is −ln |h′|, so that w moves s.
    let moved = transfer(System::standard(), "-2 log(x)")
        .eigenvalue("3/2", "1/2", 15)
        .unwrap();
    assert_holds(&moved, &float(1));
    let eta = |cost| {
        transfer(System::centered(), cost)
            .constant(Constant::Eta(Pairs::Coprime), 8)
            .unwrap()
    };
    assert_same(&eta("log(m^3)/3"), &eta("log"));
}

#[test]
fn a_cost_of_the_point_has_its_mean_under_the_gauss_density() {
    let mean = transfer(System::standard(), "x")
        .constant(Constant::MuHat, 15)
        .unwrap();
    assert_holds(&mean, &(float(2).ln().recip() - 1u32));
}

/// y = x² conjugates these branches to y/4 and (y + 12)/4, and conjugacy keeps the spectrum.
#[test]
fn analytic_branches_and_weights() {
    let builder = || System::builder(1, 2).branch("sqrt((x^2 + 3)/4)");
    let h = transfer(
        builder().branch("sqrt((x^2 + 12)/4)").build().unwrap(),
        "steps",
    );
    assert_holds(&h.dimension(20).unwrap(), &(float(1) / 2u32));
    for (pair, k) in h.spectrum(1, 0, 3, 12).unwrap().iter().zip(0u32..) {
        assert_holds(pair.value(), &(float(1) >> (1 + 2 * k)));
    }
    // One branch has the eigenvalue weight · slope^s at its fixed point.
    let weighted = builder().weight("3 + x").build().unwrap();
    assert_holds(
        &transfer(weighted, "steps").eigenvalue(2, 0, 15).unwrap(),
        &(float(1) / 4u32),
    );
}

#[test]
fn a_cost_that_cannot_be_summed_is_refused_by_name() {
    for (cost, cause) in [
        ("sqrt(m)", "moderate"),
        ("2^m", "moderate"),
        ("log(m)^2", "moderate"),
        ("1/sqrt(m)", "analytic in 1/m"),
        ("sin(m)", "analytic in 1/m"),
    ] {
        let error = transfer(System::standard(), cost)
            .eigenvalue(2, 0, 5)
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{cost}: {error}");
    }
    let growing = transfer(System::standard(), "m").eigenvalue(2, "0.1", 5);
    assert!(matches!(growing, Err(Error::Diverges(_))), "{growing:?}");
    let any = transfer(only("1..3"), "2^m").eigenvalue(0, 1, 15).unwrap();
    assert_holds(&any, &(float(2).exp() + float(4).exp() + float(8).exp()));
}

#[test]
fn a_census_takes_formulas_and_assumes_no_lattice() {
    let lattice = |cost: &str| cost.parse::<Cost>().unwrap().lattice(&System::standard());
    assert_eq!(lattice("m mod 2").span(), Some(1.into()));
    assert_eq!(lattice("1/m"), Lattice::Unknown);
    for (cost, price) in [
        ("m mod 3", (|m| f64::from(m % 3)) as fn(u32) -> f64),
        ("1/m", |m| 1.0 / f64::from(m)),
    ] {
        let mut total = 0.0;
        for (mut u, mut v) in (2..=40).flat_map(|v| (1..v).map(move |u| (u, v))) {
            while u > 0 {
                total += price(v / u);
                (u, v) = (v % u, u);
            }
        }
        let census =
            Census::new(Algorithm::Standard, &cost.parse().unwrap(), 40, Pairs::All).unwrap();
        approx::assert_relative_eq!(
            census.sum(15).unwrap().to_f64(),
            total,
            max_relative = 1e-12
        );
    }
    assert!(Census::new(Algorithm::Standard, &"x".parse().unwrap(), 40, Pairs::All).is_err());
}

/// With the slopes p and q, σ solves p^σ + q^σ = e^−w, so μ = −2/(p^σ ln p + q^σ ln q).
#[test]
fn a_gap_too_small_to_show_still_moves_the_root() {
    let builder = System::builder(0, 1).branch("log(exp(x))/4");
    let h = transfer(
        builder.branch("1/4 + x (3/4 - 2^-150)").build().unwrap(),
        "steps",
    );
    let slopes = [float(1) / 4u32, float(3) / 4u32 - (float(1) >> 150u32)];
    let sum = |s: &Float, k: u32| {
        slopes.iter().fold(float(0), |sum, p| {
            sum + p.clone().pow(s) * p.clone().ln().pow(k)
        })
    };
    let sigma = (0..2).fold(float(1), |s, _| {
        s.clone() - (sum(&s, 0) - 1u32) / sum(&s, 1)
    });
    assert_holds(
        &h.constant(Constant::Mu, 30).unwrap(),
        &(-2 / sum(&sigma, 1)),
    );
    let refusal = h.constant(Constant::Mu, 48).unwrap_err().to_string();
    assert!(refusal.contains("exp(-7.01e-46)"), "{refusal}");
}

#[test]
fn an_overlap_among_late_members_gives_no_dimension_above_one() {
    let builder = System::builder(0, 1).family("1/(m + log(exp(x)))", 1, 1);
    let h = transfer(builder.branch("1/(100 + x)").build().unwrap(), "steps");
    assert!(matches!(h.dimension(8), Err(Error::Hypothesis(_))));
}

/// Each of these passes for 48 members, or for 90 digits.
#[test]
fn a_hidden_overlap_gives_no_proved_dimension() {
    let evens = || System::builder(0, 1).family("1/(m + log(exp(x)))", 2, 2);
    let root = |k: u32| format!("x/sqrt(9.5) + 1/sqrt(9.5) - 1e-{k}");
    for builder in [
        evens().branch("1/(1000 + x)"),
        evens().family("1/(m + x)", 1002, 6),
        evens().family("1/(m + x + 1 - m/1e120/(1 + m/1e120))", 2, 2),
        System::builder(0, 1).family("1/(m + x (1/2 + 1/(1 + (m - 300)^2/9)))", 1, 1),
        (System::builder(0, 1).branch("x/sqrt(9.5)")).branch(&root(200)),
    ] {
        let name = format!("{builder:?}");
        assert!(builder.build().unwrap().caveat().is_some(), "{name}");
    }
    let h = transfer(evens().branch("1/(1000 + x)").build().unwrap(), "steps");
    assert!(!h.dimension(8).unwrap().is_proved() && h.sigma(0, 8).unwrap().is_proved());
}

#[test]
fn images_that_touch_are_proved_not_to_overlap() {
    let on = |lo: &str, hi: &str| System::graph_builder().state("only", lo, hi);
    let rosen = |l: &str| {
        let builder = System::graph_builder().define("l", l).state("", "0", "l/2");
        (builder.family("1/(l m + x)", 2, 1)).family("1/(l m - x)", 2, 1)
    };
    for builder in [
        rosen("2 cos(pi/5)"),
        rosen("pi/2"),
        on("0", "1").family("sin(1/(pi m + x))/3", 1000, 3),
        on("0", "1").family("log2(1 + 1/(m + 2^x - 1))", 2, 1),
        on("0", "1").family("1/sqrt(3 m^2 + x)", 1, 1),
        on("-1", "1")
            .family("-1/(pi m + x)", 1, 1)
            .family("1/(pi m - x)", 1, 1),
        on("0", "pi").branch("x/2").branch("(x + pi)/2"),
        on("0", "1").family("1/3 + 1/(3 (m + x)^2)", 1, 1),
        on("0", "1").family("log(1 + 1/(m + x))", 1, 1),
        on("0", "1").family("1/(m + 1/2 + (-1)^m (x - 1/2))", 2, 1),
        on("0", "1")
            .branch("1 - sqrt(1 - x/2)")
            .branch("1 - (1 - x)/sqrt(2)"),
    ] {
        let name = format!("{builder:?}");
        assert_eq!(builder.build().unwrap().caveat(), None, "{name}");
    }
    // The slopes 1/2 and 1/6 of Lüroth's first two branches give 2^−s + 6^−s = 1.
    let two = lueroth().restrict(&"1,2".parse().unwrap()).unwrap();
    let dimension = transfer(two, "steps").dimension(20).unwrap();
    let s = -dimension.to_float();
    let sum = float(2).pow(&s) + float(6).pow(&s);
    assert!(dimension.is_proved() && (sum - 1u32).abs() < 1e-19);
}

#[test]
fn an_overlap_goes_with_the_branch_that_is_left_out() {
    let builder = System::builder(0, 1).branch("x/pi").branch("1 - x/pi");
    let whole = builder.branch("x/2 + 1/10").build().unwrap();
    let part = whole.restrict(&"1,2".parse().unwrap()).unwrap();
    assert!(matches!(
        transfer(whole, "steps").dimension(8),
        Err(Error::Hypothesis(_))
    ));
    let truth = float(2).ln() / Float::with_val(200, Pi).ln();
    assert_holds(&transfer(part, "steps").dimension(20).unwrap(), &truth);
}

/// The first attempts have too few bits, and fill their Krylov spaces of 200 dimensions with noise.
#[test]
fn a_search_in_noise_comes_to_an_end() {
    let builder = System::builder(0, 1).branch("(sqrt(2 + x) - sqrt(2))/pi");
    let h = transfer(builder.branch("1 - sin(x)/3").build().unwrap(), "log/3").without_proof();
    let (switch, counts) = (Cancellation::new(), Mutex::new((0, 0, String::new())));
    let h = h.with_threads(1).unwrap().with_cancellation(switch.clone());
    let h = h.with_progress(move |progress| {
        let (builds, steps, stage) = &mut *counts.lock().unwrap();
        let is_new = std::mem::replace(stage, progress.stage().into()) != *stage;
        *builds += u32::from(is_new && stage == "building the operator");
        *steps = if is_new { 0 } else { *steps + 1 };
        assert!(*steps < 1200, "five solves take no more");
        if *builds == 3 {
            switch.cancel();
        }
    });
    let outcome = h.eigenvalue_derivatives("70.5 - i", 0, 2, 1);
    assert!(matches!(outcome, Ok(_) | Err(Error::Cancelled)));
}

/// Σ (p (p + 1))^−s over the primes, where s has no exact binary form.
#[test]
fn primes_at_a_rounded_point() {
    let h = transfer(
        lueroth().restrict(&"primes".parse().unwrap()).unwrap(),
        "steps",
    );
    let primes = std::iter::successors(Some(ruelle::rug::Integer::from(2)), |p| {
        Some(p.clone().next_prime())
    });
    let term =
        |p: ruelle::rug::Integer| (float(1) * &p * (p.clone() + 1u32)).pow(float(71) / -10i32);
    let truth = primes.take(2000).map(term).fold(float(0), |sum, x| sum + x);
    assert_holds(&h.eigenvalue("7.1", 0, 40).unwrap(), &truth);
}

/// Σ (p (p + 1))^−s = Σ_k C(−s, k) P(2s + k), with the prime zeta function P of mpmath.
#[test]
fn primes_at_a_complex_point_near_the_edge() {
    let h = transfer(
        lueroth().restrict(&"primes".parse().unwrap()).unwrap(),
        "steps",
    );
    let value = h.eigenvalue("0.51+1i", 0, 25).unwrap();
    let truth = [
        "-0.40571038911332295920261104003440801",
        "-0.35585083620450698854068808138859166",
    ];
    let [re, im] = truth.map(crate::data::parse);
    assert!(value.is_proved());
    crate::data::assert_within(&value, (re, im), &crate::data::parse("1e-32"));
}

/// Σ (m + 1000)/(m (m + 1))² = 2 − π²/6 + 1000 (π²/3 − 3).
#[test]
fn a_cost_may_have_a_singularity_at_a_large_negative_quotient() {
    let square = Float::with_val(200, Pi).square();
    let truth = 2u32 - square.clone() / 6u32 + (square / 3u32 - 3u32) * 1000u32;
    let h = transfer(lueroth(), "log(m + 1000)");
    assert_holds(&h.eigenvalue(2, 1, 10).unwrap(), &truth);
}

/// On Lüroth's system, λ(1, w) = Σ exp(w c(m))/(m (m + 1)) is added up term by term here.
#[test]
fn a_long_finite_range_takes_a_cost_that_grows_fast() {
    let range = |text: &str| lueroth().restrict(&text.parse().unwrap()).unwrap();
    let h = transfer(range("3..30000"), "m + log(m) - (m mod 2) sqrt(m)");
    let term = |m: u32| {
        let cost = float(m) + float(m).ln() - float(m).sqrt() * (m % 2);
        (cost / 8192u32).exp() / m / (m + 1)
    };
    let truth = (3..=30_000).map(term).fold(float(0), |sum, x| sum + x);
    assert_holds(&h.eigenvalue(1, "1/8192", 12).unwrap(), &truth);

    // Σ m/(m (m + 1)) up to a million is ψ(1000002) − ψ(2).
    let jet = transfer(range("1..1000000"), "m").eigenvalue_derivatives(1, 0, 1, 8);
    let truth = float(1_000_002).digamma() - float(2).digamma();
    assert_holds(jet.unwrap().get(0, 1).unwrap(), &truth);
}

/// Conjugates of affine branches, whose dimension is the root of Σ slope^s = 1. The first has an eigenfunction whose
/// largest coefficient is negative, and the second a best atlas on which its bounds fail.
#[test]
fn steep_conjugates_have_the_dimension_of_their_slopes() {
    let mobius = ["(41 x/(1 + 40 x))", "Y/(41 - 40 Y)"];
    let tangent = [
        "(atan(sqrt(200) x)/atan(sqrt(200)))",
        "tan(atan(sqrt(200)) Y)/sqrt(200)",
    ];
    for ([there, back], slopes) in [(mobius, &[29, 16, 881][..]), (tangent, &[723, 50, 86])] {
        let gap = (1000 - slopes.iter().sum::<u32>()) / (slopes.len() as u32 + 1);
        let (mut builder, mut start) = (System::builder(0, 1), gap);
        for slope in slopes {
            builder =
                builder.branch(&back.replace('Y', &format!("(({start} + {slope} {there})/1000)")));
            start += slope + gap;
        }
        let dimension = transfer(builder.build().unwrap(), "steps")
            .dimension(15)
            .unwrap();
        let terms = slopes
            .iter()
            .map(|&slope| (f64::from(slope) / 1000.0).powf(dimension.to_f64()));
        assert!(dimension.is_proved() && (terms.sum::<f64>() - 1.0).abs() < 1e-14);
    }
}
