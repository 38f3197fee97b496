//! Complex discs in doubles. They serve for wide enclosures, where a [`Ball`] would spend most of its time
//! on digits that the radius hides.
//!
//! As for [`Interval`], only the four operations and the square root are taken on trust. Each is off by at
//! most 2^-53 of its result, or underflows. An overflow leaves a centre that is not finite.

use super::{Analytic, Ball, Elementary, Interval, Mag};
use num_complex::Complex64;
use std::ops::{Add, Mul, Neg, Sub};

/// Eight roundings, which is more than any centre or bound below suffers.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// More than all that underflows, even in the squares of a modulus.
const UNDERFLOW: f64 = 1e-150;
/// The series of the exponential is summed up to this power.
const EXP_DEGREE: u32 = 12;

/// The numbers within `radius` of `centre`. An infinite radius stands for a value that may not exist.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    centre: Complex64,
    radius: f64,
}

/// An upper bound on a positive number that was computed with a few roundings.
fn above(x: f64) -> f64 {
    x * (1.0 + ROUNDING) + UNDERFLOW
}

/// An upper bound on e^r − 1 − r, for r ≥ 0. Up to r = 1 it is at most (e − 2) r².
fn exp_remainder(r: f64) -> f64 {
    match r <= 1.0 {
        true => above(0.72 * r * r),
        false => above(Interval::point(r).exp_above().to_f64() - 1.0 - r) + ROUNDING,
    }
}

impl Disc {
    const UNBOUNDED: Self = Self {
        centre: Complex64::ZERO,
        radius: f64::INFINITY,
    };

    /// The disc with exactly this centre and radius.
    pub fn new(centre: Complex64, radius: f64) -> Self {
        Self { centre, radius }
    }

    pub fn real(x: f64) -> Self {
        Self::point(x, 0.0)
    }

    pub fn centre(self) -> Complex64 {
        self.centre
    }

    pub fn radius(self) -> f64 {
        self.radius
    }

    pub fn conj(self) -> Self {
        Self::new(self.centre.conj(), self.radius)
    }

    pub fn is_finite(self) -> bool {
        self.abs_upper().is_finite()
    }

    /// A lower bound on the modulus of every point.
    pub fn least_modulus(self) -> f64 {
        self.abs_lower().map_or(0.0, |[_, least]| least)
    }

    /// A lower bound on the real part of every point.
    pub fn least_real_part(self) -> f64 {
        match self.is_finite() {
            true => (self.centre.re - self.radius).next_down(),
            false => f64::NEG_INFINITY,
        }
    }

    /// An upper bound on the distance from the centre to any point of the other discs.
    pub fn farthest(self, others: &[Self]) -> f64 {
        let distances = others.iter().map(|&other| (other - self.mid()).abs_upper());
        distances.fold(0.0, |most, x| {
            if x.is_nan() {
                f64::INFINITY
            } else {
                most.max(x)
            }
        })
    }

    fn point(re: f64, im: f64) -> Self {
        Self::new(Complex64::new(re, im), 0.0)
    }

    /// The disc around a centre that has just been rounded.
    fn rounded(centre: Complex64, radius: f64) -> Self {
        Self { centre, radius }.widened(ROUNDING * centre.l1_norm())
    }

    pub fn of(ball: &Ball) -> Self {
        Self::rounded(ball.to_complex64(), ball.radius().to_f64())
    }

    pub fn to_ball(self, precision: u32) -> Ball {
        let centre = Ball::from_complex64(precision, self.centre);
        centre.to_disc().widened(Mag::new(self.radius))
    }

    /// Whether a ball would be no better: rounding is a small part of the radius, and the disc is well
    /// within the range of doubles or else unbounded.
    pub fn is_wide(self) -> bool {
        let size = self.centre.l1_norm();
        size < 1e120 && self.radius > (size * 1e-12).max(1e-120)
    }

    pub fn widened(self, error: f64) -> Self {
        Self::new(self.centre, above(self.radius + error))
    }

    pub fn mid(self) -> Self {
        Self::point(self.centre.re, self.centre.im)
    }

    /// An upper bound on the modulus of the centre.
    fn size(self) -> f64 {
        above(self.centre.norm_sqr().sqrt())
    }

    pub fn abs_upper(self) -> f64 {
        above(self.size() + self.radius)
    }

    /// Lower bounds on the modulus of the centre and of every point, unless the disc may hold 0.
    fn abs_lower(self) -> Option<[f64; 2]> {
        let size = self.centre.norm_sqr().sqrt() * (1.0 - ROUNDING) - UNDERFLOW;
        let least = (size - self.radius) * (1.0 - ROUNDING);
        (least > UNDERFLOW && size.is_finite()).then_some([size, least])
    }

    /// The exact product with i.
    fn turned(self) -> Self {
        Self::new(Complex64::new(-self.centre.im, self.centre.re), self.radius)
    }

    fn halved(self) -> Self {
        Self::rounded(self.centre * 0.5, self.radius * 0.5)
    }

    /// |1/z − 1/m| ≤ r/(|m| (|m| − r)).
    pub fn recip(self) -> Self {
        self.abs_lower().map_or(Self::UNBOUNDED, |[size, least]| {
            Self::rounded(self.centre.inv(), self.radius / size / least)
        })
    }

    /// The n-th power, for n ≥ 1.
    fn powi(self, n: u32) -> Self {
        match n {
            1 => self,
            _ if n.is_multiple_of(2) => (self * self).powi(n / 2),
            _ => self * (self * self).powi(n / 2),
        }
    }

    /// The exponential of the centre m, as e^(m/2^k) squared k times. For |z| ≤ 1/4 the terms past the
    /// degree 12 add up to less than 2^-58.
    fn exp_of_centre(self) -> Self {
        let halvings = (Mag::new(self.size()).exponent() + 3).clamp(0, 64);
        let z = self.mid() * Self::point(Mag::two_to(-halvings).to_f64(), 0.0);
        if z.abs_upper().is_nan() || z.abs_upper() > 0.25 {
            return Self::point(f64::NAN, 0.0);
        }
        let step = |sum: Self, k: u32| {
            sum * z * Self::rounded(f64::from(k).recip().into(), 0.0) + Self::point(1.0, 0.0)
        };
        let series = (1..=EXP_DEGREE).rfold(Self::point(1.0, 0.0), step);
        (0..halvings).fold(series.widened(ROUNDING), |power, _| power * power)
    }

    /// |e^z − e^m| ≤ |e^m| (e^r − 1).
    fn exp(self) -> Self {
        let value = self.exp_of_centre();
        value.widened(above(
            value.abs_upper() * (self.radius + exp_remainder(self.radius)),
        ))
    }

    /// The principal logarithm. A guess w is checked by δ = m e^−w − 1: if |δ| ≤ 1/2, then w + ln(1 + δ) is
    /// a logarithm of m within 2|δ| of w. It is the principal one if its imaginary part is within ±π.
    fn ln(self) -> Self {
        let avoids_cut = self.centre.re > self.radius || self.centre.im.abs() > self.radius;
        let Some([_, least]) = self.abs_lower().filter(|_| avoids_cut) else {
            return Self::UNBOUNDED;
        };
        let guess = self.centre.ln();
        let guess = Self::point(guess.re, guess.im);
        let error =
            2.0 * (self.mid() * (-guess).exp_of_centre() + Self::point(-1.0, 0.0)).abs_upper();
        match error <= 1.0 && above(guess.centre.im.abs() + error) < std::f64::consts::PI {
            true => guess.widened(error + self.radius / least),
            false => Self::point(f64::NAN, 0.0),
        }
    }

    /// sinh and cosh. For either f and |t| ≤ r, f(m + t) − f(m) = f′(m) sinh t + f(m) (cosh t − 1), and the
    /// terms of sinh t − t and of cosh t − 1 together are those of e^t − 1 − t.
    fn sinh_cosh(self) -> [Self; 2] {
        let rising = self.exp_of_centre();
        let falling = rising.recip();
        let [sinh, cosh] = [-falling, falling].map(|term| (rising + term).halved());
        let rest = exp_remainder(self.radius) * sinh.abs_upper().max(cosh.abs_upper());
        [[sinh, cosh], [cosh, sinh]]
            .map(|[value, slope]| value.widened(above(slope.abs_upper() * self.radius + rest)))
    }

    fn tanh(self) -> Self {
        let [sinh, cosh] = self.sinh_cosh();
        sinh * cosh.recip()
    }

    /// Its cuts are just those of the two logarithms.
    fn atanh(self) -> Self {
        let [rising, falling] = [self, -self].map(|z| (z + Self::point(1.0, 0.0)).ln());
        (rising + -falling).halved()
    }
}

impl Neg for Disc {
    type Output = Self;
    fn neg(self) -> Self {
        self.turned().turned()
    }
}

impl Add for Disc {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::rounded(self.centre + other.centre, self.radius + other.radius)
    }
}

impl Sub for Disc {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::rounded(self.centre - other.centre, self.radius + other.radius)
    }
}

impl Mul for Disc {
    type Output = Self;

    /// A complex product is off by at most √5 roundings of its modulus (Brent, Percival and Zimmermann).
    fn mul(self, other: Self) -> Self {
        let radius = self.size() * other.radius + self.radius * other.abs_upper();
        Self::rounded(
            self.centre * other.centre,
            if radius.is_nan() {
                f64::INFINITY
            } else {
                radius
            },
        )
    }
}

impl Analytic for Disc {
    fn constant(&self, value: &Ball) -> Self {
        Self::of(value)
    }

    fn scaled(&self, factor: &Ball) -> Self {
        *self * Self::of(factor)
    }

    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    /// The rarer functions are left to balls.
    fn apply(&self, function: &Elementary) -> Self {
        let by_ball = || Self::of(&function.at(&self.to_ball(64)));
        match function {
            _ if self.radius.is_infinite() => Self::UNBOUNDED,
            Elementary::Power(p) if p.is_integer() => match p.numer().to_i8() {
                Some(n @ 1..) => self.powi(n.unsigned_abs().into()),
                Some(n @ ..=-1) => self.recip().powi(n.unsigned_abs().into()),
                _ => by_ball(),
            },
            Elementary::Power(p) => (self.ln() * Self::rounded(p.to_f64().into(), 0.0)).exp(),
            Elementary::Ln => self.ln(),
            Elementary::Exp => self.exp(),
            Elementary::Sinh => self.sinh_cosh()[0],
            Elementary::Cosh => self.sinh_cosh()[1],
            Elementary::Tanh => self.tanh(),
            Elementary::Atanh => self.atanh(),
            Elementary::Sin => -self.turned().sinh_cosh()[0].turned(),
            Elementary::Cos => self.turned().sinh_cosh()[1],
            Elementary::Tan => -self.turned().tanh().turned(),
            Elementary::Atan => -self.turned().atanh().turned(),
            _ => by_ball(),
        }
    }
}
