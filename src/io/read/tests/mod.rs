//! Tests that go from a file's bytes to its points.

mod columns;
mod json;
mod limits;
mod mutation;
mod resaved;
mod text_formats;
mod values;
mod workbooks;

use std::io::{Cursor, Write};

use flate2::{Compression, write::GzEncoder};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::*;

const POINTS: [[f64; 2]; 3] = [[1.5, -2.25], [1234.5, 4.0], [-0.125, 6.75]];
const CLEAN: &str = "name,x,y\nZürich,1.5,-2.25\nSão Paulo,1234.5,4\nBesançon,-0.125,6.75\n";

fn try_table(bytes: impl AsRef<[u8]>) -> Result<Table, ReadError> {
    match from_bytes("sample", bytes.as_ref().to_vec(), &Job::default())? {
        Input::Table(table) => Ok(table),
        Input::Scene(text) => panic!("read as a scene: {text}"),
    }
}

fn try_load(bytes: impl AsRef<[u8]>, columns: &Columns) -> Result<Loaded, ReadError> {
    try_table(bytes)?.points(columns, &Job::default())
}

#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Loaded {
    match try_load(&bytes, &Columns::default()) {
        Ok(loaded) => loaded,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, parts: &[&str]) {
    assert_says(try_load(bytes, &Columns::default()), parts);
}

#[track_caller]
fn assert_says(result: Result<Loaded, ReadError>, parts: &[&str]) {
    let message = result.expect_err("it should be refused").to_string();
    assert!(message.starts_with("sample: "), "{message}");
    assert!(parts.iter().all(|part| message.contains(part)), "{message} lacks one of {parts:?}");
}

#[track_caller]
fn assert_notice(loaded: &Loaded, part: &str) {
    assert!(loaded.notices.iter().any(|notice| notice.contains(part)), "{:?}", loaded.notices);
}

fn weighted_by(column: &str) -> Columns {
    Columns { weight: Some(column.into()), ..Columns::default() }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zipped(members: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
