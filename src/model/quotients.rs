//! Sets of quotients: finitely many ranges, and at most one progression without end.

use std::{fmt, str::FromStr};

use rug::Integer;

use super::Family;
use crate::formula::text::{check_length, excerpt, reading};
use crate::{Error, Result, limits};

/// A set of quotients, to [`restrict`](crate::System::restrict) a system to.
///
/// | text | quotients |
/// |---|---|
/// | `1,2` | 1 and 2 |
/// | `1..5` | 1 to 5, both included |
/// | `2..` | 2 and all above |
/// | `2,4,..` | the even numbers |
/// | `1,3,..,9` | the odd numbers up to 9 |
/// | `1,3..5,10..` | a mixture, with at most one part that has no end |
///
/// ```
/// let quotients: ruelle::Quotients = "10.., 1, 3..5".parse()?;
/// assert_eq!(quotients.to_string(), "1,3..5,10..");
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotients {
    /// Inclusive, increasing, and with gaps between them.
    ranges: Vec<(u64, u64)>,
    /// The first term and the step.
    tail: Option<(u64, u64)>,
}

impl Quotients {
    /// Whether `m` is in the set.
    pub fn contains(&self, m: &Integer) -> bool {
        let in_tail = |(first, step)| {
            *m >= first && m.is_congruent(&Integer::from(first), &Integer::from(step))
        };
        let next = self.ranges.partition_point(|&(_, last)| last < *m);
        self.ranges.get(next).is_some_and(|&(first, _)| first <= *m)
            || self.tail.is_some_and(in_tail)
    }

    /// The members of `family` in the set: at most `room` single ones, and a family.
    pub(super) fn select(
        &self,
        family: &Family,
        room: usize,
    ) -> Result<(Vec<u64>, Option<Family>)> {
        let members_from = |least: u64| {
            let skipped = least
                .saturating_sub(family.first)
                .next_multiple_of(family.step);
            (family.first + skipped..).step_by(family.step as usize)
        };
        let mut tail = self.tail.and_then(|(from, step)| {
            let mut common = members_from(from)
                .take(2 * step as usize)
                .filter(|m| (m - from).is_multiple_of(step));
            let first = common.next()?;
            let step = common.next()? - first;
            Some(Family {
                first,
                step,
                ..family.clone()
            })
        });
        if let Some(tail) = &mut tail {
            // Members that continue the progression downwards join it.
            for _ in 0..limits::BRANCHES {
                let before = tail.first.saturating_sub(tail.step);
                if before < family.first || !self.contains(&before.into()) {
                    break;
                }
                tail.first = before;
            }
            limits::check("the first quotient", tail.first, 1..=limits::FAMILY_FIRST)?;
            limits::check("the step", tail.step, 1..=limits::FAMILY_STEP)?;
        }
        let mut singles = Vec::new();
        for &(first, mut last) in &self.ranges {
            if let Some(tail) = tail.as_ref().filter(|tail| tail.step == family.step) {
                last = last.min(tail.first - 1);
            }
            let in_tail = |m: u64| {
                tail.as_ref()
                    .is_some_and(|t| m >= t.first && (m - t.first).is_multiple_of(t.step))
            };
            let members = members_from(first).take_while(|&m| m <= last);
            singles.extend(members.filter(|&m| !in_tail(m)).take(room + 1));
            if singles.len() > room {
                return Err(too_many());
            }
        }
        Ok((singles, tail))
    }

    fn read(text: &str) -> Result<Self> {
        check_length(text)?;
        let text = text
            .replace('…', "..")
            .replace("...", "..")
            .replace("..=", "..");
        let text = text.trim();
        let braced = text.strip_prefix('{').and_then(|t| t.strip_suffix('}'));
        let mut items = braced.unwrap_or(text).split(',').map(str::trim);
        let mut set = Self {
            ranges: Vec::new(),
            tail: None,
        };
        // The plain numbers just before the current item.
        let mut run = Vec::new();
        while let Some(item) = items.next() {
            match item.split_once("..") {
                None => {
                    let m = quotient(item)?;
                    run.push(m);
                    set.ranges.push((m, m));
                }
                Some(("", "")) => set.continue_run(&run, items.next())?,
                Some((first, "")) => set.set_tail(quotient(first)?, 1)?,
                Some((first, last)) => set.ranges.push(range(quotient(first)?, quotient(last)?)?),
            }
            if item.contains("..") {
                run.clear();
            }
            if set.ranges.len() > 2 * limits::BRANCHES {
                return Err(too_many());
            }
        }
        set.merge();
        Ok(set)
    }

    /// Continues the numbers before a lone `..`, up to `last` or without end.
    fn continue_run(&mut self, run: &[u64], last: Option<&str>) -> Result<()> {
        let (first, step) = match *run {
            [.., a, b, c] if a + c != 2 * b => {
                return Err(Error::Parse(format!(
                    "{a},{b},{c} are not evenly spaced; if only {b},{c} go on, write {a}..{a},{b},{c},.."
                )));
            }
            [.., a, b] if a < b => (a, b - a),
            _ => {
                return Err(Error::Parse(
                    "`..` alone continues two rising numbers; write 2,4,.. or 2..".into(),
                ));
            }
        };
        self.ranges.truncate(self.ranges.len() - 2);
        let Some(last) = last else {
            return self.set_tail(first, step);
        };
        let (_, last) = range(first + step, quotient(last)?)?;
        if !(last - first).is_multiple_of(step) {
            return Err(Error::Parse(format!(
                "steps of {step} from {first} miss {last}; end on a term of the progression"
            )));
        }
        let terms = (0..=(last - first) / step).map(|k| first + k * step);
        self.ranges
            .extend(terms.map(|m| (m, m)).take(2 * limits::BRANCHES + 1));
        Ok(())
    }

    fn set_tail(&mut self, first: u64, step: u64) -> Result<()> {
        limits::check("the first quotient", first, 1..=limits::FAMILY_FIRST)?;
        limits::check("the step", step, 1..=limits::FAMILY_STEP)?;
        match self.tail.replace((first, step)) {
            None => Ok(()),
            Some(_) => Err(Error::Parse(
                "two parts have no end; keep one, or use a system file with several families"
                    .into(),
            )),
        }
    }

    fn merge(&mut self) {
        self.ranges.sort_unstable();
        self.ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        if let Some((first, 1)) = &mut self.tail {
            while let Some((from, _)) = self.ranges.pop_if(|range| range.1 + 1 >= *first) {
                *first = from.min(*first);
            }
        }
    }
}

fn quotient(text: &str) -> Result<u64> {
    let text = text.trim();
    if text.is_empty() || !text.bytes().all(|c| c.is_ascii_digit()) {
        return Err(Error::Parse(format!(
            "`{}` is not a whole number; write a set like 1,2 or 1..5 or 2.. or 2,4,..",
            excerpt(text)
        )));
    }
    match text.parse() {
        Ok(0) => Err(Error::Parse("0 is not a quotient; start from 1".into())),
        Ok(m @ ..=limits::QUOTIENT) => Ok(m),
        _ => Err(Error::Limit(format!(
            "a quotient is too large; choose it from 1 to {}",
            limits::QUOTIENT
        ))),
    }
}

fn range(first: u64, last: u64) -> Result<(u64, u64)> {
    match first <= last {
        true => Ok((first, last)),
        false => Err(Error::Parse(format!(
            "the range from {first} to {last} is empty; put the smaller end first"
        ))),
    }
}

fn too_many() -> Error {
    Error::Limit(format!(
        "the quotients make more than {} single branches; list fewer, or leave the end open as in 2..",
        limits::BRANCHES
    ))
}

impl FromStr for Quotients {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text).map_err(|error| reading("a set of quotients", text, error))
    }
}

impl fmt::Display for Quotients {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stepped = self.tail.is_some_and(|(_, step)| step > 1);
        let mut items = Vec::new();
        for (k, &(first, last)) in self.ranges.iter().enumerate() {
            // A plain number just before a progression would be read as one of its terms.
            let plain = !stepped || k + 1 < self.ranges.len();
            items.push(match last - first {
                0 if plain => first.to_string(),
                1 if plain => format!("{first},{last}"),
                _ => format!("{first}..{last}"),
            });
        }
        items.extend(self.tail.map(|(first, step)| match step {
            1 => format!("{first}.."),
            _ => format!("{first},{},..", first + step),
        }));
        f.pad(&items.join(","))
    }
}
