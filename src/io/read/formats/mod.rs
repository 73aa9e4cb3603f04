//! Tells the formats apart by content, and turns each into a table.

mod archive;
mod arff;
mod delimited;
mod geojson;
mod json;
mod json_scanner;
mod ods;
mod records;
mod separator;
mod splitter;
mod tsplib;
mod workbook;
mod xlsx;

use super::decode::{decode, unify_line_ends};
use super::{Input, Problem, Result, Table, source};
use crate::job::Job;
use archive::Contents;

/// Browsers and mail programs sometimes pack a packed file again.
const MAX_ARCHIVE_DEPTH: usize = 3;

pub(super) fn read(name: &str, mut bytes: Vec<u8>, job: &Job) -> Result<Input> {
    for _ in 0..=MAX_ARCHIVE_DEPTH {
        bytes = match bytes.as_slice() {
            [0x1f, 0x8b, ..] => source::gunzip(&bytes, job)?,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => match archive::read(&bytes, job)? {
                Contents::Workbook(table) => return Ok(Input::Table(*table)),
                Contents::File(inner) => inner,
            },
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err(Problem::invalid(
                    "is an old Excel file or has a password; save it as xlsx or CSV, without one",
                ));
            }
            _ => return read_unpacked(name, bytes, job),
        };
    }
    Err(Problem::invalid(format!(
        "is past the limit of {MAX_ARCHIVE_DEPTH} archives inside each other"
    )))
}

fn read_unpacked(name: &str, bytes: Vec<u8>, job: &Job) -> Result<Input> {
    let (text, notice) = decode(bytes)?;
    if is_scene(&text) || name.to_lowercase().trim_end_matches(".gz").ends_with(".ron") {
        return Ok(Input::Scene(text));
    }
    let mut table = read_text(text, job)?;
    table.notices.splice(..0, notice);
    Ok(Input::Table(table))
}

pub(super) fn read_text(text: String, job: &Job) -> Result<Table> {
    let text = unify_line_ends(text);
    if json::is_json(&text) {
        json::read(&text, job)
    } else if arff::is_arff(&text) {
        arff::read(&text, job)
    } else if tsplib::is_tsplib(&text) {
        tsplib::read(&text, job)
    } else if is_markup(&text) {
        Err(Problem::invalid(
            "is XML or a web page, which cannot be read; export it as CSV or GeoJSON",
        ))
    } else {
        delimited::read(&text, job)
    }
}

fn is_markup(text: &str) -> bool {
    // As long as the longest opening below.
    let start: String = text.trim_start().chars().take(9).collect();
    ["<?xml", "<!doctype", "<html", "<kml", "<gpx", "<svg", "<table"]
        .iter()
        .any(|opening| start.to_lowercase().starts_with(opening))
}

fn is_scene(mut text: &str) -> bool {
    loop {
        text = text.trim_start();
        let preambles = [("//", "\n"), ("/*", "*/"), ("#![", "]")];
        let Some((_, closing)) = preambles.iter().find(|pair| text.starts_with(pair.0)) else {
            return text
                .strip_prefix("Scene")
                .is_some_and(|rest| rest.trim_start().starts_with('('));
        };
        text = text.split_once(closing).map_or("", |(_, rest)| rest);
    }
}
