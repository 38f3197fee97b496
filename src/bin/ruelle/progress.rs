//! The progress bar. It is drawn only on a terminal, and only once a job has proved long.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(200);
const STEPS: u64 = 10_000;
const TEMPLATE: &str = "{elapsed:>4} {msg} [{wide_bar}] {percent:>3}%, {eta} left";

/// Clones share one bar, which is erased when the last of them is dropped.
#[derive(Clone)]
pub struct Meter {
    start: Instant,
    bar: Option<Arc<OnceLock<ProgressBar>>>,
}

impl Meter {
    pub fn new() -> Self {
        Self {
            start: Instant::now(),
            bar: io::stderr().is_terminal().then(Arc::default),
        }
    }

    pub fn is_visible(&self) -> bool {
        self.bar.is_some()
    }

    pub fn show(&self, stage: &str, fraction: f64) {
        let due = |_: &_| self.start.elapsed() > PATIENCE;
        let Some(bar) = self.bar.as_deref().filter(due) else {
            return;
        };
        let bar = bar.get_or_init(|| {
            let style = ProgressStyle::with_template(TEMPLATE)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(STEPS)
                .with_style(style.progress_chars("=> "))
                .with_elapsed(self.start.elapsed())
                .with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(REDRAW);
            bar
        });
        bar.set_position((fraction * STEPS as f64) as u64);
        if bar.message() != stage {
            bar.reset_eta();
            bar.set_message(stage.to_owned());
        }
    }

    /// Runs `print` with the bar out of the way.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.bar.as_deref().and_then(OnceLock::get) {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}
