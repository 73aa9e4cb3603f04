//! The arrays of a `.npz`. One with a single value for each point is a column of the others.

use crate::table::names::find_axes;
use crate::table::{MAX_COLUMNS, Result, Table, TableKind, TextGrid, too_many_columns};

/// The arrays of single values, each as a table of one column with its name.
#[derive(Default)]
pub(super) struct Vectors(Vec<Table>);

impl Vectors {
    pub fn add(&mut self, name: &str, mut vector: Table) {
        vector.name_columns([(0, name)].into_iter());
        self.0.push(vector);
    }

    fn of_length(&self, rows: usize) -> Vec<&Table> {
        self.0.iter().filter(|vector| vector.len() == rows).collect()
    }

    /// Sets of two or more that are as long as each other.
    pub fn tables(&self) -> Result<Vec<Table>> {
        let lengths: std::collections::BTreeSet<usize> = self.0.iter().map(Table::len).collect();
        let sets = lengths.into_iter().map(|rows| self.of_length(rows));
        sets.filter(|set| set.len() >= 2).map(|set| side_by_side(&set)).collect()
    }

    /// The matrix called `name`, with those that are as long as further columns.
    pub fn join_to(&self, name: &str, mut matrix: Table) -> Result<Table> {
        let mut parts = self.of_length(matrix.len());
        // Vectors named as axes are a table of their own, which the matrix must not rival.
        if parts.is_empty() || find_axes(parts.iter().map(|it| it.headers[0].as_str())).is_some() {
            return Ok(matrix);
        }
        let width = matrix.headers.len();
        for (header, number) in matrix.headers.iter_mut().zip(1..).filter(|it| it.0.is_empty()) {
            *header = format!("{name}.{number}");
        }
        parts.insert(0, &matrix);
        let mut table = side_by_side(&parts)?;
        table.categories = (width..table.headers.len()).collect();
        table.notices = matrix.notices;
        table.unread = matrix.unread;
        Ok(table)
    }
}

fn side_by_side(parts: &[&Table]) -> Result<Table> {
    let mut grid = TextGrid::default();
    for row in 0..parts[0].len() {
        parts.iter().flat_map(|part| part.cells(row)).try_for_each(|cell| grid.push(cell))?;
        grid.end_record(row as u32 + 1)?;
    }
    let headers: Vec<String> = parts.iter().flat_map(|part| part.headers.clone()).collect();
    if headers.len() > MAX_COLUMNS {
        return Err(too_many_columns());
    }
    Table::with_headers(grid, headers, TableKind::Records)
}
