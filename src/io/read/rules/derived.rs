//! Gives a table an x and a y column that are worked out from its other cells.

use crate::crs::Units;
use crate::io::read::geometry::features::Features;
use crate::io::read::geometry::positions::Geometry;
use crate::job::Job;
use crate::table::{GeometryColumns, Result, Row, Table, is_missing, report_progress};

/// What a rule for geometry finds.
pub(crate) enum FoundGeometry {
    /// Columns that the table already has.
    InPlace(GeometryColumns),
    Derived(Derived),
}

type ParseRow = Box<dyn Fn(Row) -> Option<Geometry>>;

pub(crate) struct Derived {
    /// The columns that `parse` reads.
    pub sources: Vec<usize>,
    pub parse: ParseRow,
    /// If the geometry itself does not say.
    pub units: Option<Units>,
    pub is_guess: bool,
    pub notice: Option<String>,
}

impl Derived {
    pub fn new(sources: Vec<usize>, parse: impl Fn(Row) -> Option<Geometry> + 'static) -> Self {
        Self { sources, parse: Box::new(parse), units: None, is_guess: false, notice: None }
    }

    /// Copies the table, adding each row's position.
    pub fn add_to(self, table: Table, job: &Job) -> Result<Table> {
        let sources = &self.sources;
        let header = &table.headers[sources[0]];
        let name = if header.is_empty() || sources.len() > 1 { "geometry" } else { header };
        let mut features = Features::after_columns(&table.headers, name)?;
        let mut cells = Vec::new();
        for (index, row) in table.rows().enumerate() {
            report_progress(job, index, table.len())?;
            cells.clear();
            cells.extend(row.cells());
            table.check_width(row, &cells)?;
            for (column, cell) in cells.iter().enumerate().take(table.headers.len()) {
                features.set(column, cell);
            }
            let shape = (self.parse)(row);
            if shape.is_none() && !sources.iter().all(|&column| is_absent(row.cell(column))) {
                // It is an error only if these axes are chosen, and is then shown as written.
                let written: Vec<&str> = sources.iter().map(|&column| row.cell(column)).collect();
                features.set(features.axes[0], format_args!("<{}>", written.join(" ")));
            }
            features.end_feature(row.number, shape.unwrap_or_default())?;
        }
        let mut table = table.with_rows_of(features.into_table(None)?);
        if let Some(geometry) = &mut table.geometry {
            geometry.sources = self.sources;
            geometry.units = self.units.unwrap_or(geometry.units);
            geometry.is_guess = self.is_guess;
        }
        table.notices.extend(self.notice);
        Ok(table)
    }
}

/// A missing value, a pair of them such as `(nan, nan)`, or an address with no pair below it.
pub(super) fn is_absent(cell: &str) -> bool {
    let list = cell.strip_prefix("c(").unwrap_or(cell);
    let mut parts = list.trim_matches(['(', ')', '[', ']', '{', '}']).split(',').map(str::trim);
    parts.all(|part| is_missing(part) || part.eq_ignore_ascii_case("nan"))
        || (cell.contains('\n') && !cell.contains('('))
}
