//! What a reader is asked for, and what it may use besides the file's own bytes.

use std::cell::Cell;

use crate::job::Job;
use crate::limits::{MAX_ARCHIVE_DEPTH, MAX_FILE_BYTES};
use crate::table::{Problem, Result, Table};

/// Room for a file of the largest size at each level of packing, and for its table.
const MAX_TOTAL_BYTES: u64 = (MAX_ARCHIVE_DEPTH as u64 + 2) * MAX_FILE_BYTES;

/// Reads the file of the same name with another extension, if there is one.
pub(super) type Siblings<'a> = &'a dyn Fn(&str) -> Result<Option<Vec<u8>>>;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub file_name: &'a str,
    /// The sheet, layer or file in an archive that the user asked for.
    pub table: Option<&'a str>,
    /// The columns that the user named, which are read even from a very wide file.
    pub columns: &'a [&'a str],
    /// How many files like this one make up the table.
    pub parts: usize,
    pub siblings: Siblings<'a>,
    pub job: &'a Job,
    /// How many archives this file is inside.
    pub depth: usize,
    /// Bytes unpacked so far, over all files and tables of the input.
    pub total_bytes: &'a Cell<u64>,
}

impl<'a> Request<'a> {
    pub fn new(
        file_name: &'a str,
        siblings: Siblings<'a>,
        job: &'a Job,
        total_bytes: &'a Cell<u64>,
    ) -> Self {
        Self {
            file_name,
            table: None,
            columns: &[],
            parts: 1,
            siblings,
            job,
            depth: 0,
            total_bytes,
        }
    }

    /// The request for a file inside this one.
    pub fn unpacked(self) -> Result<Self> {
        if self.depth == MAX_ARCHIVE_DEPTH {
            return Err(Problem::TooManyArchives);
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    /// Keeps many parts that are each within the limit from adding up to hours of work.
    pub fn count_bytes(&self, bytes: usize) -> Result<()> {
        self.total_bytes.set(self.total_bytes.get() + bytes as u64);
        if self.total_bytes.get() > MAX_TOTAL_BYTES { Err(Problem::TooLarge) } else { Ok(()) }
    }

    /// The file's extension in lower case, ignoring a final `.gz`.
    pub fn extension(&self) -> String {
        extension_of(self.file_name.to_lowercase().trim_end_matches(".gz"))
    }
}

pub(super) fn extension_of(name: &str) -> String {
    let base = name.rsplit('/').next().unwrap_or(name);
    base.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// What a file holds.
#[derive(Debug)]
pub(crate) enum Input {
    /// The decoded text of a RON scene.
    Scene(String),
    Table(Box<Table>),
}
