//! Gathers JSON objects into rows, with a column for every key that any of them has.

use std::borrow::Cow;
use std::collections::HashMap;

use super::json_scanner::Scanner;
use crate::table::names::MAX_NAME_CHARS;
use crate::table::{MAX_COLUMNS, Result, Table, TableKind, TextGrid, quoted, too_many_columns};

#[derive(Default)]
pub(super) struct Records<'a> {
    grid: TextGrid,
    headers: Vec<String>,
    columns: HashMap<String, usize>,
    open_row: Vec<Option<Cow<'a, str>>>,
}

impl<'a> Records<'a> {
    /// The column of that name, which is added if it is new.
    pub fn column(&mut self, name: &str) -> Result<usize> {
        if let Some(&column) = self.columns.get(name) {
            return Ok(column);
        }
        if self.headers.len() == MAX_COLUMNS {
            return Err(too_many_columns());
        }
        self.columns.insert(name.to_owned(), self.headers.len());
        self.headers.push(name.trim().to_owned());
        Ok(self.headers.len() - 1)
    }

    /// Returns what the cell held before.
    pub fn set(&mut self, column: usize, cell: Cow<'a, str>) -> Option<Cow<'a, str>> {
        if self.open_row.len() <= column {
            self.open_row.resize(column + 1, None);
        }
        self.open_row[column].replace(cell)
    }

    /// Adds a value to the open row. Nested ones are flattened, to `place.lat` or `position.1`.
    pub fn read_value(&mut self, name: &str, scanner: &mut Scanner<'a>) -> Result<()> {
        // Longer keys are data of their own, and each nested name would copy them.
        let name = &name[..name.floor_char_boundary(MAX_NAME_CHARS)];
        match scanner.peek() {
            Some(b'{') => {
                scanner.members(|value, key| self.read_value(&format!("{name}.{key}"), value))
            }
            Some(b'[') => scanner.items(|item, index| {
                // A position has at most three values. A longer list would flood the columns.
                if index < 3 && !item.at_container() {
                    self.read_value(&format!("{name}.{}", index + 1), item)
                } else {
                    item.skip()
                }
            }),
            _ => {
                let column = self.column(name)?;
                let cell = scanner.cell()?;
                match self.set(column, cell) {
                    Some(_) => Err(scanner.problem(format!("a record has {} twice", quoted(name)))),
                    None => Ok(()),
                }
            }
        }
    }

    /// Writes the open row, and keeps its cells for another.
    pub fn write_row(&mut self, number: u32) -> Result<()> {
        for cell in &self.open_row {
            self.grid.push(cell.as_deref().unwrap_or(""))?;
        }
        self.grid.end_record(number)
    }

    pub fn row_count(&self) -> usize {
        self.grid.len()
    }

    pub fn clear_row(&mut self) {
        self.open_row.clear();
    }

    pub fn into_table(self, kind: TableKind) -> Result<Table> {
        Table::with_headers(self.grid, self.headers, kind)
    }
}
