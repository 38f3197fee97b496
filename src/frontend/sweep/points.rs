//! The options of a sweep, and the results at its points.

use super::function::{Function, answer, ranged_options};
use super::grid::{Grid, Place};
use crate::frontend::args::{Range, exponent, refuse};
use crate::frontend::job::Job;
use crate::frontend::outcome::Tally;
use crate::frontend::report::{Entry, Report};
use crate::{Error, Result, Transfer};
use clap::Args;
use std::sync::{Mutex, PoisonError};

#[derive(Args)]
pub struct Points {
    /// lambda, pressure, sigma, dimension, or any command with its options, such as `constants entropy`
    #[arg(value_name = "COMMAND", default_value = "lambda")]
    command: Vec<String>,
    /// A number, A..B (11 points) or A..B:POINTS. The ends may be complex [default: 1]
    #[arg(long, value_name = "RANGE", value_parser = exponent::<Range>)]
    s: Option<Range>,
    /// Imaginary parts to add to each s
    #[arg(long, value_name = "RANGE")]
    s_imag: Option<Range>,
    /// As for s [default: 0]
    #[arg(long, value_name = "RANGE")]
    w: Option<Range>,
    /// Imaginary parts to add to each w
    #[arg(long, value_name = "RANGE")]
    w_imag: Option<Range>,
    /// Several systems in the place of --system, parted by semicolons, or by commas if none has values
    #[arg(long, value_name = "LIST")]
    systems: Option<String>,
    /// Several costs in the place of --cost, parted by commas or semicolons
    #[arg(long, value_name = "LIST")]
    costs: Option<String>,
    /// Estimate λ or Λ to ten digits in double precision where that is enough, which is much faster
    #[arg(long)]
    double: bool,
    /// These points replace the grid, if they are given.
    #[arg(skip)]
    pub places: Option<Vec<Place>>,
}

/// One point of a sweep, with the system and the cost if there are several.
#[derive(Clone)]
pub struct Point {
    pub place: Place,
    pub system: Option<String>,
    pub cost: Option<String>,
}

/// The points of a sweep, in order.
pub struct Course<'a> {
    options: &'a Points,
    /// It is `None` for a command.
    pub function: Option<Function>,
    grid: Grid,
    /// Each system with each cost.
    models: Vec<[Option<String>; 2]>,
    /// Whether s and w are arguments of what is computed.
    pub has: [bool; 2],
    is_at_dimension: bool,
    pub count: usize,
}

fn list(text: &Option<String>) -> Vec<Option<String>> {
    let Some(text) = text
        .as_ref()
        .map(|text| if text.is_empty() { " " } else { text })
    else {
        return vec![None];
    };
    // The values of a named system are parted by commas too.
    let has_values = |item: &str| item.contains(':') && !item.contains("digit:");
    let separator = if text.contains(';') || has_values(text) {
        ';'
    } else {
        ','
    };
    text.split_terminator(separator)
        .map(|item| Some(item.trim().to_owned()))
        .collect()
}

impl Points {
    pub fn is_of_dimension(&self) -> bool {
        Function::named(&self.command) == Some(Function::Dimension)
    }

    pub fn course(&self, job: &Job) -> Result<Course<'_>> {
        let is_at_dimension = job.heading.call.is_at_dimension();
        let function = Function::named(&self.command).filter(|_| !is_at_dimension);
        let axes = [
            (&self.s, 1),
            (&self.s_imag, 0),
            (&self.w, 0),
            (&self.w_imag, 0),
        ];
        let is_given = axes.map(|(axis, _)| axis.is_some());
        let has = match function {
            Some(function) => [function.has_s(), function != Function::Dimension],
            None => [is_given[0] || is_given[1], is_given[2] || is_given[3]],
        };
        if function == Some(Function::Dimension)
            && (is_given.contains(&true) || self.costs.is_some())
        {
            return refuse(
                "the dimension depends on the system alone; give a range with --set, and leave out s and w, and any costs",
            );
        } else if !has[0] && is_given[..2].contains(&true) {
            return refuse("σ is a function of w alone; leave out --s and --s-imag");
        } else if self.double && !function.is_some_and(Function::has_s) {
            return refuse("only λ and Λ come in double precision; leave out --double");
        } else if is_at_dimension && is_given[1] {
            return refuse("the dimension takes no imaginary part; leave out --s-imag");
        }
        let mut varied = job.session.varied.clone();
        for (option, range) in ranged_options(&self.command) {
            let range = range
                .parse()
                .map_err(|cause| Error::Parse(format!("{option}: {cause}")))?;
            if varied.replace((option.to_owned(), range)).is_some() {
                return refuse(
                    "a sweep varies one name or option beside s and w; give the others one value each",
                );
            }
        }
        let axes = axes.map(|(axis, default)| axis.clone().unwrap_or(Range::single(default)));
        if axes
            .iter()
            .any(|axis| axis.ends()[0].computed_bits().is_some())
        {
            return refuse(
                "a sweep takes exact points; give s as the word dimension, or as a number",
            );
        }
        let (grid, costs) = (Grid::new(varied, axes)?, list(&self.costs));
        let with_costs =
            |system: Option<String>| costs.iter().map(move |cost| [system.clone(), cost.clone()]);
        let models = Vec::from_iter(list(&self.systems).into_iter().flat_map(with_costs));
        let count = self
            .places
            .as_ref()
            .map_or(grid.count, Vec::len)
            .saturating_mul(models.len());
        Grid::require_count(count)?;
        job.session
            .require_free(self.systems.is_some(), self.costs.is_some())?;
        for (function, corner) in function
            .into_iter()
            .flat_map(|f| grid.corners().map(move |corner| (f, corner)))
        {
            job.probe(|h| function.evaluate(h, &corner, 1, self.double))?;
        }
        Ok(Course {
            options: self,
            function,
            grid,
            models,
            has,
            is_at_dimension,
            count,
        })
    }
}

impl Course<'_> {
    /// The name, or the option with its dashes, that has a range.
    pub fn varied(&self) -> Option<&str> {
        self.grid.varied.as_ref().map(|(name, _)| name.as_str())
    }

    /// Whether there are several systems, and whether there are several costs.
    pub fn lists(&self) -> [bool; 2] {
        [&self.options.systems, &self.options.costs].map(Option::is_some)
    }

    /// Whether s, and whether w, are numbers that the table can show.
    pub fn shows(&self) -> [bool; 2] {
        [self.has[0] && !self.is_at_dimension, self.has[1]]
    }

    pub fn at(&self, index: usize) -> Point {
        let (each, places) = (self.count / self.models.len(), self.options.places.as_ref());
        let [system, cost] = self.models[index / each].clone();
        let place = places.map_or_else(
            || self.grid.at(index % each),
            |places| places[index % each].clone(),
        );
        Point {
            place,
            system,
            cost,
        }
    }

    fn evaluate(&self, job: &Job, h: &Transfer, point: &Point) -> Result<Report> {
        let Point {
            place,
            system,
            cost,
        } = point;
        let (mut options, set): (Vec<_>, Vec<_>) = place
            .set
            .iter()
            .cloned()
            .partition(|set| set.0.starts_with("--"));
        let is_same = set.is_empty() && system.is_none() && cost.is_none();
        let other = (!is_same)
            .then(|| job.session.with(&set, system.as_deref(), cost.as_deref()))
            .transpose()?;
        let session = other.as_ref().unwrap_or(job.session);
        let transfer = &h.with_model(
            session.transfer().system().clone(),
            session.transfer().cost().clone(),
        );
        if let Some(function) = self.function {
            return Ok(Report::of([function.evaluate(
                transfer,
                place,
                job.digits,
                self.options.double,
            )?]));
        }
        let s = if self.is_at_dimension {
            "dimension".into()
        } else {
            place.s.to_string()
        };
        options.extend(self.has[0].then(|| ("--s".into(), s)));
        options.extend(self.has[1].then(|| ("--w".into(), place.w.to_string())));
        answer(
            &Job {
                transfer,
                ..job.clone()
            },
            session,
            &self.options.command,
            &options,
        )
    }

    /// Hands the values at each point to `keep`, with its index. Returns what `keep` gives, and the notes.
    pub fn run<T: Send + Sync>(
        &self,
        job: &Job,
        tally: &Tally,
        keep: impl Fn(usize, Point, Result<Vec<Entry>>) -> T + Sync,
    ) -> Result<(Vec<T>, Vec<String>)> {
        let notes = Mutex::new(std::collections::BTreeSet::new());
        let kept = job.map_points(self.count, |h, index| {
            let point = self.at(index);
            let result = self.evaluate(job, h, &point).and_then(|report| {
                notes
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .extend(report.notes);
                match report.values.is_empty() {
                    true => refuse(
                        report
                            .failure
                            .unwrap_or("the command gives no value here".into()),
                    ),
                    false => Ok(report.values),
                }
            });
            tally.count(&result)?;
            Ok(keep(index, point, result))
        })?;
        let notes = notes.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok((kept, Vec::from_iter(notes)))
    }

    /// The same, with all results in a list.
    pub fn collect(&self, job: &Job, tally: &Tally) -> Result<(Vec<Outcome>, Vec<String>)> {
        self.run(job, tally, |_, point, result| (point, result))
    }
}

/// A point, and the values there.
pub type Outcome = (Point, Result<Vec<Entry>>);
