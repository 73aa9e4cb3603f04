//! Tells the formats apart by content, and turns each into a table.

pub(super) mod archive;
mod arff;
mod code_page;
pub(super) mod dbase;
mod delimited;
pub(super) mod folder;
pub(super) mod geojson;
pub(super) mod geopackage;
mod gpx;
mod json;
pub(super) mod json_scanner;
mod kml;
mod npy;
mod npz;
mod ods;
pub(super) mod panics;
mod parquet;
mod records;
mod separator;
pub(super) mod shapefile;
mod tsplib;
mod unsupported;
mod wide;
mod workbook;
mod xls;
mod xlsx;
mod xml;

use super::bytes;
use super::decode::{decode, unify_line_ends};
use super::request::{Input, Request};
use crate::table::{Problem, Result, Table};

pub(super) fn read(bytes: Vec<u8>, request: Request) -> Result<Input> {
    let job = request.job;
    let table = match bytes.as_slice() {
        [0x1f, 0x8b, ..] => {
            let request = request.unpacked()?;
            let inner = bytes::gunzip(&bytes, job)?;
            request.count_bytes(inner.len())?;
            drop(bytes);
            return read(inner, request);
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return archive::read(&bytes, request),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => panics::as_damage(|| xls::read(&bytes, request))?,
        [0, 0, 0x27, 0x0a, ..] => panics::as_damage(|| shapefile::read(&bytes, request))?,
        _ if npy::is_array(&bytes) => panics::as_damage(|| npy::read(&bytes, request))?,
        _ if parquet::is_parquet(&bytes) => panics::as_damage(|| parquet::read(bytes, request))?,
        _ if bytes.starts_with(b"SQLite format 3\0") => geopackage::read(bytes, request)?,
        _ if dbase::is_dbase(&bytes) => panics::as_damage(|| dbase::read_alone(&bytes, request))?,
        _ => {
            unsupported::refuse_known(&bytes)?;
            let is_broken_zip = unsupported::ends_as_zip(&bytes);
            let (text, notice) = decode(bytes).map_err(|problem| match problem {
                Problem::NotText => {
                    unsupported::explain_binary(&request.extension(), is_broken_zip)
                }
                other => other,
            })?;
            job.check()?;
            if is_scene(&text) || request.extension() == "ron" {
                return Ok(Input::Scene(text));
            }
            let mut table = read_text(text, request)?;
            table.notices.splice(..0, notice);
            table
        }
    };
    Ok(Input::Table(Box::new(table.with_geometry(job)?)))
}

fn read_text(text: String, request: Request) -> Result<Table> {
    let text = unify_line_ends(text);
    if json::is_json(&text) {
        json::read(&text, request)
    } else if arff::is_arff(&text) {
        arff::read(&text, request.job)
    } else if tsplib::is_tsplib(&text) {
        tsplib::read(&text, request.job)
    } else if xml::is_markup(&text) {
        match xml::root_name(&text)?.as_str() {
            "kml" | "Document" | "Folder" | "Placemark" => kml::read(&text, request.job),
            "gpx" => gpx::read(&text, request),
            other => Err(unsupported::explain_markup(other)),
        }
    } else {
        unsupported::refuse_known_text(&text)?;
        delimited::read(&text, request)
    }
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
