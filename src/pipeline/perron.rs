//! λ and the slopes of the pressure where H is positive. These need no section, and so take a time that
//! is linear in the edges of the graph.

use super::engine::{discretise, double_seeds};
use super::forecast::{MANY_COLUMNS, faster_engine, isolation, solving};
use super::request::Request;
use crate::certify::Bounded;
use crate::double::SparseMatrix;
use crate::kernel::{LANES, Vector};
use crate::number::{Approx, Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{DoubleModel, Level, OnIntervals, Operator, OperatorSpec, Point};
use crate::plan::{Engine, for_positivity, thinnest};
use crate::solve::{
    ApproxEigenpair, DOUBLE_BITS, Seed, approx_perron, double_perron, extrapolated, normalised,
};
use crate::{Method, Result};
use nalgebra::DVector;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The eigenfunction gets this many bits more than the result, since it may be far smaller in places.
const SPARE_BITS: u32 = 12;
/// The applications of H that smooth an eigenfunction before it is verified.
const SMOOTHING_STEPS: usize = 4;
/// A model in doubles serves at points that agree with its own to this many bits.
const NEAR_BITS: i64 = 32;
/// Such a model has the coefficients for eigenfunctions of at most this many bits.
const MODEL_BITS: u32 = 72;

/// A positive operator on a strongly connected graph.
pub(crate) struct Perron {
    request: Request,
    /// The operator in the atlas that suits this method best.
    spec: OnceLock<OperatorSpec>,
    memory: Mutex<Memory>,
}

/// What one solve leaves for the next.
#[derive(Default)]
struct Memory {
    /// The last two eigenfunctions, from which the next one is extrapolated.
    recent: Vec<Solved>,
    /// The last eigenfunction in doubles.
    rough: Option<DVector<f64>>,
    /// The last model in doubles that corrected an eigenfunction, with its point.
    model: Option<([Ball; 2], SparseMatrix)>,
}

/// An eigenfunction at a point (s, w), in the basis of an engine.
struct Solved {
    engine: Engine,
    point: [Ball; 2],
    g: Vector,
}

impl Perron {
    /// `None` unless H is positive at the point of the request, has bounds, and is strongly connected.
    pub fn if_positive(request: &Request) -> Option<Self> {
        let (spec, system) = (&request.spec, request.spec.source());
        let is_connected = || {
            system
                .components()
                .is_ok_and(|parts| parts[0].is_same(system))
        };
        (spec.is_positive() && spec.obstacle().is_none() && is_connected()).then(|| Self {
            request: request.clone(),
            spec: OnceLock::new(),
            memory: Mutex::default(),
        })
    }

    /// The same for λ alone, unless a certificate costs less.
    pub fn for_value(request: &Request) -> Option<Self> {
        Self::if_positive(request).filter(|perron| has_seed(&request.spec) || perron.pays())
    }

    /// Whether positivity finds a root or a derivative sooner than a certificate. It does on a graph, on pointwise
    /// branches, and where eigenfunctions converge so slowly or eigenvalues crowd so much that a section is large.
    pub fn pays(&self) -> bool {
        let spec = &self.request.spec;
        spec.pieces() > 1
            || !spec.is_mobius()
            || (spec.decay < 4.0 || crate::plan::crowd(spec) > 4.0)
                && isolation(spec, &(0..1)).1 > MANY_COLUMNS
    }

    fn spec_at(&self, point: Point) -> OperatorSpec {
        if self.spec.get().is_none() {
            // This is outside the lock, since a thread that waits in the pool may come back here.
            _ = self.spec.set(for_positivity(&self.request.spec));
        }
        (self.spec.get().unwrap_or(&self.request.spec)).at(point, JetOrders::POINT)
    }

    /// Positivity for first derivatives, unless a certificate costs less. They take twice the bits this way, so a
    /// section must be large beside the `digits` that are wanted.
    pub fn for_slopes(request: &Request, digits: u32) -> Option<Self> {
        // The first section of pointwise branches often falls short, unless it is small.
        let few = MANY_COLUMNS / if request.spec.is_mobius() { 3 } else { 6 };
        let many = (3 * digits as usize).clamp(few, MANY_COLUMNS);
        Self::if_positive(request)
            .filter(Self::pays)
            .filter(|_| request.spec.gap().is_ok() && isolation(&request.spec, &(0..1)).1 > many)
    }

    /// A guess at λ, to `bits` bits.
    pub fn approx_lambda(&self, point: Point, bits: u32) -> Result<Approx> {
        let spec = self.spec_at(point);
        spec.gap()?;
        let lost = spec.cancelled_bits();
        if i64::from(bits + lost) <= DOUBLE_BITS
            && let Some((lambda, _)) = self.with_memory(|memory| memory.in_doubles(&spec, bits + 4))
        {
            return Ok(Ball::new(64, lambda).into());
        }
        Ok(self.with_memory(|memory| memory.solve(&spec, bits, 1.0))?.1)
    }

    /// λ, which is unbounded if the eigenfunction could not be shown to be positive.
    pub fn lambda(&self, point: Point, bits: u32) -> Result<Bounded> {
        let spec = self.spec_at(point);
        spec.gap()?;
        let step = (!spec.keeps_intervals())
            .then(|| thinnest(&spec))
            .transpose()?;
        let level = step.map_or(1.0, |step| step.inner());
        let (operator, lambda, g) = self.with_memory(|memory| memory.solve(&spec, bits, level))?;
        let (operator, outer) = (&*operator, step.map(|step| step.outer()));
        let radius = Bounded::spectral_radius(&OnIntervals { operator, outer }, &lambda, &g);
        Ok(radius.given(self.request.doubt().as_deref()))
    }

    /// The lock is not held meanwhile, since a thread that waits in the pool may come back here.
    fn with_memory<T>(&self, job: impl FnOnce(&mut Memory) -> T) -> T {
        let lock = || self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let mut memory = std::mem::take(&mut *lock());
        let outcome = job(&mut memory);
        *lock() = memory;
        outcome
    }

    /// The pressure at the point of the request, and then its derivative along each of these directions.
    pub fn pressure_and_slopes(
        &self,
        directions: &[MultiIndex],
        bits: u32,
    ) -> Result<Vec<Bounded>> {
        let (spec, fine) = (&self.request.spec, 2 * bits + 16);
        let polydisc = spec.at(spec.point.clone(), JetOrders::full(1)).polydisc();
        let point = spec.parameters(2 * fine);
        let pressure =
            |[s, w]: [Ball; 2]| Ok::<_, crate::Error>(self.lambda(Point::new(s, w), fine)?.ln());
        let mut results = vec![self.lambda(spec.point.clone(), fine)?.ln()];
        for &direction in directions {
            let unit = polydisc
                .as_ref()
                .map_err(Clone::clone)?
                .cauchy(direction)
                .exponent() as i32;
            let delta = Ball::one().mul_2exp(-(bits as i32) - unit);
            let [left, right] = [-1, 1].map(|side| {
                let step = |k: usize| &point[k] + &delta * (side * direction.0[k] as i64);
                pressure([step(0), step(1)])
            });
            results.push(Bounded::convex_slope(
                [&left?, &results[0], &right?],
                &delta,
            ));
        }
        Ok(results)
    }
}

impl Memory {
    /// λ in doubles to at most that many bits, with the matrix that gave it. Its g is kept.
    fn in_doubles(&mut self, spec: &OperatorSpec, bits: u32) -> Option<(f64, SparseMatrix)> {
        let matrix =
            Seed::are_promising(spec, &(0..1)).then(|| SparseMatrix::new(spec, bits + 4))??;
        let start = self
            .rough
            .take()
            .map_or_else(|| matrix.constant(), |g| matrix.resized(g));
        let (lambda, g) = double_perron(&matrix, start, bits.into())?;
        self.rough = Some(g);
        Some((lambda, matrix))
    }

    /// The operator for that many bits on that level, with guesses at λ and g.
    fn solve(
        &mut self,
        spec: &OperatorSpec,
        bits: u32,
        level: Level,
    ) -> Result<(Arc<dyn Operator>, Approx, Vector)> {
        let fine = bits + 2 * SPARE_BITS;
        let point = spec.parameters(2 * fine).map(Ball::mid);
        let is_near = |other: &[Ball; 2]| {
            (0..2).all(|k| (&other[k] - &point[k]).size().exponent() < -NEAR_BITS)
        };
        self.model.take_if(|model| !is_near(&model.0));
        let mut engine = faster_engine(spec, &(0..1), bits);
        let build = |engine: Engine| {
            let uses = |rates: &_| solving(spec, rates, &(0..1), fine, level);
            discretise(spec, engine.plan(spec, fine, level), uses)
        };
        if self.rough.is_none() && self.recent.is_empty() && level == 1.0 && has_seed(spec) {
            let (operator, seeds) =
                rayon::join(|| build(engine), || double_seeds(engine, spec, 0..1));
            let operator = operator?;
            let pairs = ApproxEigenpair::from_seeds(&*operator, &seeds.unwrap_or_default())?;
            if let Some(pair) = pairs.unwrap_or_default().pop() {
                let g = normalised(&pair.vector, 0, -operator.bits());
                return Ok((operator, pair.value, g));
            }
        }
        if engine == Engine::Collocation || is_worth_a_model(spec, fine) {
            if self.model.is_none() {
                // Residuals are rougher than eigenfunctions, so they need more coefficients.
                let found = self.in_doubles(spec, fine.min(MODEL_BITS));
                self.model = found.map(|(_, matrix)| (point.clone(), matrix));
            }
            engine = self.model.as_ref().map_or(engine, |_| Engine::Collocation);
        }
        let model = (self.model.as_ref())
            .filter(|_| engine == Engine::Collocation)
            .map(|model| &model.1 as &dyn DoubleModel);
        let operator = build(engine)?;
        self.recent.retain(|solved| solved.engine == engine);
        let start = match (self.recent.last(), model.and(self.rough.as_ref())) {
            (last, Some(rough)) if !last.is_some_and(|last| is_near(&last.point)) => {
                Vector::from_doubles(rough, 0)
            }
            _ => start_at(&point, &self.recent, operator.bits())
                .unwrap_or_else(|| operator.space().approx_repeated(&Vector::unit(0), 0)),
        };
        let packs = operator.approx_profile().0.div_ceil(LANES) * spec.pieces();
        let start = start.into_packs().into_iter().take(packs).collect();
        let (lambda, g) = approx_perron(&*operator, model, start, i64::from(bits + SPARE_BITS))?;
        // Late coefficients count for more on a higher level, and H damps them.
        let smoothed = |g: Vector, _| {
            let image = operator.approx_apply(&g, operator.bits());
            Vector::combination(&[(&lambda.recip().mid(), &image)], -operator.bits()).mid()
        };
        let g = (0..if level > 1.0 { SMOOTHING_STEPS } else { 0 }).fold(g, smoothed);
        self.recent.drain(..self.recent.len().saturating_sub(1));
        self.recent.push(Solved {
            engine,
            point,
            g: g.clone(),
        });
        Ok((operator, lambda, g))
    }
}

/// Whether a small matrix of doubles is likely to give the eigenpair, and the corrections that refine it.
fn has_seed(spec: &OperatorSpec) -> bool {
    spec.pieces() == 1 && spec.is_mobius() && Seed::are_promising(spec, &(0..1))
}

/// Whether collocation with a model in doubles promises to be faster than the series method without one.
/// Each of its steps gains some 24 bits. Those of the series method gain fewer, the more pieces there are.
fn is_worth_a_model(spec: &OperatorSpec, bits: u32) -> bool {
    let seconds = |engine: Engine, bits_per_step: f64| {
        let rates = engine.plan(spec, bits, 1.0).rates(spec);
        rates.build.seconds + (2.0 + f64::from(bits) / 2.0 / bits_per_step) * rates.apply
    };
    let unaided = (6.0 / spec.pieces() as f64).max(1.0);
    spec.method == Method::Auto
        && seconds(Engine::Collocation, 24.0) < seconds(Engine::Series, unaided)
}

/// A guess at the eigenfunction at a point. It follows the line through the last two to where that passes
/// the point, unless they are far apart or the point is far beyond them.
fn start_at(point: &[Ball; 2], recent: &[Solved], bits: i64) -> Option<Vector> {
    if let [first, second] = recent {
        let along = |to: &[Ball; 2], from: &[Ball; 2]| {
            let term = |k: usize| (&to[k] - &from[k]) * (&second.point[k] - &first.point[k]);
            term(0) + term(1)
        };
        let square = along(&second.point, &first.point);
        let t = along(point, &second.point) / &square;
        if square.size() < Mag::two_to(-4) && t.abs_upper() < Mag::new(3.0) {
            return Some(extrapolated([&first.g, &second.g], &t.mid(), bits));
        }
    }
    Some(recent.last()?.g.clone())
}
