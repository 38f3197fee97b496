//! Whether the images of the branches overlap, and whether they fill the interval.
//!
//! Under y = 1/|x − limit| the images of a family are evenly spaced translates of one interval.
//! Families with the same limit, on the same side of it, so make a periodic pattern: one period
//! decides for all.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::analytic::{probe, tolerance};
use super::branches::Branches;
use super::mobius::{Family, Mobius, gcd};
use super::surd::Surd;
use crate::formula::text::excerpt;

/// Members of families that are listed before the question is given up.
const LISTED: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tiling {
    /// The images have disjoint interiors and fill the interval.
    Full,
    /// The images have disjoint interiors and leave gaps.
    Gaps,
    /// In balls, no two images overlap among those that were looked at.
    Apart,
    /// Two images overlap. The text names them, in a clause: "the branches … and … overlap".
    Overlap(String),
    /// The pattern of the families is too long to be listed.
    Unknown,
}

struct Image {
    ends: [Rational; 2],
    name: String,
}

/// A family in the coordinate y, where member m covers (m + shift)/|scale|.
struct Row<'a> {
    family: &'a Family,
    shift: [Rational; 2],
    scale: Rational,
}

pub(super) fn decide(system: &Branches) -> Tiling {
    try_decide(system).unwrap_or(Tiling::Unknown)
}

/// For irrational ends lo < 0 < hi, and two families κ/(m + x), one on each side of 0. The images of
/// a family abut if hi − lo is its step, and the first reaches an end if that is κ/(first + lo).
pub(super) fn decide_between(system: &Branches, [lo, hi]: &[Surd; 2]) -> Tiling {
    let fills = |family: &Family, end: &Surd| {
        (family.limit == 0 && family.shift == Mobius::identity())
            && lo.plus(family.step) == *hi
            && lo.plus(family.first).times(end) == family.scale.clone().into()
    };
    let ([below, above], zero) = (&system.interval, &Rational::new());
    let ordered = lo.exceeds(below) && !lo.exceeds(zero) && hi.exceeds(zero) && !hi.exceeds(above);
    match (
        &system.singles[..],
        &system.families[..],
        &system.analytic[..],
    ) {
        ([], [plus, minus], []) if ordered && fills(plus, hi) && fills(minus, lo) => Tiling::Full,
        _ => Tiling::Unknown,
    }
}

fn try_decide(system: &Branches) -> Option<Tiling> {
    let interval = &system.interval;
    let mut images = single_images(system)?;
    let most = images.len() + LISTED;
    let slack = match system.analytic[..] {
        [] => Rational::new(),
        _ => (interval[1].clone() - &interval[0]) * tolerance(),
    };
    // List each group up to its cut. What is left of it lies in a block beside the limit.
    let (groups, mut blocks, mut rests) = (groups(system)?, Vec::new(), Vec::new());
    for (&(limit, above), rows) in &groups {
        let cut = cut(rows, limit, &system.families)?;
        let edge = cut.clone().recip() * if above { 1 } else { -1 } + limit;
        let mut block = [limit.clone(), edge];
        block.sort();
        for row @ Row { family, .. } in rows {
            let rest = family.next_from(&(cut.clone() * &row.scale - &row.shift[0]));
            let count = ((rest.clone() - family.first) / family.step).to_usize();
            let count = count.filter(|&count| count <= most - images.len())?;
            for m in (family.first..).step_by(family.step as usize).take(count) {
                images.push(image(&family.map(&m.into()), interval)?);
            }
            rests.push((row, rest, block.clone()));
        }
        blocks.push(block);
    }

    images.sort_by(|a, b| a.ends.cmp(&b.ends));
    let reaches = |pair: &&[Image]| pair[1].ends[0].clone() + &slack < pair[0].ends[1];
    if let Some(pair) = images.windows(2).find(reaches) {
        return Some(overlap(&pair[0], &pair[1]));
    }
    for (row, rest, [lo, hi]) in rests {
        for listed in images.iter().filter(|i| i.ends[0] < hi && i.ends[1] > lo) {
            let member = image(&row.family.map(&row.reaching(listed, &rest)), interval)?;
            let from = (&member.ends[0]).max(&listed.ends[0]).clone();
            if from + &slack < *(&member.ends[1]).min(&listed.ends[1]) {
                return Some(overlap(listed, &member));
            }
        }
    }
    let density = |row: &Row| (row.shift[1].clone() - &row.shift[0]) / row.family.step;
    let solid = |rows: &Vec<Row>| rows.iter().map(density).sum::<Rational>() == 1;
    blocks.extend(images.into_iter().map(|image| image.ends));
    let full = groups.values().all(solid) && covers(blocks, interval, &slack);
    Some(if full { Tiling::Full } else { Tiling::Gaps })
}

/// The families, by their limit and by whether they lie above it.
fn groups(system: &Branches) -> Option<BTreeMap<(&Rational, bool), Vec<Row<'_>>>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for family in &system.families {
        let key = (&family.limit, family.scale > 0);
        groups.entry(key).or_default().push(Row {
            family,
            shift: family.shift.image(&system.interval)?,
            scale: family.scale.clone().abs(),
        });
    }
    Some(groups)
}

fn image(map: &Mobius, interval: &[Rational; 2]) -> Option<Image> {
    let (ends, name) = (map.image(interval)?, excerpt(&map.to_string()));
    Some(Image { ends, name })
}

fn single_images(system: &Branches) -> Option<Vec<Image>> {
    let interval @ [lo, hi] = &system.interval;
    let exact = system.singles.iter().map(|b| image(&b.map, interval));
    let analytic = system.analytic.iter().enumerate().map(|(k, branch)| {
        let mut ends = [probe(branch.as_ref(), lo)?.0, probe(branch.as_ref(), hi)?.0];
        ends.sort();
        let name = format!("number {}", k + 1);
        Some(Image { ends, name })
    });
    exact.chain(analytic).collect()
}

/// A y one period past the start of every row, and past halfway to every other limit.
fn cut(rows: &[Row], limit: &Rational, families: &[Family]) -> Option<Rational> {
    let frequencies = rows.iter().map(|row| row.scale.clone() / row.family.step);
    let start = |row: &Row| (row.shift[1].clone() + row.family.first) / &row.scale;
    let periodic = rows.iter().map(start).max()? + gcd(frequencies).recip();
    let others = families.iter().filter(|other| other.limit != *limit);
    let apart = others.map(|other| (other.limit.clone() - limit).abs().recip() * 2u32);
    apart.chain([periodic]).max()
}

impl Row<'_> {
    /// The first member from `rest` on whose image reaches past the far end of `listed`. If any of
    /// them overlaps `listed`, this one does.
    fn reaching(&self, listed: &Image, rest: &Integer) -> Integer {
        let far = &listed.ends[usize::from(self.family.scale > 0)];
        let bound = self.family.scale.clone() / (far.clone() - &self.family.limit) - &self.shift[1];
        self.family
            .next_from(&(bound.floor() + 1u32))
            .max(rest.clone())
    }
}

fn overlap(a: &Image, b: &Image) -> Tiling {
    Tiling::Overlap(format!("the branches {} and {} overlap", a.name, b.name))
}

fn covers(mut pieces: Vec<[Rational; 2]>, [lo, hi]: &[Rational; 2], slack: &Rational) -> bool {
    pieces.sort();
    let mut reached = lo.clone();
    for [from, to] in pieces {
        if from - slack > reached {
            return false;
        }
        reached = reached.max(to);
    }
    reached + slack >= *hi
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{System, SystemBuilder};

    fn unit() -> SystemBuilder {
        System::builder(0, 1)
    }

    fn tiling(builder: SystemBuilder) -> Tiling {
        builder.build().unwrap().tiling()
    }

    #[test]
    fn full_systems() {
        for system in [System::standard(), System::centered(), System::odd()] {
            assert_eq!(decide(&system.0.branches), Tiling::Full, "{system}");
        }
        let halves = unit().family("1/(2m+2x)", 1, 1);
        for builder in [
            unit().family("2/(m+x)", 2, 1),
            unit().branch("x/2").branch("1-x/2"),
            unit().branch("1/(1+x)").family("1/(m+x)", 2, 1),
            unit().family("1/(2m+x)", 1, 1).family("1/(m+x)", 1, 2),
            halves.family("1-1/(2m+2x)", 1, 1),
        ] {
            assert_eq!(tiling(builder), Tiling::Full);
        }
    }

    #[test]
    fn gaps() {
        for builder in [
            unit().branch("x/3").branch("(x+2)/3"),
            unit().family("1/(m+x)", 2, 1),
            unit().family("1/(m+x)", 1, 2).branch("1/(1000+x)"),
            unit().family("1/(m+x)", 1, 2).family("1/(m+x)", 4, 2),
        ] {
            assert_eq!(tiling(builder), Tiling::Gaps);
        }
    }

    #[test]
    fn overlaps() {
        let far = unit().family("1/(m+x)", 1, 2).branch("1/(1001+x)");
        let names = "the branches 1/(x+1001) and 1/(x+1001) overlap";
        assert_eq!(tiling(far), Tiling::Overlap(names.into()));
        for builder in [
            unit().branch("x/2").branch("(x+1)/3"),
            unit().family("1/(m+2x)", 1, 1),
            unit().family("1/(m+x)", 1, 97).family("1/(m+x)", 2, 101),
            unit().family("1/(m+x)", 1, 1).family("1-1/(m+x)", 9, 1),
            unit().family("1/(m+x)", 1000, 2).branch("x/100000"),
        ] {
            assert!(matches!(tiling(builder), Tiling::Overlap(_)));
        }
    }
}
