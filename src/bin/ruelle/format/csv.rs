//! CSV. It has room for one table: the command's own if there is one, and otherwise the values.

use super::escape::spreadsheet;
use crate::job::Heading;
use crate::report::{Cell, Report};

pub fn render(heading: &Heading, report: &Report) -> String {
    if let Some(table) = &report.table {
        return header(&table.columns) + &rows(&table.rows);
    }
    let values = report.values.iter().map(|entry| {
        vec![
            Cell::text(heading.restricted_system()),
            Cell::text(&heading.cost),
            Cell::text(&entry.name),
            Cell::number(&entry.real),
            entry.imag.as_ref().map_or(Cell::Empty, Cell::number),
            Cell::number(&entry.error),
            Cell::text(entry.doubt.is_none()),
            entry.doubt.as_ref().map_or(Cell::Empty, Cell::text),
        ]
    });
    let columns = [
        "system", "cost", "name", "value", "imag", "error", "proved", "reason",
    ];
    header(&columns) + &rows(&values.collect::<Vec<_>>())
}

pub fn header(columns: &[&str]) -> String {
    columns.join(",") + "\n"
}

pub fn rows(rows: &[Vec<Cell>]) -> String {
    let line = |row: &Vec<Cell>| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n";
    rows.iter().map(line).collect()
}

fn field(cell: &Cell) -> String {
    let Cell::Text(text) = cell else {
        return cell.to_string();
    };
    let text = spreadsheet(text);
    // In many locales a spreadsheet splits at semicolons.
    if text.contains([',', ';', '"']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
