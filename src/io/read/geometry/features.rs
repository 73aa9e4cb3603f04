//! Builds a table from features: a row for each position, with its feature's attributes.

use std::collections::HashMap;
use std::fmt::{Display, Write};

use super::outlines::Outlines;
use super::positions::Geometry;
use crate::crs::Crs;
use crate::table::number::write_number;
use crate::table::{
    GeometryColumns, MAX_COLUMNS, Result, Table, TableKind, TextGrid, too_many_columns,
};

pub(crate) struct Features {
    grid: TextGrid,
    headers: Vec<String>,
    by_name: HashMap<String, usize>,
    /// The open feature's cells, whose allocations are used again for each.
    cells: Vec<String>,
    /// What the geometry's columns are named after.
    geometry_name: String,
    pub axes: [usize; 2],
    z: Option<usize>,
    other_kind: Option<&'static str>,
    srid: Option<u32>,
    has_points: bool,
    outlines: Outlines,
}

impl Features {
    /// The columns `geometry.x` and `geometry.y`, to which attributes are then added.
    pub fn new() -> Result<Self> {
        Self::after_columns(&[], "geometry")
    }

    /// Puts the geometry after columns that must keep their numbers.
    pub fn after_columns(headers: &[String], geometry_name: &str) -> Result<Self> {
        let mut features = Self {
            grid: TextGrid::default(),
            headers: headers.to_vec(),
            by_name: HashMap::new(),
            cells: vec![String::new(); headers.len()],
            geometry_name: geometry_name.to_owned(),
            axes: [0; 2],
            z: None,
            other_kind: None,
            srid: None,
            has_points: false,
            outlines: Outlines::default(),
        };
        features.axes = [features.add_axis("x")?, features.add_axis("y")?];
        Ok(features)
    }

    pub fn add_column(&mut self, name: &str) -> Result<usize> {
        if self.headers.len() >= MAX_COLUMNS {
            return Err(too_many_columns());
        }
        self.headers.push(name.trim().to_owned());
        self.cells.push(String::new());
        Ok(self.headers.len() - 1)
    }

    fn add_axis(&mut self, axis: &str) -> Result<usize> {
        self.add_column(&format!("{}.{axis}", self.geometry_name))
    }

    pub fn set(&mut self, column: usize, value: impl Display) {
        self.cells[column].clear();
        write!(self.cells[column], "{value}").expect("writing to a string cannot fail");
    }

    /// Sets an attribute whose column is added when it is first met.
    pub fn set_named(&mut self, name: &str, value: &str) -> Result<()> {
        let column = match self.by_name.get(name) {
            Some(&column) => column,
            None => {
                let column = self.add_column(name)?;
                self.by_name.insert(name.to_owned(), column);
                column
            }
        };
        self.set(column, value);
        Ok(())
    }

    /// Ends the open feature. One with no position still gets a row, so that it is counted.
    pub fn end_feature(&mut self, number: u32, shape: Geometry) -> Result<()> {
        self.other_kind = self.other_kind.or(shape.other_kind);
        self.srid = self.srid.or(shape.srid);
        self.has_points |= !shape.positions.is_empty();
        for position in &shape.positions {
            if position.z.is_some() && self.z.is_none() {
                self.z = Some(self.add_axis("z")?);
            }
            let columns = self.axes.into_iter().chain(self.z);
            for (column, value) in
                columns.zip([Some(position.xy[0]), Some(position.xy[1]), position.z])
            {
                self.cells[column].clear();
                value.into_iter().for_each(|value| write_number(value, &mut self.cells[column]));
            }
            self.write_row(number)?;
        }
        if shape.positions.is_empty() {
            if !self.has_points {
                self.outlines.add(self.grid.len(), shape.paths);
            }
            self.write_row(number)?;
        }
        self.cells.iter_mut().for_each(String::clear);
        Ok(())
    }

    fn write_row(&mut self, number: u32) -> Result<()> {
        self.cells.iter().try_for_each(|cell| self.grid.push(cell))?;
        self.grid.end_record(number)
    }

    pub fn into_table(self, crs: Option<Crs>) -> Result<Table> {
        let mut table = Table::with_headers(self.grid, self.headers, TableKind::Features)?;
        let crs = crs.or(self.srid.filter(|&code| code > 0).map(Crs::from_epsg));
        let (has_points, other_kind) = (self.has_points, self.other_kind.map(String::from));
        table.geometry = Some(GeometryColumns {
            has_points,
            other_kind,
            ..GeometryColumns::new(self.axes, crs)
        });
        self.outlines.add_to(table)
    }
}
