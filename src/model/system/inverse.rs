//! The inverse of a formula T on one of its laps, by Newton's method on balls.
//!
//! If Re T′ keeps one sign on a convex set U, then T is one to one there (Noshiro and Warschawski).
//! The inverse branch is defined as the only solution y in U of T(y) = x, for a rectangle U around the
//! lap. So all enclosures of it belong to one analytic function.

use crate::Result;
use crate::formula::{Expr, Program};
use crate::model::Real;
use crate::number::{Ball, Mag};
use num_complex::Complex64;
use rug::Rational;

/// The margins of the rectangle start at 2^-this of the lap's length, and grow to at most twice it.
const LEAST_MARGIN_BITS: i32 = 44;
/// The most discs that are spent on showing that Re T′ keeps its sign on one rectangle.
const MOST_DISCS: usize = 400;
const MOST_NEWTON_STEPS: usize = 60;
/// The bits of a solution that are found in doubles.
const ROUGH_BITS: i64 = 22;

/// The branch x ↦ y of T(y) = x that takes its values in the lap.
pub(crate) struct Inverse {
    forward: Expr,
    /// The middle of the lap, and half its length. The rectangle is given in these units.
    centre: Rational,
    half: Rational,
    rectangle: Rectangle,
    /// The bits that are lost in going from x to those units.
    cancelled_bits: u32,
}

/// The numbers with a real part from `left` to `right`, and an imaginary part within ±`height`.
#[derive(Clone, Copy)]
struct Rectangle {
    left: f64,
    right: f64,
    height: f64,
}

/// An [`Inverse`] at one precision.
pub(crate) struct InverseProgram {
    /// T and T′.
    forward: Program<2>,
    centre: Ball,
    half: Ball,
    /// About |T′| at the centre.
    steepness: Mag,
    rectangle: Rectangle,
}

impl Inverse {
    /// The inverse of `forward` on an interval that holds the lap. It is `None` unless the formula is
    /// proved to be analytic there, with no critical point.
    pub fn new(forward: Expr, [lo, hi]: &[Rational; 2]) -> Option<Self> {
        let (centre, half): (Rational, Rational) = ((lo.clone() + hi) / 2, (hi.clone() - lo) / 2);
        let offset = Ball::new(32, &centre) / Ball::new(32, &half);
        let margin = 0.5f64.powi(LEAST_MARGIN_BITS);
        let around = |[left, right, height]: [f64; 3]| Rectangle {
            left: -1.0 - left,
            right: 1.0 + right,
            height,
        };
        let mut inverse = Self {
            forward,
            centre,
            half,
            rectangle: around([margin; 3]),
            cancelled_bits: offset.size().exponent().clamp(0, 4096) as u32,
        };
        let (program, mut margins) = (inverse.program(96).ok()?, [margin; 3]);
        program.is_univalent(around(margins)).then_some(())?;
        // The three margins take turns, so that none of them uses up the room of the others.
        let mut factors = [64.0f64; 3];
        while factors.iter().any(|&factor| factor > 1.1) {
            for side in 0..3 {
                let mut wider = margins;
                wider[side] *= factors[side].min(if margins[side] < 1e-3 { 64.0 } else { 2.0 });
                if factors[side] > 1.1 && wider[side] <= 4.0 && program.is_univalent(around(wider))
                {
                    margins = wider;
                } else {
                    factors[side] = (wider[side] / margins[side]).sqrt();
                }
            }
        }
        inverse.rectangle = around(margins);
        Some(inverse)
    }

    /// The map that this branch is the inverse of.
    pub fn forward(&self) -> &Expr {
        &self.forward
    }

    /// An interval that holds the lap, and on which the forward map is monotone.
    pub(super) fn lap(&self) -> [Real; 2] {
        [-1, 1].map(|side| Real::from(self.half.clone() * side + &self.centre))
    }

    /// The forward map at a point of the lap, exactly.
    pub(super) fn forward_at(&self, y: &Real) -> Real {
        Real::of(&self.forward.simplified_at(&y.formula()))
    }

    pub(super) fn program(&self, precision: u32) -> Result<InverseProgram> {
        let precision = precision + self.cancelled_bits;
        let forward = Program::with_slope(&self.forward, precision)?;
        let centre = Ball::new(precision, &self.centre);
        Ok(InverseProgram {
            steepness: forward.all_at(&centre, &centre)[1].size(),
            forward,
            centre,
            half: Ball::new(precision, &self.half),
            rectangle: self.rectangle,
        })
    }
}

impl InverseProgram {
    /// T and T′ on a ball. The slope is unbounded unless T is finite there too, and so analytic.
    fn forward(&self, y: &Ball) -> [Ball; 2] {
        match self.forward.on_balls(y, y) {
            [value, _] if !value.is_finite() => [value.clone(), value],
            both => both,
        }
    }

    /// The point re + i·im, in units of the lap.
    fn point(&self, re: f64, im: f64) -> Ball {
        &self.centre + &self.half * Ball::from_complex64(64, Complex64::new(re, im))
    }

    /// Whether T is analytic on the rectangle, and Re T′ has one sign there. T is real, so the upper
    /// half is enough.
    fn is_univalent(&self, whole: Rectangle) -> bool {
        let is_rising = self.forward(&self.centre)[1].is_positive();
        let mut boxes = vec![[whole.left, whole.right, 0.0, whole.height]];
        for _ in 0..MOST_DISCS {
            let Some([left, right, bottom, top]) = boxes.pop() else {
                return true;
            };
            let (re, im) = (left.midpoint(right), bottom.midpoint(top));
            // The further 2^-50 covers the rounding of the midpoints and of the sides.
            let radius = Mag::new(right - left).hypot(Mag::new(top - bottom));
            let radius = (radius * Mag::new(0.5001) + Mag::two_to(-50)) * self.half.abs_upper();
            let has_sign = |y: &Ball| {
                let slope = self.forward(y)[1].clone().real_part();
                if is_rising { slope } else { -slope }.is_positive()
            };
            let disc = self.point(re, im).to_disc().widened(radius);
            if has_sign(&disc) {
                continue;
            } else if !has_sign(&disc.mid().widened(radius.mul_2exp(-12))) {
                return false;
            }
            boxes.extend(match right - left > top - bottom {
                true => [[left, re, bottom, top], [re, right, bottom, top]],
                false => [[left, right, bottom, im], [left, right, im, top]],
            });
        }
        false
    }

    fn lies_in_rectangle(&self, y: &Ball) -> bool {
        let (unit, bounds) = ((y - &self.centre) / &self.half, self.rectangle);
        let (re, number) = (unit.clone().real_part(), |x: f64| Ball::new(53, x));
        (&re - number(bounds.left)).is_positive()
            && (number(bounds.right) - re).is_positive()
            && (unit.is_real() || unit.imaginary_part().abs_upper() < Mag::new(bounds.height))
    }

    /// A guess y₀ at the solution in the rectangle, with T and T′ there.
    fn approx_root(&self, x: &Ball) -> Option<(Ball, [Ball; 2])> {
        let (centre, precision) = (self.centre.clone().mid(), self.centre.precision());
        // The enclosure squares the error.
        let settled = self.half.size().mul_2exp(-i64::from(precision) / 2 - 16);
        // The first steps for a narrow x are taken for a wider one, so that T is evaluated in doubles.
        let radius = self.steepness * self.half.size().mul_2exp(-ROUGH_BITS);
        let wide = (x.radius() < radius.mul_2exp(-ROUGH_BITS)).then(|| x.to_disc().widened(radius));
        let rough = wide.and_then(|wide| self.newton(centre.clone(), &wide, settled));
        let start = rough.map_or(centre, |(y, _)| if x.is_real() { y.real_part() } else { y });
        self.newton(start, x, settled)
    }

    /// Newton's method from y, until a step is `settled` or the residual is well within the radius of x. Steps
    /// that would leave the rectangle are shortened.
    fn newton(&self, mut y: Ball, x: &Ball, settled: Mag) -> Option<(Ball, [Ball; 2])> {
        // A wide x needs no narrow guess. T is then taken on a small disc around the guess, for which doubles serve.
        let (mut blur, target) = (Mag::ZERO, x.clone().mid());
        if !x.is_real() {
            y = y.to_disc();
            blur = (x.radius() / self.steepness).mul_2exp(-8);
        }
        for _ in 0..MOST_NEWTON_STEPS {
            let [value, slope] = self.forward(&y.clone().widened(blur));
            let residual = (&value - &target).mid();
            let step = (&residual / slope.clone().mid()).mid();
            if residual.size() < x.radius().mul_2exp(-4) || step.size() <= settled {
                return Some((y, [value, slope]));
            }
            let mut shortened = (0..12).map(|k| (&y - step.mul_2exp(-k)).mid());
            y = shortened.find(|y| self.lies_in_rectangle(y))?;
        }
        None
    }

    /// The interval Newton step: if y₀ + (x − T(y₀))/T′(Y) lies in a ball Y around y₀, then it holds
    /// a solution for every point of x.
    fn enclose(&self, x: &Ball) -> Option<Ball> {
        let (guess, [value, slope]) = self.approx_root(x)?;
        let residual = x - value;
        let mut step = &residual / slope;
        for _ in 0..4 {
            let rounding = guess.size().mul_2exp(4 - i64::from(guess.precision()));
            let around = (guess.clone()).widened(step.abs_upper() * Mag::new(1.2) + rounding);
            step = &residual / &self.forward(&around)[1];
            if step.abs_upper() <= around.radius() && step.is_finite() {
                return Some(guess + step).filter(|y| self.lies_in_rectangle(y));
            }
        }
        None
    }

    /// The branch and its derivative 1/T′. Both are unbounded where no solution is proved.
    pub fn at(&self, x: &Ball) -> [Ball; 2] {
        let y = (self.enclose(x)).unwrap_or_else(|| Ball::unbounded(x.precision()));
        let slope = self.forward(&y)[1].recip();
        [y, slope]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inverse(forward: &str, lo: f64, hi: f64) -> Option<InverseProgram> {
        let lap = [lo, hi].map(|x| Rational::from_f64(x).unwrap());
        Some(
            Inverse::new(Expr::parse(forward).unwrap(), &lap)?
                .program(200)
                .unwrap(),
        )
    }

    #[test]
    fn the_inverse_of_a_square_is_the_root_on_that_lap() {
        let negative = inverse("x^2", -2.0, -1.0).unwrap();
        for (re, im, radius) in [(2.0, 0.0, 0.0), (3.0, 1.0, 0.0), (1.5, -0.5, 0.05)] {
            let centre = Ball::from_complex64(200, Complex64::new(re, im));
            let [y, slope] = negative.at(&centre.clone().widened(Mag::new(radius)));
            let root = -(centre.with_precision(400) + Ball::new(53, radius)).sqrt();
            assert!(y.contains(&root) && slope.contains(&root.mul_2exp(1).recip()));
            assert!(y.radius() <= Mag::new(radius + 1e-55));
        }
        assert!(!negative.at(&Ball::new(200, -1))[0].is_finite());
        assert!(!negative.at(&Ball::new(200, 1).widened(Mag::ONE))[0].is_finite());
    }

    #[test]
    fn a_critical_point_or_a_singularity_on_the_lap_is_found() {
        assert!(inverse("x^3", -1.0, 2.0).is_none());
        assert!(inverse("x + sqrt(x)", 0.0, 1.0).is_none());
        assert!(inverse("x + sqrt(x + 1e-9)", 0.0, 1.0).is_some());
    }
}
