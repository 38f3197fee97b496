//! Ranges of exact points.

use super::values::whole;
use crate::{ClosedForm, Exact};
use rug::Rational;
use std::str::FromStr;

/// An end has at most this many bits, since every point is computed exactly and printed.
const END_BITS: u32 = 1 << 17;

/// Evenly spaced points, which are never rounded. They are read from `A`, `A..B` or `A..B:POINTS`.
#[derive(Clone)]
pub struct Range {
    from: ClosedForm,
    to: ClosedForm,
    /// `None` leaves the number of points to the command.
    points: Option<usize>,
}

impl Range {
    /// The most points in a range, or in a grid of ranges.
    pub const MOST: usize = 1_000_000;

    pub(crate) fn single(x: i32) -> Self {
        Self::new(x, x)
    }

    pub(crate) fn new(from: impl Into<Exact>, to: impl Into<Exact>) -> Self {
        Self::between(from.into().into(), to.into().into())
    }

    pub(crate) fn between(from: ClosedForm, to: ClosedForm) -> Self {
        let points = (from == to).then_some(1);
        Self { from, to, points }
    }

    /// The same range, with `points` points unless their number was given.
    pub(crate) fn or_points(&self, points: usize) -> Self {
        Self {
            points: self.points.or(Some(points)),
            ..self.clone()
        }
    }

    /// The same range in steps of 1, if its ends are whole and its number of points was not given.
    pub(crate) fn or_whole_steps(&self) -> Self {
        let [from, to] = self
            .ends()
            .map(|end| end.to_exact().and_then(|end| end.to_integer().ok()));
        let steps = from
            .zip(to)
            .map(|(from, to)| (to - from).abs().to_usize().unwrap_or(usize::MAX));
        steps.map_or(self.clone(), |steps| {
            self.or_points(steps.saturating_add(1))
        })
    }

    /// The number of points, which is 11 by default.
    pub fn count(&self) -> usize {
        self.points.unwrap_or(11)
    }

    pub(crate) fn ends(&self) -> [&ClosedForm; 2] {
        [&self.from, &self.to]
    }

    pub(crate) fn inclusive(&self) -> std::ops::RangeInclusive<&ClosedForm> {
        &self.from..=&self.to
    }

    pub(crate) fn is_real(&self) -> bool {
        self.from.is_real() && self.to.is_real()
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = ClosedForm> {
        (0..self.count()).map(|index| self.at(index))
    }

    /// All the points, if the ends are rational.
    pub(crate) fn rational_points(&self) -> impl Iterator<Item = Exact> {
        self.points().filter_map(|x| x.to_exact().cloned())
    }

    /// The point of that index, counted from 0.
    pub fn at(&self, index: usize) -> ClosedForm {
        let share = Rational::from((index, (self.count() - 1).max(1)));
        ClosedForm::combination([(1u32 - share.clone(), &self.from), (share, &self.to)])
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || "write a range as A..B or A..B:POINTS, such as 0.6..2:15".to_owned();
        let Some((from, rest)) = text.split_once("..") else {
            return match text.contains(':') {
                true => Err(malformed()),
                false => end(text).map(|x| Self::between(x.clone(), x)),
            };
        };
        let (to, points) = match rest.split_once(':') {
            Some((to, points)) => (to, Some(points)),
            None => (rest, None),
        };
        // `0...5` could end at 5 or at .5.
        if to.starts_with('.') || to.contains("..") || [from, to].map(str::trim).contains(&"") {
            return Err(malformed());
        }
        let mut range = Self::between(end(from)?, end(to)?);
        if let Some(points) = points {
            let points = whole(2..=Self::MOST)(points);
            range.points = Some(points.map_err(|cause| format!("the number of points: {cause}"))?);
        }
        Ok(range)
    }
}

fn end(text: &str) -> Result<ClosedForm, String> {
    let x: ClosedForm = text.parse().map_err(|error| format!("{error}"))?;
    if x.to_exact().is_some() && x.height() > u64::from(END_BITS) {
        return Err(format!(
            "an end of a range is limited to {END_BITS} bits; choose a shorter number"
        ));
    }
    Ok(x)
}
