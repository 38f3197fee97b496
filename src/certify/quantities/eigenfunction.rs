//! Eigenfunctions f(x) = |φ′(x)|^s g(φ(x)), and their normalisations.

use crate::certify::bounded::Bounded;
use crate::certify::verifier::Mode;
use crate::model::Mobius;
use crate::number::{Approx, Ball, JetOrders, Mag};
use crate::operator::FunctionJet;
use crate::plan::tuning::DEPTH_BITS;
use crate::{Error, Result};
use rug::Rational;

#[derive(Clone, Debug)]
pub(crate) struct Eigenfunction {
    /// Its coefficients have norm about 1.
    g: FunctionJet,
    s: Ball,
    to_t: Mobius,
    interval: [Rational; 2],
    /// The ends of the true interval, in t.
    ends: [Ball; 2],
    /// Whether a multiple is real, which normalising picks out.
    real: bool,
    divisor: Ball,
}

impl Mode {
    pub fn eigenfunction(&self) -> Bounded<Eigenfunction> {
        let spec = self.spec();
        self.verifier.derived(Eigenfunction {
            g: self.eigenjet.function.enclosure(JetOrders::POINT),
            s: spec.point.s.ball(self.ball().precision()),
            to_t: spec.system.to_t.clone(),
            interval: spec.system.source.interval().clone(),
            ends: spec.system.ends(self.ball().precision()),
            real: self.ball().is_real(),
            divisor: Ball::unbounded(2),
        })
    }
}

impl Eigenfunction {
    pub fn interval(&self) -> &[Rational; 2] {
        &self.interval
    }

    /// The error of g.
    pub fn radius(&self) -> Mag {
        self.g.terms[0].1
    }

    fn unscaled(&self, x: &Rational) -> Result<Ball> {
        let [lo, hi] = &self.interval;
        if x < lo || x > hi {
            return Err(Error::Limit(format!(
                "the point lies outside the interval; choose it from {lo} to {hi}"
            )));
        }
        Ok(self.g.at(&self.to_t, x, &self.s).value().clone())
    }

    /// The centre of g at a point t of [−1, 1].
    pub fn approx_g(&self, t: f64) -> Approx {
        let t = Ball::new(self.s.precision(), t);
        self.g.space.evaluate(&self.g.terms[0].0, &t).into()
    }

    /// Whether f, or else g, is not far smaller at x than elsewhere.
    pub fn is_sizeable_at(&self, x: &Rational) -> bool {
        const SAMPLES: u32 = 7;
        let [lo, hi] = &self.interval;
        let f = |x: &Rational| self.unscaled(x).map_or(Mag::ZERO, |y| y.below());
        let g = |x: &Rational| (self.approx_g(self.to_t.at(x).unwrap_or_default().to_f64())).size();
        let is_sizeable = |size: &dyn Fn(&Rational) -> Mag| {
            let sample = |k| size(&((hi.clone() - lo) * k / SAMPLES + lo));
            size(x).shifted(DEPTH_BITS / 2) > Mag::largest((0..=SAMPLES).map(sample))
        };
        is_sizeable(&g) || is_sizeable(&f)
    }
}

impl Bounded<Eigenfunction> {
    pub fn at(&self, x: &Rational) -> Result<Bounded> {
        let y = self.unscaled(x)? / &self.divisor;
        Ok(self.map(|f| if f.real { y.real_part() } else { y }))
    }

    pub fn with_one_at(&self, x: &Rational) -> Result<Self> {
        let divisor = self.unscaled(x)?;
        Ok(self.map(|f| Eigenfunction {
            divisor,
            ..f.clone()
        }))
    }

    /// At s = 1 the change of coordinate preserves the integral.
    pub fn with_integral_one(&self) -> Self {
        assert!(self.s.to_small_integer() == Some(1));

        let divisor = self.g.integral(&self.ends).value().clone();
        self.map(|f| Eigenfunction {
            divisor,
            ..f.clone()
        })
    }

    pub fn widened(&self, error: Mag) -> Self {
        self.map(|f| {
            let mut f = f.clone();
            f.g.terms[0].1 += error;
            f
        })
    }
}
