//! The JSON that the release wrote for each type: it opens whole, and is still what is written.

use ruelle::{Algorithm, Constant, Cost, Digit, Pairs, Reading, Result, Sign, System};
use ruelle::{Trajectories, Transfer, Verdict, num_complex::Complex64};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value as Json, json};

/// Checks that `now` is written as it was, and returns the saved JSON.
fn written(name: &str, now: &impl Serialize) -> Json {
    let saved = crate::record(include_str!("frozen/saved.txt"), name);
    let saved = serde_json::from_str(saved).unwrap();
    crate::compare::json(&saved, &json!(now)).unwrap_or_else(|loss| panic!("{name}: {loss}"));
    saved
}

/// Whether every field of `part` is in `whole`, unchanged.
fn holds(whole: &Json, part: &Json) -> bool {
    match (whole, part) {
        (Json::Object(whole), Json::Object(part)) => part
            .iter()
            .all(|(key, part)| whole.get(key).is_some_and(|whole| holds(whole, part))),
        (Json::Array(whole), Json::Array(part)) => {
            whole.len() == part.len() && whole.iter().zip(part).all(|(a, b)| holds(a, b))
        }
        _ => whole == part,
    }
}

fn opens<T: Serialize + DeserializeOwned>(name: &str, now: &T) -> T {
    let saved = written(name, now);
    let opened: T = serde_json::from_value(saved.clone()).expect(name);
    assert!(holds(&json!(opened), &saved), "{name}: {}", json!(opened));
    opened
}

#[test]
fn results_of_the_operator() -> Result<()> {
    let h = Transfer::new(System::standard(), Cost::steps());
    let hensley = opens("value", &h.constant(Constant::Delta2, 20)?);
    assert_eq!(hensley.to_string(), "0.51606240889999180682");
    assert!(hensley.is_proved() && hensley.digits() == 20);
    let truth = rug::Float::parse("0.5160624088999918068189").unwrap();
    let truth = rug::Float::with_val(128, truth);
    assert!(hensley.enclosure().unwrap().contains(&truth));

    let estimate = h.clone().without_proof().eigenvalue("2+i", 0, 12)?;
    let estimate = opens("complex estimate", &estimate);
    assert!(!estimate.is_proved() && !estimate.is_real());
    opens(
        "statuses",
        &[&hensley, &estimate].map(|x| x.status().clone()),
    );
    opens(
        "small and large",
        &[h.eigenvalue(2, -40, 12)?, h.eigenvalue(2, 40, 12)?],
    );
    opens("constants", &h.constants(12)?);
    opens("derivatives", &h.pressure_derivatives(2, 0, 2, 12)?);
    opens(
        "resolvent norm",
        &h.resolvent_norm(Complex64::new(1.0, 3.0), 0.0)?,
    );
    written("eigenpair", &h.eigenpair(1, 0, 2, 12)?);
    let check = opens("check", &ruelle::check(12)?);
    assert!(check.passed());
    opens("check row", check.row("size_centered_printed").unwrap());
    Ok(())
}

#[test]
fn limit_laws() -> Result<()> {
    let h = Transfer::new(System::standard(), Cost::steps());
    opens("cumulants", &h.cumulants(2, Pairs::All, 12)?);
    let dual = Transfer::new(System::odd_dual(), Cost::steps());
    opens("slope alone", &dual.cumulants(1, Pairs::Coprime, 12)?);
    let distribution = h.distribution("1e30", Pairs::Coprime, 12)?;
    written("distribution", &distribution);
    let law = distribution.edgeworth(2)?;
    assert!((opens("law", &law).cdf(60.0) - law.cdf(60.0)).abs() < 1e-9);
    opens("tail", &distribution.above(70)?);
    Ok(())
}

#[test]
fn results_on_integers() -> Result<()> {
    let h = Transfer::new(System::centered(), Cost::binary_length());
    let census = h.census(30, Pairs::All)?;
    written("census", &census);
    opens("histogram", census.histogram());
    opens("bin", &census.histogram().bins()[0]);
    let logarithms = Transfer::new(System::odd(), Cost::log()).census(4, Pairs::Coprime)?;
    opens("binned histogram", logarithms.histogram());
    opens("sample", &h.sample("1e20", Pairs::Coprime, 20, 7)?);
    opens("run", &Algorithm::Centered.run(26, 68)?);
    Ok(())
}

#[test]
fn names() {
    opens(
        "algorithms",
        &[Algorithm::Standard, Algorithm::Centered, Algorithm::Odd],
    );
    opens("pairs", &[Pairs::Coprime, Pairs::All]);
    opens("signs", &[Sign::Plus, Sign::Minus]);
    opens("digit", &Digit::new(u128::MAX, Sign::Minus));
    opens("trajectories", &[Trajectories::Real, Pairs::All.into()]);
    opens(
        "readings",
        &[Reading::Stated, Reading::Printed, Reading::Corrected],
    );
    opens(
        "verdicts",
        &[Verdict::Confirmed, Verdict::Refuted, Verdict::Failed],
    );
}
