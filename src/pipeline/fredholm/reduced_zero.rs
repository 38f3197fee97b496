//! Zeros as those of a small matrix S(s), by the secant method on the matrix itself.
//!
//! A multiple zero that comes from a symmetry has as many independent eigenfunctions, so that all of S
//! vanishes there. It then converges as fast as a simple one, and needs no more bits.

use super::determinant::Fredholm;
use crate::Result;
use crate::certify::{Reduced, Reduction, Zero};
use crate::control::Control;
use crate::double::elimination_ranks;
use crate::effort::Effort;
use crate::error::Shortfall;
use crate::number::{Approx, Ball, Mag, linked, root_of_unity, small_determinant};
use crate::operator::OperatorSpec;
use crate::pipeline::escalate::{Attempt, Escalation};
use crate::pipeline::forecast;
use crate::plan::rates::{Rates, on_this_kernel};
use crate::plan::{SectionPlan, Sizes};
use crate::solve::{approx_roots, no_zero};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The greatest multiplicity, since the determinant of S is expanded in minors.
pub(super) const MOST_RANK: usize = 5;
/// The accuracy of the section, and so about the bits that each correction gains.
const SECTION_BITS: u32 = 22;
/// A secant step leaves an error of about 2^this times the product of the last two.
const CURVATURE_BITS: i64 = 8;
/// The bits of S beyond those of the radius of a disc.
const RIM_BITS: u32 = 10;
const MOST_STEPS: usize = 40;

struct Secant {
    reduction: Reduction,
    /// The bits that the values of S have lacked so far.
    loss: AtomicU32,
    /// The radius of the discs is 2^-this.
    bits: u32,
}

/// A centre, the number of zeros at it, and the last two values of S.
type Root = (Ball, usize, [Reduced; 2]);

/// det S on the line through two of its values, at the offset h from the second.
fn on_chord([before, last]: &[Reduced; 2], h: &Ball) -> Ball {
    let t = h / (&last.s - &before.s);
    let entry = |(a, b): (&Ball, &Ball)| (b + (b - a) * &t).with_precision(h.precision()).mid();
    let column = |(a, b): (&Vec<Ball>, &Vec<Ball>)| a.iter().zip(b).map(entry).collect();
    small_determinant(&Vec::from_iter(
        before.matrix.iter().zip(last.matrix.iter()).map(column),
    ))
}

impl Secant {
    fn precision(&self) -> u32 {
        2 * self.bits + 256
    }

    /// S to `bits` bits after the point.
    fn value(&self, s: &Ball, bits: u32, start: Option<&Reduced>) -> Result<Reduced> {
        let (wanted, mut start) = (Mag::two_to(-i64::from(bits)), start.cloned());
        Escalation::new(self.loss.load(Relaxed), 4).run(|loss, _| {
            let value =
                self.reduction
                    .at(s, self.reduction.sizes(bits + loss), wanted, start.as_ref())?;
            let lacking = (value.error / wanted).exponent().min(i64::from(bits) + 64);
            if value.error > wanted {
                start = Some(value);
                return Attempt::lacks(lacking as u32 + 8, Shortfall::NoZero);
            }
            self.loss.fetch_max(loss, Relaxed);
            Ok(Attempt::Done(value))
        })
    }

    /// The `count` zeros that are nearest to the second value. They are followed apart where they differ.
    fn roots(
        &self,
        values: [Reduced; 2],
        count: usize,
        steps: usize,
        control: &Control,
    ) -> Result<Vec<Root>> {
        let (rank, span) = (values[1].matrix.len(), &values[1].s - &values[0].s);
        let precision = rank as u32 * self.precision();
        let at =
            |k: usize| on_chord(&values, &(root_of_unity(k, rank + 1, precision) * &span)).mid();
        let roots = approx_roots(&Vec::from_iter((0..=rank).map(at)), count, control)?;
        let step = Mag::largest(roots.iter().map(|root| root.size())) * span.size();
        if steps == 0 || roots.len() < count || step >= span.size().mul_2exp(4) {
            return Err(no_zero());
        }
        let noise = values[1].error + (values[0].error + values[1].error) * step / span.size();
        let error = (step * span.size().max(step) + noise).mul_2exp(CURVATURE_BITS);
        let (mut all, goal) = (Vec::new(), Mag::two_to(-4 - i64::from(self.bits)));
        let is_same = |a: &Approx, b: &Approx| (a - b).size() * span.size() < error.max(goal);
        for group in linked(roots, is_same) {
            let centre = (&values[1].s + Approx::mean(&group, precision) * &span)
                .with_precision(self.precision())
                .mid();
            if error < goal {
                all.push((centre, group.len(), values.clone()));
                continue;
            }
            // The next step is about as long as this error, and the slope over it must be as accurate again.
            let bits = (28 - 2 * error.exponent()).clamp(0, (self.bits + 20).into()) as u32;
            let least = values[1].error.mul_2exp(CURVATURE_BITS);
            let centre = match (&centre - &values[1].s).size() < least {
                true => (&centre + Ball::one().mul_2exp(least.exponent() as i32 + 2)).mid(),
                false => centre,
            };
            let next = self.value(&centre, bits, Some(&values[1]))?;
            all.extend(self.roots([values[1].clone(), next], group.len(), steps - 1, control)?);
        }
        Ok(all)
    }
}

impl Fredholm {
    fn reduction(&self, spec: &OperatorSpec, rank: usize) -> Result<Reduction> {
        let plan = SectionPlan::for_truncation(spec, SECTION_BITS + self.z_bits())?;
        let ranks = elimination_ranks(spec.pieces(), &spec.edges);
        Reduction::new(spec, &self.z, &plan, rank, &ranks)?.ok_or_else(no_zero)
    }

    /// About what a zero near the s of this determinant costs.
    pub(super) fn reduced_effort(&self, multiplicity: usize, bits: u32) -> Result<Effort> {
        let spec = self.spec();
        let plan = SectionPlan::for_truncation(spec, SECTION_BITS)?;
        let section = forecast::truncation(spec, &plan.sizes(spec)?, SECTION_BITS, 0.0);
        let rates =
            Rates::of_collocation(spec, &Sizes::for_eigenfunctions(spec, bits + 32, plan.nu));
        let applications = multiplicity as f64 * (8.0 + f64::from(bits) / 12.0);
        Ok(section
            + on_this_kernel(rates.build.times(5.0) + Effort::of(rates.images * applications)))
    }

    /// That many zeros within about 2^-known of an exact centre, in discs of radius 2^-bits or less.
    pub(super) fn reduced_zeros(
        &self,
        centre: &Ball,
        known: u32,
        multiplicity: usize,
        bits: u32,
    ) -> Result<Vec<Zero>> {
        let quiet = self.clone().quiet().matrix.request.spec;
        let reduction = self.reduction(&quiet.at_s(centre.clone()), multiplicity)?;
        // Rouché's theorem takes few points only on a disc far inside the reach.
        let bits = bits.max((24 - reduction.reach.exponent()) as u32);
        let mut secant = Secant {
            reduction,
            loss: 0.into(),
            bits,
        };
        let centre = centre.with_precision(secant.precision());
        let first = (2 * known + 16).min(bits + 20);
        let before = secant.value(
            &(&centre + Ball::one().mul_2exp(-(known.min(bits - 16) as i32))),
            first,
            None,
        )?;
        let last = secant.value(&centre, first, Some(&before))?;
        let mut zeros = Vec::new();
        for (mut centre, count, values) in
            secant.roots([before, last], multiplicity, MOST_STEPS, &quiet.control)?
        {
            if centre.imaginary_part().size() < Mag::two_to(-3 - i64::from(bits)) {
                centre = centre.real_part();
            }
            let radius = Ball::new(secant.precision(), 1).mul_2exp(-(bits as i32));
            let size = on_chord(&values, &(&centre - &values[1].s + radius)).size();
            let is_moved = !secant
                .reduction
                .holds(&centre, secant.reduction.reach.mul_2exp(-1));
            if is_moved {
                secant.reduction = self.reduction(&quiet.at_s(centre.clone()), multiplicity)?;
            }
            let at = |s: &Ball| secant.value(s, bits + RIM_BITS, Some(&values[1]));
            zeros.push(
                secant
                    .reduction
                    .disc((&centre, bits), count, size, &at)?
                    .ok_or_else(no_zero)?,
            );
        }
        Ok(zeros)
    }
}
