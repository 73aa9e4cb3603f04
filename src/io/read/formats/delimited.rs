//! Text with commas, semicolons, tabs, bars or spaces between its cells.

use super::separator::{guess_dialect, measured_dialect, sample};
use crate::io::read::layout;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::programs::vizier::TableName;
use crate::io::read::programs::{excel, sextractor, vizier};
use crate::io::read::request::Request;
use crate::io::read::skipped::RowCount;
use crate::io::read::splitter::{Splitter, comment_in, first_row};
use crate::table::{Result, Row, Table, TextGrid, is_number, names, report_progress};

pub(super) fn read(text: &str, request: Request) -> Result<Table> {
    let unquoted = excel::unquote_whole_lines(text);
    let text = unquoted.as_deref().unwrap_or(text);
    let declared = excel::declared_separator(text);
    let dialect =
        declared.map_or_else(|| guess_dialect(text), |it| measured_dialect(text, Some(it)));
    let mut splitter = Splitter::new(text, dialect);
    if declared.is_some() {
        splitter.skip_line();
    }
    let text_row_width = width_of_rows_that_start_with_text(&sample(splitter.rest, dialect));
    let mut grid = TextGrid::default();
    let [mut commented_out, mut marked_data, mut joined]: [RowCount; 3] = Default::default();
    let (mut last_comment, mut first_blank) = (None, None);
    let mut table_names: Vec<TableName> = Vec::new();
    while let Some(line) = splitter.peek_line() {
        report_progress(request.job, text.len() - splitter.rest.len(), text.len())?;
        if let Some(comment) = comment_in(line) {
            // Between spaces, the words of a remark would pass for cells.
            let is_remark = dialect.separator.is_none() && comment.starts_with(' ');
            let comment = Splitter { rest: comment, ..splitter.clone() };
            let row = first_row(&comment);
            match row.rows().find(|row| row.could_be_point()) {
                Some(row)
                    if grid.len() > 0 && Some(row.width()) == text_row_width && !is_remark =>
                {
                    marked_data.add(splitter.line);
                    splitter.read_row(&mut grid)?;
                    continue;
                }
                Some(_) => commented_out.add(splitter.line),
                None if grid.len() == 0 && !comment.rest.is_empty() => last_comment = Some(comment),
                None => {}
            }
            table_names.extend(vizier::table_name(line, splitter.line));
            splitter.skip_line();
        } else if is_blank_row(&splitter) {
            first_blank.get_or_insert(splitter.clone());
            splitter.skip_line();
        } else if line.is_empty() || line.starts_with("```") || is_rule(line, dialect.separator) {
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
            let mut start = splitter.clone();
            splitter.read_row(&mut grid)?;
            if splitter.line > start.line + 1 && dialect.is_full_line(line) {
                start.skip_line();
                if start.peek_line().is_some_and(|next| dialect.is_full_line(next)) {
                    joined.add(start.line - 1);
                }
            }
        }
    }
    let mut table =
        pick(layout::find_tables(grid, dialect.kind(), request.job)?, &table_names, request)?;
    if table.headers.iter().all(String::is_empty) {
        table.name_columns(sextractor::column_names(text));
    }
    table.notices.extend(commented_out.skip_notice("commented out", "line"));
    let marked = marked_data.describe("as data despite a mark such as # in front", "line");
    table.notices.extend(marked.map(|rows| format!("read {rows}")));
    let joined = joined.describe("whose quotes enclose lines that look like further rows", "line");
    table.notices.extend(joined.map(|rows| format!("check {rows}")));
    Ok(table)
}

/// `names` are in the order of their lines. A table with none goes by its number.
fn pick(mut tables: Vec<Table>, names: &[TableName], request: Request) -> Result<Table> {
    if tables.len() == 1 && names.is_empty() {
        return Ok(tables.remove(0));
    }
    let mut picker = Picker::new(request, Container::Document);
    let mut previous_line = 0;
    for (table, number) in tables.into_iter().zip(1..) {
        let line = table.rows().next().map_or(u32::MAX, |row| row.number);
        let above = names[..names.partition_point(|name| name.line < line)].last();
        let name = above.filter(|name| name.line > previous_line);
        previous_line = line;
        picker.offer(&name.map_or(format!("{number}"), |it| it.name.to_owned()), || Ok(table))?;
    }
    picker.finish()
}

/// Under a header, a full row such as `#2 Pump,3,4` is data if the first column holds text. In a
/// column of numbers, the mark can only have been put there to leave the row out.
fn width_of_rows_that_start_with_text(sample: &TextGrid) -> Option<usize> {
    let first_point = sample.rows().position(Row::could_be_point).unwrap_or(sample.len());
    let header = sample.row(first_point.checked_sub(1)?);
    let starts_with_number = match sample.rows().nth(first_point) {
        Some(point) => is_number(point.cell(0)) || point.width() != header.width(),
        None => names::find_axes(header.cells()).is_some_and(|axes| axes.contains(&0)),
    };
    (!starts_with_number).then(|| header.width())
}

/// The line under the header of a table from Markdown, VizieR or a database's console.
fn is_rule(line: &str, separator: Option<u8>) -> bool {
    // With commas, a row of dashes is more likely a row of missing values.
    let separator = separator.filter(|&byte| byte != b',');
    line.bytes().all(|byte| b"-=+|: ".contains(&byte) || Some(byte) == separator)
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
fn keep_blank_rows(mut splitter: Splitter, end_line: u32, grid: &mut TextGrid) -> Result<()> {
    while splitter.line < end_line {
        if is_blank_row(&splitter) {
            grid.end_record(splitter.line)?;
        }
        splitter.skip_line();
    }
    Ok(())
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
