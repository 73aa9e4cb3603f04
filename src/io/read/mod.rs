//! Reads point files as people have them. `docs/reading.md` gives the rules.
//!
//! [`open`] unpacks and decodes a file, and one of the `formats` turns it into a [`Table`] of text
//! cells, in which any geometry has columns of its own. [`Table::points`] then chooses the columns
//! and checks every number, so all formats share the same rules and messages.

mod angle;
mod axis_pairs;
mod backdrop;
mod choose;
mod crs;
mod decode;
mod degrees;
mod error;
mod extract;
mod formats;
mod geometry;
mod grid;
mod guess;
mod layout;
mod lookup;
mod names;
mod number;
mod number_column;
mod outliers;
mod picker;
mod profile;
mod reassign;
mod request;
mod skipped;
mod source;
mod table;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

use crate::job::Job;
use crate::scene::{Crs, Dataset, Source};
pub(crate) use backdrop::{is_image, open_backdrop, restore_backdrop};
pub(crate) use choose::ColumnRoles;
use error::Problem;
pub(crate) use error::ReadError;
pub(crate) use reassign::{take_groups_from, with_label_column, with_weight_column};
use request::{Request, Siblings};
pub(crate) use skipped::SkippedRow;
pub(crate) use source::is_standard_input;
pub(crate) use table::Table;

type Result<T, E = Problem> = std::result::Result<T, E>;

/// What a file holds.
#[derive(Debug)]
pub(crate) enum Input {
    /// The decoded text of a RON scene.
    Scene(String),
    Table(Box<Table>),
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

/// Points within the limits, in the order of the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Loaded {
    pub xy: Vec<[f64; 2]>,
    pub z: Option<Vec<f64>>,
    pub weights: Option<Vec<f64>>,
    pub labels: Option<Vec<String>>,
    /// For each point, the index of its row in the table.
    pub rows: Vec<u32>,
    pub roles: ColumnRoles,
    pub axis_names: [String; 2],
    /// x is a longitude and y a latitude, in degrees.
    pub geographic: bool,
    /// Nothing says so, but the values look like that.
    pub look_like_degrees: bool,
    pub crs: Option<Crs>,
    /// The points at 0,0 or far from the rest, in increasing order.
    pub strays: Vec<usize>,
    /// The first few rows for each reason.
    pub skipped: Vec<SkippedRow>,
    /// What was chosen, guessed or skipped.
    pub notices: Vec<String>,
}

impl Loaded {
    /// The points that were read, and the reader's notices.
    pub fn into_dataset(self) -> (Dataset, Vec<String>) {
        let Self { xy, z, weights, labels, axis_names, geographic, crs, notices, .. } = self;
        let labels = labels.map(Arc::new);
        let is_on_sky = geographic && names::Name::new(&axis_names[0]).suggests_sky_longitude();
        let crs = crs.or_else(|| is_on_sky.then(Crs::sky));
        (
            Dataset {
                xy,
                z,
                weights,
                labels,
                categories: None,
                axis_names,
                geographic,
                crs,
                source: None,
            },
            notices,
        )
    }

    /// The same, with each point tied to its row of the table that it was read from.
    pub fn into_dataset_from(mut self, table: Arc<Table>) -> (Dataset, Vec<String>) {
        let ColumnRoles { axes, weight, label, .. } = self.roles.clone();
        let rows = Arc::new(std::mem::take(&mut self.rows));
        let source = Source { table, rows, deleted: Arc::default(), axes, weight, label };
        let (points, notices) = self.into_dataset();
        (Dataset { source: (!source.axes.is_empty()).then_some(source), ..points }, notices)
    }

    /// Advice for a user who has left the scale to the program.
    pub fn scale_advice(&self) -> Option<&'static str> {
        self.look_like_degrees.then_some(
            "x and y look like degrees of longitude and latitude; if they are, use --scale geographic",
        )
    }
}

/// What messages call an input.
pub(crate) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`. A file with no rows opens; [`Table::points`] refuses it.
/// `table` names a sheet, a layer or a file in an archive, or gives its number from 1.
pub(crate) fn open(path: &Path, table: Option<&str>, job: &Job) -> Result<Input, ReadError> {
    let name = name_of(path);
    let bytes = source::read(path, job).map_err(|problem| problem.in_file(&name))?;
    let siblings = |extension: &str| source::read_sibling(path, extension, job);
    from_bytes(&name, bytes, table, &siblings, job)
}

/// Reads rows pasted from a spreadsheet, or any other text form. No rows give no points.
pub(crate) fn from_text(name: &str, text: &str) -> Result<Table, ReadError> {
    match from_bytes(name, text.into(), None, &|_| Ok(None), &Job::default())? {
        Input::Table(mut table) => {
            table.may_be_empty = true;
            Ok(*table)
        }
        Input::Scene(_) => Err(Problem::invalid("is a scene; save it and open it").in_file(name)),
    }
}

fn from_bytes(
    file_name: &str,
    bytes: Vec<u8>,
    table: Option<&str>,
    siblings: Siblings,
    job: &Job,
) -> Result<Input, ReadError> {
    let request = Request { file_name, table, siblings, job, depth: 0, total_bytes: &Cell::new(0) };
    let mut input =
        formats::read(bytes, request).map_err(|it| it.unless_cancelled(job).in_file(file_name))?;
    if let Input::Table(found) = &mut input {
        if table.is_some() && found.name.is_none() {
            return Err(Problem::invalid("has only one table; drop --table").in_file(file_name));
        }
        found.file = file_name.to_owned();
    }
    job.set_progress(1.0);
    Ok(input)
}
