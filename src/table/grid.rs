//! Rows of text cells in one allocation, about the size of the same rows as CSV.

use super::number;
use super::problem::{Problem, Result};
use crate::format::grouped;
use crate::job::Job;
use crate::limits::{MAX_FILE_BYTES, MAX_POINTS};

/// Keeps one far-away cell from costing a whole rectangle of empty ones.
pub(crate) const MAX_COLUMNS: usize = 4096;
/// How far down a header is looked for.
pub(crate) const MAX_PREAMBLE_ROWS: usize = 200;

/// Ends every cell. It is ASCII's unit separator, which no real text holds.
const CELL_END: char = '\u{1f}';

#[derive(Debug, Default)]
pub(crate) struct TextGrid {
    text: String,
    rows: Vec<RowEnd>,
    open_cells: usize,
    open_row_has_text: bool,
}

#[derive(Clone, Copy, Debug)]
struct RowEnd {
    /// Where the row's text ends. The limit on a file's size keeps it within 32 bits.
    offset: u32,
    /// The row's line or record number in the file.
    number: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    text: &'a str,
    pub number: u32,
}

impl<'a> Row<'a> {
    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        // This runs for every cell, and is faster than `str::split`.
        let mut rest = self.text;
        std::iter::from_fn(move || {
            let (cell, after) = rest.split_at(memchr::memchr(CELL_END as u8, rest.as_bytes())?);
            rest = &after[1..];
            Some(cell)
        })
    }

    /// Empty past the end of the row.
    pub fn cell(self, column: usize) -> &'a str {
        self.cells().nth(column).unwrap_or("")
    }

    pub fn width(self) -> usize {
        self.cells().count()
    }

    pub fn has_two_numbers(self) -> bool {
        self.cells().filter(|cell| number::is_number(cell)).nth(1).is_some()
    }

    /// Whether any cell could hold a point or a comma, which may be full-width.
    pub fn has_decimal_mark(self) -> bool {
        self.text.bytes().any(|byte| matches!(byte, b'.' | b',') || !byte.is_ascii())
    }

    pub fn has_digit(self) -> bool {
        self.text.bytes().any(|byte| byte.is_ascii_digit())
    }
}

impl TextGrid {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The bytes of text in some rows.
    pub fn size_of(&self, rows: &std::ops::Range<usize>) -> usize {
        let offset = |index: usize| index.checked_sub(1).map_or(0, |above| self.rows[above].offset);
        (offset(rows.end) - offset(rows.start)) as usize
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let start = index.checked_sub(1).map_or(0, |above| self.rows[above].offset);
        let RowEnd { offset: end, number } = self.rows[index];
        Row { text: &self.text[start as usize..end as usize], number }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Adds a cell to the open row.
    pub fn push(&mut self, cell: &str) -> Result<()> {
        // One pass shows that most cells need neither trimming nor cleaning. With no early exit,
        // it is vectorised.
        let is_plain = cell.bytes().fold(true, |all, byte| all & byte.is_ascii_graphic());
        let is_padding =
            |it: char| it.is_whitespace() || matches!(it, '\0' | '\u{200b}' | '\u{feff}');
        let cell = if is_plain { cell } else { cell.trim_matches(is_padding) };
        if self.open_cells == MAX_COLUMNS {
            return if cell.is_empty() { Ok(()) } else { Err(too_many_columns()) };
        }
        if (self.text.len() + cell.len()) as u64 > MAX_FILE_BYTES {
            return Err(Problem::TooLarge);
        }
        if !is_plain && cell.contains(CELL_END) {
            self.text.push_str(&cell.replace(CELL_END, " "));
        } else {
            self.text.push_str(cell);
        }
        self.text.push(CELL_END);
        self.open_cells += 1;
        self.open_row_has_text |= !cell.is_empty();
        Ok(())
    }

    /// Adds a cell at a column of the open row, with empty ones before it.
    pub fn push_at(&mut self, column: usize, cell: &str) -> Result<()> {
        if column >= MAX_COLUMNS {
            return Err(too_many_columns());
        }
        let gap = column.checked_sub(self.open_cells);
        let gap = gap.ok_or_else(|| Problem::damaged("its cells are out of order"))?;
        self.text.extend(std::iter::repeat_n(CELL_END, gap));
        self.open_cells = column;
        self.push(cell)
    }

    /// Closes the open row, or drops it if it is blank.
    pub fn end_row(&mut self, number: u32) -> Result<()> {
        self.end_repeated_row(number, 1)
    }

    /// Closes the open row and keeps it even if blank, so that a record of nulls is counted.
    pub fn end_record(&mut self, number: u32) -> Result<()> {
        self.open_row_has_text = true;
        self.end_row(number)
    }

    /// Closes the open row as `count` equal rows, checking the limits before making any.
    pub fn end_repeated_row(&mut self, number: u32, count: usize) -> Result<()> {
        let start = self.rows.last().map_or(0, |row| row.offset as usize);
        let end = self.text.len();
        self.open_cells = 0;
        if !std::mem::take(&mut self.open_row_has_text) || count == 0 {
            self.text.truncate(start);
            return Ok(());
        }
        if self.len().saturating_add(count) > MAX_POINTS + MAX_PREAMBLE_ROWS {
            return Err(Problem::TooManyPoints);
        }
        if start as u64 + (end - start) as u64 * count as u64 > MAX_FILE_BYTES {
            return Err(Problem::TooLarge);
        }
        self.rows.push(RowEnd { offset: end as u32, number });
        for copy in 1..count as u32 {
            self.text.extend_from_within(start..end);
            let offset = self.text.len() as u32;
            self.rows.push(RowEnd { offset, number: number.saturating_add(copy) });
        }
        Ok(())
    }
}

pub(crate) fn too_many_columns() -> Problem {
    Problem::invalid(format!(
        "is past the limit of {} columns; delete the far columns, or any forgotten cell in them",
        grouped(MAX_COLUMNS as u64)
    ))
}

/// Reports progress and notices cancellation, cheaply enough to call for every row.
pub(crate) fn report_progress(job: &Job, done: usize, total: usize) -> Result<()> {
    job.set_progress(done as f64 / total.max(1) as f64);
    Ok(job.check()?)
}
