//! Splits text into rows and cells. Unlike a plain CSV parser it takes runs of spaces as a
//! separator, allows spaces before a quote, and refuses a quote that never closes.

use std::borrow::Cow;

use crate::io::read::grid::Grid;
use crate::io::read::table::TableKind;
use crate::io::read::{Problem, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    /// `None` for runs of spaces and tabs.
    pub separator: Option<u8>,
    /// ARFF allows single quotes too, and escapes with a backslash.
    pub arff_quotes: bool,
}

impl Dialect {
    pub fn new(separator: Option<u8>) -> Self {
        Self { separator, arff_quotes: false }
    }

    pub fn kind(self) -> TableKind {
        self.separator.map_or(TableKind::Spaced, TableKind::Separated)
    }

    fn ends_cell(self, letter: char) -> bool {
        letter == '\n'
            || self.separator.map_or_else(|| letter.is_whitespace(), |it| letter == char::from(it))
    }
}

/// A position in text whose lines end in LF.
#[derive(Clone, Debug)]
pub(super) struct Splitter<'a> {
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
    pub fn read_row(&mut self, grid: &mut Grid) -> Result<()> {
        let line = self.line;
        loop {
            self.skip_padding();
            let is_over = self.rest.is_empty() || self.rest.starts_with('\n');
            if self.dialect.separator.is_none() && (is_over || self.rest.starts_with("# ")) {
                break;
            }
            grid.push(&self.read_cell()?)?;
            if let Some(separator) = self.dialect.separator {
                let Some(rest) = self.rest.strip_prefix(char::from(separator)) else { break };
                self.rest = rest;
            }
        }
        self.skip_line();
        grid.end_row(line)
    }

    pub fn skip_padding(&mut self) {
        let separator = self.dialect.separator.map(char::from);
        self.rest = self.rest.trim_start_matches(|letter: char| {
            letter.is_whitespace() && letter != '\n' && Some(letter) != separator
        });
    }

    pub fn read_cell(&mut self) -> Result<Cow<'a, str>> {
        match self.rest.as_bytes().first() {
            Some(b'"') => self.read_quoted(b'"'),
            Some(b'\'') if self.dialect.arff_quotes => self.read_quoted(b'\''),
            _ => Ok(self.read_bare().into()),
        }
    }

    fn read_bare(&mut self) -> &'a str {
        let end = match self.dialect.separator {
            Some(separator) => self.rest.bytes().position(|it| it == separator || it == b'\n'),
            None => self.rest.find(char::is_whitespace),
        };
        let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        cell
    }

    fn read_quoted(&mut self, quote: u8) -> Result<Cow<'a, str>> {
        let unclosed =
            |line| Problem::at_line(line, "a quote opens and is not closed; close or delete it");
        let body = &self.rest[1..];
        let bytes = body.as_bytes();
        let mut end = 0;
        loop {
            match *bytes.get(end).ok_or_else(|| unclosed(self.line))? {
                b'\\' if self.dialect.arff_quotes => end += 2,
                byte if byte != quote => end += 1,
                _ if bytes.get(end + 1) == Some(&quote) => end += 2,
                _ => break,
            }
        }
        let (cell, after) = (&body[..end], &body[end + 1..]);
        let breaks = cell.bytes().filter(|&byte| byte == b'\n').count();
        let trailing = after.split(|letter| self.dialect.ends_cell(letter)).next().unwrap_or("");
        if breaks > 0 && !trailing.trim().is_empty() {
            // The quote that seemed to close it opens a cell of a later row.
            return Err(unclosed(self.line));
        }
        self.line += breaks as u32;
        self.rest = &after[trailing.len()..];
        let quote = char::from(quote);
        if !cell.contains(quote) && trailing.is_empty() {
            return Ok(cell.into());
        }
        let escape = if self.dialect.arff_quotes { '\\' } else { quote };
        Ok((cell.replace(&format!("{escape}{quote}"), &quote.to_string()) + trailing).into())
    }
}
