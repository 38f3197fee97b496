//! Results in serial form. Numbers travel as the texts that they print, so no digit is lost.

use super::decimal::{Decimal, ten_to, text};
use super::value::{RESTORED, Status, Value};
use crate::certify::Bounded;
use crate::number::{Ball, bits_for};
use crate::{Result, limits};
use rug::Integer;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Status")]
struct StatusForm {
    proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Value")]
struct ValueForm {
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    imag: Option<String>,
    error: String,
    proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    digits: u32,
}

impl StatusForm {
    fn new(status: &Status) -> Self {
        let reason = status.reason();
        Self {
            proved: reason.is_none(),
            reason,
        }
    }

    fn read(self) -> Result<Status, &'static str> {
        match (self.proved, self.reason) {
            (true, None) => Ok(Status::Proved),
            (false, Some(reason)) => Ok(Status::Estimated(reason)),
            _ => Err("give a `reason` if `proved` is false, and only then"),
        }
    }
}

/// `{"proved": true}`, or `{"proved": false, "reason": "…"}`.
impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StatusForm::new(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Status {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = StatusForm::deserialize(deserializer)?;
        form.read().map_err(Error::custom)
    }
}

/// `{"value": "0.5160", "error": "2e-21", "proved": true, "digits": 4}`, with `imag` if the value
/// is complex and `reason` if it is estimated.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let StatusForm { proved, reason } = StatusForm::new(&self.status);
        let Decimal { re, im, error } = self.decimal.clone();
        let form = ValueForm {
            value: re,
            imag: im,
            error,
            proved,
            reason,
            digits: self.digits,
        };
        form.serialize(serializer)
    }
}

/// Reads the printed number, widened by its error. The texts must be as a `Value` prints them; `proved`
/// is kept as it is given, and [`Value::is_restored`] tells such a value from a computed one.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = ValueForm::deserialize(deserializer)?;
        limits::check("`digits`", form.digits, 1..=limits::DIGITS).map_err(Error::custom)?;
        let ball = form.ball().map_err(Error::custom)?;
        let status = StatusForm {
            proved: form.proved,
            reason: form.reason,
        };
        Ok(Self {
            number: Bounded::Estimated(ball, RESTORED.into()),
            decimal: Decimal {
                re: form.value,
                im: form.imag,
                error: form.error,
            },
            digits: form.digits,
            status: status.read().map_err(Error::custom)?,
        })
    }
}

impl ValueForm {
    fn ball(&self) -> Result<Ball, &'static str> {
        let digits = self.digits;
        let part = |given: &str| {
            read(given, digits)
                .filter(|(n, last)| text(n, *last, digits) == given)
                .ok_or("write `value` and `imag` as they were printed, such as 0.5160 or 1.2e-9")
        };
        let (re, re_last) = part(&self.value)?;
        let (im, im_last) = part(self.imag.as_deref().unwrap_or("0"))?;
        let last = match (re == 0, im == 0) {
            (true, true) => -i64::from(digits),
            (true, false) => im_last,
            (false, _) => re_last,
        };
        // Rounding two parts moves the modulus by less than a unit.
        let slack = u32::from(self.imag.is_some());
        let power = |n: u32| Integer::from(Integer::u_pow_u(10, n));
        let moduli = (power(digits - 1) - slack).square()..=(power(digits) + slack).square();
        let norm = re.clone().square() + im.clone().square();
        if (im != 0 && im_last != last) || (norm != 0 && !moduli.contains(&norm)) {
            return Err("`digits` must be the number of significant digits in the value");
        }
        let (error, place) = read(&self.error, 1)
            .filter(|(n, place)| {
                self.error == "0" || ((1..=9).contains(n) && self.error == format!("{n}e{place}"))
            })
            .ok_or("write `error` as 0, or with one digit, such as 2e-21")?;
        if error != 0 && (place > last || (place == last && error > 1)) {
            return Err("`error` must be at most one unit in the last place of the value");
        }
        let precision = bits_for(digits) + 64;
        let mut centre = Ball::complex(precision, &re.into(), &im.into()) * ten_to(precision, last);
        if self.imag.is_some() {
            centre = centre.to_disc();
        }
        if !centre.is_finite() || (norm != 0 && centre.may_be_zero()) {
            return Err("the exponent of the value is out of range");
        }
        Ok(centre.widened((Ball::new(64, error) * ten_to(64, place)).abs_upper()))
    }
}

/// Reads a text of about `digits` digits as n · 10^last, and returns (n, last).
fn read(given: &str, digits: u32) -> Option<(Integer, i64)> {
    // The signs, the point, the leading zeros and the exponent take at most this many bytes.
    const MOST_OTHER_BYTES: usize = 24;
    if given.len() > digits as usize + MOST_OTHER_BYTES {
        return None;
    }
    let (mantissa, exponent) = given.split_once('e').unwrap_or((given, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let last = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    Some((format!("{whole}{fraction}").parse().ok()?, last))
}
