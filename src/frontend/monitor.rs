//! What a running job shares with its caller: its progress, its forecasts, the results that it has
//! finished so far, and the switch that stops it.

use super::report::{Cell, Report, Table};
use crate::{Cancellation, Error, Result, Transfer};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A job shows its progress, and its pace is trusted, only after this time.
const PATIENCE: Duration = Duration::from_millis(500);
/// A job is announced if its forecast has this many seconds. So one of ten seconds is announced even
/// if its forecast is nearly three times too short.
const LONG_SECONDS: f64 = 4.0;
/// No process takes much less memory than this.
const LEAST_BYTES: u64 = 30_000_000;
/// The width of the progress bar, in characters.
const BAR: usize = 20;

/// A view of one job from outside. Its clones share their state.
#[derive(Clone)]
pub struct Monitor {
    start: Instant,
    switch: Cancellation,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    stage: String,
    fraction: f64,
    /// The end of the job by the forecasts, in seconds from its start.
    expected_end: f64,
    /// The end that was last announced, likewise.
    announced_end: f64,
    announcements: Vec<String>,
    /// Results that are to be shown before the job ends.
    findings: Vec<String>,
    finished: Report,
    /// The finished rows of the table, by the index of their point. They may come in any order.
    rows: BTreeMap<usize, Vec<Vec<Cell>>>,
    rows_taken: usize,
}

impl Default for Monitor {
    fn default() -> Self {
        Self {
            start: Instant::now(),
            switch: Cancellation::new(),
            state: Arc::default(),
        }
    }
}

impl Monitor {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The same operator, which reports to this monitor and stops when it is cancelled.
    pub fn watch(&self, transfer: &Transfer) -> Transfer {
        let (shown, told) = (self.clone(), self.clone());
        (transfer.clone().with_cancellation(self.switch.clone()))
            .with_progress(move |progress| shown.show(progress.stage(), progress.fraction()))
            .with_forecast(move |next| told.expect(next.time().as_secs_f64(), next.bytes()))
    }

    /// A monitor for a part of the job, which is cancelled with it and shares nothing else.
    pub(super) fn of_part(&self) -> Self {
        Self {
            switch: self.switch.clone(),
            ..Self::default()
        }
    }

    /// Makes the job return [`Error::Cancelled`] at its next check.
    pub fn cancel(&self) {
        self.switch.cancel();
    }

    /// Returns [`Error::Cancelled`] once the job has been cancelled.
    pub fn check(&self) -> Result<()> {
        (!self.switch.is_cancelled())
            .then_some(())
            .ok_or(Error::Cancelled)
    }

    /// Records the stage of the job, and the fraction of that stage that is done.
    pub fn show(&self, stage: &str, fraction: f64) {
        let mut state = self.state();
        stage.clone_into(&mut state.stage);
        state.fraction = fraction;
    }

    /// The stage, the fraction of it that is done, and the seconds that are still forecast.
    pub fn progress(&self) -> (String, f64, Option<f64>) {
        let state = self.state();
        let left = state.expected_end - self.start.elapsed().as_secs_f64();
        (
            state.stage.clone(),
            state.fraction,
            (left > 0.0).then_some(left),
        )
    }

    /// The progress as one line for a terminal. It is empty until the caller has `waited` a while.
    pub fn line(&self, waited: Duration) -> String {
        if waited < PATIENCE {
            return String::new();
        }
        let (stage, fraction, left) = self.progress();
        let stage = if stage.is_empty() {
            "computing"
        } else {
            &stage
        };
        let mut line = format!("{} {stage}", span(waited.as_secs_f64()));
        if fraction > 0.0 {
            let bar = "=".repeat((fraction * BAR as f64) as usize);
            line += &format!(" [{bar:BAR$}] {:.0}%", 100.0 * fraction);
        }
        line.extend(left.map(|left| format!(", about {} left", span(left))));
        line.chars().take(79).collect()
    }

    /// Records that the job needs at least this much more. A long job is announced, and is
    /// announced again whenever its whole time doubles.
    pub(super) fn expect(&self, seconds: f64, bytes: u64) {
        let (end, mut state) = (self.start.elapsed().as_secs_f64() + seconds, self.state());
        state.expected_end = state.expected_end.max(end);
        if seconds >= LONG_SECONDS && end >= 2.0 * state.announced_end {
            let more = if state.announced_end > 0.0 {
                " more"
            } else {
                ""
            };
            let (time, memory) = (span(seconds), size(bytes.max(LEAST_BYTES)));
            (state.announcements).push(format!("about {time}{more}, and {memory} of memory"));
            state.announced_end = end;
        }
    }

    /// Shows that a `fraction` of some points is done, and forecasts the rest from their pace since
    /// `start`. That pace overrules earlier forecasts.
    pub(super) fn count_points(&self, start: Instant, fraction: f64, bytes: u64) {
        self.show("points", fraction);
        let elapsed = start.elapsed();
        if elapsed > PATIENCE {
            self.state().expected_end = 0.0;
            self.expect(elapsed.as_secs_f64() * (1.0 - fraction) / fraction, bytes);
        }
    }

    pub(super) fn take_announcements(&self) -> Vec<String> {
        std::mem::take(&mut self.state().announcements)
    }

    pub(super) fn found(&self, finding: String) {
        self.state().findings.push(finding);
    }

    /// The findings that have not been shown. A job that ends soon shows them only in its report.
    pub(super) fn take_findings(&self) -> Vec<String> {
        match self.start.elapsed() > 4 * PATIENCE {
            true => std::mem::take(&mut self.state().findings),
            false => Vec::new(),
        }
    }

    /// Adds to the report that is left if the job is interrupted.
    pub(super) fn keep(&self, add: impl FnOnce(&mut Report)) {
        add(&mut self.state().finished);
    }

    /// Keeps the rows of the point of that index, in the table of the same report.
    pub(super) fn keep_rows(&self, index: usize, rows: Vec<Vec<Cell>>) {
        self.state().rows.insert(index, rows);
    }

    /// Removes and returns the rows that no unfinished row precedes, if there are any.
    pub(super) fn take_leading_rows(&self) -> Option<Table> {
        let state = &mut *self.state();
        let mut table = state.finished.table.clone()?;
        while let Some(rows) = state.rows.remove(&state.rows_taken) {
            table.rows.extend(rows);
            state.rows_taken += 1;
        }
        (!table.rows.is_empty()).then_some(table)
    }

    /// The indices of the points of a sweep whose rows [`take_finished`](Self::take_finished) would give.
    pub fn finished_points(&self) -> Vec<usize> {
        self.state().rows.keys().copied().collect()
    }

    /// Removes and returns the results that a job has finished so far.
    pub fn take_finished(&self) -> Report {
        let state = &mut *self.state();
        let mut report = std::mem::take(&mut state.finished);
        if let Some(table) = &mut report.table {
            table.rows = std::mem::take(&mut state.rows)
                .into_values()
                .flatten()
                .collect();
        }
        report
    }
}

/// Writes a time in the largest unit of which there are two or more.
fn span(seconds: f64) -> String {
    let units = [
        (31_557_600.0, "years"),
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
    ];
    let unit = units.into_iter().find(|(unit, _)| seconds >= 2.0 * unit);
    let (unit, name) = unit.unwrap_or((1.0, "s"));
    format!("{:.0} {name}", (seconds / unit).max(1.0))
}

fn size(bytes: u64) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..1000.0 => format!("{megabytes:.0} MB"),
        megabytes => format!("{:.1} GB", megabytes / 1000.0),
    }
}

#[test]
fn times_and_sizes_come_in_plain_units() {
    let spans = [0.2, 119.0, 150.1, 9000.1, 3e5, 1e8].map(span);
    assert_eq!(
        spans,
        ["1 s", "119 s", "3 minutes", "3 hours", "3 days", "3 years"]
    );
    assert_eq!([610_000_000, 3_640_000_000].map(size), ["610 MB", "3.6 GB"]);
}
