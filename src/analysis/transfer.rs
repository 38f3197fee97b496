//! The entry point: a system with a cost, and the settings of a computation.

use super::density::Density;
use crate::Value;
use crate::control::Control;
use crate::number::JetOrders;
use crate::operator::{BoundedSystem, Costs, OperatorSpec, Point};
use crate::pipeline::Request;
use crate::plan;
use crate::plane::{Cover, Network};
use crate::{
    Cancellation, ClosedForm, Cost, Error, Forecast, IntoClosedForm, Method, Progress, Result,
    System, limits,
};
use rug::Rational;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

const DEFAULT_BUDGET: usize = 4 << 30;
/// A step that is shorter is taken even for a forecast, since it may only prepare a long one.
const SLIGHT: Duration = Duration::from_millis(250);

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
    /// It is made, or refused, when it is first needed.
    weighted: Arc<OnceLock<Result<Arc<BoundedSystem>>>>,
    /// The same for a system in the plane.
    network: Arc<OnceLock<Result<Network>>>,
    pub(super) density: Density,
    pub(super) proof: bool,
    budget: usize,
    pub(super) method: Method,
    pub(super) pool: Option<Arc<rayon::ThreadPool>>,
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
        Self {
            weighted: Arc::default(),
            network: Arc::default(),
            system,
            cost,
            density: Density::default(),
            proof: true,
            budget: DEFAULT_BUDGET,
            method: Method::Auto,
            pool: None,
            control: Control::default(),
        }
    }

    /// Estimates errors instead of proving them, which is faster.
    pub fn without_proof(self) -> Self {
        Self {
            proof: false,
            ..self
        }
    }

    /// Uses that many threads of its own, in the place of rayon's shared pool. They run the
    /// [`Kernel`](crate::Kernel) of the calling thread.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        limits::check("the number of threads", threads, 1..=limits::THREADS)?;
        let kernel = crate::Kernel::current();
        let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| _ = kernel.select());
        let pool = pool.num_threads(threads).build().map_err(|error| {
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

    /// Forces one [`Method`] of discretisation. By default the faster is chosen for each job.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Calls `callback` as long computations advance, from any of their threads.
    pub fn with_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.control.callback = Some(Arc::new(callback));
        self
    }

    /// Calls `callback` before a computation starts, with what it is expected to take from then on.
    /// It is called again before each step, with the cost of that step, and so before any further
    /// attempt. The calls come from any thread.
    pub fn with_forecast(mut self, callback: impl Fn(Forecast) + Send + Sync + 'static) -> Self {
        self.control.forecaster = Some(Arc::new(move |forecast| {
            callback(forecast);
            true
        }));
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

    /// What `job` would cost, without doing it. It is given this operator, and is cancelled at its
    /// first step of more than a fraction of a second. Input that it refuses is refused here.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let h = Transfer::new(System::standard(), Cost::binary_length());
    /// let forecast = h.forecast(|h| h.eigenvalue_derivatives(2, 0, 40, 20_000))?;
    /// assert!(forecast.time() > 1000 * h.forecast(|h| h.eigenvalue(2, 0, 20))?.time());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn forecast<T>(&self, job: impl FnOnce(&Self) -> Result<T>) -> Result<Forecast> {
        let is_slight = |forecast: Forecast| forecast.time() < SLIGHT && forecast.fits();
        let (mut dry, largest) = (self.clone(), Arc::new(Mutex::new(Forecast::default())));
        let record = largest.clone();
        dry.control.callback = None;
        dry.control.forecaster = Some(Arc::new(move |forecast| {
            let mut largest = record.lock().unwrap_or_else(PoisonError::into_inner);
            *largest = largest.max(forecast);
            is_slight(*largest)
        }));
        let outcome = job(&dry);
        let largest = *largest.lock().unwrap_or_else(PoisonError::into_inner);
        match outcome {
            Err(error) if is_slight(largest) => Err(error),
            _ => Ok(largest),
        }
    }

    /// The same settings with another system and cost.
    pub fn with_model(&self, system: System, cost: Cost) -> Self {
        if system.is_same(&self.system) && cost == self.cost {
            return self.clone();
        }
        Self {
            system,
            cost,
            weighted: Arc::default(),
            network: Arc::default(),
            ..self.clone()
        }
    }

    pub(super) fn with_cost(&self, cost: Cost) -> Self {
        self.with_model(self.system.clone(), cost)
    }

    pub(super) fn weighted(&self) -> Result<&Arc<BoundedSystem>> {
        self.system.require_line("this quantity")?;
        self.system.require_expansion()?;
        self.system.require_meaning_of(&self.cost)?;
        let make = || plan::coordinates(&self.system, Costs::new(&self.cost)?, true, &self.control);
        cached(&self.weighted, || match &self.pool {
            Some(pool) => pool.install(make),
            None => make(),
        })
    }

    /// The steps of the operator, for a system in the plane.
    pub(super) fn network(&self) -> Result<&Network> {
        if self.method == Method::Collocation {
            self.system.require_line("collocation")?;
        }
        let plane = self.system.plane().expect("the system lies in the plane");
        cached(&self.network, || {
            let pieces = plan::cover(plane, &self.control)?;
            Network::new(Cover::new(plane.clone(), pieces)?)
        })
    }

    /// The doubt on a result for which no proof was wanted.
    pub(super) fn declined_proof(&self) -> Option<&'static str> {
        (!self.proof).then_some("no proof was asked for")
    }

    /// The request for H_{1,0} with these settings, from which all others are made.
    pub(crate) fn request(&self) -> Result<Request> {
        let spec = OperatorSpec {
            system: self.weighted()?.clone(),
            point: Point::new(1, 0),
            orders: JetOrders::POINT,
            loss_per_order: 0,
            least_bits: 0,
            continued: false,
            budget: self.budget,
            // A series needs the density on a whole disc, where it may have singularities.
            method: match self.method {
                Method::Auto if self.density != Density::default() => Method::Collocation,
                method => method,
            },
            control: self.control.clone(),
        };
        Ok(Request {
            spec,
            proof: self.proof,
            height: self.density.0.height(),
        })
    }

    /// The same for a result that multiplies or differentiates functions, which takes collocation.
    pub(super) fn request_on_nodes(&self) -> Result<Request> {
        if self.method == Method::Series {
            return Err(Error::Unsupported(
                "this needs the values of functions at nodes, which the series method lacks; choose collocation".into(),
            ));
        }
        let mut request = self.request()?;
        request.spec.method = Method::Collocation;
        Ok(request)
    }

    /// Reads (s, w), and refuses them past the limits.
    pub(crate) fn point(&self, s: impl IntoClosedForm, w: impl IntoClosedForm) -> Result<Point> {
        let s = s.into_closed_form()?;
        if !within(&s, &limits::PARAMETER.into()) {
            return Err(Error::Limit(format!(
                "|Re s| and |Im s| are limited to {}; choose a smaller s",
                limits::PARAMETER
            )));
        }
        Ok(Point::new(&s, &self.weight(w)?))
    }

    /// Reads w, and refuses it past the limit.
    pub(crate) fn weight(&self, w: impl IntoClosedForm) -> Result<ClosedForm> {
        let w = w.into_closed_form()?;
        let scale = match self.system.is_in_plane() {
            true => Costs::new(&self.cost)?.scale(),
            false => self.weighted()?.costs.scale(),
        };
        let most = Rational::from_f64(f64::from(limits::WEIGHT) * (1.0 + 1e-9) / scale.to_f64());
        if !within(&w, &most.unwrap_or_default()) {
            return Err(Error::Limit(format!(
                "w times the cost is limited to {}; choose a smaller w",
                limits::WEIGHT
            )));
        }
        Ok(w)
    }

    /// Whether the system has several states and positive weights. At real points its λ is then the
    /// largest of those of its strongly connected components.
    pub(super) fn is_positive_graph(&self) -> Result<bool> {
        let is_graph = self.system.graph().states.len() > 1;
        Ok(is_graph && (!self.system.has_weights() || self.request()?.spec.is_positive()))
    }

    /// The largest of what `job` gives on each strongly connected component.
    pub(super) fn over_components(&self, job: impl Fn(&Self) -> Result<Value>) -> Result<Value> {
        let on = |part| job(&self.with_model(part, self.cost.clone()));
        let values: Vec<Value> = self
            .system
            .components()?
            .into_iter()
            .map(on)
            .collect::<Result<_>>()?;
        let largest = values[1..]
            .iter()
            .fold(values[0].number().clone(), |most, value| {
                most.max(value.number())
            });
        Value::new(largest, values[0].digits())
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

fn within(z: &ClosedForm, most: &Rational) -> bool {
    match z.to_exact() {
        Some(z) => [z.re(), z.im()].iter().all(|part| *part.as_abs() <= *most),
        None => [z.ball(64), z.ball(64).imaginary_part()]
            .iter()
            .all(|part| *part.re().as_abs() <= *most),
    }
}

/// The outcome of `make`, which is kept for later calls unless it was cancelled.
fn cached<T>(cell: &OnceLock<Result<T>>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    if cell.get().is_none() {
        // Outside the lock: a thread that waits in the pool may take a job that comes back here.
        match make() {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            made => _ = cell.set(made),
        }
    }
    cell.wait().as_ref().map_err(Clone::clone)
}
