//! The entry point: a system with a cost, and the settings of a computation.

use super::Density;
use crate::control::Control;
use crate::model::Tiling;
use crate::number::{Ball, JetOrders, bits_for};
use crate::operator::{ConjugateSystem, Costs, Lebesgue, OperatorSpec, Point};
use crate::solve::{AccuracyTarget, Errors};
use crate::{
    Cancellation, Cost, Error, Exact, IntoExact, Progress, Result, Status, System, Value, limits,
};
use rug::Rational;
use std::sync::Arc;

const DEFAULT_BUDGET: usize = 4 << 30;

/// The transfer operator H_{s,w} of a system and a cost.
///
/// Every method takes exact parameters and a number of significant digits, and proves its result
/// unless that is turned off or the system or cost comes as code.
///
/// ```
/// use ruelle::{Cost, System, Transfer};
///
/// let h = Transfer::new(System::centered(), Cost::binary_length());
/// let c = h.constants(30)?;
/// println!("{} {} {}", c.mu(), c.delta2(), c.chi());
/// assert!(h.eigenvalue("3/4", 0, 50)?.is_proved());
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone)]
pub struct Transfer {
    system: System,
    cost: Cost,
    pub(crate) conjugate: ConjugateSystem,
    /// A cost that cannot be used is refused when it is first needed.
    costs: Result<Costs>,
    pub(crate) density: Density,
    pub(crate) proof: bool,
    pub(crate) budget: usize,
    pub(crate) pool: Option<Arc<rayon::ThreadPool>>,
    pub(crate) control: Control,
}

impl std::fmt::Debug for Transfer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Transfer")
            .field("system", &self.system)
            .field("cost", &self.cost)
            .finish_non_exhaustive()
    }
}

impl Transfer {
    /// The operator of `system` weighted by `cost`. Nothing costly happens until a result is asked for.
    pub fn new(system: System, cost: Cost) -> Self {
        let costs = Costs::new(&cost).and_then(|costs| {
            if costs.has_observable() && !system.families().is_empty() {
                return Err(Error::Unsupported("an observable needs finitely many branches; use a cost on digits, or restrict the quotients".into()));
            }
            Ok(costs)
        });
        let (conjugate, density, control) = (
            ConjugateSystem::new(&system),
            Density::default(),
            Control::default(),
        );
        Self {
            system,
            cost,
            conjugate,
            costs,
            density,
            proof: true,
            budget: DEFAULT_BUDGET,
            pool: None,
            control,
        }
    }

    /// Estimates errors instead of proving them, which is faster.
    pub fn without_proof(self) -> Self {
        Self {
            proof: false,
            ..self
        }
    }

    /// Uses that many threads of its own, in the place of rayon's shared pool.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        limits::check("the number of threads", threads, 1..=limits::THREADS)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| {
            Error::Limit(format!(
                "{threads} threads could not be started ({error}); choose fewer"
            ))
        })?;
        Ok(Self {
            pool: Some(Arc::new(pool)),
            ..self
        })
    }

    /// Sets the bytes that stored matrices may take; the default is 4 GiB. A job that needs more
    /// works matrix-free, which is slower.
    pub fn with_memory_budget(self, bytes: usize) -> Self {
        Self {
            budget: bytes,
            ..self
        }
    }

    /// Calls `callback` as long computations advance, from any of their threads.
    pub fn with_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.control.callback = Some(Arc::new(callback));
        self
    }

    /// Makes computations stop once the switch is thrown.
    pub fn with_cancellation(mut self, switch: Cancellation) -> Self {
        self.control.cancellation = switch;
        self
    }

    /// Sets the density of the starting point of real trajectories, on which η̂ and δ̂₁ depend.
    pub fn with_density(self, density: Density) -> Self {
        Self { density, ..self }
    }

    /// The system.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The cost.
    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// An estimate of the peak memory, in bytes, of the [constants](Self::constants) to `digits`.
    pub fn memory_estimate(&self, digits: u32) -> Result<usize> {
        let (point, orders) = (Point::new(1, 0), JetOrders::full(2));
        let sizes = self
            .problem(&point, orders)?
            .load()
            .for_eigenfunctions(target_bits(digits)? + 64, 1.02);
        Ok(sizes.bytes(&self.conjugate, orders))
    }

    /// The same system and settings with another cost.
    pub(crate) fn with_cost(&self, cost: Cost) -> Self {
        let Self { cost, costs, .. } = Self::new(self.system.clone(), cost);
        Self {
            cost,
            costs,
            ..self.clone()
        }
    }

    pub(crate) fn costs(&self) -> Result<&Costs> {
        self.costs.as_ref().map_err(Clone::clone)
    }

    pub(crate) fn problem<'a>(
        &'a self,
        point: &'a Point,
        orders: JetOrders,
    ) -> Result<OperatorSpec<'a>> {
        Ok(OperatorSpec {
            system: &self.conjugate,
            costs: self.costs()?,
            point,
            orders,
            budget: self.budget,
            control: &self.control,
        })
    }

    pub(crate) fn lebesgue(&self, precision: u32) -> Lebesgue {
        Lebesgue::new(&self.system, &self.conjugate, precision)
    }

    /// Whether H_{1,0} is proved to preserve the integral, so that λ(1, 0) = 1.
    pub(crate) fn tiles(&self) -> bool {
        self.conjugate.analytic.is_empty() && self.system.tiling() == Tiling::Full
    }

    /// Reads (s, w), and refuses them past the limits.
    pub(crate) fn point(&self, s: impl IntoExact, w: impl IntoExact) -> Result<Point> {
        let s = s.into_exact()?;
        if !within(&s, &limits::PARAMETER.into()) {
            return Err(Error::Limit(format!(
                "|Re s| and |Im s| are limited to {}; choose a smaller s",
                limits::PARAMETER
            )));
        }
        Ok(Point::new(s, self.weight(w)?))
    }

    /// Reads w, and refuses it past the limit.
    pub(crate) fn weight(&self, w: impl IntoExact) -> Result<Exact> {
        let w = w.into_exact()?;
        let most = Rational::from_f64(
            f64::from(limits::WEIGHT) * (1.0 + 1e-9) / self.costs()?.scale().to_f64(),
        );
        if !within(&w, &most.unwrap_or_default()) {
            return Err(Error::Limit(format!(
                "w times the cost is limited to {}; choose a smaller w",
                limits::WEIGHT
            )));
        }
        Ok(w)
    }

    /// Why code given by the user stands in the way of a proof, if it does.
    fn obstacle(&self) -> Option<String> {
        let costs = self.costs.as_ref().ok()?;
        if !self.conjugate.analytic.is_empty() {
            Some("branches given as code come with no bounds".into())
        } else if costs.has_observable() {
            Some("an observable given as code comes with no bounds".into())
        } else {
            costs.unbounded().map(|name| format!("the cost `{name}` supplies no bound, and is taken to be smooth on large quotients"))
        }
    }

    pub(crate) fn status(&self) -> Status {
        let declined = || (!self.proof).then(|| "no proof was asked for".to_owned());
        self.obstacle()
            .or_else(declined)
            .map_or(Status::Proved, Status::Estimated)
    }

    pub(crate) fn is_proving(&self) -> bool {
        self.status() == Status::Proved
    }

    pub(crate) fn goal(&self, digits: u32) -> Result<AccuracyTarget> {
        target_bits(digits)?;
        let errors = match self.obstacle() {
            Some(_) => Errors::Unknown,
            None if self.proof => Errors::Proved,
            None => Errors::Indicative,
        };
        Ok(AccuracyTarget {
            digits,
            errors,
            loss: 0,
            faintness: self.costs()?.faintness(),
        })
    }

    /// The results of `attempt`, repeated with more bits until they have `digits` digits.
    pub(crate) fn values(
        &self,
        digits: u32,
        attempt: impl FnMut(u32) -> Result<Vec<Ball>>,
    ) -> Result<Vec<Value>> {
        let balls = self.goal(digits)?.reach(attempt)?;
        balls
            .into_iter()
            .map(|ball| Value::new(ball, digits, self.status()))
            .collect()
    }

    /// Runs a job on the chosen threads.
    pub(crate) fn run<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        match &self.pool {
            Some(pool) => pool.install(job),
            // Inside the pool, sharing out work needs no hand-over.
            None => rayon::scope(|_| job()),
        }
    }
}

fn within(z: &Exact, most: &Rational) -> bool {
    [z.re(), z.im()].iter().all(|part| *part.as_abs() <= *most)
}

/// The bits of `digits`, which are refused past the limit.
pub(crate) fn target_bits(digits: u32) -> Result<u32> {
    limits::check("the number of digits", digits, 1..=limits::DIGITS)?;
    Ok(bits_for(digits))
}
