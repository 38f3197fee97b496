//! Cumulants, moment polynomials and covariances.

use crate::{ALGORITHMS, assert_near, census, shares, transfer};
use ruelle::{Cost, Cumulant, Error, Pairs, System, Trajectories, Transfer};
use rug::{Float, Rational};

const MAX: u32 = 8000;

fn at_max(cumulant: &Cumulant) -> f64 {
    assert!(cumulant.slope().is_proved() && cumulant.constant().unwrap().is_proved());
    cumulant.slope().to_f64() * f64::from(MAX).ln() + cumulant.constant().unwrap().to_f64()
}

#[test]
fn third_cumulants_and_moments_match_the_census() {
    for (algorithm, cost) in ALGORITHMS
        .into_iter()
        .flat_map(|a| [(a, "steps"), (a, "bits")])
    {
        let shares = shares(&census(algorithm, cost, MAX, Pairs::Coprime));
        let moment = |centre: f64, k| {
            shares
                .iter()
                .map(|(x, p)| p * (x - centre).powi(k))
                .sum::<f64>()
        };
        let (h, what) = (transfer(algorithm, cost), format!("{algorithm} {cost}"));
        let third = &h.cumulants(3, Pairs::Coprime, 10).unwrap()[2];
        assert_near(at_max(third), moment(moment(0.0, 1), 3), 0.02, &what);
        let polynomial = h.moment_polynomial(3, Pairs::Coprime, 10).unwrap();
        let horner = |sum: f64, c: &ruelle::Value| sum * f64::from(MAX).ln() + c.to_f64();
        let cube = polynomial.iter().rev().fold(0.0, horner);
        assert_near(cube / moment(0.0, 3), 1.0, 2e-4, &what);
    }
}

#[test]
fn covariances_match_the_census() {
    for (algorithm, other) in [
        ("standard", "bits"),
        ("centered", "negative"),
        ("odd", "digit:1"),
    ] {
        let variance = |cost: &str| {
            let census = census(algorithm, cost, MAX, Pairs::Coprime);
            census.exact_variance().unwrap().to_f64()
        };
        let seen =
            (variance(&format!("steps+{other}")) - variance("steps") - variance(other)) / 2.0;
        let covariance =
            transfer(algorithm, "steps").covariance(&other.parse().unwrap(), Pairs::Coprime, 10);
        assert_near(at_max(&covariance.unwrap()), seen, 5e-3, algorithm);
    }
}

#[test]
fn the_covariance_of_a_cost_with_itself_is_its_variance() {
    let covariance = transfer("standard", "steps")
        .covariance(&Cost::steps(), Pairs::All, 20)
        .unwrap();
    assert_eq!(covariance.slope().to_string(), "0.51606240889999180682");
    assert_eq!(
        covariance.constant().unwrap().to_string(),
        "-0.099367277811370141807"
    );
}

/// With affine branches the digits are independent, and the count of one is binomial.
#[test]
fn independent_digits_have_binomial_cumulants() {
    let system = System::builder(0, 1)
        .branch("x/3")
        .branch("(1+2*x)/3")
        .build()
        .unwrap();
    let h = Transfer::new(system, Cost::digit(1).unwrap());
    let holds = |value: &ruelle::Value, exact: (i32, i32)| {
        let gap = value.to_float() - Float::with_val(300, Rational::from(exact));
        assert!(
            value.is_proved() && gap.abs() < 1e-30,
            "{value} is not {exact:?}"
        );
    };
    let cumulants = h.cumulants(5, Trajectories::Real, 30).unwrap();
    for (cumulant, exact) in cumulants
        .iter()
        .zip([(1, 3), (2, 9), (2, 27), (-2, 27), (-10, 81)])
    {
        holds(cumulant.slope(), exact);
        holds(cumulant.constant().unwrap(), (0, 1));
    }
    let square = h.moment_polynomial(2, Trajectories::Real, 30).unwrap();
    for (coefficient, exact) in square.iter().zip([(0, 1), (2, 9), (1, 9)]) {
        holds(coefficient, exact);
    }
    let covariance = h
        .covariance(&Cost::digit(2).unwrap(), Trajectories::Real, 30)
        .unwrap();
    holds(covariance.slope(), (-2, 9));
}

#[test]
fn other_systems_have_slopes_and_no_constant_terms() {
    let (dual, centered) = (
        transfer("centered-dual", "bits"),
        transfer("centered", "bits"),
    );
    let [of_dual, of_system] =
        [&dual, &centered].map(|h| h.cumulants(3, Pairs::Coprime, 15).unwrap());
    assert_eq!(
        of_dual[2].slope().to_string(),
        of_system[2].slope().to_string()
    );
    assert!(matches!(of_dual[2].constant(), Err(Error::Unsupported(_))));
    assert!(
        dual.covariance(&Cost::steps(), Pairs::All, 5)
            .unwrap()
            .constant()
            .is_err()
    );
    assert!(matches!(
        dual.moment_polynomial(2, Pairs::All, 5),
        Err(Error::Unsupported(_))
    ));
    assert!(matches!(
        dual.distribution(1000, Pairs::All, 5),
        Err(Error::Unsupported(_))
    ));
}

#[test]
fn absurd_orders_and_digits_are_refused() {
    let h = transfer("standard", "steps");
    for (order, digits) in [(0, 10), (usize::MAX, 10), (2, 0), (2, u32::MAX)] {
        assert!(matches!(
            h.cumulants(order, Pairs::All, digits),
            Err(Error::Limit(_))
        ));
        assert!(matches!(
            h.moment_polynomial(order, Pairs::All, digits),
            Err(Error::Limit(_))
        ));
    }
}
