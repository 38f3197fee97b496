//! The two layouts of a sweep: a row for each value, or a row for each point.

use super::points::{Course, Outcome, Point, Points};
use crate::frontend::job::{Compute, Job};
use crate::frontend::outcome::{Tally, cells, status};
use crate::frontend::report::{Cell, Entry, Report};
use crate::{ClosedForm, Result};
use clap::Args;

const COLUMNS: [&str; 11] = [
    "s_re", "s_im", "w_re", "w_im", "value", "imag", "error", "status", "reason", "s", "w",
];

/// A row for each value, which is written as soon as those before it are done.
#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub points: Points,
}

/// A row for each point, with a column for each value.
#[derive(Args)]
pub struct Tabulation {
    #[command(flatten)]
    pub points: Points,
}

/// The columns for what varies beside s and w, with their cells at a point. A name has the column `set`,
/// unless it is `named`.
fn keys(course: &Course, point: &Point, named: bool) -> Vec<(String, Cell)> {
    let lists = [("system", &point.system), ("cost", &point.cost)].into_iter();
    let mut keys = Vec::from_iter(
        lists.filter_map(|(column, item)| Some((column.into(), Cell::text(item.as_ref()?)))),
    );
    if let Some((name, (_, value))) = course.varied().zip(point.place.set.first()) {
        let column = if named {
            name.trim_start_matches('-')
        } else {
            "set"
        };
        keys.insert(
            if named { keys.len() } else { 0 },
            (column.into(), Cell::number(value)),
        );
    }
    keys
}

fn row(course: &Course, point: &Point, result: Result<Entry>) -> Vec<Cell> {
    let [has_s, has_w] = course.shows();
    let exact = [
        has_s.then_some(&point.place.s),
        has_w.then_some(&point.place.w),
    ];
    let rounded = exact.map(|z| z.map(ClosedForm::to_complex64));
    let parts = rounded
        .iter()
        .flat_map(|z| [z.map(|z| z.re), z.map(|z| z.im)]);
    let mut row = Vec::from_iter(parts.map(|x| x.map_or(Cell::Empty, Cell::Float)));
    let name = result
        .as_ref()
        .map_or(Cell::Empty, |entry| Cell::text(&entry.name));
    row.extend(cells(result));
    row.extend(exact.map(|z| z.map_or(Cell::Empty, Cell::number)));
    row.extend(keys(course, point, false).into_iter().map(|key| key.1));
    row.extend(course.function.is_none().then_some(name));
    row
}

impl Compute for Sweep {
    fn compute(&self, job: &Job) -> Result<Report> {
        let (course, tally) = (self.points.course(job)?, Tally::default());
        let [systems, costs] = course.lists();
        let further = [
            ("set", course.varied().is_some()),
            ("system", systems),
            ("cost", costs),
            ("name", course.function.is_none()),
        ];
        let further = further
            .into_iter()
            .filter_map(|(column, is_there)| is_there.then_some(column));
        let columns = Vec::from_iter(COLUMNS.into_iter().chain(further));
        let table = Report::default()
            .with_table("points", &columns, Vec::new())
            .table;
        job.monitor.keep(|report| report.table = table);
        let (_, notes) = course.run(job, &tally, |index, point, result| {
            let results = result.map_or_else(
                |error| vec![Err(error)],
                |values| {
                    values
                        .into_iter()
                        .map(|entry| Ok(entry.with("point", index)))
                        .collect()
                },
            );
            job.monitor.keep_rows(
                index,
                results
                    .into_iter()
                    .map(|result| row(&course, &point, result))
                    .collect(),
            );
        })?;
        let mut report = job.monitor.take_finished();
        report.notes.extend(notes);
        Ok(tally.judged(report, course.count))
    }

    fn needs_disjoint_images(&self) -> bool {
        self.points.is_of_dimension()
    }

    fn ignores(&self, option: &str) -> bool {
        option == "cost" && self.points.is_of_dimension()
    }
}

/// The names of the values at all points, each once, in the order in which they come.
pub fn names(outcomes: &[Outcome]) -> Vec<String> {
    let mut names = Vec::new();
    for entry in outcomes
        .iter()
        .flat_map(|(_, values)| values.iter().flatten())
    {
        if !names.contains(&entry.name) {
            names.push(entry.name.clone());
        }
    }
    names
}

impl Compute for Tabulation {
    fn compute(&self, job: &Job) -> Result<Report> {
        let (course, tally) = (self.points.course(job)?, Tally::default());
        let (outcomes, mut notes) = course.collect(job, &tally)?;
        let (names, first) = (names(&outcomes), course.at(0));
        let varies = |of: fn(&Point) -> &ClosedForm| {
            outcomes.iter().any(|(point, _)| of(point) != of(&first))
        };
        let axes = [
            varies(|point| &point.place.s),
            varies(|point| &point.place.w),
        ];
        let keys = |point: &Point| {
            let parameters = [("s", &point.place.s), ("w", &point.place.w)]
                .into_iter()
                .zip(axes);
            let shown = parameters
                .filter(|parameter| parameter.1)
                .map(|((column, z), _)| (column.into(), Cell::number(z)));
            Vec::from_iter(keys(&course, point, true).into_iter().chain(shown))
        };
        let mut rows = Vec::new();
        for (point, values) in &outcomes {
            let entries = values.as_deref().unwrap_or_default();
            let cell = |name: &String| match entries.iter().find(|entry| entry.name == *name) {
                Some(entry) if entry.imag.is_some() => Cell::text(entry.number(str::to_owned)),
                entry => entry.map_or(Cell::Empty, |entry| Cell::Entry(entry.clone().into())),
            };
            let doubt = entries.iter().find_map(|entry| entry.reason.clone());
            let (verdict, why) = match values {
                Ok(_) => (doubt.as_ref().map_or("proved", |_| "estimated"), doubt),
                Err(error) => (status(error), Some(error.to_string())),
            };
            let zero = entries.iter().find_map(Entry::note).map(String::from);
            for note in why
                .map(|why| format!("Where a row is `{verdict}`: {why}."))
                .into_iter()
                .chain(zero)
            {
                notes.extend((!notes.contains(&note)).then_some(note));
            }
            let cells = keys(point)
                .into_iter()
                .map(|key| key.1)
                .chain(names.iter().map(cell));
            rows.push(cells.chain([Cell::text(verdict)]).collect());
        }
        let columns = Vec::from_iter(
            keys(&first)
                .into_iter()
                .map(|key| key.0)
                .chain(names)
                .chain(["status".into()]),
        );
        let mut report = Report::default().with_table("table", &columns, rows);
        report.notes = notes;
        Ok(tally.judged(report, course.count))
    }

    fn needs_disjoint_images(&self) -> bool {
        self.points.is_of_dimension()
    }

    fn ignores(&self, option: &str) -> bool {
        option == "cost" && self.points.is_of_dimension()
    }
}
