//! Zeros of the determinant in s. The determinant locates a zero; the one factor 1 − zλ_k(s) that
//! vanishes there, which costs far less, gives its digits.

use super::Transfer;
use crate::collocation::Collocation;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::{Parameter, Point};
use crate::solve::Ritz;
use crate::{Error, IntoExact, Result, Value, limits};

/// The accuracy to which the determinant is followed.
const ROUGH_BITS: u32 = 28;
/// How far from its start the search may go.
const SEARCH_RADIUS: f64 = 2.0;

impl Transfer {
    /// The zero in s of det(I − z H_{s,0}) that the secant method finds from `near`.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// // The first Maass cusp form of the modular group.
    /// let h = Transfer::new(System::standard(), Cost::steps());
    /// assert_eq!(h.zero("0.5+9.5i", -1, 6)?.to_string(), "0.50000 + 9.53370i");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn zero(&self, near: impl IntoExact, z: impl IntoExact, digits: u32) -> Result<Value> {
        let (near, z) = (near.into_exact()?, self.multiplier(z)?);
        let start = self.point(&near, 0)?.s.ball(128).mid();
        self.refuse_pole(&near, &0.into())?;
        self.goal(digits)?;
        let at = |s: &Ball| Point {
            s: Parameter::Ball(s.clone()),
            w: 0.into(),
        };
        self.run(|| {
            let determinant = |s: &Ball, _| self.approx_determinant(&at(s), &z, ROUGH_BITS + 8);
            let mut zero = secant(&start.widened(Mag::two_to(-10)), ROUGH_BITS, determinant)?;
            self.compared(digits, |bits| {
                zero = secant(&zero, bits, |s, bits| {
                    self.approx_factor(&at(s), &z, bits + 16)
                })?;
                Ok(zero.clone())
            })
        })
    }

    /// The 1 − zλ_k that is nearest to 0.
    fn approx_factor(&self, point: &Point, z: &Parameter, bits: u32) -> Result<Ball> {
        let (problem, mut count) = (self.problem(point, JetOrders::POINT)?, 1);
        while count <= limits::EIGENVALUES {
            let operator = Collocation::new(
                &problem,
                problem
                    .load()
                    .for_eigenfunctions(bits + 4 * count as u32, 1.0),
            )?;
            let ritz = Ritz::new(&operator, count, point.is_real(), &self.control)?;
            let factor = |lambda: &Ball| &-(lambda * z.ball(bits + 64)) + 1;
            let sizes: Vec<Mag> = ritz
                .seeds()
                .iter()
                .map(|lambda| factor(lambda).size())
                .collect();
            let nearest =
                (0..sizes.len()).fold(0, |best, k| if sizes[k] < sizes[best] { k } else { best });
            if nearest < count && sizes[nearest] < Mag::two_to(-6) {
                return Ok(factor(&ritz.pair(nearest).0));
            }
            if (&ritz.seeds()[count - 1] * z.ball(64)).size() < Mag::two_to(-1) {
                break;
            }
            count = (nearest + 1).max(count + count.div_ceil(2));
        }
        Err(no_zero())
    }
}

/// The secant method on `f(s, bits)`, from the midpoint of `start` and a point near its rim. The
/// radius of the result is its last step.
fn secant(start: &Ball, bits: u32, f: impl Fn(&Ball, u32) -> Result<Ball>) -> Result<Ball> {
    const MOST_STEPS: usize = 60;
    let floor = Mag::two_to(8 - i64::from(bits));
    // After a step of 2^-b the point is right to 1.6 b bits, and its value is worth twice those.
    let value = |s: &Ball, step: &Ball| {
        Ok::<_, Error>(
            f(
                s,
                (32 - 3 * step.size().exponent().min(0)).min(bits.into()) as u32,
            )?
            .mid(),
        )
    };
    let centre = start.with_precision(bits + 64).mid();
    let mut step = Ball::new(53, start.radius().max(floor).shifted(2).to_float());
    let (mut s, mut before) = (centre.clone(), value(&(&centre + &step), &step)?);
    for _ in 0..MOST_STEPS {
        let now = value(&s, &step)?;
        let next = if now.is_zero() {
            now.clone()
        } else {
            &now * &step / (before - &now)
        };
        if !next.is_finite() {
            break;
        }
        let stalled = step.size() < floor.shifted(i64::from(bits / 3))
            && next.size().shifted(1) > step.size();
        if next.size() <= floor || stalled {
            return Ok((s - &next).widened(next.size() + floor));
        }
        step = next
            .shifted(-(next.size().exponent() + 2).max(0) as i32)
            .mid();
        (s, before) = ((s - &step).mid(), now);
        if (&s - &centre).size() > Mag::new(SEARCH_RADIUS) {
            break;
        }
    }
    Err(no_zero())
}

fn no_zero() -> Error {
    Error::Unreached("no simple zero was found near that point; start closer to one".into())
}
