//! The built-in systems, and their parts.

use super::*;
use crate::Sign;

fn check(system: &System) -> Result<()> {
    let (graph, state) = (system.graph(), &system.graph().states[0]);
    (graph.rules()).try_for_each(|rule| hypotheses::checked(rule, [state; 2]).map(drop))?;
    cycles::check_cycles(graph)
}

#[test]
fn built_in_systems_meet_the_hypotheses() {
    for name in ["standard", "centered", "odd", "centered-dual", "odd-dual"] {
        let system: System = name.parse().unwrap();
        assert!(check(&system).is_ok() && system.tiles());
        let [lo, hi] = system.graph().states[0]
            .ends
            .each_ref()
            .map(|x| x.ball(64).re().to_f64());
        let [below, above] = system.interval().clone().map(|x| x.to_f64());
        assert!((0.0..2e-3).contains(&(lo - below)) && (0.0..2e-3).contains(&(above - hi)));
    }
}

/// The proof works on the rational interval around the true one, which the branches must keep too.
#[test]
fn the_rational_intervals_of_the_duals_are_kept() {
    for system in [System::centered_dual(), System::odd_dual()] {
        let [lo, hi] = system.interval().each_ref().map(Into::into);
        let state = graph::State::new(String::new(), [lo, hi]).unwrap();
        let is_kept = |rule| hypotheses::checked(rule, [&state; 2]).is_ok();
        assert!(system.graph().rules().all(is_kept), "{system}");
    }
}

#[test]
fn restriction_keeps_each_digit_once() {
    for set in [
        "1,2",
        "2..",
        "3,6,..",
        "1..3,5..9,20..",
        "1..9,4,7,..",
        "3,5,..,9",
        "1..",
    ] {
        let quotients: Quotients = set.parse().unwrap();
        for whole in [System::standard(), System::centered(), System::odd_dual()] {
            let part = whole.restrict(&quotients).unwrap();
            for (m, sign) in (1..60).flat_map(|m| [(m, Sign::Plus), (m, Sign::Minus)]) {
                let digit = crate::Digit::new(m, sign);
                let count = |s: &System| {
                    let has =
                        |rule: &&Rule| rule.sign == sign && rule.quotients.contains(&m.into());
                    s.graph().rules().filter(has).count()
                };
                let wanted = usize::from(quotients.contains(&m.into())) * count(&whole);
                assert_eq!(count(&part), wanted, "{part} at {digit}");
            }
        }
    }
}

#[test]
fn a_family_is_found_however_it_is_written() {
    let built = System::builder(0, 1)
        .family("(m+x-1)/(m+x) - 1/(2m+2x)", 2, 1)
        .build();
    let BranchMap::Family(family) = built.unwrap().graph().rule_sets[0][0].map.clone() else {
        panic!("the family was left as a formula");
    };
    let [limit, scale] = [&family.limit, &family.scale].map(|x| x.as_rational().cloned());
    assert_eq!((limit, scale), (Some(1.into()), Some((-3, 2).into())));
    let seven = family.shift.at(&7.into());
    assert_eq!(seven.as_rational(), Some(&7.into()));
}

/// Against the members that a brute-force search finds.
#[test]
fn general_alphabets_keep_each_digit_once() {
    let is_prime = |m: u64| m > 1 && (2..m).all(|d| !m.is_multiple_of(d));
    let sets: [(&str, &dyn Fn(u64) -> bool); 4] = [
        ("7,9,20..40,primes", &|m| {
            m == 9 || (20..=40).contains(&m) || is_prime(m)
        }),
        ("2..10,m^2", &|m| m <= 10 || m.isqrt().pow(2) == m),
        ("3^m,5", &|m| m == 5 || (m > 1 && 3u64.pow(m.ilog(3)) == m)),
        ("5..100000", &|m| m >= 5),
    ];
    for (set, holds) in sets {
        for whole in [System::standard(), System::centered(), System::odd()] {
            let part = whole.restrict(&set.parse().unwrap()).unwrap();
            let count = |system: &System, m: u64| {
                let graph = system.graph();
                let members = graph
                    .rules()
                    .flat_map(|rule| rule.quotients.members().take(300));
                members.filter(|member| *member == m).count()
            };
            for m in 1..130 {
                assert_eq!(
                    count(&part, m),
                    usize::from(holds(m)) * count(&whole, m),
                    "{part} at {m}"
                );
            }
        }
    }
}
