//! Splits text into rows and cells. Unlike a plain CSV parser it takes runs of spaces as a
//! separator, allows spaces before a quote, and refuses a quote that never closes.

use std::borrow::Cow;

use super::programs::r;
use crate::table::{Problem, Result, TableKind, TextGrid};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    /// `None` for runs of spaces and tabs.
    pub separator: Option<u8>,
    /// How many separators most lines have, if that is known.
    pub usual_separators: Option<usize>,
}

impl Dialect {
    pub fn new(separator: Option<u8>) -> Self {
        Self { separator, usual_separators: None }
    }

    pub fn kind(self) -> TableKind {
        self.separator.map_or(TableKind::Spaced, TableKind::Separated)
    }

    pub fn separators_in(self, line: &str) -> usize {
        line.bytes().filter(|&byte| Some(byte) == self.separator).count()
    }

    /// Whether a line has as many cells as most, if its quotes are taken as plain text.
    pub fn is_full_line(self, line: &str) -> bool {
        self.usual_separators.is_some_and(|usual| usual > 0 && usual == self.separators_in(line))
    }

    fn ends_cell(self, letter: char) -> bool {
        letter == '\n'
            || self.separator.map_or_else(|| letter.is_whitespace(), |it| letter == char::from(it))
    }
}

/// A position in text whose lines end in LF.
#[derive(Clone, Debug)]
pub(crate) struct Splitter<'a> {
    pub rest: &'a str,
    pub line: u32,
    pub dialect: Dialect,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { rest: text, line: 1, dialect }
    }

    /// The coming line, trimmed.
    pub fn peek_line(&self) -> Option<&'a str> {
        self.rest.lines().next().map(str::trim)
    }

    pub fn skip_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
        self.line += 1;
    }

    /// Moves one row, which quotes may carry over several lines, into the grid.
    pub fn read_row(&mut self, grid: &mut TextGrid) -> Result<()> {
        let (line, row) = (self.line, self.rest);
        loop {
            self.skip_padding();
            let is_over = self.rest.is_empty() || self.rest.starts_with('\n');
            if self.dialect.separator.is_none() && (is_over || self.rest.starts_with("# ")) {
                break;
            }
            grid.push(&self.read_cell(row)?)?;
            if let Some(separator) = self.dialect.separator {
                let Some(rest) = self.rest.strip_prefix(char::from(separator)) else { break };
                self.rest = rest;
            }
        }
        self.skip_line();
        grid.end_row(line)
    }

    fn skip_padding(&mut self) {
        if self.rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
            return;
        }
        let separator = self.dialect.separator.map(char::from);
        self.rest = self.rest.trim_start_matches(|letter: char| {
            letter.is_whitespace() && letter != '\n' && Some(letter) != separator
        });
    }

    /// `row` is the text from the start of the cell's row.
    fn read_cell(&mut self, row: &str) -> Result<Cow<'a, str>> {
        if self.rest.starts_with('"') && !self.is_literal_quote(row) {
            self.read_quoted()
        } else {
            Ok(self.read_bare().into())
        }
    }

    /// Many programs write tab-separated text with no quoting, so a quote there may be plain text.
    /// It is, unless it encloses its whole cell, or the row would not be whole without it.
    fn is_literal_quote(&self, row: &str) -> bool {
        if self.dialect.separator != Some(b'\t') {
            return false;
        }
        let body = &self.rest[1..];
        let Some(end) = closing_quote(body) else { return true };
        let trailing = body[end + 1..].split(['\t', '\n']).next().unwrap_or("");
        if !trailing.trim().is_empty() {
            return true;
        }
        let lines = match body[..end].contains('\n') {
            true => 2,
            false if body[..end].contains('\t') => 1,
            false => return false,
        };
        row.lines().filter(|it| !it.is_empty()).take(lines).all(|it| self.dialect.is_full_line(it))
    }

    fn read_bare(&mut self) -> &'a str {
        let end = match self.dialect.separator {
            _ if let Some(length) = r::unquoted_list_length(self.rest)
                && self.rest[length..]
                    .chars()
                    .next()
                    .is_none_or(|it| self.dialect.ends_cell(it)) =>
            {
                Some(length)
            }
            Some(separator) => memchr::memchr2(separator, b'\n', self.rest.as_bytes()),
            None => {
                // Bytes are faster to search than characters, and most cells are ASCII.
                let plain = self.rest.bytes().take_while(u8::is_ascii_graphic).count();
                self.rest[plain..].find(char::is_whitespace).map(|more| plain + more)
            }
        };
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        cell
    }

    fn read_quoted(&mut self) -> Result<Cow<'a, str>> {
        let unclosed =
            |line| Problem::at_line(line, "a quote opens and is not closed; close or delete it");
        let body = &self.rest[1..];
        let end = closing_quote(body).ok_or_else(|| unclosed(self.line))?;
        let (cell, after) = (&body[..end], &body[end + 1..]);
        let breaks = cell.bytes().filter(|&byte| byte == b'\n').count();
        let trailing = after.split(|letter| self.dialect.ends_cell(letter)).next().unwrap_or("");
        if breaks > 0 && !trailing.trim().is_empty() {
            // The quote that seemed to close it opens a cell of a later row.
            return Err(unclosed(self.line));
        }
        self.line += breaks as u32;
        self.rest = &after[trailing.len()..];
        if !cell.contains('"') && trailing.is_empty() {
            return Ok(cell.into());
        }
        Ok((cell.replace("\"\"", "\"") + trailing).into())
    }
}

/// The first quote that is not doubled.
fn closing_quote(body: &str) -> Option<usize> {
    let bytes = body.as_bytes();
    let mut end = 0;
    loop {
        end += bytes[end..].iter().position(|&byte| byte == b'"')?;
        if bytes.get(end + 1) != Some(&b'"') {
            return Some(end);
        }
        end += 2;
    }
}

/// The text of a line that is one quoted cell, perhaps with empty ones after it.
pub(crate) fn unquote_line(line: &str) -> Option<String> {
    let body = line.strip_prefix('"')?;
    let end = closing_quote(body)?;
    let is_whole = body[end + 1..].bytes().all(|byte| b",;\t ".contains(&byte));
    is_whole.then(|| body[..end].replace("\"\"", "\""))
}

pub(super) fn comment_in(line: &str) -> Option<&str> {
    let comment = ["#", "%", "//"].iter().find_map(|marker| line.strip_prefix(marker))?;
    let spreadsheet_errors = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
    (!spreadsheet_errors.iter().any(|error| comment.starts_with(error))).then_some(comment)
}

/// The coming row alone, or no row if it cannot be split.
pub(super) fn first_row(splitter: &Splitter) -> TextGrid {
    let mut grid = TextGrid::default();
    splitter.clone().read_row(&mut grid).map(|()| grid).unwrap_or_default()
}
