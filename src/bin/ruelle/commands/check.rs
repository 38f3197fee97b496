//! The paper's claims, one a row.

use crate::failure::Outcome;
use crate::job::{Compute, Job};
use crate::report::{Cell, Entry, Report};
use clap::Args;
use ruelle::{CheckRow, Verdict};

#[derive(Args)]
pub struct Check {
    /// Judge a row against a formula of your own; may be repeated
    #[arg(long, value_name = "NAME=FORMULA", value_parser = claim)]
    claim: Vec<(String, String)>,
}

fn claim(text: &str) -> Result<(String, String), &'static str> {
    let (name, formula) = text
        .split_once('=')
        .ok_or("write NAME=FORMULA, such as entropy_standard=pi^2/(6*ln(2))")?;
    Ok((name.trim().to_lowercase(), formula.trim().to_owned()))
}

impl Compute for Check {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let mut check = ruelle::check_with(&job.transfer, digits)?;
        for (name, formula) in &self.claim {
            check = check.with_closed_form(name, formula)?;
        }
        let rows = check.rows();
        let count = |verdict| rows.iter().filter(|row| row.verdict() == verdict).count();
        let failed = count(Verdict::Failed);
        let evidence = |row: &CheckRow| Some(format!("{}: {}", row.name(), row.evidence()?));
        let report = Report {
            title: Some("the claims of Baladi and Vallée's paper".into()),
            table_holds_values: true,
            notes: rows.iter().filter_map(evidence).collect(),
            shortfall: (!check.passed()).then(|| format!("{failed} of the checks failed")),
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
        Cell::number(row.expected()),
        Cell::text(row.closed_form()),
        Cell::text(row.claim()),
    ]
}
