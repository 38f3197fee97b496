//! U and V at a real w, and the search for the w that moves the mean to a given place.

use crate::analysis::root::Root;
use crate::analysis::site::Site;
use crate::number::{Ball, Shape};
use crate::operator::Point;
use crate::{Error, Exact, Pairs, Result, Transfer};
use rug::Float;

const MOST_STEPS: usize = 100;
/// Empirical: past this |U|, or this |w| times the scale of the cost, the mean has all but reached
/// the end of its range.
pub(super) const MOST_SLOPE: f64 = 48.0;
const MOST_WEIGHT: f64 = 1000.0;

/// The quasi-power at one w.
pub(super) struct Tilt {
    pub w: Float,
    /// U, U′ and U″.
    pub u: [Ball; 3],
    /// V, V′ and V″, if they were asked for and U is above its floor.
    pub v: Option<[Ball; 3]>,
}

/// What a search makes of a tilt.
pub(super) enum Move {
    Stop,
    /// Newton's step, which has the sign of the way to the goal.
    By(Float),
    /// The goal lies between here and w = 0.
    Back,
}

/// The U below which σ(w) is no longer the first pole in Perron's formula: that is then the pole
/// of 1/s at 0, or on all pairs that of ζ(2s) at 1/2.
pub(super) fn floor(pairs: Pairs) -> i64 {
    match pairs {
        Pairs::Coprime => -2,
        Pairs::All => -1,
    }
}

pub(super) fn out_of_range() -> Error {
    Error::Limit(
        "the value lies outside the range of the total cost, or too near its end for a saddle \
         point; choose one nearer the mean"
            .into(),
    )
}

impl Transfer {
    /// U, U′ and U″ to about `bits` bits, and then the same of V if `pairs` has one at this w.
    pub(super) fn tilt_at(&self, w: &Float, pairs: Option<Pairs>, bits: u32) -> Result<Vec<Ball>> {
        let w = Exact::from(w.to_rational().ok_or_else(out_of_range)?);
        // The derivatives are taken over the whole enclosure of σ, which must be narrower.
        let s = Root::new(self, self.weight(&w)?)?.enclose(bits + 64)?;
        let u = (&s.ball(2 * bits + 64) + -1).shifted(1);
        let pairs = pairs.filter(|&pairs| (&u + -floor(pairs)).is_positive());
        let shape = pairs.map_or(Shape::full(2), |_| Shape::new(3, 2, 3));
        let site = Site::dominant(self, Point { s, w: w.into() }, shape, bits)?;
        let (at, mode) = site.solve(bits)?;
        let path = site.pressure(&mode).reshaped(Shape::full(2)).level_curve();
        let mut values = vec![u];
        values.extend([1, 2].map(|k| path.derivative((0, k)).shifted(1)));
        if let Some(pairs) = pairs {
            let v = site.intercept(&site.residue(&at, &mode, 2)?, &path, pairs);
            values.extend([0, 1, 2].map(|k| v.derivative((0, k))));
        }
        Ok(values)
    }

    /// The same to `digits` digits.
    pub(super) fn tilt(&self, w: Float, pairs: Option<Pairs>, digits: u32) -> Result<Tilt> {
        let goal = self.goal(digits)?;
        let values = goal.reach(|bits| self.tilt_at(&w, pairs, bits))?;
        let three = |from: usize| std::array::from_fn(|k| values[from + k].clone());
        Ok(Tilt {
            u: three(0),
            v: (values.len() > 3).then(|| three(3)),
            w,
        })
    }

    /// The w at which the largest coefficient of the cost has the weight e.
    pub(super) fn unit_weight(&self) -> Result<f64> {
        Ok(self.costs()?.scale().to_f64().recip())
    }

    /// Newton's method from `at`. Steps grow by doubling until the goal is bracketed, and then fall
    /// back on bisection.
    pub(super) fn saddle(
        &self,
        mut at: Tilt,
        tilt: impl Fn(Float) -> Result<Tilt>,
        judge: impl Fn(&Tilt) -> Move,
    ) -> Result<Tilt> {
        let unit = self.unit_weight()?;
        let mut bracket: [Option<Float>; 2] = [None, None];
        let mut curvature = at.u[2].size();
        for _ in 0..MOST_STEPS {
            let step = match judge(&at) {
                Move::Stop => return Ok(at),
                Move::By(step) if step.is_finite() => step,
                Move::By(_) => break,
                Move::Back => -at.w.clone(),
            };
            bracket[usize::from(step < 0)] = Some(at.w.clone());
            let [u, slope, _] = at.u.each_ref().map(|x| x.re().to_f64().abs());
            let (w, length) = (at.w.to_f64().abs(), step.to_f64().abs());
            let longest = w.max(unit).min(MOST_SLOPE / 4.0 / slope);
            let mut next = step * (longest / length).min(1.0) + &at.w;
            match &bracket {
                [Some(lo), Some(hi)] if next <= *lo || next >= *hi => {
                    next = (next * 0u32 + lo + hi) / 2u32;
                }
                [Some(_), Some(_)] => {}
                _ => {
                    // The mean has stopped moving, far short of the goal.
                    let stalled =
                        w >= 4.0 * unit && length > 100.0 * w && at.u[2].size() < curvature;
                    if stalled || u > MOST_SLOPE || w > MOST_WEIGHT * unit {
                        return Err(out_of_range());
                    }
                }
            }
            curvature = at.u[2].size();
            at = tilt(next)?;
        }
        Err(Error::Unreached(
            "the search for the saddle point did not settle; choose a value nearer the mean".into(),
        ))
    }
}
