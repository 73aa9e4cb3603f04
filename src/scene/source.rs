//! Ties points to the rows of the table that they were read from.

use super::Dataset;
use crate::table::number::Stored;
use crate::table::{Column, Table, TableKind, TextGrid};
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

    /// The column with this name or number. `x`, `y`, `z`, `weight` and `label` also name the
    /// columns that give those. The error is a whole message.
    pub fn find_column(&self, name: &str) -> Result<usize, String> {
        let by_role = match name.trim().to_lowercase().as_str() {
            axis @ ("x" | "y" | "z") => "xyz".find(axis).and_then(|at| self.axes.get(at).copied()),
            "weight" => self.weight,
            "label" => self.label,
            _ => None,
        };
        let found = self.table.find_column(name).or_else(|problem| by_role.ok_or(problem));
        let read = found.and_then(|column| self.table.check_is_read(column).map(|()| column));
        read.map_err(|problem| problem.in_file(&self.table.file).to_string())
    }

    pub fn column(&self, name: &str) -> Result<Arc<Column>, String> {
        Ok(self.table.column(self.find_column(name)?))
    }
}

impl Dataset {
    /// The titles of the columns of [`Self::table`].
    pub fn column_titles(&self) -> Vec<String> {
        self.source.as_ref().map_or_else(|| self.own_titles(), |source| source.table.titles())
    }

    /// What finds a column again: its title, or its number if another has that title too.
    pub fn column_name(&self, column: usize) -> String {
        let Some(SourceRows { table, .. }) = &self.source else {
            return self.own_titles().swap_remove(column);
        };
        let is_shared =
            table.headers.iter().filter(|it| **it == table.headers[column]).nth(1).is_some();
        if is_shared && !table.headers[column].is_empty() {
            (column + 1).to_string()
        } else {
            table.title(column)
        }
    }

    /// Those of what the points hold themselves.
    pub fn own_titles(&self) -> Vec<String> {
        let others = [
            self.z.as_ref().map(|_| "z"),
            self.weights.as_ref().map(|_| "weight"),
            self.labels.as_ref().map(|_| "label"),
        ];
        let mut titles = self.axis_names.to_vec();
        titles.extend(others.into_iter().flatten().map(String::from));
        let of_groups = self.categories.as_ref().map(|own| own.column.clone());
        titles.extend(of_groups.filter(|title| !titles.contains(title)));
        titles
    }

    /// The table that the points came from, or else one that is made of what they hold.
    pub fn table(&self) -> Result<SourceRows, String> {
        if let Some(source) = &self.source {
            return Ok(source.clone());
        }
        let (titles, mut grid) = (self.own_titles(), TextGrid::default());
        let weight = 2 + usize::from(self.z.is_some());
        let label = weight + usize::from(self.weights.is_some());
        let add_row = |point: usize| {
            let weights = self.weights.as_ref().map(|weights| weights[point]);
            for number in self.position::<3>(point).into_iter().take(weight).chain(weights) {
                grid.push(&Stored(number).to_string())?;
            }
            let label = self.labels.as_ref().map(|labels| labels[point].as_str());
            let group = self.categories.as_ref().map(|own| own.name_of(point).unwrap_or(""));
            label.into_iter().chain(group).try_for_each(|text| grid.push(text))?;
            grid.end_record(point as u32 + 1)
        };
        let filled = (0..self.len()).try_for_each(add_row);
        let mut table = (filled
            .and_then(|()| Table::with_headers(grid, titles, TableKind::Records)))
        .map_err(|problem| format!("the table of the points {problem}"))?;
        table.file = "the scene".into();
        Ok(SourceRows {
            table: Arc::new(table),
            rows: Arc::new((0..self.len() as u32).collect()),
            deleted: Arc::default(),
            axes: (0..weight).collect(),
            weight: self.weights.as_ref().map(|_| weight),
            label: self.labels.as_ref().map(|_| label),
        })
    }
}
