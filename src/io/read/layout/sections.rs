//! Splits rows where a second table begins.

use std::ops::Range;

use crate::job::Job;
use crate::table::names::find_axes;
use crate::table::number::is_value;
use crate::table::{Problem, Result, Row, TextGrid, is_missing};

/// More would be no list to choose from, and each costs a search for its header.
const MAX_TABLES: usize = 500;
/// Fewer rows of numbers with no header are settings above a table, such as "Size,640,480".
const MIN_HEADERLESS_ROWS: usize = 3;
/// A title, a subtitle and a note may stand between a gap and the next header.
const MAX_TITLE_ROWS: usize = 3;

pub(super) fn split(grid: &TextGrid, job: &Job) -> Result<Vec<Range<usize>>> {
    let mut sections = Vec::new();
    let mut start = 0;
    while let Some(end) = find_end(grid, start, job) {
        if sections.len() + 1 == MAX_TABLES {
            return Err(Problem::invalid(format!("is past the limit of {MAX_TABLES} tables")));
        }
        sections.push(start..end);
        start = end;
    }
    job.check()?;
    sections.push(start..grid.len());
    Ok(sections)
}

/// The first row of the table after the one at `start`.
fn find_end(grid: &TextGrid, start: usize, job: &Job) -> Option<usize> {
    let rows_from = |first: usize| (first..grid.len()).take_while(|_| job.check().is_ok());
    let has_named_angles = |at: usize| {
        let mut above = (start..at).rev().take(MAX_TITLE_ROWS);
        grid.row(at).cells().filter(|cell| is_value(cell)).count() >= 2
            && above.any(|header| find_axes(grid.row(header).cells()).is_some())
    };
    let is_point = |&at: &usize| grid.row(at).could_be_point() || has_named_angles(at);
    let first_point = rows_from(start).find(is_point)?;
    let point = grid.row(first_point);
    let is_above =
        |at: &usize| is_header(grid.row(*at), point) && grid.row(*at).width() == point.width();
    let header =
        (start..first_point).rev().take(MAX_TITLE_ROWS).find(is_above).map(|at| grid.row(at));
    let earliest = first_point + if header.is_some() { 1 } else { MIN_HEADERLESS_ROWS };
    rows_from(earliest).find(|&index| {
        let row = grid.row(index);
        if row.number > grid.row(index - 1).number.saturating_add(1) {
            let is_title = |row: Row| {
                row.cells().filter(|cell| !cell.is_empty()).count() == 1 && !row.could_be_point()
            };
            let mut below = (index..grid.len()).take(MAX_TITLE_ROWS + 1);
            below.find(|&at| !is_title(grid.row(at))).is_some_and(|at| {
                let row = grid.row(at);
                let is_new_width = row.width() != point.width()
                    && at + 1 < grid.len()
                    && grid.row(at + 1).width() == row.width();
                is_header(row, point) || (is_new_width && is_words(row))
            })
        } else {
            // With no gap, only new names for the axes are sure to be no bad row. The same header
            // again comes of joining files, and the table goes on.
            !row.has_digit()
                && header.is_some_and(|header| !header.cells().eq(row.cells()))
                && is_words(row)
                && find_axes(row.cells()).is_some()
        }
    })
}

fn is_words(row: Row) -> bool {
    !row.cells().any(is_value)
        && !row.could_be_point()
        && row.cells().filter(|cell| !is_missing(cell)).count() >= 2
}

/// Whether a row has only words, of which at least two cannot be the text cells of a `point`.
fn is_header(row: Row, point: Row) -> bool {
    let mut below = point.cells();
    let is_over_number = |cell: &&str| below.next().is_none_or(is_value) && !is_missing(cell);
    is_words(row) && row.cells().filter(is_over_number).count() >= 2
}
