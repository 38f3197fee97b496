//! The number of zeros of F in a box, as its winding number along the boundary.
//!
//! On a segment, F is within a known error of its interpolant p at Chebyshev points. Between two
//! angles δ apart, p(cos θ) is within δ² Σ k² |c_k| / 8 of its chord. The angles are bisected until
//! F stays in a disc that is seen from 0 under less than a right angle. From one centre to the next
//! the quadrant then changes by at most one, and those changes add up to four times the winding number.

use super::regular::{Regular, Values};
use crate::Result;
use crate::certify::bounded::Bounded;
use crate::collocation::{Chebyshev, Grid};
use crate::kernel::{Vector, par_map};
use crate::number::{Ball, Mag};
use crate::operator::{Basis, aliasing};
use crate::plan::size_from;

/// The precision of the points of the boundary, which are enclosed too.
pub(crate) const POINT_BITS: u32 = 320;
/// Below sin 45°.
const SINE: f64 = 0.7;
const MOST_STEPS: usize = 1 << 16;

/// A piece of the boundary, with a bound on F over an ellipse around it.
pub(crate) struct Segment {
    centre: Ball,
    /// From the centre to the start.
    half: Ball,
    rho: f64,
    bound: Mag,
}

/// The quadrants that F passes along a segment.
pub(crate) struct Quadrants(Vec<i64>);

impl Segment {
    pub fn new(f: &Regular, [from, to]: [&Ball; 2], rho: f64) -> Option<Self> {
        let (centre, half) = ((from + to).mul_2exp(-1), (from - to).mul_2exp(-1));
        let bound = f.bound_within(&centre, &half, rho);
        bound.is_finite().then_some(Self {
            centre,
            half,
            rho,
            bound,
        })
    }

    /// The points that leave an error of about `tolerance`.
    pub fn points(&self, tolerance: Mag) -> usize {
        let bits = (self.bound * aliasing(1.0, self.rho, 0) / tolerance).approx_log2();
        size_from((bits / self.rho.log2()).clamp(1.0, 1e7) as usize + 1)
    }

    /// `None` if the errors are too large beside F.
    pub fn quadrants(&self, tolerance: Mag, value: Values) -> Result<Option<Bounded<Quadrants>>> {
        let count = self.points(tolerance);
        let angle = &Ball::pi(POINT_BITS) / (2 * count) as i64;
        let at =
            |i: usize| value(&(&self.centre + &self.half * (&angle * (2 * i + 1) as i64).cos()));
        let values: Vec<Bounded> = par_map(count, usize::MAX, at)
            .into_iter()
            .collect::<Result<_>>()?;
        let balls: Vec<Ball> = values
            .iter()
            .map(|value| Ball::clone(value).mid())
            .collect();
        let accuracy = tolerance.exponent() - 32;
        let values_at_nodes = Vector::from_balls(&balls, accuracy);
        let bits = (values_at_nodes.size().exponent() - accuracy).max(32);
        let coefficients = Grid::new(count, bits + 32).interpolate(&values_at_nodes, accuracy);
        let kept = coefficients
            .clone()
            .chopped(tolerance / Mag::new(count as f64));
        let lost = coefficients
            .plus(&-Ball::one(), &kept, accuracy)
            .norm(Mag::ONE);
        // Lebesgue's constant is at most 1 + (2/π) ln n.
        let lebesgue = Mag::new(1.5 + 0.45 * f64::from(count.ilog2()));
        let error = lost + lebesgue * Mag::largest(values.iter().map(|value| value.radius()));
        let quadrants = walk(
            &kept,
            error + self.bound * aliasing(1.0, self.rho, count),
            bits as u32 + 64,
        );
        let doubt = values.iter().find_map(Bounded::doubt);
        Ok(quadrants.map(|quadrants| Bounded::new(quadrants, doubt)))
    }
}

fn quadrant(z: &Ball) -> i64 {
    match (
        z.re().is_sign_negative(),
        z.im().is_some_and(|im| im.is_sign_negative()),
    ) {
        (false, false) => 0,
        (true, false) => 1,
        (true, true) => 2,
        (false, true) => 3,
    }
}

/// Along p(cos θ) from θ = 0 to π, for any function within `error` of p.
fn walk(p: &Vector, error: Mag, precision: u32) -> Option<Quadrants> {
    let bend: Mag = p
        .bounds()
        .enumerate()
        .map(|(k, c)| c * Mag::new((k * k) as f64))
        .sum();
    let point = |turn: Ball| {
        let value = Chebyshev.evaluate(p, &(Ball::pi(precision) * &turn).cos());
        (turn, value)
    };
    let mut last = point(Ball::zero(precision));
    let mut ahead = vec![point(Ball::new(precision, 1))];
    let mut quadrants = vec![quadrant(&last.1)];
    for _ in 0..MOST_STEPS {
        let Some(next) = ahead.pop() else {
            return Some(Quadrants(quadrants));
        };
        let room = Mag::new(SINE) * last.1.abs_lower().min(next.1.abs_lower());
        let step = (&next.0 - &last.0).abs_upper();
        if room <= error * Mag::new(1.25) {
            return None;
        }
        // π²/8 is below 1.25.
        if (&next.1 - &last.1).abs_upper() + bend * step * step * Mag::new(1.25) + error < room {
            quadrants.push(quadrant(&next.1));
            last = next;
        } else {
            let middle = point((&last.0 + &next.0).mul_2exp(-1).mid());
            ahead.extend([next, middle]);
        }
    }
    None
}

/// The zeros inside a closed chain of segments, counterclockwise.
pub(crate) fn winding_number(chain: &[Bounded<Quadrants>]) -> Bounded<i64> {
    let all: Vec<i64> = chain
        .iter()
        .flat_map(|quadrants| quadrants.0.iter().copied())
        .collect();
    let turn = |(a, b): (&i64, &i64)| (b - a + 1).rem_euclid(4) - 1;
    let turns: i64 = all.iter().zip(all.iter().cycle().skip(1)).map(turn).sum();
    Bounded::new(turns / 4, chain.iter().find_map(Bounded::doubt))
}
