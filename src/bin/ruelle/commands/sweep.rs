//! λ, Λ, σ or the dimension over a range or a grid.

use super::double;
use crate::args::Range;
use crate::failure::{Outcome, refuse};
use crate::format::csv;
use crate::job::{Compute, Job};
use crate::output::Output;
use crate::report::{Cell, Entry, Report};
use clap::{Args, ValueEnum};
use ruelle::{ClosedForm, Error, Exact, Transfer};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

const COLUMNS: [&str; 11] = [
    "s_re", "s_im", "w_re", "w_im", "value", "imag", "error", "status", "reason", "s", "w",
];
/// Batches grow until they take this long: rows keep coming, and threads seldom wait.
const BATCH_TIME: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Function {
    #[value(alias = "eigenvalue")]
    Lambda,
    Pressure,
    Sigma,
    Dimension,
}

#[derive(Args)]
pub struct Sweep {
    /// What is computed
    #[arg(default_value = "lambda")]
    function: Function,
    /// A number, A..B (11 points) or A..B:POINTS. The ends may be complex [default: 1]
    #[arg(long, value_name = "RANGE")]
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
    /// Estimate λ or Λ to ten digits in double precision where that is enough, which is much faster
    #[arg(long)]
    double: bool,
}

/// The values of a name in the system file, and the axes s, Im s, w and Im w. The last varies fastest.
struct Grid {
    values: Option<Range>,
    axes: [Range; 4],
    count: usize,
}

impl Grid {
    fn value(&self, index: usize) -> Option<ClosedForm> {
        self.values
            .as_ref()
            .map(|range| range.at(index / (self.count / range.count())))
    }

    fn columns(&self) -> Vec<&'static str> {
        COLUMNS
            .into_iter()
            .chain(self.values.as_ref().map(|_| "set"))
            .collect()
    }

    fn at(&self, mut index: usize) -> [ClosedForm; 2] {
        let mut places = [0; 4];
        for (place, axis) in places.iter_mut().zip(&self.axes).rev() {
            (index, *place) = (index / axis.count(), index % axis.count());
        }
        [0, 2].map(|k| {
            let [z, lift] = [k, k + 1].map(|k| self.axes[k].at(places[k]));
            ClosedForm::combination([(1.into(), &z), (Exact::new(0.into(), 1.into()), &lift)])
        })
    }

    /// The indices of the points that are first or last along every axis.
    fn corners(&self) -> BTreeSet<usize> {
        let counts = self.axes.iter().map(Range::count);
        counts.fold([0].into(), |corners, n| {
            corners
                .iter()
                .flat_map(|k| [k * n, k * n + n - 1])
                .collect()
        })
    }
}

impl Sweep {
    fn has_s(&self) -> bool {
        matches!(self.function, Function::Lambda | Function::Pressure)
    }

    fn grid(&self, job: &Job) -> Outcome<Grid> {
        if self.function == Function::Dimension
            && [&self.s, &self.s_imag, &self.w, &self.w_imag]
                .iter()
                .any(|axis| axis.is_some())
        {
            return refuse(
                "the dimension depends on the system alone; give a range with --set, and leave out s and w",
            );
        }
        if self.function == Function::Sigma && (self.s.is_some() || self.s_imag.is_some()) {
            return refuse("σ is a function of w alone; leave out --s and --s-imag");
        }
        if !self.has_s() && self.double {
            return refuse(
                "only λ and Λ come in double precision; leave out --double, or use --no-proof",
            );
        }
        let axes = [
            (&self.s, 1),
            (&self.s_imag, 0),
            (&self.w, 0),
            (&self.w_imag, 0),
        ]
        .map(|(axis, default)| axis.clone().unwrap_or(Range::single(default)));
        if !(axes[1].is_real() && axes[3].is_real()) {
            return refuse("--s-imag and --w-imag take real numbers; leave out the i");
        }
        let values = job.model.varied.as_ref().map(|(_, range)| range.clone());
        let count = axes
            .iter()
            .chain(&values)
            .map(Range::count)
            .fold(1, usize::saturating_mul);
        if count > Range::MOST {
            return refuse(format!(
                "a grid is limited to {} points; choose fewer",
                Range::MOST
            ));
        }
        let grid = Grid {
            values,
            axes,
            count,
        };
        if let Some(Err(unknown @ Error::Parse(_))) =
            grid.value(0).map(|value| job.model.parts_at(&value))
        {
            return Err(unknown.into());
        }
        for [s, w] in grid.corners().into_iter().map(|index| grid.at(index)) {
            job.probe(|h| self.entry(h, &s, &w, 1))?;
        }
        Ok(grid)
    }

    fn entry(
        &self,
        h: &Transfer,
        s: &ClosedForm,
        w: &ClosedForm,
        digits: u32,
    ) -> ruelle::Result<Entry> {
        let slowly = |h: &Transfer, digits| {
            let value = match self.function {
                Function::Lambda => h.eigenvalue(s, w, digits),
                Function::Pressure => h.pressure(s, w, digits),
                Function::Sigma => h.sigma(w, digits),
                Function::Dimension => h.dimension(digits),
            };
            Ok(Entry::new("", &value?))
        };
        if !self.double {
            return slowly(h, digits);
        }
        let quick = double::entry(h, [s, w], self.function == Function::Pressure);
        quick.map_or_else(|| slowly(&h.clone().without_proof(), double::DIGITS), Ok)
    }

    /// The row of one point, and whether its digits were missed.
    fn row(&self, job: &Job, h: &Transfer, grid: &Grid, index: usize) -> (Vec<Cell>, bool) {
        let ([s, w], value) = (grid.at(index), grid.value(index));
        let entry = |h: &Transfer| self.entry(h, &s, &w, job.heading.digits);
        let result = match value.as_ref().map(|value| job.model.parts_at(value)) {
            Some(parts) => parts.and_then(|(system, cost)| entry(&h.with_model(system, cost))),
            None => entry(h),
        };
        let missed = matches!(result, Err(Error::Unreached(_)));
        let point = [
            self.has_s().then_some(s),
            (self.function != Function::Dimension).then_some(w),
        ];
        let rounded = point
            .iter()
            .map(|z| z.as_ref().map(ClosedForm::to_complex64));
        let parts = rounded.flat_map(|z| [z.map(|z| z.re), z.map(|z| z.im)]);
        let mut row = Vec::from_iter(parts.map(|x| x.map_or(Cell::Empty, Cell::Float)));
        row.extend(outcome(result));
        row.extend(point.map(|z| z.map_or(Cell::Empty, Cell::number)));
        row.extend(value.map(Cell::number));
        (row, missed)
    }

    /// Hands the rows to `take` in order, a batch at a time. Returns the shortfall, if any.
    fn walk(
        &self,
        job: &Job,
        grid: &Grid,
        mut take: impl FnMut(Vec<Vec<Cell>>) -> Outcome<()>,
    ) -> Outcome<Option<String>> {
        let (mut done, mut batch, mut missed) = (0, rayon::current_num_threads(), 0);
        while done < grid.count {
            let (start, part) = (Instant::now(), done..grid.count.min(done + batch));
            done = part.end;
            let task = |h: &Transfer, index| self.row(job, h, grid, index);
            let rows = job.spread(part, grid.count, task);
            missed += rows.iter().filter(|(_, missed)| *missed).count();
            take(rows.into_iter().map(|(row, _)| row).collect())?;
            if start.elapsed() < BATCH_TIME {
                batch *= 2;
            } else if start.elapsed() > 4 * BATCH_TIME {
                batch = rayon::current_num_threads().max(batch / 2);
            }
        }
        Ok((missed > 0).then(|| {
            format!("the digits could not be reached at {missed} of the points; their rows say why")
        }))
    }

    pub fn stream(&self, job: &Job, output: &mut Output) -> Outcome<Option<String>> {
        let grid = self.grid(job)?;
        output.write(&csv::header(&grid.columns()))?;
        self.walk(job, &grid, |rows| {
            job.meter.aside(|| output.write(&csv::rows(&rows)))
        })
    }
}

/// The cells from `value` to `reason`.
fn outcome(result: ruelle::Result<Entry>) -> [Cell; 5] {
    match result {
        Ok(entry) => [
            Cell::number(&entry.real),
            entry.imag.as_ref().map_or(Cell::Empty, Cell::number),
            Cell::number(&entry.error),
            Cell::text(entry.verdict()),
            entry.doubt.map_or(Cell::Empty, Cell::Text),
        ],
        Err(error) => {
            let status = match error {
                Error::Diverges(_) => "diverges",
                Error::Tie(_) => "tie",
                _ if error.is_refusal() => "refused",
                _ => "unreached",
            };
            let (status, reason) = (Cell::text(status), Cell::text(error));
            [Cell::Empty, Cell::Empty, Cell::Empty, status, reason]
        }
    }
}

impl Compute for Sweep {
    fn rests_on_the_images(&self) -> bool {
        self.function == Function::Dimension
    }

    fn compute(&self, job: &Job, _: u32) -> Outcome<Report> {
        let (mut rows, grid) = (Vec::new(), self.grid(job)?);
        let shortfall = self.walk(job, &grid, |more| {
            rows.extend(more);
            Ok(())
        })?;
        let report = Report::default().with_table("points", &grid.columns(), rows);
        Ok(Report {
            shortfall,
            ..report
        })
    }
}
