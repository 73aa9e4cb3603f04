//! Reads point files as people have them. `docs/formats.md` gives the rules.
//!
//! [`open`] unpacks and decodes a file, and one of the `formats` turns it into a [`Table`] of text
//! cells. [`Table::points`] then chooses the columns and checks every number, so all formats share
//! the same rules and messages.

mod choose;
mod decode;
mod error;
mod extract;
mod formats;
mod grid;
mod layout;
mod lookup;
mod names;
mod number;
mod number_column;
mod profile;
mod source;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::job::Job;
use error::Problem;
pub(crate) use error::ReadError;
pub(crate) use source::is_standard_input;
pub(crate) use table::Table;

/// What a file holds.
#[derive(Debug)]
pub(crate) enum Input {
    /// The decoded text of a RON scene.
    Scene(String),
    Table(Table),
}

/// The columns asked for, each by name or by number from 1. `None` leaves it to the reader.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Columns {
    pub x: Option<String>,
    pub y: Option<String>,
    /// Only this makes a file three-dimensional.
    pub z: Option<String>,
    /// By default the column named weight, if there is one. The word `none` switches that off.
    pub weight: Option<String>,
}

/// The top of a table, with the columns (from 0) that would be chosen.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preview {
    /// A column with no name is called `column 3`, which [`Columns`] accepts too.
    pub headers: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub x: Option<usize>,
    pub y: Option<usize>,
    pub weight: Option<usize>,
    /// There is nothing to ask the user.
    pub is_certain: bool,
}

/// Points within the limits, in the order of the file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loaded {
    pub xy: Vec<[f64; 2]>,
    pub z: Option<Vec<f64>>,
    pub weights: Option<Vec<f64>>,
    pub labels: Option<Vec<String>>,
    pub axis_names: [String; 2],
    /// x is a longitude and y a latitude, in degrees.
    pub geographic: bool,
    /// What was chosen, guessed or skipped.
    pub notices: Vec<String>,
}

/// What messages call an input.
pub(crate) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`. A file with no rows opens; [`Table::points`] refuses it.
pub(crate) fn open(path: &Path, job: &Job) -> Result<Input, ReadError> {
    let name = name_of(path);
    let bytes = source::read(path, job).map_err(|problem| problem.in_file(&name))?;
    from_bytes(&name, bytes, job)
}

/// Reads rows pasted from a spreadsheet, or any other text form. No rows give no points.
pub(crate) fn from_text(name: &str, text: &str) -> Result<Table, ReadError> {
    let text = text.trim_start_matches('\u{feff}').to_owned();
    let mut table =
        formats::read_text(text, &Job::default()).map_err(|problem| problem.in_file(name))?;
    table.file = name.to_owned();
    table.may_be_empty = true;
    Ok(table)
}

fn from_bytes(name: &str, bytes: Vec<u8>, job: &Job) -> Result<Input, ReadError> {
    let mut input = formats::read(name, bytes, job).map_err(|problem| problem.in_file(name))?;
    if let Input::Table(table) = &mut input {
        table.file = name.to_owned();
    }
    job.set_progress(1.0);
    Ok(input)
}

type Result<T, E = Problem> = std::result::Result<T, E>;

impl Loaded {
    /// The points that were read, and the reader's notices.
    pub fn into_dataset(self) -> (crate::scene::Dataset, Vec<String>) {
        let Self { xy, z, weights, labels, axis_names, geographic, notices } = self;
        let labels = labels.map(std::sync::Arc::new);
        (crate::scene::Dataset { xy, z, weights, labels, axis_names, geographic }, notices)
    }
}
