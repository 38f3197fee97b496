//! Where the branches take an ellipse.

use super::ellipse::Ellipse;
use super::mobius::UnitMobius;
use super::parameters::Polydisc;
use super::weight::{FamilyBounds, IntervalMobius, SystemBounds};
use crate::number::{Interval, Mag};
use num_complex::Complex64;

/// The proved fact that every branch is analytic on E_outer and maps it into E_inner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EllipseInclusion {
    pub outer: f64,
    pub inner: f64,
    /// The norm of H from E_inner to E_outer.
    pub weight: Mag,
}

impl EllipseInclusion {
    pub fn new(bounds: &SystemBounds, outer: f64, polydisc: &Polydisc) -> Option<Self> {
        let from = Ellipse::new(outer);

        let follows = |(rest, _): &(FamilyBounds, IntervalMobius)| follows_its_first(rest, &from);
        if !(outer > 1.0
            && bounds.weight(&from, polydisc).is_finite()
            && bounds.rests.iter().all(follows))
        {
            return None;
        }
        let singles = bounds.singles.iter().map(|single| &single.0);
        let maps = singles.chain(bounds.rests.iter().map(|rest| &rest.1));
        let guess = maps
            .clone()
            .map(|map| approx_image(&map.map, &from))
            .fold(1.0, f64::max);
        let holds = |&inner: &f64| {
            let into = Ellipse::new(inner);
            maps.clone().all(|map| maps_into(map, &from, &into))
        };
        // Close to a pole, the samples can miss most of an image.
        let inner = [0.002, 0.02, 0.2, 1.0, 4.0, 16.0]
            .map(|slack| guess + (guess - 1.0) * slack + 1e-6)
            .into_iter()
            .find(holds)?;
        let inner = bounds
            .graph
            .as_ref()
            .map_or(Some(inner), |graph| graph.inner(outer))?
            .max(inner);
        let weight = bounds.norm([&from, &Ellipse::new(inner)], polydisc);
        weight.is_finite().then_some(Self {
            outer,
            inner,
            weight,
        })
    }

    /// The same norm of H, over another polydisc.
    pub fn weight_over(&self, bounds: &SystemBounds, polydisc: &Polydisc) -> Mag {
        bounds.norm(
            [&Ellipse::new(self.outer), &Ellipse::new(self.inner)],
            polydisc,
        )
    }
}

/// The ρ of the ellipse through t.
fn rho(t: Complex64) -> f64 {
    let major = (((t - 1.0).norm_sqr().sqrt() + (t + 1.0).norm_sqr().sqrt()) / 2.0).max(1.0);
    major + (major * major - 1.0).sqrt()
}

fn approx_image(map: &UnitMobius<Interval>, from: &Ellipse) -> f64 {
    const SAMPLES: u32 = 12;
    let image = |k: u32| {
        // x = cos θ, for about evenly spread θ.
        let u = 2.0 * f64::from(k) / f64::from(SAMPLES) - 1.0;
        let x = u * (1.5 - 0.5 * u * u);
        let t = Complex64::new(
            from.major.mid() * x,
            from.minor.mid() * (1.0 - x * x).max(0.0).sqrt(),
        );
        rho((t * map.a.mid() + map.b.mid()) / (t * map.c.mid() + 1.0))
    };
    (0..=SAMPLES).map(image).fold(1.0, f64::max)
}

/// Whether the later members stay in any ellipse that holds the image under the first, m₀.
///
/// As m grows, the point 1/(m + ξ) runs along a circular arc to 0. If Re(m₀ + ξ) > 0, the arc lies
/// in the triangle of its ends and the real corner 1/(2 Re(m₀ + ξ)). Re ξ is least at an end of the
/// major axis, so the corner lies between 0 and the image of that end. Ellipses are convex.
fn follows_its_first(rest: &FamilyBounds, from: &Ellipse) -> bool {
    rest.xi
        .real_range(from)
        .is_some_and(|range| (range + rest.from).lo > 0.0)
}

/// On the boundary t = Ax + iB√(1 − x²), the image is (N + i (a − bc) B √(1 − x²))/D with N and D
/// quadratic in x. It lies inside the ellipse (A′, B′) where the quartic
/// D² − N²/A′² − (a − bc)² B² (1 − x²)/B′² is positive.
pub(crate) fn maps_into(map: &IntervalMobius, from: &Ellipse, into: &Ellipse) -> bool {
    let UnitMobius { a, b, c, slope, .. } = map.map;
    let zero = Interval::point(0.0);
    let one = Interval::point(1.0);
    let minor = from.minor.square();
    // c₀ + c₁x + c₂x² in the Bernstein basis of [−1, 1].
    let bernstein =
        |c0: Interval, c1: Interval, c2: Interval| [c0 - c1 + c2, c0 - c2, c0 + c1 + c2];
    let d = bernstein(c.square() * minor + 1.0, c * from.major * 2.0, c.square());
    let n = bernstein(b + a * c * minor, (a + b * c) * from.major, a * c).map(|x| x / into.major);
    let height = [zero, (slope * from.minor / into.minor).square() * 2.0, zero];
    let (dd, nn, hh) = (product(d, d), product(n, n), product(height, [one; 3]));
    map.denominator(from).is_some()
        && is_positive(std::array::from_fn(|k| dd[k] - nn[k] - hh[k]), 14)
}

fn product(p: [Interval; 3], q: [Interval; 3]) -> [Interval; 5] {
    let middle = (p[0] * q[2] + p[1] * q[1] * 4.0 + p[2] * q[0]) / 6.0;
    [
        p[0] * q[0],
        (p[0] * q[1] + p[1] * q[0]) / 2.0,
        middle,
        (p[1] * q[2] + p[2] * q[1]) / 2.0,
        p[2] * q[2],
    ]
}

/// A polynomial lies within the hull of its Bernstein coefficients; halving makes that sharp.
fn is_positive(coefficients: [Interval; 5], depth: u32) -> bool {
    if coefficients.iter().all(|c| c.lo > 0.0) {
        return true;
    }
    if depth == 0 || coefficients[0].lo <= 0.0 || coefficients[4].lo <= 0.0 {
        return false;
    }
    let (mut left, mut right) = (coefficients, coefficients);
    for (round, entry) in left.iter_mut().enumerate().skip(1) {
        (0..5 - round).for_each(|k| right[k] = (right[k] + right[k + 1]) * 0.5);
        *entry = right[0];
    }
    is_positive(left, depth - 1) && is_positive(right, depth - 1)
}
