//! Walks JSON without building it. Numbers keep their text, so that the `NaN` that Python writes
//! and a number too large for a double reach the same checks as in any other format.

use std::borrow::Cow;

use crate::job::Job;
use crate::table::number::unambiguous;
use crate::table::{Problem, Result, quoted, report_progress};

/// Far deeper than any real file, and shallow enough for the stack.
const MAX_DEPTH: usize = 64;

/// A position in a document. Copy it to look ahead, or to come back later.
#[derive(Clone, Copy, Debug)]
pub(in crate::io::read) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    job: &'a Job,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, job: &'a Job) -> Self {
        Self { text, rest: text, depth: 0, job }
    }

    /// The next byte that is not space, a comment or a Markdown fence.
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            // A JSON text sequence starts each record with ASCII's record separator.
            self.rest =
                self.rest.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{1e}');
            let closing = match self.rest.as_bytes() {
                [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                other => return other.first().copied(),
            };
            self.rest = self.rest.split_once(closing).map_or("", |(_, rest)| rest);
        }
    }

    pub fn at_container(&mut self) -> bool {
        matches!(self.peek(), Some(b'[' | b'{'))
    }

    /// The first byte inside the coming array or object.
    pub fn peek_inside(mut self) -> Option<u8> {
        self.peek();
        self.rest = self.rest.get(1..)?;
        self.peek()
    }

    pub fn report_progress(&self) -> Result<()> {
        report_progress(self.job, self.text.len() - self.rest.len(), self.text.len())
    }

    /// Enters an array, whose items are then taken with [`Self::has_item`].
    pub fn open_array(&mut self) -> Result<()> {
        self.open(b'[')
    }

    /// Whether the array has another item, given how many were taken.
    pub fn has_item(&mut self, taken: usize) -> Result<bool> {
        self.has_more(taken, b']')
    }

    /// Visits an array's items. The visitor must consume each.
    pub fn items(&mut self, mut visit: impl FnMut(&mut Self, usize) -> Result<()>) -> Result<()> {
        self.open_array()?;
        let mut taken = 0;
        while self.has_item(taken)? {
            visit(self, taken)?;
            taken += 1;
        }
        Ok(())
    }

    /// Visits an object's members. The visitor must consume each value.
    pub fn members(&mut self, mut visit: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        self.open(b'{')?;
        let mut taken = 0;
        while self.has_more(taken, b'}')? {
            let key = self.string()?;
            self.expect(b':')?;
            visit(self, &key)?;
            taken += 1;
        }
        Ok(())
    }

    /// Any value as a cell's text. Null is empty, and an array or object is only hinted at.
    pub fn cell(&mut self) -> Result<Cow<'a, str>> {
        match self.peek() {
            Some(b'"') => self.string(),
            Some(b'[') => self.items(|item, _| item.skip()).map(|()| "[…]".into()),
            Some(b'{') => self.members(|value, _| value.skip()).map(|()| "{…}".into()),
            _ => self.word(),
        }
    }

    pub fn skip(&mut self) -> Result<()> {
        self.cell().map(drop)
    }

    pub fn problem(&self, message: impl std::fmt::Display) -> Problem {
        let before = &self.text[..self.text.len() - self.rest.len()];
        Problem::at_line(before.bytes().filter(|&byte| byte == b'\n').count() as u32 + 1, message)
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        match self.rest.lines().next() {
            Some(found) => self.problem(format!("JSON needs {wanted} here, not {}", quoted(found))),
            None => {
                self.problem(format!("the JSON ends where it needs {wanted}; it may be cut short"))
            }
        }
    }

    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        if found {
            self.rest = &self.rest[1..];
        }
        found
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.take(byte) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("'{}'", char::from(byte))))
        }
    }

    fn open(&mut self, bracket: u8) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.problem(format!("is past the limit of {MAX_DEPTH} levels of nesting")));
        }
        self.expect(bracket)
    }

    fn has_more(&mut self, taken: usize, closing: u8) -> Result<bool> {
        self.job.check()?;
        let is_separated = taken == 0 || self.take(b',');
        if self.take(closing) {
            self.depth -= 1;
            Ok(false)
        } else if is_separated {
            Ok(true)
        } else {
            Err(self.unexpected(&format!("',' or '{}'", char::from(closing))))
        }
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        if self.peek() != Some(b'"') {
            return Err(self.unexpected("a name in double quotes"));
        }
        let (mut end, mut has_escapes) = (1, false);
        loop {
            match self.rest.as_bytes().get(end) {
                Some(b'"') => break,
                Some(b'\\') => (end, has_escapes) = (end + 2, true),
                Some(b'\n') | None => return Err(self.problem("a JSON string is not closed")),
                Some(_) => end += 1,
            }
        }
        let (literal, rest) = self.rest.split_at(end + 1);
        let text = if has_escapes {
            let unescaped = serde_json::from_str::<String>(literal);
            unescaped.map_err(|_| self.unexpected("a string with valid escapes"))?.into()
        } else {
            literal[1..end].into()
        };
        self.rest = rest;
        Ok(text)
    }

    fn word(&mut self) -> Result<Cow<'a, str>> {
        let is_part =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        let (word, rest) = self.rest.split_at(self.rest.bytes().take_while(is_part).count());
        let cell = match word {
            "null" => "".into(),
            "true" | "false" => word.into(),
            _ if word.parse::<f64>().is_ok() => unambiguous(word),
            _ => return Err(self.unexpected("a value")),
        };
        self.rest = rest;
        Ok(cell)
    }
}

/// The values that become rows.
#[derive(Clone, Copy)]
pub(super) enum Rows<'a> {
    /// The items of this array.
    Items(Scanner<'a>),
    /// Every value from here to the end of the text.
    Sequence(Scanner<'a>),
}

impl<'a> Rows<'a> {
    /// Visits each with its number from 1.
    pub fn each(self, mut visit: impl FnMut(&mut Scanner<'a>, u32) -> Result<()>) -> Result<()> {
        let mut number = 0;
        let mut step = |value: &mut Scanner<'a>| {
            number += 1;
            value.report_progress()?;
            visit(value, number)
        };
        let (Self::Items(mut scanner) | Self::Sequence(mut scanner)) = self;
        if let Self::Items(_) = self {
            scanner.items(|item, _| step(item))?;
        } else {
            while scanner.peek().is_some() {
                step(&mut scanner)?;
            }
        }
        Ok(())
    }

    pub fn first(self) -> Result<Option<Scanner<'a>>> {
        match self {
            Self::Sequence(scanner) => Ok(Some(scanner)),
            Self::Items(mut scanner) => {
                scanner.open_array()?;
                Ok(scanner.has_item(0)?.then_some(scanner))
            }
        }
    }
}
