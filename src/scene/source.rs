//! Ties points to the rows of the table that they were read from.

use crate::table::Table;
use std::sync::Arc;

/// Cheap to clone: the table and the lists are shared.
#[derive(Debug, Clone)]
pub(crate) struct SourceRows {
    pub table: Arc<Table>,
    /// Each point's row, in increasing order. Points that were added later come last, and have none.
    pub rows: Arc<Vec<u32>>,
    /// The rows whose points the user has deleted, in increasing order.
    pub deleted: Arc<Vec<u32>>,
    /// The columns of x, y and perhaps z.
    pub axes: Vec<usize>,
    pub weight: Option<usize>,
    pub label: Option<usize>,
}

impl SourceRows {
    pub fn row_of(&self, point: usize) -> Option<usize> {
        self.rows.get(point).map(|&row| row as usize)
    }

    /// The columns that give a point neither its position, its weight nor its label.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_used =
            |at: &usize| self.axes.contains(at) || [self.weight, self.label].contains(&Some(*at));
        (0..self.table.titles().len())
            .filter(|at| !is_used(at) && !self.table.unread.contains(at))
            .collect()
    }
}
