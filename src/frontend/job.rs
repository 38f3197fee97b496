//! The trait of all quantities, sweeps and plots, and what they are given to compute with.

use super::args::{Derivative, refuse};
use super::heading::Heading;
use super::monitor::Monitor;
use super::report::Report;
use super::setup::Session;
use crate::{Cancellation, Density, Error, Result, Transfer};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Points that are quicker than this are timed, and not forecast.
const SLOW_POINT: Duration = Duration::from_millis(300);
/// No point starts until all that lie this far before it are done, so that rows come nearly in order.
const BATCH: usize = 1024;

/// The options of a command, which know how to compute its [`Report`].
pub trait Compute {
    fn compute(&self, job: &Job) -> Result<Report>;

    /// Whether the meaning of the result needs the images of the branches not to overlap.
    fn needs_disjoint_images(&self) -> bool {
        false
    }

    /// Whether the result will be one real value that can be proved, as a b-file needs.
    fn is_one_real(&self) -> bool {
        false
    }

    /// Whether the common option of that name can have no effect. The command line then refuses it.
    fn ignores(&self, _option: &str) -> bool {
        false
    }
}

#[derive(Clone)]
pub struct Job<'a> {
    pub session: &'a Session,
    /// The session's operator, which reports to the monitor.
    pub transfer: &'a Transfer,
    pub monitor: &'a Monitor,
    pub heading: Heading<'a>,
    pub digits: u32,
    /// Answers another request, given as words, as a part of a job.
    pub ask: fn(Vec<String>, &Job) -> Result<Report>,
}

impl Job<'_> {
    /// The operator with a start density, which is uniform by default.
    pub fn starting_from(&self, density: Option<&Density>) -> Transfer {
        let density = density.cloned().unwrap_or_default();
        self.transfer.clone().with_density(density)
    }

    /// The operator without proof, as figures use it.
    pub fn rough(&self) -> Transfer {
        self.transfer.clone().without_proof()
    }

    /// The name in which derivatives are wanted, if there is one, and the operator in which it is varied.
    pub fn varied<'a>(&self, derivative: &'a Derivative) -> Result<Option<(&'a str, Transfer)>> {
        let Some(name) = &derivative.name else {
            return Ok(None);
        };
        self.transfer.system().require_line("a derivative")?;
        if self.heading.call.is_at_dimension() {
            return refuse(
                "a derivative is taken at a fixed s, whereas the dimension moves with the parameter; give s as a number",
            );
        }
        let (system, cost) = self.session.model_varied_in(name)?;
        Ok(Some((name, self.transfer.with_model(system, cost))))
    }

    /// Refuses a `call` that is unsupported or past a limit, without doing its work.
    pub fn probe<T>(&self, call: impl FnOnce(&Transfer) -> Result<T>) -> Result<()> {
        // The library checks its input first, and then finds that it has been cancelled.
        let switch = Cancellation::new();
        switch.cancel();
        let silent = self.transfer.clone().with_forecast(|_| ());
        match call(&silent.with_cancellation(switch)) {
            Err(error @ (Error::Limit(_) | Error::Unsupported(_))) => Err(error),
            _ => Ok(()),
        }
    }

    /// The results of `task` on each index below `count`, in order, from all the threads. Progress counts
    /// the points, and not the stages of each.
    pub fn map_points<T: Send + Sync>(
        &self,
        count: usize,
        task: impl Fn(&Transfer, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let slots = Vec::from_iter((0..count).map(|_| OnceLock::new()));
        let (start, threads) = (Instant::now(), count.min(rayon::current_num_threads()));
        let (done, peak) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicU64::new(0)));
        let quiet = self.transfer.clone().with_progress(|_| ()).with_forecast({
            let (monitor, done, peak) = (self.monitor.clone(), done.clone(), peak.clone());
            move |forecast| {
                let bytes = forecast.bytes().saturating_mul(threads as u64);
                peak.fetch_max(bytes, Relaxed);
                // Until a point is done there is no pace to go by.
                if done.load(Relaxed) == 0 && forecast.time() > SLOW_POINT {
                    monitor.expect(forecast.time().as_secs_f64() * count as f64, bytes);
                }
            }
        });
        let counted = |index: usize| -> Result<()> {
            self.monitor.check()?;
            _ = slots[index].set(task(&quiet, index)?);
            let fraction = (done.fetch_add(1, Relaxed) + 1) as f64 / count as f64;
            self.monitor
                .count_points(start, fraction, peak.load(Relaxed));
            Ok(())
        };
        let batch = |first| {
            (first..count.min(first + BATCH))
                .par_bridge()
                .try_for_each(counted)
        };
        (0..count).step_by(BATCH).try_for_each(batch)?;
        Ok(slots.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}
