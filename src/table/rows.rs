//! A file's rows as text, with what its format says of them. Rows and columns count from 0.

use crate::points::sample_rows;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use super::column::Column;
use super::geometry::GeometryColumns;
use super::grid::{Row, TextGrid};
use super::number::is_number;
use super::problem::{Problem, Result, quoted};
use super::profile::{Profile, profile};
use crate::limits::MAX_POINTS;

/// The kind of file behind a table, as far as the rules for its rows differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum TableKind {
    /// Text with this separator between cells.
    Separated(u8),
    /// Text with runs of spaces between cells, so that an empty cell leaves no trace.
    Spaced,
    Sheet,
    Json,
    /// Geometries with attributes.
    Features,
    /// The rows of a database or an array.
    #[default]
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

    /// In text one separator too many shifts cells into other columns.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Separated(_) | Self::Spaced)
    }

    /// Columns have types, so one column's decimal comma says nothing of another's.
    pub fn is_typed(self) -> bool {
        matches!(self, Self::Features | Self::Records)
    }
}

/// The rows of a point file.
#[derive(Debug, Default)]
pub(crate) struct Table {
    grid: Arc<TextGrid>,
    data: Range<usize>,
    profiles: OnceLock<Vec<Profile>>,
    pub(super) columns: Mutex<HashMap<usize, Arc<Column>>>,
    /// One for each column, and empty where it has no name.
    pub headers: Vec<String>,
    pub kind: TableKind,
    pub geometry: Option<GeometryColumns>,
    /// Columns that the file declares not to be quantities, whatever they look like.
    pub categories: Vec<usize>,
    /// The column that the format itself gives as the weight.
    pub weight: Option<usize>,
    /// Columns of a large file that were not needed. Their cells are empty.
    pub unread: Vec<usize>,
    pub notices: Vec<String>,
    pub file: String,
    /// It is the copy that a scene keeps.
    pub is_from_scene: bool,
    /// How some columns were read before a scene kept only some of the rows.
    pub readings: Vec<(usize, super::reading::Reading)>,
    /// Goes between the file's name and an error, to say which of its tables is meant.
    pub context: String,
    pub may_be_empty: bool,
    /// The sheet, layer or file in an archive, if the format can hold several.
    pub name: Option<String>,
    /// The names of all of them.
    pub all_names: Vec<String>,
    /// Another of them holds points too.
    pub has_rivals: bool,
    /// Why the user must choose among them before there are points.
    pub open_question: Option<String>,
}

impl Table {
    pub fn new(
        grid: Arc<TextGrid>,
        data: Range<usize>,
        headers: Vec<String>,
        kind: TableKind,
    ) -> Result<Self> {
        if data.len() > MAX_POINTS {
            return Err(Problem::TooManyPoints);
        }
        Ok(Self { grid, data, headers, kind, ..Self::default() })
    }

    /// A table whose format names the columns, so that every row is data.
    pub fn with_headers(grid: TextGrid, headers: Vec<String>, kind: TableKind) -> Result<Self> {
        let data = 0..grid.len();
        Self::new(Arc::new(grid), data, headers, kind)
    }

    /// Takes a column's index and its name. One that the table does not have is ignored.
    pub fn name_columns<'a>(&mut self, names: impl Iterator<Item = (usize, &'a str)>) {
        for (column, name) in names {
            self.headers.get_mut(column).into_iter().for_each(|header| *header = name.to_owned());
        }
        self.profiles.take();
    }

    pub fn replace_rows(&mut self, grid: TextGrid) {
        self.data = 0..grid.len();
        self.grid = Arc::new(grid);
        self.profiles.take();
    }

    pub fn check_is_read(&self, column: usize) -> Result<()> {
        if !self.unread.contains(&column) {
            return Ok(());
        }
        let why = match self.is_from_scene {
            true => "was left out of the scene, since the table is large; open the table itself",
            false => {
                "was left unread, since the file is large; name it with a flag such as --weight"
            }
        };
        Err(Problem::invalid(format!("{} {why}", self.describe(column))))
    }

    /// This table with the rows, columns and geometry of a wider copy of it.
    pub fn with_rows_of(self, wider: Self) -> Self {
        let Self { grid, data, profiles, headers, geometry, notices, .. } = wider;
        let notices = [self.notices, notices].concat();
        Self { grid, data, profiles, headers, geometry, notices, ..self }
    }

    pub fn profiles(&self) -> &[Profile] {
        self.profiles.get_or_init(|| profile(self))
    }

    pub fn len(&self) -> usize {
        self.data.len()
    }

    /// The bytes of text in its rows.
    pub fn size(&self) -> usize {
        self.grid.size_of(&self.data)
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        self.grid.row(self.data.start + index)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The top `count` rows, and as many spread evenly below, since a column may start with gaps.
    pub fn sample(&self, count: usize) -> impl Iterator<Item = Row<'_>> {
        let top = self.len().min(count);
        let spread = sample_rows(top..self.len(), self.len() / count + 1);
        (0..top).chain(spread).map(|index| self.row(index))
    }

    /// A column's name, or `column 3` if it has none, which the flags accept too.
    pub fn title(&self, column: usize) -> String {
        match self.headers[column].as_str() {
            "" => format!("column {}", column + 1),
            name => name.to_owned(),
        }
    }

    /// A column as messages name it.
    pub fn describe(&self, column: usize) -> String {
        match self.headers[column].as_str() {
            "" => format!("column {}", column + 1),
            name => format!("column {} {}", column + 1, quoted(name)),
        }
    }

    pub fn problem_in(&self, row: Row, message: impl std::fmt::Display) -> Problem {
        Problem::invalid(format!("{} {}: {message}", self.kind.unit(), row.number))
    }

    pub fn repeats_header(&self, cells: &[&str]) -> bool {
        let is_same = |(cell, header): (&&str, &String)| cell == header;
        // Columns that were added for a geometry are not in the file's header.
        let written = self.geometry.as_ref().map_or(usize::MAX, |it| it.axes[0].max(1));
        cells.iter().zip(&self.headers).take(written).all(is_same)
    }

    /// A cell too many or too few shifts its neighbours, which would give a wrong point unnoticed.
    pub fn check_width(&self, row: Row, cells: &[&str]) -> Result<()> {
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

    pub fn titles(&self) -> Vec<String> {
        (0..self.headers.len()).map(|column| self.title(column)).collect()
    }

    /// What [`Self::row_number`] counts, such as "line" or "feature".
    pub fn row_unit(&self) -> &'static str {
        self.kind.unit()
    }

    /// Where the user finds a row in the file.
    pub fn row_number(&self, row: usize) -> u32 {
        self.row(row).number
    }

    /// One for each column.
    pub fn cells(&self, row: usize) -> Vec<&str> {
        self.row(row).cells().chain(std::iter::repeat("")).take(self.headers.len()).collect()
    }
}
