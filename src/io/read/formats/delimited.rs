//! Text with commas, semicolons, tabs, bars or spaces between its cells.

use super::separator::guess_dialect;
use super::splitter::{Dialect, Splitter};
use crate::io::read::error::Skipped;
use crate::io::read::grid::{Grid, Row, report_progress};
use crate::io::read::number::is_number;
use crate::io::read::{Result, Table, layout, names};
use crate::job::Job;

pub(super) fn read(text: &str, job: &Job) -> Result<Table> {
    let declared = declared_separator(text);
    let dialect = declared.map_or_else(|| guess_dialect(text), |byte| Dialect::new(Some(byte)));
    let mut splitter = Splitter::new(text, dialect);
    if declared.is_some() {
        splitter.skip_line();
    }
    let mut grid = Grid::default();
    let mut commented_out = Skipped::default();
    let (mut last_comment, mut first_blank) = (None, None);
    while let Some(line) = splitter.peek_line() {
        report_progress(job, text.len() - splitter.rest.len(), text.len())?;
        if let Some(comment) = comment_in(line) {
            let comment = Splitter { rest: comment, ..splitter.clone() };
            if first_row(&comment).rows().any(Row::could_be_point) {
                commented_out.add(splitter.line);
            } else if grid.len() == 0 && !comment.rest.is_empty() {
                last_comment = Some(comment);
            }
            splitter.skip_line();
        } else if is_blank_row(&splitter) {
            first_blank.get_or_insert(splitter.clone());
            splitter.skip_line();
        } else if line.is_empty() || line.starts_with("```") || is_rule(line) {
            splitter.skip_line();
        } else {
            if let Some(blank) = first_blank.take()
                && grid.len() > 0
                && first_row(&splitter).rows().any(Row::could_be_point)
            {
                keep_blank_rows(blank, splitter.line, &mut grid)?;
            }
            if let Some(mut comment) = last_comment.take()
                && is_header_of(&comment, &splitter)
            {
                comment.read_row(&mut grid)?;
            }
            splitter.read_row(&mut grid)?;
        }
    }
    let mut table = layout::find_table(grid, dialect.kind())?;
    table.notices.extend(commented_out.notice("commented out", "line"));
    Ok(table)
}

/// Excel's `sep=;` line.
fn declared_separator(text: &str) -> Option<u8> {
    let (key, value) = text.lines().next()?.trim_start_matches('"').split_once('=')?;
    let separator = value.bytes().next().filter(|it| it.is_ascii_punctuation() || *it == b'\t');
    separator.filter(|&byte| byte != b'"' && key.eq_ignore_ascii_case("sep"))
}

pub(super) fn comment_in(line: &str) -> Option<&str> {
    let comment = ["#", "%", "//"].iter().find_map(|marker| line.strip_prefix(marker))?;
    let spreadsheet_errors = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
    (!spreadsheet_errors.iter().any(|error| comment.starts_with(error))).then_some(comment)
}

/// The line under the header of a table from Markdown or a database's console.
fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"-=+|: ".contains(&byte))
        && (line.contains("---") || line.contains("==="))
}

/// A line of bare separators.
fn is_blank_row(splitter: &Splitter) -> bool {
    let Some(separator) = splitter.dialect.separator else { return false };
    let mut line = splitter.rest.bytes().take_while(|&byte| byte != b'\n');
    line.clone().all(|byte| byte == separator || byte == b' ' || byte == b'"')
        && line.any(|byte| byte == separator)
}

/// Between points, such a line is how pandas writes a point with both coordinates missing.
fn keep_blank_rows(mut splitter: Splitter, end_line: u32, grid: &mut Grid) -> Result<()> {
    while splitter.line < end_line {
        if is_blank_row(&splitter) {
            grid.end_record(splitter.line)?;
        }
        splitter.skip_line();
    }
    Ok(())
}

/// The coming row alone, or no row if it cannot be split.
fn first_row(splitter: &Splitter) -> Grid {
    let mut grid = Grid::default();
    splitter.clone().read_row(&mut grid).map(|()| grid).unwrap_or_default()
}

/// NumPy and gnuplot write the header as a comment.
fn is_header_of(comment: &Splitter, data: &Splitter) -> bool {
    let (comment_grid, data_grid) = (first_row(comment), first_row(data));
    comment_grid.rows().zip(data_grid.rows()).any(|(header, row)| {
        row.cells().any(is_number)
            && header.width() == row.width()
            && (data.dialect.separator.is_some() || names::find_axes(header.cells()).is_some())
    })
}
