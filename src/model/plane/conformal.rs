//! One branch in the plane: where it takes a disc, and its Taylor series there.
//!
//! On a disc z = c + rt, Möbius maps and square roots both have h′(z) = h′(c) (1 + qt)^p, with p = −2 and
//! p = −1/2. So their series and their bounds have closed forms. Other maps are bounded on arcs of the rim.

use super::complex::{Complex, ComplexMobius, matrix_product};
use crate::Result;
use crate::formula::{Expr, Program};
use crate::number::{Analytic, Ball, Disc, Elementary, Interval, PowerSeries};
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};

/// The arcs into which the rim of a disc is cut.
const ARCS: u32 = 128;
/// The most squares on which a formula is tried, to prove something of it all over a disc.
const MOST_SQUARES: usize = 3000;
/// No map is followed further than this many radii from the centre of a disc.
const FARTHEST: f64 = 4096.0;

/// Discs that cover the unit circle, one for each arc.
static UNIT_ARCS: LazyLock<Vec<Disc>> = LazyLock::new(|| {
    let step = &(Ball::pi(64).mul_2exp(1) * Ball::i(2)) / i64::from(ARCS);
    let around = |k: i64| Disc::of(&(&step * k).exp()).widened(0.501 * TAU / f64::from(ARCS));
    (0..i64::from(ARCS)).map(around).collect()
});

/// A holomorphic map, or such a map of the conjugate of z.
#[derive(Clone)]
pub(crate) struct Conformal {
    kind: Kind,
    is_mirrored: bool,
}

#[derive(Clone)]
enum Kind {
    Mobius {
        /// The coefficients at any precision.
        matrix: Arc<dyn Fn(u32) -> [Ball; 4] + Send + Sync>,
        rough: [Disc; 4],
        determinant: Disc,
    },
    /// One of the two square roots of z − c. Which is which depends on the centre of the disc.
    Root {
        c: Complex,
        rough: Disc,
        is_negated: bool,
    },
    /// A formula of x and its derivative, with a program for both in doubles.
    Formula(Arc<([Expr; 2], Program<2>)>),
}

/// What a branch does to a disc on which it is conformal.
pub(crate) struct Outline {
    /// The image lies in the convex hull of these.
    pub discs: Vec<Disc>,
    /// The range of ln |h′(z)/h′(c)|.
    pub distortion: Interval,
}

/// A branch on the disc z = c + rt, in powers of t, or of its conjugate if the branch is mirrored.
pub(crate) struct Expansion {
    /// The series of h.
    pub map: Vec<Ball>,
    /// The series of a power of h′(z)/h′(c).
    pub weight: Vec<Ball>,
    /// |h′(c)|.
    pub slope: Ball,
}

/// The first coefficients of (1 + qt)^p.
fn binomial_series(q: &Ball, p: &Ball, length: usize) -> Vec<Ball> {
    let mut terms = vec![Ball::new(q.precision(), 1)];
    for k in 1..length as i64 {
        terms.push(&terms[k as usize - 1] * q * (&(p + (1 - k)) / k));
    }
    terms
}

/// The image of the unit disc under value + slope · t/(1 + qt), for |q| < 1.
fn mobius_image(value: Disc, slope: Disc, q: Disc) -> Disc {
    let stretched = slope * (Disc::real(1.0) - q * q.conj()).recip();
    (value - stretched * q.conj()).widened(stretched.abs_upper())
}

/// The range of ln |1 + qt|^p on the unit disc, if |q| < 1.
fn distortion(q: Disc, p: f64) -> Option<Interval> {
    let x = q.abs_upper();
    (x < 1.0 - 1e-9).then(|| (Interval::within(x) + 1.0).ln() * p)
}

/// Whether `holds` is true of discs that together cover a disc.
fn all_over(disc: Disc, holds: impl Fn(Disc) -> bool) -> bool {
    if holds(disc) {
        return true;
    }
    // Squares are given by their centres and half their sides, in units of the radius. These are exact.
    let (mut squares, mut tried) = (vec![(Complex64::ZERO, 1.0)], 0);
    while let Some((centre, half)) = squares.pop() {
        let around = Disc::new(centre, 1.415 * half);
        if around.least_modulus() > 1.0 || holds(disc.mid() + around * Disc::real(disc.radius())) {
            continue;
        } else if tried > MOST_SQUARES || half < 1e-3 {
            return false;
        }
        let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
        squares
            .extend(corners.map(|(x, y)| (centre + Complex64::new(x, y) * half / 2.0, half / 2.0)));
        tried += 4;
    }
    true
}

fn is_regular(program: &Program<2>, disc: Disc) -> bool {
    all_over(disc, |z| {
        let [value, slope] = program.all_at(&z, &z);
        value.is_finite() && slope.least_modulus() > 0.0
    })
}

/// The square root of a number that lies near `rough`. It is taken on the side that keeps clear of the cut.
fn square_root<T: Analytic>(z: &T, rough: Disc, is_negated: bool) -> T {
    let (root, sign) = (Elementary::power((1, 2)), if is_negated { -1 } else { 1 });
    match rough.centre().re < 0.0 {
        true => (z.scaled(&-Ball::one()).apply(&root)).scaled(&(&Ball::i(2) * sign)),
        false => z.apply(&root).scaled(&Ball::new(2, sign)),
    }
}

impl Conformal {
    pub fn mobius(map: &ComplexMobius, is_mirrored: bool) -> Self {
        let exact = map.0.clone();
        let kind = Kind::Mobius {
            matrix: Arc::new(move |precision| exact.each_ref().map(|x| x.ball(precision))),
            rough: map.0.each_ref().map(Complex::rough),
            determinant: map.determinant().rough(),
        };
        Self { kind, is_mirrored }
    }

    pub fn identity() -> Self {
        Self::mobius(&ComplexMobius::affine(1, 0), false)
    }

    pub(super) fn root(c: &Complex, is_negated: bool) -> Self {
        let kind = Kind::Root {
            c: c.clone(),
            rough: c.rough(),
            is_negated,
        };
        let is_mirrored = false;
        Self { kind, is_mirrored }
    }

    /// A formula of x, which may have `i`.
    pub(super) fn formula(formula: &Expr, is_mirrored: bool) -> Result<Self> {
        let both = [
            formula.clone(),
            formula.derivative().unwrap_or(Expr::number(0)),
        ];
        let program = Program::compile(both.each_ref(), 128, &[("i", &Ball::i(128))])?;
        let kind = Kind::Formula(Arc::new((both, program)));
        Ok(Self { kind, is_mirrored })
    }

    /// The map outer(1/(m + inner(z))), for two Möbius maps of which `outer` is not mirrored.
    pub(super) fn chain(outer: &Self, m: Complex64, inner: &Self) -> Self {
        let parts = |map: &Self| match &map.kind {
            Kind::Mobius {
                matrix,
                rough,
                determinant,
            } => (matrix.clone(), *rough, *determinant),
            _ => unreachable!("a family is made of Möbius maps"),
        };
        let ((left, rough_left, first), (right, rough_right, second)) =
            (parts(outer), parts(inner));
        let middle = [0.0.into(), 1.0.into(), 1.0.into(), m];
        let in_doubles =
            |x: &_, y: &_| matrix_product(x, y, |[p, q, r, s]: [&Disc; 4]| *p * *q + *r * *s);
        let in_balls =
            |x: &_, y: &_| matrix_product(x, y, |[p, q, r, s]: [&Ball; 4]| p * q + r * s);
        let kind = Kind::Mobius {
            matrix: Arc::new(move |precision| {
                let middle = middle.map(|x| Ball::from_complex64(64, x));
                in_balls(&in_balls(&left(precision), &middle), &right(precision))
            }),
            rough: in_doubles(
                &in_doubles(&rough_left, &middle.map(|x| Disc::new(x, 0.0))),
                &rough_right,
            ),
            determinant: -(first * second),
        };
        let is_mirrored = inner.is_mirrored;
        Self { kind, is_mirrored }
    }

    pub fn is_mirrored(&self) -> bool {
        self.is_mirrored
    }

    /// The disc on which the holomorphic map is taken.
    fn domain(&self, disc: Disc) -> Disc {
        if self.is_mirrored { disc.conj() } else { disc }
    }

    /// The value in doubles.
    pub fn approx_at(&self, z: Complex64) -> Complex64 {
        let z = self.domain(Disc::new(z, 0.0));
        match &self.kind {
            Kind::Mobius { rough, .. } => {
                let [a, b, c, d] = rough.map(Disc::centre);
                (a * z.centre() + b) / (c * z.centre() + d)
            }
            Kind::Root {
                rough, is_negated, ..
            } => (z - *rough).centre().sqrt() * if *is_negated { -1.0 } else { 1.0 },
            Kind::Formula(formula) => formula.1.all_at(&z, &z)[0].centre(),
        }
    }

    /// A guess at how many times a disc can be enlarged while the map stays conformal on it.
    pub fn approx_reach(&self, disc: Disc) -> f64 {
        let (centre, radius) = (self.domain(disc).centre(), disc.radius());
        let distance = match &self.kind {
            Kind::Mobius { rough, .. } => {
                let [.., c, d] = rough.map(Disc::centre);
                (c * centre + d).norm() / c.norm()
            }
            Kind::Root { rough, .. } => (centre - rough.centre()).norm(),
            Kind::Formula(formula) => {
                let halved = |[near, far]: [f64; 2], _| match (near * far).sqrt() {
                    r if is_regular(&formula.1, Disc::new(centre, r)) => [r, far],
                    r => [near, r],
                };
                (0..9).fold([radius, FARTHEST * radius], halved)[0]
            }
        };
        (distance / radius).min(FARTHEST)
    }

    /// It is `None` unless the map is proved to be analytic on the closed disc, with no critical point.
    pub fn outline(&self, disc: Disc) -> Option<Outline> {
        let disc = self.domain(disc);
        let (centre, radius) = (disc.mid(), Disc::real(disc.radius()));
        let (discs, distortion) = match &self.kind {
            Kind::Mobius {
                rough: [a, b, c, d],
                determinant,
                ..
            } => {
                (determinant.least_modulus() > 0.0).then_some(())?;
                let inverse = (*c * centre + *d).recip();
                let (q, slope) = (*c * inverse * radius, *determinant * inverse * inverse);
                let image = mobius_image((*a * centre + *b) * inverse, slope * radius, q);
                (vec![image], distortion(q, -2.0)?)
            }
            // With ζ = √(1 + w), the difference ζ − (1 + 3w/4)/(1 + w/4) is (ζ − 1)³/(4 + w).
            Kind::Root {
                rough, is_negated, ..
            } => {
                let square = centre - *rough;
                let value = square_root(&square, square, *is_negated);
                let q = radius * square.recip();
                let (distortion, x) = (distortion(q, -0.5)?, Interval::point(q.abs_upper()));
                let change = -(-x + 1.0).sqrt() + 1.0;
                let rest = change.square() * change / (-x + 4.0) * value.abs_upper();
                let image = mobius_image(value, value * q * Disc::real(0.5), q * Disc::real(0.25));
                (vec![image.widened(rest.sup())], distortion)
            }
            Kind::Formula(formula) => on_arcs(&formula.1, disc)?,
        };
        let is_finite = discs.iter().all(|disc| disc.is_finite()) && distortion.sup().is_finite();
        is_finite.then_some(Outline { discs, distortion })
    }

    /// Whether a map that is conformal on the disc is proved to be one-to-one there. For a formula, h′ must
    /// stay in a half-plane (Noshiro and Warschawski).
    pub fn is_injective(&self, disc: Disc) -> bool {
        let Kind::Formula(formula) = &self.kind else {
            return true;
        };
        let (disc, program) = (self.domain(disc), &formula.1);
        let turn = program.all_at(&disc.mid(), &disc.mid())[1].mid().conj();
        all_over(disc, |z| {
            let [value, slope] = program.all_at(&z, &z);
            value.is_finite() && (slope * turn).least_real_part() > 0.0
        })
    }

    /// The first `length` ≥ 2 coefficients, with h′ raised to that exponent in the weight.
    pub fn expansion(
        &self,
        disc: Disc,
        exponent: &Ball,
        length: usize,
        precision: u32,
    ) -> Expansion {
        let disc = self.domain(disc);
        let centre = Ball::from_complex64(precision.max(64), disc.centre());
        let radius = Ball::new(precision.max(64), disc.radius());
        let (value, slope, q, p) = match &self.kind {
            Kind::Mobius { matrix, .. } => {
                let [a, b, c, d] = matrix(precision + 64);
                let inverse = (&c * &centre + &d).recip();
                let slope = (&a * &d - &b * &c) * &inverse * &inverse;
                (
                    (a * &centre + b) * &inverse,
                    slope,
                    c * inverse * &radius,
                    -2.0,
                )
            }
            Kind::Root {
                c,
                rough,
                is_negated,
            } => {
                let square = &centre - c.ball(precision + 64);
                let value = square_root(&square, disc.mid() - *rough, *is_negated);
                let slope = value.recip().mul_2exp(-1);
                (value, slope, &radius / square, -0.5)
            }
            Kind::Formula(formula) => {
                // Balls overestimate the errors of the recurrences by a factor for each term.
                let fine = precision + 64 + 2 * length as u32;
                let program =
                    Program::compile(formula.0.each_ref(), fine, &[("i", &Ball::i(fine))]);
                let z = PowerSeries::line(centre.with_precision(fine), radius, length);
                let [map, slope] = program.expect("it was compiled before").all_at(&z, &z);
                return Expansion {
                    map: map.0,
                    weight: slope.power(exponent, Ball::new(fine, 1)).0,
                    slope: slope.0[0].abs(),
                };
            }
        };
        let (q, p) = (q.with_precision(precision), Ball::new(precision, p));
        let scale = (&slope * radius).with_precision(precision);
        let slopes = binomial_series(&q, &p, length - 1).into_iter().zip(1..);
        let later = slopes.map(|(term, k): (Ball, i64)| &(term * &scale) / k);
        Expansion {
            map: [value].into_iter().chain(later).collect(),
            weight: binomial_series(&q, &(p * exponent), length),
            slope: slope.abs(),
        }
    }
}

/// The images of the arcs of the rim, by the mean value form, and the distortion there. By the maximum
/// principle they bound the whole disc.
fn on_arcs(program: &Program<2>, disc: Disc) -> Option<(Vec<Disc>, Interval)> {
    is_regular(program, disc).then_some(())?;
    let at_centre = program.all_at(&disc.mid(), &disc.mid())[1].recip();
    let (mut discs, mut moduli) = (Vec::new(), Interval::point(1.0));
    for &arc in UNIT_ARCS.iter() {
        let arc = disc.mid() + arc * Disc::real(disc.radius());
        let [whole, slope] = program.all_at(&arc, &arc);
        let [value, _] = program.all_at(&arc.mid(), &arc.mid());
        let ratio = slope * at_centre;
        let (lo, hi) = (ratio.least_modulus(), ratio.abs_upper());
        (whole.is_finite() && lo > 0.0).then_some(())?;
        moduli = moduli.hull(Interval { lo, hi });
        discs.push(value + slope * Disc::new(Complex64::ZERO, arc.radius()));
    }
    Some((discs, moduli.ln()))
}
