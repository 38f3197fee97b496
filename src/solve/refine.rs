//! From digits to bits: a computation is repeated at larger sizes until its results are narrow enough.

use crate::number::{Ball, Mag, bits_for};
use crate::{Error, Result};

const ATTEMPTS: usize = 8;
/// Bits beyond the last digit, so that it is rarely rounded the wrong way.
const SPARE_BITS: u32 = 8;
/// The factor, in bits, on every estimated error.
const SAFETY_BITS: i64 = 8;
/// Runs that are compared differ by more than a limb. Otherwise they may make the same error.
const APART_BITS: u32 = 56;

/// What the radii of a computation are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Errors {
    Proved,
    /// They follow the true errors up to a factor, which a small pilot run measures.
    Indicative,
    /// They may miss an error altogether, so two runs at full size are compared.
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) struct AccuracyTarget {
    pub digits: u32,
    pub errors: Errors,
    /// The bits that the computation is expected to lose.
    pub loss: u32,
    /// A result is taken for zero only when it is smaller than 10^-digits by this many bits.
    pub faintness: u32,
}

impl AccuracyTarget {
    /// Calls `attempt` with more and more bits. It may fail with `Unreached` if they are too few.
    pub fn reach(&self, mut attempt: impl FnMut(u32) -> Result<Vec<Ball>>) -> Result<Vec<Ball>> {
        let (few, mut bits) = self.first_bits();
        let most = 4 * bits + 2048 + self.faintness.min(bits_for(crate::limits::DIGITS));
        let mut failure = Error::Unreached(format!(
            "the error stays too large for {} digits; ask for fewer",
            self.digits
        ));
        let mut pilot = match self.errors {
            Errors::Proved => None,
            Errors::Indicative => soft(attempt(few), &mut failure)?,
            Errors::Unknown => soft(attempt(bits), &mut failure)?
                .inspect(|_| bits += (16 + bits / 8).max(APART_BITS)),
        };
        let mut before: Option<(u32, Mag)> = None;
        for round in 0..ATTEMPTS {
            let results = soft(attempt(bits), &mut failure)?;
            let balls = results
                .as_ref()
                .and_then(|results| self.with_errors(results, pilot.as_deref()));
            let missing = balls
                .iter()
                .flatten()
                .map(|x| self.shortfall(x, round))
                .max();
            let widest = balls.iter().flatten().map(Ball::radius).reduce(Mag::max);
            if let Some(balls) = balls.filter(|_| missing.unwrap_or(0) == 0) {
                return Ok(balls);
            }
            // Code that is not smooth gives errors that hardly fall, and more bits would be wasted.
            let stalled = before.zip(widest).is_some_and(|((fewer, wider), widest)| {
                widest.shifted(i64::from(bits - fewer) / 16) > wider
            });
            if bits >= most || (stalled && self.errors == Errors::Unknown) {
                break;
            }
            before = widest.map(|widest| (bits, widest));
            pilot = results.or(pilot);
            // Where bits come more slowly than they are paid for, the shortfall grows in proportion.
            let slowdown = |missing: u32| {
                (f64::from(bits) / f64::from(self.target().saturating_sub(missing).max(1)))
                    .min(1.25 + round as f64 / 2.0)
            };
            let more = missing.map_or(bits / 2 + 32, |missing| {
                (f64::from(missing) * slowdown(missing)) as u32
            });
            let least = APART_BITS * u32::from(self.errors == Errors::Unknown);
            bits = (bits + (16 + more).max(least)).min(most);
        }
        Err(failure)
    }

    /// The same for attempts in two stages. The pilot runs beside the second stage of the first
    /// attempt, whose short steps would leave threads idle.
    pub fn reach_in_stages<T: Send>(
        &self,
        build: impl Fn(u32) -> Result<T> + Sync,
        solve: impl Fn(T) -> Result<Vec<Ball>> + Sync,
    ) -> Result<Vec<Ball>> {
        let (few, bits) = self.first_bits();
        let attempt = |bits: u32| solve(build(bits)?);
        let mut done = Vec::new();
        if self.errors == Errors::Indicative {
            let built = build(bits);
            let (first, pilot) = rayon::join(|| solve(built?), || attempt(few));
            done = vec![first, pilot];
        }
        self.reach(|bits| done.pop().unwrap_or_else(|| attempt(bits)))
    }

    /// The bits of a small pilot run, and of the first attempt.
    fn first_bits(&self) -> (u32, u32) {
        let safety = 2 * SAFETY_BITS as u32 * u32::from(self.errors != Errors::Proved);
        let bits = self.target() + self.loss + safety;
        ((bits / 8).max(32).min(bits.saturating_sub(16)), bits)
    }

    fn target(&self) -> u32 {
        bits_for(self.digits) + SPARE_BITS
    }

    /// The results with the errors that may be claimed for them, if all are finite.
    fn with_errors(&self, results: &[Ball], pilot: Option<&[Ball]>) -> Option<Vec<Ball>> {
        let balls: Vec<Ball> = match self.errors {
            Errors::Proved => results.to_vec(),
            _ => {
                let pilot = pilot.filter(|pilot| pilot.len() == results.len())?;
                results
                    .iter()
                    .zip(pilot)
                    .map(|(fine, rough)| self.estimate(fine, rough))
                    .collect::<Option<_>>()?
            }
        };
        balls.iter().all(Ball::is_finite).then_some(balls)
    }

    /// `fine` with an estimated error, or `None` if `rough` is too far off to tell anything.
    fn estimate(&self, fine: &Ball, rough: &Ball) -> Option<Ball> {
        let difference = (fine.clone().mid() - rough.clone().mid()).above();
        if self.errors == Errors::Unknown {
            return rough
                .is_finite()
                .then(|| fine.clone().widened(difference.shifted(2)));
        }
        let excess = if difference.is_zero() {
            Mag::ONE
        } else {
            (difference / rough.radius()).max(Mag::ONE)
        };
        let credible =
            difference.shifted(SAFETY_BITS) <= fine.size() || excess.exponent() <= SAFETY_BITS;
        (credible && rough.is_finite()).then(|| {
            fine.clone()
                .widened((fine.radius() * excess).shifted(SAFETY_BITS))
        })
    }

    /// The bits that a result lacks.
    fn shortfall(&self, x: &Ball, round: usize) -> u32 {
        let lacking = |size: i64| {
            (x.radius().exponent() - size + i64::from(self.target())).clamp(0, 1 << 24) as u32
        };
        match x {
            _ if x.radius().is_zero() => 0,
            _ if x.may_be_zero() => {
                lacking(-64 - i64::from(self.faintness)).max(if round == 0 { 64 } else { 0 })
            }
            _ => lacking(x.size().exponent() - 1),
        }
    }
}

/// Sets aside a failure that more bits may mend.
fn soft(outcome: Result<Vec<Ball>>, failure: &mut Error) -> Result<Option<Vec<Ball>>> {
    match outcome {
        Err(error @ Error::Unreached(_)) => {
            *failure = error;
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}
