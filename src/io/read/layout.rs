//! Finds the header and the data among titles, units and totals.

use super::Result;
use super::error::Skipped;
use super::grid::{Grid, MAX_PREAMBLE_ROWS, Row};
use super::names::{self, Name};
use super::number::{is_missing, is_number};
use super::table::{Table, TableKind};

const UNITS: [&str; 20] = [
    "m", "km", "cm", "mm", "um", "µm", "nm", "ft", "in", "mi", "px", "deg", "degrees", "°",
    "metres", "meters", "kg", "s", "unit", "units",
];
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

/// Makes a table of rows whose format does not say which of them is the header.
pub(super) fn find_table(grid: Grid, kind: TableKind) -> Result<Table> {
    let top: Vec<Row> = grid.rows().take(MAX_PREAMBLE_ROWS).collect();
    let (header, mut start) = find_header(&top, kind);
    let mut notices = Vec::new();
    let mut skip = |rows: &[Row], reason: &str| {
        let mut skipped = Skipped::default();
        rows.iter().for_each(|row| skipped.add(row.number));
        notices.extend(skipped.notice(reason, kind.unit()));
    };
    skip(&top[..header.unwrap_or(start)], "above the table");
    if header.is_some() && top.get(start).is_some_and(|row| is_units(*row)) {
        skip(&top[start..=start], "of units");
        start += 1;
    }
    let mut end = grid.len();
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
        if kind.is_text() && lacks_row_name(row, &top[start..]) {
            headers.push(String::new());
        }
        headers.extend(row.cells().map(str::to_owned));
    }
    let width = if !kind.is_text() {
        grid.rows().skip(start).map(Row::width).max().unwrap_or(0)
    } else if header.is_none() {
        usual_width(&top[start..], kind)
    } else {
        0
    };
    headers.resize(headers.len().max(width), String::new());
    let mut table = Table::new(grid, start..end, headers, kind)?;
    table.notices = notices;
    Ok(table)
}

/// The header's row, if there is one, and the first row below it.
fn find_header(top: &[Row], kind: TableKind) -> (Option<usize>, usize) {
    if let Some(header) = find_named_header(top) {
        return (Some(header), header + 1);
    }
    let Some(first_point) = top.iter().position(|row| row.could_be_point()) else {
        let is_text = |row: &Row| !row.cells().any(is_number);
        return if top.first().is_some_and(is_text) { (Some(0), 1) } else { (None, 0) };
    };
    if is_numbered_header(&top[first_point..]) {
        return (Some(first_point), first_point + 1);
    }
    let point = top[first_point];
    let above_numbers = |row: Row, test: fn(&str) -> bool| {
        row.cells()
            .zip(point.cells())
            .filter(|&(cell, below)| is_number(below) && test(cell))
            .count()
    };
    // Rows with a missing or spoilt coordinate are data too, and must not vanish as titles.
    let is_data = |row: Row| {
        let is_value = |cell: &str| is_number(cell) || (is_missing(cell) && !cell.is_empty());
        let is_word = |cell: &str| !is_number(cell) && !is_missing(cell);
        let fits = kind != TableKind::Spaced || row.width() == point.width();
        let words = above_numbers(row, is_word);
        let is_blank_point = words == 0 && [0, point.width()].contains(&row.width());
        fits && words < 2 && (above_numbers(row, is_value) > 0 || is_blank_point)
    };
    let mut start = first_point;
    while start > 0 && is_data(top[start - 1]) {
        start -= 1;
    }
    let units = usize::from(start > 1 && is_units(top[start - 1]));
    let header = start.checked_sub(1 + units).filter(|&index| {
        let row = top[index];
        let fits = kind != TableKind::Spaced
            || row.width() == point.width()
            || lacks_row_name(row, &top[start..]);
        fits && row.cells().filter(|cell| !cell.is_empty()).count() >= 2
    });
    (header, header.map_or(start, |index| index + 1))
}

/// The last row that names both axes before the points start. Such a row directly below a point
/// is a bad row of data, not a header.
fn find_named_header(top: &[Row]) -> Option<usize> {
    let has_point =
        |row: &Row, axes: [usize; 2]| axes.iter().all(|&axis| is_number(row.cell(axis)));
    let mut found: Option<(usize, [usize; 2])> = None;
    for (index, row) in top.iter().enumerate() {
        if found.is_some_and(|(_, axes)| has_point(row, axes)) {
            break;
        }
        if let Some(axes) = names::find_axes(row.cells())
            && !top[..index].last().is_some_and(|above| {
                row.number.abs_diff(above.number) == 1 && has_point(above, axes)
            })
        {
            found = Some((index, axes));
        }
    }
    // Below the header, only rows of values may follow: else it was a title that named the axes.
    let (index, axes) = found?;
    let is_prose = |row: &Row| row.width() != top[index].width() && !row.cells().any(is_number);
    let is_title = top.get(index + 1).is_some_and(|next| is_prose(next) && !is_units(*next))
        && top.get(index + 2).is_some_and(|row| row.width() != top[index].width());
    let is_point = top[index].could_be_point() && !top.iter().any(|row| has_point(row, axes));
    (!is_title && !is_point).then_some(index)
}

/// A header of numbers: `name,2019,2020`, or the `0,1` that pandas gives an array.
fn is_numbered_header(rows: &[Row]) -> bool {
    let (first, below) = (rows[0], &rows[1..]);
    let Some(second) = below.first() else { return false };
    let corner = Name::new(first.cell(0));
    if (corner.is_identifier() || corner.is(&["name", "label"])) && second.cell(0) != first.cell(0)
    {
        return true;
    }
    let has_index = first.cell(0).is_empty();
    let mut numbers = first.cells().skip(usize::from(has_index)).enumerate();
    let has_fractions = |row: &Row| row.cells().all(|cell| cell.contains('.'));
    numbers.all(|(index, cell)| cell == index.to_string())
        && if has_index {
            second.cell(0) == "0"
        } else {
            // With fewer rows, `0,1` may well be a point that happens to be whole.
            below.len() >= 10 && below.iter().all(has_fractions)
        }
}

/// R's `write.table` gives the column of row names no header.
fn lacks_row_name(header: Row, rows: &[Row]) -> bool {
    let is_counted = rows.iter().zip(1..).all(|(row, count)| row.cell(0).parse() == Ok(count));
    let is_named = rows.iter().all(|row| !is_number(row.cell(0)));
    let is_longer = |row: &Row| row.width() == header.width() + 1;
    let fills_last = rows.iter().any(|row| !row.cell(header.width()).is_empty());
    let named_first = Name::new(header.cell(0)).suggests(names::LABELS)
        || Name::new(header.cell(0)).is_identifier();
    rows.len() >= 2
        && (is_counted || is_named)
        && rows.iter().all(is_longer)
        && fills_last
        && !named_first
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
    let widths: Vec<usize> = rows.iter().map(width).collect();
    let count = |width: &usize| widths.iter().filter(|other| *other == width).count();
    widths.iter().rev().copied().max_by_key(count).unwrap_or(0)
}

fn is_units(row: Row) -> bool {
    let is_unit = |cell: &str| {
        (cell.starts_with(['(', '[']) && cell.ends_with([')', ']']))
            || UNITS.iter().any(|unit| cell.eq_ignore_ascii_case(unit))
    };
    row.cells().any(is_unit) && !row.cells().any(is_number)
}

fn is_totals(row: Row, first: Row) -> bool {
    let is_total = |row: Row| {
        let word = row.cells().find(|cell| !cell.is_empty() && !is_number(cell)).unwrap_or("");
        TOTALS.iter().any(|total| word.trim_end_matches(':').eq_ignore_ascii_case(total))
    };
    is_total(row) && !is_total(first)
}
