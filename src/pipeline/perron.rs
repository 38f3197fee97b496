//! λ at real points on a graph of many states, in time that is linear in its edges.

use super::engine::discretise;
use super::request::Request;
use crate::certify::Bounded;
use crate::kernel::Vector;
use crate::number::{Approx, Ball, JetOrders};
use crate::operator::{EllipseInclusion, Operator, OperatorSpec, Point};
use crate::plan::{Engine, thinnest};
use crate::solve::approx_perron;
use crate::{Result, System};
use std::sync::{Arc, Mutex, PoisonError};

/// Of the eigenfunction beyond the result, since it may be far smaller on some states.
const SPARE_BITS: u32 = 12;

/// A strongly connected graph, with the last eigenfunction as the start for the next.
pub(crate) struct Perron {
    request: Request,
    last: Mutex<Option<(Arc<dyn Operator>, Vector)>>,
}

impl Perron {
    /// `None` unless the system has several states that all lead to each other, and bounds.
    pub fn new(request: &Request) -> Option<Self> {
        let (spec, last) = (&request.spec, Mutex::new(None));
        let states = |part: &System| part.states().len();
        let is_connected = || {
            (spec.system.source.components()).is_ok_and(|parts| states(&parts[0]) == spec.states())
        };
        (spec.states() > 1 && spec.obstacle().is_none() && is_connected()).then(|| Self {
            request: request.clone(),
            last,
        })
    }

    /// A guess at λ, to `bits` bits.
    pub fn approx_lambda(&self, point: Point, bits: u32) -> Result<Approx> {
        let spec = self.request.spec.at(point, JetOrders::POINT);
        Ok(self.solve(&spec, bits, 1.0)?.1)
    }

    pub fn lambda(&self, point: Point, bits: u32) -> Result<Bounded> {
        let spec = self.request.spec.at(point, JetOrders::POINT);
        let EllipseInclusion { outer, inner, .. } = thinnest(&spec)?;
        let (operator, lambda, g) = self.solve(&spec, bits, inner)?;
        Ok(Bounded::spectral_radius(&*operator, outer, &lambda, &g)
            .given(self.request.doubt().as_deref()))
    }

    fn solve(
        &self,
        spec: &OperatorSpec,
        bits: u32,
        nu: f64,
    ) -> Result<(Arc<dyn Operator>, Approx, Vector)> {
        let operator = discretise(Engine::Collocation, spec, bits + 2 * SPARE_BITS, nu)?;
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let states = spec.states();
        let packs = operator.approx_profile().0.div_ceil(8);
        let carried = |(before, g): (Arc<dyn Operator>, Vector)| {
            let series =
                |state| before.space().on_state(&g, state).padded(8 * packs)[..packs].to_vec();
            (0..states).flat_map(series).collect()
        };
        let start = last().take().map_or_else(
            || {
                operator
                    .space()
                    .approx_on_all(Vector::from_balls(&[Ball::one()], 0), 0)
            },
            carried,
        );
        let (lambda, g) = approx_perron(&*operator, start, i64::from(bits + SPARE_BITS))?;
        // Late coefficients count for more on the ellipse, and a few steps smooth them.
        let smoothed = |g: Vector, _| {
            let image = operator.approx_apply(&g, operator.bits());
            Vector::combination(&[(&lambda.recip().mid(), &image)], -operator.bits()).mid()
        };
        let g = (0..if nu > 1.0 { 4 } else { 0 }).fold(g, smoothed);
        *last() = Some((operator.clone(), g.clone()));
        Ok((operator, lambda, g))
    }
}
