//! Reads point files as people have them. `docs/reading.md` gives the rules.
//!
//! [`open`] unpacks and decodes a file, and one of the `formats` turns it into a [`Table`] of text
//! cells, in which any geometry has columns of its own. [`Table::points`] then chooses the columns
//! by the `rules` and checks every number, so all formats share the same rules and messages.

mod backdrop;
mod bytes;
mod choose;
mod decode;
mod degrees;
mod extract;
mod formats;
mod geometry;
mod layout;
mod links;
mod loaded;
mod no_data;
mod number_column;
mod picker;
mod points;
mod programs;
mod reassign;
mod request;
mod rules;
mod skipped;
mod splitter;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::path::Path;

use crate::job::Job;
use crate::table::{Problem, Result};
pub(crate) use crate::table::{ReadError, Table};
pub(crate) use backdrop::is_only_backdrop;
pub(crate) use bytes::{is_standard_input, name_of};
pub(crate) use choose::{ColumnRoles, Columns};
pub(crate) use degrees::points_look_like_degrees;
pub(crate) use links::{link_file, open_places, restore_link};
pub(crate) use loaded::Loaded;
pub(crate) use reassign::{take_groups_from, with_label_column, with_weight_column};
pub(crate) use request::Input;
use request::{Request, Siblings};
pub(crate) use skipped::SkippedRow;

/// Reads a file, or standard input for `-`. A file with no rows opens; [`Table::points`] refuses it.
/// `table` names a sheet, a layer or a file in an archive, or gives its number from 1.
pub(crate) fn open(path: &Path, table: Option<&str>, job: &Job) -> Result<Input, ReadError> {
    open_with_columns(path, table, &[], job)
}

/// The same, for a caller that will ask for these columns. Of a very wide file, not all are read.
pub(crate) fn open_with_columns(
    path: &Path,
    table: Option<&str>,
    columns: &[&str],
    job: &Job,
) -> Result<Input, ReadError> {
    let (name, total_bytes) = (name_of(path), Cell::new(0));
    let siblings = |extension: &str| bytes::read_sibling(path, extension, job);
    let request = Request { table, columns, ..Request::new(&name, &siblings, job, &total_bytes) };
    let input = if path.is_dir() {
        formats::folder::read(path, request)
    } else {
        bytes::read(path, job).and_then(|bytes| formats::read(bytes, request))
    };
    finish(input, request)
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
    let total_bytes = Cell::new(0);
    let request = Request { table, ..Request::new(file_name, siblings, job, &total_bytes) };
    finish(formats::read(bytes, request), request)
}

fn finish(input: Result<Input>, request: Request) -> Result<Input, ReadError> {
    let Request { file_name, table, job, .. } = request;
    let mut input = input.map_err(|it| it.unless_cancelled(job).in_file(file_name))?;
    if let Input::Table(found) = &mut input {
        if table.is_some() && found.name.is_none() {
            return Err(Problem::invalid("has only one table; drop --table").in_file(file_name));
        }
        found.file = file_name.to_owned();
    }
    job.set_progress(1.0);
    Ok(input)
}
