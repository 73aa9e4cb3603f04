//! Tests that go from a file's bytes to its points.

mod binary_formats;
mod cases;
mod columns;
mod geometry;
mod json;
mod limits;
mod mutation;
mod outliers;
mod resaved;
mod tables;
mod text_formats;
mod values;
mod workbooks;

use std::io::{Cursor, Write};

use flate2::{Compression, write::GzEncoder};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::*;

const POINTS: [[f64; 2]; 3] = [[1.5, -2.25], [1234.5, 4.0], [-0.125, 6.75]];
const CLEAN: &str = "name,x,y\nZürich,1.5,-2.25\nSão Paulo,1234.5,4\nBesançon,-0.125,6.75\n";

fn folder(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/io/read/tests").join(name)
}

fn try_input(bytes: impl AsRef<[u8]>, table: Option<&str>, job: &Job) -> Result<Input, ReadError> {
    from_bytes("sample", bytes.as_ref().to_vec(), table, &|_| Ok(None), job)
}

fn try_named_table(bytes: impl AsRef<[u8]>, name: Option<&str>) -> Result<Table, ReadError> {
    match try_input(bytes, name, &Job::default())? {
        Input::Table(table) => Ok(*table),
        Input::Scene(text) => panic!("read as a scene: {text}"),
    }
}

fn try_table(bytes: impl AsRef<[u8]>) -> Result<Table, ReadError> {
    try_named_table(bytes, None)
}

fn load_from(bytes: impl AsRef<[u8]>, table: &str) -> Result<Loaded, ReadError> {
    try_named_table(bytes, Some(table))?.points(&Columns::default(), &Job::default())
}

/// Equal but for the rounding of minutes and seconds.
#[track_caller]
fn assert_near(found: &[[f64; 2]], expected: &[[f64; 2]], context: &str) {
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    let is_near = found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() < 1e-12);
    assert!(is_near, "{found:?} is not {expected:?} in {context}");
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
