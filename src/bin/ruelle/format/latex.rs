//! Tables to `\input` into a paper. They need no package.

use super::escape::latex;
use crate::job::Heading;
use crate::report::{Cell, Report};

pub fn render(heading: &Heading, report: &Report) -> String {
    let title = report.title.clone().unwrap_or_else(|| heading.line());
    let mut paragraphs = vec![format!("\\noindent {}\n", latex(&title))];
    if !report.listed().is_empty() {
        let rows = report.listed().iter().map(|entry| {
            vec![
                format!("\\texttt{{{}}}", latex(&entry.name)),
                format!("${}$", entry.number(scientific)),
                format!("${}$", scientific(&entry.error)),
                latex(&entry.label()),
            ]
        });
        paragraphs.push(tabular(&["name", "value", "error", "status"], rows));
    }
    if let Some(table) = &report.table {
        let rows = table.rows.iter().map(|row| row.iter().map(cell).collect());
        paragraphs.push(tabular(&table.columns, rows));
    }
    paragraphs.extend(report.notes.iter().map(|note| latex(note) + "\n"));
    paragraphs.join("\n")
}

fn tabular(columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    format!(
        "\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
        "l".repeat(columns.len()),
        line(columns.iter().map(|column| latex(column)).collect()),
        rows.map(line).collect::<String>(),
    )
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Empty => String::new(),
        Cell::Text(text) => latex(text),
        number => format!("${}$", scientific(&number.to_string())),
    }
}

fn scientific(number: &str) -> String {
    match number.split_once('e') {
        Some((mantissa, exponent)) => format!("{mantissa} \\times 10^{{{exponent}}}"),
        None => number.to_owned(),
    }
}
