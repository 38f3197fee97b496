//! A guess at the root of λ(s) = 1, and the corrections that improve it. Where H is positive these are secant
//! steps, and convexity then encloses the root.

use super::escalate::{Attempt, Escalation};
use crate::certify::Bounded;
use crate::error::Shortfall;
use crate::number::{Approx, Ball, Mag};
use crate::plan::tuning::SEARCH_BITS;
use crate::{Error, Result, limits};

pub(super) const MOST_STEPS: usize = 200;
const ENCLOSURE_ATTEMPTS: u32 = 3;
/// The bits of the pressure at a first guess.
const ROUGH_BITS: u32 = 16;
/// A root may be as close as 2^-this to the edge of convergence.
const CLOSEST_BITS: i64 = 1 << 14;

/// λ as a function of a real s, for a positive operator on the line or in the plane.
pub(super) trait SpectralRadius {
    /// A guess at λ, to `bits` bits.
    fn approx_at(&mut self, s: &Ball, bits: u32) -> Result<Approx>;

    /// λ, which is unbounded if the eigenfunction could not be shown to be positive.
    fn at(&mut self, s: &Ball, bits: u32) -> Result<Bounded>;
}

/// At any precision, the s whose real part bounds the domain of convergence. Finitely many branches have none.
pub(super) type Edge = Box<dyn Fn(u32) -> Option<Ball> + Send + Sync>;

pub(super) struct Guess {
    pub s: Ball,
    /// The bits of s that are right, counted from its `scale`.
    pub correct_bits: u32,
    /// The bits that solves have been found to lose.
    pub loss: u32,
    pub edge: Edge,
    /// Whether the root is that at w = 0.
    pub at_zero: bool,
    /// The last value of the pressure, while the corrections are secant steps.
    pub last: Option<Sample>,
}

/// The pressure at some s, to a number of bits.
pub(super) struct Sample {
    s: Ball,
    pressure: Ball,
    bits: u32,
}

/// The correction Λ/Λ_s of a guess, and the bits to which that slope is known.
pub(super) struct Correction {
    pub step: Ball,
    pub slope_bits: u32,
}

impl Guess {
    /// The guess s = 1.
    pub fn new(edge: Edge, at_zero: bool) -> Self {
        Self {
            s: Ball::new(64, 1),
            correct_bits: SEARCH_BITS / 2,
            loss: 8,
            edge,
            at_zero,
            last: None,
        }
    }

    pub fn not_found(&self) -> Error {
        let at_zero = self.at_zero;
        Shortfall::NoRoot { at_zero }.into()
    }

    /// The distance over which λ changes: 1, or less near the edge.
    pub fn scale(&self) -> Mag {
        let distance = |edge: Ball| (&self.s - edge).real_part().size().min(Mag::ONE);
        (self.edge)(self.s.precision()).map_or(Mag::ONE, distance)
    }

    /// The bits by which a distance lies below the scale.
    fn bits_of(&self, distance: &Ball) -> u32 {
        (self.scale().exponent() - distance.size().exponent()).clamp(0, 1 << 24) as u32
    }

    /// The correction by the secant through the last value, or through a new one beside the guess if the
    /// last is too far or too near. A guess that is still rough takes fewer than `bits` bits.
    pub fn secant(&mut self, radius: &mut dyn SpectralRadius, bits: u32) -> Result<Correction> {
        let apart = (self.last.as_ref()).map_or(0, |last| self.bits_of(&(&last.s - &self.s)));
        let bits = bits.min(ROUGH_BITS + 3 * apart);
        let (last, loss) = (self.last.take(), self.loss);
        let mut sample = |s: Ball| {
            let lambda = radius.approx_at(&s, bits + loss)?;
            Ok::<_, Error>(Sample {
                s,
                pressure: lambda.ln().mid(),
                bits,
            })
        };
        let other = match last.filter(|last| apart > 0 && apart + 8 < last.bits.min(bits)) {
            Some(last) => last,
            None => {
                let shift = Ball::one().mul_2exp(self.scale().exponent() as i32 - bits as i32 / 2);
                sample((self.s.with_precision(self.s.precision() + bits) + shift).mid())?
            }
        };
        let here = sample(self.s.clone())?;
        let run = &other.s - &here.s;
        let slope = (&other.pressure - &here.pressure) / &run;
        let (step, apart) = (&here.pressure / &slope, self.bits_of(&run));
        if !step.is_finite() {
            return Err(self.not_found());
        }
        // A pressure that falls slowly gives fewer bits of its root than it has itself.
        self.loss = 4 + (-(slope.size() * self.scale()).exponent()).clamp(0, 4096) as u32;
        self.last = Some(here);
        Ok(Correction {
            step: step.mid(),
            slope_bits: apart.min(other.bits.min(bits).saturating_sub(apart)),
        })
    }

    /// Moves the guess, keeping `bits` bits of its distance from the edge.
    pub fn subtract(&mut self, step: &Ball, bits: u32) -> Result<()> {
        let precision = bits + 80 + -self.scale().exponent().min(0) as u32;
        self.s = (self.s.with_precision(precision.max(step.precision())) - step).mid();
        if self.s.size() > Mag::new(limits::PARAMETER.into()) {
            return Err(Error::Limit(format!(
                "σ(w) passes the limit of {} on s; choose a smaller w",
                limits::PARAMETER
            )));
        }
        Ok(())
    }

    /// For real w, Λ is convex and falling in s, so Newton's method is safe from the left. From the
    /// right it steps in log(s − edge), in which Λ is nearly linear close to the edge. The search starts at that
    /// `distance` from the edge, or from a point near 0 if there is none.
    pub fn search(
        &mut self,
        distance: f64,
        mut correction: impl FnMut(&mut Self, u32) -> Result<Correction>,
    ) -> Result<()> {
        let edge = (self.edge)(128).map_or(Ball::new(128, 0.125), |edge| edge.real_part());
        // On the edge itself the scale is 0, which has no exponent.
        let half = Ball::new(53, distance / 2.0);
        self.s = edge + &half;
        self.subtract(&-half, SEARCH_BITS)?;
        for _ in 0..MOST_STEPS {
            let (
                scale,
                Correction {
                    mut step,
                    slope_bits,
                },
            ) = (self.scale(), correction(self, SEARCH_BITS)?);
            let precision = 128 + 3 * -scale.exponent().min(0) as u32;
            if let Some(edge) = (self.edge)(precision).filter(|_| step.is_positive()) {
                let gap = &self.s - edge;
                let fall = (&step / &gap)
                    .to_complex64()
                    .re
                    .min(8.0 - scale.approx_log2());
                step = (&gap - &gap * Ball::new(precision, -fall).exp()).mid();
            }
            self.subtract(&step, SEARCH_BITS)?;
            if self.scale().exponent() < -CLOSEST_BITS {
                return Err(Error::Limit(
                    "σ(w) is too close to the edge of convergence; choose a w closer to 0".into(),
                ));
            }
            // A rough value may be 0 by chance.
            let is_accurate = (self.last.as_ref()).is_none_or(|last| last.bits > SEARCH_BITS / 2);
            if is_accurate && step.size() <= scale.mul_2exp(-i64::from(SEARCH_BITS / 2)) {
                self.correct_bits = self
                    .bits_after(&step, slope_bits, SEARCH_BITS)
                    .max(self.correct_bits);
                return Ok(());
            }
        }
        Err(self.not_found())
    }

    /// The bits that are right after a step, if its value had the `working` bits and its slope the `slope_bits`.
    fn bits_after(&self, step: &Ball, slope_bits: u32, working: u32) -> u32 {
        let (before, reached) = (
            self.bits_of(step),
            self.last.as_ref().map_or(working, |last| last.bits),
        );
        (before + before.min(slope_bits))
            .saturating_sub(4)
            .clamp(8, reached)
    }

    /// Corrections, each at up to twice the bits of the last, until `bits` are right.
    pub fn polish(
        &mut self,
        bits: u32,
        mut correction: impl FnMut(&mut Self, u32) -> Result<Correction>,
    ) -> Result<()> {
        for _ in 0..MOST_STEPS {
            if self.correct_bits >= bits {
                break;
            }
            // Newton's method doubles the bits, so it takes those that lead to the last in the fewest steps.
            let most = 2 * self.correct_bits + 16;
            let mut halves = (0..).map(|k| (bits >> k) + 8);
            let working = match self.last {
                Some(_) => most.min(bits + 8),
                None => halves.find(|&bits| bits <= most).unwrap_or(bits),
            };
            let Correction { step, slope_bits } = correction(self, working)?;
            self.subtract(&step, working)?;
            self.correct_bits = self.bits_after(&step, slope_bits, working);
        }
        Ok(())
    }

    /// The root to `bits` bits. Three quarters of them are guessed, and one proved step gives the rest. Where the
    /// eigenfunction varies much or the spectral gap is small, λ needs more bits than the root.
    pub fn enclose(&mut self, radius: &mut dyn SpectralRadius, bits: u32) -> Result<Bounded> {
        // The digits of the root count from its first, which may lie below the scale.
        let bits = bits + self.bits_of(&self.s).min(bits);
        Escalation::new(4, ENCLOSURE_ATTEMPTS).run(|spare, _| {
            let (fine, quarter) = (bits + spare, (bits + spare) / 4 + 2);
            let guessed = (fine - quarter).max(quarter + 4);
            self.polish(guessed, |guess, bits| guess.secant(radius, bits))?;
            let (scale, loss) = (self.scale(), self.loss);
            let centre = self.s.with_precision(self.s.precision() + fine).mid();
            let delta = Ball::one().mul_2exp(scale.exponent() as i32 - quarter as i32);
            let mut pressure =
                |s: &Ball, bits: u32| Ok::<_, Error>(radius.at(s, bits + loss)?.ln());
            let middle = pressure(&centre, fine)?;
            if !middle.is_finite() {
                return Ok(Attempt::Lacks(spare + 16, self.not_found()));
            }
            let left = pressure(&(&centre - &delta), 2 * quarter)?;
            let right = pressure(&(&centre + &delta), 2 * quarter)?;
            let root = Bounded::convex_root([&left, &middle, &right], &centre, &delta);
            let root = root.filter(|root| root.radius() <= scale.mul_2exp(1 - i64::from(bits)));
            Ok(root.map_or_else(
                || Attempt::Lacks(spare + 16, self.not_found()),
                Attempt::Done,
            ))
        })
    }
}
