//! The claims of Baladi and Vallée's paper, as a table with one row for each.

use super::comparison::is_of_any_system;
use crate::frontend::args::{assignment, one_value_each};
use crate::frontend::job::{Compute, Job};
use crate::frontend::report::{Cell, Entry, Report};
use crate::{CheckRow, Result, Verdict};
use clap::Args;

#[derive(Args)]
pub struct Check {
    /// Judge a row against a formula of your own; may be repeated
    #[arg(long, value_name = "NAME=FORMULA", value_parser = assignment)]
    claim: Vec<(String, String)>,
}

impl Compute for Check {
    fn compute(&self, job: &Job) -> Result<Report> {
        let claims = one_value_each("--claim", &self.claim)?;
        let mut check = crate::check_with(job.transfer, job.digits)?;
        for (name, formula) in &claims {
            check = check.with_closed_form(&name.to_lowercase(), formula)?;
        }
        let rows = check.rows();
        let count = |verdict| rows.iter().filter(|row| row.verdict() == verdict).count();
        let failed = count(Verdict::Failed);
        let evidence = |row: &CheckRow| Some(format!("{}: {}", row.name(), row.evidence()?));
        let report = Report {
            title: Some("the claims of Baladi and Vallée's paper".into()),
            table_holds_values: true,
            notes: rows.iter().filter_map(evidence).collect(),
            failure: (!check.passed()).then(|| format!("{failed} of the checks failed")),
            ..Report::of(rows.iter().map(entry))
        };
        let tally = format!(
            "{} confirmed, {} misprints refuted, {failed} failed.",
            count(Verdict::Confirmed),
            count(Verdict::Refuted)
        );
        let table = rows.iter().map(cells).collect();
        Ok(report
            .with_note(tally)
            .with_table("checks", &COLUMNS, table))
    }

    /// The claims name their own systems and costs.
    fn ignores(&self, option: &str) -> bool {
        !is_of_any_system(option) && option != "method"
    }
}

fn entry(row: &CheckRow) -> Entry {
    Entry::new(row.name(), row.computed())
        .with("verdict", row.verdict().to_string())
        .with("reading", row.reading().to_string())
        .with("evidence", row.evidence())
}

const COLUMNS: [&str; 9] = [
    "name",
    "verdict",
    "digits",
    "computed",
    "error",
    "status",
    "expected",
    "closed_form",
    "claim",
];

fn cells(row: &CheckRow) -> Vec<Cell> {
    vec![
        Cell::text(row.name()),
        Cell::text(row.verdict()),
        Cell::Count(row.agreeing_digits().into()),
        Cell::number(row.computed()),
        Cell::number(row.computed().error_text()),
        Cell::text(entry(row).label()),
        Cell::Entry(Entry::new("", row.expected()).into()),
        Cell::text(row.closed_form()),
        Cell::text(row.claim()),
    ]
}
