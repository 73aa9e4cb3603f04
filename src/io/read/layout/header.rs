//! Finds a table's header, which may run to several lines.

use crate::io::read::geometry::cell::holds_position;
use crate::io::read::programs::{orange, pandas, r};
use crate::table::names::is_among;
use crate::table::number::is_value;
use crate::table::{Name, Row, TableKind, is_missing, is_number, names};

#[rustfmt::skip]
const UNITS: &[&str] = &[
    "m", "km", "cm", "mm", "um", "µm", "nm", "ft", "in", "mi", "px", "deg", "degree", "degrees",
    "°", "metres", "meters", "kg", "s", "unit", "units", "pixel", "pixels", "micron", "microns",
    "rad", "arcmin", "arcsec", "mas", "mag", "h:m:s", "d:m:s", "degrees_north", "degrees_east",
];
/// Names, types, units and descriptions.
const MAX_HEADER_LINES: usize = 5;

/// Indices among the top rows.
pub(super) struct Layout {
    pub header: Option<usize>,
    pub first_data: usize,
}

impl Layout {
    fn under(header: usize) -> Self {
        Self { header: Some(header), first_data: header + 1 }
    }
}

pub(super) fn find(top: &[Row], kind: TableKind) -> Layout {
    if let Some(header) = find_named_header(top) {
        return Layout::under(header);
    }
    let Some(first_point) = top.iter().position(|row| row.could_be_point()) else {
        let has_header = top.first().is_some_and(|row| !row.cells().any(is_number));
        return if has_header { Layout::under(0) } else { Layout { header: None, first_data: 0 } };
    };
    if is_numbered_header(&top[first_point..]) {
        return Layout::under(first_point);
    }
    let point = top[first_point];
    if let Some(types) = (1..first_point).find(|&at| orange::is_types(top[at], point))
        && top[types - 1].width() == point.width()
    {
        return Layout::under(types - 1);
    }
    let mut first_data = first_point;
    while first_data > 0 && is_data(top[first_data - 1], point, kind) {
        first_data -= 1;
    }
    let units = usize::from(first_data > 1 && is_units(top[first_data - 1]));
    let header = first_data.checked_sub(1 + units).filter(|&index| {
        let row = top[index];
        let fits = kind != TableKind::Spaced
            || row.width() == point.width()
            || r::lacks_row_name(row, &top[first_data..]);
        fits && row.cells().filter(|cell| !cell.is_empty()).count() >= point.width().min(2)
    });
    Layout { header: header.map(|last| line_of_names(top, last)), first_data }
}

/// Rows with a missing or spoilt coordinate are data too, and must not vanish as titles.
fn is_data(row: Row, point: Row, kind: TableKind) -> bool {
    let (mut words, mut values) = (0, 0);
    for (cell, below) in row.cells().zip(point.cells()) {
        // A whole position in one cell counts as two numbers.
        let count = if is_number(below) { 1 } else { 2 * usize::from(holds_position(below)) };
        if is_number(cell) || is_missing(cell) || holds_position(cell) {
            values += if cell.is_empty() { 0 } else { count };
        } else {
            words += count;
        }
    }
    let fits = kind != TableKind::Spaced || row.width() == point.width();
    let is_blank_point = words == 0 && [0, point.width()].contains(&row.width());
    fits && words < 2 && (values > 0 || is_blank_point)
}

/// Among the full lines of words that end at `last`, the first that names the axes, else `last`.
fn line_of_names(top: &[Row], last: usize) -> usize {
    let is_line =
        |at: &usize| top[*at].width() == top[last].width() && !top[*at].cells().any(is_number);
    let lines = (0..=last).rev().take(MAX_HEADER_LINES).take_while(is_line);
    lines.filter(|&at| names::hints_at_axes(top[at].cells())).last().unwrap_or(last)
}

/// How many rows below the header, which is the first of these rows, still belong to it.
pub(super) fn further_lines(rows: &[Row]) -> usize {
    let point = rows[1..].iter().copied().find(|row| row.could_be_point());
    let is_further = |index: &usize| {
        let row = rows[*index];
        let Some(point) = point.filter(|_| !row.cells().any(is_value)) else {
            return *index == 1 && is_units(row);
        };
        let over_numbers = || row.cells().zip(point.cells()).filter(|it| is_number(it.1));
        // One bad row may have a word for x and for y, but hardly for three numbers or more.
        let is_description =
            over_numbers().count() >= 3 && over_numbers().all(|it| !is_missing(it.0));
        let is_dashes = |cell: &str| cell.len() >= 3 && cell.bytes().all(|byte| byte == b'-');
        let is_rule = row.width() > 0 && row.cells().all(is_dashes);
        // Any words between two such lines, or after one, are no row of data.
        let is_amid_header = over_numbers().any(|it| !is_missing(it.0))
            && (*index > 1 || rows.get(index + 1).is_some_and(|next| is_units(*next)));
        is_units(row)
            || is_amid_header
            || is_rule
            || orange::is_types(row, point)
            || orange::is_roles(row, rows[index - 1], point)
            || is_description
            || names::hints_at_axes(row.cells())
    };
    (1..rows.len().min(MAX_HEADER_LINES)).take_while(is_further).count()
}

pub(super) fn is_units(row: Row) -> bool {
    let is_unit = |cell: &str| {
        (cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])) || is_among(cell, UNITS)
    };
    row.cells().any(is_unit) && !row.cells().any(|cell| is_number(cell) || holds_position(cell))
}

/// The last row that names both axes before the points start. Such a row directly below a point
/// is a bad row of data, not a header.
fn find_named_header(top: &[Row]) -> Option<usize> {
    let has_point = |row: &Row, axes: [usize; 2]| axes.iter().all(|&axis| is_value(row.cell(axis)));
    let mut found: Option<(usize, [usize; 2])> = None;
    for (index, row) in top.iter().enumerate() {
        if found.is_some_and(|(_, axes)| has_point(row, axes)) {
            break;
        }
        // Units such as `degrees_east` and `degrees_north` name the axes too.
        if let Some(axes) = names::find_axes(row.cells())
            && !(found.is_some() && is_units(*row))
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

/// A header of numbers: `name,2019,2020` or `0,1`.
fn is_numbered_header(rows: &[Row]) -> bool {
    let (first, below) = (rows[0], &rows[1..]);
    let Some(second) = below.first() else { return false };
    let corner = Name::new(first.cell(0));
    let is_named = corner.is_identifier() || corner.is(&["name", "label"]);
    is_named && second.cell(0) != first.cell(0) || pandas::is_column_numbers(first, below)
}
