//! A box that is cut into tiles, and the winding number of F along its sides.

use super::entire::EntireDeterminant;
use super::problem::ZeroProblem;
use super::survey::Rough;
use crate::certify::{Bounded, Quadrants, Segment, winding_number};
use crate::error::Shortfall;
use crate::number::{Ball, Mag, Rectangle};
use crate::pipeline::escalate::{Attempt, Escalation};
use crate::solve::Guess;
use crate::{Error, Result};
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::LOG2_E;

/// The greatest width and height of a tile.
const TILE: [f64; 2] = [2.0, 5.0];
const LONGEST: f64 = 2.6;
/// A segment is halved if |F| varies by more bits along it, and it is longer than that.
const STEEPEST: (f64, f64) = (10.0, 1e-3);
/// The semi-minor axes that are tried for the ellipse around a segment.
const WIDTHS: [f64; 9] = [0.85, 0.6, 0.45, 0.33, 0.22, 0.14, 0.08, 0.03, 0.008];
const ATTEMPTS: u32 = 4;

pub(super) struct Outline {
    /// Counterclockwise from the lower left.
    corners: [Ball; 4],
    region: Rectangle,
    /// The columns and the rows of tiles, which are counted row by row.
    counts: [usize; 2],
    /// What has been walked, by the side and the place along it.
    walked: Vec<([usize; 2], Bounded<Quadrants>)>,
}

/// A part of the boundary of a box.
pub(super) struct Stretch {
    pub segment: Segment,
    pub middle: Ball,
    /// About the least |F| on it.
    pub least: Mag,
    /// The side of the box, and the place of its tile along that.
    pub place: [usize; 2],
}

impl Stretch {
    /// At the first attempt, the errors stay this many bits below the least |F|.
    pub const FIRST_MARGIN: u32 = 4;
}

impl Outline {
    pub fn new(corners: [Ball; 4], region: Rectangle) -> Self {
        let size = region.diagonal();
        let counts =
            [size.re / TILE[0], size.im / TILE[1]].map(|count| (count.ceil() as usize).max(1));
        Self {
            corners,
            region,
            counts,
            walked: Vec::new(),
        }
    }

    pub fn tiles(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    pub fn tile(&self, k: usize) -> Rectangle {
        let [columns, rows] = self.counts;
        let mut tile = self.region.slice(k / columns, rows);
        let width = self.region.diagonal().re / columns as f64;
        tile.lo.re += width * (k % columns) as f64;
        tile.hi.re = tile.lo.re + width;
        tile
    }

    /// The tile that is nearest to a point.
    pub fn tile_of(&self, s: Complex64) -> usize {
        let (offset, size) = (s - self.region.lo, self.region.diagonal());
        let index = |share: f64, count: usize| ((share * count as f64) as usize).min(count - 1);
        index(offset.im / size.im, self.counts[1]) * self.counts[0]
            + index(offset.re / size.re, self.counts[0])
    }

    /// The sides of the box that a tile lies on, each with the place of the tile along it.
    fn places(&self, k: usize) -> impl Iterator<Item = [usize; 2]> {
        let ([columns, rows], [x, y]) = (self.counts, [k % self.counts[0], k / self.counts[0]]);
        let all = [
            (y == 0, x),
            (x + 1 == columns, y),
            (y + 1 == rows, columns - 1 - x),
            (x == 0, rows - 1 - y),
        ];
        (0..4)
            .filter(move |&side| all[side].0)
            .map(move |side| [side, all[side].1])
    }

    pub fn touches(&self, k: usize) -> bool {
        self.places(k).next().is_some()
    }

    /// The part of the boundary that belongs to a tile. `zeros` are where |F| may dip between the samples.
    pub fn stretches(
        &self,
        k: usize,
        function: &EntireDeterminant,
        problem: &ZeroProblem,
        zeros: &[Guess],
    ) -> Result<Vec<Stretch>> {
        let (rough, mut parts) = (Rough::new(problem, self.tile(k))?, Vec::new());
        for place @ [side, index] in self.places(k) {
            let (from, to) = (&self.corners[side], &self.corners[(side + 1) % 4]);
            let point =
                |index: usize| from + &(&(to - from) * index as i64) / self.counts[side % 2] as i64;
            let cut = cut([point(index), point(index + 1)], &rough, zeros)?;
            parts.extend(cut.into_iter().map(|part| (place, part)));
        }
        let stretch = |(place, ([from, to], least)): ([usize; 2], ([Ball; 2], f64))| {
            Ok(Stretch {
                segment: function.segment([&from, &to], least)?,
                middle: (from + to).mul_2exp(-1),
                least: Mag::two_to(least.floor() as i64),
                place,
            })
        };
        parts.into_par_iter().map(stretch).collect()
    }

    pub fn walk(&mut self, function: &EntireDeterminant, stretches: Vec<Stretch>) -> Result<()> {
        let walk = |stretch: Stretch| Ok((stretch.place, function.quadrants(&stretch)?));
        self.walked.extend(
            stretches
                .into_par_iter()
                .map(walk)
                .collect::<Result<Vec<_>>>()?,
        );
        Ok(())
    }

    /// The winding number, once every tile that touches the boundary has been walked.
    pub fn winding(mut self) -> Bounded<i64> {
        // The sort is stable, and the stretches of one place are in their order already.
        self.walked.sort_by_key(|(place, _)| *place);
        let places = self.walked.chunk_by(|a, b| a.0 == b.0).count();
        assert!(
            places == 2 * (self.counts[0] + self.counts[1]),
            "the chain is closed"
        );
        winding_number(&Vec::from_iter(
            self.walked.into_iter().map(|(_, quadrants)| quadrants),
        ))
    }
}

/// Halves a segment until |F| varies little along each part. Each comes with about the least log₂ |F| on it.
fn cut([from, to]: [Ball; 2], rough: &Rough, zeros: &[Guess]) -> Result<Vec<([Ball; 2], f64)>> {
    let (start, span) = (from.to_complex64(), (&to - &from).to_complex64());
    if span.norm() <= LONGEST {
        let feet = zeros.iter().map(|zero| (zero.centre - start) / span);
        let feet = feet
            .filter(|t| t.im.abs() < 0.1 && (0.0..1.0).contains(&t.re))
            .map(|t| t.re);
        let steps = if span.norm() < 0.3 { 2 } else { 6 };
        let (mut least, mut most) = (f64::MAX, f64::MIN);
        for t in (0..=steps)
            .map(|k| f64::from(k) / f64::from(steps))
            .chain(feet)
        {
            let size = rough.ln(start + span * t.clamp(1e-9, 1.0 - 1e-9))?.re * LOG2_E;
            (least, most) = (least.min(size), most.max(size));
        }
        if most - least <= STEEPEST.0 || span.norm() <= STEEPEST.1 {
            return Ok(vec![([from, to], least)]);
        }
    }
    let middle = (&from + &to).mul_2exp(-1);
    Ok([
        cut([from, middle.clone()], rough, zeros)?,
        cut([middle, to], rough, zeros)?,
    ]
    .concat())
}

impl EntireDeterminant {
    /// With the ellipse that promises the fewest points.
    fn segment(&self, ends: [&Ball; 2], least: f64) -> Result<Segment> {
        let [from, to] = ends.map(Ball::to_complex64);
        let (centre, half) = ((from + to) / 2.0, (ends[1] - ends[0]).to_complex64() / 2.0);
        let with = |width: f64| {
            let minor = (width / half.norm()).min(1e6);
            let axes = [Complex64::from(minor.hypot(1.0)), Complex64::I * minor];
            let tips = axes
                .into_iter()
                .flat_map(|t| [centre + half * t, centre - half * t]);
            let leftmost = tips.fold(centre, |left, s| if s.re < left.re { s } else { left });
            let bound = self
                .regular
                .bound_on(&Ball::from_complex64(64, leftmost).widened(Mag::new(width / 16.0)));
            let rho = minor + minor.hypot(1.0);
            ((bound.approx_log2() - least).max(8.0) / rho.log2(), rho)
        };
        let mut choices = WIDTHS.map(with);
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        let segment = choices
            .iter()
            .find_map(|&(_, rho)| Segment::new(&self.regular, ends, rho));
        segment.ok_or_else(|| Error::from(Shortfall::UnboundedBoundary))
    }

    fn quadrants(&self, stretch: &Stretch) -> Result<Bounded<Quadrants>> {
        let mut bits = self.fredholm.at(&stretch.middle).loss() / 2;
        Escalation::new(Stretch::FIRST_MARGIN, ATTEMPTS).run(|margin, _| {
            let tolerance = stretch.least.mul_2exp(-i64::from(margin));
            let allowed = tolerance.mul_2exp(-2);
            bits = self
                .value(&stretch.middle, bits, |_| allowed.mul_2exp(-1))?
                .1;
            let value = |s: &Ball| Ok(self.value(s, bits, |_| allowed)?.0);
            match stretch.segment.quadrants(tolerance, &value)? {
                Some(quadrants) => Ok(Attempt::Done(quadrants)),
                None => Attempt::lacks(3 * margin, Shortfall::ZeroNearBoundary),
            }
        })
    }
}
