//! The statistics of a Gibbs measure, and the escape rate.

use crate::frontend::args::{Derivative, OptionalPoint, refuse, whole};
use crate::frontend::job::{Compute, Job};
use crate::frontend::report::{Entry, Report};
use crate::frontend::source::Ends;
use crate::{Result, Transfer, limits};
use clap::Args;
use std::ops::RangeInclusive;

impl OptionalPoint {
    pub fn measure(&self, h: &Transfer) -> Result<crate::Measure> {
        h.measure_at(&self.s, &self.w)
    }

    /// Says which measure a report is of, unless that is the one with a density.
    fn noted(&self, mut report: Report, job: &Job) -> Report {
        let is_default =
            self.s.to_exact() == Some(&1.into()) && self.w.to_exact() == Some(&0.into());
        let system = job.transfer.system();
        if is_default && (system.has_weights() || system.tiling() == crate::model::Tiling::Gaps) {
            report.notes.push(NO_DENSITY.into());
        }
        report
    }
}

const NO_DENSITY: &str = "The branches do not tile the interval, or have weights. This is of the Gibbs measure of s = 1; --s chooses another, such as --s dimension.";

#[derive(Args)]
pub struct Integrate {
    /// A formula of x and m, or a cost. It may be piecewise: 'x on 0..1/2; 1 - x on 1/2..1', 'x in STATE'
    #[arg(value_name = "F", allow_hyphen_values = true)]
    observable: String,
    #[command(flatten)]
    at: OptionalPoint,
    #[command(flatten)]
    derivative: Derivative,
}

impl Compute for Integrate {
    fn compute(&self, job: &Job) -> Result<Report> {
        let report = match job.varied(&self.derivative)? {
            None => Report::single(
                "integral",
                &self
                    .at
                    .measure(job.transfer)?
                    .integrate(&self.observable, job.digits)?,
            ),
            Some((name, varied)) => {
                let [integral, response] = self
                    .at
                    .measure(&varied)?
                    .integral_response(&self.observable, job.digits)?;
                Report::single("integral", &integral).with_responses(name, [&response])?
            }
        };
        Ok(self.at.noted(report, job))
    }

    fn is_one_real(&self) -> bool {
        self.derivative.name.is_none()
    }
}

/// Quotients with spaces between them.
#[derive(Clone)]
struct Word(Vec<u64>);

fn word(text: &str) -> Result<Word, String> {
    let letters = text
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>();
    letters.map(Word).map_err(|_| {
        "this is not a word; write its quotients with spaces between them, as in '1 2 2'".into()
    })
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("which").required(true))]
pub struct Measure {
    /// The points whose expansion starts with these quotients: '1 2 2'
    #[arg(long, group = "which", value_parser = word)]
    word: Option<Word>,
    /// The points of this interval. It may be given as --interval; of two, the first after --map is the map's
    #[arg(long, group = "which", value_name = "A..B")]
    within: Option<Ends>,
    #[command(flatten)]
    at: OptionalPoint,
}

impl Compute for Measure {
    fn compute(&self, job: &Job) -> Result<Report> {
        let measure = self.at.measure(job.transfer)?;
        let value = match (&self.word, self.within.as_ref().map(Ends::texts)) {
            (Some(word), _) => measure.word(&word.0, job.digits)?,
            (None, Some([lo, hi])) => {
                let [left, right] = crate::model::interval([lo, hi])?;
                let sticks_out =
                    (-&left).is_positive() || (right - crate::model::Real::from(1)).is_positive();
                if sticks_out && job.session.is_map_of_unit_interval() {
                    return refuse(
                        "the interval to measure is not within 0..1, where the map is taken to be; give --interval twice, first the map's own",
                    );
                }
                measure.interval(lo, hi, job.digits)?
            }
            (None, None) => return refuse("there is no set to measure; give --word or --interval"),
        };
        Ok(self.at.noted(Report::single("measure", &value), job))
    }

    fn is_one_real(&self) -> bool {
        true
    }
}

fn lags(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let [first, last] = [first, last].map(whole(0..=limits::LAG));
    Some(first?..=last?)
        .filter(|lags| !lags.is_empty())
        .ok_or("the range is empty; give its lower end first".into())
}

#[derive(Args)]
pub struct Correlation {
    /// The observable at the start of the orbit, as for `integrate`
    #[arg(value_name = "F", allow_hyphen_values = true)]
    observable: String,
    /// The observable n steps later [default: F]
    #[arg(long, value_name = "G")]
    with: Option<String>,
    /// One lag n, or a range of them
    #[arg(long, value_name = "A..B", default_value = "0..10", value_parser = lags)]
    pub lags: RangeInclusive<usize>,
    #[command(flatten)]
    at: OptionalPoint,
}

impl Correlation {
    pub fn values(&self, h: &Transfer, digits: u32) -> Result<Vec<crate::Value>> {
        let f = &self.observable;
        let g = self.with.as_ref().unwrap_or(&self.observable);
        self.at
            .measure(h)?
            .correlation(f, g, self.lags.clone(), digits)
    }
}

impl Compute for Correlation {
    fn compute(&self, job: &Job) -> Result<Report> {
        let values = self.values(job.transfer, job.digits)?;
        let entry = |(lag, value)| Entry::new(format!("correlation_{lag}"), value);
        Ok(self
            .at
            .noted(Report::of(self.lags.clone().zip(&values).map(entry)), job))
    }

    fn is_one_real(&self) -> bool {
        self.lags.start() == self.lags.end()
    }
}

#[derive(Args)]
pub struct Entropy {
    #[command(flatten)]
    at: OptionalPoint,
}

impl Compute for Entropy {
    fn compute(&self, job: &Job) -> Result<Report> {
        let measure = self.at.measure(job.transfer)?;
        let entropy = Entry::new("entropy", &measure.entropy(job.digits)?);
        let lyapunov = Entry::new("lyapunov", &measure.lyapunov(job.digits)?);
        Ok(self.at.noted(Report::of([entropy, lyapunov]), job))
    }

    fn needs_disjoint_images(&self) -> bool {
        true
    }
}

#[derive(Args)]
pub struct Escape {}

impl Compute for Escape {
    fn compute(&self, job: &Job) -> Result<Report> {
        let mut report = Report::single("escape", &job.transfer.escape(job.digits)?);
        let note = "Each weight counts as the part of the mass that survives its branch.";
        report
            .notes
            .extend(job.transfer.system().has_weights().then(|| note.into()));
        let note = "In the plane it is area that escapes, so this is minus the pressure at s = 2.";
        (report.notes).extend(job.transfer.system().is_in_plane().then(|| note.into()));
        Ok(report)
    }

    fn needs_disjoint_images(&self) -> bool {
        true
    }

    fn is_one_real(&self) -> bool {
        true
    }

    fn ignores(&self, option: &str) -> bool {
        option == "cost"
    }
}
