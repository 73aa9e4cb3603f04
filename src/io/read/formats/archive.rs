//! Zip archives: an xlsx or ods workbook, or one zipped file.

use std::io::{self, BufReader, Cursor};

use zip::ZipArchive;

use super::{ods, xlsx};
use crate::io::read::source::unpack;
use crate::io::read::{Problem, Result, Table};
use crate::job::Job;
use crate::limits::MAX_FILE_BYTES;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) enum Contents {
    Workbook(Box<Table>),
    File(Vec<u8>),
}

pub(super) fn read(bytes: &[u8], job: &Job) -> Result<Contents> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Problem::damaged)?;
    let names = check_members(&mut archive, job)?;
    let position = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    if position("xl/workbook.xml").is_some() {
        return Ok(Contents::Workbook(Box::new(xlsx::read(bytes, job)?)));
    }
    if let Some(index) = position("content.xml") {
        let content = archive.by_index(index).map_err(Problem::damaged)?;
        let size = content.size();
        return Ok(Contents::Workbook(Box::new(ods::read(BufReader::new(content), size, job)?)));
    }
    let is_file = |name: &str| !name.ends_with('/') && !name.starts_with("__MACOSX/");
    let files: Vec<usize> = (0..names.len()).filter(|&index| is_file(&names[index])).collect();
    let [only] = files[..] else {
        return Err(Problem::invalid(format!(
            "is a zip archive of {} files, and no xlsx or ods workbook; unpack it and open one",
            files.len()
        )));
    };
    let mut inner = Vec::new();
    unpack(archive.by_index(only).map_err(Problem::damaged)?, &mut inner, job)?;
    Ok(Contents::File(inner))
}

/// Checks the sizes and checksums of the members without holding any, and returns their names.
fn check_members(archive: &mut Archive, job: &Job) -> Result<Vec<String>> {
    if archive.decompressed_size().is_some_and(|declared| declared > MAX_FILE_BYTES.into()) {
        return Err(Problem::TooLarge);
    }
    // The declared sizes may be false.
    let (mut total, mut names) = (0, Vec::new());
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|cause| {
            Problem::invalid(format!(
                "cannot be unpacked ({cause}); unpack it with another program"
            ))
        })?;
        names.push(String::from_utf8_lossy(member.name_raw()).replace('\\', "/"));
        total += unpack(member, &mut io::sink(), job)?;
        if total > MAX_FILE_BYTES {
            return Err(Problem::TooLarge);
        }
    }
    Ok(names)
}
