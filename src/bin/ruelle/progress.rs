//! The forecast of a long job, and the progress bar. That is drawn only on a terminal, and only once
//! a job has proved long.

use crate::failure::tell;
use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(200);
/// A job of ten seconds is told of, even if its forecast is nearly three times too short.
const LONG_SECONDS: f64 = 4.0;
/// About the memory of any job.
const LEAST_BYTES: u64 = 30_000_000;
const STEPS: u64 = 10_000;
const TEMPLATE: &str = "{elapsed:>4} {msg} [{wide_bar}] {percent:>3}%, about {left} left";

/// Clones share one bar, which is erased when the last of them is dropped.
#[derive(Clone)]
pub struct Meter {
    pub start: Instant,
    bar: Option<Arc<OnceLock<ProgressBar>>>,
    ends: Arc<Mutex<Ends>>,
}

/// In seconds from the start.
#[derive(Default)]
struct Ends {
    expected: f64,
    told: f64,
}

fn lock(ends: &Mutex<Ends>) -> MutexGuard<'_, Ends> {
    ends.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Meter {
    pub fn new() -> Self {
        Self {
            start: Instant::now(),
            bar: io::stderr().is_terminal().then(Arc::default),
            ends: Arc::default(),
        }
    }

    pub fn is_visible(&self) -> bool {
        self.bar.is_some()
    }

    /// The job will take at least this much more. That is told if it is long, and told again if it
    /// doubles the whole.
    pub fn expect(&self, seconds: f64, bytes: u64) {
        let (end, mut ends) = (
            self.start.elapsed().as_secs_f64() + seconds,
            lock(&self.ends),
        );
        ends.expected = ends.expected.max(end);
        if seconds < LONG_SECONDS || end < 2.0 * ends.told {
            return;
        }
        let more = if ends.told > 0.0 { " more" } else { "" };
        ends.told = end;
        drop(ends);
        let text = format!(
            "about {}{more}, and {} of memory",
            span(seconds),
            size(bytes.max(LEAST_BYTES))
        );
        self.aside(|| tell("forecast", &text));
    }

    /// As `expect`, from the pace since `start`, which overrules earlier forecasts.
    pub fn extrapolate(&self, start: Instant, done: f64, bytes: u64) {
        let elapsed = start.elapsed();
        if elapsed > PATIENCE {
            lock(&self.ends).expected = 0.0;
            self.expect(elapsed.as_secs_f64() * (1.0 - done) / done, bytes);
        }
    }

    pub fn show(&self, stage: &str, fraction: f64) {
        let due = |_: &_| self.start.elapsed() > PATIENCE;
        let Some(bar) = self.bar.as_deref().filter(due) else {
            return;
        };
        let bar = bar.get_or_init(|| self.new_bar());
        bar.set_position((fraction * STEPS as f64) as u64);
        if bar.message() != stage {
            bar.reset_eta();
            bar.set_message(stage.to_owned());
        }
    }

    /// The time left is that of the whole job, and no less than that of the stage at its pace.
    fn new_bar(&self) -> ProgressBar {
        let (start, ends) = (self.start, self.ends.clone());
        let left = move |state: &ProgressState, to: &mut dyn Write| {
            let of_job = lock(&ends).expected - start.elapsed().as_secs_f64();
            _ = to.write_str(&span(of_job.max(state.eta().as_secs_f64())));
        };
        let style =
            ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(STEPS)
            .with_style(style.with_key("left", left).progress_chars("=> "))
            .with_elapsed(self.start.elapsed())
            .with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(REDRAW);
        bar
    }

    /// Runs `print` with the bar out of the way.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.bar.as_deref().and_then(OnceLock::get) {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

/// In the largest unit of which there are two or more.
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
