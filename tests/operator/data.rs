//! Reference tables, and comparisons that allow no more than the stated errors.

use ruelle::{Cost, System, Transfer, Value};
use rug::{Complex, Float, ops::Pow};

pub const PRECISION: u32 = 4000;

pub fn transfer(system: &str, cost: &str) -> Transfer {
    Transfer::new(system.parse().unwrap(), cost.parse().unwrap())
}

pub fn restricted(quotients: &str) -> Transfer {
    Transfer::new(
        System::standard()
            .restrict(&quotients.parse().unwrap())
            .unwrap(),
        Cost::steps(),
    )
}

/// The rows of a table after its header. Commas in quotes do not split.
pub fn rows(table: &str) -> Vec<Vec<String>> {
    let fields = |line: &str| {
        let mut quoted = false;
        let splits = move |c: char| {
            quoted ^= c == '"';
            c == ',' && !quoted
        };
        line.split(splits)
            .map(|field| field.trim_matches('"').to_owned())
            .collect()
    };
    table.lines().skip(1).map(fields).collect()
}

pub fn published(name: &str) -> String {
    rows(include_str!("../data/published.csv"))
        .into_iter()
        .find(|row| row[0] == name)
        .unwrap()
        .swap_remove(2)
}

pub fn float<T>(value: T) -> Float
where
    Float: rug::Assign<T>,
{
    Float::with_val(PRECISION, value)
}

pub fn parse(text: &str) -> Float {
    float(Float::parse(text).unwrap())
}

pub fn golden() -> Float {
    (float(5).sqrt() + 1) / 2
}

/// One unit in the last place of a decimal; a bare 0 is exact.
pub fn last_place(text: &str) -> Float {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let decimals = mantissa
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len() as i32);
    if text == "0" {
        float(0)
    } else {
        float(10).pow(exponent.parse::<i32>().unwrap() - decimals)
    }
}

pub fn significant_digits(text: &str) -> u32 {
    let mantissa = text.split(['e', 'E']).next().unwrap();
    mantissa
        .replace(['-', '.'], "")
        .trim_start_matches('0')
        .len() as u32
}

pub fn complex(value: &Value) -> Complex {
    Complex::with_val(PRECISION, value.to_complex())
}

/// Asserts that a value, and also its printed form, is within its error of a truth that is itself
/// known to within `slack`.
#[track_caller]
pub fn assert_within(value: &Value, truth: impl Into<Complex>, slack: &Float) {
    let truth = truth.into();
    let printed = Complex::from((
        parse(value.real_text()),
        parse(value.imag_text().unwrap_or("0")),
    ));
    for (number, error) in [
        (complex(value), float(value.error())),
        (printed, parse(value.error_text())),
    ] {
        let distance = float((number - &truth).abs().real());
        assert!(
            distance <= error + slack,
            "{value} is {distance:.3e} from {truth:.30}"
        );
    }
}

/// Against a closed form.
#[track_caller]
pub fn assert_equals(value: &Value, truth: impl Into<Complex>) {
    let truth = truth.into();
    let rounding = (float(truth.abs_ref()) + 1) >> (PRECISION - 64);
    assert_within(value, truth, &rounding);
}

/// Against a decimal whose last digit may be cut off.
#[track_caller]
pub fn assert_matches(value: &Value, text: &str) {
    assert_within(value, parse(text), &last_place(text));
}

/// Against another result.
#[track_caller]
pub fn assert_agree(value: &Value, other: &Value) {
    assert_within(value, complex(other), &other.error());
}
