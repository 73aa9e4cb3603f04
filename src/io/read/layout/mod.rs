//! Finds the tables among rows whose format does not say which are headers, titles or totals.

mod header;
mod sections;

use std::ops::Range;
use std::sync::Arc;

use super::programs::{pandas, r};
use super::skipped::RowCount;
use crate::job::Job;
use crate::table::{MAX_PREAMBLE_ROWS, Result, Row, Table, TableKind, TextGrid, is_number};

const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

/// The tables of a grid, from the top. There is at least one, which may be empty.
pub(super) fn find_tables(grid: TextGrid, kind: TableKind, job: &Job) -> Result<Vec<Table>> {
    let grid = Arc::new(grid);
    sections::split(&grid, job)?.into_iter().map(|rows| table_in(&grid, rows, kind)).collect()
}

/// The whole grid as one table.
pub(super) fn find_table(grid: TextGrid, kind: TableKind) -> Result<Table> {
    let rows = 0..grid.len();
    table_in(&Arc::new(grid), rows, kind)
}

fn table_in(grid: &Arc<TextGrid>, rows: Range<usize>, kind: TableKind) -> Result<Table> {
    let top: Vec<Row> = rows.clone().take(MAX_PREAMBLE_ROWS).map(|at| grid.row(at)).collect();
    let header::Layout { header, mut first_data } = header::find(&top, kind);
    let mut notices = Vec::new();
    let mut skip = |rows: &[Row], reason: &str| {
        let rows: RowCount = rows.iter().map(|row| row.number).collect();
        notices.extend(rows.skip_notice(reason, kind.unit()));
    };
    skip(&top[..header.unwrap_or(first_data)], "above the table");
    if let Some(index) = header {
        first_data = first_data.max(index + 1 + header::further_lines(&top[index..]));
        let further = &top[index + 1..first_data];
        let are_units = further.iter().all(|row| header::is_units(*row));
        skip(further, if are_units { "of units" } else { "of the header" });
    }
    let (start, mut end) = (rows.start + first_data, rows.end);
    while end > start + 1 && is_totals(grid.row(end - 1), grid.row(start)) {
        end -= 1;
        skip(&[grid.row(end)], "of totals");
    }

    let mut headers: Vec<String> = Vec::new();
    if let Some(row) = header.map(|index| top[index]) {
        if row.cells().all(|cell| cell.is_empty() || is_number(cell)) {
            let unit = kind.unit();
            notices.push(format!("{unit} {} was read as column numbers, not a point", row.number));
        }
        if kind.is_text() && r::lacks_row_name(row, &top[first_data..]) {
            headers.push(String::new());
        }
        headers.extend(row.cells().map(str::to_owned));
        pandas::add_levels(&mut headers, &top[..header.unwrap_or(0)]);
    }
    let width = if !kind.is_text() {
        (start..end).map(|at| grid.row(at).width()).max().unwrap_or(0)
    } else if header.is_none() {
        usual_width(&top[first_data..], kind)
    } else {
        0
    };
    headers.resize(headers.len().max(width), String::new());
    let mut table = Table::new(Arc::clone(grid), start..end, headers, kind)?;
    table.notices = notices;
    Ok(table)
}

fn usual_width(rows: &[Row], kind: TableKind) -> usize {
    let width = |row: &Row| {
        let last_number = row.cells().enumerate().filter(|(_, cell)| is_number(cell)).last();
        match last_number {
            // The words after the numbers are one label.
            Some((column, _)) if kind == TableKind::Spaced => row.width().min(column.max(1) + 2),
            _ => row.width(),
        }
    };
    commonest(&rows.iter().map(width).collect::<Vec<_>>()).unwrap_or(0)
}

/// The first of the values that come up most often.
pub(super) fn commonest(values: &[usize]) -> Option<usize> {
    let count = |value: &usize| values.iter().filter(|other| *other == value).count();
    values.iter().rev().copied().max_by_key(count)
}

fn is_totals(row: Row, first: Row) -> bool {
    let is_total = |row: Row| {
        let word = row.cells().find(|cell| !cell.is_empty() && !is_number(cell)).unwrap_or("");
        TOTALS.iter().any(|total| word.trim_end_matches(':').eq_ignore_ascii_case(total))
    };
    is_total(row) && !is_total(first)
}
