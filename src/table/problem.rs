//! Why a file cannot be read, and the wording that errors and notices share.

use crate::format::grouped;
use crate::job::{Cancelled, Job};
use crate::limits::{MAX_ARCHIVE_DEPTH, MAX_FILE_BYTES, MAX_POINTS};

/// A cell and another library's message are cut to these lengths, so that an error stays short.
const MAX_QUOTED_CHARS: usize = 40;
const MAX_CAUSE_CHARS: usize = 200;
/// About as many names as fit a few lines of a terminal.
const MAX_LISTED_NAMES: usize = 40;

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

/// A file could not be read. The message names the file, the place in it and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {problem}")]
pub(crate) struct ReadError {
    file: String,
    problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
    #[error("is damaged or cut short ({0}); save or download it again")]
    Damaged(String),
    #[error("is past the limit of {} GiB a file, after unpacking", MAX_FILE_BYTES >> 30)]
    TooLarge,
    #[error("is past the limit of {} points", grouped(MAX_POINTS as u64))]
    TooManyPoints,
    #[error("is past the limit of {} archives inside each other", MAX_ARCHIVE_DEPTH)]
    TooManyArchives,
    #[error(
        "is neither text nor a kind of file that can be read; save it as CSV, xlsx, ods or JSON"
    )]
    NotText,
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

    /// A parser that was stopped reports damage of its own.
    pub fn unless_cancelled(self, job: &Job) -> Self {
        job.check().map_or_else(Self::from, |()| self)
    }

    /// Says which sheet, layer or file of the input has the problem.
    pub fn within(self, noun: &str, name: &str) -> Self {
        Self::Invalid(format!("{noun} {}: {self}", quoted(name)))
    }

    /// Whether it would be pointless or too slow to try the input's other tables.
    pub fn ends_all_reading(&self) -> bool {
        matches!(
            self,
            Self::Cancelled(_) | Self::TooLarge | Self::TooManyPoints | Self::TooManyArchives
        )
    }

    pub fn in_file(self, file: &str) -> ReadError {
        ReadError { file: file.to_owned(), problem: self }
    }
}

/// Text from a file, made safe and short enough for a terminal.
pub(crate) fn quoted(text: &str) -> String {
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

/// Names in quotes, separated by commas.
pub(crate) fn listed(names: &[String]) -> String {
    let shown = names.iter().take(MAX_LISTED_NAMES);
    let shown: Vec<String> =
        shown.map(|name| format!("\"{}\"", printable(name, MAX_CAUSE_CHARS))).collect();
    shown.join(", ") + if names.len() > shown.len() { ", …" } else { "" }
}
