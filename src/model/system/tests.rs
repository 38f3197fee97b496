//! The built-in systems, and their parts.

use super::*;

#[test]
fn built_in_systems_meet_the_hypotheses() {
    for name in ["standard", "centered", "odd", "centered-dual", "odd-dual"] {
        let system: System = name.parse().unwrap();
        assert!(system.require_hypotheses().is_ok() && system.tiles());
        let [lo, hi] = system
            .ends()
            .map(|x| x.rational.to_f64() + x.root5.to_f64() * 5f64.sqrt());
        let [below, above] = system.interval().clone().map(|x| x.to_f64());
        assert!((0.0..2e-3).contains(&(lo - below)) && (0.0..2e-3).contains(&(above - hi)));
    }
}

#[test]
fn a_mistake_in_a_built_in_system_is_found() {
    let narrow = System::dual(Algorithm::Centered, -1, (21, 34));
    let part = narrow.restrict(&"2..5".parse().unwrap()).unwrap();
    for system in [&narrow, &part] {
        let h = crate::Transfer::new(system.clone(), crate::Cost::steps());
        let refusal = h.eigenvalue(1, 0, 5).unwrap_err().to_string();
        assert!(refusal.contains("leaves the interval"), "{refusal}");
    }
    assert!(!narrow.tiles() && !System::dual(Algorithm::Odd, -1, (34, 21)).tiles());
}

#[test]
fn restriction_keeps_each_digit_once() {
    for set in [
        "1,2",
        "2..",
        "3,6,..",
        "1,3..9,20..",
        "1..9,4,7,..",
        "1,3,..,9",
        "1..",
    ] {
        let quotients: Quotients = set.parse().unwrap();
        for whole in [System::standard(), System::centered(), System::odd_dual()] {
            let part = whole.restrict(&quotients).unwrap();
            for (m, sign) in (1..60).flat_map(|m| [(m, Sign::Plus), (m, Sign::Minus)]) {
                let digit = crate::Digit::new(m, sign);
                let count = |s: &System| {
                    s.branches().iter().filter(|b| b.digit == digit).count()
                        + s.families().iter().filter(|f| f.contains(&digit)).count()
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
    let family = built.unwrap().families()[0].clone();
    assert_eq!((family.limit, family.scale), (1.into(), (-3, 2).into()));
    assert_eq!(family.shift, Mobius::identity());
}

/// Against the members that a brute-force search finds.
#[test]
fn general_alphabets_keep_each_digit_once() {
    let is_prime = |m: u64| m > 1 && (2..m).all(|d| !m.is_multiple_of(d));
    let sets: [(&str, &dyn Fn(u64) -> bool); 4] = [
        ("1,7,20..40,primes", &|m| {
            m == 1 || (20..=40).contains(&m) || is_prime(m)
        }),
        ("2..10,m^2", &|m| m <= 10 || m.isqrt().pow(2) == m),
        ("3^m,2", &|m| m == 2 || (m > 1 && 3u64.pow(m.ilog(3)) == m)),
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
