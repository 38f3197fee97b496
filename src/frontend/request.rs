//! A request, and the way from it to a report.

use super::args::{COMMON, Call, parse_with, refuse, whole};
use super::heading::Heading;
use super::job::Job;
use super::monitor::Monitor;
use super::plot::Plot;
use super::quantities::Quantity;
use super::report::{Entry, Report};
use super::setup::Session;
use super::sweep::Place;
use crate::error::Shortfall;
use crate::{ClosedForm, Error, Forecast, Result, Transfer, Value, limits};
use std::ffi::OsString;

#[derive(clap::Args)]
#[command(next_help_heading = COMMON)]
pub struct Precision {
    /// Significant digits [default: 30]
    #[arg(long, short, global = true, value_parser = whole(1..=limits::DIGITS))]
    digits: Option<u32>,
}

#[derive(clap::Parser)]
struct Grammar {
    #[command(subcommand)]
    quantity: Quantity,
    #[command(flatten)]
    precision: Precision,
}

/// A quantity, a sweep or a plot, with its own options and the number of digits.
pub struct Request {
    pub(super) quantity: Quantity,
    pub(super) digits: u32,
    pub(super) call: Call,
    /// Earlier results that stand for options, by the names of those.
    given: Vec<(String, Value)>,
}

/// The dimension is found to this many digits beyond those of the request, at the first try.
const SPARE_DIGITS: u32 = 10;

impl Request {
    /// Reads words such as `eigenvalue --s 2 --digits 50`.
    pub fn parse(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self> {
        let (line, call): (Grammar, _) = parse_with(words, &[])?;
        Ok(Self::new(line.quantity, &line.precision, call))
    }

    pub(super) fn new(quantity: Quantity, precision: &Precision, call: Call) -> Self {
        let digits = precision.digits.unwrap_or(match quantity {
            // Nodes come in eights, so it takes this many digits to show a curve.
            Quantity::Plot(Plot::Convergence(_)) => 150,
            _ => 30,
        });
        Self {
            quantity,
            digits,
            call,
            given: Vec::new(),
        }
    }

    /// Lets an earlier result stand for an option such as `s` or `w`, which the words must mention. Its
    /// error is carried into the results. If it is only estimated, then so are they.
    ///
    /// ```
    /// use ruelle::frontend::{Monitor, Request, Setup};
    ///
    /// let session = Setup::parse(["--quotients", "1,2"])?.open(None)?;
    /// let request = Request::parse(["eigenvalue", "--s", "0.53", "--digits", "5"])?;
    /// let request = request.with_value("s", session.transfer().dimension(15)?);
    /// assert_eq!(request.answer(&session, &Monitor::default())?.values[0].real, "1.0000");
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn with_value(mut self, option: &str, value: Value) -> Self {
        self.given.push((option.into(), value));
        self
    }

    /// Makes a sweep visit these places, and not the grid of its options.
    pub fn at_places(mut self, places: Vec<Place>) -> Result<Self> {
        let Quantity::Sweep(sweep) = &mut self.quantity else {
            return refuse("only a sweep takes a list of places; leave it out");
        };
        sweep.points.places = Some(places);
        Ok(self)
    }

    /// Computes the report.
    pub fn answer(&self, session: &Session, monitor: &Monitor) -> Result<Report> {
        self.answer_to(self.digits, session, monitor)
    }

    /// What [`answer`](Self::answer) is expected to take.
    pub fn forecast(&self, session: &Session, monitor: &Monitor) -> Result<Forecast> {
        let transfer = monitor.watch(session.transfer());
        transfer.forecast(|dry| self.compute(self.digits, session, dry, monitor))
    }

    pub(super) fn answer_to(
        &self,
        digits: u32,
        session: &Session,
        monitor: &Monitor,
    ) -> Result<Report> {
        self.compute(digits, session, &monitor.watch(session.transfer()), monitor)
    }

    /// Where s is the dimension, that is found first, and again to more digits if the results need them.
    fn compute(
        &self,
        digits: u32,
        session: &Session,
        transfer: &Transfer,
        monitor: &Monitor,
    ) -> Result<Report> {
        let sweep = self.quantity.points();
        if session.varied.is_some() && sweep.is_none_or(|sweep| sweep.places.is_some()) {
            return refuse("only `sweep` takes a range for --set; give one value");
        }
        session.require_clear_names(&self.call)?;
        if !self.quantity.serves_plane() {
            let words = &self.call.words;
            let name = words.iter().take(1 + usize::from(words[0] == "plot"));
            let command = format!("`{}`", Vec::from_iter(name.cloned()).join(" "));
            transfer.system().require_line(&command)?;
        }
        let heading = self.heading(session);
        let job = Job {
            session,
            transfer,
            monitor,
            heading,
            digits,
            ask,
        };
        // A sweep finds the dimension anew at each of its points.
        if sweep.is_some() || !self.call.is_at_dimension() {
            return self.compute_with(&self.given, job);
        }
        let mut working = digits + SPARE_DIGITS;
        loop {
            let dimension = transfer.dimension(working.min(limits::DIGITS))?;
            let given = [&self.given[..], &[("s".into(), dimension)]].concat();
            match self.compute_with(&given, job.clone()) {
                Err(error)
                    if error.needs_more_bits()
                        && working < (4 * digits + 100).min(limits::DIGITS) =>
                {
                    working = 2 * working + 30;
                    monitor.take_finished();
                }
                outcome => return outcome,
            }
        }
    }

    fn compute_with(&self, given: &[(String, Value)], job: Job) -> Result<Report> {
        if given.is_empty() {
            return Self::annotated(&self.quantity, &job);
        }
        let number = |value: &Value| ClosedForm::computed(value.number(), value.to_string());
        let numbers = Vec::from_iter(
            given
                .iter()
                .map(|(name, value)| (name.clone(), number(value))),
        );
        let (Grammar { quantity, .. }, _) = parse_with(&self.call.own, &numbers)?;
        let doubted = given
            .iter()
            .find_map(|(name, value)| Some((name, value.number().doubt()?)));
        let Some((name, doubt)) = doubted else {
            let digits = job.digits;
            return Self::annotated(&quantity, &job).map_err(|error| match error.shortfall() {
                Some(Shortfall::Wide(_) | Shortfall::Unverified) if !self.given.is_empty() => Error::from(Shortfall::Format(format!(
                    "the value that was given for {} has too few digits for a result of {digits}; compute it to more",
                    self.given[0].0
                ))),
                _ => error,
            });
        };
        let transfer = &job.transfer.clone().without_proof();
        let mut report = Self::annotated(&quantity, &Job { transfer, ..job })?;
        if job.session.proves() {
            report.notes.push(format!(
                "No proof was tried, as {name} is only estimated: {doubt}."
            ));
        }
        Ok(report)
    }

    /// The report of a quantity, with the notes that all share.
    fn annotated(quantity: &Quantity, job: &Job) -> Result<Report> {
        let Job {
            transfer, monitor, ..
        } = job;
        let mut notes = Vec::new();
        if quantity.options().needs_disjoint_images() {
            let caveat = transfer.system().caveat();
            notes.extend(caveat.map(|why| format!("The numbers are those of the operator. {why}")));
        }
        monitor.keep(|report| report.notes.clone_from(&notes));
        let mut report = quantity.options().compute(job)?;
        report.notes.retain(|note| !notes.contains(note));
        let zero = report.listed().iter().find_map(Entry::note);
        report
            .notes
            .extend(zero.map(String::from).into_iter().chain(notes));
        Ok(report)
    }

    pub(super) fn heading<'a>(&'a self, session: &'a Session) -> Heading<'a> {
        Heading {
            session,
            call: &self.call,
            digits: self.digits,
        }
    }
}

/// The answer to the words of a request, with the operator and the digits of a larger job.
fn ask(words: Vec<String>, job: &Job) -> Result<Report> {
    let request = Request::parse(words)?;
    let is_cost = |(name, values): &(String, Vec<String>)| {
        name == "costs" || (name == "cost" && values != &["steps"])
    };
    let mut given = job
        .heading
        .call
        .common
        .iter()
        .chain(&job.heading.call.options);
    if request.quantity.options().ignores("cost") && given.any(is_cost) {
        let command = &request.call.words[0];
        return Err(Error::Parse(format!(
            "a cost has no effect on `{command}`; leave it out"
        )));
    }
    request.compute(
        job.digits,
        job.session,
        job.transfer,
        &job.monitor.of_part(),
    )
}

/// The zeros of this Cantor set are 1/2 + 2πik/log 4.
#[test]
fn each_zero_is_kept_as_it_is_found() -> Result<()> {
    let file = b"interval = [0, 1]\nbranch = [{map = 'x/4'}, {map = '1 - x/4'}]";
    let session = super::setup::Setup::parse(["--system=f"])?.open(Some(file.into()))?;
    let monitor = Monitor::default();
    Request::parse(["zeros", "--re=0..1", "--im=1..10", "-d6"])?.answer(&session, &monitor)?;
    let kept = monitor.take_finished().values;
    let mut kept = Vec::from_iter(kept.iter().map(|zero| zero.number(str::to_owned)));
    kept.sort();
    assert_eq!(kept, ["0.50000 + 4.53236i", "0.50000 + 9.06472i"]);
    Ok(())
}
