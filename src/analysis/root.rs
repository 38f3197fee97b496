//! The root s = σ(w) of λ(s, w) = 1: found by Newton's method, then enclosed by an interval step.

use super::Transfer;
use super::site::SpectralProblem;
use crate::certify::Claim;

use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{Parameter, Point};
use crate::{Error, Exact, Result, limits};

/// The accuracy of the first search.
const ROUGH_BITS: u32 = 40;
const MOST_STEPS: usize = 200;
/// A root may be as close as 2^-this to the edge of convergence.
const CLOSEST_BITS: i64 = 1 << 14;

pub(crate) struct Root<'a> {
    transfer: &'a Transfer,
    w: Exact,
    /// The current guess, and the bits of it that are right, counted from its `scale`.
    s: Ball,
    correct: u32,
    /// The bits that solves have been found to lose.
    loss: u32,
}

impl<'a> Root<'a> {
    /// For complex w, this is the root that is followed from Re w along a vertical line.
    pub fn new(transfer: &'a Transfer, w: Exact) -> Result<Self> {
        let real = Exact::from(w.re().clone());
        let mut root = Self {
            transfer,
            w: real,
            s: Ball::new(64, 1),
            correct: ROUGH_BITS / 2,
            loss: 8,
        };
        if !(root.is_one() && w.is_real()) {
            root.search()?;
        }
        if !w.is_real() {
            root.follow(w)?;
        }
        Ok(root)
    }

    /// Branches that tile the interval preserve the integral at (1, 0), so that σ(0) = 1.
    fn is_one(&self) -> bool {
        self.w.is_zero() && self.transfer.tiles()
    }

    /// (1 + γw)/2, whose real part bounds the domain of convergence, if there are infinitely many branches.
    fn edge(&self, precision: u32) -> Result<Option<Ball>> {
        let growth =
            self.transfer.costs()?.growth(precision) * Parameter::from(&self.w).ball(precision);
        Ok((!self.transfer.conjugate.families.is_empty()).then(|| (&growth + 1).shifted(-1).mid()))
    }

    /// The distance over which λ changes: 1, or less near the edge.
    fn scale(&self) -> Result<Mag> {
        Ok(self.edge(self.s.precision())?.map_or(Mag::ONE, |edge| {
            (&self.s - edge).real_part().size().min(Mag::ONE)
        }))
    }

    fn point(&self, s: Ball) -> Point {
        Point {
            s: Parameter::Ball(s),
            w: (&self.w).into(),
        }
    }

    /// Newton's correction Λ/Λ_s at the guess, to `bits` bits of the scale.
    fn correction(&mut self, bits: u32) -> Result<Ball> {
        let (scale, point) = (self.scale()?, self.point(self.s.clone()));
        let site = SpectralProblem::unproved(
            self.transfer,
            point,
            JetOrders::in_s(1),
            Claim::Places(0..1),
            bits,
        )?;
        while self.loss < 4 * bits + 4096 {
            match site.solve(bits + self.loss) {
                Ok((_, mode)) => {
                    let pressure = site.pressure(&mode);
                    let step = pressure.value() / &pressure[MultiIndex::S];
                    if step.radius() <= scale.max(step.size()).shifted(-i64::from(bits)) {
                        return Ok(step.mid());
                    }
                }
                Err(Error::Unreached(_)) => {}
                Err(error) => return Err(error),
            }
            self.loss = 2 * self.loss + 16;
        }
        Err(lost())
    }

    /// Moves the guess, keeping `bits` bits of its distance from the edge.
    fn subtract(&mut self, step: &Ball, bits: u32) -> Result<()> {
        let precision = bits + 80 + -self.scale()?.exponent().min(0) as u32;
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
    /// right it steps in log(s − edge), in which Λ is nearly linear close to the edge.
    fn search(&mut self) -> Result<()> {
        let start = self
            .edge(128)?
            .map_or(Ball::zero(128), |edge| edge.real_part());
        // On the edge itself the scale is 0, which has no exponent.
        self.s = start + Ball::new(2, 0.25);
        self.subtract(&Ball::new(2, -0.25), ROUGH_BITS)?;
        for _ in 0..MOST_STEPS {
            let (scale, mut step) = (self.scale()?, self.correction(ROUGH_BITS)?);
            let precision = 128 + 3 * -scale.exponent().min(0) as u32;
            if let Some(edge) = self.edge(precision)?.filter(|_| step.is_positive()) {
                let gap = &self.s - edge;
                let fall = (&step / &gap)
                    .to_complex64()
                    .re
                    .min(8.0 - scale.approx_log2());
                step = (&gap - &gap * Ball::new(precision, -fall).exp()).mid();
            }
            self.subtract(&step, ROUGH_BITS)?;
            if self.scale()?.exponent() < -CLOSEST_BITS {
                return Err(Error::Limit(
                    "σ(w) is too close to the edge of convergence; choose a w closer to 0".into(),
                ));
            }
            if step.size() <= scale.shifted(-i64::from(ROUGH_BITS / 2)) {
                return Ok(());
            }
        }
        Err(lost())
    }

    /// Raises Im w in steps, each short enough for Newton's method to contract at once.
    fn follow(&mut self, target: Exact) -> Result<()> {
        let height = (Mag::new(target.to_complex64().im) * self.transfer.costs()?.scale()).to_f64();
        let (mut done, mut stride, mut velocity) = (0.0, (0.125 / height).min(1.0), Ball::zero(64));
        for _ in 0..MOST_STEPS {
            let (before, next) = (self.s.clone(), f64::min(done + stride, 1.0));
            let fraction = rug::Rational::from_f64(next).unwrap_or_default();
            self.w = Exact::new(target.re().clone(), fraction * target.im());
            self.s = (&before + &velocity * Ball::new(53, next - done)).mid();
            if self.settles()? {
                velocity = ((&self.s - before) / Ball::new(53, next - done)).mid();
                (done, stride) = (next, stride * 1.5);
            } else {
                (self.s, stride) = (before, stride / 3.0);
            }
            if done == 1.0 {
                return Ok(());
            }
            if stride * height < 1e-6 {
                return Err(Error::Diverges(format!(
                    "σ leaves the half-plane of convergence, or its eigenvalue stops being dominant, near Im w = {:.4}; choose a smaller |Im w|",
                    done * target.to_complex64().im
                )));
            }
        }
        Err(lost())
    }

    fn settles(&mut self) -> Result<bool> {
        let mut allowed = self
            .edge(self.s.precision())?
            .map_or(Mag::ONE, |edge| (&self.s - edge).size())
            .shifted(-2);
        loop {
            let step = match self.correction(ROUGH_BITS) {
                Ok(step) if step.size() <= allowed => step,
                Ok(_) | Err(Error::Diverges(_) | Error::Tie(_)) => return Ok(false),
                Err(error) => return Err(error),
            };
            self.subtract(&step, ROUGH_BITS)?;
            if step.size() <= self.scale()?.shifted(-i64::from(ROUGH_BITS / 2)) {
                return Ok(self
                    .point(self.s.clone())
                    .gap(&self.transfer.conjugate, self.transfer.costs()?)
                    .is_ok());
            }
            allowed = step.size().shifted(-2);
        }
    }

    /// The bits by which each order of λ, over a ball of s, is known less well than s.
    pub fn approx_loss(&self) -> u32 {
        (6.0 * (self.s.to_complex64().norm() - 1.0)) as u32
    }

    /// An enclosure of about `bits` bits.
    ///
    /// If λ_s lies in the ball B all over a disc D around the guess s₀, and s₀ − (λ(s₀) − 1)/B lies
    /// in D, then D holds exactly one root, and it is in that smaller ball.
    pub fn enclose(&mut self, bits: u32) -> Result<Parameter> {
        if self.is_one() {
            return Ok(1.into());
        }
        let half = bits / 2 + 40 + 2 * self.approx_loss();
        for _ in 0..MOST_STEPS {
            if self.correct >= half {
                break;
            }
            let working = (0..)
                .map(|k| (half >> k) + 8)
                .find(|&bits| bits <= 2 * self.correct + 16)
                .unwrap_or(half);
            let step = self.correction(working)?;
            self.subtract(&step, working)?;
            let before =
                (self.scale()?.exponent() - step.size().exponent()).clamp(0, working.into()) as u32;
            self.correct = (2 * before).saturating_sub(4).clamp(8, working);
        }
        let radius = self.scale()?.shifted(8 - i64::from(half));
        let disc = if self.w.is_real() {
            self.s.clone()
        } else {
            self.s.to_disc()
        }
        .widened(radius);
        let lambda = |site: &SpectralProblem, bits: u32| {
            Ok::<_, Error>(site.lambda(&site.solve(bits + self.loss)?.1))
        };
        let site = SpectralProblem::dominant(
            self.transfer,
            self.point(disc.clone()),
            JetOrders::in_s(1),
            bits,
        )?;
        let slope = lambda(&site, half)?;
        let value = lambda(&site.narrowed(self.s.clone(), JetOrders::POINT), bits)?;
        let root = &self.s - (value.value() + -1) / &slope[MultiIndex::S];
        if disc.contains(&root) {
            Ok(Parameter::Ball(root))
        } else {
            Err(lost())
        }
    }
}

fn lost() -> Error {
    Error::Unreached(
        "Newton's method did not settle on a root of λ(s, w) = 1; choose a w closer to 0".into(),
    )
}
