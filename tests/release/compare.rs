//! Whether today's output keeps all that the release's had. It may have more.

use rug::{Float, ops::Pow};
use serde_json::{Map, Value as Json, json};

/// What was lost, if anything.
pub type Kept = Result<(), String>;

/// Prose, and sizes that the library chooses: only their types are promised.
const FREE: [&str; 5] = ["version", "notes", "reason", "evidence", "nodes"];
/// Double-precision results have no error of their own.
const RELATIVE: f64 = 1e-6;
/// A value that prints as 0 has an absolute error, and every frozen one has 12 digits or more.
const ERROR_OF_ZERO: f64 = 1e-12;

fn require(holds: bool, old: impl ToString, new: impl ToString) -> Kept {
    let lost = || format!("{} became {}", old.to_string(), new.to_string());
    holds.then_some(()).ok_or_else(lost)
}

fn number(text: &str) -> Option<Float> {
    let number = Float::with_val(2048, Float::parse(text).ok()?);
    number.is_finite().then_some(number)
}

/// One unit in the last place of a printed number.
fn unit(text: &str) -> Float {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    Float::with_val(2048, 10).pow(exponent.parse::<i32>().unwrap() - places as i32)
}

/// Words and whole numbers are equal, decimals agree to a unit, and errors are within that unit.
fn same_line(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(|line| {
        let words = line.split([' ', ',', '$']).filter(|word| !word.is_empty());
        words.collect::<Vec<_>>()
    });
    let mut last_unit = Float::new(2048);
    let same_word = |(old, new): (&&str, &&str)| match (number(old), number(new)) {
        (Some(a), Some(b)) if old.contains('.') => {
            last_unit = unit(old) * 1.001;
            (a - b).abs() <= last_unit
        }
        (Some(a), Some(b)) if old.contains('e') => b <= a.max(&last_unit),
        _ => old == new,
    };
    old.len() == new.len() && old.iter().zip(&new).all(same_word)
}

/// Every old line is there, in order.
pub fn text(old: &str, new: &str) -> Kept {
    let mut lines = new.lines();
    let lost = |old: &&str| !lines.any(|new| same_line(old, new));
    let lost = old.lines().find(lost);
    lost.map_or(Ok(()), |line| Err(format!("`{line}` is not in:\n{new}")))
}

/// Every old field is there with its type, numbers agree, and no proof is lost.
pub fn json(old: &Json, new: &Json) -> Kept {
    match (old, new) {
        (Json::Object(old), Json::Object(new)) => object(old, new),
        (Json::Array(a), Json::Array(b)) => {
            require(a.len() == b.len(), a.len(), b.len())?;
            a.iter().zip(b).try_for_each(|(a, b)| json(a, b))
        }
        (Json::String(a), Json::String(b)) => require(same_line(a, b), old, new),
        (Json::Number(a), Json::Number(b)) if a.is_f64() => {
            let [a, b] = [a, b].map(|x| x.as_f64().unwrap());
            require((a - b).abs() <= RELATIVE * a.abs() + 1e-15, a, b)
        }
        _ => require(old == new, old, new),
    }
}

fn object(old: &Map<String, Json>, new: &Map<String, Json>) -> Kept {
    let is_proved = |object: &Map<String, Json>| {
        object.get("proved") == Some(&json!(true)) || object.get("status") == Some(&json!("proved"))
    };
    let newly_proved = is_proved(new) && !is_proved(old);
    let is_value = old.get("error").is_some_and(Json::is_string);
    for (key, was) in old {
        let kept = match (key.as_str(), new.get(key)) {
            ("proved" | "status" | "reason", _) if newly_proved => Ok(()),
            (_, None) => Err("is gone".into()),
            (key, Some(now))
                if FREE.contains(&key)
                    || (is_value && ["value", "computed", "imag", "error"].contains(&key)) =>
            {
                let same_type = std::mem::discriminant(was) == std::mem::discriminant(now);
                require(same_type || (key == "evidence" && was.is_null()), was, now)
            }
            (_, Some(now)) => json(was, now),
        };
        kept.map_err(|why| format!("{key}: {why}"))?;
    }
    if is_value { value(old, new) } else { Ok(()) }
}

/// The two discs meet, and the new one is as narrow as the digits ask.
fn value(old: &Map<String, Json>, new: &Map<String, Json>) -> Kept {
    let real = ["value", "computed"][usize::from(old.contains_key("computed"))];
    let [[re, im, error], [new_re, new_im, new_error]] = [old, new].map(|object| {
        [real, "imag", "error"].map(|key| object.get(key).and_then(Json::as_str).unwrap_or("0"))
    });
    let read = |text| number(text).unwrap();
    let gap = (read(re) - read(new_re)).hypot(&(read(im) - read(new_im)));
    let widest = match (re, error) {
        ("0", _) => Float::with_val(64, ERROR_OF_ZERO),
        (_, "0") if !re.contains('.') => Float::new(64),
        _ => unit(re).max(&read(error)),
    };
    let meet = gap <= read(error) + read(new_error);
    let narrow = read(new_error) <= widest * 1.1;
    require(meet && narrow, json!(old), json!(new))
}

#[test]
fn the_comparison_sees_each_kind_of_loss() {
    let old = json!({"value": "0.5160", "error": "7e-5", "proved": true, "digits": 4});
    let with = |key: &str, value: Json| {
        let mut new = old.clone();
        new[key] = value;
        json(&old, &new)
    };
    assert_eq!(with("value", json!("0.5161")), Ok(()));
    assert_eq!(with("more", json!(1)), Ok(()));
    for (key, value) in [
        ("value", json!("0.5162")),
        ("value", json!(0.516)),
        ("imag", json!("0.0002")),
        ("error", json!("2e-4")),
        ("proved", json!(false)),
        ("digits", json!("4")),
    ] {
        assert!(with(key, value).is_err(), "{key}");
    }
    assert!(json(&json!({"a": [1, 2]}), &json!({"a": [1]})).is_err());
    assert!(json(&json!({"a": 1}), &json!({"b": 1})).is_err());

    let old = "mu 0.8428 ± 4e-5 proved";
    assert_eq!(text(old, "# note\nmu 0.8427 ± 7e-5 proved"), Ok(()));
    for (from, to) in [("28", "26"), ("e-5", "e-4"), ("proved", "estimated")] {
        assert!(text(old, &old.replace(from, to)).is_err(), "{to}");
    }
}
