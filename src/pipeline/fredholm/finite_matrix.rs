//! H as a square matrix, for determinants and traces: a section with its errors, or without proof
//! the collocation matrix.

use crate::certify::{Bounded, Matrix};
use crate::effort::Effort;
use crate::error::Shortfall;
use crate::kernel::{LANES, Vector, par_map};
use crate::number::{Ball, JetOrders};
use crate::operator::{BoundedSystem, ConjugateSystem, Costs, OperatorSpec, Point};
use crate::pipeline::engine::{discretise, section_of};
use crate::pipeline::forecast;
use crate::pipeline::refine::{AccuracyTarget, Errors};
use crate::pipeline::request::Request;
use crate::plan::tuning::APART_BITS;
use crate::plan::{MOST_IN_TRUNCATION, Plan, SectionPlan, Sizes, adapted, weight_bits};
use crate::{Cost, Error, Result};
use num_complex::Complex64;

/// The most bits that are spent on telling a result from 0.
const MOST_DEPTH: u32 = 256;

/// Makes the finite square matrices that stand for one operator, continued in s.
#[derive(Clone)]
pub(super) struct FiniteMatrix {
    pub request: Request,
    /// Why the matrices have no bounds, if they have none.
    pub doubt: Option<String>,
}

impl FiniteMatrix {
    /// Where no section to about `bits` bits can be made, the results are estimated.
    pub fn new(request: &Request, bits: u32) -> Result<Self> {
        request.spec.source().require_uncut_orbits()?;
        let mut request = request.clone();
        request.spec.continued = true;
        request.spec.gap()?;
        (request.spec.control).announce(forecast::continuation(&request.spec))?;
        let mut doubt = request.doubt();
        if doubt.is_none() {
            let spec = adapted(&request.spec, Some(bits as usize / 2));
            match SectionPlan::for_truncation(&spec, bits).and_then(|plan| plan.sizes(&spec)) {
                Ok(_) => request.spec = spec,
                Err(error)
                    if matches!(
                        error.shortfall(),
                        Some(Shortfall::NoEllipse | Shortfall::LargeSection { .. })
                    ) =>
                {
                    doubt = Some("the section that would bound it is out of reach".into())
                }
                Err(error) => return Err(error),
            }
        }
        Ok(Self { request, doubt })
    }

    /// The same at another s.
    pub fn at(&self, s: &Ball) -> Self {
        let point = Point::new(s.clone(), self.request.spec.point.w.clone());
        Self {
            request: self.request.at(point, JetOrders::POINT),
            doubt: self.doubt.clone(),
        }
    }

    /// Without bounds, errors come from two sizes.
    pub fn target(&self, digits: u32) -> Result<AccuracyTarget> {
        let target = self.request.target(digits)?;
        Ok(AccuracyTarget {
            errors: if self.doubt.is_some() {
                Errors::Unknown
            } else {
                Errors::Proved
            },
            depth: target.depth.min(MOST_DEPTH),
            ..target
        })
    }

    /// What one matrix costs, with that many eliminations or products.
    pub fn effort(&self, bits: u32, products: f64) -> Result<Effort> {
        let spec = &self.request.spec;
        let sizes = match self.doubt {
            None => SectionPlan::for_truncation(spec, bits)?.sizes(spec)?,
            Some(_) => approx_sizes(spec, bits)?,
        };
        Ok(forecast::truncation(spec, &sizes, bits, products))
    }

    /// The same for a result of `bits` bits, which without bounds takes two matrices.
    pub fn announce(&self, bits: u32, products: f64) -> Result<()> {
        let effort = match self.doubt {
            None => self.effort(bits, products)?,
            Some(_) => {
                self.effort(bits + 16, products)? + self.effort(bits + 16 + APART_BITS, products)?
            }
        };
        self.request.spec.control.announce(effort)
    }

    /// Each order of H, to within about 2^-bits.
    pub fn matrices(&self, bits: u32) -> Result<Vec<Bounded<Matrix>>> {
        let spec = &self.request.spec;
        let Some(reason) = &self.doubt else {
            let plan = SectionPlan::for_truncation(spec, bits)?;
            let effort = forecast::truncation(spec, &plan.sizes(spec)?, bits, 1.0);
            return Ok(section_of(spec, &plan, effort)?
                .into_iter()
                .map(Bounded::of_section)
                .collect());
        };
        let sizes = approx_sizes(spec, bits)?;
        let size = sizes.nodes * spec.pieces();
        let effort = forecast::truncation(spec, &sizes, bits, 1.0);
        let operator = discretise(spec, Plan::Collocation(sizes), |_| effort)?;
        let column = |k: usize| {
            spec.control.check()?;
            Ok(match spec.orders.total {
                0 => vec![operator.approx_apply(&Vector::unit(k), operator.bits())],
                _ => operator.images(&Vector::unit(k), spec.orders),
            })
        };
        let jets: Vec<Vec<Vector>> = par_map(size, usize::MAX, column)
            .into_iter()
            .collect::<Result<_>>()?;
        // Two runs would agree on a matrix of which nothing is left.
        let noise = operator.approx_norm().mul_2exp(-operator.bits() / 2);
        if jets.iter().all(|jet| jet[0].size() < noise) {
            return Err(Error::from(Shortfall::ContinuedSums));
        }
        let matrix = |columns| Bounded::Estimated(Matrix::plain(columns), reason.clone());
        Ok(spec.orders.by_order(jets).map(matrix).collect())
    }
}

/// The trace of the matrix on n nodes is off by about (r/R)^n, if the branches map E_R into E_r.
fn approx_size(spec: &OperatorSpec, bits: u32) -> Result<usize> {
    if spec.obstacle().is_some() && !spec.is_mobius() {
        return Ok(3 * bits as usize / 2);
    }
    // The geometry is the same where the series converges, and for a cost that has bounds.
    let mut stand_in = spec.clone();
    if spec.obstacle().is_some() {
        let plain = ConjugateSystem::new(spec.atlas.clone(), Costs::new(&Cost::steps())?)?;
        stand_in.system = BoundedSystem::new(plain, spec.decay)?;
    }
    let ([s, _], zero) = (spec.point.approx(), Ball::zero(64));
    let is_moderate = spec.convergence(64).iter().all(|[a, ..]| !a.is_zero());
    let w = if is_moderate {
        zero
    } else {
        spec.point.w.ball(64)
    };
    let edge = spec.edge(&w).map_or(0.0, |edge| edge.to_complex64().re);
    let s = Ball::from_complex64(
        53,
        Complex64::new(s.re.abs().max(1.0).max(edge + 0.5), s.im),
    );
    let stand_in = stand_in.at(Point::new(s, w), JetOrders::POINT);
    Ok((0.85 * SectionPlan::new(&stand_in, bits)?.columns as f64) as usize)
}

fn approx_sizes(spec: &OperatorSpec, bits: u32) -> Result<Sizes> {
    let bits = bits + weight_bits(spec);
    let size = approx_size(spec, bits)?.next_multiple_of(LANES);
    if size * spec.pieces() > MOST_IN_TRUNCATION {
        return Err(Error::Limit(format!(
            "this needs a matrix of size {}, and {MOST_IN_TRUNCATION} is the most; ask for fewer digits, or a smaller z or w",
            size * spec.pieces()
        )));
    }
    Ok(Sizes::for_determinant(spec, bits, size))
}
