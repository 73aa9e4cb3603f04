//! The user's table: rows of text cells, and what the cells and the columns' names say. Every
//! format is read into one, and points keep it, so that any column can be used later.

pub(crate) mod angle;
mod column;
pub(crate) mod date;
mod geometry;
mod grid;
mod lookup;
pub(crate) mod names;
pub(crate) mod number;
mod problem;
mod profile;
mod reading;
mod rows;

pub(crate) use column::{Column, ColumnKind};
pub(crate) use geometry::{GeometryColumns, PathKind, ShapePath};
pub(crate) use grid::{
    MAX_COLUMNS, MAX_PREAMBLE_ROWS, Row, TextGrid, report_progress, too_many_columns,
};
pub(crate) use names::Name;
pub(crate) use number::{is_missing, is_number};
pub(crate) use problem::{Problem, ReadError, Result, listed, quoted};
pub(crate) use profile::{Profile, Variation};
pub(crate) use reading::Reading;
pub(crate) use rows::{Table, TableKind};
