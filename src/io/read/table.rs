//! A file's rows as text, from which points can be taken with any choice of columns.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::choose::{ColumnRoles, Purpose, choose};
use super::error::quoted;
use super::extract::extract;
use super::geometry::Geometry;
use super::grid::{Grid, Row};
use super::number::is_number;
use super::profile::{Profile, profile};
use super::{Columns, Loaded, Problem, ReadError, Result, axis_pairs};
use crate::job::Job;
use crate::limits::MAX_POINTS;
use crate::scene::SourceTable;

/// The kind of file behind a table, as far as the rules for its rows differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TableKind {
    /// Text with this separator between cells.
    Separated(u8),
    /// Text with runs of spaces between cells, so that an empty cell leaves no trace.
    Spaced,
    Sheet,
    Json,
    /// Geometries with attributes.
    Features,
    /// The rows of a database or an array.
    Records,
}

impl TableKind {
    /// What the numbers of rows count.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Separated(_) | Self::Spaced => "line",
            Self::Sheet | Self::Records => "row",
            Self::Json => "record",
            Self::Features => "feature",
        }
    }

    /// In text a stray separator shifts cells into other columns.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Separated(_) | Self::Spaced)
    }

    /// Columns have types, so one column's decimal comma says nothing of another's.
    pub fn is_typed(self) -> bool {
        matches!(self, Self::Features | Self::Records)
    }
}

/// How sure it is that a table holds points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    NoRows,
    NoCoordinates,
    /// It has two columns of numbers.
    Guess,
    /// It has a geometry, or columns named as axes.
    Known,
}

/// The rows of a point file.
#[derive(Debug)]
pub(crate) struct Table {
    grid: Arc<Grid>,
    data: Range<usize>,
    profiles: OnceLock<Vec<Profile>>,
    /// One for each column, and empty where it has no name.
    pub(super) headers: Vec<String>,
    pub(super) kind: TableKind,
    pub(super) geometry: Option<Geometry>,
    /// Columns that the file declares not to be quantities, whatever they look like.
    pub(super) categories: Vec<usize>,
    /// The column that the format itself gives as the weight.
    pub(super) weight: Option<usize>,
    pub(super) notices: Vec<String>,
    pub(super) file: String,
    /// Goes between the file's name and an error, to say which of its tables is meant.
    pub(super) context: String,
    pub(super) may_be_empty: bool,
    /// The sheet, layer or file in an archive, if the format can hold several.
    pub name: Option<String>,
    /// The names of all of them.
    pub all_names: Vec<String>,
    /// Another of them holds points too.
    pub(super) has_rivals: bool,
    /// Why the user must choose among them before there are points.
    pub(super) open_question: Option<String>,
}

impl Table {
    /// The points. Rows with a missing coordinate or no weight are skipped with a notice.
    pub fn points(&self, columns: &Columns, job: &Job) -> Result<Loaded, ReadError> {
        self.load(columns, Purpose::Points, job)
    }

    /// Points to query, one for each row, so a missing coordinate is an error. Weights are ignored.
    pub fn query_points(&self, three_d: bool, job: &Job) -> Result<Loaded, ReadError> {
        self.load(&Columns::default(), Purpose::Queries { three_d }, job)
    }

    /// The columns that [`Self::points`] would use, if it would find any.
    pub fn roles(&self, columns: &Columns) -> Option<ColumnRoles> {
        (self.len() > 0).then(|| choose(self, columns, Purpose::Points).ok())?
    }

    /// Whether the table and these columns leave nothing to ask the user.
    pub fn is_certain(&self, columns: &Columns) -> bool {
        !self.has_rivals && (self.len() == 0 || self.roles(columns).is_some_and(|it| it.is_certain))
    }

    /// The points, from columns that the user has seen and picked.
    pub fn points_with(&self, roles: ColumnRoles, job: &Job) -> Result<Loaded, ReadError> {
        let loaded = if self.len() == 0 {
            self.no_points(&Columns::default(), Purpose::Points)
        } else {
            extract(self, ColumnRoles { is_guess: false, ..roles }, Purpose::Points, job)
        };
        loaded.map_err(|problem| self.error(problem))
    }

    fn load(&self, columns: &Columns, purpose: Purpose, job: &Job) -> Result<Loaded, ReadError> {
        if let Some(question) = &self.open_question {
            return Err(Problem::invalid(question).in_file(&self.file));
        }
        let loaded = if self.len() == 0 {
            self.no_points(columns, purpose)
        } else {
            choose(self, columns, purpose).and_then(|roles| extract(self, roles, purpose, job))
        };
        loaded.map_err(|problem| self.error(problem))
    }

    fn error(&self, problem: Problem) -> ReadError {
        match problem {
            Problem::Invalid(message) => Problem::Invalid(format!("{}{message}", self.context)),
            other => other,
        }
        .in_file(&self.file)
    }

    fn no_points(&self, columns: &Columns, purpose: Purpose) -> Result<Loaded> {
        let is_own_output =
            self.headers == ["x", "y", "weight"] || self.headers == ["x", "y", "z", "weight"];
        if purpose == Purpose::Points && !self.may_be_empty && !is_own_output {
            return Err(Problem::invalid(if self.headers.is_empty() || self.geometry.is_some() {
                "is empty: it has no rows of points"
            } else {
                "has a header but no rows of points"
            }));
        }
        let three_d = columns.z.is_some() || purpose == Purpose::Queries { three_d: true };
        Ok(Loaded {
            z: three_d.then(Vec::new),
            axis_names: ["x", "y"].map(str::to_owned),
            notices: self.notices.clone(),
            ..Loaded::default()
        })
    }

    pub(super) fn new(
        grid: Arc<Grid>,
        data: Range<usize>,
        headers: Vec<String>,
        kind: TableKind,
    ) -> Result<Self> {
        if data.len() > MAX_POINTS {
            return Err(Problem::TooManyPoints);
        }
        Ok(Self {
            grid,
            data,
            profiles: OnceLock::new(),
            headers,
            kind,
            geometry: None,
            categories: Vec::new(),
            weight: None,
            notices: Vec::new(),
            file: String::new(),
            context: String::new(),
            may_be_empty: false,
            name: None,
            all_names: Vec::new(),
            has_rivals: false,
            open_question: None,
        })
    }

    /// A table whose format names the columns, so that every row is data.
    pub(super) fn with_headers(grid: Grid, headers: Vec<String>, kind: TableKind) -> Result<Self> {
        let data = 0..grid.len();
        Self::new(Arc::new(grid), data, headers, kind)
    }

    pub(super) fn empty() -> Result<Self> {
        Self::with_headers(Grid::default(), Vec::new(), TableKind::Records)
    }

    /// Takes a column's index and its name. One that the table does not have is ignored.
    pub(super) fn name_columns<'a>(&mut self, names: impl Iterator<Item = (usize, &'a str)>) {
        for (column, name) in names {
            self.headers.get_mut(column).into_iter().for_each(|header| *header = name.to_owned());
        }
        self.profiles.take();
    }

    /// This table with the rows, columns and geometry of a wider copy of it.
    pub(super) fn with_rows_of(self, wider: Self) -> Self {
        let Self { grid, data, profiles, headers, geometry, .. } = wider;
        Self { grid, data, profiles, headers, geometry, ..self }
    }

    pub(super) fn evidence(&self) -> Evidence {
        match &self.geometry {
            _ if self.len() == 0 => Evidence::NoRows,
            Some(geometry) if geometry.has_points => Evidence::Known,
            Some(_) => Evidence::NoCoordinates,
            None if !axis_pairs::filled(self).is_empty() => Evidence::Known,
            None if self.roles(&Columns::default()).is_some() => Evidence::Guess,
            None => Evidence::NoCoordinates,
        }
    }

    pub(super) fn profiles(&self) -> &[Profile] {
        self.profiles.get_or_init(|| profile(self))
    }

    pub fn len(&self) -> usize {
        self.data.len()
    }

    /// The bytes of text in its rows.
    pub(super) fn size(&self) -> usize {
        self.grid.size_of(&self.data)
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        self.grid.row(self.data.start + index)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The top `count` rows, and as many spread evenly below, since a column may start with gaps.
    pub(super) fn sample(&self, count: usize) -> impl Iterator<Item = Row<'_>> {
        let top = self.len().min(count);
        let spread = (top..self.len()).step_by(self.len() / count + 1);
        (0..top).chain(spread).map(|index| self.row(index))
    }

    /// A column's name, or `column 3` if it has none, which [`Columns`] accepts too.
    pub(super) fn title(&self, column: usize) -> String {
        match self.headers[column].as_str() {
            "" => format!("column {}", column + 1),
            name => name.to_owned(),
        }
    }

    /// A column as messages name it.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.headers[column].as_str() {
            "" => format!("column {}", column + 1),
            name => format!("column {} {}", column + 1, quoted(name)),
        }
    }

    pub(super) fn problem_in(&self, row: Row, message: impl std::fmt::Display) -> Problem {
        Problem::invalid(format!("{} {}: {message}", self.kind.unit(), row.number))
    }

    pub(super) fn repeats_header(&self, cells: &[&str]) -> bool {
        let is_same = |(cell, header): (&&str, &String)| cell == header;
        // Columns that were added for a geometry are not in the file's header.
        let written = self.geometry.as_ref().map_or(usize::MAX, |it| it.axes[0].max(1));
        cells.iter().zip(&self.headers).take(written).all(is_same)
    }

    /// A cell too many or too few shifts its neighbours, which would give a wrong point unnoticed.
    pub(super) fn check_width(&self, row: Row, cells: &[&str]) -> Result<()> {
        let width = self.headers.len();
        let fix = match self.kind {
            TableKind::Separated(_) if cells.iter().skip(width).any(|cell| !cell.is_empty()) => {
                "put quotes round any value that holds the separator, such as a decimal comma"
            }
            // A last column of text may run to several words.
            TableKind::Spaced
                if self.geometry.is_none()
                    && (cells.len() < width
                        || (cells.len() > width
                            && cells[width.max(1) - 1..].iter().any(|it| is_number(it)))) =>
            {
                "write NA for a missing value, and put quotes round text with spaces"
            }
            _ => return Ok(()),
        };
        let count = cells.len();
        let plural = if count == 1 { "" } else { "s" };
        Err(self.problem_in(row, format!("has {count} value{plural} for {width} columns; {fix}")))
    }
}

impl SourceTable for Table {
    fn titles(&self) -> Vec<String> {
        (0..self.headers.len()).map(|column| self.title(column)).collect()
    }

    fn row_unit(&self) -> &'static str {
        self.kind.unit()
    }

    fn row_number(&self, row: usize) -> u32 {
        self.row(row).number
    }

    fn cells(&self, row: usize) -> Vec<&str> {
        self.row(row).cells().chain(std::iter::repeat("")).take(self.headers.len()).collect()
    }
}
