//! The solution of (I − H) f = u for a given u.

use crate::certify::bounded::Bounded;
use crate::certify::function::EnclosedFunction;
use crate::certify::verifier::Verifier;
use crate::formula::Expr;
use crate::number::{Ball, JetOrders, Mag};
use crate::operator::{JetImage, StartFunction};
use crate::solve::approx_solve;
use crate::{Error, Result};
use rug::Rational;

impl Verifier {
    /// (I − H)⁻¹ u, for a formula u of x. Its error is the residual times a bound on the inverse.
    pub(super) fn resolved(&self, formula: &Expr) -> Result<EnclosedFunction> {
        let spec = self.operator.spec();
        let u = &self.expand(&StartFunction::new(formula, spec)?, 0)?.terms[0];
        let one = Ball::new(self.operator.precision(), 1);
        let report = |done| spec.control.report("summing the series", done);
        let (f, _) = approx_solve(&*self.operator, &one.into(), None, &u.0, report)?;
        let inverse = (self.evidence.as_ref())
            .map_or(Mag::ONE + f.size() / u.0.size(), |known| known.inverse());
        let mut guess = JetImage::new(&self.operator, JetOrders::POINT);
        guess.push(f);
        Ok(EnclosedFunction::solution(
            &*self.bounds,
            &guess,
            u,
            inverse,
        ))
    }

    /// The same function at some points.
    pub fn resolvent_at(&self, formula: &Expr, points: &[Rational]) -> Result<Vec<Bounded>> {
        let spec = self.operator.spec();
        let f = self.resolved(formula)?.enclosure(JetOrders::POINT);
        let [s, _] = spec.parameters(self.operator.precision());
        let value = |x: &Rational| {
            let outside = || {
                Error::Limit(format!(
                    "the point {x} lies in the interval of no state; choose it in one"
                ))
            };
            let site = spec.atlas.locate(x, s.precision()).ok_or_else(outside)?;
            Ok(self.derived(spec.real_if_due(f.at(&site, &s)).value().clone()))
        };
        points.iter().map(value).collect()
    }
}
