//! Ties points to the rows of the table that they were read from.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

/// The user's table, as text. Rows and columns count from 0.
pub(crate) trait SourceTable: Any + Debug + Send + Sync {
    /// A column with no name is called `column 3`.
    fn titles(&self) -> Vec<String>;
    /// What [`Self::row_number`] counts, such as "line" or "feature".
    fn row_unit(&self) -> &'static str;
    /// Where the user finds a row in the file.
    fn row_number(&self, row: usize) -> u32;
    /// One for each column.
    fn cells(&self, row: usize) -> Vec<&str>;
}

/// Cheap to clone: the table and the lists are shared.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub table: Arc<dyn SourceTable>,
    /// Each point's row, in increasing order. Points that were added later come last, and have none.
    pub rows: Arc<Vec<u32>>,
    /// The rows whose points the user has deleted, in increasing order.
    pub deleted: Arc<Vec<u32>>,
    /// The columns of x, y and perhaps z.
    pub axes: Vec<usize>,
    pub weight: Option<usize>,
    pub label: Option<usize>,
}

impl Source {
    pub fn row_of(&self, point: usize) -> Option<usize> {
        self.rows.get(point).map(|&row| row as usize)
    }

    /// The columns that give a point neither its position, its weight nor its label.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_used =
            |at: &usize| self.axes.contains(at) || [self.weight, self.label].contains(&Some(*at));
        (0..self.table.titles().len()).filter(|column| !is_used(column)).collect()
    }
}
