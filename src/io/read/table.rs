//! A file's rows as text, from which points can be taken with any choice of columns.

use std::ops::Range;

use super::choose::{ColumnRoles, Purpose, choose};
use super::error::quoted;
use super::extract::extract;
use super::grid::{Grid, Row};
use super::{Columns, Loaded, Preview, Problem, ReadError, Result};
use crate::job::Job;
use crate::limits::MAX_POINTS;

/// As many as a dialog can show without scrolling.
const PREVIEW_ROWS: usize = 12;

/// The kind of file behind a table, as far as the rules for its rows differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TableKind {
    /// Text with this separator between cells.
    Separated(u8),
    /// Text with runs of spaces between cells, so that an empty cell leaves no trace.
    Spaced,
    Sheet,
    Json,
    /// The first two columns are the geometry's longitude and latitude.
    GeoJson,
}

impl TableKind {
    /// What the numbers of rows count.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Separated(_) | Self::Spaced => "line",
            Self::Sheet => "row",
            Self::Json => "record",
            Self::GeoJson => "feature",
        }
    }

    /// In text a stray separator shifts cells into other columns.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Separated(_) | Self::Spaced)
    }
}

/// The rows of a point file.
#[derive(Debug)]
pub(crate) struct Table {
    grid: Grid,
    data: Range<usize>,
    /// One for each column, and empty where it has no name.
    pub(super) headers: Vec<String>,
    pub(super) kind: TableKind,
    /// Columns that the file declares not to be quantities, whatever they look like.
    pub(super) categories: Vec<usize>,
    pub(super) notices: Vec<String>,
    pub(super) file: String,
    pub(super) may_be_empty: bool,
}

impl Table {
    /// The first rows, and the columns that [`Self::points`] would choose unasked.
    pub fn preview(&self) -> Preview {
        let roles = self.default_roles();
        let columns = 0..self.headers.len();
        let cells = |row: Row| {
            row.cells()
                .chain(std::iter::repeat(""))
                .take(columns.len())
                .map(str::to_owned)
                .collect()
        };
        Preview {
            headers: columns.clone().map(|column| self.title(column)).collect(),
            rows: self.rows().take(PREVIEW_ROWS).map(cells).collect(),
            x: roles.as_ref().map(|roles| roles.axes[0]),
            y: roles.as_ref().map(|roles| roles.axes[1]),
            weight: roles.as_ref().and_then(|roles| roles.weight),
            is_certain: self.len() == 0 || roles.is_some_and(|roles| roles.is_certain),
        }
    }

    /// The points. Rows with a missing coordinate or no weight are skipped with a notice.
    pub fn points(&self, columns: &Columns, job: &Job) -> Result<Loaded, ReadError> {
        self.load(columns, Purpose::Points, job).map_err(|problem| problem.in_file(&self.file))
    }

    /// Points to query, one for each row, so a missing coordinate is an error. Weights are ignored.
    pub fn query_points(&self, three_d: bool, job: &Job) -> Result<Loaded, ReadError> {
        self.load(&Columns::default(), Purpose::Queries { three_d }, job)
            .map_err(|problem| problem.in_file(&self.file))
    }

    fn load(&self, columns: &Columns, purpose: Purpose, job: &Job) -> Result<Loaded> {
        if self.len() > 0 {
            return extract(self, &choose(self, columns, purpose)?, purpose, job);
        }
        let is_own_output =
            self.headers == ["x", "y", "weight"] || self.headers == ["x", "y", "z", "weight"];
        if purpose == Purpose::Points && !self.may_be_empty && !is_own_output {
            return Err(Problem::invalid(if self.headers.is_empty() {
                "is empty: it has no rows of points"
            } else {
                "has a header but no rows of points"
            }));
        }
        let three_d = columns.z.is_some() || purpose == Purpose::Queries { three_d: true };
        Ok(Loaded {
            xy: Vec::new(),
            z: three_d.then(Vec::new),
            weights: None,
            labels: None,
            axis_names: ["x", "y"].map(str::to_owned),
            geographic: false,
            notices: self.notices.clone(),
        })
    }

    pub(super) fn new(
        grid: Grid,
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
            headers,
            kind,
            categories: Vec::new(),
            notices: Vec::new(),
            file: String::new(),
            may_be_empty: false,
        })
    }

    /// A table whose format names the columns, so that every row is data.
    pub(super) fn with_headers(grid: Grid, headers: Vec<String>, kind: TableKind) -> Result<Self> {
        let data = 0..grid.len();
        Self::new(grid, data, headers, kind)
    }

    pub(super) fn default_roles(&self) -> Option<ColumnRoles> {
        (self.len() > 0).then(|| choose(self, &Columns::default(), Purpose::Points).ok())?
    }

    pub(super) fn len(&self) -> usize {
        self.data.len()
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        self.grid.row(self.data.start + index)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// A column's name, or `column 3` if it has none.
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
}
