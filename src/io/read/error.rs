//! Why a file cannot be read, and the wording that errors and notices share.

use crate::job::Cancelled;
use crate::limits::{MAX_FILE_BYTES, MAX_POINTS};

/// A cell and another library's message are cut to these lengths, so that an error stays short.
const MAX_QUOTED_CHARS: usize = 40;
const MAX_CAUSE_CHARS: usize = 200;
/// Enough line numbers to find the pattern among skipped rows.
const MAX_LISTED_ROWS: usize = 5;

/// A file could not be read. The message names the file, the place in it and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {problem}")]
pub(crate) struct ReadError {
    file: String,
    problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
    #[error("is damaged or cut short ({0}); save or download it again")]
    Damaged(String),
    #[error("is past the limit of {} GiB a file, after unpacking", MAX_FILE_BYTES >> 30)]
    TooLarge,
    #[error("is past the limit of {} points", grouped(MAX_POINTS))]
    TooManyPoints,
    #[error("{0}")]
    Invalid(String),
}

impl Problem {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub fn at_line(line: u32, message: impl std::fmt::Display) -> Self {
        Self::Invalid(format!("line {line}: {message}"))
    }

    pub fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(printable(&cause.to_string(), MAX_CAUSE_CHARS))
    }

    pub fn in_file(self, file: &str) -> ReadError {
        ReadError { file: file.to_owned(), problem: self }
    }
}

/// Text from a file, made safe and short enough for a terminal.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", printable(text, MAX_QUOTED_CHARS))
}

fn printable(text: &str, longest: usize) -> String {
    let mut shown = String::new();
    for (index, letter) in text.chars().enumerate() {
        if index == longest {
            shown.push('…');
            break;
        } else if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// A count with thousands commas.
pub(super) fn grouped(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Counts skipped rows and remembers where the first few were.
#[derive(Debug, Default)]
pub(super) struct Skipped {
    count: usize,
    first: Vec<u32>,
}

impl Skipped {
    pub fn add(&mut self, number: u32) {
        self.count += 1;
        if self.first.len() < MAX_LISTED_ROWS {
            self.first.push(number);
        }
    }

    /// For example "skipped 2 rows with a missing coordinate (lines 4, 9)".
    pub fn notice(&self, reason: &str, unit: &str) -> Option<String> {
        let plural = if self.count == 1 { "" } else { "s" };
        let numbers: Vec<String> = self.first.iter().map(u32::to_string).collect();
        let more = if self.count > self.first.len() { ", …" } else { "" };
        (self.count > 0).then(|| {
            let (count, numbers) = (grouped(self.count), numbers.join(", "));
            format!("skipped {count} row{plural} {reason} ({unit}{plural} {numbers}{more})")
        })
    }
}
