//! The paper's claims, one a row.

use super::Compute;
use crate::failure::Outcome;
use crate::job::Job;
use crate::report::{Cell, Entry, Report, Table};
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

impl Check {
    fn judged(&self, job: &Job, digits: u32) -> Outcome<ruelle::Check> {
        let mut check = ruelle::check_with(&job.transfer, digits)?;
        for (name, formula) in &self.claim {
            check = check.with_closed_form(name, formula)?;
        }
        Ok(check)
    }
}

impl Compute for Check {
    fn compute(&self, job: &Job, digits: u32) -> Outcome<Report> {
        let check = self.judged(job, digits)?;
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
        Ok(report.with_note(tally).with_table(Table {
            name: "checks",
            columns: vec![
                "name",
                "verdict",
                "digits",
                "computed",
                "error",
                "status",
                "expected",
                "closed_form",
                "claim",
            ],
            rows: rows.iter().map(cells).collect(),
        }))
    }
}

fn entry(row: &CheckRow) -> Entry {
    let mut entry = Entry::new(row.name(), row.computed());
    entry.extra = vec![
        ("verdict", row.verdict().to_string().into()),
        ("reading", row.reading().to_string().into()),
        ("evidence", row.evidence().into()),
    ];
    entry
}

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
