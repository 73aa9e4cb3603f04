//! Gets a file's bytes, within the size limit.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, Write};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::job::Job;
use crate::limits::MAX_FILE_BYTES;
use crate::table::{Problem, Result};

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub(crate) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

pub(super) fn read(path: &Path, job: &Job) -> Result<Vec<u8>> {
    job.set_progress(0.0);
    let mut bytes = Vec::new();
    if is_standard_input(path) {
        copy(io::stdin().lock(), &mut bytes, job)?;
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_FILE_BYTES {
            return Err(Problem::TooLarge);
        }
        bytes.reserve_exact(size as usize);
        copy(file, &mut bytes, job)?;
    }
    Ok(bytes)
}

/// The file of the same name with another extension, in either letter case.
pub(super) fn read_sibling(path: &Path, extension: &str, job: &Job) -> Result<Option<Vec<u8>>> {
    let paths = [extension.to_owned(), extension.to_uppercase()].map(|it| path.with_extension(it));
    let found = paths.into_iter().find(|sibling| !is_standard_input(path) && sibling.is_file());
    let read =
        |path: &Path| read(path, job).map_err(|it| it.within("file", &path.display().to_string()));
    found.as_deref().map(read).transpose()
}

pub(super) fn gunzip(packed: &[u8], job: &Job) -> Result<Vec<u8>> {
    // Measuring first lets a file that unpacks past the limit be refused without being held.
    let size = unpack(MultiGzDecoder::new(packed), &mut io::sink(), job)?;
    let mut bytes = Vec::with_capacity(size as usize);
    unpack(MultiGzDecoder::new(packed), &mut bytes, job)?;
    Ok(bytes)
}

/// Drains a decompressor and returns the size. Its input is in memory, so a failure means damage.
pub(super) fn unpack(from: impl Read, to: &mut impl Write, job: &Job) -> Result<u64> {
    copy(from, to, job).map_err(|problem| match problem {
        Problem::Io(cause) => Problem::damaged(cause),
        other => other,
    })
}

fn copy(mut from: impl Read, to: &mut impl Write, job: &Job) -> Result<u64> {
    // Large enough to make system calls cheap, and small enough to cancel promptly.
    let mut buffer = vec![0; 1 << 16];
    let mut total = 0;
    loop {
        job.check()?;
        let count = match from.read(&mut buffer) {
            Ok(0) => return Ok(total),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            other => other?,
        };
        total += count as u64;
        if total > MAX_FILE_BYTES {
            return Err(Problem::TooLarge);
        }
        to.write_all(&buffer[..count])?;
    }
}

/// Bytes for another crate's parser, which fail once the job is cancelled, and so stop it.
pub(super) struct Cancellable<'a> {
    bytes: Cursor<&'a [u8]>,
    job: &'a Job,
}

pub(super) fn cancellable<'a>(bytes: &'a [u8], job: &'a Job) -> BufReader<Cancellable<'a>> {
    BufReader::new(Cancellable { bytes: Cursor::new(bytes), job })
}

impl Read for Cancellable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.job.check().map_err(io::Error::other)?;
        self.bytes.read(buffer)
    }
}

impl Seek for Cancellable<'_> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}
