//! Packs: eight real or complex numbers that share one exponent for each part, and one radius.

use super::part::{Part, split};
use super::row::{LANES, LIMB_BITS, MOST_LIMBS, Row};
use crate::number::{Ball, Mag};
use num_complex::Complex64;
use rug::Integer;

/// Eight midpoints, each within `radius` of its true value. A pack without `im` is real.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pack {
    pub(super) re: Part,
    pub(super) im: Option<Box<Part>>,
    /// A bound on the moduli of the midpoints.
    pub(super) size: Mag,
    pub(super) radius: Mag,
}

impl Default for Pack {
    fn default() -> Self {
        Self {
            re: Part::default(),
            im: None,
            size: Mag::ZERO,
            radius: Mag::ZERO,
        }
    }
}

impl Pack {
    pub(super) fn from_parts(re: Part, im: Option<Part>, radius: Mag) -> Self {
        let mut pack = Self {
            re,
            im: im.map(Box::new),
            size: Mag::ZERO,
            radius,
        };
        pack.measure();
        pack
    }

    /// Recomputes `size` from the limbs.
    pub(super) fn measure(&mut self) {
        let re = self.re.sup();
        self.size = self.im.as_ref().map_or(re, |im| re.hypot(im.sup()));
    }

    /// Up to eight real numbers, each given as (n, shift) for n · 2^shift, rounded to about
    /// 2^accuracy.
    pub fn from_integers(lanes: &[(&Integer, i64)], accuracy: i64) -> Self {
        let unit = accuracy.div_euclid(LIMB_BITS);
        let cut = |(n, shift): &(&Integer, i64)| {
            n.find_one(0)
                .is_some_and(|bit| i64::from(bit) + shift < unit * LIMB_BITS)
        };
        let radius = if lanes.iter().any(cut) {
            Mag::two_to(unit * LIMB_BITS)
        } else {
            Mag::ZERO
        };
        Self::from_parts(Part::from_integers(lanes, unit), None, radius)
    }

    /// Up to eight balls, rounded to about 2^accuracy. Missing lanes are 0.
    pub fn from_balls(balls: &[Ball], accuracy: i64) -> Self {
        let size = Mag::largest(balls.iter().map(Ball::size));
        let accuracy = accuracy.max(size.exponent() - MOST_LIMBS * LIMB_BITS / 2);
        let convert = |lanes: Vec<(Integer, i64)>| {
            let lanes: Vec<_> = lanes.iter().map(|(n, shift)| (n, *shift)).collect();
            Self::from_integers(&lanes, accuracy)
        };
        let re = convert(balls.iter().map(|z| split(z.re())).collect());
        let mut radius = re.radius + Mag::largest(balls.iter().map(Ball::radius));
        let im = balls.iter().any(|z| !z.is_real()).then(|| {
            let lanes = balls.iter().map(|z| z.im().map(split).unwrap_or_default());
            let im = convert(lanes.collect());
            radius += im.radius;
            im.re
        });
        Self::from_parts(re.re, im, radius)
    }

    /// A ball in every lane, rounded to about 2^accuracy.
    pub fn splat(value: &Ball, accuracy: i64) -> Self {
        let single = Self::from_balls(std::slice::from_ref(value), accuracy);
        Self::gather(|_| (&single, 0, false))
    }

    /// A ball in every lane, with all the bits of its precision.
    pub fn constant(value: &Ball) -> Self {
        let accuracy = value.size().exponent() - i64::from(value.precision());
        Self::splat(value, accuracy)
    }

    /// Exactly n in every lane.
    pub fn whole(n: i32) -> Self {
        let limbs = [Row([n.unsigned_abs().into(); LANES])][..usize::from(n != 0)].into();
        let part = Part {
            limbs,
            exponent: 0,
            negative: if n < 0 { u8::MAX } else { 0 },
        };
        Self::from_parts(part, None, Mag::ZERO)
    }

    pub fn one() -> Self {
        Self::whole(1)
    }

    /// A guess at 1/x in each lane, good to about 40 bits if the lanes lie between 2^-40 and 2^10. Its
    /// radius is 0, and is no bound.
    pub(super) fn approx_recip(&self) -> Self {
        let lanes = self.re.approx(0).map(|x| x.abs().recip().clamp(1e-9, 1e15));
        let rows = [
            Row(lanes.map(|y| (y.fract() * (1u64 << LIMB_BITS) as f64) as i64)),
            Row(lanes.map(|y| y as i64)),
        ];
        let mut part = Part {
            limbs: rows[..].into(),
            exponent: -1,
            negative: self.re.negative,
        };
        part.trim();
        Self::from_parts(part, None, Mag::ZERO)
    }

    /// A pack of lanes from other packs. If `source(l)` is (pack, lane, negate), then the lane l of
    /// the result is that lane of that pack, negated if `negate` is set.
    pub fn gather<'a>(source: impl FnMut(usize) -> (&'a Self, usize, bool)) -> Self {
        let sources: [_; LANES] = std::array::from_fn(source);
        let radius = Mag::largest(sources.map(|(pack, ..)| pack.radius));
        let none = Part::default();
        let re = sources.map(|(pack, lane, negate)| (&pack.re, lane, negate));
        let im = sources.map(|(pack, l, negate)| (pack.im.as_deref().unwrap_or(&none), l, negate));
        let is_complex = sources.iter().any(|(pack, ..)| pack.im.is_some());
        Self::from_parts(
            Part::gather(re),
            is_complex.then(|| Part::gather(im)),
            radius,
        )
    }

    /// One lane as a ball.
    pub fn lane(&self, lane: usize, precision: u32) -> Ball {
        let read = |part: &Part| {
            let (n, shift) = part.lane(lane);
            match i32::try_from(shift) {
                Ok(shift) => Ball::new(precision, n).mul_2exp(shift),
                Err(_) => Ball::zero(precision).widened(part.sup()),
            }
        };
        let value = match &self.im {
            None => read(&self.re),
            Some(im) => read(&self.re) + read(im) * Ball::i(precision),
        };
        value.widened(self.radius)
    }

    /// The midpoints divided by 2^scale, in double precision. If that leaves them below 2^800, each is within
    /// 2^-49 of the size of the pack, but for underflow.
    pub fn approx(&self, scale: i64) -> [Complex64; LANES] {
        let re = self.re.approx(scale);
        let im = self.im.as_ref().map_or([0.0; LANES], |im| im.approx(scale));
        std::array::from_fn(|lane| Complex64::new(re[lane], im[lane]))
    }

    /// An upper bound on the moduli of the midpoints.
    pub fn size(&self) -> Mag {
        self.size
    }

    pub fn is_real(&self) -> bool {
        self.im.is_none()
    }

    pub fn radius(&self) -> Mag {
        self.radius
    }

    /// An upper bound on the moduli of the true values.
    pub fn abs_upper(&self) -> Mag {
        self.size + self.radius
    }

    /// An upper bound on the modulus of the midpoint in one lane. It is 0 only if that midpoint is.
    #[inline(always)]
    pub fn size_at(&self, lane: usize) -> Mag {
        let re = self.re.bound(lane);
        self.im.as_ref().map_or(re, |im| re.hypot(im.bound(lane)))
    }

    /// If the imaginary parts are no larger than the radius, adds them to the radius and drops them.
    /// Arithmetic on real midpoints is faster. The true values may still be complex, so the lanes must
    /// then be read as discs.
    pub fn without_imaginary_noise(mut self) -> Self {
        if let Some(im) = self.im.take_if(|im| im.sup() <= self.radius) {
            self.radius += im.sup();
            self.measure();
        }
        self
    }

    /// The complex conjugates.
    pub fn conj(mut self) -> Self {
        self.im.iter_mut().for_each(|im| im.negative = !im.negative);
        self
    }

    /// Makes the midpoints exact, and returns the radius that they had.
    pub fn take_radius(&mut self) -> Mag {
        std::mem::replace(&mut self.radius, Mag::ZERO)
    }

    /// The midpoints as exact numbers.
    pub fn mid(mut self) -> Self {
        self.take_radius();
        self
    }

    /// The pack with `error` added to its radius.
    pub fn widened(mut self, error: Mag) -> Self {
        self.radius += error;
        self
    }
}
